/* Slips that pass through calls, memory and input. */
#include "common.h"

struct buf {
  char *p;
  size_t len, cap;
};

static void grow(struct buf *b, size_t need) {
  if (b->len + need > b->cap) {
    b->cap = b->len + need;
    b->p = realloc(b->p, b->cap);
    if (!b->p) abort();
  }
}

void grown_without_terminator(const char *s) {
  struct buf b = {0};
  size_t n = strlen(s);
  if (!n) return;
  grow(&b, n);
  memcpy(b.p + b.len, s, n);
  b.len += n;
  b.p[b.len] = 0; // want: bug
}

static int *new_ints(int n) { return malloc(n); }

void wrapper_takes_bytes(void) {
  int *a = new_ints(10);
  if (!a) return;
  for (int i = 0; i < 10; i++) a[i] = 0; // want: bug
}

static void out(int **p, int *n) {
  *n = 4;
  *p = calloc(*n, sizeof **p);
}

void out_parameters(void) {
  int *a, n;
  out(&a, &n);
  if (!a) return;
  a[n] = 0; // want: bug
}

struct span {
  char *p;
  int n;
};

static struct span sub(char *p, int n) { return (struct span){p, n}; }

void returned_span(void) {
  char b[8];
  struct span s = sub(b, 9);
  memset(s.p, 0, s.n); // want: bug
}

static void inner(char *p, int n) { memset(p, 0, n); }

static void middle(char *p, int n) { inner(p + 1, n); }

static void outer(char *p, int n) {
  if (n > 0) middle(p, n);
}

void three_levels(void) {
  char b[8];
  outer(b, sizeof b); // want: bug
}

static void each(int *a, int n, void (*f)(int *)) {
  for (int i = 0; i < n; i++) f(a + i);
}

static void clear_next(int *p) { p[1] = 0; }

void callback(void) {
  int a[4];
  each(a, 4, clear_next); // want: bug
}

static int ask(void) {
  int v = 0;
  scanf("%d", &v);
  return v;
}

static int chosen;
static int slots[16];

static void choose(void) { chosen = ask(); }

void input_in_a_global(void) {
  choose();
  slots[chosen] = 1; // want: bug
}

struct cfg {
  int n;
  char name[8];
};

static void load(struct cfg *c, FILE *f) { fread(c, sizeof *c, 1, f); }

void count_from_a_file(FILE *f) {
  struct cfg c;
  int t[10];
  load(&c, f);
  for (int i = 0; i < c.n; i++) t[i] = 0; // want: bug
  use(t);
}

static uint32_t be32(const uint8_t *p) { return (uint32_t)p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3]; }

void big_endian_length(int fd) {
  uint8_t h[4], b[1024];
  if (read(fd, h, 4) != 4) return;
  read(fd, b, be32(h)); // want: bug
}

void short_header(int fd) {
  uint8_t h[3];
  if (read(fd, h, 3) != 3) return;
  printf("%u", be32(h)); // want: bug
}

static void parse(const uint8_t *p, size_t n) {
  char name[16];
  if (n < 1) return;
  size_t l = p[0];
  if (l + 1 > n) return;
  memcpy(name, p + 1, l); // want: unproved
  use(name);
}

void parsed_packet(int fd) {
  uint8_t b[512];
  ssize_t n = read(fd, b, sizeof b);
  if (n > 0) parse(b, n); // want: bug
}

void product_wraps(int fd) {
  uint32_t n;
  if (read(fd, &n, 4) != 4) return;
  int *a = malloc(n * 4u); // want: size-overflow
  if (a)
    for (uint32_t i = 0; i < n; i++) a[i] = 0;
}

void difference_wraps(int fd) {
  size_t n;
  char b[64];
  if (read(fd, &n, 8) != 8 || n > 64) return;
  memcpy(b, slots, n - 4); // want: bug
  use(b);
}

void complaint_only(void) {
  int i = ask();
  if (i >= 16) printf("bad\n");
  slots[i] = 0; // want: bug
}

