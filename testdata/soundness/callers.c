/* Each static function has one good caller, and one that is easy to overlook. */
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static int t[10];
int number(void);
void unseen(void);

static int aliased(int k) { return t[k]; } // want: overruns
int other_name(int) __attribute__((alias("aliased")));
int call_aliased(void) { return aliased(1); }

__attribute__((constructor)) static void at_start(int argc) { t[argc] = 0; } // want: overruns
void call_at_start(void) { at_start(1); }

__attribute__((used)) static int from_assembly(int k) { return t[k]; } // want: overruns
int call_from_assembly(void) { return from_assembly(1); }

static int resolved(int k) { return t[k]; } // want: overruns
static int (*resolve(void))(int) { return resolved; }
int by_ifunc(int) __attribute__((ifunc("resolve")));
int call_resolved(void) { return resolved(1); }

static void on_signal(int n) { t[n] = 0; } // want: overruns
void call_on_signal(void) { on_signal(1), signal(SIGTERM, on_signal); }

static void on_action(int n) { t[n] = 0; } // want: overruns
void call_on_action(void) {
  struct sigaction action = {.sa_handler = on_action};
  on_action(1), sigaction(SIGTERM, &action, NULL);
}

static int compare(const void *a, const void *b) { return ((const int *)a)[1]; } // want: overruns
void call_compare(void) { compare(t, t), qsort(t, 10, sizeof *t, compare); }

static int through_number(int k) { return t[k]; } // want: overruns
int call_through_number(int k) {
  uintptr_t hidden = (uintptr_t)through_number ^ 5;
  return through_number(1) + ((int (*)(int))(hidden ^ 5))(k);
}

static int wider(long k) { return t[k]; } // want: overruns
int call_wider(void) { return wider(1) + ((int (*)(int))wider)(1); }

static int through_list(int k) { return t[k]; } // want: overruns
static int apply(int k, ...) {
  va_list list;
  va_start(list, k);
  k = va_arg(list, int (*)(int))(k);
  va_end(list);
  return k;
}
int call_through_list(int k) { return through_list(1) + apply(k, through_list); }

static int ninth(int k) { return t[k]; } // want: overruns
#define IDLE(n) static int idle##n(int k) { return n; }
IDLE(1) IDLE(2) IDLE(3) IDLE(4) IDLE(5) IDLE(6) IDLE(7) IDLE(8) IDLE(9)
static int (*const many[])(int) = {idle1, idle2, idle3, idle4, idle5, idle6, idle7, idle8, idle9, ninth};
int call_ninth(unsigned which, int k) { return ninth(1) + many[which % 10](k); }

static int of_uncalled(int k) { return t[k]; } // want: overruns
static int uncalled(int k) { return of_uncalled(k); }
int call_of_uncalled(void) { return of_uncalled(1); }

static int only_itself(int k) { return t[k] + (number() ? only_itself(k) : 0); } // want: overruns

static void cleaned(int *k) { t[*k] = 0; } // want: overruns
void call_cleaned(int k) {
  int one = 1;
  cleaned(&one);
  __attribute__((cleanup(cleaned))) int local = k;
}

static int swaps(int a, int b) { return t[a] + (number() ? swaps(b, a) : 0); } // want: overruns
int call_swaps(int k) { return swaps(1, k); }

static int level;
static void nests(void) {
  t[level] = 0; // want: overruns
  level++;
  if (number())
    nests();
  level--;
}
void call_nests(void) { level = 0, nests(); }

static int shrinks(const char *p, int n) {
  int c = p[0]; // want: overruns
  return n > 0 ? c + shrinks(p + 1, n - 1) : c;
}
int call_shrinks(void) { return shrinks("abc", 4); }

static int frees_first(char *p, int n) {
  int c = p[0]; // want: overruns
  free(p);
  return n ? frees_first(p, n - 1) : c;
}
int call_frees_first(int n) { return frees_first(malloc(1), n); }

struct big { int k; long pad[4]; };
static int own_copy(struct big copy, struct big *original, int v) {
  copy.k = v;
  original->k = 0;
  return t[copy.k]; // want: overruns
}
int call_own_copy(int v) {
  struct big b = {0};
  return own_copy(b, &b, v);
}

