/* Correct code that looks wrong. Nothing here may warn. */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct hook { struct hook *next; };
struct task { long deadline; struct hook hook; };
struct name { size_t length; char first[1]; };

long deadline_of(struct hook *h) {
  return ((struct task *)((char *)h - offsetof(struct task, hook)))->deadline;
}

struct name *new_name(const char *text) {
  size_t length = strlen(text);
  struct name *n = malloc(offsetof(struct name, first) + length + 1);
  if (n) {
    n->length = length;
    memcpy(n->first, text, length + 1); // want: safe-write
  }
  return n;
}

char second_letter(const struct name *n, int one) { return one == 1 ? n->first[one] : 0; }

void *with_hidden_size(size_t n) {
  size_t *block = malloc(sizeof *block + n);
  if (!block)
    return NULL;
  *block = n;
  return block + 1;
}

size_t hidden_size(void *p) { return ((size_t *)p)[-1]; }

void counted_from_one(void) {
  float *v = (float *)calloc(5, sizeof *v) - 1;
  for (int i = 1; i <= 5; i++)
    v[i] = 0; // want: safe
}

void whole_grid(void) {
  int grid[3][3];
  memset(grid[0], 0, sizeof grid);
}

void device(unsigned pin) { ((volatile uint8_t *)0x5000)[pin & 7] = 1; }

int until_the_sentinel(int key) {
  static const struct { int key, value; } pairs[] = {{4, 1}, {9, 2}, {0, 0}};
  int i = 0;
  while (pairs[i].key && pairs[i].key != key)
    i++;
  return pairs[i].value;
}

int set_under_the_same_test(int wanted) {
  int cells[4] = {0}, at = -1;
  if (wanted)
    at = 2;
  puts("between");
  return wanted ? cells[at] : 0; // want: safe
}

void small_or_allocated(size_t n) {
  char small[32], *p = n <= sizeof small ? small : malloc(n);
  if (!p)
    return;
  memset(p, 0, n); // want: safe
  if (p != small)
    free(p);
}

void guard_for_another_purpose(int level) {
  static int hits[4];
  if (level > 100)
    puts("very high");
  hits[level]++;
}

int always_found(void) {
  static const int primes[4] = {2, 3, 5, 7};
  int i;
  for (i = 0; i < 4; i++)
    if (primes[i] == 5)
      break;
  return primes[i];
}

void digits(unsigned n) {
  char text[11], *p = text + sizeof text;
  *--p = 0;
  do
    *--p = '0' + n % 10;
  while (n /= 10);
  puts(p);
}

void small_number(int month) {
  char text[3];
  sprintf(text, "%d", month);
}
