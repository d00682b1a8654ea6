/* What printf writes and scanf stores. */
#include <stdio.h>

void numbers(int n, unsigned char byte) {
  char any[12], hex[3], padded[4];
  sprintf(any, "%d", n);         // want: safe
  sprintf(hex, "%02x", byte);    // want: safe
  sprintf(padded, "%4d", n & 1); // want: out-of-bounds
}

void precision(const char *s) {
  char out[8];
  sprintf(out, "[%.5s]", s); // want: safe-write
}

void stated_size(int n) {
  char out[8];
  size_t claimed = 16;
  snprintf(out, sizeof out, "%d", n); // want: safe
  snprintf(out, claimed, "%d", n);    // want: bug
}

void needed_length(void) {
  char out[4];
  int length = snprintf(out, sizeof out, "%s", "too long");
  out[length] = 0; // want: out-of-bounds
}

void widths(void) {
  char word[10];
  scanf("%9s", word);  // want: safe
  scanf("%10s", word); // want: bug
}

void no_width(void) {
  char word[10];
  scanf("%s", word); // want: unchecked-access
}

void letters(void) {
  char word[10];
  scanf("%10c", word);    // want: safe
  scanf("%9[a-z]", word); // want: safe
}

void wrong_operand(void) {
  short small;
  scanf("%ld", (long *)&small); // want: bug
}
