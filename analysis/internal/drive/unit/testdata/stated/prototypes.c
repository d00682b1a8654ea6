#include "prototypes.h"

void renamed(int *a, int n) {}
void differs(int a[2]) {} // want a@0 counted +2 x4

int use(struct two s, struct empty e) {
  fill(0, 0), unnamed(0, s, 0, 0), hidden(0, 0), pieces(0, s, 0, e, 0, 0), old(0), guarded(0), take(0);
  chosen(0), plain(0), divided(0);
  return table[used];
}
