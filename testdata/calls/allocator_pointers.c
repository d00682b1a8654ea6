/* An allocator behind a pointer is followed where all that the pointer may hold is known. */
#include <stdlib.h>

struct node { struct node *next; int key; };
void *unseen_allocator(size_t);

static int budget = 3;
static void *limited(size_t n) { return budget-- > 0 ? malloc(n) : NULL; }
static void *padded(size_t n) { return n < 4096 ? malloc(n + 8) : NULL; }
static void *halved(size_t n) { return malloc(n / 2); }
static void *resized(void *p, size_t n) { return budget ? realloc(p, n) : NULL; }
static void forget(void *p) {}
static void dispose(void *p) { free(p); }

static struct {
  void *(*get)(size_t);
  void *(*grow)(void *, size_t);
  void (*put)(void *);
} hooks = {malloc, realloc, free};
static void *(*stingy)(size_t) = malloc;
static void *(*foreign)(size_t) = malloc;
static void (*surely_put)(void *) = free;
void *(*public_get)(size_t) = malloc;

void configure(int mode) {
  hooks.get = mode == 1 ? limited : padded;
  hooks.grow = resized, hooks.put = forget;
  stingy = halved, foreign = unseen_allocator, surely_put = dispose;
}

static void *get(size_t n) { return hooks.get(n); }

void of_its_size(unsigned n) {
  struct node *p = hooks.get(sizeof *p);
  p->key = 0; // want: safe
  int *v = get((n + 1ul) * sizeof *v);
  v[n] = 0;       // want: safe
  v[n + 1ul] = 0; // want: overruns
}

void grown(void) {
  char *old = hooks.get(4), *new = hooks.grow(old, 16);
  new[15] = 0; // want: safe
  new[16] = 0; // want: overruns
  old[0] = 0;  // want: overruns
}

void one_gives_less(void) {
  char *p = stingy(16);
  p[7] = 0; // want: safe
  p[8] = 0; // want: overruns
}

void one_is_unseen(void) {
  char *p = foreign(16);
  p[0] = 0; // want: unproved
}

void others_may_set_it(void) {
  char *p = public_get(16);
  p[0] = 0; // want: unproved
}

void one_frees(void) {
  char *p = hooks.get(4), *q = hooks.get(4);
  hooks.put(p);
  q[3] = 0; // want: safe
  p[3] = 0; // want: overruns
}

static int key_of(struct node *p) { return p->key; } // want: overruns

int all_free(void) {
  struct node *p = hooks.get(sizeof *p);
  surely_put(p);
  return key_of(p);
}
