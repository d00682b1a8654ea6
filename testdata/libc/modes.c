/* Arguments that change what a function does. */
#include <regex.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <wchar.h>

static char t[8];

void any_base(int base) {
  char s[8] = "12", *end = t + 8;
  strtol(s, &end, base);
  *end = 0; // want: overruns
}

void base_one(int n) {
  char s[8] = "12", *end = t + 8;
  strtoul(s, &end, n & 15);
  *end = 0; // want: overruns
}

void base_too_large(void) {
  wchar_t s[8] = L"12", *end = s + 8;
  wcstol(s, &end, 37);
  *end = 0; // want: overruns
}

void valid_bases(int hex, int base) {
  char s[8] = "12", *end = t + 8;
  strtol(s, &end, 0);
  t[end - s] = 0; // want: safe
  strtol(s, &end, 36);
  t[end - s] = 0; // want: safe
  strtol(s, &end, hex ? 16 : 0);
  t[end - s] = 0; // want: safe
  strtod(s, &end);
  t[end - s] = 0; // want: safe
  if (base < 2 || base > 36)
    return;
  strtol(s, &end, base);
  t[end - s] = 0; // want: safe
}

int whole_string(const regex_t *r) {
  char s[4] = "abc";
  return regexec(r, s, 0, NULL, REG_NOTBOL); // want: safe
}

int given_span(const regex_t *r) {
  char s[4] = "abc";
  regmatch_t span = {0, 100};
  return regexec(r, s, 1, &span, REG_STARTEND); // want: overruns
}

char has_shift_states(void) { return t[mblen(NULL, 0) + 7 & 15]; } // want: overruns

char option_of_filter(int fd, int name) {
  int value;
  socklen_t n = sizeof value;
  int r = getsockopt(fd, 0, name, &value, &n);
  return r < 0 ? 0 : t[r]; // want: overruns
}
