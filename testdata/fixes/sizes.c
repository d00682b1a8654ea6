/* A size is wrong, or a call takes none. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct record {
  long id;
  char name[24];
};

char label[12];
char *gets(char *line);

char *terminator(const char *text) {
  char *copy = malloc(strlen(text));
  if (copy)
    strcpy(copy, text);
  return copy;
}

char *terminator_stored(const char *text, size_t length) {
  char *copy = malloc(length);
  if (!copy)
    return NULL;
  memcpy(copy, text, length);
  copy[length] = '\0';
  return copy;
}

double *bytes_for_elements(void) {
  double *samples = malloc(24);
  for (int i = 0; samples && i < 24; i++)
    samples[i] = 0;
  return samples;
}

struct record *size_of_pointer(void) {
  struct record *r = malloc(sizeof r);
  if (r)
    r->name[0] = 0;
  return r;
}

long *size_of_other_type(void) {
  long *ids = malloc(10 * sizeof(short));
  if (ids)
    ids[9] = 0;
  return ids;
}

void reads_all(int fd) {
  ssize_t got = read(fd, label, sizeof label);
  if (got >= 0)
    label[got] = 0;
}

void reads_all_and_may_fail(int fd) {
  ssize_t got = read(fd, label, 12);
  label[got] = 0;
}

void last_element(void) {
  size_t size = sizeof label;
  label[size] = 0;
}

void wrong_length(FILE *in) {
  if (!fgets(label, 80, in))
    label[0] = 0;
}

static void clear(int *cells, size_t count) {
  while (count > 0)
    cells[--count] = 0;
}

int bytes_for_count(void) {
  int cells[5];
  clear(cells, sizeof cells);
  return cells[0];
}

void array_too_short(void) {
  char greeting[6];
  strcpy(greeting, "hel");
  strcat(greeting, "lo!");
}

void unbounded_copy(void) {
  const char *user = getenv("USER");
  if (user)
    strcpy(label, user);
}

void unbounded_append(void) {
  const char *user = getenv("USER");
  strcpy(label, "id ");
  if (user)
    strcat(label, user);
}

void unbounded_format(struct record *r) {
  const char *home = getenv("HOME");
  if (home)
    sprintf(r->name, "%s/bin", home);
}

int unbounded_scan(void) {
  int id;
  return scanf("%d %*s 100%% %s", &id, label);
}

int scan_too_wide(FILE *in) { return fscanf(in, "%12[^\n]", label); }

void overlap(void) { memcpy(label, label + 2, 8); }

int *product_wraps(void) {
  unsigned count;
  if (scanf("%u", &count) != 1)
    return NULL;
  int *cells = malloc(count * 4u);
  if (cells && count > 0)
    cells[count - 1] = 0;
  return cells;
}

void area_truncated(void) {
  unsigned char width = getchar(), height = getchar();
  unsigned char area = width * height;
  if (area <= sizeof label)
    memset(label, 0, width * height);
}

char *one_inside_the_parentheses(const char *text) {
  char *copy = malloc(strlen(text + 1));
  if (copy)
    strcpy(copy, text);
  return copy;
}

struct record *bare_number(void) {
  struct record *r = malloc(4);
  if (r)
    r->id = 0;
  return r;
}

void appends_all_of_it(void) {
  const char *user = getenv("USER");
  strcpy(label, "id ");
  if (user)
    strncat(label, user, sizeof label);
}

int two_words(void) {
  char verb[8], noun[16];
  return scanf("%s %s", verb, noun);
}

void reads_a_line(void) { gets(label); }
