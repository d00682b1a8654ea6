/* Everyday algorithms, all of them proved. */
#include "common.h"

void insertion_sort(void) {
  int a[10];
  use(a);
  for (int i = 1; i < 10; i++) {
    int j = i, v = a[i];
    while (j > 0 && a[j - 1] > v) {
      a[j] = a[j - 1]; // want: safe
      j--;
    }
    a[j] = v; // want: safe
  }
}

void selection_sort(void) {
  int a[10];
  use(a);
  for (int i = 0; i < 9; i++) {
    int m = i;
    for (int j = i + 1; j < 10; j++)
      if (a[j] < a[m]) m = j; // want: safe
    int t = a[m];
    a[m] = a[i];
    a[i] = t; // want: safe
  }
}

void bubble_sort(int n) {
  if (n <= 0) return;
  int *a = calloc(n, sizeof *a);
  if (!a) return;
  for (int i = 0; i < n - 1; i++)
    for (int j = 0; j < n - 1 - i; j++)
      if (a[j] > a[j + 1]) a[j + 1] = 0; // want: safe
}

int binary_search(int k, size_t n) {
  int *a = calloc(n, 4);
  if (!a) return 0;
  size_t lo = 0, hi = n;
  while (lo < hi) {
    size_t mid = lo + (hi - lo) / 2;
    if (a[mid] < k) // want: safe
      lo = mid + 1;
    else
      hi = mid;
  }
  return lo;
}

void merge(void) {
  int a[8], b[8], c[16], i = 0, j = 0, k = 0;
  use(a);
  use(b);
  while (i < 8 && j < 8) c[k++] = a[i] < b[j] ? a[i++] : b[j++]; // want: safe
  while (i < 8) c[k++] = a[i++];                                 // want: safe
  while (j < 8) c[k++] = b[j++];                                 // want: safe
  use(c);
}

void sift_up(void) {
  int h[32], i = 31;
  use(h);
  while (i > 0 && h[(i - 1) / 2] < h[i]) { // want: safe
    i = (i - 1) / 2;
  }
}

void sift_down(void) {
  int h[32], i = 0;
  use(h);
  while (2 * i + 1 < 32) {
    int c = 2 * i + 1;
    if (c + 1 < 32 && h[c + 1] > h[c]) c++; // want: safe
    h[i] = h[c]; // want: safe
    i = c;
  }
}

void decimal(unsigned v) {
  char b[11];
  int i = 10;
  b[i] = 0;
  do {
    b[--i] = '0' + v % 10; // want: safe
    v /= 10;
  } while (v);
  use(b);
}

void escape(const char *s) {
  size_t n = strlen(s);
  char *o = malloc(2 * n + 1), *d = o;
  if (!o) return;
  for (size_t i = 0; i < n; i++) {
    if (s[i] == '"') *d++ = '\\'; // want: safe-write
    *d++ = 'x'; // want: safe
  }
  *d = 0; // want: safe
}

void duplicate(const char *s) {
  char *o = malloc(strlen(s) + 1), *d = o;
  if (!o) return;
  while (*s) *d++ = *s++; // want: safe-write
  *d = 0; // want: safe
}

void nested_counter(void) {
  int a[12], k = 0;
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 3; j++) a[k++] = 0; // want: safe
  use(a);
}

void doubling(void) {
  int a[17];
  for (int i = 1; i <= 16; i *= 2) a[i] = 0; // want: safe
  use(a);
}

void read_fully(int fd) {
  char b[256];
  size_t got = 0;
  while (got < sizeof b) {
    ssize_t n = read(fd, b + got, sizeof b - got); // want: safe
    if (n <= 0) break;
    got += n;
  }
  use(b);
}

void growing_block(void) {
  size_t cap = 4, n = 0;
  int *a = malloc(cap * sizeof *a), c;
  if (!a) return;
  while ((c = getchar()) != EOF) {
    if (n == cap) {
      if (cap > 1000000) return;
      cap *= 2;
      a = realloc(a, cap * sizeof *a);
      if (!a) return;
    }
    a[n++] = c; // want: safe
  }
}

