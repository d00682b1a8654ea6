/* Nothing bounds a value from outside: where the check goes, and what it tests. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define KINDS 6
#define ROWS 3
#define COLUMNS 4

struct queue {
  int items[8];
  unsigned used;
};

int weights[KINDS], totals[10], grid[3][5];
char line[40], board[ROWS][COLUMNS];

static int ask(void) {
  int value;
  return scanf("%d", &value) == 1 ? value : 0;
}

int both_sides(void) {
  int kind = ask();
  return weights[kind];
}

int unsigned_needs_one_side(void) {
  unsigned kind = ask();
  return totals[kind];
}

int shifted(void) {
  int number = ask();
  return weights[number - 1];
}

int member(struct queue *q) {
  unsigned at = ask();
  return q->items[at];
}

int column(void) {
  unsigned c = ask();
  return grid[1][c];
}

int row(void) {
  unsigned r = ask();
  return grid[r][2];
}

int length_variable(size_t count) {
  int *cells = calloc(count, sizeof *cells);
  size_t at = (unsigned)ask();
  if (!cells)
    return -1;
  int value = cells[at];
  free(cells);
  return value;
}

void steps_once(void) {
  unsigned at = ask();
  totals[at++] = 1;
  printf("%u\n", at);
}

int calls_once(const char *text) {
  if (!fgets(line, sizeof line, stdin))
    return -1;
  return weights[atoi(line)] + (text != NULL);
}

void bare_if(int wanted) {
  unsigned kind = ask();
  if (wanted)
    weights[kind] = 1; // counted
  else
    puts("skipped");
}

void bare_else_on_one_line(int wanted) {
  unsigned kind = ask();
  if (!wanted) puts("skipped"); else weights[kind] = 1;
}

void after_case(int command) {
  unsigned kind = ask();
  switch (command) {
  case 1:
    weights[kind] = 0;
    break;
  default:
    break;
  }
}

int right_of_and(int wanted) {
  unsigned kind = ask();
  return wanted && weights[kind] > 0;
}

int right_of_or(int skip) {
  unsigned kind = ask();
  if (skip || weights[kind] == 0)
    return -1;
  return 0;
}

int arm_of_choice(int wanted) {
  unsigned kind = ask();
  return wanted ? weights[kind] : 0;
}

void else_if(int skip) {
  unsigned kind = ask();
  if (skip)
    puts("skipped");
  else if (weights[kind])
    puts("known");
}

void length_argument(void) {
  unsigned short length = ask();
  if (read(0, line, length) < 0)
    perror("read");
}

void signed_length_argument(const char *from) {
  int length = ask();
  memcpy(line, from, length);
}

int only_a_hint(unsigned kind) { return weights[kind]; }

void row_and_column(void) {
  int r = ask(), c = ask();
  board[r][c] = 'x';
}

void pointer_plus_offset(void) {
  int kind = ask();
  *(weights + kind) = 1;
}

void subscript_of_an_argument(void) {
  unsigned r = ask();
  strcpy(board[r], "x");
}

static void reset(int kind) { weights[kind] = 0; }

void before_a_call(void) {
  int kind = ask();
  reset(kind);
}

void last_character(void) {
  if (fgets(line, sizeof line, stdin))
    line[strlen(line) - 1] = 0;
}

void rest_of_a_buffer(void) {
  unsigned char from = ask(), length = ask();
  memset(line + from, 0, length);
}

int main(int argc, char **argv) { return argv[3] != NULL; }

int negative_and_right(const char *from, unsigned n) {
  char copy[n];
  memcpy(copy, from, n);
  int k = ask();
  return copy[k + 1];
}
