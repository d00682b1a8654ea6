/* Uses of an object after a callee has ended it. */
#include <stdlib.h>
#include <unistd.h>

static void drop(int *p, int really) {
  if (really)
    free(p);
}

int dropped(void) {
  int *p = calloc(1, sizeof *p);
  if (!p)
    return 0;
  drop(p, 0);
  int first = *p;
  drop(p, 1);
  return first + *p; // want: use-after-free note "'drop' frees it"
}

struct link { int fd, users; };

static int greet(struct link *l) {
  if (write(l->fd, "x", 1) < 0) {
    free(l);
    return -1;
  }
  return 0;
}

int result_ignored(struct link *l) {
  greet(l);
  return l->fd; // want: use-after-free
}

int result_tested(struct link *l) { return greet(l) < 0 ? -1 : l->fd; }

static void release(struct link *l) {
  if (--l->users == 0)
    free(l);
}

int last_user(void) {
  struct link *l = calloc(1, sizeof *l);
  if (!l)
    return 0;
  l->users = 1;
  release(l);
  return l->fd; // want: use-after-free
}

/* The caller may hold a reference of its own. */
int some_user(struct link *l) {
  release(l);
  return l->fd;
}

struct vector { int *items, count; };

static void push(struct vector *v, int x) {
  v->items = realloc(v->items, (v->count + 1) * sizeof *v->items);
  v->items[v->count++] = x;
}

int kept_across_growth(void) {
  struct vector v = {0};
  push(&v, 1);
  int *first = v.items;
  push(&v, 2);
  return *first; // want: use-after-free
}

static void lend(int **out) {
  int own = 1;
  *out = &own;
}

int after_return(void) {
  int *p;
  lend(&p);
  return *p; // want: use-after-free "after 'lend' has returned"
}
