/* Bounds pass through guards and arithmetic on their way into memory. */
#include <stdlib.h>

static int table[64];
static int rows, columns, bits, huge;
static int found, past, area, too_wide, mask, half, narrowed;
static int *cells, *few;

static void configure(int large) {
  rows = large ? 8 : 4, columns = large ? 8 : 2, bits = large ? 6 : 1, huge = large ? 300 : 256;
}

static void derive(int key) {
  for (int i = 0; i < rows; i++)
    if (rand() == key)
      found = i * 9, past = (i + 1) * 8;
  area = rows * columns / 2;
  too_wide = rows * columns;
  mask = (1 << bits) >> 1;
  half = (huge + 20) / 6;
  narrowed = (unsigned char)(huge - 1) / 2;
}

static void allocate(int count) {
  cells = malloc(count * sizeof *cells);
  few = malloc((unsigned char)(count + 250) * sizeof *few);
}

static int look(void) {
  int total = table[found]; // want: safe
  total += table[area];     // want: safe
  total += table[mask];     // want: safe
  total += table[half];     // want: safe
  total += cells[3];        // want: safe
  total += table[past];     // want: unproved
  total += table[too_wide]; // want: unproved
  total += table[narrowed]; // want: unproved
  total += cells[4];        // want: unproved
  total += few[0];          // want: unproved
  return total;
}

int main(void) {
  int total = 0;
  for (allocate(4); rand();)
    switch (rand()) {
    case 0: configure(rand()); break;
    case 1: derive(rand()); break;
    case 2: allocate(6); break;
    default: total += look(); // want: bug
    }
  return total;
}
