#include "../want.h"

static void *(*hook)(void *, size_t) = realloc;

void *xmalloc(size_t n) {
  void *p = malloc(n);
  if (!p)
    abort();
  return p;
}

void *xzalloc(size_t n) { return memset(xmalloc(n), 0, n); }

void *resize(void *p, size_t n) { return hook(p, n); }

void *with_header(size_t n) {
  size_t *block = xmalloc(n + sizeof n);
  *block = n;
  return block + 1;
}

// Not every result is new.
void *cached(size_t n) {
  static void *last;
  return last ? last : (last = xmalloc(n));
}
