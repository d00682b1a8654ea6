/* Correct code that looks wrong from nearby. Nothing here may draw a warning. */
#include "common.h"

struct buf {
  char *p;
  size_t len, cap;
};

void append_text(struct buf *b, const char *s, size_t n) {
  if (b->len + n + 1 > b->cap) {
    size_t c = b->cap ? b->cap * 2 : 16;
    while (c < b->len + n + 1) c *= 2;
    char *p = realloc(b->p, c);
    if (!p) return;
    b->p = p;
    b->cap = c;
  }
  memcpy(b->p + b->len, s, n);
  b->len += n;
  b->p[b->len] = 0;
}

void append_char(struct buf *b, char c) {
  if (b->len == b->cap) {
    b->cap = b->cap ? 2 * b->cap : 8;
    b->p = realloc(b->p, b->cap);
  }
  b->p[b->len++] = c;
}

void small_or_heap(int big, const char *s) {
  char small[16], *p = small;
  size_t n = strlen(s);
  if (n >= sizeof small) p = malloc(n + 1);
  if (p) strcpy(p, s);
  use(p);
}

void same_test_twice(int wide) {
  char b[8];
  int n = wide ? 16 : 8;
  char *p = wide ? malloc(16) : b;
  if (p) memset(p, 0, n);
  use(p);
}

void set_under_the_same_test(int k) {
  int a[4], i = -1;
  if (k > 0) i = k & 3;
  use(a);
  if (k > 0) a[i] = 0;
  use(a);
}

void found_flag(int *v) {
  int a[4], last = -1, found = 0;
  for (int i = 0; i < 4; i++)
    if (v[i]) {
      last = i;
      found = 1;
    }
  if (found) a[last] = 0;
  use(a);
}

void flushed_when_full(const int *v) {
  int a[8], n = 0;
  for (int i = 0; i < 64; i++) {
    a[n++] = v[i];
    if (n == 8) {
      use(a);
      n = 0;
    }
  }
}

void every_other(void) {
  int a[5], n = 0;
  for (int i = 0; i < 10; i++)
    if (i % 2 == 0) a[n++] = i;
  use(a);
}

void primes(void) {
  int a[25], n = 0;
  for (int i = 2; i < 100; i++) {
    int p = 1;
    for (int j = 2; j < i; j++)
      if (i % j == 0) p = 0;
    if (p) a[n++] = i;
  }
  use(a);
}

void last_round_differs(void) {
  int a[10];
  use(a);
  for (int i = 0; i <= 10; i++) {
    if (i == 10)
      puts("end");
    else
      a[i] = 0;
  }
  use(a);
}

void neighbours(void) {
  int a[10];
  use(a);
  for (int i = 0; i < 10; i++) {
    int prev = i ? a[i - 1] : 0, next = i < 9 ? a[i + 1] : 0;
    a[i] = prev + next;
  }
  use(a);
}

void first_flag(void) {
  int a[10], first = 1;
  use(a);
  for (int i = 0; i < 10; i++) {
    if (!first) a[i] += a[i - 1];
    first = 0;
  }
  use(a);
}

void done_flag(void) {
  int a[10], done = 0;
  use(a);
  for (int i = 0; i < 100 && !done; i++) {
    a[i] = 0;
    if (i == 9) done = 1;
  }
  use(a);
}

enum kind { A, B };
struct hdr {
  enum kind k;
};
struct big {
  struct hdr h;
  long x[4];
};

static long val(struct hdr *h) { return h->k == B ? ((struct big *)h)->x[3] : 0; }

long tagged_struct(void) {
  struct hdr h = {A};
  return val(&h);
}

static void fill(int *a, int n, int both) {
  a[0] = 0;
  if (both) a[n] = 0;
}

void optional_write(void) {
  int x;
  fill(&x, 5, 0);
  use(&x);
}

static int idx(int c) {
  if (c >= '0' && c <= '9') return c - '0';
  return -1;
}

