/* Without a race, another thread's writes arrive where this one synchronises. */
#include <pthread.h>
#include <stdatomic.h>

static int t[10], shared;
static atomic_int turn;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void *worker(void *value) {
  shared = *(int *)value;
  atomic_store(&turn, 2);
  return value;
}

int after_a_lock(void) {
  shared = 0;
  pthread_mutex_unlock(&lock);
  pthread_mutex_lock(&lock);
  return t[shared]; // want: overruns
}

int after_an_atomic_load(void) {
  shared = 0;
  atomic_store(&turn, 1);
  while (atomic_load(&turn) != 2)
    ;
  return t[shared]; // want: overruns
}

int after_an_exchange(void) {
  static int busy;
  shared = 0;
  __sync_lock_release(&busy);
  while (__sync_lock_test_and_set(&busy, 1))
    ;
  return t[shared]; // want: overruns
}

int after_a_fence(void) {
  shared = 0;
  atomic_store_explicit(&turn, 1, memory_order_release);
  while (atomic_load_explicit(&turn, memory_order_relaxed) != 2)
    ;
  atomic_thread_fence(memory_order_acquire);
  return t[shared]; // want: overruns
}
