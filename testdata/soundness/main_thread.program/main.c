/* What main writes reaches another thread where that one synchronises. */
#include <pthread.h>

char tab[4];
static int at;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void *worker(void *unused) {
  pthread_mutex_lock(&lock);
  if (at >= 0 && at < 4) {
    tab[at] = 0; // want: safe
    pthread_mutex_unlock(&lock);
    pthread_mutex_lock(&lock);
    tab[at] = 1; // want: overruns
  }
  pthread_mutex_unlock(&lock);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, worker, 0);
  pthread_mutex_lock(&lock);
  at = 4;
  pthread_mutex_unlock(&lock);
  return pthread_join(thread, 0);
}