struct stack {
  int top;
  int v[8];
};

static bool full(const struct stack *s) { return s->top >= 8; }

static struct stack st;

void push_global(int x) {
  if (st.top < 8) st.v[st.top++] = x; // want: safe
}

int pop_global(void) {
  if (st.top > 0) return st.v[--st.top]; // want: safe
  return 0;
}

void pixels(int w, int h) {
  if (w <= 0 || h <= 0 || w > 4096 || h > 4096) return;
  unsigned char *p = malloc(w * h * 3);
  if (!p) return;
  for (int y = 0; y < h; y++)
    for (int x = 0; x < w; x++)
      for (int c = 0; c < 3; c++) p[(y * w + x) * 3 + c] = 0; // want: safe
}

void bit_set(size_t n) {
  if (n > 1 << 20) return;
  uint8_t *b = calloc((n + 7) / 8, 1);
  if (!b) return;
  for (size_t i = 0; i < n; i++) b[i >> 3] |= 1; // want: safe
}

void base64(size_t n) {
  if (n > 1 << 20) return;
  char *o = malloc((n + 2) / 3 * 4 + 1);
  size_t j = 0;
  if (!o) return;
  for (size_t i = 0; i < n; i += 3) {
    o[j++] = 1;
    o[j++] = 1;
    o[j++] = 1;
    o[j++] = 1; // want: safe
  }
  o[j] = 0; // want: safe
}

void rows(int n, int m) {
  if (n <= 0 || m <= 0) return;
  int **g = malloc(n * sizeof *g);
  if (!g) return;
  for (int i = 0; i < n; i++) {
    g[i] = malloc(m * sizeof(int));
    if (!g[i]) return;
    for (int j = 0; j < m; j++) g[i][j] = 0; // want: safe
  }
}

int neighbours(void) {
  int g[8][8] = {{0}}, s = 0;
  static const int dx[4] = {-1, 1, 0, 0};
  for (int x = 0; x < 8; x++)
    for (int d = 0; d < 4; d++) {
      int clear_next = x + dx[d];
      if (clear_next < 0 || clear_next >= 8) continue;
      s += g[clear_next][x]; // want: safe
    }
  return s;
}

void local_table(void) {
  int a[5] = {1, 2, 3, 4, 9}, t[10];
  for (int i = 0; i < 5; i++) t[a[i]] = 0; // want: safe
  use(t);
}

void key_and_value(void) {
  char l[80];
  if (!fgets(l, sizeof l, stdin)) return;
  l[strcspn(l, "\n")] = 0; // want: safe
  char *e = strchr(l, '=');
  if (e) {
    *e = 0; // want: safe
    puts(e + 1); // want: safe
  }
}

void clamps(int n) {
  int a[10];
  n = n < 0 ? 0 : n > 9 ? 9 : n;
  a[n] = 0;                             // want: safe
  a[(unseen() % 10 + 10) % 10] = 0;     // want: safe
  a[(unsigned)unseen() % COUNT(a)] = 0; // want: safe
  use(a);
}

void shuffle(void) {
  int a[52];
  use(a);
  for (int i = 51; i > 0; i--) {
    int j = rand() % (i + 1);
    a[j] = a[i]; // want: safe
  }
}

void edit_distance(const char *a, const char *b) {
  size_t n = strlen(a), m = strlen(b);
  int (*d)[m + 1] = malloc((n + 1) * sizeof *d);
  if (n > 1000 || m > 1000 || !d) return;
  for (size_t i = 1; i <= n; i++)
    for (size_t j = 1; j <= m; j++) d[i][j] = d[i - 1][j - 1]; // want: safe
}

