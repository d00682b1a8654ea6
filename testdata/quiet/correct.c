/* Correct code that looks as if it overran. */
#include <assert.h>
#include <ctype.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int number(void);
void unseen(void *), fatal(const char *);

void frees_one_of_two(int temporary) {
  char *p = malloc(4);
  free(temporary ? p : NULL);
  if (!temporary)
    p[0] = 0;
}

void frees_by_a_variable(int temporary) {
  char *p = malloc(4), *spare = NULL;
  if (temporary)
    spare = p;
  free(spare);
  if (!temporary)
    p[0] = 0;
}

static void drop(char *p) { free(p); }
void frees_in_a_callee(int temporary) {
  char *p = malloc(4);
  drop(temporary ? p : NULL);
  if (!temporary)
    p[0] = 0;
}

struct counted { int users; };
static void release(struct counted *c) {
  if (--c->users == 0)
    free(c);
}
int still_used(void) {
  struct counted *c = malloc(sizeof *c);
  c->users = 2;
  release(c);
  return c->users;
}

void growth_fails(void) {
  char *p = malloc(4), *q = realloc(p, 8);
  if (!q)
    p[0] = 0;
}

struct record { int id; char name[8]; };
static struct record *owner_of(char *name) { return (struct record *)(name - offsetof(struct record, name)); }
int from_member_to_owner(void) {
  struct record r = {0};
  return owner_of(r.name)->id;
}

static int id_of(char *name) { return ((struct record *)(name - offsetof(struct record, name)))->id; }
int owner_in_the_callee(void) {
  struct record r = {0};
  return id_of(r.name);
}

int steps_back(int far) {
  int cells[4] = {0};
  size_t back = far ? -2 : -1;
  return (cells + 2)[back];
}

int steps_back_by_a_difference(size_t have) {
  char text[8] = "";
  size_t want = 2;
  return have > 2 && have < 6 ? (text + 4)[want - have] : 0;
}

int one_based(void) {
  int cells[4] = {0}, *from_one = cells - 1, sum = 0;
  for (int i = 1; i <= 4; i++)
    sum += from_one[i];
  return sum;
}

int *only_an_address(void) {
  static int grid[2][3];
  return &grid[1][3];
}

size_t only_a_size(void) {
  int cells[2];
  return sizeof cells[9];
}

int flat_view(void) {
  int grid[2][3] = {0}, *flat = &grid[0][0], sum = 0;
  for (int i = 0; i < 6; i++)
    sum += flat[i];
  memset(grid[0], 0, sizeof grid);
  return sum;
}

union value { char tag; struct { char tag; double number; } real; };
union value *only_the_member_used(void) {
  union value *v = malloc(sizeof v->tag);
  v->tag = 0;
  return v;
}

struct text { int length; char bytes[4]; };
struct text *longer_than_declared(int n) {
  struct text *t = malloc(sizeof *t + 16);
  t->bytes[10] = 0;
  return t;
}

int same_test_twice(int wide) {
  char small[2], large[8], *p = wide ? large : small;
  unseen(p);
  return wide ? p[7] : p[1];
}

int size_travels_with_the_pointer(int wide) {
  char small[2], large[8], *p = small;
  int n = 2;
  if (wide)
    p = large, n = 8;
  memset(p, 0, n);
  return p[n - 1];
}

int stack_or_heap(size_t n) {
  char local[16], *p = n <= sizeof local ? local : malloc(n);
  memset(p, 0, n);
  return n ? p[n - 1] : 0;
}

int error_handler_does_not_return(int k) {
  static int t[4];
  if (k < 0 || k >= 4)
    fatal("index");
  return t[k];
}

int input_after_a_handler(void) {
  static int t[4];
  int k = getchar();
  if (k < 0 || k >= 4)
    fatal("index");
  return t[k];
}

int valid(int);
int checked_by_unseen_code(void) {
  static int t[4];
  int k = getchar();
  return valid(k) ? t[k] : 0;
}

int checked_by_a_search(void) {
  static int t[4];
  int c = getchar();
  return c && strchr("abcd", c) ? t[c - 'a'] : 0;
}

int checked_by_bits(void) {
  static int t[4];
  int k = getchar();
  return k & ~3 ? 0 : t[k];
}

int checked_by_a_shift(void) {
  static int t[16];
  unsigned k = getchar();
  return k >> 4 ? 0 : t[k];
}

int checked_by_a_table(void) {
  static const char known[256] = {1, 1};
  static int t[2];
  unsigned char k = getchar();
  return known[k] ? t[k] : 0;
}

