// Plays trials from standard input, in a program that has the runtime of analysis/bench/claims.
//
//   block SIZE ZEROS              a new block, with some zeros among its bytes or none
//   global NAME                   a global, as the next block
//   put BLOCK OFFSET SIZE VALUE   a store. A value is a block and an offset, or 0 and an integer
//   call NAME COUNT VALUE...
//   end                           prints the claim whose check ended the trial, or else -1, how it failed,
//                                 and the number and the claims of the contracts that it broke

#define _GNU_SOURCE
#include <dlfcn.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCKS = 512, BREACHES = 32, ARGUMENTS = 6, FUEL = 2000, LARGEST = 1 << 16 };

// The outcomes beside a claim.
enum { RETURNED = -1, STOPPED = -2 };

unsigned long sink;
void unseen(void *p) { (void)p; }

static sigjmp_buf cut_off;
static long outcome = RETURNED, failure, fuel;

void __claims_cut(uint64_t claim, int how) {
  outcome = claim, failure = how;
  siglongjmp(cut_off, 1);
}

static long breaches[BREACHES], broken;

void __claims_breach(uint64_t claim) {
  for (long i = 0; i < broken; i++)
    if (breaches[i] == (long)claim)
      return;
  if (broken < BREACHES)
    breaches[broken++] = claim;
}

void abort(void) {
  for (;;)
    __claims_cut(STOPPED, 0);
}

static void trapped(int number) { (void)number, abort(); }

void __claims_spend(void) {
  if (--fuel < 0)
    abort();
}

void __claims_step(uint64_t from, uint64_t to) {
  if (!from && to)
    abort();
}

// The programs get no large blocks, and the same bytes in each run.
void *__real_calloc(size_t, size_t), *__real_malloc(size_t), *__real_realloc(void *, size_t), __real_free(void *);
int __claims_is_block(const void *);

void *__wrap_calloc(size_t n, size_t size) { return n > LARGEST ? 0 : __real_calloc(n, size); }
void *__wrap_malloc(size_t size) { return size > LARGEST ? 0 : memset(__real_malloc(size), 1, size); }

void *__wrap_realloc(void *p, size_t size) {
  if (!__claims_is_block(p))
    abort();
  return size > LARGEST ? 0 : __real_realloc(p, size);
}

void __wrap_free(void *p) {
  if (!__claims_is_block(p))
    abort();
  __real_free(p);
}

// Of the runtime.
extern struct global { char *start; int64_t size; uint64_t object; } __start_claims_globals[], __stop_claims_globals[];
void __claims_leave(uint64_t mark);
struct origin { uint64_t object, member; } __claims_find(uint64_t pointer);

// reset notes what the globals hold when it is first called, and puts that back later. Constants never differ.
static void reset(void) {
  static char saved[1 << 22];
  static int known;
  char *at = saved;
  for (struct global *g = __start_claims_globals; g < __stop_claims_globals; g++) {
    if (g->size <= 0)
      continue;
    if (!known)
      memcpy(at, g->start, g->size);
    else if (memcmp(g->start, at, g->size))
      memcpy(g->start, at, g->size);
    at += g->size;
  }
  known = 1;
  __claims_leave(0);
}

static char *blocks[BLOCKS];
static int used = 1;

static long number(void) {
  long n;
  if (scanf("%ld", &n) != 1)
    exit(2);
  return n;
}

static long value(void) {
  long start = (long)blocks[number()];
  return start + number();
}

static void *symbol(void) {
  char name[64];
  void *p = scanf("%63s", name) == 1 ? dlsym(RTLD_DEFAULT, name) : 0;
  if (!p)
    exit(2);
  return p;
}

static char *block(void) {
  long size = number(), zeros = number();
  char *p = __real_malloc(size);
  for (long i = 0; i < size; i++)
    p[i] = (i * 5 + size + used) % 7 + !zeros;
  return p;
}

static void call(void) {
  int (*function)(long, long, long, long, long, long) = symbol();
  long a[ARGUMENTS] = {0};
  for (long i = 0, count = number(); i < count; i++)
    a[i] = value();
  fuel = FUEL;
  if (outcome == RETURNED && !sigsetjmp(cut_off, 0))
    function(a[0], a[1], a[2], a[3], a[4], a[5]);
}

int main(void) {
  struct sigaction action = {.sa_handler = trapped, .sa_flags = SA_NODEFER};
  sigaction(SIGSEGV, &action, 0);
  sigaction(SIGBUS, &action, 0);
  sigaction(SIGFPE, &action, 0);
  reset();
  for (char word[8]; scanf("%7s", word) == 1;) {
    if (!strcmp(word, "block") || !strcmp(word, "global")) {
      char *p = word[0] == 'b' ? block() : symbol();
      blocks[used++] = p;
    } else if (!strcmp(word, "put")) {
      long place = value(), size = number(), x = value();
      if (outcome == RETURNED && __claims_find(place).object) // an earlier call may have freed it
        memcpy((void *)place, &x, size);
    } else if (!strcmp(word, "call")) {
      call();
    } else {
      printf("%ld %ld %ld\n", outcome, failure, broken);
      for (long i = 0; i < broken; i++)
        printf("%ld\n", breaches[i]);
      outcome = RETURNED, failure = broken = 0, used = 1;
      reset();
    }
  }
}
