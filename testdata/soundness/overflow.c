/* A signed overflow wraps, so it is no ground for a proof. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char tab[16];

int hash(const char *key) {
  int h = 0;
  while (*key) h = h * 31 + (unsigned char)*key++;
  return tab[h % 13]; // want: overruns
}

int long_hash(const unsigned char *key) {
  long h = 5381;
  for (int i = 0; key[i]; i++) h = h * 33 + key[i];
  return tab[h % 13]; // want: overruns
}

int sum_of_data(const unsigned short *data, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) sum += data[i];
  return tab[sum % 16]; // want: overruns
}

int magnitude(int h) { return tab[abs(h) % 13]; }               // want: overruns
int negated(int h) { return tab[(h < 0 ? -h : h) % 13]; }       // want: overruns
int square(int x) { return tab[x * x % 16]; }                   // want: overruns
int successor(int n) { return n < 0 || n + 1 > 16 ? 0 : tab[n]; } // want: overruns

int sum_of_input(void) {
  int at, n;
  if (scanf("%d %d", &at, &n) != 2 || at < 0 || n < 1 || at + n > 16) return 0;
  return tab[at]; // want: overruns
}

int test_that_a_compiler_drops(int at, int n) {
  if (at < 0 || n < 1 || at + n < at || at + n > 16) return 0;
  return tab[at]; // want: overruns
}

int counter_from_the_edge(int at) {
  int sum = 0;
  if (at < 0) return 0;
  for (int i = at, k = 0; k < 4; k++, i++)
    if (i < 16) sum += tab[i]; // want: overruns
  return sum;
}

void endless_ring(void) {
  for (int n = 0; getchar() != EOF; n++) tab[n % 16] = 0; // want: overruns
}

void up_to_any_limit(int last) {
  for (int i = 0; i <= last; i++) tab[i % 16] = 0; // want: overruns
}

int *matrix(int rows, int columns) {
  int *m = calloc(rows * columns, sizeof *m);
  for (int r = 0; m && r < rows; r++)
    for (int c = 0; c < columns; c++) m[r * columns + c] = 1; // want: overruns
  return m;
}

static int ticks;
void tick(int by) { if (by > 0) ticks += by; }
int ticked(void) { return tab[ticks % 16]; } // want: overruns

/* These hold whether or not it overflows. */

int masked_hash(const char *key) {
  int h = 0;
  for (int i = 0; i < 9; i++) h = h * 31 + key[i];
  return tab[h & 15] + tab[(unsigned)h % 13] + tab[(h % 13 + 13) % 13]; // want: safe
}

int difference(int at, int n) { return at < 0 || n < 1 || n > 16 - at ? 0 : tab[at]; } // want: safe

char *one_more(int n) {
  char *p = n < 0 ? NULL : malloc(n + 1);
  if (p) p[n] = 0; // want: safe
  return p;
}

static void up_to(char *a, int last, int flag) {
  for (int i = 0; i <= last; i++)
    if (flag) a[i] = 0; // want: safe
}
void up_to_a_known_limit(int flag) { up_to(tab, 15, flag); }

static int used;
void push(void) {
  if (used + 1 >= 16) return;
  tab[++used] = 1; // want: safe
}

static void options(int argc, char **argv) {
  for (int i = 1; i < argc; i++)
    if (argv[i] && argv[i][0] == 'o') // want: unproved
      tab[0] = !argv[++i];            // want: conditional
}
void with_any_options(int argc, char **argv) { options(argc, argv); }

/* A compiler drops these tests too. */

long *test_by_division(int n) {
  int size = n * 8;
  long *p = n < 1 || size / 8 != n ? NULL : malloc(size);
  if (p) p[n - 1] = 1; // want: overruns
  return p;
}

void test_after_negation(int a) {
  if (a < 0) a = -a;
  if (a >= 0 && a < 16) tab[a] = 1; // want: overruns
}
