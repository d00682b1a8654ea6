/* Pointers that walk. */
#include <stdlib.h>

void to_the_end(size_t n) {
  long *all = calloc(n, sizeof *all);
  if (!all)
    return;
  for (long *p = all; p < all + n; p++)
    *p = 1; // want: safe
  for (long *p = all; p != all + n; p++)
    *p = 2; // want: safe
  for (long *p = all + n; p != all;)
    *--p = 3; // want: safe
  for (long *p = all; p <= all + n; p++)
    *p = 4; // want: possible-out-of-bounds
}

void with_a_count(void) {
  char from[9] = {0}, to[9], *s = from, *d = to;
  for (int left = 9; left; left--)
    *d++ = *s++; // want: safe
  *d = 0;        // want: out-of-bounds
}

void from_both_ends(void) {
  int cells[7] = {0};
  for (int *l = cells, *r = cells + 6; l < r; l++, r--)
    *l = *r; // want: safe
}

void while_there_is_room(void) {
  char out[50], *p = out, *end = out + sizeof out;
  while (end - p >= 4) {
    p[3] = 0; // want: safe
    p += 4;
  }
}

void past_the_start(void) {
  int cells[7];
  for (int *p = cells + 6, n = 0; n < 8; n++)
    *p-- = 0; // want: possible-out-of-bounds "before the start"
}

void swapped_buffers(int rounds) {
  int a[5] = {0}, b[5], *now = a, *next = b;
  while (rounds-- > 0) {
    next[4] = now[4]; // want: safe
    int *old = now;
    now = next;
    next = old;
  }
}
