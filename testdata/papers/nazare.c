/* The worked examples of Nazaré et al., "Validation of Memory Accesses Through Symbolic Analyses". */
#include <stdio.h>
#include <stdlib.h>

/* Figures 1, 6 and 13: two indices meet in the middle, and a third counts the rounds.
 * The paper loses the bound of the third. */
void mirror(int n) {
  if (n < 0)
    return;
  char *cells = calloc(n, 1);
  if (!cells)
    return;
  int rounds = 0;
  for (int lo = 0, hi = n - 1; lo < hi; lo++, hi--) {
    cells[lo] = 1;     // want: safe; hover lo "is 0 … "
    cells[hi] = 2;     // want: safe; hover hi " … n - 1"
    cells[rounds] = 3; // want: safe; hover cells "0 … n - 1"
    rounds++;
  }
  free(cells);
}

/* Figure 7: a test of a derived value narrows what it was derived from. */
int derived(unsigned input) {
  static const int small[4];
  int x = input & 15; // want: hover x "is 0 … " "15"
  int scaled = 3 * x + 1;
  if (scaled < 13)
    return small[x]; // want: safe; hover x "0 … 3"
  return x;          // want: hover x "4 … 15"
}

/* Figure 9: only arithmetic that reaches a size or an index may not wrap. */
void off_the_slice(void) {
  unsigned v, cells[4];
  if (scanf("%u", &v) == 1)
    cells[v & 3] = v + 1; // want: safe
}

/* Figure 10: the product wraps in a char, and the guard lets it through. */
void small_product(void) {
  signed char across = getchar(), down = getchar();
  int cells[120];
  signed char area = across * down;
  if (area < 120)
    for (int y = 0; y < down; y++)
      for (int x = 0; x < across; x++)
        cells[y * across + x] = 0; // want: unchecked-access
}

/* Figure 14: a step forward shifts the valid offsets back. */
void shifted(int n) {
  if (n < 2)
    return;
  char *first = malloc(n);
  if (!first)
    return;
  char *second = first + 1;
  second[-1] = 0;    // want: safe; hover second "-1 … n - 2"
  second[n - 2] = 0; // want: safe
  second[n - 1] = 0; // want: out-of-bounds
}

/* Section 4.1: a free empties the region of every alias. */
void released(void) {
  char *block = malloc(8);
  if (!block)
    return;
  char *alias = block + 2;
  *alias = 1; // want: safe
  free(block);
  *alias = 2; // want: use-after-free
}

/* Figure 16: a search with no known end converges, and proves nothing. */
char *search(void (*fill)(char *)) {
  static char text[40];
  fill(text);
  char *at = text;
  while (*at) // want: unknown
    at++;
  return at;
}

/* Figure 17: input reaches the index only through the loop's test. */
void by_control(void) {
  int cells[50], period, limit;
  if (scanf("%d %d", &period, &limit) != 2 || period < 2)
    return;
  for (int i = 0; i < limit; i++)
    if (i % period)
      cells[i] = 0; // want: unchecked-access note "scanf"
}

/* Section 4.6: an order between two arguments carries into the callee. */
static int element(const int *cells, int at) {
  return cells[at]; // want: safe
}

int ordered(int n, int at) {
  if (at < 0 || at >= n)
    return 0;
  int *cells = calloc(n, sizeof *cells);
  return cells ? element(cells, at) : 0;
}
