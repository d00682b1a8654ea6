/* free and realloc. */
#include <stdlib.h>

struct item { struct item *next; int value; };

int other_block(void) {
  int *a = malloc(4), *b = calloc(1, 4);
  free(a);
  return *b; // want: safe
}

int on_one_path(int done) {
  int *p = calloc(1, 4);
  if (done)
    free(p);
  return *p; // want: use-after-free
}

int through_a_field(void) {
  struct item head = {calloc(1, sizeof head), 0}, *second = head.next;
  free(head.next);
  return second->value; // want: use-after-free note "free"
}

void next_after_free(struct item *list) {
  for (struct item *i = list; i; i = i->next) // want: use-after-free
    free(i);
}

void next_before_free(struct item *list) {
  while (list) {
    struct item *next = list->next;
    free(list);
    list = next;
  }
}

int moved(void) {
  int *old = calloc(2, 4), *grown = realloc(old, 64);
  if (!grown)
    return 0;
  return old[0]; // want: use-after-free
}

int failed_to_move(void) {
  int *old = calloc(2, 4), *grown = realloc(old, 64);
  return grown ? 0 : old[0];
}

void fresh_each_round(int rounds) {
  while (rounds--) {
    char *p = malloc(3);
    p[2] = 0; // want: safe
    free(p);
  }
}
