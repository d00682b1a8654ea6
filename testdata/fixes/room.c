/* A write that the program needs gets room; a check with a fixed outcome is never offered. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define WIDTH 1 << 3

struct row {
  char *chars;
};

struct header {
  char tag[4];
  int length;
};

void use(const void *data);

void one_short(struct row *r, const char *s, size_t len) {
  r->chars = malloc(len);
  memcpy(r->chars, s, len + 1);
}

char *one_short_by_variable(const char *s, size_t len) {
  size_t whole = len + 1;
  char *p = malloc(len);
  memcpy(p, s, whole);
  return p;
}

char *two_short(const char *dir, const char *name) {
  char *path = malloc(strlen(dir) + strlen(name));
  if (path)
    sprintf(path, "%s/%s", dir, name);
  return path;
}

char *second_string_forgotten(const char *a, const char *b) {
  char *both = malloc(strlen(a));
  if (both)
    sprintf(both, "%s%s", a, b);
  return both;
}

int *sentinel(unsigned n) {
  int *list = calloc(n, sizeof *list);
  if (list)
    list[n] = -1;
  return list;
}

char *read_fills_the_block(int fd) {
  unsigned size = getchar() & 255;
  char *text = malloc(size);
  ssize_t got = read(fd, text, size);
  if (got >= 0)
    text[got] = 0;
  return text;
}

char *one_more_would_wrap(FILE *in) {
  size_t size;
  if (fread(&size, sizeof size, 1, in) != 1)
    return NULL;
  char *text = malloc(size);
  if (text)
    text[size] = 0;
  return text;
}

void copy_needs_more(const uint8_t *key) {
  uint8_t local[16];
  memcpy(local, key, 32);
  use(local);
}

void loop_copies_more(const uint8_t *key) {
  uint8_t local[16];
  for (int i = 0; i < 20; i++)
    local[i] = key[i];
  use(local);
}

void trailer_after_the_last(uint8_t crc) {
  uint8_t frame[3];
  frame[0] = 1;
  frame[1] = 2;
  frame[2] = 3;
  frame[3] = crc;
  use(frame);
}

void size_goes_on_the_wire(int fd) {
  char tag[4];
  strcpy(tag, "RIFF");
  write(fd, tag, sizeof tag);
}

void member_keeps_its_layout(struct header *h) { strcpy(h->tag, "RIFF"); }

void row_is_not_the_array(void) {
  static char names[3][4];
  strcpy(names[2], "four");
  use(names);
}

void bare_macro(void) {
  char word[WIDTH];
  strcpy(word, "12345678");
  use(word);
}

static int table[4];

static int at(int i) { return table[i]; }

int fixed_by_a_variable(void) {
  int last = 4;
  return at(last);
}

int fixed_by_a_guard(int i) {
  if (i < 4)
    return -1;
  return at(i);
}

void fixed_by_the_type(void) {
  static char wide[300];
  unsigned char from = getchar();
  unsigned short length = getchar() * 2 & 0xffff;
  memset(wide + from, 0, length);
}

void two_buffers(int big) {
  static char small[4], large[64];
  char *p = big ? large : small;
  p[getchar() & 63] = 0;
}

int whole_record(int fd) {
  char record[12];
  if (read(fd, record, 16) != 16)
    return -1;
  use(record);
  return 0;
}

int result_counts_on(char *out) {
  char line[16];
  int n = sprintf(line, "%s", getenv("USER"));
  memcpy(out, line, n);
  return n;
}

struct list {
  int *items, count;
};

void grows_too_little(struct list *l, int at) {
  if (at < 0 || at > l->count)
    return;
  l->items = realloc(l->items, l->count * sizeof *l->items);
  l->items[at] = 0;
}

void numbered_from_one(void) {
  int days[12];
  for (int month = 1; month <= 12; month++)
    days[month] = 30;
  use(days);
}

static void *take(size_t size) { return malloc(size); }

char *own_allocator(const char *s, size_t n) {
  char *p = take(n);
  memcpy(p, s, n + 1);
  return p;
}

void variable_length(const char *s, size_t n) {
  char copy[n];
  memcpy(copy, s, n + 1);
  use(copy);
}

static void with_terminator(char *to, const char *from, size_t n) { memcpy(to, from, n + 1); }

char *callee_needs_one_more(const char *s, size_t n) {
  char *p = malloc(n);
  with_terminator(p, s, n);
  return p;
}

void clamp_keeps_the_terminator(const char *s) {
  char name[8];
  strncpy(name, s, 16);
  name[sizeof name - 1] = 0;
  use(name);
}

void clamp_may_lose_it(const char *s) {
  char name[8];
  strncpy(name, s, 16);
  use(name);
}

int unsigned_is_never_below(void) {
  size_t step;
  int *middle = table + 2;
  if (fread(&step, sizeof step, 1, stdin) != 1)
    return -1;
  return middle[step];
}

int last_round_is_read(int n) {
  if (n < 1 || n > 100)
    return 0;
  int ways[n];
  ways[0] = 1;
  for (int i = 1; i <= n; i++)
    ways[i] = ways[i - 1] + i;
  return ways[n];
}

void last_round_fills_another(void) {
  int low[10], high[11];
  for (int i = 0; i <= 10; i++) {
    high[i] = i;
    low[i] = i;
  }
  use(low);
  use(high);
}
