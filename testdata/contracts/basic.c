/* Functions whose callers are not in sight: what their buffers hold has to come from contracts. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A pointer that is never moved or indexed points to one object. */
struct task { int id; struct task *next; void *data; };
struct timer { long due; };

long earliest(const struct task *t) {
  long best = 0;
  for (; t; t = t->next) { // want: contract
    const struct timer *m = t->data; // want: contract
    if (m->due < best) // want: contract
      best = m->due;
  }
  return best;
}

/* A buffer and its count, or its end. */
long total(const int *values, size_t n) {
  long sum = 0;
  for (size_t k = 0; k < n; k++)
    sum += values[k]; // want: contract
  return sum;
}

long total_bad(const int *values, size_t n) {
  long sum = 0;
  for (size_t k = 0; k <= n; k++)
    sum += values[k]; // want: bug
  return sum;
}

int word(const uint8_t *buf, size_t len) {
  return len < 3 ? -1 : buf[0] | buf[1] << 8 | buf[2] << 16; // want: contract
}

int word_bad(const uint8_t *buf, size_t len) {
  if (len < 2)
    return -1;
  return buf[0] | buf[1] << 8 | buf[2] << 16; // want: bug
}

const char *skip_blanks_bad(const char *p, const char *end) {
  while (*p == ' ' && p < end) // want: bug
    p++;
  return p;
}

void name_copy_bad(char *to, size_t size, const char *from) {
  strncpy(to, from, size);
  to[size] = 0; // want: bug
}

/* A block in a struct, with its length and capacity. */
struct vec { int *data; size_t len, cap; };

void vec_init(struct vec *v) {
  *v = (struct vec){malloc(4 * sizeof(int)), 0, 4};
  if (!v->data)
    abort();
}

static void vec_grow(struct vec *v) {
  if (v->cap > 1000000 || !(v->data = realloc(v->data, 2 * v->cap * sizeof *v->data)))
    abort();
  v->cap *= 2;
}

void vec_push(struct vec *v, int x) {
  if (v->len == v->cap)
    vec_grow(v);
  v->data[v->len++] = x; // want: contract
}

int vec_last(const struct vec *v) {
  return v->len ? v->data[v->len - 1] : 0; // want: contract
}

int vec_get_bad(const struct vec *v, size_t at) {
  if (at > v->len)
    return 0;
  return v->data[at]; // want: bug
}

/* A count that its stores keep within an array. */
struct ring { uint8_t bytes[16]; unsigned head; };

void ring_put(struct ring *r, uint8_t c) {
  r->bytes[r->head++] = c; // want: contract
  if (r->head == sizeof r->bytes)
    r->head = 0;
}

struct history { int last[8]; unsigned next; };

void history_put_bad(struct history *h, int v) {
  h->last[h->next++] = v; // want: bug
  if (h->next > 8)
    h->next = 0;
}

/* A string. */
int spaces(const char *s) {
  int n = 0;
  for (; *s; s++) // want: contract
    n += *s == ' '; // want: contract
  return n;
}

/* What the declaration says. */
int corner_bad(const int cells[4]) {
  return cells[4]; // want: bug
}

int middle_bad(int n, const int cells[static n]) {
  return cells[n / 2 + 1]; // want: bug
}

void clear_row(int n, int row[n]) { memset(row, 0, n * sizeof *row); }
void short_row_bad(void) {
  int row[3];
  clear_row(4, row); // want: bug
}

#define __counted_by(n)
struct samples { int taken; short *__counted_by(taken) at; };

int newest_bad(const struct samples *s) {
  return s->at[s->taken]; // want: bug
}

/* No contract covers these, and none may be made up to fit. They must not warn either. */
int pick(const int *values, int at) {
  return values[at]; // want: beyond-contract
}

int through(const int *values, const int *order, size_t n) {
  int sum = 0;
  for (size_t k = 0; k < n; k++)
    sum += values[order[k]]; // want: beyond-contract
  return sum;
}

/* Correct code that a hasty contract would flag. */
char *terminated_copy(char *to, const char *from, size_t length) {
  memcpy(to, from, length);
  to[length] = 0;
  return to;
}

void to_hex(char *out, const uint8_t *in, size_t n) {
  for (size_t k = 0; k < n; k++) {
    out[2 * k] = "0123456789abcdef"[in[k] >> 4];
    out[2 * k + 1] = "0123456789abcdef"[in[k] & 15];
  }
  out[2 * n] = 0;
}

double horner(const double *coefficient, int degree, double x) {
  double y = 0;
  for (int k = 0; k <= degree; k++)
    y = y * x + coefficient[k];
  return y;
}

int longest_row(const int *row_start, int rows) {
  int most = 0;
  for (int r = 0; r < rows; r++)
    if (row_start[r + 1] - row_start[r] > most)
      most = row_start[r + 1] - row_start[r];
  return most;
}

struct heap { int *keys; int count; };
void heap_init(struct heap *h, int n) { *h = (struct heap){calloc(n + 1, sizeof(int)), n}; }
int heap_sum(const struct heap *h) {
  int sum = 0;
  for (int k = 1; k <= h->count; k++)
    sum += h->keys[k];
  return sum;
}
