/* The notation that generated programs are written in, as it is run. plain.go
 * turns the same notation into the ordinary C that is analysed.
 *
 * A pointer carries the number of its region in its top 16 bits, so an access
 * is judged against the object that the pointer came from, whatever lies at
 * its address. Only touch() gives an address that can be dereferenced. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

typedef __int128 wide;
enum { READ = 1, WRITE = 2 };

/* A site is a line, and the time at which its function was entered. */
#define SITE int line, long entered
#define HERE __LINE__, frame.entered
struct frame { long entered; char *top; };

/* A jmp_buf that knows whether the function that set it still runs. */
struct catcher { jmp_buf real; long entered; int depth; char *bottom; };

long enter(void);
void leave(struct frame *);
void spend(void);
void *whole(const void *address, size_t size);
void *part(const void *p, long offset, size_t size, int strict);
void *unbind(const void *p);
void *move(const void *p, wide bytes);
void *touch(SITE, const void *p, wide offset, size_t size, int kind, int stand_in);
long distance(const void *p, const void *q);
int same(const void *p, const void *q);
void junk(void *address, size_t size);
void reset(void *address, size_t size);
void probe(int line, int count, int unsigned_bits, const long *values);
struct catcher *arm(struct catcher *);
_Noreturn void jump(struct catcher *, int value);
long note(long);
long input(void);
int *outside(void);
void run(void (*reset_globals)(void), void (*call)(void), unsigned long seed, int rounds);

#define ENTER() __attribute__((cleanup(leave))) struct frame frame = {enter(), __builtin_frame_address(0)};
#define JUNK(a) junk(&a, sizeof a);
#define LATE(p) 0
#define WRAP(x, op, y) ((TYPE((x) op (y)))((unsigned long)(x) op (unsigned long)(y)))

#define TYPE(e) __typeof__(e)
#define BYTES(p, i) ((wide)(long)(i) * (long)sizeof *(p))
#define OFFSET(p, f) offsetof(TYPE(*(p)), f)
#define OBJ(a) ((TYPE(&(a)[0]))whole(a, sizeof(a)))
#define ADR(x) ((TYPE(&(x)))whole(&(x), sizeof(x)))
#define FIELD(p, f) ((TYPE(&(p)->f))part(p, OFFSET(p, f), sizeof(p)->f, 0))
#define PART(p, f) ((TYPE(&(p)->f[0]))part(p, OFFSET(p, f), sizeof(p)->f, 1))
#define LOOSE(p) ((TYPE(p))unbind(p))
#define TAIL(p, f) ((TYPE(&(p)->f[0]))move(p, OFFSET(p, f)))
#define ROW(p, i) ((TYPE(&(p)[0][0]))part(ADD(p, i), 0, sizeof *(p), 1))
#define ADD(p, i) ((TYPE(p))move(p, BYTES(p, i)))
#define CMP(p, op, q) (distance(p, q) op 0)
#define DIFF(p, q) (distance(p, q) / (long)sizeof *(p))
#define SAME(p, q) same(p, q)

#define ELEMENT(p, i, kind) (*(TYPE(p))touch(HERE, p, BYTES(p, i), sizeof *(p), kind, kind == READ))
#define RD(p, i) ELEMENT(p, i, READ)
#define WR(p, i) ELEMENT(p, i, WRITE)
#define RW(p, i) ELEMENT(p, i, (READ | WRITE))
#define ARROW(p, f, kind) (*(TYPE(&(p)->f))touch(HERE, p, OFFSET(p, f), sizeof(p)->f, kind, 0))
#define GET(p, f) ARROW(p, f, READ)
#define SET(p, f) ARROW(p, f, WRITE)
#define MOD(p, f) ARROW(p, f, (READ | WRITE))

void *traced_malloc(size_t), *traced_calloc(size_t, size_t), *traced_realloc(void *, size_t), traced_free(void *);
void *traced_memcpy(SITE, void *, const void *, size_t), *traced_memmove(SITE, void *, const void *, size_t);
void *traced_memset(SITE, void *, int, size_t), *traced_memchr(SITE, const void *, int, size_t);
size_t traced_strlen(SITE, const char *), traced_strnlen(SITE, const char *, size_t);
char *traced_strcpy(SITE, char *, const char *), *traced_strncpy(SITE, char *, const char *, size_t);
char *traced_strcat(SITE, char *, const char *), *traced_strncat(SITE, char *, const char *, size_t);
char *traced_strchr(SITE, const char *, int), *traced_strdup(SITE, const char *);
int traced_strncmp(SITE, const char *, const char *, size_t);
char *traced_strtok(SITE, char *, const char *);
int traced_snprintf(SITE, char *, size_t, const char *, ...);
int traced_sscanf(SITE, const char *, const char *, char *);
void traced_qsort(SITE, void *, size_t, size_t, int (*)(const void *, const void *));
char *traced_fgets(SITE, char *, int);
long traced_read(SITE, int, void *, size_t);
size_t traced_fread(SITE, void *, size_t, size_t);
int traced_scanf(SITE, const char *, int *, int *);
size_t traced_strspn(SITE, const char *, const char *, int);
int traced_rand(void), traced_getchar(void), traced_abs(int);
uint32_t traced_arc4random(void), traced_arc4random_uniform(uint32_t);

/* Code that the analysis does not see. */
int unseen(void);
void hold(int *);
void poke(void);

#ifndef RUNTIME
#include "redirect.h"
#define malloc traced_malloc
#define calloc traced_calloc
#define realloc traced_realloc
#define free traced_free
#define abs traced_abs
#define jmp_buf struct catcher
#undef setjmp
#define setjmp(c) _setjmp(arm(&c)->real)
#define longjmp(c, value) jump(&c, value)
#define strspn(...) traced_strspn(HERE, __VA_ARGS__, 1)
#define strcspn(...) traced_strspn(HERE, __VA_ARGS__, 0)

#define memcpy(...) traced_memcpy(HERE, __VA_ARGS__)
#define memmove(...) traced_memmove(HERE, __VA_ARGS__)
#define memset(...) traced_memset(HERE, __VA_ARGS__)
#define memchr(...) traced_memchr(HERE, __VA_ARGS__)
#define strlen(...) traced_strlen(HERE, __VA_ARGS__)
#define strnlen(...) traced_strnlen(HERE, __VA_ARGS__)
#define strcpy(...) traced_strcpy(HERE, __VA_ARGS__)
#define strncpy(...) traced_strncpy(HERE, __VA_ARGS__)
#define strcat(...) traced_strcat(HERE, __VA_ARGS__)
#define strncat(...) traced_strncat(HERE, __VA_ARGS__)
#define strchr(...) traced_strchr(HERE, __VA_ARGS__)
#define strdup(...) traced_strdup(HERE, __VA_ARGS__)
#define strcmp(...) traced_strncmp(HERE, __VA_ARGS__, SIZE_MAX)
#define strncmp(...) traced_strncmp(HERE, __VA_ARGS__)
#define strtok(...) traced_strtok(HERE, __VA_ARGS__)
#define snprintf(...) traced_snprintf(HERE, __VA_ARGS__)
#define sprintf(s, ...) traced_snprintf(HERE, s, SIZE_MAX, __VA_ARGS__)
#define sscanf(...) traced_sscanf(HERE, __VA_ARGS__)
#define abort __builtin_trap

#endif
