// Every store keeps the contracts of the struct, so they are facts.
#include <stdio.h>
#include <stdlib.h>

struct vec { int *data; size_t len, cap; };
static struct vec vec;
static void vec_push(struct vec *v, int x) {
  if (v->len == v->cap) {
    if (v->cap > 100000)
      exit(1);
    size_t cap = v->cap ? 2 * v->cap : 4;
    int *more = realloc(v->data, cap * sizeof *more);
    if (!more)
      exit(1);
    v->data = more;
    v->cap = cap;
  }
  v->data[v->len++] = x;
}
static long vec_sum(const struct vec *v) {
  long sum = 0;
  for (size_t i = 0; i < v->len; i++)
    sum += v->data[i]; // want: safe
  return sum;
}

int main(void) {
  for (int c; (c = getchar()) != EOF;)
    vec_push(&vec, c);
  return vec_sum(&vec);
}
