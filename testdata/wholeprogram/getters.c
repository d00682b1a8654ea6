/* What a call returns is bounded by the callee, also where its summary names the caller's memory. */
#include <stdlib.h>

struct node { struct node *next; int slot; };
static int table[8];

static struct node *next_of(struct node *n) { return n->next; }
static int slot_of(struct node *n) { return n->slot; }

static int walk(struct node *n) {
  int total = 0;
  for (; n; n = next_of(n)) {
    total += n->slot;               // want: safe
    total += table[slot_of(n)];     // want: safe
    total += table[slot_of(n) + 1]; // want: unproved
  }
  return total;
}

static char initial(char **words) {
  char *word = words[1];
  char first = word[0];   // want: safe
  return first + word[1]; // want: overruns
}

int main(int argc, char **argv) {
  struct node *list = NULL;
  while (rand()) {
    struct node *n = calloc(1, sizeof *n);
    n->next = list, n->slot = rand() & 7, list = n;
  }
  return walk(list) + (argc > 1 ? initial(argv) : 0); // want: bug "walk"
}
