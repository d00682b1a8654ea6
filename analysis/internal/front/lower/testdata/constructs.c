// Every kind of construct that C makes clang write. It includes no header, so
// that it compiles for any target.

struct pair { char *p; long n; };
struct big { long a[5]; };
struct floats { float x, y, z; };
struct bits { unsigned a : 3, b : 5; int c : 20; long long d : 40; char tail; };
struct __attribute__((packed)) tight { char c; long long n; short s[3]; };
union either { char bytes[8]; double d; struct { short lo, hi; }; };
struct empty {};
enum colour { red, green = -1 };

int sum(int n, ...) {
  __builtin_va_list ap, copy;
  __builtin_va_start(ap, n);
  __builtin_va_copy(copy, ap);
  int total = __builtin_va_arg(ap, int) + __builtin_va_arg(ap, double) + __builtin_va_arg(ap, long double);
  total += __builtin_va_arg(ap, struct pair).n + __builtin_va_arg(ap, struct big).a[1] + __builtin_va_arg(copy, struct floats).z;
  __builtin_va_end(ap);
  return total;
}

int bit_fields(struct bits *b, struct tight *t, union either *u) {
  struct bits local = {1, 2, b->c};
  b->d += local.b++;
  u->hi = t->n + t->s[2];
  return u->bytes[b->a];
}

struct pair pass(struct pair p, struct big b, struct floats f, struct empty e, _Bool flag, enum colour c);
struct big make(void) { struct big b = {{1}}; return b; }
struct floats scale(struct floats f) { f.x *= 2; return f; }
struct pair forward(struct pair *p, struct big *b, struct big own) {
  *b = make();
  return pass(*p, own.a[0] ? *b : own, scale((struct floats){1, 2, 3}), (struct empty){}, 1, green);
}

int variable_length(int rows, int cols, int m[rows][cols]) {
  for (int i = 0; i < rows; i++) {
    int copy[rows][cols];
    char *scratch = __builtin_alloca(cols);
    if ((copy[i][0] = m[i][1])) return *scratch;
  }
  return 0;
}

typedef int ints __attribute__((vector_size(16)));
typedef float three __attribute__((ext_vector_type(3)));
int vectors(ints *v, three t, int i) {
  ints w = *v + (ints){1, 2, 3, i} * 7;
  w = __builtin_shufflevector(w, (ints)(w < *v), 0, 5, 1, 4);
  (*v)[i] = -t.zyx.x;
  return w[i];
}

double _Complex complex(double _Complex *z, float _Complex w) { return *z * w + __builtin_fabs(__real__ *z); }

_Atomic int counter;
_Thread_local struct pair mine;
int atomics(int *p, char **pp, _Atomic(struct pair) *wide) {
  int expected = counter++;
  counter *= 3;
  __atomic_compare_exchange_n(p, &expected, 2, 1, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED);
  __atomic_thread_fence(__ATOMIC_ACQUIRE);
  mine = *wide;
  mine.p = __atomic_exchange_n(pp, mine.p, __ATOMIC_ACQ_REL);
  return __sync_fetch_and_nand(p, 1) + *(volatile int *)p;
}

int assembly(int *p, int n) {
  int a, b;
  __asm__ volatile("/* \" !dbg !1 @sum %%struct.pair #0 */" : "=r"(a), "=r"(b), "+m"(*p) : "r"(n) : "memory");
  __asm__ goto("" : : "r"(a) : : out);
  return b;
out:
  return a;
}

int threaded(const unsigned char *code) {
  static void *const table[] = {&&add, &&stop, &&add};
  static const int distance[] = {&&stop - &&add};
  int n = distance[0];
  goto *table[*code++];
add:
  n++;
  goto *table[*code++];
stop:
  return n;
}

int irreducible(int n, char *to) {
  switch (n % 3) {
    do {
    case 0: *to++ = 0;
    case 2: *to++ = 2;
    case 1: *to++ = 1;
    } while ((n -= 3) > 0);
  }
  switch (n) { case 1 ... 4: case 1000 ... 9000: return 1; default: return 0; }
}

int setjmp(void *) __attribute__((returns_twice));
void longjmp(void *, int) __attribute__((noreturn));
void release(char **);
int jumps(void *env, int n) {
  __attribute__((cleanup(release))) char *p = 0;
  if (setjmp(env)) return n;
  if (sum(n++)) longjmp(env, 1);
  __builtin_unreachable();
}

int table[4][3] = {{1}}, sparse[100] = {1, 2};
const char *names[] = {"a", "b" + 1, (char *)&table[1][2], (char *)16};
__INTPTR_TYPE__ addresses[] = {(__INTPTR_TYPE__)&counter, (__INTPTR_TYPE__)sum};
int *literal = (int[]){1, 2};
extern int open_ended[], maybe __attribute__((weak));
long constants(int i) {
  int list[4] = {i, i}, zeros[50] = {0}, few[50] = {1, 2};
  long distance = (char *)&table[2] - (char *)sparse + ((long)&counter & 7) + (&maybe ? maybe : 0);
  return distance + list[i] + zeros[i] + few[i] + open_ended[3] + *(i ? names[0] : __func__) + L"wide"[i] + ({ int t = i; t; });
}

int builtins(int a, unsigned b, long long c, char *p) {
  __builtin_prefetch(p);
  __builtin_assume(a > 0);
  if (__builtin_expect(__builtin_add_overflow(a, a, &a) || __builtin_mul_overflow(b, b, &b) || __builtin_mul_overflow(c, c, &c), 0))
    __builtin_trap();
  return __builtin_bswap32(b) + __builtin_popcount(b) + __builtin_abs(a) + __builtin_object_size(p, 0) + __builtin_constant_p(a) +
         __builtin_elementwise_max(a, 3) + __builtin_isnan(a / 2.0) + *(char *)__builtin_assume_aligned(p, 8);
}

#ifdef __SIZEOF_INT128__
int wide(__int128 n, char *p) {
  switch (n * ((__int128)1 << 100)) { case 1: return p[n]; default: return n > 3; }
}
#endif

int old_style();
int calls_old(void) { return old_style(1, "x", 2.0) + old_style(); }
int old_style(c, s, f) char c; char *s; float f; { return s[c] + f; }

struct größe { int länge[2]; } maß;
int zähle(struct größe *ä, int ö) { über: if (ö--) goto über; return ä->länge[ö] + maß.länge[1]; }

int dead(int *p) {
  for (;;) {}
again:
  if (p[1]) goto again;
  return p[2];
}

static int hidden(void) { return 1; }
#ifndef __APPLE__
int public(void) __attribute__((alias("hidden")));
#endif