void or_for_and(void) {
  int i = ask();
  if (i >= 0 || i < 16) slots[i] = 0; // want: bug
}

void other_variable(void) {
  int i = ask(), j = ask();
  if (i < 0 || i >= 16) return;
  slots[j] = slots[i]; // want: bug
}

void negative_remainder(void) {
  int i = ask();
  slots[i % 16] = 0; // want: bug
}

void stepped_after_the_check(void) {
  int i = ask();
  if (i < 0 || i >= 16) return;
  i++;
  slots[i] = 0; // want: bug
}

void check_of_a_cast(void) {
  int i = ask();
  if ((char)i >= 0 && (char)i < 16) slots[i] = 0; // want: bug
}

void no_lower_bound(void) {
  long v = strtol(getenv("N"), 0, 10);
  if (v > 15) return;
  slots[v] = 0; // want: bug
}

void two_steps(void) {
  char *p = malloc(8);
  if (!p) return;
  p += 4;
  p += 4;
  *p = 0; // want: bug
}

void either_buffer(int k) {
  char a[4], b[16], *p = k ? a : b;
  memset(p, 0, 16); // want: bug
}

union u {
  char c[4];
  short s[2];
};

void wider_cast(void) {
  union u x;
  ((long *)&x)[0] = 0; // want: bug
}

struct pt {
  int x, y;
};

void sizeof_in_pointer_arithmetic(void) {
  struct pt p[3];
  for (struct pt *q = p; q < p + sizeof p; q++) q->x = 0; // want: bug
}

void size_of_a_pointer(char b[16]) {
  char t[4];
  memcpy(t, b, sizeof(char *)); // want: bug
  use(t);
}

void misplaced_parenthesis(const char *s) {
  char *d = malloc(strlen(s + 1));
  if (d) strcpy(d, s); // want: bug
}

void appended(void) {
  char a[8] = "abcd", b[8] = "efgh";
  strcat(a, b); // want: bug
  use(a);
}

void strncpy_fills_up(void) {
  char a[8];
  strncpy(a, "0123456789", sizeof a);
  printf("%zu", strlen(a)); // want: bug
}

void read_is_no_string(int fd) {
  char a[32];
  if (read(fd, a, sizeof a) > 0) puts(a); // want: bug
}

void antidiagonal(void) {
  int a[4][4];
  for (int i = 0; i < 4; i++) a[i][4 - i] = 0; // want: bug
  use(a);
}

void reversed_from_the_size(int n) {
  if (n < 1) return;
  int *a = malloc(n * sizeof *a);
  if (!a) return;
  for (int i = 0, j = n; i < j; i++, j--) a[j] = a[i]; // want: bug
}

void second_of_one(int n) {
  if (n < 1) return;
  int *f = malloc(n * sizeof *f);
  if (!f) return;
  f[0] = 0;
  f[1] = 1; // want: bug
}

void do_while(void) {
  int a[10], i = 0;
  do {
    a[i] = 0; // want: bug
  } while (i++ < 10);
  use(a);
}

void goto_loop(void) {
  int a[10], i = 0;
again:
  a[i] = 0; // want: bug
  if (++i <= 10) goto again;
  use(a);
}

void endless_char(void) {
  char b[200];
  for (unsigned char i = 0; i <= 255; i++) b[i] = 0; // want: bug
}

void search_fails(int k) {
  int a[10], i;
  use(a);
  for (i = 0; i < 10; i++)
    if (a[i] == k) break;
  a[i] = 0; // want: bug
  use(a);
}

void tested_too_late(void) {
  int a[10], i = 0;
  use(a);
  while (a[i] != 0 && i < 10) i++; // want: bug
  use(&i);
}

struct q {
  int h, t, d[8];
};

void queue(struct q *q, int x) {
  q->t = (q->t + 1) % 9;
  q->d[q->t] = x; // want: bug
}

struct tbl {
  struct pt *e;
  int n;
};

