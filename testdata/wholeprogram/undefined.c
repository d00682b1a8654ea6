/* A pointer that is set on some paths only spoils nothing but its own uses. */
#include <stdlib.h>

struct item { long key, value; };
static struct item *current;

static void swap_in(int deep) {
  struct item *saved;
  if (deep)
    saved = current, current = calloc(1, sizeof *current);
  if (rand() && deep)
    current = saved;
}

static long maybe(void) {
  struct item *p;
  for (int n = rand(); n > 0; n--)
    p = current;
  return p->value; // want: unproved
}

int main(void) {
  current = calloc(1, sizeof *current);
  while (rand())
    swap_in(rand());
  return current->value + maybe(); // want: safe
}
