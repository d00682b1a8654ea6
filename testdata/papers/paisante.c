/* The worked examples of Paisante et al., "Symbolic Range Analysis of Pointers".
 * That two pointers do not alias shows as a stored index that survives a store. */
#include <stdlib.h>
#include <string.h>

static const int table[4];

/* Figures 1 and 12: a header is written in pairs, and a payload after it. */
void message(int pairs, const char *payload) {
  if (pairs < 0 || pairs > 1000)
    return;
  int n = 2 * pairs;
  size_t length = strlen(payload);
  char *packet = malloc(n + length);
  if (!packet)
    return;
  char *at = packet, *body = packet + n; // want: hover body "at index 2 * pairs"
  for (; at < body; at += 2) {
    at[0] = 0;  // want: safe; hover at "at index 0 … "
    at[1] = -1; // want: safe
  }
  for (char *end = body + length; at < end; at++)
    *at = *payload++; // want: safe-write; hover at "at index 2 * pairs … "
  free(packet);
}

/* The global test: stores at offsets from n on leave a cell below n alone. */
int halves(int *cells, int n, int more) {
  if (n < 1)
    return 0;
  cells[n - 1] = 3;
  for (int i = n; i < n + more; i++)
    cells[i] = 99;
  int kept = cells[n - 1];
  return table[kept]; // want: safe
}

/* Figures 3 and 4, Example 2: the ranges of two neighbours overlap, but within a round they differ. */
int neighbours(int *cells, int n) {
  int sum = 0, i = 0; // want: hover i "is 0"
  while (i < n) {
    cells[i] = 3; // want: hover i "0 … n - 1, in steps of 2"
    cells[i + 1] = 99;
    int kept = cells[i];
    sum += table[kept]; // want: safe
    i += 2;
  }
  return sum;
}

/* Figure 10: two offsets from one pointer of two possible values. */
int after_a_join(int skip) {
  char *block = malloc(4);
  if (!block)
    return 0;
  char *base = skip ? block + 1 : block; // want: hover base "at index 0 … 1"
  char *near = base + 1;                 // want: hover near "at index 1 … 2"
  char *far = base + 2;                  // want: hover far "at index 2 … 3"
  *near = 3;
  *far = 99;
  return table[*near]; // want: safe
}

/* The paper assumes that no access leaves its object. Here pointers may still meet. */
int may_meet(int *cells, int i, int j) {
  cells[i] = 3;
  cells[j] = 99;
  int kept = cells[i];
  return table[kept]; // want: unproved
}