struct tbl *table_of_points(int n) {
  struct tbl *t = malloc(sizeof *t);
  if (!t) return 0;
  t->n = n;
  t->e = malloc(n * sizeof(int));
  if (!t->e) return 0;
  for (int i = 0; i < t->n; i++) t->e[i].y = 0; // want: bug
  return t;
}

static void drop(struct tbl *t) {
  free(t->e);
  free(t);
}

int dropped(void) {
  struct tbl *t = table_of_points(2);
  if (!t) return 0;
  drop(t);
  return t->n; // want: bug
}

void alias_after_realloc(void) {
  char *p = malloc(4), *q = p + 1;
  if (!p) return;
  p = realloc(p, 100);
  if (!p) return;
  *q = 0; // want: bug
}

int hex_table(int c) {
  static const char hex[] = "0123456789abcde";
  return hex[c & 31]; // want: bug
}

int months(void) {
  static const int len[12] = {31};
  int s = 0;
  for (int m = 1; m <= 12; m++) s += len[m]; // want: bug
  return s;
}

void scalar(void) {
  int *p = &chosen;
  p[1] = 0; // want: bug
}

void on_the_stack(size_t n) {
  char *p = alloca(n);
  p[n] = 0; // want: bug
}

void fgets_one_more(void) {
  char b[16];
  int n = ask();
  if (n < 0 || n > 16) return;
  fgets(b, n + 1, stdin); // want: bug
}

static size_t at_most_32(size_t n) { return n > 32 ? 32 : n; }

void clamped_in_a_callee(const char *s) {
  char b[32];
  size_t n = at_most_32(strlen(s));
  memcpy(b, s, n);
  b[n] = 0; // want: bug
  use(b);
}

void into_a_member(void) {
  struct {
    char a[4];
    int z;
  } r[2];
  strcpy(r[0].a, "abcd"); // want: bug
  use(r);
}

void appended_in_a_loop(int argc, char **argv) {
  char b[16] = "";
  for (int i = 0; i < 5; i++) strcat(b, "abcd"); // want: bug
  use(b);
}

static int depth;
static int stk[4];

static void enter(void) { stk[depth++] = 1; }

void five_levels(void) {
  depth = 0;
  enter();
  enter();
  enter();
  enter();
  enter(); // want: bug
}

void next_pixel(int w, int h) {
  if (w < 1 || h < 1) return;
  char *m = malloc((size_t)w * h);
  if (!m) return;
  for (int y = 0; y < h; y++)
    for (int x = 0; x < w; x++) m[y * w + x + 1] = 0; // want: bug
}

void wrong_stride(void) {
  int m[6];
  for (int y = 0; y < 3; y++)
    for (int x = 0; x < 2; x++) m[y * 3 + x] = 0; // want: bug
  use(m);
}

void whole_words(size_t n) {
  char *b = malloc(n);
  if (!b) return;
  for (size_t i = 0; i < n; i += 4) memset(b + i, 0, 4); // want: bug
}

void qsort_in_bytes(void) {
  int a[8];
  qsort(a, sizeof a, sizeof a[0], 0); // want: bug
}

void asserted(int *src, int n) {
  int t[8];
  assert(n <= 9);
  for (int i = 0; i < n; i++) t[i] = src[i]; // want: bug
  use(t);
}

void length_without_terminator(char *s) {
  char t[8];
  if (strlen(s) > sizeof t) return;
  strcpy(t, s); // want: bug
  use(t);
}

void longest_name(void) {
  const char *names[] = {"a", "bb", "a long name"};
  char t[8];
  for (int i = 0; i < 3; i++) strcpy(t, names[i]); // want: bug
  use(t);
}

void longer_message(int e) {
  char t[8];
  const char *m = "ok";
  if (e) m = "it has failed";
  sprintf(t, "%s", m); // want: bug
  use(t);
}

void back_to_the_start(void) {
  int a[3] = {0};
  int *p = a + 3;
  while (p >= a) {
    *--p = 0; // want: bug
  }
}
