#include "want.h"
#include <stdarg.h>

static int a, b, c;
struct pair { int *first, *second; };
struct outer { int *head; struct pair pair; };
struct large { int *p[2], *q, *r; };

void assignment(int i) {
  struct pair p = {&a, &b}, list[4];
  struct outer o = {&c};
  list[i] = p, o.pair = list[2];
  want_alias(o.pair.first, &a), want_apart(o.pair.first, &b), want_alias(o.pair.second, &b), want_apart(o.head, &a);
}

void of_unknown_length(size_t n, int i) {
  struct pair *from = malloc(n), *to = malloc(n);
  from[i].first = &a, from[i].second = &b;
  memmove(from + 1, from, n), memcpy(to, from, n);
  to = realloc(to, 2 * n);
  want_alias(to[7].second, &b), want_apart(to[7].second, &a);
}

void from_outside(struct pair *given, int *other) {
  struct outer o = {&c};
  o.pair = *given;
  want_alias(o.pair.second, other), want_apart(o.head, other);
}

void to_outside(struct pair *given, int *other) {
  int i;
  struct pair p = {&i};
  *given = p;
  want_alias(&i, other), want_apart(&p, other);
}

static int *by_value(struct large copy) { return copy.r = &c, copy.q; }

void passes_by_value(void) {
  struct large l = {.q = &a, .r = &b};
  int *got = by_value(l);
  want_kept(&l.r), want_alias(got, &a), want_apart(got, &b), want_apart(l.r, &c);
}

static int order(const void *x, const void *y) {
  want_callers(-1), want_alias(((const struct pair *)x)->first, &a), want_apart(((const struct pair *)y)->first, &b);
  return 0;
}

void sorted(void) {
  struct pair list[2] = {{&a, &b}, {&c, &b}};
  qsort(list, 2, sizeof *list, order);
  want_written(&list[1].second), want_alias(list[1].first, &a), want_apart(list[1].first, &b);
}

static void set_each(int n, ...) {
  va_list ap, again;
  va_start(ap, n), va_copy(again, ap);
  while (n--)
    *va_arg(again, int *) = 1;
  va_end(again), va_end(ap);
}

static int *first_of(int n, ...) {
  va_list ap;
  va_start(ap, n);
  return va_arg(ap, struct large).q;
}

void variadic(void) {
  int i, j, k;
  set_each(1, &i), want_written(&i), want_kept(&j);
  want_alias(first_of(1, (struct large){.q = &k}), &k);
}
