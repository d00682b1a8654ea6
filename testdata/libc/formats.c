/* Everyday uses of printf and scanf. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wchar.h>

void numbered_names(void) {
  char name[8];
  for (int i = 0; i < 1000; i++)
    sprintf(name, "file%d", i); // want: safe
  for (int i = 0; i <= 1000; i++)
    sprintf(name, "file%d", i); // want: bug
}

void hex_dump(const unsigned char *bytes) {
  char fits[33], tight[32];
  for (int i = 0; i < 16; i++) {
    sprintf(fits + 2 * i, "%02x", bytes[i]);  // want: safe-write
    sprintf(tight + 2 * i, "%02x", bytes[i]); // want: bug
  }
}

void number_from_input(void) {
  char text[8];
  int n;
  if (scanf("%d", &n) == 1)
    sprintf(text, "%d", n); // want: unchecked-access
}

void time_of_day(unsigned seconds) {
  char text[9];
  sprintf(text, "%02u:%02u:%02u", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60); // want: safe
}

void path_from_input(void) {
  char path[64];
  const char *home = getenv("HOME");
  if (home)
    sprintf(path, "%s/.profile", home); // want: unchecked-access
}

void one_of_two_words(int yes) {
  char text[4];
  sprintf(text, "%s", yes ? "yes" : "no");   // want: safe
  sprintf(text, "%s", yes ? "on" : "never"); // want: bug
}

void measured_first(const char *s, int n) {
  int length = snprintf(NULL, 0, "%s %d", s, n);
  char *text = malloc(length);
  if (text)
    sprintf(text, "%s %d", s, n); // want: bug
}

void appended_with_the_rest(int a, int b) {
  char text[32];
  int n = snprintf(text, sizeof text, "%d ", a);
  snprintf(text + n, sizeof text - n, "%d", b); // want: safe
}

void appended_with_the_whole_size(int a, int b) {
  char text[32];
  int n = snprintf(text, sizeof text, "%d ", a);
  snprintf(text + n, sizeof text, "%d", b); // want: bug
}

void appended_after_truncation(void) {
  char text[32];
  const char *s = getenv("USER");
  int n = s ? snprintf(text, sizeof text, "%s", s) : 0;
  snprintf(text + n, sizeof text - n, "!"); // want: bug
}

void advancing(int a) {
  char text[16], *p = text;
  p += sprintf(p, "%d", a); // want: safe
  p += sprintf(p, "abcd");  // want: safe
  puts(text);               // want: safe
}

void message(const char *format, ...) {
  char text[80];
  va_list list;
  va_start(list, format);
  int n = vsnprintf(text, sizeof text, format, list); // want: safe-write
  va_end(list);
  puts(text);     // want: safe
  text[n] = '\n'; // want: unproved
}

void allocated(int n) {
  char *text;
  if (asprintf(&text, "%d", n) >= 0)
    puts(text); // want: safe
}

void prints_itself(void) {
  char text[32] = "a";
  sprintf(text, "%s b", text); // want: overlapping-copy
}

void fields_of_a_line(FILE *f) {
  char line[32], whole[32], part[8];
  if (!fgets(line, sizeof line, f))
    return;
  sscanf(line, "%s", whole); // want: safe
  sscanf(line, "%s", part);  // want: unchecked-access
}

void index_from_a_line(FILE *f) {
  static int counts[10];
  char line[32];
  int k;
  if (fgets(line, sizeof line, f) && sscanf(line, "%d", &k) == 1)
    counts[k]++; // want: unchecked-access
}

void word_is_terminated(void) {
  char word[8], copy[8];
  while (scanf("%7s", word) == 1)
    strcpy(copy, word); // want: safe
}

void until_the_end(void) {
  char word[8], copy[8];
  while (scanf("%7s", word) != EOF)
    strcpy(copy, word); // want: safe
}

void consumed(FILE *f) {
  char line[32];
  int value, used;
  if (fgets(line, sizeof line, f) && sscanf(line, "%d%n", &value, &used) == 1)
    puts(line + used);
}

void byte_as_an_int(void) {
  unsigned char address[4];
  scanf("%u", (unsigned *)&address[3]); // want: bug
}

void count_then_values(void) {
  int n, values[100];
  scanf("%d", &n);
  for (int i = 0; i < n; i++)
    scanf("%d", &values[i]); // want: unchecked-access
}

void date(const struct tm *when) {
  char text[16];
  size_t n = strftime(text, sizeof text, "%F", when); // want: safe
  text[n] = 0;                                        // want: safe
  if (strftime(text, sizeof text, "%F", when))
    puts(text); // want: safe
}

void wide_size_in_bytes(int n) {
  wchar_t text[16];
  swprintf(text, sizeof text, L"%d", n); // want: bug
}
