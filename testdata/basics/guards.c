/* Branches, and the arithmetic that bounds an index. */
#include <assert.h>
#include <stdlib.h>

static int slots[12];

int both_sides(int k) {
  if (k >= 0 && k < 12)
    return slots[k]; // want: safe; hover k "0 … 11"
  return 0;
}

int one_unsigned_test(int k) {
  return (unsigned)k < 12 ? slots[k] : 0; // want: safe
}

int edge_of_guard(unsigned k) {
  if (k > 12)
    return 0;
  return slots[k]; // want: possible-out-of-bounds "12" note "k > 12"
}

int open_index(int k) {
  return slots[k]; // want: conditional; hint
}

int by_switch(int k) {
  switch (k) {
  case 3:
  case 11:
    return slots[k]; // want: safe
  case 12:
    return slots[k]; // want: out-of-bounds
  }
  return 0;
}

int one_arm(int big) {
  int k = 2;
  if (big)
    k = 20;
  return slots[k]; // want: possible-out-of-bounds "20"
}

int behind_a_flag(int k) {
  int usable = k >= 0 && k < 12;
  slots[0]++;
  return usable ? slots[k] : 0; // want: safe
}

int not_equal(unsigned k) {
  if (k > 12 || k == 12)
    return 0;
  return slots[k]; // want: safe
}

int arithmetic(unsigned u, unsigned char c, int k) {
  int sum = slots[u % 12];          // want: safe
  sum += slots[c / 22];             // want: safe
  sum += slots[(u >> 29) + 4];      // want: safe
  sum += slots[(k & 3) | 8];        // want: safe
  sum += slots[(k % 12 + 12) % 12]; // want: safe
  sum += slots[!k + (k > 4)];       // want: safe
  return sum + slots[k % 12];       // want: unproved
}

int assumed(int j, int k) {
  assert(j >= 0 && j < 12);
  __builtin_assume(k >= 0 && k < 12);
  return slots[j] + slots[k]; // want: safe
}

_Noreturn void give_up(void);

int no_way_back(unsigned k) {
  if (k >= 12)
    give_up();
  return slots[k]; // want: safe
}

int never(unsigned char c) {
  if (c > 300)
    return slots[c]; // want: unreachable
  return 0;
}

int goes_on_after_a_finding(int *p) {
  int k = 12;
  slots[k] = 0;        // want: out-of-bounds
  return slots[k - 1]; // want: safe
}

int level[4];

int float_literals(void) {
  double gain = 0.25;
  return gain > 2.0 ? level[7]  // want: unreachable
                    : level[0]; // want: safe
}
