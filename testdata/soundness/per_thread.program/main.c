// The block is shared, but each thread has its own count.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static int *cells;
static _Thread_local size_t count;

static void set_up(size_t n) {
  int *p = calloc(n, sizeof *p);
  if (!p)
    exit(1);
  cells = p;
  count = n;
}

static int total(void) {
  int sum = 0;
  for (size_t i = 0; i < count; i++)
    sum += cells[i]; // want: overruns
  return sum;
}

static void *work(void *unused) {
  set_up(1);
  return unused;
}

int main(void) {
  pthread_t thread;
  set_up((getchar() & 7) + 9);
  pthread_create(&thread, NULL, work, NULL);
  pthread_join(thread, NULL);
  return total();
}
