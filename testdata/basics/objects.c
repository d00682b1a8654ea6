/* Each kind of object, at its last element and one past it. */
#include <alloca.h>
#include <stdlib.h>

short shared[5];
extern int declared[3], open_ended[];

void global(int k) {
  shared[k & 3] = 0; // want: safe
  int end = 5;
  shared[end] = 0; // want: out-of-bounds "past the end of 'shared' (5 shorts)" at "shared[end]" note "declared here"
}

int elsewhere(unsigned k) {
  int n = declared[k % 3];      // want: safe
  return n + open_ended[k % 3]; // want: unknown
}

char literal(int k) {
  const char *word = "four";
  if (k)
    return word[4]; // want: safe
  return word[5];   // want: out-of-bounds
}

int compound(int k) {
  int *three = (int[]){1, 2, 3};
  if (k)
    return three[2]; // want: safe
  return three[3];   // want: out-of-bounds
}

void scalar(void) {
  long one, *p = &one;
  p[0] = 0; // want: safe
  p[1] = 0; // want: out-of-bounds
}

void variable_length(int n) {
  if (n < 1)
    return;
  double row[n];
  row[n - 1] = 0; // want: safe
  row[n] = 0;     // want: out-of-bounds
}

void variable_grid(int h, int w) {
  if (h < 1 || w < 1)
    return;
  char grid[h][w];
  grid[h - 1][w - 1] = 0; // want: safe
  grid[h][0] = 0;         // want: out-of-bounds
}

void on_stack(unsigned char n) {
  char *p = alloca(n + 1);
  p[n] = 0;     // want: safe
  p[n + 1] = 0; // want: out-of-bounds
}

void zeroed(void) {
  int *p = calloc(3, sizeof *p);
  p[2] = 0;  // want: safe
  p[-1] = 0; // want: out-of-bounds "before the start"
}

void grown(char *old) {
  char *p = realloc(old, 20);
  if (!p)
    return;
  p[19] = 0; // want: safe
  p[20] = 0; // want: out-of-bounds
}

_Thread_local char own[6];

void per_thread(int k) {
  int end = 6;
  own[k & 3] = 0; // want: safe
  own[end] = 0;   // want: out-of-bounds
}

static inline int nobody_calls(void) {
  int two[2] = {0}, at = 2;
  return two[at]; // want: out-of-bounds
}
