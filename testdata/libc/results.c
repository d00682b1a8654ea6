/* What library functions return, and when that may not be relied on. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int error_number(void) {
  return errno; // want: safe
}

int population(unsigned x) {
  static const int weights[33] = {1};
  return weights[__builtin_popcount(x)]; // want: safe
}

void bounded_length(const char *s) {
  char marks[9];
  marks[strnlen(s, 8)] = 1; // want: safe-write
}

/* With a null argument the result is not in that argument. */
char next_token(void) {
  char line[8] = "a b";
  strtok(line, " ");
  char *second = strtok(NULL, " ");
  return second ? second[7] : 0; // want: unproved
}

char allocated_folder(void) {
  char *folder = getcwd(NULL, 0);
  return folder ? folder[5000] : 0; // want: unproved
}

/* getline may move the buffer. */
char stale_line(FILE *f) {
  size_t size = 4;
  char *line = malloc(size), *old = line;
  if (!line || getline(&line, &size, f) < 0)
    return 0;
  return old[0]; // want: unproved
}

/* A failed fgets and an snprintf of size 0 store no terminator. */
size_t failed_read(FILE *f) {
  char text[4];
  fgets(text, sizeof text, f);
  return strlen(text); // want: unproved
}

size_t nothing_printed(size_t n) {
  char text[4];
  if (n > sizeof text)
    return 0;
  snprintf(text, n, "%d", 1);
  return strlen(text); // want: unproved
}
