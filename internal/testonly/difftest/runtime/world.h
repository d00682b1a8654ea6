/* The world around a program: its inputs, and the order in which qsort compares. It is a part of
 * both trace.c and replay.h, so that a native run and its replay draw the same numbers. */

static unsigned long state;
static int pool[16];

static char *writes(SITE, void *p, size_t at, size_t n);

static unsigned long draw(unsigned long n) {
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (state >> 33) % n;
}

long input(void) {
  static const int bits[] = {4, 5, 7, 8, 15, 16, 31, 32, 63};
  if (draw(4))
    return (long)draw(draw(2) ? 10 : 22) - 2;
  unsigned long edge = (1ul << bits[draw(sizeof bits / sizeof *bits)]) + draw(7) - 3;
  return draw(6) == 0 ? state >> draw(64) : draw(3) ? edge : -edge;
}

int unseen(void) { return input(); }

static void fill_pool(void) {
  for (int i = 0; i < sizeof pool / sizeof *pool; i++)
    pool[i] = input();
}

void traced_qsort(SITE, void *base, size_t n, size_t size, int (*compare)(const void *, const void *)) {
  if (n > 4096)
    cut();
  char *a = writes(line, entered, base, 0, n * size), spare[sizeof(long)];
  for (size_t i = 1; i < n; i++)
    for (size_t at = i * size; at && compare((char *)base + at, (char *)base + at - size) < 0; at -= size) {
      memcpy(spare, a + at, size);
      memcpy(a + at, a + at - size, size);
      memcpy(a + at - size, spare, size);
    }
}

static size_t input_size(size_t limit) { return limit < 100 && draw(2) ? limit : draw((limit < 100 ? limit : 100) + 1); }

char *traced_fgets(SITE, char *d, int n) {
  if (n <= 0 || draw(6) == 0)
    return NULL;
  size_t length = input_size(n - 1);
  char *to = writes(line, entered, d, 0, length + 1);
  for (size_t i = 0; i < length; i++)
    to[i] = draw(12) ? 'a' + draw(3) : input();
  to[length] = 0;
  return d;
}

long traced_read(SITE, int fd, void *d, size_t n) {
  if (draw(6) == 0)
    return -1;
  size_t count = input_size(n);
  char *to = writes(line, entered, d, 0, count);
  for (size_t i = 0; i < count; i++)
    to[i] = input();
  return count;
}

int traced_rand(void) { return input() & 0x7fffffff; }
int traced_getchar(void) { return draw(6) ? input() & 0xff : -1; }
uint32_t traced_arc4random(void) { return input(); }
uint32_t traced_arc4random_uniform(uint32_t n) { return n < 2 ? 0 : draw(4) ? (uint32_t)input() % n : n - 1; }

/* Each element is a number of at most eight bytes. */
size_t traced_fread(SITE, void *d, size_t size, size_t n) {
  size_t count = input_size(n);
  char *to = writes(line, entered, d, 0, count * size);
  for (size_t i = 0; i < count; i++)
    memcpy(to + i * size, &(long){input()}, size);
  return count;
}

/* The format is "%d %d". */
int traced_scanf(SITE, const char *format, int *first, int *second) {
  int count = draw(6) ? 2 : (int)draw(3) - 1;
  for (int i = 0; i < count; i++)
    *(int *)writes(line, entered, i ? second : first, 0, sizeof(int)) = input();
  return count;
}
