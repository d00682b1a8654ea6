#ifndef PROTOTYPES_H
#define PROTOTYPES_H
#ifdef __cplusplus
extern "C" {
#endif
#define API
#define OF(list) list
#define __counted_by(n)
#define __sized_by(n)
typedef unsigned short length;
struct big { long a[4]; };
struct two { long a, b; };
struct empty {};
enum { SIDE = 6 };

API void fill(length n, long a[n]); // want a@1 counted n@0:u2 x8
void unnamed(const int[SIDE], struct two, char *, length[2]); // want @0 counted +6 x4; @4 counted +2 x2
struct big hidden(int a[2], double x); // want a@1 counted +2 x4
void pieces(int a[2], struct two s, int lost[3], struct empty e, int n, int b[n]); // want a@0 counted +2 x4; b@5 counted n@4:i4 x4
int old OF((int a[3])); // want a@0 counted +3 x4
int (guarded)(int a[3], ...); // want a@0 counted +3 x4
void *__sized_by(n) take(int n); // want result counted n@0:i4 x1
void renamed(int *__counted_by(count) values, int count); // want a@0 counted n@1:i4 x4
void differs(int a[9]);
void never_called(int a[2]);
extern int *__counted_by(used) table; // want table counted used:i4 x4
extern int used;

#if defined(WIDE) || __SIZEOF_INT__ < 2
void chosen(int a[8]);
void plain(int a[8]);
#else
void chosen(int a[4]); // want a@0 counted +4 x4
void plain(int *a);
#endif

void divided(
#ifdef WIDE
    int extra,
#endif
    int a[2]);
#ifdef __cplusplus
}
#endif
#endif
