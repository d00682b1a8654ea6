// Runs that start from contracts, beside correct code of the same shape.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A finding says which inferred contract it rests on.
int checksum(const uint8_t *data, size_t data_len) {
  int sum = 0;
  for (size_t i = 0; i <= data_len; i++)
    sum += data[i]; // want: bug note "data_len"
  return sum;
}

// Without a test of the length, the callers may be trusted to bring enough.
int version(const uint8_t *data, size_t data_len) { return data[3] + (data_len > 100); }

// strchr finds the terminator in any set.
int count_options(const char *s) {
  int n = 0;
  while (*s) // want: bug
    if (*s++ == '-' && strchr("abc", *s))
      n++, s++;
  return n;
}

int count_options_right(const char *s) {
  int n = 0;
  while (*s)
    if (*s++ == '-' && *s && strchr("abc", *s))
      n++, s++;
  return n;
}

// An allocator behind a hook is taken to be the one that the hook starts with.
static void *(*allocate)(size_t) = malloc;
void set_allocator(void *(*other)(size_t)) { allocate = other; }

char *copy_of(const char *s) {
  char *copy = allocate(strlen(s));
  return copy ? strcpy(copy, s) : NULL; // want: bug
}

char *copy_of_right(const char *s) {
  char *copy = allocate(strlen(s) + 1);
  return copy ? strcpy(copy, s) : NULL;
}

// A block that is too short only for no pieces: the callers may always bring one.
char *joined(char **words, int n) {
  size_t need = strlen(words[0]);
  for (int i = 0; i < n; i++)
    need += strlen(words[i]) + 1;
  char *text = malloc(need);
  if (!text)
    return NULL;
  strcpy(text, words[0]);
  for (int i = 0; i < n; i++)
    strcat(text, words[i]);
  return text;
}

// A count that is named after its buffer need not stand next to it.
int pick_first(int n_cells, int flags, const short *cells) {
  int sum = flags;
  for (int i = 0; i < n_cells; i++)
    sum += cells[i]; // want: contract
  return sum;
}

// A piece is missing from the sum.
char *path_of(const char *folder, const char *name) {
  char *path = malloc(strlen(folder) + 1);
  if (!path)
    return NULL;
  strcpy(path, folder);
  return strcat(path, name); // want: bug
}

// The separators are missing from the sum.
char *listed(char **words, int n) {
  size_t need = 1;
  for (int i = 0; i < n; i++)
    need += strlen(words[i]);
  char *text = calloc(need, 1);
  for (int i = 0; text && i < n; i++) {
    strcat(text, words[i]); // want: bug
    strcat(text, ","); // want: bug
  }
  return text;
}

// A length that a terminator is stored at stays below the capacity, and the terminator may be read.
struct text { char *chars; size_t len, cap; };

void text_set(struct text *t, const char *s, size_t len) {
  t->chars = malloc(len + 1);
  t->cap = len + 1;
  memcpy(t->chars, s, len + 1);
  t->len = len;
}

void text_cut(struct text *t, size_t len) {
  if (len < t->len && t->len < t->cap) {
    t->len = len;
    t->chars[t->len] = 0;
  }
}

int text_breaks(const struct text *t) {
  int n = 0;
  for (size_t i = 0; i < t->len; i++)
    n += t->chars[i] == '\r' && t->chars[i + 1] == '\n';
  return n;
}

// The count is of frames.
long right_channel(const short *samples, int sample_count, int channels) {
  long sum = 0;
  for (; sample_count--; samples += channels)
    sum += samples[1];
  return sum;
}

// A length of zero stands for a string.
size_t key_hash(const char *key, size_t key_len) {
  size_t hash = 0;
  if (key_len == 0)
    key_len = strlen(key);
  for (size_t i = 0; i < key_len; i++)
    hash = 31 * hash + key[i];
  return hash;
}

// An array of one element that ends a struct may have none.
struct list { int length; int items[1]; };

int head_of(const struct list *l) {
  int length = l->length;     // want: contract
  return length + l->items[0]; // want: beyond-contract
}

// A scan for a class of characters ends at the terminator too, so its text is a string of any length.
int isdigit(int);

long number_at(const char *s) {
  char digits[20];
  int n = 0;
  while (isdigit((unsigned char)*s))
    digits[n++] = *s++; // want: bug
  return n ? digits[0] : 0;
}

// Each count belongs to the pointer with its number.
int ends_alike(int nKey1, const char *pKey1, int nKey2, const char *pKey2) {
  if (nKey1 < 1 || nKey2 < 1)
    return 0;
  return pKey1[nKey1 - 1] == pKey2[nKey2 - 1]; // want: contract
}

// The allocation reads the count after it has grown, so there is one element more.
struct from_one { int *items; int count; };

void from_one_grow(struct from_one *f) {
  f->count++;
  f->items = realloc(f->items, (f->count + 1) * sizeof *f->items);
}

int from_one_last(const struct from_one *f) { return f->items[f->count]; } // want: contract

// A cursor may have got to the end of its array.
int next_byte(const unsigned char **cursor) {
  const unsigned char *at = *cursor;
  *cursor = at + 1;
  return *at; // want: beyond-contract
}

struct program { const int *pc; };
void skip_code(struct program *p) { p->pc++; }

int peek_code(const struct program *p) {
  const int *pc = p->pc;
  return *pc; // want: beyond-contract
}

// The last field ends at the terminator, and not at a comma.
int count_fields(const char *line) {
  int n = 0;
  for (; *line; line++) { // want: bug
    line += strcspn(line, ",");
    n++;
  }
  return n;
}

int count_fields_right(const char *line) {
  int n = 0;
  while (*line) {
    line += strcspn(line, ",");
    line += *line == ',';
    n++;
  }
  return n;
}
