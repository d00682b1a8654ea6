// What keeps sets small in real programs, each with the case that it must not lose.
#include "want.h"

static int target, other;
static int *slot;

static void release(void *p) {
  if (p)
    free(p);
}

static void drop(int **p) { release(*p); }

static void wrappers_free_their_own_argument(void) {
  int *first = malloc(4), *second = malloc(4);
  drop(&first), want_freed(first), want_live(second);
  release(second), want_freed(second);
}

static void only_whole_addresses_are_followed(void) {
  union { int *pointer; uintptr_t bits; int count; } u = {&target}, sum = {&other}, tagged = {&other};
  sum.count = u.count + 1;
  tagged.bits = u.bits ^ 1;
  want_lacks(&sum, &target), want_holds(&tagged, &target);

  for (size_t i = 0; i < sizeof slot; i++)
    ((char *)&slot)[i] = ((char *)&u)[i];
  want_holds(&slot, &target);
}

int main(int argc, char **argv, char **envp) {
  wrappers_free_their_own_argument();
  only_whole_addresses_are_followed();
  want_apart(argv, argv[0]), want_alias(argv[0], argv[1]), want_alias(envp[0], envp[1]);
  argv[1] = (char *)&other;
  want_alias(argv[0], &other), want_apart(envp[0], &other);
}
