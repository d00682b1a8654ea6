/* What a callee returns and leaves behind. */
#include <stdlib.h>

static int cells[10];

static int smaller(int a, int b) { return a < b ? a : b; }
static _Bool is_slot(long k) { return 0 <= k && k < 10; }

int helpers(unsigned char c, long k) {
  int sum = cells[smaller(c, 9)]; // want: safe
  if (!is_slot(k))
    return sum;
  sum += cells[k];                    // want: safe
  return sum + cells[smaller(c, 10)]; // want: bug
}

static int find(int key) {
  for (int i = 0; i < 10; i++)
    if (cells[i] == key)
      return i;
  return -1;
}

void found(int key) {
  int at = find(key);
  if (at >= 0)
    cells[at] = 0; // want: safe
}

void not_found(int key) {
  cells[find(key)] = 0; // want: possible-out-of-bounds "-1"
}

static void *checked(void *p) {
  if (!p)
    exit(1);
  return p;
}

static int *new_ints(size_t n) { return checked(calloc(n, sizeof(int))); }

void wrapped_twice(void) {
  int *six = new_ints(6), *two = new_ints(2);
  six[5] = 0; // want: safe
  two[5] = 0; // want: out-of-bounds
}

__attribute__((alloc_size(2, 3))) void *from_pool(void *pool, size_t n, size_t size);

void by_attribute(void *pool) {
  char *p = from_pool(pool, 3, 4);
  p[11] = 0; // want: safe
  p[12] = 0; // want: out-of-bounds
}

static int *last_of(int *p, int n) { return p + n - 1; }

void into_an_argument(void) {
  *last_of(cells, 10) = 0; // want: safe
  *last_of(cells, 11) = 0; // want: out-of-bounds
}

static int parse_slot(int raw, int *slot) {
  if (raw < 0 || raw > 9)
    return -1;
  *slot = raw;
  return 0;
}

int out_parameter(int raw) {
  int slot;
  if (parse_slot(raw, &slot) != 0)
    return 0;
  return cells[slot]; // want: safe
}

static void fail(void) { exit(2); }
static void require(int ok) {
  if (!ok)
    fail();
}

int does_not_return(unsigned k) {
  require(k < 10);
  return cells[k]; // want: safe
}

static void dispose(int *p) { free(p); }

int freed_by_callee(void) {
  int *p = new_ints(1);
  dispose(p);
  return *p; // want: use-after-free
}
