/* The C library on traced pointers; a part of trace.c. Each function records
 * exactly the bytes that the real one would touch. */

static char *reads(SITE, const void *p, size_t n) { return touch(line, entered, p, 0, n, READ, 0); }
static char *writes(SITE, void *p, size_t at, size_t n) { return touch(line, entered, p, at, n, WRITE, 0); }

/* scan reads up to the first byte that is stop or also, or limit bytes, and returns how many came before. */
static size_t scan(SITE, const char *s, size_t limit, char stop, char also) {
  struct region *r = region_of(s);
  const char *a = address_of(s);
  size_t n = 0;
  while (n < limit && a + n >= r->low && a + n < r->high && a[n] != stop && a[n] != also)
    n++;
  reads(line, entered, s, n < limit ? n + 1 : n);
  return n;
}

static void *copy(char *to, const char *from, size_t n) {
  if (to < from + n && from < to + n)
    cut();
  return memcpy(to, from, n);
}

void *traced_malloc(size_t n) {
  if (n > 4096 || heap_used + n + 32 > sizeof heap)
    cut();
  if (!replayed && draw(40) == 0)
    return NULL;
  char *a = heap + heap_used;
  heap_used += n / 16 * 16 + 32;
  junk(a, n);
  void *p = whole(a, n);
  region_of(p)->heap = 1;
  return p;
}

void *traced_calloc(size_t n, size_t size) {
  if (replayed && n > 4096)
    cut();
  void *p = n > 4096 ? NULL : traced_malloc(n * size);
  if (p)
    memset(address_of(p), 0, n * size);
  return p;
}

static struct region *block_of(void *p) {
  struct region *r = &regions[region_of(p)->object];
  if (!r->heap || r->ended || address_of(p) != r->low)
    cut();
  return r;
}

void traced_free(void *p) {
  if (p)
    block_of(p)->ended = ++now;
}

void *traced_realloc(void *p, size_t n) {
  if (n == 0)
    cut();
  void *q = traced_malloc(n);
  if (p && q) {
    size_t old = block_of(p)->high - block_of(p)->low;
    memcpy(address_of(q), address_of(p), old < n ? old : n);
    traced_free(p);
  }
  return q;
}

void *traced_memmove(SITE, void *d, const void *s, size_t n) {
  int readable = judge(line, entered, s, 0, n, READ);
  char *to = writes(line, entered, d, 0, n);
  if (!readable)
    cut();
  memmove(to, address_of(s), n);
  return d;
}

void *traced_memcpy(SITE, void *d, const void *s, size_t n) {
  if (region_of(d)->object == region_of(s)->object && labs(distance(d, s)) < n)
    cut();
  return traced_memmove(line, entered, d, s, n);
}

void *traced_memset(SITE, void *d, int c, size_t n) {
  memset(writes(line, entered, d, 0, n), c, n);
  return d;
}

void *traced_memchr(SITE, const void *s, int c, size_t n) {
  if (replayed)
    reads(line, entered, s, n);
  size_t at = scan(line, entered, s, n, c, c);
  return at < n ? (char *)s + at : NULL;
}

size_t traced_strnlen(SITE, const char *s, size_t n) { return scan(line, entered, s, n, 0, 0); }
size_t traced_strlen(SITE, const char *s) { return scan(line, entered, s, SIZE_MAX, 0, 0); }

char *traced_strchr(SITE, const char *s, int c) {
  size_t at = scan(line, entered, s, SIZE_MAX, c, 0);
  return address_of(s)[at] == (char)c ? (char *)s + at : NULL;
}

int traced_strncmp(SITE, const char *a, const char *b, size_t limit) {
  /* Line 0 takes the single bytes, so that the line itself sees each argument once. */
  size_t n = 0;
  if (limit == 0)
    return 0;
  while (n + 1 < limit && judge(0, entered, a, n, 1, READ) && judge(0, entered, b, n, 1, READ) && address_of(a)[n] &&
         address_of(a)[n] == address_of(b)[n])
    n++;
  judge(line, entered, b, 0, n + 1, READ);
  int order = (unsigned char)reads(line, entered, a, n + 1)[n] - (unsigned char)reads(line, entered, b, n + 1)[n];
  return replayed ? (order > 0) - (order < 0) : order;
}

/* The string is not null, and there is one separator. */
char *traced_strtok(SITE, char *s, const char *separator) {
  char *a = writes(line, entered, s, 0, traced_strlen(0, entered, s) + 1);
  char *token = strtok(a, address_of(separator));
  return token ? s + (token - a) : NULL;
}

char *traced_strcpy(SITE, char *d, const char *s) {
  size_t n = traced_strlen(line, entered, s) + 1;
  copy(writes(line, entered, d, 0, n), address_of(s), n);
  return d;
}

char *traced_strncpy(SITE, char *d, const char *s, size_t n) {
  size_t length = traced_strnlen(line, entered, s, n);
  char *to = writes(line, entered, d, 0, n);
  copy(to, address_of(s), length < n ? length + 1 : n);
  memset(to + length, 0, n - length);
  return d;
}

char *traced_strncat(SITE, char *d, const char *s, size_t n) {
  size_t length = traced_strnlen(line, entered, s, n), at = traced_strlen(0, entered, d);
  char *to = writes(line, entered, d, at, length + 1);
  if (address_of(s) <= to + length && address_of(d) <= address_of(s) + length)
    cut();
  memcpy(to, address_of(s), length);
  to[length] = 0;
  return d;
}

char *traced_strcat(SITE, char *d, const char *s) { return traced_strncat(line, entered, d, s, SIZE_MAX); }

char *traced_strdup(SITE, const char *s) {
  size_t n = traced_strlen(line, entered, s) + 1;
  char *d = traced_malloc(n);
  if (d)
    memcpy(address_of(d), address_of(s), n);
  return d;
}

/* The format has one conversion: of a string, a long or an int. */
int traced_snprintf(SITE, char *d, size_t n, const char *format, ...) {
  char text[8192];
  int length;
  va_list operands;
  va_start(operands, format);
  if (strchr(format, 's')) {
    const char *s = va_arg(operands, char *), *precision = strchr(format, '.');
    if (region_of(s)->object == region_of(d)->object)
      cut();
    traced_strnlen(line, entered, s, precision ? atoi(precision + 1) : SIZE_MAX);
    length = snprintf(text, sizeof text, format, address_of(s));
  } else {
    length = vsnprintf(text, sizeof text, format, operands);
  }
  va_end(operands);
  if (replayed && n != SIZE_MAX)
    writes(line, entered, d, 0, n);
  size_t size = length < n ? length + 1 : n;
  if (size)
    text[size - 1] = 0;
  memcpy(writes(line, entered, d, 0, size), text, size);
  return length;
}

/* The format is one "%s", with or without a width. */
int traced_sscanf(SITE, const char *s, const char *format, char *d) {
  char word[8192];
  traced_strlen(line, entered, s);
  if (region_of(s)->object == region_of(d)->object)
    cut();
  int count = sscanf(address_of(s), format, word);
  if (count == 1)
    strcpy(writes(line, entered, d, 0, strlen(word) + 1), word);
  return count;
}

int traced_abs(int x) { return x < 0 ? -(unsigned)x : x; }

/* The set is a literal. */
size_t traced_strspn(SITE, const char *s, const char *set, int within) {
  size_t n = 0;
  while (judge(0, entered, s, n, 1, READ) && address_of(s)[n] && !strchr(set, address_of(s)[n]) == !within)
    n++;
  reads(line, entered, s, n + 1);
  return n;
}
