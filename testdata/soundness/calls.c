/* A static function's access is safe only if every caller is known, and meets its needs. */
#include <stdlib.h>
#include <string.h>

static int t[10];
int number(void);
void register_handler(int (*)(int));

static int handler(int k) { return t[k]; } // want: overruns

int address_escapes(void) {
  register_handler(handler);
  return handler(1);
}

static int in_a_table(int k) { return t[k]; } // want: overruns
int (*const handlers[])(int) = {in_a_table};
int table_is_exported(void) { return in_a_table(1); }

static int one_open_caller(int k) { return t[k]; } // want: overruns
int good_caller(void) { return one_open_caller(1); }
int open_caller(int k) { return one_open_caller(k); }

static int climbs(int k) {
  int v = t[k]; // want: overruns
  return number() ? climbs(k + 1) : v;
}
int starts_low(void) { return climbs(0); }

static int pong(int k);
static int ping(int k) { return number() ? pong(k + 1) : 0; }
static int pong(int k) { return t[k] + ping(k); } // want: overruns
int starts_rally(void) { return ping(0); }

static int deepest;
static void descend(int n) {
  if (n <= 0)
    return;
  deepest = 0;
  descend(n - 1);
  t[deepest] = 0; // want: overruns
  deepest = number();
}
void starts_descent(int n) { descend(n); }

static int old_style();
int wrong_arguments(void) { return old_style(); }
static int old_style(k) int k;
{ return t[k]; } // want: overruns

static void set_both(int *a, int *b, int v) {
  *a = 0;
  *b = v;
}

int same_argument_twice(int v) {
  int k;
  set_both(&k, &k, v);
  return t[k]; // want: overruns
}

static void maybe_set(int *out) {
  if (number())
    *out = 0;
}

int not_always_set(int k) {
  maybe_set(&k);
  return t[k]; // want: overruns
}

static char *cached(size_t n) {
  static char *block;
  if (!block)
    block = malloc(n);
  return block;
}

void no_fresh_block(size_t n) {
  cached(n);
  cached(9)[8] = 0; // want: overruns
}

static int any(void) { return number(); }

int two_results_differ(void) {
  unsigned first = any();
  return first < 10 ? t[any()] : 0; // want: overruns
}

void release(void *);

void unseen_free(void (*drop)(void *)) {
  char *p = malloc(4);
  void (*how)(void *) = number() ? free : drop;
  how(p);
  p[0] = 0; // want: overruns
}

static void free_first(char *a, char *b) {
  free(a);
  b[0] = 0; // want: overruns
}

void freed_through_the_other(int same) {
  char *p = malloc(4), *q = same ? p : malloc(4);
  free_first(p, q);
}
