#include "want.h"
#include <unistd.h>

int shared, by_interrupt, *target;
static int fixed = 3;

void set(int *p) { want_callers(1), want_apart(p, &shared), *p = 1; }
static void helper(void) { want_callers(1); }
void timer_interrupt(void) { by_interrupt++; }

// Nothing calls it, so it spoils nothing; and nothing is proved of it for that reason.
void unused(int *p, int *q) { want_callers(-1), want_alias(p, q), target = p, helper(); }

int main(int argc, char **argv) {
  int local;
  target = &local;
  set(&local), helper();
  getopt(argc, argv, "x"), want_kept(&shared), want_written(&optind);
  want_apart(target, argv[0]), want_callers(-1);
  want_constant(&shared), want_constant(&fixed), want_variable(&by_interrupt);
}
