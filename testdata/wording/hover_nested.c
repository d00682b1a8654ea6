/* Inside a larger access, a hover gives the verdict of that access. */
#include <stdio.h>
#include <string.h>

struct view {
  char *p;
  int n;
  struct view *next;
};

int nested(int k) {
  char b[4] = "";
  struct view x = {b, 9, &x}, *y = &x;
  if (k == 1)
    return y->p[9]; // want: out-of-bounds; hover y "past the end"; hover p "past the end"
  if (k == 2)
    return b[y->n]; // want: out-of-bounds; hover y "past the end"; hover n "past the end"
  if (k == 3)
    memset(y->p, 0, 9); // want: out-of-bounds; hover y "past the end"
  if (k == 4)
    memset(b, 0, y->n); // want: out-of-bounds; hover n "past the end"
  if (k == 5)
    return *(y->next->p + 7); // want: out-of-bounds; hover next "past the end"
  if (k == 6)
    printf("%d", y->n); // want: hover n "In bounds: it stays inside x"
  return y->p[1]; // want: hover y "In bounds: it is at index 1 of b"
}

int inner_fault(void) {
  static int wide[256];
  unsigned char b[4] = "";
  return wide[b[4]]; // want: out-of-bounds; hover b "past the end" "In bounds for wide[b[4]]"
}
