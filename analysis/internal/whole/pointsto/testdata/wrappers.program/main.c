#include "../want.h"

void *xmalloc(size_t), *xzalloc(size_t), *resize(void *, size_t), *with_header(size_t), *cached(size_t);
struct pair { int *first, *second; };
static int a, b;

int main(void) {
  int *p = xzalloc(4);
  int *q = xzalloc(4);
  want_kept(p), want_apart(p, q), want_apart(xmalloc(4), xmalloc(4));
  want_apart(resize(0, 4), resize(0, 4)), want_alias(cached(4), cached(4));
  resize(p, 8), want_freed(p), want_live(q);
  struct pair *h = with_header(sizeof *h);
  h->first = &a, h->second = &b;
  want_apart(h->first, &b), want_apart((size_t *)h - 1, h);
}
