/* What a hover says, in the user's names and in elements. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct vector {
  int *data;
  size_t length;
};

int table[16];

int counted(int n) {
  int *buf = malloc(n * sizeof *buf); // want: hover malloc "points to n ints, allocated on line 14"
  int total = 0;
  for (int i = 0; buf && i < n; i++) {
    int *p = buf + i; // want: hover buf "Valid indices from here: 0 … n - 1."
    total += *p;      // want: hover p "p points into buf (n ints, allocated on line 14) at index 0 … n - 1." "In bounds: i < n on line 16."
  }
  free(buf);
  return total; // want: no-hover return
}

int at(struct vector *v, size_t i) { // want: hover at "v must point to a struct vector.\nv->data needs room for i + 1 ints if i < v->length.\n"; no-hover i
  return i < v->length ? v->data[i] : 0; // want: hover i#2 "i is 0 … v->length - 1." "by contract"
}

static int pick(const int *p, int i) { return p[i]; } // want: hover pick "i must be a valid index of p."; hover i#2 "every caller sees to that"

int picks(void) { return pick(table, 15); } // want: hover pick "This call sees to that."

int lookup(int i) { return table[i]; } // want: hint; hover lookup "i >= 0 && i < 16 must hold."

size_t measure(const char *text) { // want: hover measure "text must point to a terminated string."
  size_t length = strlen(text);
  return length;
}

int masked(int fd) {
  unsigned char packet[64];
  ssize_t got = read(fd, packet, sizeof packet); // want: hover packet "it writes at most 64 bytes of packet (64 unsigned chars)"
  if (got <= 0)
    return -1;
  int kind = packet[got - 1] & 15; // want: hover packet "holds input from read on line 41."; hover ] "got - 1 is 0 … 63. It depends on input from read on line 41."
  return table[kind];              // want: hover kind "kind is 0 … 15." "In bounds: it is at index 0 … 15 of table (16 ints)."
}

void cells(short rows, short columns) {
  double *m = calloc(rows * columns, sizeof *m);
  for (int r = 0; m && r < rows; r++)
    for (int c = 0; c < columns; c++)
      m[r * columns + c] = 1; // want: hover + "r * columns + c is 0 … 1073676288." "In bounds"
}

/* The n of the allocation is not the n of later lines. */
void counts_down(int n) {
  char *text = malloc(n);
  while (text && n > 0) {
    n--;
    text[n] = 0; // want: hover n "n is 0 or more."
  }
}

int other_types(int wide) {
  int words[10], small[4];
  char *bytes = (char *)words;         // want: hover bytes "Valid indices from here: 0 … 39."
  int *either = wide ? words : small;  // want: hover either "points into words (10 ints" "or points into small (4 ints"
  const char *greeting = "hello";      // want: hover greeting "a string literal (6 chars)"
  struct vector v;
  v.data = malloc(40);                 // want: hover data "v.data points to 10 ints"
  return either[3] + *bytes + *greeting; // want: hover either "In bounds: it stays inside"
}

void last(int *p, unsigned n) { p[n - 1] = 0; } // want: hover last "p needs room for n ints.\nn > 0 must hold."

void same_bits(unsigned long x, short c, unsigned long n) {
  long s = c > 0 ? 0 : x ^ c;
  unsigned long u = s;
  for (int i = 0; i < n && s >= -32768 && s < 32768; i++) u = (short)u;
  table[0] = u; // want: no-hover u
}
