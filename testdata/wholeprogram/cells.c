/* Bounds on an integer in memory hold only if every way of writing it keeps them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int table[8];
static int ring, counter, scanned, copied, punned, moved, aimed;
static volatile int shared;
static struct { int slot; } zeroed, filled, assigned, source = {9};

static void change(int n, int *p) {
  ring = (ring + 1) % 8;
  counter++;
  if (scanf("%d", &scanned) != 1)
    exit(1);
  memcpy(&copied, &n, sizeof n);
  ((char *)&punned)[1] = 1;
  moved = counter & 7;
  *p = 8;
  shared = 1;
  memset(&zeroed, 0, sizeof zeroed);
  memset(&filled, 1, sizeof filled);
  assigned = source;
}

static int look(void) {
  int total = table[ring];      // want: safe
  total += table[moved];        // want: safe
  total += table[zeroed.slot];  // want: safe
  total += table[counter];      // want: unproved
  total += table[scanned];      // want: unproved
  total += table[copied];       // want: unproved
  total += table[punned];       // want: unproved
  total += table[aimed];        // want: unproved
  total += table[shared];       // want: unproved
  total += table[filled.slot];  // want: unproved
  total += table[assigned.slot]; // want: unproved
  return total;
}

static int idle(void) { return 0; }
static int (*const readers[])(void) = {look, idle};
static void other(int n, int *p) {}

int main(int argc, char **argv) {
  int total = 0;
  while (rand()) {
    (argc & 1 ? change : other)(rand(), &aimed);
    total += readers[argc & 1]();
  }
  return total;
}
