/* A call through a table of operations gives and does what one of its targets does. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct device { int at, mode; };
static int slots[8];
int unseen_read(char *, int);

static int read_all(char *to, int n) { return n; }
static int read_some(char *to, int n) { return n > 4 ? 4 : n; }
static int read_more(char *to, int n) { return n + 1; }
static int read_never(char *to, int n) { abort(); }
static void rewind_to(struct device *d, int at) { d->at = at; }
static void rewind_all(struct device *d, int at) { d->at = 0; }
static void stay(struct device *d, int at) {}
static void set_mode(struct device *d, int mode) { d->mode = mode; }
static char *front(char *text, int n) { return text; }
static char *back(char *text, int n) { return text + n; }

static const struct operations {
  int (*read)(char *, int), (*loose_read)(char *, int), (*open_read)(char *, int);
  void (*seek)(struct device *, int), (*lazy_seek)(struct device *, int), (*tune)(struct device *, int);
  char *(*end)(char *, int);
} table[] = {
    {read_all, read_all, read_all, rewind_to, rewind_to, set_mode, front},
    {read_some, read_more, unseen_read, rewind_all, stay, stay, back},
    {read_never, read_some, read_some, rewind_all, rewind_all, stay, back},
};

void results(unsigned k) {
  char small[8], large[64];
  const struct operations *ops = &table[k % 3];
  small[ops->read(small, 7)] = 0;       // want: safe
  large[ops->read(large, 63)] = 0;      // want: safe
  small[ops->read(small, 8)] = 0;       // want: overruns
  small[ops->loose_read(small, 6)] = 0; // want: safe
  small[ops->loose_read(small, 7)] = 0; // want: overruns
  small[ops->open_read(small, 1)] = 0;  // want: unproved
}

void pointers(unsigned k) {
  char small[8], large[64];
  *table[k % 3].end(small, 7) = 0;  // want: safe
  *table[k % 3].end(large, 63) = 0; // want: safe
  *table[k % 3].end(small, 8) = 0;  // want: overruns
}

void all_store(unsigned k, int far) {
  struct device d = {far};
  table[k % 3].seek(&d, 7);
  slots[d.at] = 0; // want: safe
  table[k % 3].seek(&d, 8);
  slots[d.at] = 0; // want: overruns
}

void one_does_not_store(unsigned k) {
  struct device d = {8};
  table[k % 3].lazy_seek(&d, 7);
  slots[d.at] = 0; // want: overruns
}

void one_stores(unsigned k, int far) {
  struct device d = {7, 7}, other = {far, far};
  table[k % 3].tune(&other, far);
  slots[d.mode] = 0; // want: safe
  table[k % 3].tune(&d, 8);
  slots[d.at] = 0;   // want: safe
  slots[d.mode] = 0; // want: overruns
}

static int small_only(int n) {
  if (n < 0 || n > 7)
    abort();
  return 0;
}
static int any(int n) { return 1; }

void one_checks(int k, int n) {
  int (*check)(int) = k ? small_only : any;
  slots[check(n)] = 0; // want: safe
  slots[n] = 0;        // want: overruns
}

static void print(const char *format, ...) {
  va_list list;
  va_start(list, format);
  vprintf(format, list);
  va_end(list);
}
static void mute(const char *format, ...) {}

void one_counts(int k, const char *format) {
  int n = 0;
  (k ? print : mute)(format, &n);
  slots[n] = 0; // want: overruns
}

static void (*const printer[])(const char *, ...) = {print, print};

void the_only_one_counts(unsigned k, const char *format) {
  int n = 0;
  printer[k % 2](format, &n);
  slots[n] = 0; // want: overruns
}
