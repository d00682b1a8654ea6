// Every claim about this program holds, also where a checker could lose track of an object.
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node {
  char name[8];
  int cells[2][3];
  struct node *next;
};
struct text {
  int length;
  char bytes[1];
};
struct wide {
  long parts[5];
};

int sum(const struct node *list);
extern int table[4];
static jmp_buf escape;

static void never_called(void) { table[0] = 1; }

static void leave(int depth) {
  char marks[4] = {0};
  marks[depth & 3] = 1;
  if (depth == 0)
    longjmp(escape, 1);
  leave(depth - 1);
}

static long last(struct wide w) { return w.parts[4]; }
static int before(const int *end) { return end[-1]; }
static int second(const int *from_one) { return from_one[2]; }
static int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

int main(int argc, char **argv) {
  struct node *list = NULL;
  for (int i = 0; i < 300 && argc > 0; i++) {
    struct node *n = calloc(1, sizeof *n);
    if (!n)
      return 1;
    strcpy(n->name, "node");
    n->cells[i & 1][i % 3] = 1;
    n->next = list, list = n;
  }
  int total = sum(list);
  while (list) {
    struct node *next = list->next;
    free(list);
    list = next;
  }

  struct text *t = malloc(sizeof *t + 9);
  if (!t)
    return 1;
  t->bytes[8] = 0;
  char *grown = realloc(t, 4000);
  if (!grown)
    return 1;
  grown[3999] = 0;

  for (int n = 1; n < 4; n++) {
    int row[n];
    row[n - 1] = n;
  }
  struct wide w = {{0}}, *p = &w;
  int a[4] = {4, 3, 2, 1}, b[4] = {0};
  qsort(a, 4, sizeof *a, order);
  total += last(*p) + before(a + 4) + before(b + 4) + second(a - 1) + table[argc & 3];

  char line[32], unterminated[2] = {'a', 'b'};
  sprintf(line, "%d", total);
  printf("%s %.2s %s\n", line, unterminated, argc > 1 ? argv[1] : "");
  return 0;
}

__attribute__((constructor)) static void first(void) {
  if (!setjmp(escape))
    leave(5);
}
