/* The annotations of -fbounds-safety, and gcc's attributes. */
#define __counted_by(n)
#define __counted_by_or_null(n)
#define __sized_by(n)
#define __sized_by_or_null(n)
#define __ended_by(p)
#define __terminated_by(c)
#define __null_terminated
#define __single
#define __nonstring
#define __attr_access(list)
#define LIB_COUNTED_BY(n)
#define LIB_SINGLE
#define UNUSED
#define SLACK 2

struct members {
  int n;
  short *__counted_by(n) before; // want before@8 counted n@0:i4 x2
  short *after __counted_by_or_null(n + SLACK), *bare; // want after@16 counted n@0:i4 +2 x2
  void *__sized_by(n * sizeof(long)) bytes; // want bytes@32 counted n@0:i4 x8
  char *__ended_by(end) at, *end; // want at@40 ended end@48 x1
  const char *const __null_terminated text; // want text@56 string x1
  struct members *__single next; // want next@64 single x96
  char tag[8] __attribute__((nonstring)); // want tag@72[] counted +8 x1
  char *raw __nonstring; // want raw@80 denied
  long *__counted_by(n) *inner;
  int rest[] __attribute__((aligned(4), counted_by(n))); // want rest@96[] counted n@0:i4 x4
} *members;

typedef struct { unsigned char n; long a [[clang::counted_by(n)]] []; } standard; // want a@8[] counted n@0:u1 x8
struct a { int n; int *LIB_COUNTED_BY(n) p; }; struct b { int n; int *p; }; // want p@8 counted n@0:i4 x4
struct conditional {
  int n, m, bits : 3;
#ifdef NEVER
  int *__counted_by(n) p;
#else
  int *p;
#endif
  int *__counted_by(bits) q, *__counted_by(p) r, *__counted_by(missing) s;
  int a[]
#ifdef NEVER
      __counted_by(n)
#else
      __counted_by(m) // want a@48[] counted m@4:i4 x4
#endif
      ;
};
standard *s;
struct a a;
struct b b;
struct conditional *c;

static unsigned used;
static long *__counted_by(used) table; // want table counted used:u4 x8
char *__null_terminated title = "x"; // want title string x1
long last(void) { return table[used - 1]; }

void later(int *__counted_by(n) p UNUSED, long n) {} // want p@0 counted n@1:i8 x4
void constant(int *__counted_by(16) p, void *__sized_by_or_null(sizeof(int)) q) {} // want p@0 counted +16 x4; q@1 counted +4 x1
void own_size(int *__sized_by(n * sizeof *p) p, int n) {} // want p@0 counted n@1:i4 x4
void brackets(int a[__counted_by(n)], int n) {} // want a@0 counted n@1:i4 x4
void ends(int *__ended_by(end) p, int *end, char **__terminated_by(0) list) {} // want p@0 ended end@1 x4; list@2 string x8
void one(int *LIB_SINGLE p, int *is_single, int *single, char *__terminated_by('\n') line) {} // want p@0 single x4
int *__counted_by(n) make(int n) { return 0; } // want result counted n@0:i4 x4
void out(int *__counted_by(*n) *p, int *n, int *__counted_by(*n) q, void (*call)(int *__counted_by(m) r, int m)) {}

__attribute__((access(write_only, 1, 2), access(read_only, 3))) // want to@0 counted n@1:i4 x1; one@2 single x16
void copy(void *to, int n, const struct a *one) {}
void fetch(int *, unsigned, char *) __attr_access((__read_only__, 1, 2)) __attr_access((__read_only__, 3)); // want @0 counted @1:u4 x4
[[gnu::access(read_write, 2, 1)]] void update(int n, short *p); // want p@1 counted n@0:i4 x2
__attribute__((null_terminated_string_arg(1))) void print(const char *s); // want s@0 string x1
#if __GNUC__ > 99
__attribute__((access(read_only, 1, 2)))
#endif
void not_here(int *p, int n);
void use(void) { fetch(0, 0, 0), update(0, 0), print(0), not_here(0, 0); }
