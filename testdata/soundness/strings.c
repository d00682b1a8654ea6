/* In each function a string is longer than it last seemed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void unseen(char *);

void terminator_overwritten(unsigned at, char c) {
  char from[16] = "ab\0defghijklmno", to[4];
  from[at & 3] = c;
  strcpy(to, from); // want: overruns
}

void through_an_alias(char *s, char *other) {
  char to[4];
  if (strlen(s) >= sizeof to)
    return;
  *other = 'x';
  strcpy(to, s); // want: overruns
}

void by_unseen_code(void) {
  char from[16] = "ab", to[4];
  unseen(from);
  strcpy(to, from); // want: overruns
}

void after_the_terminator(unsigned at) {
  char from[16] = "ab\0defghijklmno", to[4];
  strcpy(to, from + (at & 7)); // want: overruns
}

void grows_each_round(int (*more)(void)) {
  char text[16] = "";
  while (more())
    strcat(text, "a"); // want: overruns
}

int steps_over_the_terminator(int (*skip)(void)) {
  char text[] = "abc";
  int n = 0;
  for (char *p = text; *p; p += 1 + !!skip()) // want: overruns
    n++;
  return n;
}

void maybe_empty(void (*fill)(char *)) {
  char line[8];
  fill(line);
  line[7] = 0;
  line[strlen(line) - 1] = 0; // want: overruns
}

void star_width(int width) {
  char to[16];
  sprintf(to, "%*d", width, 1); // want: overruns
}

void large_float(double x) {
  char to[64];
  sprintf(to, "%.2f", x); // want: overruns
}

void finds_the_terminator(int c) {
  char text[] = "abc";
  char *at = strchr(text, c);
  if (at)
    at[1] = 0; // want: overruns
}