void in_pieces(void) {
  char a[100];
  size_t left = sizeof a;
  char *p = a;
  while (left > 0) {
    size_t k = left < 16 ? left : 16;
    memset(p, 0, k); // want: safe
    p += k;
    left -= k;
  }
  use(a);
}

void records(int fd) {
  unsigned char b[512];
  ssize_t n = read(fd, b, sizeof b);
  if (n < 0) return;
  size_t o = 0;
  while (o + 2 <= (size_t)n) {
    size_t len = b[o + 1]; // want: safe
    if (len > n - o - 2) break;
    fwrite(b + o + 2, 1, len, stdout); // want: safe
    o += 2 + len;
  }
}

static int part(int *a, int lo, int hi) {
  int p = a[hi], i = lo;
  for (int j = lo; j < hi; j++)
    if (a[j] < p) {
      int t = a[i];
      a[i] = a[j];
      a[j] = t; // want: conditional
      i++;
    }
  return i;
}

static void sort(int *a, int lo, int hi) {
  if (lo >= hi) return;
  int p = part(a, lo, hi);
  sort(a, lo, p - 1);
  sort(a, p + 1, hi);
}

void quicksort(void) {
  int a[20];
  use(a);
  sort(a, 0, 19);
}

void sieve(int n) {
  if (n < 1 || n > 1000) return;
  char *sv = calloc(n + 1, 1);
  if (!sv) return;
  for (int i = 2; i * i <= n; i++)
    if (!sv[i])                                      // want: safe
      for (int j = i * i; j <= n; j += i) sv[j] = 1; // want: safe
}

void triangle(void) {
  int t[55];
  for (int i = 0; i < 10; i++)
    for (int j = 0; j <= i; j++) t[i * (i + 1) / 2 + j] = 0; // want: safe
  use(t);
}

void probing(unsigned h) {
  static int t[64];
  unsigned i = h & 63;
  while (t[i]) // want: safe
    i = (i + 1) & 63;
  t[i] = 1; // want: safe
}

int best(int argc, char **argv) {
  int best = -1, a[10];
  use(a);
  for (int i = 0; i < 10; i++)
    if (best < 0 || a[i] > a[best]) best = i; // want: safe
  return a[best]; // want: safe
}

void automaton(void) {
  int st = 0;
  static const int clear_next[3][2] = {{1, 2}, {0, 2}, {2, 0}};
  while (unseen()) st = clear_next[st][unseen() & 1]; // want: safe
}

void bit_length(unsigned x) {
  int c[33] = {0}, n = 0;
  for (; x; x >>= 1) n++;
  c[n]++; // want: safe
  use(c);
}

void filled_by_a_loop(void) {
  int a[5], t[15];
  for (int i = 0; i < 5; i++) a[i] = i * 3;
  t[a[4]] = 0; // want: safe
  use(t);
}

static void copy(char *d, const char *s) { while ((*d++ = *s++)); } // want: safe

void copied_by_hand(void) {
  char b[6];
  copy(b, "hello");
  use(b);
}

static size_t len(const char *s) {
  const char *p = s;
  while (*p) p++; // want: safe
  return p - s;
}

void measured_by_hand(void) {
  char b[8] = {0};
  b[len("seven")] = 1; // want: safe
  use(b);
}

void unrolled(size_t n) {
  if (n > 999) return;
  int *a = calloc(n, 4);
  if (!a) return;
  for (size_t i = n; i-- > 0;) a[i] = 0; // want: safe
  size_t i = 0;
  for (; i + 4 <= n; i += 4) a[i + 3] = 0; // want: safe
  for (; i < n; i++) a[i] = 0;             // want: safe
}

int main(int argc, char **argv) {
  for (int i = 1; i < argc; i++) {
    if (argv[i][0] == '-' && argv[i][1] == 'o' && argv[i][2] == 0 && i + 1 < argc) // want: safe
      puts(argv[++i]);                                                             // want: safe
    else if (!strncmp(argv[i], "--x=", 4))
      puts(argv[i] + 4); // want: safe
  }
}