void digit_index(void) {
  int h[10] = {0}, c;
  while ((c = getchar()) != EOF)
    if (isdigit(c)) h[idx(c)]++;
  use(h);
}

void letter_index(void) {
  int h[26] = {0}, c;
  while ((c = getchar()) != EOF)
    if (isalpha(c)) h[tolower(c) - 'a']++;
  use(h);
}

void lines(void) {
  char l[64];
  while (fgets(l, sizeof l, stdin)) {
    size_t n = strlen(l);
    if (n && l[n - 1] == '\n') l[n - 1] = 0;
    if (l[0] == '#' || !l[0]) continue;
    puts(l);
  }
}

void asked_again(void) {
  int n, a[100];
  do {
    if (scanf("%d", &n) != 1) return;
  } while (n < 1 || n > 100);
  for (int i = 0; i < n; i++) a[i] = 0;
  use(a);
}

static bool okay(int n) { return n > 0 && n <= 100; }

static void die(const char *m) {
  fputs(m, stderr);
  exit(1);
}

void checked_by_helpers(void) {
  int n, a[100];
  if (scanf("%d", &n) != 1 || !okay(n)) die("x");
  a[n - 1] = 0;
  use(a);
}

void count_from_input(void) {
  int n;
  if (scanf("%d", &n) != 1 || n < 0) return;
  int *a = malloc(n * sizeof *a);
  if (!a) return;
  for (int i = 0; i < n; i++) scanf("%d", a + i);
  free(a);
}

void checked_product(void) {
  size_t n;
  if (scanf("%zu", &n) != 1 || n > SIZE_MAX / sizeof(int)) return;
  int *a = malloc(n * sizeof *a);
  if (!a) return;
  for (size_t i = 0; i < n; i++) a[i] = 0;
}

void builtin_product(void) {
  size_t n, m, t;
  if (scanf("%zu %zu", &n, &m) != 2 || __builtin_mul_overflow(n, m, &t)) return;
  char *a = malloc(t);
  if (a && t) a[t - 1] = 0;
}

void divided_limit(void) {
  unsigned w, h;
  if (scanf("%u %u", &w, &h) != 2 || !w || h > 0xffffffffu / w) return;
  char *a = malloc(w * h);
  if (a) memset(a, 0, w * h);
}

void checked_sum(void) {
  unsigned a, b;
  char buf[64];
  if (scanf("%u %u", &a, &b) != 2 || a + b < a || a + b > sizeof buf) return;
  memset(buf + a, 0, b);
  use(buf);
}

void hash(void) {
  unsigned h = 5381;
  int t[64] = {0}, c;
  while ((c = getchar()) != EOF) h = h * 33 + c;
  t[h % 64]++;
  t[h >> 26]++;
  use(t);
}

void one_based(void) {
  int *a = malloc(10 * sizeof *a);
  if (!a) return;
  a -= 1;
  for (int i = 1; i <= 10; i++) a[i] = 0;
}

void grown_on_demand(int n) {
  char *p = 0;
  size_t c = 0;
  for (int i = 0; i < n; i++) {
    if ((size_t)i >= c) {
      c = c * 2 + 1;
      p = realloc(p, c);
    }
    p[i] = 0;
  }
}

void freed_on_one_path(int k) {
  char *p = malloc(4);
  if (!p) return;
  if (k) free(p);
  if (!k) {
    p[0] = 0;
    free(p);
  }
}

void failed_realloc(void) {
  char *p = malloc(4), *q = realloc(p, 8);
  if (!p) return;
  if (!q) {
    p[0] = 0;
    return;
  }
  q[7] = 0;
}

struct n {
  struct n *next;
};

void free_list(struct n *p) {
  while (p) {
    struct n *x = p->next;
    free(p);
    p = x;
  }
}

