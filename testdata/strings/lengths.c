/* The lengths of strings, through copies, appends, stores and scans. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

void literal(void) {
  char fits[6], tight[5];
  const char *word = "hello";
  strcpy(fits, word);  // want: safe
  strcpy(tight, word); // want: out-of-bounds
}

char *joined(const char *dir, const char *name) {
  char *path = malloc(strlen(dir) + strlen(name) + 2);
  if (!path)
    return NULL;
  strcpy(path, dir);  // want: safe-write
  strcat(path, "/");  // want: safe-write
  strcat(path, name); // want: safe-write
  return path;
}

char *joined_without_the_slash(const char *dir, const char *name) {
  char *path = malloc(strlen(dir) + strlen(name) + 1);
  if (path)
    sprintf(path, "%s/%s", dir, name); // want: out-of-bounds
  return path;
}

void stored_terminator(const char *s) {
  char cut[8], copy[8];
  strncpy(cut, s, sizeof cut - 1); // want: safe-write
  cut[7] = 0;
  strcpy(copy, cut); // want: safe
}

size_t no_terminator(void) {
  char cut[4];
  strncpy(cut, "longer", sizeof cut);
  return strlen(cut); // want: bug
}

void room_for_the_rest(const char *s) {
  char line[16] = "> ";
  strncat(line, s, sizeof line - strlen(line) - 1); // want: safe-write
}

void whole_size_as_room(void) {
  char line[8] = "abc";
  strncat(line, "0123456789", sizeof line); // want: out-of-bounds
}

void duplicate(const char *s) {
  char *d = strdup(s);
  if (!d)
    return;
  d[strlen(s)] = '/';   // want: safe-write
  d[strlen(s) + 1] = 0; // want: out-of-bounds
}

int scanned(void) {
  char word[] = "scan";
  int n = 0;
  while (word[n]) // want: safe
    n++;
  return word[n]; // want: safe
}

void searched(void) {
  char pair[] = "key=value";
  char *sign = strchr(pair, '=');
  if (sign)
    *sign = 0; // want: safe
}

void wide(void) {
  wchar_t four[4];
  wcscpy(four, L"abc");          // want: safe
  wmemset(four, 0, sizeof four); // want: out-of-bounds
}

void overlapping(void) {
  char text[20] = "some words";
  memcpy(text + 10, text, 10); // want: safe
  memmove(text + 1, text, 10); // want: safe
  memcpy(text + 1, text, 10);  // want: overlapping-copy
}

void drop_first_char(void) {
  char text[] = "-flag";
  strcpy(text, text + 1); // want: overlapping-copy
}
