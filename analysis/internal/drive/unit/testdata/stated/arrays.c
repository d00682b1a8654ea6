/* Array parameters of definitions. */
typedef unsigned long size_t;
#define N (4 * 2)
#ifndef FROM_FLAG
#define FROM_FLAG 3
#endif
enum { ROWS = 3 };
typedef unsigned char key[32];
typedef struct big { long a[4]; } big, state[1];
struct two { long a, b; };
int global;

void literal(int a[4], char b[0x10u]) {} // want a@0 counted +4 x4; b@1 counted +16 x1
void variable(int n, short a[n]) {} // want a@1 counted n@0:i4 x2
void promised(size_t n, const int a[static const n], int b[static N]) {} // want a@1 counted n@0:u8 x4; b@2 counted +8 x4
void plus(int n, int a[n + 1], int b[(n - 1)], int c[N + n]) {} // want a@1 counted n@0:i4 +1 x4; b@2 counted n@0:i4 -1 x4; c@3 counted n@0:i4 +8 x4
void scaled(int n, int a[2 * n], int b[2 * (n + 1)], int odd[2 * n + 1]) {} // want a@1 counted n@0:i4 x8; b@2 counted n@0:i4 +1 x8
void constants(int a[ROWS + 1], int b[sizeof(big)], int c[FROM_FLAG]) {} // want a@0 counted +4 x4; b@1 counted +32 x4; c@2 counted +7 x4
void rows(int n, int a[n][ROWS], int b[2][n], int c[2][3]) {} // want a@1 counted n@0:i4 x12; b@2 counted n@0:i4 x8; c@3 counted +2 x12
void pointers(char *names[2], int (*calls[3])(int a[5])) {} // want names@0 counted +2 x8; calls@1 counted +3 x8
void typed(const key k, state s, key *p) {} // want k@0 counted +32 x1
static void unused(int entry[2]) {} // want entry@0 counted +2 x4
big shifted(struct two s, int n, int a[n], struct two t, int b[2]) { return (big){0}; } // want a@4 counted n@3:i4 x4; b@6 counted +2 x4
void (*returns_function(int a[2]))(int b[3]) { return 0; } // want a@0 counted +2 x4

void none(int a[], int b[0], int c[1], int d[static 1], int (*e)[4], int f[global], int g[][3]) {}
void beyond(int r, int c, int a[r][c], int b[r * c], int d[r / 2], int e[r < 9000 ? r : 9000], int *p, int f[*p]) {}

#undef N
#define N 5
#if N > 5
void twice(int a[2]) {}
#else
void twice(int a[N]) {} // want a@0 counted +5 x4
#endif
