/* What a loop leaves in an array, and how often it runs. */
#include <stdlib.h>
#include <string.h>

static int t[10];
int number(void);

int stops_early(int v) {
  int cells[4] = {v, v, v, v};
  for (int i = 0; i < 4 && number(); i++)
    cells[i] = 0;
  int k = cells[3];
  return t[k]; // want: overruns
}

int skips_a_round(int v) {
  int cells[4] = {v, v, v, v};
  for (int i = 0; i < 4; i++) {
    if (number())
      continue;
    cells[i] = 0;
  }
  int k = cells[3];
  return t[k]; // want: overruns
}

int every_other(int v) {
  int cells[4] = {v, v, v, v};
  for (int i = 0; i < 2; i++)
    cells[2 * i] = 0;
  int k = cells[number() & 3];
  return t[k]; // want: overruns
}

int steps_inside(int v) {
  int cells[4] = {v, v, v, v};
  for (int i = 0; i < 4; i++) {
    cells[i] = 0;
    i += number() & 1;
  }
  int k = cells[1];
  return t[k]; // want: overruns
}

int second_name(int v) {
  int cells[4], *other = cells;
  for (int i = 0; i < 4; i++) {
    cells[i] = 0;
    *other = v;
    other = number() ? t : cells;
  }
  int k = cells[0];
  return t[k]; // want: overruns
}

int from_the_one_before(void) {
  int cells[4] = {1};
  for (int i = 1; i < 4; i++)
    cells[i] = cells[i - 1] * 3;
  int k = cells[3];
  return t[k]; // want: overruns
}

int value_of_its_round(void) {
  unsigned cells[2], last = 0;
  for (int i = 0; i < 2; i++)
    cells[i] = last = number();
  unsigned k = cells[0];
  return last < 10 ? t[k] : 0; // want: overruns
}

int rows_of_their_round(void) {
  char *rows[2];
  size_t n = 0;
  for (int i = 0; i < 2; i++)
    rows[i] = malloc(n = (number() & 7) + 1);
  return rows[0][n - 1]; // want: overruns
}

int rows_grow(void) {
  char *rows[4];
  for (int i = 0; i < 4; i++)
    rows[i] = malloc(i + 1);
  return rows[number() & 3][1]; // want: overruns
}

int rows_are_freed(void) {
  char *rows[4];
  for (int i = 0; i < 4; i++) {
    char *row = malloc(2);
    rows[i] = row;
    free(row);
  }
  return rows[0][1]; // want: overruns
}

static void make_rows(char **rows) {
  for (int i = 0; i < 2; i++)
    rows[i] = calloc(1, 2);
  free(rows[0]);
}
int rows_freed_in_a_callee(void) {
  char *rows[2];
  make_rows(rows);
  return rows[0][1]; // want: overruns
}

int last_row_has_two_names(char v) {
  char *rows[2], *last;
  int i = 0;
  do {
    rows[i] = last = calloc(1, 1);
  } while (++i < 2);
  rows[1][0] = v;
  int k = *last;
  return t[k]; // want: overruns
}

int earlier_name_of_a_row(char v) {
  char *rows[2];
  for (int i = 0;; i++) {
    char *row = calloc(1, 1);
    rows[i & 1] = row;
    if (number()) {
      *rows[number() & 1] = v;
      int k = *row;
      return t[k]; // want: overruns
    }
  }
}

int narrow_elements(void) {
  signed char cells[200];
  for (int i = 0; i < 200; i++)
    cells[i] = i;
  int k = cells[199];
  return k < 10 ? t[k] : 0; // want: overruns
}

int filled_twice(int v) {
  int cells[2][2];
  for (int r = 0; r < 2; r++)
    for (int c = 0; c < 2; c++)
      cells[0][c] = r ? v : 0;
  int k = cells[0][1];
  return t[k]; // want: overruns
}

int divisor_may_be_one(unsigned char v, int base) {
  int n = 0;
  for (int left = v; left; left /= base + 2)
    n++;
  return t[n]; // want: overruns
}

int negative_never_shifts_to_zero(signed char v) {
  int n = 0;
  for (int left = v; left && number(); left >>= 1)
    n++;
  return t[n]; // want: overruns
}

int zero_does_not_stop_it(unsigned char v) {
  int n = 0;
  for (unsigned left = v; left || number(); left /= 2)
    n++;
  return t[n]; // want: overruns
}

int one_digit_more(unsigned v) {
  int n = 0;
  do
    n++;
  while (v /= 10);
  return t[n]; // want: overruns
}

int least_has_most_digits(signed char v) {
  int n = 2;
  for (int left = v; left; left /= 2)
    n++;
  return t[n]; // want: overruns
}

void grows_too_late(void) {
  size_t room = 1, n = 0;
  char *p = malloc(room);
  while (number()) {
    if (n > room)
      p = realloc(p, room *= 2);
    p[n++] = 0; // want: overruns
  }
}

void room_wraps(void) {
  unsigned char room = 1;
  char *p = malloc(room);
  for (size_t n = 0; number(); n++) {
    if (n >= room)
      p = realloc(p, room *= 2);
    p[n] = 0; // want: overruns
  }
}

int changed_copy_of_a_table(unsigned at, int v) {
  int cells[4] = {1, 2, 3, 4};
  cells[2] = v;
  int k = cells[at & 3];
  return t[k]; // want: overruns
}

int table_under_another_guard(unsigned at) {
  static const int cells[4] = {1, 2, 30, 40};
  int sum = 0;
  if (at < 2)
    sum = cells[at];
  if (at < 4)
    sum += t[cells[at]]; // want: overruns
  return sum;
}

int table_read_unaligned(unsigned at) {
  static const short cells[4] = {1, 1, 1, 1};
  int k = *(const short *)((const char *)cells + at % 6);
  return t[k]; // want: overruns
}

void string_grows_in_a_loop(void) {
  char text[8] = "", copy[4];
  for (int i = 0; i < 4; i++)
    strcat(text, "a");
  strcpy(copy, text); // want: overruns
}

void string_changes_beside_the_call(char c) {
  char text[16] = "a\0cdefghijklmno", copy[8];
  for (int i = 0; i < 2; i++) {
    strncat(text, "", 0);
    strlen(text), strcat(text, "");
    text[1] = c;
  }
  strcpy(copy, text); // want: overruns
}

void row_without_a_terminator(unsigned at) {
  static const char rows[3][4] = {"ab", "cdef", "gh"};
  char copy[5];
  strcpy(copy, rows[at % 3]); // want: overruns
}

int rounds_down_below_zero(int k) { return k > -3 && k < 8 ? t[k & ~3] : 0; } // want: overruns
