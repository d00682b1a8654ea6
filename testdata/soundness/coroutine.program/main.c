/* While a coroutine is suspended, main goes on. */
#include <ucontext.h>

char tab[4];
static int at;
static ucontext_t outer, inner;
static char stack[65536];

static void yield(void) { swapcontext(&inner, &outer); }

static void task(void) {
  if (at) return;
  yield();
  tab[at] = 1; // want: overruns
}

int main(void) {
  getcontext(&inner);
  inner.uc_stack.ss_sp = stack;
  inner.uc_stack.ss_size = sizeof stack;
  inner.uc_link = &outer;
  makecontext(&inner, task, 0);
  swapcontext(&outer, &inner);
  at = 4;
  swapcontext(&outer, &inner);
}
