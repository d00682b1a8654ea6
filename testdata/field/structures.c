/* Lengths in members, pointers to the end, constructors that may fail, and recursion. */
#include "common.h"

struct vec {
  int *items;
  size_t length, capacity;
};

static struct vec *vec_new(size_t capacity) {
  struct vec *v = malloc(sizeof *v);
  if (!v) return NULL;
  v->items = calloc(capacity, sizeof(int));
  if (!v->items) {
    free(v);
    return NULL;
  }
  v->length = 0;
  v->capacity = capacity;
  return v;
}

static void vec_push(struct vec *v, int x) {
  if (v->length < v->capacity) v->items[v->length++] = x; // want: safe
}

void pushed_until_full(void) {
  struct vec *v = vec_new(8);
  if (!v) return;
  for (int i = 0; i < 20; i++) vec_push(v, i);
  for (size_t i = 0; i < v->length; i++) printf("%d", v->items[i]); // want: safe
}

void cleared_too_far(size_t n) {
  struct vec *v = vec_new(n);
  if (!v) return;
  for (size_t i = 0; i <= v->capacity; i++) v->items[i] = 0; // want: bug
}

static bool parse_digit(const char *s, int *out) {
  int v = atoi(s);
  if (v < 0 || v > 9) return false;
  *out = v;
  return true;
}

int set_only_on_success(const char *s) {
  int ten[10] = {0}, nine[9] = {0}, i;
  if (!parse_digit(s, &i)) return 0;
  return ten[i] + // want: safe
         nine[i]; // want: overruns
}

static int sum_until(const int *p, const int *end) {
  int sum = 0;
  while (p != end) sum += *p++; // want: safe
  return sum;
}

static int sum_below(const int *p, const int *end) {
  int sum = 0;
  for (; p < end; p++) sum += *p; // want: safe
  return sum;
}

static int sum_until_askew(const int *p, const int *end) {
  int sum = 0;
  while (p != end) sum += *p++; // want: overruns
  return sum;
}

static int sum_through(const int *p, const int *end) {
  int sum = 0;
  for (; p <= end; p++) sum += *p; // want: unproved
  return sum;
}

int pointers_to_the_end(void) {
  int a[6] = {0};
  int sum = sum_until(a, a + 6) + sum_until(a + 2, a + 2) + sum_below(a, a + 6);
  sum += sum_until_askew(a, (int *)((char *)a + 6));
  return sum + sum_through(a, a + 6); // want: bug
}

void rows_from_an_earlier_loop(int n, int m) {
  if (n < 1 || m < 1) return;
  int **grid = calloc(n, sizeof *grid);
  if (!grid) return;
  for (int i = 0; i < n; i++) grid[i] = calloc(m, sizeof(int));
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) grid[i][j] = 0; // want: safe
}

void last_row_is_not_filled(int *other) {
  int *rows[4] = {0, 0, 0, other};
  for (int i = 0; i < 3; i++) rows[i] = calloc(8, sizeof(int));
  for (int i = 0; i < 4; i++) rows[i][7] = 0; // want: unproved
}

void lines_from_a_stream(int fd) {
  char text[128];
  size_t have = 0;
  for (;;) {
    ssize_t n = read(fd, text + have, sizeof text - 1 - have); // want: safe
    if (n <= 0) return;
    have += n;
    text[have] = 0; // want: safe
    char *end = memchr(text, '\n', have);
    if (!end) continue;
    size_t used = end - text + 1;
    memmove(text, end + 1, have - used); // want: safe
    have -= used;
  }
}

static int count_set(const int *a, int n) {
  int count = 0;
  for (int i = 0; i < n; i++)
    if (a[i]) count++;
  return count;
}

void count_is_at_most_the_length(void) {
  int a[10], seen[11];
  use(a);
  seen[count_set(a, 10)] = 0; // want: safe
  use(seen);
}

void told_once(void) {
  char word[8];
  int first[4], second[4], i;
  scanf("%s %d", word, &i); // want: unchecked-access
  puts(word);
  first[i] = 0; // want: unchecked-access
  second[i] = 0;
  use(first);
  use(second);
}

void matrix_walked_as_one_row(void) {
  int m[3][4];
  for (int i = 0; i < 3 * 4; i++) m[0][i] = 0; // want: unproved
  use(m);
}

struct instruction {
  unsigned word;
};

int field_of_stored_data(const struct instruction *in) {
  static const int cost[38] = {1};
  return cost[in->word & 63]; // want: unproved
}

void row_above_in_an_inner_loop(int *out) {
  int m[4][4] = {{0}};
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++) out[j] += m[i - 1][j]; // want: bug
}

struct triple {
  int a, b, c;
};

static void set_last_twice(struct triple *t) {
  for (int i = 0; i < 2; i++) t->c = i; // want: unproved
}

void member_in_a_loop(void) {
  int pair[2];
  set_last_twice((struct triple *)pair); // want: bug
}
