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

/* The paper assumes that no access leaves its object. Here pointers may still meet. */
int may_meet(int *cells, int i, int j) {
  cells[i] = 3;
  cells[j] = 99;
  int kept = cells[i];
  return table[kept]; // want: unproved
}
