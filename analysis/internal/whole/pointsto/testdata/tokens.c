// A small integer that stands in for a pointer lets nothing escape.
#include "want.h"

static int target, other;
static void own(int *p) {}

int main(int argc, char **argv) {
  int *slot, **where = argc > 1 ? &slot : (int **)(intptr_t)argc;
  void (*release)(int *) = argc > 2 ? own : (void (*)(int *)) - 1;
  *where = &target;
  release(&other), want_targets(1);
  want_apart(&target, argv), want_apart(&other, argv);

  // What is stored at such an address can still be read back.
  want_alias(*(int **)8, &target);
  rand(), want_written((int *)8);
}
