// Casts, unions and integers, after the examples in Chishiro's paper.
#include "want.h"
#include <stdio.h>

void member_by_arithmetic(void) {
  struct { int m, n; } s, t;
  intptr_t at = (intptr_t)&s;
  int *p = (int *)(at + 4);
  want_alias(p, &s.n), want_apart(p, &t.n);
}

struct two { struct two *left, *right; long n; };
struct other { intptr_t bits; struct other *q; };

void pointer_read_as_integer(void) {
  struct two x, y, z, apart;
  x.left = &y, x.right = &z;
  struct other *view = (struct other *)&x;
  struct other *made = (struct other *)(view->bits + 8);
  want_alias(made, &y.right), want_alias(view->q, &z), want_apart(made, &apart);
}

void device(int *given) {
  static int own, *kept = &own;
  int *port = (int *)0x40001000;
  *port = 1;
  want_apart(port, &own), want_alias(port, (int *)0x40001000), want_alias(port, given), want_apart(kept, port);
  rand(), want_written(port);
}

void punned(void) {
  int i, j;
  union { int *p; uintptr_t bits; double d; } u, v;
  u.bits = (uintptr_t)&i;
  want_alias(u.p, &i), want_apart(u.p, &j);
  v.d = u.d;
  want_alias(v.p, &i);
}

union word { long n; int *p; };
struct mixed { int tag; union word w; };
static union word same(union word w) { return w; }
static struct mixed wrap(int *p) { return (struct mixed){1, {.p = p}}; }

void coerced(void) {
  int i, j, k;
  want_alias(same((union word){.p = &i}).p, &i), want_alias(wrap(&j).w.p, &j), want_apart(wrap(&j).w.p, &k);
}

static void copy_bytes(void *to, const void *from, size_t n) {
  char *d = to;
  for (const char *s = from; n--;)
    *d++ = *s++;
}

void bytewise(void) {
  int i, j, *p = &i, *q;
  copy_bytes(&q, &p, sizeof p);
  want_alias(q, &i), want_apart(q, &j);
}

void by_control_flow(void) {
  int i, never;
  uintptr_t from = (uintptr_t)&i, to = 0;
  for (uintptr_t bit = 1; bit; bit <<= 1)
    if (from & bit)
      to |= bit;
  *(int *)to = 1;
  want_alias((int *)to, &i), want_apart((int *)to, &never);
}

void through_text(void) {
  int i, *p;
  char text[32];
  sprintf(text, "%p", (void *)&i), sscanf(text, "%p", (void **)&p);
  *p = 1;
  want_alias(p, &i);
}

void through_a_file(FILE *f) {
  int i, *p = &i, *q;
  fwrite(&p, sizeof p, 1, f), rewind(f), fread(&q, sizeof q, 1, f);
  *q = 1;
  want_alias(q, &i);
}

long difference_exposes_nothing(char *given, int n) {
  char text[8], *end = text + n;
  want_apart(text, given);
  return end - text;
}
