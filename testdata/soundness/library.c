/* The fine print of library calls. */
#define _GNU_SOURCE
#include <ctype.h>
#include <limits.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

static int t[10];
int number(void);

int optional_result(int want_end) {
  char text[] = "12", other[1], *end = other;
  strtol(text, want_end ? &end : NULL, 10);
  return *(end + (end > text ? 0 : 1)); // want: overruns
}

void optional_buffer(int use) {
  char from[16] = "abcdefghijklmno", to[4];
  snprintf(use ? from : NULL, use ? 4 : 0, "a");
  strcpy(to, from); // want: overruns
}

void optional_string(int first) {
  char from[8] = "abcdefg";
  char *word = strtok(first ? from : NULL, " ");
  if (word)
    word[1] = 0; // want: overruns
}

void low_byte_is_zero(int c) {
  char text[4] = "abc";
  text[0] = c;
  int stored = text[0];
  if (c != 0)
    text[strlen(text) - 1] = 0; // want: overruns
}

void zero_character(char c) {
  char text[8];
  sprintf(text, "%c", c);
  text[strlen(text) - 1] = 0; // want: overruns
}

void zero_character_bounded(char c) {
  char text[8];
  snprintf(text, sizeof text, "%cb", c);
  text[strlen(text) - 1] = 0; // want: overruns
}

void binary_line(FILE *f) {
  char line[8];
  if (fgets(line, sizeof line, f))
    line[strlen(line) - 1] = 0; // want: overruns
}

void failed_line(FILE *f) {
  char line[8], to[8];
  memset(line, 'x', sizeof line);
  fgets(line, sizeof line, f);
  strcpy(to, line); // want: overruns
}

void failed_scan(void) {
  char word[32] = "abcdefghijklmnop", to[8];
  scanf("%7s", word);
  strcpy(to, word); // want: overruns
}

void scanned_twice(void) {
  char word[32], to[8];
  if (scanf("%7s %20s", word, word) >= 1)
    strcpy(to, word); // want: overruns
}

int scanned_position(const char *s) {
  int k = 0;
  sscanf(s, "%*s%n", &k);
  return t[k]; // want: overruns
}

void positional(const char *s) {
  char to[8];
  sprintf(to, "%2$s%1$d", 1, s); // want: overruns
}

void wide_operand(wchar_t c) {
  char to[2];
  sprintf(to, "%lc", c); // want: overruns
}

void negative_width(void) {
  char to[4];
  sprintf(to, "%*d", -9, 1); // want: overruns
}

void negative_precision(void) {
  char to[4];
  sprintf(to, "%.*s", -1, "abcdefgh"); // want: overruns
}

void sign_and_precision(int n) {
  char to[4];
  if (n > -10 && n < 10)
    sprintf(to, "%.3d", n); // want: overruns
}

void unsigned_reading(signed char c) {
  char to[4];
  sprintf(to, "%02x", c); // want: overruns
}

void null_address(void) {
  char to[4];
  sprintf(to, "%p", NULL); // want: overruns
}

void would_have_needed(const char *s) {
  char to[8];
  int n = snprintf(to, sizeof to, "%s", s);
  if (n >= 0)
    to[n] = 0; // want: overruns
}

void not_terminated(const char *s) {
  char cut[4], to[4];
  strncpy(cut, s, sizeof cut);
  strcpy(to, cut); // want: overruns
}

void appended_to_unterminated(void) {
  char to[4];
  memset(to, 'x', sizeof to);
  strncat(to, "a", 0); // want: overruns
}

void partial_element(FILE *f) {
  char to[7];
  fread(to, 4, 2, f); // want: overruns
}

void datagram(int fd) {
  char to[9];
  ssize_t n = recv(fd, to, 8, MSG_TRUNC);
  if (n > 0)
    to[n] = 0; // want: overruns
}

int long_magnitude(long k) { return t[(int)labs(k) % 10]; } // want: overruns