void low_bits(int n) {
  int a[8] = {0};
  switch (n & 7) {
  case 7: a[6]++;
  case 3: a[2]++;
  default: a[n & 7]++;
  }
  use(a);
}

int nibbles(unsigned x) {
  static const char t[16] = {0};
  int s = 0;
  while (x) {
    s += t[x & 15];
    x >>= 4;
  }
  return s;
}

void padded_block(int len, char *s) {
  char b[4];
  int k = 0;
  for (int i = 0; i < len; i++) {
    b[k++] = s[i];
    if (k == 4) {
      use(b);
      k = 0;
    }
  }
  if (k) {
    for (int j = k; j < 4; j++) b[j] = 0;
  }
  use(b);
}

void clamped(int n) {
  int a[16];
  if (n <= 0) n = 1;
  if (n > 1000) return;
  int m = n < 16 ? n : 16;
  for (int i = 0; i < m; i++) a[i] = n;
  use(a);
}

void unrelated_tests(int op, int r) {
  int regs[8];
  if (op < 100) use(&op);
  if (op < 200 && r == op) regs[r & 7] = 0;
  use(regs);
}

void stops_early(const char *s) {
  char o[8];
  int n = 0;
  for (; *s; s++) {
    if (n == 7) break;
    o[n++] = *s;
  }
  o[n] = 0;
  use(o);
}

void squeezed(void) {
  char l[80], w[80];
  int i = 0, j = 0;
  if (!fgets(l, sizeof l, stdin)) return;
  while (l[i]) {
    if (l[i] != ' ') w[j++] = l[i];
    i++;
  }
  w[j] = 0;
  puts(w);
}

void flat_matrix(void) {
  int m[3][3] = {{0}};
  int *p = &m[0][0];
  for (int i = 0; i < 9; i++) p[i] = i;
  memset(m[0], 0, sizeof m);
  use(m);
}

struct r {
  int a, b, c;
};
void members_as_an_array(void) {
  struct r x;
  memset(&x.a, 0, sizeof x);
  int *p = &x.a;
  p[2] = 0;
  use(&x);
}

void stack(int n) {
  int s[32], top = -1;
  for (int i = 0; i < n; i++) {
    if (unseen()) {
      if (top < 31) s[++top] = i;
    } else if (top >= 0)
      use(&s[top--]);
  }
  if (top != -1) s[top] = 0;
  use(s);
}

void dice(void) {
  int d = rand() % 6 + 1, c[7] = {0};
  c[d]++;
  c[(int)(rand() / (RAND_MAX + 1.0) * 7)]++;
  use(c);
}

static int sum(const int *a, int lo, int hi) {
  if (lo > hi) return 0;
  if (lo == hi) return a[lo];
  int m = (lo + hi) / 2;
  return sum(a, lo, m) + sum(a, m + 1, hi);
}

int halves(void) {
  int a[7] = {0};
  return sum(a, 0, 6) + sum(a, 7, 6);
}

void directory(const char *path) {
  const char *s = strrchr(path, '/');
  char d[256];
  size_t n = s ? (size_t)(s - path) : 0;
  if (n >= sizeof d) return;
  memcpy(d, path, n);
  d[n] = 0;
  use(d);
}

void formatted(int x) {
  char b[12];
  sprintf(b, "%d", x);
  char h[3];
  sprintf(h, "%02x", x & 255);
  char t[9];
  sprintf(t, "%02d:%02d:%02d", x / 3600 % 24, x / 60 % 60, x % 60);
  use(b);
}

int main(int argc, char **argv) {
  int c;
  if (argc < 2) return 1;
  while (--argc > 0 && (*++argv)[0] == '-') {
    c = argv[0][1];
    switch (c) {
    case 'd':
      if (argc <= 1) die("u");
      if (argv[0][2] == 0) {
        argv++;
        argc--;
        puts(argv[0]);
      } else
        puts(argv[0] + 2);
      break;
    case 'n': unseen(); c = atoi(argv[0] + 2);
    }
  }
}