int checked_through_a_pointer(void) {
  static int t[4];
  int k = getchar();
  unseen(&k);
  return t[k];
}

int asked_until_valid(void) {
  static int t[4];
  int k;
  do
    scanf("%d", &k);
  while (k < 0 || k > 3);
  return t[k];
}

int reduced_in_a_loop(void) {
  static int t[4];
  int k = getchar() + 1;
  while (k >= 4)
    k -= 4;
  return t[k];
}

int default_is_replaced(void) {
  static int t[4];
  int best = -1;
  for (int i = 0; i < 4; i++)
    if (best < 0 || t[i] > t[best])
      best = i;
  return t[best];
}

int flag_guards_the_index(void) {
  static int t[4];
  int at = -1, found = 0;
  for (int i = 0; i < 4; i++)
    if (number())
      at = i, found = 1;
  return found ? t[at] : 0;
}

int first_round_is_skipped(void) {
  int t[4] = {0}, first = 1, sum = 0;
  for (int i = 0; i < 4; i++) {
    if (!first)
      sum += t[i - 1];
    first = 0;
  }
  return sum;
}

int stops_at_the_terminator(void) {
  const char *word = "abc";
  int i;
  for (i = 0; i < 100 && word[i]; i++)
    ;
  return word[i];
}

int stops_at_the_sentinel(void) {
  int cells[4] = {1, 2, 3, 0}, sum = 0;
  for (int i = 0; i < 100; i++) {
    if (!cells[i])
      break;
    sum += cells[i];
  }
  return sum;
}

static void copy_at_most(char *to, const char *from, int n) {
  for (int i = 0; i < n && (to[i] = from[i]); i++)
    ;
}
void short_source(void) {
  char to[32];
  copy_at_most(to, "ab", sizeof to);
}

void generous_limit(void) {
  char word[4] = "abc";
  if (strncmp(word, "abcdefgh", 100))
    printf("%.100s", word);
}

int by_size_of_a_type(void) {
  unsigned char bytes[sizeof(int)] = {0};
  int width = sizeof bytes;
  return width == 8 ? bytes[7] : bytes[3];
}

int shift_ends_the_loop(unsigned char byte) {
  int bits[8], n = 0;
  for (unsigned v = byte; v; v >>= 1)
    bits[n++] = v & 1;
  return n ? bits[0] : 0;
}

void digits_of_input(void) {
  char text[12], *p = text + sizeof text;
  unsigned v = getchar();
  *--p = 0;
  do
    *--p = '0' + v % 10;
  while (v /= 10);
}

int parity_picks_the_round(void) {
  int t[5] = {0}, sum = 0;
  for (int i = 0; i < 5; i++)
    if (i % 2)
      sum += t[i + 1];
  return sum;
}

void empty_copy_at_the_end(void) {
  char text[4];
  size_t n = 0;
  memcpy(text + 4, "", n);
}

void copies_onto_itself(struct record *a) {
  struct record *b = a;
  *a = *b;
}

void halves_do_not_overlap(char *p, size_t n) { memcpy(p + n, p, n); }

void doubled(char *p) {
  for (size_t n = 1; n < 64; n *= 2)
    memcpy(p + n, p, n);
}

char *small_sum(void) {
  const char *a = getenv("A"), *b = getenv("B");
  return a && b ? malloc(strlen(a) + strlen(b) + 2) : NULL;
}

int *count_from_input(void) {
  int n;
  return scanf("%d", &n) == 1 && n > 0 ? malloc(n * sizeof(int)) : NULL;
}

int lookup_by_a_character(FILE *f) {
  static int counts[256];
  for (int c; (c = getc(f)) != EOF;)
    counts[c]++;
  return counts[0];
}

int switch_covers_the_input(void) {
  static int t[3];
  int k = getchar();
  switch (k) {
  case 'a':
  case 'c':
    return t[k - 'a'];
  }
  return 0;
}

int volatile_flag(void) {
  int t[2] = {0};
  volatile int k = 5;
  k = 1;
  return t[k];
}

int after_the_last_slash(const char *path) {
  char name[8] = "";
  size_t slash = -1;
  for (size_t i = 0; i < 7; i++)
    if (path[i] == '/')
      slash = i;
  return name[slash + 1];
}

int after_none(size_t at) {
  static int t[4];
  return at == SIZE_MAX ? t[at + 1] : 0;
}

int doubled_twice_over(size_t at) {
  static int t[1];
  return at > 0 && at + at == 0 ? t[at + at] : 0;
}
