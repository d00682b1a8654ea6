/* What the generated calls of the real C library run on. See harness_test.go. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <iconv.h>
#include <inttypes.h>
#include <locale.h>
#include <malloc.h>
#include <math.h>
#include <netdb.h>
#include <poll.h>
#include <regex.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <time.h>
#include <uchar.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

char *gets(char *), *dirname(char *), *__xpg_basename(char *), *__fgets_chk(char *, size_t, int, FILE *);
int __xpg_strerror_r(int, char *, size_t), __sprintf_chk(char *, int, size_t, const char *, ...);
int __snprintf_chk(char *, size_t, int, size_t, const char *, ...), __vsprintf_chk(char *, int, size_t, const char *, va_list);
int __vsnprintf_chk(char *, size_t, int, size_t, const char *, va_list);
size_t __fread_chk(void *, size_t, size_t, size_t, FILE *);
ssize_t __recv_chk(int, void *, size_t, size_t, int), __recvfrom_chk(int, void *, size_t, size_t, int, void *, socklen_t *);

/* Models are in exact arithmetic. */
typedef __int128 num;

#define UNSIGNED(x) ((num)(x) & (((num)1 << 8 * sizeof(x)) - 1))
#define SIGNED(x) (UNSIGNED(x) - (UNSIGNED(x) >> (8 * sizeof(x) - 1) << 8 * sizeof(x)))
#define POINTER(x) (*(char **)&(x))

static num least(num a, num b) { return a < b ? a : b; }
static num most(num a, num b) { return a > b ? a : b; }

/* Each pointer argument starts a slot, with guard bytes on both sides of what it was given. */
enum { SLOTS = 12, SLOT = 1024, GUARD = 64, FILLER = 0x5a, PAGE = 1 << 16, REPORT = 3 };

static _Alignas(64) char arena[SLOTS * SLOT], before[SLOTS * SLOT], allowed[SLOTS * SLOT];
static char *pages;
static int slots, tightened, function, call;

static void fail(const char *what) {
  dprintf(REPORT, "%d %d %s\n", function, call, what);
  _exit(0);
}

#define CHECK(holds, what) ((holds) ? (void)0 : fail(what))

static int in_arena(const char *p) { return (uintptr_t)p - (uintptr_t)arena < (size_t)slots * SLOT; }
static num room(const char *p) { return SLOT - (p - arena) % SLOT; }

/* Returns where the bytes are that p pointed to before the call. */
static char *old(char *p) { return in_arena(p) ? before + (p - arena) : p; }

static char *pointer_at(char *p) { return p ? *(char **)p : NULL; }
static num size_at(char *p) { return p ? *(size_t *)p : 0; }
static num length(char *p, int unit) { return !p ? 0 : unit == 1 ? strlen(p) : wcslen((wchar_t *)p); }
static num char_at(char *p, int unit) { return unit == 1 ? *(unsigned char *)p : *(unsigned *)p; }

static int filled(char *p, num size, num c, int unit) {
  for (num i = 0; i < size; i += unit)
    if (char_at(p + i, unit) != (unit == 1 ? (unsigned char)c : (unsigned)c))
      return 0;
  return 1;
}

static num total(struct iovec *list, num n) { return n > 0 ? list->iov_len + total(list + 1, n - 1) : 0; }

/* Lets the call write size bytes at p; all that follow if size is negative. */
static void allow(char *p, num size) {
  if (in_arena(p))
    memset(allowed + (p - arena), 1, size < 0 ? room(p) : least(size, room(p)));
}

/* Lets it write behind the pointers in the slot of p, or behind those that they lead to. */
static void allow_through(char *p, int depth) {
  if (depth == 0)
    allow(p, -1);
  for (int i = 0; depth > 0 && in_arena(p) && i + sizeof p <= room(p); i += sizeof p)
    allow_through(pointer_at(old(p + i)), depth - 1);
}

static void check_writes(void) {
  for (int i = 0; i < slots * SLOT; i += GUARD)
    for (int k = memcmp(arena + i, before + i, GUARD) ? i : i + GUARD; k < i + GUARD; k++)
      CHECK(arena[k] == before[k] || allowed[k], "it writes a byte that the model leaves out");
}

/* Returns a copy of size bytes at p that no byte follows, so that reading further is a fault. */
static void *tighten(char *p, num size) {
  if (!in_arena(p) || size < 0 || size > room(p))
    return p;
  return memcpy(pages + (2 * tightened++ + 1) * PAGE - size, p, size);
}