int split_later(void) {
  char text[] = "ab cd ef";
  strtok(text, " ");
  if (strlen(text + 3) != 5)
    return 0;
  strtok(NULL, " ");
  return t[strlen(text + 3) - 5]; // want: overruns
}

int split_later_reentrant(void) {
  char text[] = "ab cd ef", *state;
  strtok_r(text, " ", &state);
  if (strlen(text + 3) != 5)
    return 0;
  strtok_r(NULL, " ", &state);
  return t[strlen(text + 3) - 5]; // want: overruns
}

int static_result_reused(time_t a, time_t b) {
  struct tm *first = gmtime(&a);
  if (!first || (unsigned)first->tm_sec > 9)
    return 0;
  gmtime(&b);
  int k = first->tm_sec;
  return t[k]; // want: overruns
}

int line_moves(FILE *f) {
  size_t size = 4;
  char *line = malloc(size), *old = line;
  getline(&line, &size, f);
  return old[0]; // want: overruns
}

int alignment_fails(void) {
  char one[1];
  void *p = one;
  posix_memalign(&p, 16, 64);
  return ((char *)p)[63]; // want: overruns
}

int old_block_after_growth(void) {
  char *p = malloc(4);
  if (realloc(p, 8))
    return p[0]; // want: overruns
  return 0;
}

int copy_stops_early(const char *s) {
  char to[4] = {99, 99, 99, 99}, from[4] = {0};
  memccpy(to, from, 0, 4);
  int k = to[3];
  return t[k]; // want: overruns
}

int padded_with_zeros(void) {
  char to[4], from[4] = {1, 0, 1, 1};
  strncpy(to, from, 4);
  int k = to[3];
  return t[k - 1]; // want: overruns
}

int overlapping_move(int v) {
  int cells[3] = {v, 0, 0};
  memmove(cells + 1, cells, 2 * sizeof(int));
  int k = cells[1];
  return t[k]; // want: overruns
}

int wide_fill(void) {
  wchar_t cells[2];
  wmemset(cells, 1, 2);
  int k = ((char *)cells)[1];
  return t[k - 1]; // want: overruns
}

void wide_text_as_bytes(void) {
  wchar_t cells[2] = {0};
  wmemset(cells, 0x100, 1);
  ((char *)cells)[strlen((char *)cells) - 1] = 0; // want: overruns
}

void wide_then_narrow(void) {
  wchar_t cells[4];
  char *bytes = (char *)cells;
  wcscpy(cells, L"abc");
  strcpy(bytes, "abcdefghijklmn");
  bytes[15] = 1;
  cells[wcslen(cells)] = 0; // want: overruns
}

int digit_of_a_wide_value(int c) { return (isdigit)((unsigned char)c) ? t[c - '0'] : 0; } // want: overruns

int no_bound_at_zero(void) {
  char text[4] = "abc";
  return t[strnlen(text, 0) - 1]; // want: overruns
}

int empty_needle(void) {
  char text[4] = "abc", *at = strstr(text + 3, "");
  return at ? at[1] : 0; // want: overruns
}

int options_advance(int argc, char **argv) {
  optind = 1;
  getopt(argc, argv, "a");
  return t[optind]; // want: overruns
}

int converted_again(char *s) {
  if ((unsigned)atoi(s) > 9)
    return 0;
  s[0] = '9';
  return t[atoi(s)]; // want: overruns
}

void only_a_prefix_agrees(const char *s) {
  char to[4];
  if (!strncmp(s, "abc", 3))
    strcpy(to, s); // want: overruns
}

void compared_before_a_change(char *s) {
  char to[4];
  int differs = strcmp(s, "abc");
  s[3] = 'd';
  if (!differs)
    strcpy(to, s); // want: overruns
}

int no_line(FILE *f) {
  size_t size = 0;
  char *line = NULL;
  getline(&line, &size, f);
  return line[1]; // want: overruns
}
