/* Slips within one function, as real programs have them. */
#include "common.h"

int one_based(int n) {
  int *a = malloc(n * sizeof *a);
  if (!a) return 0;
  for (int i = 1; i <= n; i++) a[i] = i; // want: bug
  return 0;
}

void vla_from_the_top(int n) {
  int a[n];
  for (int i = n; i >= 0; i--) a[i] = 0; // want: bug
  use(a);
}

void clamped_to_the_size(int *a, int n) {
  int t[16];
  if (n > 16) n = 16;
  for (int i = 0; i < n; i++) t[i] = a[i];
  t[n] = 0; // want: bug
  use(t);
}

void next_neighbour(void) {
  int a[10] = {0};
  use(a);
  for (int i = 0; i < 10; i++)
    if (a[i] > a[i + 1]) use(a); // want: bug
}

void insertion_sort(void) {
  int a[10];
  use(a);
  for (int i = 1; i < 10; i++) {
    int j = i, v = a[i];
    while (j >= 0 && a[j - 1] > v) { // want: bug
      j--;
    }
    use(&j);
  }
}

struct stack {
  int top;
  int v[8];
};

void push_when_full(struct stack *s, int x) {
  if (s->top > 8) return;
  s->v[s->top++] = x; // want: bug
}

void push_after_increment(struct stack *s, int x) {
  if (s->top < 8) s->v[++s->top] = x; // want: bug
}

int pop_when_empty(struct stack *s) {
  if (s->top < 0) return 0;
  return s->v[--s->top]; // want: bug
}

struct ring {
  unsigned head;
  char d[16];
};

void ring_wraps_late(struct ring *r, char c) {
  r->head++;
  if (r->head > 16) r->head = 0;
  r->d[r->head] = c; // want: bug
}

void mask_too_wide(struct ring *r, char c) {
  r->d[r->head++ & 31] = c; // want: bug
}

void modulus_too_great(struct ring *r, char c) {
  r->d[r->head++ % 17] = c; // want: bug
}

char *joined_path(const char *a, const char *b) {
  char *r = malloc(strlen(a) + strlen(b) + 1);
  if (!r) return 0;
  strcpy(r, a);
  strcat(r, "/");
  strcat(r, b); // want: bug
  return r;
}

void terminator_at_sizeof(const char *s) {
  char b[32];
  strncpy(b, s, sizeof b);
  b[sizeof b] = 0; // want: bug
  use(b);
}

void terminator_after_read(int fd) {
  char b[64];
  ssize_t n = read(fd, b, sizeof b);
  if (n <= 0) return;
  b[n] = 0; // want: bug
  use(b);
}

void read_may_fail(int fd) {
  char b[64];
  ssize_t n = read(fd, b, sizeof b - 1);
  b[n] = 0; // want: bug
  use(b);
}

void chop_empty_line(FILE *f) {
  char b[64];
  if (!fgets(b, sizeof b, f)) return;
  b[strlen(b) - 1] = 0; // want: bug
  use(b);
}

void sizeof_as_count(void) {
  int a[8];
  for (size_t i = 0; i < sizeof a; i++) a[i] = 0; // want: bug
  use(a);
}

void wrong_element_size(int n) {
  long *p = malloc(n * sizeof(int));
  if (!p) return;
  for (int i = 0; i < n; i++) p[i] = 0; // want: bug
}

struct node {
  struct node *next;
  long a, b;
};

struct node *sizeof_the_pointer(void) {
  struct node *n = malloc(sizeof n);
  if (!n) return 0;
  n->b = 1; // want: bug
  return n;
}

void one_column_more(int r, int c) {
  int *m = calloc((size_t)r * c, sizeof *m);
  if (!m) return;
  for (int i = 0; i < r; i++)
    for (int j = 0; j <= c; j++) m[i * c + j] = 0; // want: bug
}

void swapped_subscripts(void) {
  int m[3][5];
  for (int i = 0; i < 5; i++)
    for (int j = 0; j < 3; j++) m[i][j] = 0; // want: bug
  use(m);
}

static const char *days[] = {"a", "b", "c", "d", "e", "f", "g"};

const char *day_up_to_seven(int d) {
  if (d < 0 || d > 7) return 0;
  return days[d]; // want: bug
}

const char *day_from_one(int d) {
  if (d < 1 || d > 7) return 0;
  return days[d]; // want: bug
}

