// The contracts are those of .fencepost.yaml. No access leaves its object.
#include <stdlib.h>

struct vec { int *data; int len, cap; };
struct cursor { char *start, *at; };

int level, depth;

int one(long *p) { return p != 0; } // broken: one(p): single
int counted(int *p, int n) { return p && n; } // broken: counted(p): counted_by(n)
int ended(char *p, char *end) { return p == end; } // broken: ended(p): ended_by(end)
int string(char *s) { return s != 0; } // broken: string(s): string
int unused(int *p, int n) { return p && n; }
void *make(size_t size) { return malloc(size); }

// Between its own stores, a function need not keep them.
void grow(struct vec *v) {
  v->cap += 4;
  v->data = realloc(v->data, v->cap * sizeof *v->data);
  if (++depth, ++depth > 3)
    depth = 0;
}

int length(struct vec *v) { return v->len; } // broken: vec.len: at_most(cap)
int moved(struct cursor *c) { return c->at != c->start; } // broken: cursor.at: started_by(start)
int height(void) { return level; } // broken: level: range(0, 3)

int main(int argc, char **argv) {
  int numbers[3] = {0};
  char letters[2] = {'a', 'b'}, *text = make(16);
  struct vec v = {0};
  struct cursor c = {text + 1, text};
  for (int i = 0; i < 3; i++)
    grow(&v);
  v.len = 12 + argc, level = 3 + argc;
  one((long *)(numbers + 2));
  counted(numbers, 3), counted(numbers, 3 + argc);
  ended(text + argc, text), string(letters), unused(0, -1);
  length(&v), moved(&c), height();
  return 0;
}
