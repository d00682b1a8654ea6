// The runtime of an instrumented program, for one thread on 64-bit Linux with glibc.
// It knows the real values and objects, and nothing of how a claim came about.

#include "objects.h"
#include "origins.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <wchar.h>

// What became of a claim. The records lie in a file that all runs of the program
// share, so a crash loses nothing. The layout is that of record in report.go.
struct record {
  uint8_t checked, unknown, failure;
  int64_t value, bytes, size; // of the first failure
};

// Those from STRAY on are of contracts.
enum { VALUE = 1, OBJECT, MEMBER, SUBSCRIPT, DEAD, STRAY, SHORT, NEGATIVE, DISORDER, NO_SIBLING, UNTERMINATED, BEYOND };

static struct record *records;

// Each module lists the globals that it defines or uses.
struct global {
  const void *start;
  int64_t size; // -1 if it is not defined there
  handle object;
};

extern WEAK struct global __start_claims_globals[], __stop_claims_globals[];
extern const char __claims_records[];

static void add_strings(char **list) {
  size_t n = 0;
  for (; list[n]; n++)
    add_static(list[n], strlen(list[n]) + 1);
  add_static(list, (n + 1) * sizeof *list);
}

static void start(int argc, char **argv, char **environment) {
  (void)argc;
  struct stat file;
  int fd = open(__claims_records, O_RDWR);
  if (fd < 0 || fstat(fd, &file) != 0 ||
      (records = mmap(0, file.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0)) == MAP_FAILED)
    die(__claims_records);
  close(fd);
  add_strings(argv);
  add_strings(environment);
  add_static(&errno, sizeof errno);
  for (struct global *g = __start_claims_globals; g < __stop_claims_globals; g++)
    if (g->size > 0)
      add_static(g->start, g->size);
  for (struct global *g = __start_claims_globals; g < __stop_claims_globals; g++) {
    uint32_t i = find((uint64_t)g->start);
    g->object = i && objects[i].start == (uint64_t)g->start ? handle_of(i) : 0;
  }
}

// This runs before any constructor.
__attribute__((used, section(".preinit_array"))) static void (*const starter)(int, char **, char **) = start;

// A driver of trials defines these. The first ends the run; after the second, which is for a broken contract, that goes on.
WEAK void __claims_cut(uint64_t claim, int failure);
WEAK void __claims_breach(uint64_t claim);

static void fail(uint64_t claim, int failure, int64_t value, int64_t bytes, int64_t size) {
  if (!records[claim].failure)
    records[claim] = (struct record){1, records[claim].unknown, failure, value, bytes, size};
  if (__claims_cut && failure >= STRAY)
    __claims_breach(claim);
  else if (__claims_cut)
    __claims_cut(claim, failure);
}

// lack_object notes a check that has no live object. In a trial, all objects are known.
static void lack_object(uint64_t claim, handle h) {
  records[claim].unknown = 1;
  if (__claims_cut && h)
    fail(claim, DEAD, 0, 0, 0);
  if (__claims_cut)
    __claims_cut(claim, 0);
}

#include "contracts.h"

void __claims_ran(uint64_t claim) { records[claim].checked = 1; }

void __claims_never(uint64_t claim, int64_t value) { fail(claim, VALUE, value, 0, 0); }

void __claims_range(uint64_t claim, uint64_t value, uint64_t least, uint64_t most) {
  records[claim].checked = 1;
  if (value - least > most - least)
    fail(claim, VALUE, value, 0, 0);
}

void __claims_exact(uint64_t claim, int64_t operator, int64_t x, int64_t y, int64_t result) {
  wide w = x;
  if ((operator == '+' ? w + y : operator == '-' ? w - y : w * y) != result)
    fail(claim, VALUE, result, 0, 0);
}

static int inside(uint64_t offset, uint64_t bytes, uint64_t size) { return offset <= size && bytes <= size - offset; }

static void check_bytes(uint64_t claim, uint64_t address, uint64_t bytes, handle h, uint64_t member) {
  struct object *o = alive(h);
  if (!o) {
    lack_object(claim, h);
    return;
  }
  if (!inside(address - o->start, bytes, o->size)) {
    // A pointer that was found at the start of one object may be the end of its neighbour.
    struct object *other = &objects[h & GUESSED ? find(o->start - 1) : 0];
    if (other->start + other->size == o->start && inside(address - other->start, bytes, other->size))
      lack_object(claim, 0);
    else
      fail(claim, OBJECT, address - o->start, bytes, o->size);
    return;
  }
  records[claim].checked = 1;
  int64_t offset = (int32_t)(address - (member >> 32)), size = member & (TRAILING - 1);
  if (member && !inside(offset, bytes, size) && !(member & TRAILING && o->on_heap && offset >= 0))
    fail(claim, MEMBER, offset, bytes, size);
}

void __claims_access(uint64_t claim, uint64_t address, uint64_t bytes, handle h, uint64_t member) {
  if (bytes == 0)
    records[claim].checked = 1;
  else
    check_bytes(claim, address, bytes, h, member);
}

// As __claims_access, for an argument that may be null.
void __claims_optional(uint64_t claim, uint64_t address, uint64_t bytes, handle h, uint64_t member) {
  if (address)
    __claims_access(claim, address, bytes, h, member);
}

// The handle is that of the object if the array ends its struct, and else 0.
void __claims_subscript(uint64_t claim, int64_t index, int64_t length, handle trailing) {
  struct object *o = alive(trailing);
  if (index < 0 || (index >= length && !(trailing && (!o || o->on_heap))))
    fail(claim, SUBSCRIPT, index, 0, length);
}

// At least least bytes lie before the pointer, or from it on. Either may be negative.
void __claims_room(uint64_t claim, uint64_t pointer, int64_t after, int64_t least, handle h, uint64_t member) {
  struct object *o = alive(h);
  if (!pointer)
    return;
  if (!o) {
    records[claim].unknown = 1;
    return;
  }
  int64_t room = after ? o->start + o->size - pointer : pointer - o->start;
  int64_t offset = (int32_t)(pointer - (member >> 32));
  int64_t in_member = after ? (int64_t)(member & (TRAILING - 1)) - offset : offset;
  if (room < least && h & GUESSED && pointer == o->start && !after)
    records[claim].unknown = 1;
  else if (room < least)
    fail(claim, OBJECT, room, 0, o->size);
  else if (member && in_member < least && !(after && member & TRAILING && o->on_heap))
    fail(claim, MEMBER, in_member, 0, member & (TRAILING - 1));
  else
    records[claim].checked = 1;
}

// The length of a string of units of 1 byte or of wchar_t, up to most.
uint64_t __claims_length(const void *s, uint64_t unit, uint64_t most) {
  if (!s)
    return 0;
  if (unit == 1)
    return most > INT64_MAX ? strlen(s) : strnlen(s, most);
  return most > INT32_MAX ? wcslen(s) : wcsnlen(s, most);
}

// How many of most bytes a search for c reads.
uint64_t __claims_search(const char *s, uint64_t c, uint64_t most) {
  const char *found = s ? memchr(s, (int)c, most) : 0;
  return found ? (uint64_t)(found - s) + 1 : most;
}
