/* Values that pass through fields, globals and the heap. */
#include <stdlib.h>
#include <string.h>

struct queue { unsigned used; int items[8]; int spare; };
struct text { char *chars; size_t size; };

static int table[8];
unsigned cursor;

void field_read_twice(void (*fill)(struct queue *), int item) {
  struct queue q;
  fill(&q);
  if (q.used < 8)
    q.items[q.used++] = item; // want: safe
  if (q.used <= 8)
    q.items[q.used] = item; // want: possible-out-of-bounds
}

int global_read_twice(void) {
  return cursor < 8 ? table[cursor] : 0; // want: safe
}

int heap_cell(void) {
  int *cell = malloc(sizeof *cell);
  if (!cell)
    return 0;
  *cell = 20;
  *cell = 7;
  int sum = table[*cell]; // want: safe
  ++*cell;
  return sum + table[*cell]; // want: out-of-bounds
}

void struct_copy(void) {
  char five[5];
  struct text a = {five, sizeof five}, b = a;
  b.chars[b.size - 1] = 0; // want: safe
  b.chars[b.size] = 0;     // want: out-of-bounds
}

static struct text *new_text(size_t size) {
  struct text *t = malloc(sizeof *t);
  if (!t || !(t->chars = malloc(size)))
    abort();
  t->size = size;
  return t;
}

void constructed(size_t size) {
  struct text *t = new_text(size);
  for (size_t i = 0; i < t->size; i++)
    t->chars[i] = 0;     // want: safe
  t->chars[t->size] = 0; // want: out-of-bounds
}

static struct text by_value(char *chars, size_t size) { return (struct text){chars, size}; }

void returned_struct(void) {
  char three[3];
  struct text t = by_value(three, 3);
  t.chars[t.size - 1] = 0; // want: safe
}

int through_two_pointers(void) {
  int k = 0, *p = &k, **pp = &p;
  **pp = 8;
  return table[k]; // want: out-of-bounds
}

int cleared(void) {
  struct queue q;
  memset(&q, 0, sizeof q);
  return table[q.used]; // want: safe
}

static int never_written = 7;
static const unsigned char steps[] = {1, 7, 0, 3}, leaps[] = {1, 8, 0, 3};

int initial_values(unsigned k) {
  int sum = table[never_written]; // want: safe
  sum += table[steps[k % 4]];     // want: safe
  for (int i = 0; i < 4; i++)
    sum += table[leaps[i]]; // want: bug
  return sum;
}

void array_of_pointers(void) {
  char two[2], nine[9], *rows[] = {two, nine};
  rows[1][8] = 0; // want: safe
  rows[0][8] = 0; // want: out-of-bounds
}

struct tail { int count; short values[]; };

void flexible_member(unsigned char n) {
  struct tail *t = malloc(sizeof *t + n * sizeof(short));
  if (!t)
    return;
  t->count = n;
  for (int i = 0; i < t->count; i++)
    t->values[i] = 0; // want: safe
  t->values[n] = 0;   // want: out-of-bounds
}
