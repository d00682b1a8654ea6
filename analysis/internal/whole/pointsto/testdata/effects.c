#include "want.h"
#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>

void unseen(void *);
struct vec { int *data; int len; char name[8]; };
static int hidden, reset_by_api, by_thread, by_handler, on_error;
int visible;

static void set_len(struct vec *v) { v->len = 1; }
static void deep(struct vec *v, int n) { n ? deep(v, n - 1) : set_len(v); }
static void set_name(struct vec *v, int i) { v->name[i] = 0; }
static void drop(struct vec *v) { free(v->data); }
static void fail_if(int n) { if (n) on_error = 1, exit(1); }
void api(void) { reset_by_api = 0; }

void own_code(int i) {
  struct vec v = {malloc(4)}, w = {malloc(4)};
  deep(&v, 3), want_written(&v.len), want_kept(&v.data), want_kept(&w.len), want_live(v.data), want_kept(&visible);
  set_name(&v, i), want_written(&v.len);
  drop(&v), want_freed(v.data), want_live(w.data), want_kept(&v.len);
  set_len(&w), want_kept(&v.len);
  fail_if(i), want_kept(&on_error);
  want_constant(&hidden), want_variable(&visible), want_variable(&on_error);
}

void unseen_code(int *given) {
  int *inner = malloc(4), *apart = malloc(4), local;
  struct vec v = {inner};
  unseen(&v);
  unseen(0), want_written(&v.len), want_written(inner), want_freed(inner), want_written(given), want_freed(given);
  want_kept(apart), want_live(apart), want_kept(&local), want_kept(&hidden), want_written(&visible), want_written(&reset_by_api);
  want_alias(v.data, given), want_apart(inner, &visible);
  __asm__("" : : "r"(&local + 0 == apart));
  want_written(&visible);
}

void library(char *given, const char *format) {
  char text[8], *end;
  struct { int n; int *p; } s;
  int count;
  strlen(text), want_kept(text), want_kept(given);
  strcpy(text, given), want_written(text + 3), want_kept(given);
  strcpy(given, text), want_written(&visible), want_kept(text);
  strtol(text, &end, 10), want_written(&end), want_alias(end, text + 2), want_apart(end, given);
  want_alias(strchr(text, 'x'), text + 5);
  scanf("%d", &s.n), want_written(&s.n), want_kept(&s.p);
  printf("%s %*d%n", text, 1, 2, &count), want_written(&count), want_kept(text);
  printf(format, &count), want_written(&count);
  int *error = &errno;
  puts(""), want_written(error);
}

void tokens(void) {
  char text[8];
  strtok(text, " ");
  char *next = strtok(0, " ");
  want_written(text), want_alias(next, text);
}

void lines(FILE *f) {
  char *first = malloc(4), *line = first;
  size_t size = 4;
  getline(&line, &size, f), want_freed(first), want_written(first), want_written(&size);
}

static void *worker(void *arg) {
  want_callers(-1);
  for (;;)
    by_thread++;
}

static void handler(int n) { by_handler = n; }

void concurrent(pthread_mutex_t *lock) {
  pthread_t t;
  int local;
  jmp_buf env;
  pthread_create(&t, 0, worker, 0), signal(SIGINT, handler);
  pthread_mutex_lock(lock), want_written(&by_thread), want_kept(&local);
  raise(SIGINT), want_written(&by_handler);
  setjmp(env), want_written(&local);
}
