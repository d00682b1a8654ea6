#define __counted_by(n)
typedef struct vec { int *data; unsigned long len, cap; char *at, *start, *end; unsigned char head; char name[4]; } vec_t;
typedef struct { int n; struct { short *__counted_by(m) p; int m; }; } nested;
extern short *samples;
extern int taken;
const char *title;
int level;
void *pool_get(vec_t *pool, unsigned size);

long total(const int values[4], int n, char *hex, vec_t *one, nested *other) {
  pool_get(0, 0);
  return samples[taken];
}
void fixed(int a[4], void *b, int c[2]) {} // want c@2 counted +2 x4
