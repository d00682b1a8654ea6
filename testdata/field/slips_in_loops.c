/* Slips in loops and in the handling of text. */
#include "common.h"

struct stack {
  int top;
  int v[8];
};
struct node {
  struct node *next;
  long a, b;
};

int one_case(int k) {
  int a[4] = {0}, i;
  switch (k) {
  case 0: i = 1; break;
  case 1: i = 4; break;
  default: i = 0;
  }
  return a[i]; // want: bug
}

static int used;
static int tab[8];

void global_counter(int x) {
  if (used <= 8) tab[used++] = x; // want: bug
}

void sentinel_after_words(char *line) {
  char *w[8];
  int n = 0;
  for (char *t = strtok(line, " "); t && n < 8; t = strtok(0, " ")) w[n++] = t;
  w[n] = 0; // want: bug
  use(w);
}

void seven_bit_histogram(void) {
  int h[128] = {0}, c;
  while ((c = getchar()) != EOF) h[c]++; // want: bug
  use(h);
}

void signed_char_histogram(void) {
  char l[99];
  int h[256] = {0};
  if (!fgets(l, sizeof l, stdin)) return;
  for (char *p = l; *p; p++) h[*p]++; // want: bug
  use(h);
}

int search_from_the_size(int k) {
  int a[16], lo = 0, hi = 16;
  use(a);
  while (lo <= hi) {
    int mid = (lo + hi) / 2;
    if (a[mid] < k) // want: bug
      lo = mid + 1;
    else
      hi = mid - 1;
  }
  return lo;
}

void pairs_in_an_odd_array(void) {
  int a[9];
  for (int i = 0; i < 9; i += 2) a[i + 1] = 0; // want: bug
  use(a);
}

void strncat_size(void) {
  char b[32] = "";
  strncat(b, getenv("A"), sizeof b); // want: bug
  use(b);
}

void up_to_the_colon(void) {
  char l[100], name[20];
  if (!fgets(l, sizeof l, stdin)) return;
  char *c = strchr(l, ':');
  if (!c) return;
  memcpy(name, l, c - l); // want: bug
  use(name);
}

void first_word(void) {
  char l[100], name[20];
  if (!fgets(l, sizeof l, stdin)) return;
  char *d = name;
  for (char *s = l; *s && *s != ' '; s++) *d++ = *s; // want: bug
  use(name);
}

static void copy(char *d, const char *s) { while ((*d++ = *s++)); }

void copied_by_hand(void) {
  char b[4];
  copy(b, "hello"); // want: bug
  use(b);
}

static void fill_down(int *a, int n) {
  if (n == 0) return;
  a[n - 1] = 0;
  fill_down(a, n - 1);
}

void filled_recursively(void) {
  int a[4];
  fill_down(a, 5); // want: bug
  use(a);
}

void counter_in_a_member(void) {
  struct stack s = {0};
  for (int i = 0; i < 9; i++) s.v[s.top++] = i; // want: bug
  use(&s);
}

static void push(struct stack *s, int x) { s->v[s->top++] = x; }

void counter_in_a_callee(void) {
  struct stack s;
  s.top = 0;
  for (int i = 0; i < 9; i++) push(&s, i); // want: bug
  use(&s);
}

void ten_digits(unsigned v) {
  char b[8];
  int i = 0;
  v = 4000000000u;
  do {
    b[i++] = '0' + v % 10; // want: bug
    v /= 10;
  } while (v);
  use(b);
}

void filled_by_a_loop(void) {
  int a[5], t[10];
  for (int i = 0; i < 5; i++) a[i] = i * 3;
  t[a[4]] = 0; // want: bug
  use(t);
}

void local_table(void) {
  int a[5] = {1, 2, 3, 4, 10}, t[10];
  for (int i = 0; i < 5; i++) t[a[i]] = 0; // want: bug
  use(t);
}

void short_size(void) {
  unsigned n;
  if (scanf("%u", &n) != 1) return;
  uint16_t sz = n + 8; // want: size-overflow
  char *p = malloc(sz);
  if (p) read(0, p, n);
}

void freed_alias(void) {
  struct node *n = malloc(sizeof *n), *m = n;
  if (!n) return;
  free(n);
  m->a = 1; // want: bug
}

void next_after_free(struct node *n) {
  for (; n; n = n->next) // want: bug
    free(n);
}

void previous_neighbour(int n) {
  int *a = calloc(n, sizeof *a);
  if (!a) return;
  for (int i = 0; i < n; i++) a[i] = a[i - 1] + 1; // want: bug
}

void shifted_right(void) {
  int a[8];
  use(a);
  memmove(a + 1, a, sizeof a); // want: bug
}

void wide_sizeof(void) {
  wchar_t w[10];
  memset(w, 0, sizeof w * sizeof(wchar_t)); // want: bug
}

struct msg {
  size_t n;
  char d[];
};

struct msg *flexible_member(const char *s) {
  size_t n = strlen(s);
  struct msg *m = malloc(sizeof *m + n);
  if (!m) return 0;
  m->n = n;
  memcpy(m->d, s, n);
  m->d[m->n] = 0; // want: bug
  return m;
}

void sieve(int n) {
  char *sv = calloc(n, 1);
  if (!sv) return;
  for (int i = 2; i < n; i++)
    for (int j = 2 * i; j <= n; j += i) sv[j] = 1; // want: bug
}

void bit_past_the_set(void) {
  int bits[4];
  for (int i = 0; i <= 128; i++) bits[i / 32] |= 1 << i % 32; // want: bug
  use(bits);
}

void bits_rounded_down(size_t n) {
  uint8_t *b = calloc(n / 8, 1);
  if (!b) return;
  for (size_t i = 0; i < n; i++) b[i >> 3] = 1; // want: bug
}

int row_above(void) {
  int g[8][8] = {{0}}, s = 0;
  for (int y = 0; y < 8; y++)
    for (int x = 0; x < 8; x++)
      for (int d = -1; d <= 1; d++) s += g[y + d][x]; // want: bug
  return s;
}

static char *gbuf;
static size_t gsize;

static void ginit(void) {
  gsize = 16;
  gbuf = malloc(gsize);
  if (!gbuf) abort();
}

void global_block(void) {
  ginit();
  gbuf[gsize] = 0; // want: bug
}

void unterminated_initialiser(void) {
  char s[4] = {'a', 'b', 'c', 'd'};
  printf("%s", s); // want: bug
}

void signed_parameter(const char *src, int n) {
  char b[64];
  if (n < 64) memcpy(b, src, n); // want: unproved
  use(b);
}

void tested_after(void) {
  int i = 0, a[10];
  while (1) {
    a[i] = 0; // want: bug
    if (i++ >= 10) break;
  }
  use(a);
}

void not_equal(void) {
  int a[10];
  for (int i = 0; i != 11; i++) a[i] = 0; // want: bug
  use(a);
}

void doubling(void) {
  int a[10];
  for (int i = 1; i <= 16; i *= 2) a[i] = 0; // want: bug
  use(a);
}

void nested_counter(void) {
  int a[10], k = 0;
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 3; j++) a[k++] = 0; // want: bug
  use(a);
}

void escaped(const char *s) {
  char *o = malloc(strlen(s) + 1), *d = o;
  if (!o) return;
  for (; *s; s++) {
    if (*s == '"') *d++ = '\\'; // want: bug
    *d++ = *s; // want: unproved
  }
}

void filtered(const int *in) {
  int out[10], n = 0;
  for (int i = 0; i < 20; i++)
    if (in[i] > 0) out[n++] = in[i]; // want: bug
  use(out);
}
