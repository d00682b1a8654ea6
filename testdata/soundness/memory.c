/* In each function something changes the index or the pointer behind the guard's back. */
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int t[10];
int exported;
void unseen(void), keep(void *);
int number(void);

int by_parameter(int *a, int *b, int v) {
  *a = 0;
  *b = v;
  int k = *a;
  return t[k]; // want: overruns
}

int by_other_type(int *a, float *b, float v) {
  *a = 0;
  *b = v;
  int k = *a;
  return t[k]; // want: overruns
}

int global_by_parameter(int *p, int v) {
  exported = 0;
  *p = v;
  return t[exported]; // want: overruns
}

int global_by_unseen_code(void) {
  exported = 0;
  unseen();
  return t[exported]; // want: overruns
}

static int private;
void set_private(int v) { private = v; }

int unseen_code_calls_back(void) {
  private = 0;
  unseen();
  return t[private]; // want: overruns
}

int escaped_earlier(void) {
  int k;
  keep(&k);
  k = 0;
  unseen();
  return t[k]; // want: overruns
}

int escaped_in_an_earlier_round(int rounds) {
  int k, sum = 0;
  while (rounds--) {
    k = 0;
    unseen();
    sum += t[k]; // want: overruns
    keep(&k);
  }
  return sum;
}

void keep_number(uintptr_t);

int escaped_as_a_number(void) {
  int k = 0;
  keep_number((uintptr_t)&k ^ 1);
  return t[k]; // want: overruns
}

int escaped_inside_a_struct(void) {
  int k = 0;
  struct { long pad; int *p; } box = {0, &k};
  keep(&box);
  return t[k]; // want: overruns
}

int one_byte(char v) {
  int k = 0;
  ((char *)&k)[1] = v;
  return t[k]; // want: overruns
}

int part_of_a_copy(const char *from, size_t n) {
  int k = 0;
  if (n <= sizeof k)
    memcpy(&k, from, n);
  return t[k]; // want: overruns
}

int any_element(unsigned at, int v) {
  int ks[4] = {0};
  ks[at & 3] = v;
  int k = ks[1];
  return t[k]; // want: overruns
}

int either_variable(int which, int v) {
  int a = v, b = v;
  *(which ? &a : &b) = 0;
  return t[a]; // want: overruns
}

int earlier_block(int v) {
  int *old = NULL, *p = NULL;
  for (int i = 0; i < 2; i++) {
    old = p;
    p = malloc(sizeof *p);
    *p = i ? 0 : v;
  }
  int k = *old;
  return t[k]; // want: overruns
}

int read_twice(volatile unsigned *port) {
  if (*port >= 10)
    return 0;
  unsigned k = *port;
  return t[k]; // want: overruns
}

int atomic_twice(_Atomic unsigned *shared) {
  if (*shared >= 10)
    return 0;
  unsigned k = *shared;
  return t[k]; // want: overruns
}

int by_assembly(void) {
  int k = 0;
  __asm__("" : : "r"(&k) : "memory");
  return t[k]; // want: overruns
}

static void set_variadic(int v, ...) {
  va_list list;
  va_start(list, v);
  *va_arg(list, int *) = v;
  va_end(list);
}

int by_variadic(int v) {
  int k = 0;
  set_variadic(v, &k);
  return t[k]; // want: overruns
}

int by_printf(const char *s) {
  int k = 0;
  printf("%s%n", s, &k);
  return t[k]; // want: overruns
}

int by_unknown_format(const char *format) {
  int k = 0;
  printf(format, &k);
  return t[k]; // want: overruns
}

jmp_buf back;

int after_longjmp(void) {
  int k = 0;
  if (setjmp(back))
    return t[k]; // want: overruns
  k = number();
  unseen();
  return 0;
}

static int comparisons;
static int compare(const void *a, const void *b) { return comparisons++; }

int by_callback(void *all, size_t n) {
  comparisons = 0;
  qsort(all, n, 1, compare);
  return t[comparisons]; // want: overruns
}

static void *worker(void *p) {
  *(int *)p = number();
  return NULL;
}

int by_thread(void) {
  pthread_t thread;
  int k = 0;
  pthread_create(&thread, NULL, worker, &k);
  pthread_join(thread, NULL);
  return t[k]; // want: overruns
}

static void scramble(int *p) { *p = number(); }

int by_cleanup(void) {
  int k = 0, *seen;
  {
    __attribute__((cleanup(scramble))) int local = 0;
    seen = &local;
    k = *seen;
  }
  scramble(&k);
  return t[k]; // want: overruns
}

__attribute__((weak)) int replaceable(void) { return 0; }
extern int second_name __attribute__((alias("first_name")));
int first_name;

int by_linker(int v) {
  int sum = t[replaceable()]; // want: overruns
  first_name = 0;
  second_name = v;
  return sum + t[first_name]; // want: overruns
}

int moved_with_its_block(void) {
  static char small[4];
  int *old = calloc(4, sizeof *old), *cursor = old + 1, *grown = realloc(old, 400);
  if (!grown) return 0;
  cursor += grown - old;
  grown[1] = 0;
  *cursor = 9;            // want: overruns
  return small[grown[1]]; // want: overruns
}

int aligned_from_null(void) {
  static char small[4];
  int *k = calloc(4, sizeof *k), *p = (int *)((char *)0 + (((char *)k - (char *)0 + 3) & ~3));
  *p = 9;
  return small[*k]; // want: overruns
}
