/* The worked examples of Yong and Horwitz, "Pointer-Range Analysis". */

/* Figure 1(a). */
void joined_index(int which) {
  int cells[10], at;
  if (which)
    at = 6;
  else
    at = 3;
  cells[at] = 0; // want: safe; hover at "3 … 6"
}

/* Figure 1(b). */
void joined_pointer(int which) {
  int cells[10], *at;
  if (which)
    at = cells + 6;
  else
    at = cells + 3;
  *at = 0; // want: safe; hover at "cells" "10 ints" "at index 3 … 6"
}

/* Figure 2. The paper keeps the smaller size and the hull of the offsets; each target keeps its own here. */
void two_targets(int which) {
  int ten[10], eight[8], *at;
  if (which)
    at = ten + 6;
  else
    at = eight + 3;
  *at = 0;   // want: safe; hover at "10 ints" "at index 6" "8 ints" "at index 3"
  at[3] = 0; // want: safe
  at[4] = 0; // want: possible-out-of-bounds "ten"
}

/* Figure 3: two ints are eight chars. */
void as_chars(void) {
  int pair[2];
  char *bytes = (char *)pair;
  char *sixth = bytes + 6;
  *sixth = 0;   // want: safe; hover sixth "pair" " 6"
  sixth[2] = 0; // want: out-of-bounds
}

/* Section 3.1: the difference of two pointers into one array. */
int difference(int which) {
  static const int gaps[8];
  long cells[10], *low = which ? cells + 1 : cells + 2, *high = which > 1 ? cells + 5 : cells + 8;
  long gap = high - low;
  return gaps[gap]; // want: safe; hover gap "4 … 7"
}

/* Section 3.2: a step over a row is as many steps as the row has elements. */
void rows(void) {
  int grid[2][3];
  int *flat = (int *)(grid + 1);
  flat[2] = 0; // want: safe
  flat[3] = 0; // want: out-of-bounds
}