void terminator_after_getchar(void) {
  char b[16];
  int c, n = 0;
  while ((c = getchar()) != EOF && n < 16) b[n++] = c;
  b[n] = 0; // want: bug
  use(b);
}

void terminator_after_copy(const char *s) {
  char b[16];
  size_t i;
  for (i = 0; s[i] && i < sizeof b; i++) b[i] = s[i];
  b[i] = 0; // want: bug
  use(b);
}

static int find(const int *a, int n, int k) {
  for (int i = 0; i < n; i++)
    if (a[i] == k) return i;
  return -1;
}

void not_found(int k) {
  int a[8], b[8];
  use(a);
  b[find(a, 8, k)] = 1; // want: bug
  use(b);
}

struct vec {
  int *d;
  size_t n, cap;
};

static void vinit(struct vec *v, size_t cap) {
  v->d = malloc(cap * sizeof(int));
  v->n = 0;
  v->cap = cap;
}

void up_to_the_capacity(void) {
  struct vec v;
  vinit(&v, 4);
  if (!v.d) return;
  for (size_t i = 0; i <= v.cap; i++) v.d[i] = 0; // want: bug
}

void grown_in_bytes(struct vec *v, int x) {
  if (v->n == v->cap) {
    v->cap *= 2;
    v->d = realloc(v->d, v->cap);
    if (!v->d) abort();
  }
  v->d[v->n++] = x; // want: bug
}

void shrunk(void) {
  int *p = malloc(8 * sizeof *p);
  if (!p) return;
  int *q = realloc(p, 4 * sizeof *p);
  if (!q) return;
  q[7] = 0; // want: bug
}

void four_digits(int a, int b) {
  char s[8];
  if (a < 0 || a > 9999) return;
  sprintf(s, "id-%d-x", a); // want: bug
  use(s);
}

void snprintf_result(void) {
  char s[16];
  int n = snprintf(s, sizeof s, "%s", getenv("X"));
  s[n] = '\n'; // want: bug
  use(s);
}

void length_in_a_header(int fd) {
  struct {
    uint16_t len;
  } h;
  char b[256];
  if (read(fd, &h, sizeof h) != sizeof h) return;
  read(fd, b, ntohs(h.len)); // want: bug
}

void signed_length(int fd) {
  int len;
  char b[256];
  if (read(fd, &len, sizeof len) != sizeof len || len > 256) return;
  read(fd, b, len); // want: bug
}

void length_byte(int fd) {
  unsigned char p[128], name[32];
  if (read(fd, p, sizeof p) < 2) return;
  unsigned n = p[0];
  memcpy(name, p + 1, n); // want: bug
  use(name);
}

void length_checked_for_the_target(int fd) {
  unsigned char p[128], name[300];
  if (read(fd, p, sizeof p) < 2) return;
  unsigned n = p[0] << 8 | p[1];
  if (n > sizeof name) return;
  memcpy(name, p + 2, n); // want: bug
  use(name);
}

void up_to_the_end_pointer(void) {
  int a[10], *end = a + 10;
  for (int *p = a; p <= end; p++) *p = 0; // want: bug
  use(a);
}

void unsigned_countdown(void) {
  char b[10];
  use(b);
  for (unsigned i = 9; i >= 0; i--) b[i] = 0; // want: bug
}

void reversed(const char *s) {
  size_t n = strlen(s);
  char *r = malloc(n + 1);
  if (!r) return;
  for (size_t i = 0; i < n; i++) r[i] = s[n - i];
  r[n + 1] = 0; // want: bug
}

void hex_digits(const unsigned char *in, size_t n) {
  char *o = malloc(2 * n);
  if (!o) return;
  for (size_t i = 0; i < n; i++) sprintf(o + 2 * i, "%02x", in[i]); // want: bug
}

struct ctx {
  int *rows[4];
};

void row_in_a_member(struct ctx *c, int i) {
  c->rows[i] = malloc(12);
  if (!c->rows[i]) return;
  c->rows[i][3] = 0; // want: bug
}

void rows_of_a_matrix(int n, int m) {
  int **g = malloc(n * sizeof *g);
  for (int i = 0; i < n; i++) g[i] = malloc(m * sizeof(int));
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= m; j++) g[i][j] = 0; // want: bug
}

enum color { RED, GREEN, BLUE, NCOLORS };

static const int hue[BLUE] = {1, 2};

int table_shorter_than_its_enum(void) {
  int s = 0;
  for (enum color c = RED; c < NCOLORS; c++) s += hue[c]; // want: bug
  return s;
}
