/* Library calls as checks of input, and calls that only look wrong. Nothing here is a finding. */
#define _GNU_SOURCE
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

void truncation_is_refused(const char *dir) {
  char path[64];
  const char *name = getenv("NAME");
  int n = name ? snprintf(path, sizeof path, "%s/%s", dir, name) : -1;
  if (n < 0 || (size_t)n >= sizeof path)
    return;
  path[n] = 0; // want: safe
}

void printed_length_bounds_the_source(void) {
  char path[64], copy[64];
  const char *name = getenv("NAME");
  if (name && snprintf(path, sizeof path, "%s", name) < 64)
    strcpy(copy, name);
}

void bounded_by_a_search(void) {
  char copy[16];
  const char *name = getenv("NAME");
  if (name && memchr(name, 0, sizeof copy))
    strcpy(copy, name);
}

void last_character_is_checked(FILE *f) {
  char line[64];
  while (fgets(line, sizeof line, f)) {
    char *end = strchr(line, '\n');
    if (end && end > line && end[-1] == '\r') // want: safe
      end[-1] = 0;                            // want: safe
  }
}

void newline_means_not_empty(FILE *f) {
  char line[64];
  if (fgets(line, sizeof line, f) && strchr(line, '\n'))
    line[strlen(line) - 1] = 0; // want: safe
}

void first_character_means_not_empty(FILE *f) {
  char line[64];
  if (fgets(line, sizeof line, f) && line[0] != 0)
    line[strlen(line) - 1] = 0; // want: safe
}

void different_from_empty(void) {
  const char *s = getenv("NAME");
  if (s && strcmp(s, "") != 0)
    putchar(s[strlen(s) - 1]); // want: safe
}

void word_is_not_empty(void) {
  char word[16];
  if (scanf("%15s", word) == 1)
    word[strlen(word) - 1] = 0;
}

void token_is_not_empty(FILE *f) {
  char line[64];
  if (!fgets(line, sizeof line, f))
    return;
  for (char *word = strtok(line, " "); word; word = strtok(NULL, " "))
    word[strlen(word) - 1] = 0;
}

void quoted_value(FILE *f) {
  char line[64];
  if (!fgets(line, sizeof line, f))
    return;
  char *open = strchr(line, '"'), *close = open ? strchr(open + 1, '"') : NULL;
  if (close) {
    char value[64];
    memcpy(value, open + 1, close - open - 1);
    value[close - open - 1] = 0;
  }
}

void second_is_after_the_first(FILE *f) {
  char line[64], value[64];
  if (!fgets(line, sizeof line, f))
    return;
  char *first = strchr(line, '/'), *last = strrchr(line, '/');
  if (first && last)
    memcpy(value, first, last - first);
}

void has_a_suffix(void) {
  const char *s = getenv("NAME"), *dot = s ? strrchr(s, '.') : NULL;
  if (dot && !strcmp(dot, ".txt"))
    putchar(dot[3]); // want: safe
}

void prefix_by_memory(void) {
  const char *s = getenv("NAME");
  if (s && strlen(s) > 4 && !memcmp(s, "lib-", 4)) // want: safe
    puts(s + 4);                                   // want: safe
}

void prefix_by_its_own_length(const char *key) {
  const char *s = getenv("NAME");
  size_t n = strlen(key);
  if (s && !strncmp(s, key, n) && s[n] == '=')
    puts(s + n + 1);
}

static int starts_with(const char *s, const char *prefix) { return strncmp(s, prefix, strlen(prefix)) == 0; }

void prefix_by_a_helper(void) {
  const char *s = getenv("NAME");
  if (s && starts_with(s, "--name="))
    puts(s + 7);
}

static int same(const char *a, const char *b) { return !strcmp(a, b); }

void equal_by_a_helper(void) {
  char mode[8];
  const char *s = getenv("NAME");
  if (s && same(s, "fast"))
    strcpy(mode, s);
}

void one_of_a_list(void) {
  static const char *const modes[] = {"fast", "slow"};
  char mode[8];
  const char *s = getenv("NAME");
  for (int i = 0; s && i < 2; i++)
    if (!strcmp(s, modes[i]))
      strcpy(mode, s);
}

void matched_by_a_scan(void) {
  const char *s = getenv("NAME");
  int n;
  if (s && sscanf(s, "id=%d", &n) == 1)
    puts(s + 3);
}

void digits_were_read(void) {
  const char *s = getenv("NAME");
  char *end;
  if (!s)
    return;
  strtol(s, &end, 10);
  if (end != s && *end == ',') // want: safe
    puts(end + 1);             // want: safe
}

int digit_by_a_set(void) {
  static const char digits[] = "0123456789abcdef";
  static int slots[16];
  int c = getchar();
  const char *at = c > 0 ? strchr(digits, c) : NULL;
  return at ? slots[at - digits] : 0; // want: safe
}

void zeroed_and_read(int fd) {
  char block[64];
  memset(block, 0, sizeof block);
  recv(fd, block, sizeof block - 1, 0);
  puts(block); // want: safe
}

void exact_record(FILE *f) {
  struct { char name[8]; int age; } record;
  if (fread(&record, sizeof record, 1, f) != 1)
    return;
  record.name[7] = 0;
  puts(record.name); // want: safe
}

void magic_number(FILE *f) {
  char magic[4];
  if (fread(magic, 1, 4, f) == 4 && !strncmp(magic, "RIFF", 4)) // want: safe
    puts("sound");
}

void short_literal_stops_the_comparison(FILE *f) {
  char magic[4];
  if (fread(magic, 1, 4, f) == 4 && !strcmp(magic, "ID3")) // want: safe
    puts("tag");
}

void short_literal_stops_the_limit(FILE *f) {
  char magic[4];
  if (fread(magic, 1, 4, f) == 4 && !strncmp(magic, "ID3", 100)) // want: safe
    puts("tag");
}

void read_what_is_left(int fd, size_t want) {
  char block[64];
  while (want) {
    ssize_t n = read(fd, block, want < sizeof block ? want : sizeof block); // want: safe
    if (n <= 0)
      return;
    want -= n;
  }
}

void writes_until_done(int fd) {
  char block[64] = "";
  for (size_t done = 0; done < sizeof block;) {
    ssize_t n = write(fd, block + done, sizeof block - done); // want: safe
    if (n < 0 && errno != EINTR)
      return;
    done += n < 0 ? 0 : n;
  }
}
