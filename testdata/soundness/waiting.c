/* While a call waits, signal handlers and other processes go on. */
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static char tab[8];
static int done, at_fork, jumped;
static sigjmp_buf back;

static void on_alarm(int number) { done = 1; }

void until_a_signal(void) {
  signal(SIGALRM, on_alarm);
  done = 0;
  while (!done) sleep(1);
  tab[8 + done] = 1; // want: overruns
}

static void before_fork(void) { at_fork = 20; }

void forking(void) {
  pthread_atfork(before_fork, 0, 0);
  at_fork = 0;
  if (!fork()) _exit(0);
  tab[at_fork] = 1; // want: overruns
}

static void on_abort(int number) { jumped = 20, siglongjmp(back, 1); }
static void probe(void) { if (!sigsetjmp(back, 1)) abort(); }

void from_a_handler(void) {
  signal(SIGABRT, on_abort);
  jumped = 0;
  probe();
  tab[jumped] = 1; // want: overruns
}

void shared_with_a_child(void) {
  int *p = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  *p = 0;
  if (!fork()) *p = 20, _exit(0);
  wait(0);
  tab[*p] = 1; // want: overruns
}

void mapped_twice(int fd) {
  int *a = mmap(0, 4096, PROT_WRITE, MAP_SHARED, fd, 0), *b = mmap(0, 4096, PROT_WRITE, MAP_SHARED, fd, 0);
  *a = 0;
  *b = 9;
  tab[*a] = 1; // want: overruns
}