/* The library's variables, and whether a call has left them alone. */
static char *zones[2], **environment;

#define KEPT_timezone (timezone == 1)
#define KEPT_daylight (daylight == 7)
#define KEPT_tzname (!memcmp(tzname, zones, sizeof zones))
#define KEPT_signgam (signgam == 7)
#define KEPT_environ (environ == environment && environment[1] && !environment[2])

static const char typed[] = "12 ab\0cd\nrest";
#define LINE 8

static void begin(int k) {
  static char *variables[3], zone[16];
  static int calls;
  call = k, slots = tightened = 0;
  closefrom(REPORT + 1);
  mbtowc(NULL, NULL, 0); /* forget half a character of the call before */
  stdin = fmemopen((void *)typed, sizeof typed - 1, "r");
  /* The library reads the zone again only if it has changed. */
  sprintf(zone, "TZ=AAA%d", calls++ % 2 + 2);
  variables[0] = zone, variables[1] = "a=value", variables[2] = NULL;
  environ = environment = variables;
  timezone = 1, daylight = signgam = 7;
  memcpy(zones, tzname, sizeof zones);
}

static void remember(void) {
  memcpy(before, arena, slots * SLOT);
  memset(allowed, 0, slots * SLOT);
}

/* The values of calls.txt are made from these. */

static void *bytes(const void *from, size_t n) {
  CHECK(slots < SLOTS, "the harness has too few slots");
  char *slot = memset(arena + SLOT * slots++, FILLER, SLOT);
  memset(slot + SLOT - sizeof(wchar_t), 0, sizeof(wchar_t));
  return memcpy(slot + GUARD, from, n);
}

#define S(literal) bytes(literal, sizeof(literal))
#define OPEN(literal) bytes(literal, sizeof(literal) - sizeof(*literal))
#define OF(type, ...) bytes(&(type){__VA_ARGS__}, sizeof(type))
#define OPERANDS -42, "word", 0

typedef struct iovec two_vectors[2];

static va_list operands;
static va_list *operand_list(void) {
  va_list *list = bytes("", 0);
  va_copy(*list, operands);
  return list;
}

static int piped(const char *data) {
  int ends[2];
  CHECK(!pipe(ends) && write(ends[1], data, strlen(data)) >= 0 && !close(ends[1]), "the harness cannot make a pipe");
  return ends[0];
}

static int connected(int type, const char *data) {
  int ends[2];
  CHECK(!socketpair(AF_UNIX, type | SOCK_NONBLOCK, 0, ends) && write(ends[1], data, strlen(data)) >= 0, "the harness cannot make a socket");
  return ends[0];
}

static int stored(const char *data) {
  int fd = memfd_create("data", 0);
  CHECK(fd >= 0 && pwrite(fd, data, strlen(data), 0) >= 0, "the harness cannot make a file");
  return fd;
}

static int watching(int fd) {
  int set = epoll_create1(0);
  CHECK(!epoll_ctl(set, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN}), "the harness cannot watch a pipe");
  return set;
}

static regex_t *compiled(const char *pattern) {
  static regex_t regex;
  CHECK(!regcomp(&regex, pattern, REG_EXTENDED), "the harness cannot compile a pattern");
  return &regex;
}

static int compare(const void *a, const void *b) { return *(const char *)a - *(const char *)b; }

static void crashed(int number) { fail(tightened ? "it touches a byte that the model leaves out" : "it crashes"); }

/* Runs each function in a process of its own, in a folder that holds "file", "link" and "dir". */
static int run_all(void (*const *runs)(void), int n, ...) {
  va_start(operands, n);
  dup2(STDOUT_FILENO, REPORT);
  pages = mmap(NULL, 2 * SLOTS * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  for (int i = 0; i < SLOTS; i++)
    mprotect(pages + 2 * i * PAGE, PAGE, PROT_READ | PROT_WRITE);
  if (!freopen("output", "w", stdout) || close(creat("file", 0600)) || symlink("a/long/way/to/nowhere", "link") || mkdir("dir", 0700) ||
      !setlocale(LC_CTYPE, "C.UTF-8")) {
    perror("cannot set up the folder and the locale C.UTF-8");
    return 1;
  }
  for (function = 0; function < n; function++) {
    int status = 0;
    if (fork() == 0) {
      signal(SIGSEGV, crashed), signal(SIGBUS, crashed), signal(SIGABRT, crashed), signal(SIGPIPE, SIG_IGN);
      runs[function]();
      fail("ok");
    }
    wait(&status);
  }
  return 0;
}
