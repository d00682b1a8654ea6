/* What a callee needs is settled at each call, with that call's arguments. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long total(const long *values, size_t count) {
  long sum = 0;
  while (count--)
    sum += *values++; // want: safe
  return sum;
}

long totals(void) {
  long few[2] = {0}, many[90] = {0};
  return total(few, 2) + total(many, 90) + total(many + 80, 10) + total(NULL, 0);
}

void blank(char *text, int width) { // want: hover blank "text" "width"
  for (int i = 0; i < width; i++)
    text[i] = ' '; // want: conditional
}

static void blank_line(char *text, int width) { blank(text, width + 1); }
static void blank_screen(char *text) { blank_line(text, 80); }

void three_deep(void) {
  char right[81], wrong[80];
  blank_screen(right);
  blank_screen(wrong); // want: bug "wrong" note "text[i]"
}

static void finish(char *text, int length, int with_newline) {
  if (with_newline)
    text[length++] = '\n';
  text[length] = 0;
}

void guarded_need(void) {
  char text[4];
  finish(text, 3, 0);
  finish(text, 3, 1); // want: bug
}

static int weekday_length(int day) {
  static const int lengths[7] = {6, 7, 9, 8, 6, 8, 6};
  return lengths[day];
}

int index_as_argument(void) {
  int sum = 0;
  for (int day = 1; day <= 7; day++)
    sum += weekday_length(day); // want: possible-out-of-bounds note "lengths[day]"
  return sum;
}

static void wipe(void *p, size_t bytes) { memset(p, 0, bytes); }

void library_call_inside(void) {
  short cells[4];
  wipe(cells, sizeof cells);
  wipe(cells, 4 * sizeof(int)); // want: bug
}

int fourth(const int cells[static 4]) {
  return cells[3]; // want: safe
}

int promised_size(void) {
  int three[3] = {0}, *p = three;
  return fourth(p); // want: bug
}

static void narrow(char *p) { p[1] = 0; }
static void wide(char *p) { p[9] = 0; }

static int depth(const char *p, int n) {
  return n <= 0 ? 0 : p[n - 1] + depth(p, n - 1);
}

int recursion(void) {
  char text[6] = {0};
  depth(text, 6);
  return depth(text, 7); // want: bug
}

static char seen[8];

static void mark_input(int count) {
  int i = getchar();
  if (i >= 0 && i < count)
    seen[i] = 1;
}

void marks_too_many(void) {
  mark_input(8);
  mark_input(100); // want: unchecked-access note "getchar"
}

void fails_before_it_exits(void) {
  seen[getchar()] = 1; // want: unchecked-access
  exit(0);
}
