// A wrong model leads the analysis to a false claim on each line that has a comment.
// No write leaves its object, so the program runs to its end.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct pair {
  char first[2], second[2];
  int rows[2][2];
};
struct box {
  int count;
  char *bytes;
  struct box *next;
};

static char left[2], right[2];
static struct pair shared;
static struct box *boxes;
static volatile int sink;

int two(void) { return 2; }

static void range(void) {
  sink = two(); // range: the result of two is in 0..1, but it was 2
}

static void unreachable(void) {
  if (two() > 1)
    sink = 0; // unreachable: the code is unreachable, but it ran
}

static void objects(void) {
  char local[2] = {0}, *block = calloc(2, 1);
  sink = local[two()]; // safe access: the read is safe, but it took element 2 of 2
  sink = *(local + two()); // safe access: the read is safe, but it touched 1 bytes at offset 2 of an object of 2
  sink = *(left + two()) + *right; // safe access: the read is safe, but it touched 1 bytes at offset 2 of an object of 2
  if (block)
    sink = block[1 - two()]; // safe access: the read is safe, but it touched 1 bytes at offset -1 of an object of 2
  char sized[3 - two()];
  sink = *(sized + 1); // safe access: the read is safe, but it touched 1 bytes at offset 1 of an object of 1
}

static int peek(const char *p) {
  return *p; // safe access: the read is safe, but it touched 1 bytes at offset 2 of an array member of 2
}

static void members(void) {
  struct pair p = {0};
  sink = peek(p.first + two());
  sink = p.rows[0][two()]; // safe access: the read is safe, but it took element 2 of 2
  sink = *(shared.second + two()); // safe access: the read is safe, but it touched 1 bytes at offset 2 of an array member of 2
}

static void arguments(void) {
  char from[2] = {0}, to[8];
  struct pair p = {0};
  memcpy(to, from, 1 + two()); // safe argument: the read through argument 2 of memcpy is safe, but it touched 3 bytes at offset 0 of an object of 2
  strcpy(p.first + two(), ""); // safe argument: the write through argument 1 of strcpy is safe, but it touched 1 bytes at offset 2 of an array member of 2
  sprintf(p.first, "%u", 5u * two()); // safe argument: the write through argument 1 of sprintf is safe, but it touched 3 bytes at offset 0 of an array member of 2
}

static void push(void) {
  struct box *b = calloc(1, sizeof *b);
  if (!b)
    exit(1);
  b->count = two();
  b->bytes = calloc(4 - two(), 1);
  b->next = boxes, boxes = b;
}

static void whole_program(void) {
  for (struct box *b = boxes; b; b = b->next) {
    sink = *(left + b->count); // whole-program range: the loaded value is in 0..1, but it was 2
    sink = b->bytes[2]; // whole-program room: the loaded value has 3 bytes or more from it on, but it had 2, in an object of 2
  }
}

int main(void) {
  range(), unreachable(), objects(), members(), arguments();
  push(), push(), whole_program();
  return 0;
}
