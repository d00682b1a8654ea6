#include "want.h"

static int a, b;
static int *get_a(void) { return want_callers(1), &a; }
static int *get_b(void) { return want_callers(2), &b; }
static void set_a(void) { a = 1; }
static void given_away(int *p) { want_callers(-1), want_apart(p, &b); }
static void not_called_yet(int *p, int *q) { want_callers(-1), want_alias(p, q); }
void register_callback(void (*)(int *));

static const struct { int *(*get)(void); void (*set)(void); } table[] = {{get_a, set_a}, {get_b, 0}};

void indirect(int i, int *(*given)(void)) {
  want_callers(-1);
  int *p = table[i].get();
  want_targets(2), want_kept(&a), want_alias(p, &a), want_alias(p, &b);
  table[1].get(), want_targets(1);
  table[i].set(), want_targets(1), want_written(&a);
  given(), want_targets(-1);
  register_callback(given_away);
}

void through_a_pointer(void) {
  void *(*volatile allocate)(size_t) = malloc;
  void (*volatile release)(void *) = free;
  int *p = allocate(4), *q = allocate(4);
  release(p), want_freed(p), want_live(q);
}
