// Counts that are taken for indices, and room that is used up.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define __counted_by(n)
struct stack { int depth; char *__counted_by(depth) items; };
struct list { long *__counted_by(count) items; size_t count; };

int top(const struct stack *s) { // runs: struct stack s = {n, text}; out = top(&s)
  return s->items[s->depth];
}

void copy_name(char *to, size_t size, const char *from) { // runs: copy_name(text, n, "a")
  strncpy(to, from, size);
  to[size] = '\0';
}

int drop(struct list *l, size_t at) { // runs: struct list l = {numbers, n}; out = drop(&l, 1)
  if (at >= l->count)
    return -1;
  memmove(&l->items[at], &l->items[at + 1], sizeof(long) * (l->count - at));
  l->count--;
  return 0;
}

int drop_by_loop(struct list *l, size_t at) { // runs: struct list l = {numbers, n}; out = drop_by_loop(&l, 1)
  if (at >= l->count)
    return -1;
  for (size_t i = at; i < l->count; i++)
    l->items[i] = l->items[i + 1];
  l->count--;
  return 0;
}

long get(const struct list *l, size_t at) { // runs: struct list l = {numbers, n}; out = get(&l, 2)
  if (at > l->count)
    return -1;
  return l->items[at];
}

long backwards(const long *__counted_by(count) values, int count) { // runs: out = backwards(numbers, n)
  long sum = 0;
  for (int i = count; i >= 0; i--)
    sum += values[i];
  return sum;
}

int whole_line(FILE *in, char *line, int size) {
  if (!fgets(line, size, in))
    return 0;
  size_t got = strlen(line);
  return line[got - 1] == '\n';
}

size_t join(char *buf, size_t size, const long *values, int count) { // runs: out = join(text, n, numbers, n)
  size_t used = 0;
  for (int i = 0; i < count; i++)
    used += snprintf(buf + used, size - used, "%ld,", values[i]);
  return used;
}

int describe(char *buf, size_t size, int x, int y) { // runs: out = describe(text, n, 1, 2)
  int at = snprintf(buf, size, "%d", x);
  at += snprintf(&buf[at], size - at, ",%d", y);
  at += snprintf(&buf[at], size - at, ";");
  return at;
}

int up_to_end(char *p, char *end, const long *values, int count) { // runs: out = up_to_end(text, text + n, numbers, n)
  for (int i = 0; i < count; i++)
    p += snprintf(p, end - p, "%ld,", values[i]);
  return p < end;
}

int own_buffer(const long *values, int count) { // runs: out = own_buffer(numbers, n)
  char line[8] = "";
  size_t used = 0;
  for (int i = 0; i < count; i++)
    used += snprintf(line + used, sizeof line - used, "%ld,", values[i]);
  return line[0];
}

int what_is_left(char *buf, size_t size, const long *values, int count) { // runs: out = what_is_left(text, n, numbers, n)
  for (int i = 0; i < count; i++) {
    int written = snprintf(buf, size, "%ld,", values[i]);
    buf += written;
    size -= written;
  }
  return 0;
}

struct ring { unsigned next; int slots[4]; };

void ring_put(struct ring *r, int value) { // runs: struct ring r = {0}; for (int i = 0; i <= n; i++) ring_put(&r, i); out = r.slots[0]
  r->slots[r->next] = value;
  if (++r->next > 4)
    r->next = 0;
}

void fill(int *__counted_by(count) values, size_t count);

void too_many(void) {
  int values[4];
  fill(values, 6);
}

void bytes_for_elements(void) {
  int values[4];
  fill(values, sizeof values);
}

void list_init(struct list *l, size_t count) {
  l->items = malloc(count);
  l->count = count;
}

void copy_up_to(char *__counted_by(size) buf, size_t size, const char *s) { // runs: copy_up_to(text, n, "a,"); out = n ? strlen(text) : 0
  size_t i;
  for (i = 0; i < size && s[i]; i++)
    buf[i] = s[i];
  buf[i] = '\0';
}

int copy_if_it_fits(char *__counted_by(size) buf, size_t size, const char *s) { // runs: out = copy_if_it_fits(text, n, "a,")
  if (strlen(s) > size)
    return -1;
  strcpy(buf, s);
  return 0;
}

// The guard is one too weak. To start the loop earlier would not help.
size_t unescape(char *s, size_t n) {
  size_t kept = 0;
  for (size_t i = 0; i < n; i++) {
    if (s[i] == '%' && i + 2 <= n) {
      s[kept++] = s[i + 2];
      i += 2;
    }
  }
  return kept;
}

struct pile { double *items; int count, room; };

void pile_push(struct pile *p, double x) {
  if (p->count == p->room) {
    int room = p->room ? 2 * p->room : 4;
    p->items = realloc(p->items, room * sizeof *p->items);
    p->room = room;
  }
  p->items[p->count++] = x;
}

// A test of the room would keep a full pile from ever getting lower.
double pile_pop(struct pile *p) {
  if (!p->count)
    return 0;
  return p->items[p->count--];
}