static void resets_copy(struct big copy) { copy.k = 0; }
int original_stays(int v) {
  struct big b = {v};
  resets_copy(b);
  return t[b.k]; // want: overruns
}

static jmp_buf out;
static void free_and_jump(char *p) { free(p), longjmp(out, 1); }
void freed_before_the_jump(void) {
  char *p = malloc(4);
  if (setjmp(out))
    p[0] = 0; // want: overruns
  else
    free_and_jump(p);
}

void freed_then_jumps(void) {
  char *p = malloc(4);
  if (setjmp(out)) {
    p[0] = 0; // want: overruns
    return;
  }
  free(p);
  longjmp(out, 1);
}

static void nothing(void) {}
static void (*hook)(void) = abort;
void set_hook(void) { hook = nothing; }
int after_hook(int k) {
  hook();
  return t[k]; // want: overruns
}

static void never_back(int n) {
  if (n > 0)
    never_back(n - 1);
}
int after_recursion(int k) {
  never_back(k);
  return t[k]; // want: overruns
}

__attribute__((weak)) void fails(void) { abort(); }
int after_weak(int k) {
  fails();
  return t[k]; // want: overruns
}

extern int absent[1] __attribute__((weak));
int weak_may_be_null(int k) { return absent ? 0 : t[k]; } // want: overruns

__attribute__((naked)) static int bare(void) { __asm__("ret"); }
int after_naked(int k) {
  bare();
  return t[k]; // want: overruns
}

static int falls_off(int k) {
  if (k > 0)
    return 1;
}
int no_result(int k) { return t[falls_off(k)]; } // want: overruns

static char *published;
static char *publish(void) { return published = calloc(1, 4); }
int fresh_but_shared(char v) {
  char *p = publish();
  *published = v;
  int k = *p;
  return t[k]; // want: overruns
}

static int *filled_in_a_loop(int v) {
  int *p = calloc(4, sizeof *p);
  for (int *q = p; number(); q = number() ? p : p + 1)
    *q = v;
  return p;
}
int not_still_zero(int v) {
  int k = *filled_in_a_loop(v);
  return t[k]; // want: overruns
}

static int *filled_by_unseen(void) {
  int *p = calloc(4, sizeof *p);
  ((void (*)(int *))unseen)(p);
  return p;
}
int not_zero_either(void) {
  int k = *filled_by_unseen();
  return t[k]; // want: overruns
}

struct box { int *cell; };
static struct box *boxed(int v) {
  struct box *b = malloc(sizeof *b);
  b->cell = calloc(1, sizeof(int));
  b->cell[number() & 0] = v;
  return b;
}
int inner_block(int v) {
  int k = *boxed(v)->cell;
  return t[k]; // want: overruns
}

static void set_if_given(int *out) {
  if (out)
    *out = 0;
}
int maybe_given(int k, int give) {
  set_if_given(give ? &k : NULL);
  return t[k]; // want: overruns
}

static void set_either(int *out, int *fallback) { *(out ? out : fallback) = 0; }
int either_given(int a, int b, int give) {
  set_either(give ? &a : NULL, &b);
  return t[a]; // want: overruns
}

static void set_own_choice(int *out, int give) {
  int *p = give ? out : NULL;
  if (p)
    *p = 0;
}
int own_choice(int k, int give) {
  set_own_choice(&k, give);
  return t[k]; // want: overruns
}

static void grow(char **p, size_t n) {
  char *q = realloc(*p, n);
  if (q)
    *p = q;
}
void growth_fails(void) {
  char *p = malloc(1);
  grow(&p, 8);
  p[7] = 0; // want: overruns
}

static int reads_later(int *k, int *other) {
  *other = number();
  return t[*k]; // want: overruns
}
int call_reads_later(void) {
  int k = 0;
  return reads_later(&k, &k);
}

static unsigned quotient(unsigned a, unsigned b) { return b ? a % b : 100; }
int zero_divisor(unsigned a) { return t[quotient(a, 0)]; } // want: overruns

static int masked(int a, int b) { return a >= 0 && b >= 0 ? a & b : 100; }
int negative_operand(int a, int b) { return b < 10 ? t[masked(a, b)] : 0; } // want: overruns

static int shifted(int n) { return n < 3 ? 1 << (n & 3) : 100; }
int long_shift(int n) { return t[shifted(n)]; } // want: overruns
