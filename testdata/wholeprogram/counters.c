/* A counter in memory is bounded by the limit that guards its steps, also if that is a variable. */
#include <stdlib.h>

static int table[41];
static int limit, depth, beyond;

static void configure(int large) { limit = large ? 40 : 20; }

static void push(void) {
  if (depth < limit)
    depth++;
  if (beyond <= limit)
    beyond++;
}

static void pop(void) {
  if (depth > 0)
    depth--;
}

static int top(void) {
  int total = table[depth];     // want: safe
  return total + table[beyond]; // want: unproved
}

int main(void) {
  int total = 0;
  while (rand())
    switch (rand()) {
    case 0: configure(rand()); break;
    case 1: push(); break;
    case 2: pop(); break;
    default: total += top();
    }
  return total;
}
