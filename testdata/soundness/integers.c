/* Each access here leaves its array for some input, through the fine print of integer arithmetic. */
#include <limits.h>
#include <stddef.h>
#include <stdlib.h>

static int t[10];

int unsigned_sum(unsigned k) { return k + 1 < 10 ? t[k] : 0; }               // want: overruns
int unsigned_product(unsigned k) { return k * 2 < 10 ? t[k] : 0; }           // want: overruns
int unsigned_shift(unsigned k) { return k << 1 < 10 ? t[k] : 0; }            // want: overruns
int truncated(int k) { return (unsigned char)k < 10 ? t[k] : 0; }            // want: overruns
int narrowed(long k) { return (unsigned)k < 10 ? t[k] : 0; }                 // want: overruns
int negative_remainder(int k) { return t[k % 10]; }                          // want: overruns
int toward_zero(int k) { return k / 10 == 0 ? t[k] : 0; }                    // want: overruns
int signed_shift(int k) { return t[k >> 29]; }                               // want: overruns
int plain_char(signed char c) { return c < 10 ? t[c] : 0; }                  // want: overruns
int empty_range(size_t k, size_t n) { return n <= 10 && k <= n - 1 ? t[k] : 0; } // want: overruns
int or_exceeds(unsigned a, unsigned b) { return t[a % 9 | b % 9]; }          // want: overruns
int xor_exceeds(unsigned a, unsigned b) { return t[a % 9 ^ b % 9]; }         // want: overruns
int negative_mask(int a, int b) { return b < 10 ? t[a & b] : 0; }            // want: overruns
int difference(unsigned a, unsigned b) { return a < 10 ? t[a - b] : 0; }     // want: overruns
int not_a_number(double x) { return x < 0 || x > 9 ? 0 : t[(int)x]; }        // want: overruns

int narrow_counter(int (*more)(void)) {
  signed char k = 0;
  while (more())
    k++;
  return k < 10 ? t[k] : 0; // want: overruns
}

int stride_after_wrap(int (*more)(void)) {
  unsigned char k = 0;
  while (more())
    k += 3;
  return k % 3 ? t[k] : 0; // want: overruns
}

void size_wraps(size_t n) {
  int *p = malloc(n * sizeof *p);
  if (p && n)
    p[n - 1] = 0; // want: overruns
}

int bit_field(int k) {
  struct { int small : 3; } s;
  s.small = k & 7;
  return t[s.small]; // want: overruns
}

int uninitialised(int set) {
  int k;
  if (set)
    k = 1;
  return t[k]; // want: overruns
}

int wide(unsigned __int128 k) { return (unsigned long)(k >> 64) < 10 ? t[k] : 0; } // want: overruns

int shifted_too_far(unsigned x, unsigned char n) { return t[x >> (n + 29)]; } // want: overruns

int two_unset(void) {
  int a, b;
  return a >= 0 && a < 10 ? t[b] : 0; // want: overruns
}
