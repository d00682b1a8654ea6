/* Paths, loops and addresses that are not as simple as they look. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static int t[10];
int number(void);

int jumps_into_a_loop(int k) {
  int i = 0, sum = 0;
  if (number()) {
    i = k;
    goto inside;
  }
  for (; i < 10; i++) {
  inside:
    sum += t[i]; // want: overruns
  }
  return sum;
}

int unrolled(int n) {
  int *p = t, rounds = 5;
  switch (n & 1) {
  case 0:
    do {
      *p++ = 0;
    case 1:
      *p++ = 0;
    } while (--rounds > 0);
  }
  return *p; // want: overruns
}

int computed_jump(int k) {
  void *to = number() ? &&check : &&use;
  goto *to;
check:
  if (k < 0 || k > 9)
    return 0;
use:
  return t[k]; // want: overruns
}

int assembly_jumps(int k) {
  __asm__ goto("" : : : : use);
  k = 0;
use:
  return t[k]; // want: overruns
}

int falls_through(int k) {
  switch (k) {
  case 20:
  default:
    if (k < 0 || k > 20)
      return 0;
  case 1:
    return t[k]; // want: overruns
  }
}

int case_range(unsigned char k) {
  switch (k) {
  case 0 ... 9:
  case 200 ... 255:
    return t[k]; // want: overruns
  }
  return 0;
}

int stale_flag(void) {
  int k = 0, checked = 0, sum = 0;
  while (number()) {
    k = number();
    if (checked)
      sum += t[k]; // want: overruns
    checked = k >= 0 && k < 10;
  }
  return sum;
}

int previous_value(void) {
  unsigned before = 0, sum = 0;
  for (;;) {
    unsigned now = number();
    if (now < 10)
      sum += t[before]; // want: overruns
    before = now;
  }
}

int rotated(int k) {
  int a = 0, b = 0, c = k, sum = 0;
  while (number()) {
    sum += t[a]; // want: overruns
    int old = a;
    a = b, b = c, c = old;
  }
  return sum;
}

int steps_over_the_end(void) {
  int sum = 0;
  for (int i = 0; i != 9; i += 2)
    sum += t[i]; // want: overruns
  return sum;
}

int inner_moves_outer(void) {
  int sum = 0;
  for (int i = 0; i < 10; i++) {
    while (number())
      i++;
    sum += t[i]; // want: overruns
  }
  return sum;
}

int limit_grows(void) {
  int n = 10, sum = 0, *limit = &n;
  for (int i = 0; i < n; i++) {
    sum += t[i]; // want: overruns
    *limit += number() & 1;
  }
  return sum;
}

int other_round(void) {
  char *kept = NULL;
  for (;;) {
    size_t n = (number() & 7) + 1;
    char *p = malloc(n);
    if (kept)
      return kept[n - 1]; // want: overruns
    kept = p;
  }
}

int other_round_in_memory(char **slot) {
  for (int first = 1;; first = 0) {
    size_t n = (number() & 7) + 1;
    char *p = malloc(n);
    if (first)
      *slot = p;
    else
      return (*slot)[n - 1]; // want: overruns
  }
}

int other_element(void) {
  int cells[2] = {0, 0}, sum = 0;
  for (int i = 0; i < 2; i++) {
    int k = cells[i];
    sum += t[k]; // want: overruns
    cells[1] = number();
  }
  return sum;
}

int moving_cell(int *cells, int n) {
  int i = 0;
  if (cells[i] != 0)
    return 0;
  while (i < n)
    i++;
  int k = cells[i];
  return t[k]; // want: overruns
}

int length_changes(int n) {
  if (n < 1 || n > 100)
    return 0;
  int cells[n++];
  return cells[n - 1]; // want: overruns
}

int overlapping_members(int v) {
  struct pair { int a, b; };
  int cells[3];
  struct pair *x = (struct pair *)cells, *y = (struct pair *)(cells + (number() & 1));
  x->b = 0;
  y->a = v;
  int k = x->b;
  return t[k]; // want: overruns
}

int back_by_a_large_step(int v) {
  int cells[4] = {0};
  size_t back = number() ? -1 : -2;
  (cells + 2)[back] = v;
  int k = cells[1];
  return t[k]; // want: overruns
}

int sum_wraps_around(size_t n) {
  char cells[8] = {0};
  return cells + n < cells + 8 ? cells[n] : 0; // want: overruns
}

int aligned_down(void) {
  char cells[8] = {0};
  return *(char *)((uintptr_t)cells & ~(uintptr_t)15); // want: overruns
}

int neighbours_meet(int k) {
  static int a[1], b[1];
  return a + 1 == b ? t[k] : 0; // want: overruns
}

int literals_share(int k) {
  const char *a = "abc", *b = "bc";
  return a + 1 == b ? t[k] : 0; // want: overruns
}

int smaller_than_its_type(void) {
  struct large { char tag; int cells[4]; } *p = malloc(8);
  return p->cells[1]; // want: overruns
}

long wider_than_the_rest(void) {
  char cells[12] = {0};
  return *(long *)(cells + 8); // want: overruns
}

int copies_too_much(void) {
  struct large { int cells[4]; } copy, *p = calloc(1, 8);
  copy = *p; // want: overruns
  return copy.cells[0];
}

struct wide { long cells[4]; };
void take(struct wide);
void passes_too_much(void) {
  struct wide *p = calloc(1, 8);
  take(*p); // want: overruns
}

struct wide give(void);
void receives_too_much(void) {
  struct wide *p = calloc(1, 8);
  *p = give(); // want: overruns
}

void atomic_past_the_end(void) {
  int one[1];
  int *p = one + 1;
  __atomic_fetch_add(&*p, 1, __ATOMIC_RELAXED); // want: overruns
}

int member_of_a_result(int k) { return give().cells[k]; } // want: overruns

int literal_array(int k) { return (int[]){1, 2}[k] + "ab"[k]; } // want: overruns

extern int declared_open[];
int no_known_size(void) { return declared_open[0 + (number() & 1)]; } // want: overruns

int dead_scope(void) {
  int *p;
  for (int i = 0; i < 2; i++) {
    int n = i ? 1 : 8, cells[n];
    p = cells;
  }
  return p[7]; // want: overruns
}

int boolean_bytes(unsigned char raw) {
  union { _Bool flag; unsigned char byte; } u = {.byte = raw};
  return t[u.byte]; // want: overruns
}

enum colour { RED, GREEN };
int any_enumerator(enum colour c) { return t[c]; } // want: overruns

int checked_product(unsigned a) {
  unsigned product;
  __builtin_mul_overflow(a, 2u, &product);
  return product < 10 ? t[a] : 0; // want: overruns
}

int narrow_increment(void) {
  short k = 32767;
  k++;
  return k < 10 ? t[k] : 0; // want: overruns
}

int sign_bit(int k) { return k > 0 && k < 3 && (k << 30) < 0 ? t[k + 8] : 0; } // want: overruns

int exact_difference(char *a, char *b) {
  long n = (int *)b - (int *)a;
  return n == 0 ? t[b - a + 9] : 0; // want: overruns
}

int remainder_of_negative_divisor(int a, int b) { return a >= 0 && b < 10 && b ? t[a % b] : 0; } // want: overruns

int square_wraps(unsigned k) { return k * k < 100 ? t[k] : 0; } // want: overruns

int product_of_negatives(int a, int b) { return a < 3 && b < 3 && a * b >= 0 ? t[a * b] : 0; } // want: overruns

int odd_width(unsigned _BitInt(7) k) { return (unsigned _BitInt(7))(k + (unsigned _BitInt(7))1) < 10 ? t[k] : 0; } // want: overruns
