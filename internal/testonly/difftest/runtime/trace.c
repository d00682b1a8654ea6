/* Runs generated programs and prints what each line did. A run is cut off at
 * undefined behaviour, at its first write out of bounds, and when its fuel ends. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define RUNTIME
#include "trace.h"

enum { LINES = 1 << 17, REGIONS = 512, FAR = 1 << 20, FUEL = 1500, TAG = 48 };

/* What a line's accesses did; the same bits as in trace.go. */
enum { RAN = 1, INSIDE = 2, OUTSIDE = 4, FREED = 8 };

/* An access outside [low, high) is out of bounds. One outside [first, last)
 * has left the scalar member that its pointer came from, and may be called either. */
static struct region {
  char *low, *high, *first, *last;
  int object; /* the region of the whole object */
  int heap;
  long ended; /* when it was freed or left its scope; 0 while it lives */
} regions[REGIONS];
static int region_count;

static struct { void *address; char initial[1024]; } globals[256];
static int global_count;

static unsigned char outcomes[LINES][2];

/* When each running function was entered. */
static long calls[FUEL + 2];
static int depth;

static sigjmp_buf cut_off;
static long now, fuel, heap_used;
static int junk_byte, *held;

/* How many rounds are printed for replay.go, which also says how they differ; 0 in the test of the analysis. */
static int replayed;
static _Alignas(16) char heap[1 << 16];

static _Noreturn void cut(void) { siglongjmp(cut_off, 1); }
static void trapped(int number) { cut(); }

#include "world.h"

long note(long value) {
  if (replayed)
    printf(" %ld", value);
  return value;
}

void spend(void) {
  if (--fuel < 0)
    cut();
}

long enter(void) {
  spend();
  return calls[++depth] = ++now;
}

/* unwind ends the locals that lie below top. An array of variable length is popped already, so it may lie below this frame too. */
static void unwind(char *top) {
  now++;
  for (int i = 1; i < region_count; i++)
    if (!regions[i].ended && regions[i].low < top && regions[i].low > (char *)__builtin_frame_address(0) - FAR)
      regions[i].ended = now;
}

void leave(struct frame *frame) {
  depth--;
  unwind(frame->top);
}

struct catcher *arm(struct catcher *c) {
  c->entered = calls[depth], c->depth = depth, c->bottom = __builtin_frame_address(0);
  return c;
}

void jump(struct catcher *c, int value) {
  spend();
  if (!c->entered || c->depth > depth || calls[c->depth] != c->entered)
    cut();
  depth = c->depth;
  unwind(c->bottom);
  _longjmp(c->real, value);
}

static char *address_of(const void *p) { return (char *)((uintptr_t)p << (64 - TAG) >> (64 - TAG)); }

static struct region *region_of(const void *p) {
  uintptr_t tag = (uintptr_t)p >> TAG;
  if (tag == 0 || tag >= region_count)
    cut();
  return &regions[tag];
}

static void *point_into(struct region r, const char *address) {
  int i = region_count - 1;
  while (i > 0 && (regions[i].ended || regions[i].low != r.low || regions[i].high != r.high ||
                   regions[i].first != r.first || regions[i].last != r.last || (r.object && regions[i].object != r.object)))
    i--;
  if (i == 0) {
    if (region_count == REGIONS)
      cut();
    i = region_count++;
    r.object = r.object ? r.object : i;
    regions[i] = r;
  }
  return (void *)((uintptr_t)address | (uintptr_t)i << TAG);
}

void *whole(const void *address, size_t size) {
  char *a = (char *)address;
  return point_into((struct region){a, a + size, a, a + size}, a);
}

void *part(const void *p, long offset, size_t size, int strict) {
  struct region r = *region_of(p);
  char *a = address_of(p) + offset;
  r.first = a > r.first ? a : r.first;
  r.last = a + size < r.last ? a + size : r.last;
  if (strict) {
    r.low = a > r.low ? a : r.low;
    r.high = a + size < r.high ? a + size : r.high;
  }
  return point_into(r, a);
}

/* unbind lets a pointer leave its member, as one that is made from an integer may. */
void *unbind(const void *p) {
  struct region r = *region_of(p);
  r.low = regions[r.object].low, r.high = regions[r.object].high;
  return point_into(r, address_of(p));
}

void *move(const void *p, wide bytes) {
  wide offset = address_of(p) - region_of(p)->low + bytes;
  if (offset < -FAR || offset > FAR)
    cut();
  return (char *)p + (long)bytes;
}

long distance(const void *p, const void *q) {
  if (region_of(p)->object != region_of(q)->object)
    cut();
  return address_of(p) - address_of(q);
}

int same(const void *p, const void *q) { return region_of(p)->object == region_of(q)->object && !distance(p, q); }

/* judge records an access and reports whether it may be carried out. */
static int judge(SITE, const void *p, wide offset, size_t size, int kind) {
  struct region *r = region_of(p);
  long ended = regions[r->object].ended;
  if (ended && ended < entered && !replayed)
    cut(); /* dangling before this function began: assumed absent */
  wide start = (intptr_t)address_of(p) + offset, end = start + size;
  int outcome = RAN;
  if (size && ended)
    outcome |= FREED;
  else if (size && (start < (intptr_t)r->low || end > (intptr_t)r->high))
    outcome |= OUTSIDE;
  else if (size && start >= (intptr_t)r->first && end <= (intptr_t)r->last)
    outcome |= INSIDE;
  if (replayed && line && size && !(outcome & INSIDE)) {
    struct region *object = &regions[r->object];
    if (offset != (long)offset)
      cut(); /* the address wraps, perhaps back into the object */
    if (ended || start < (intptr_t)object->low || end > (intptr_t)object->high)
      printf(" object:%d", line);
    else if (outcome & OUTSIDE)
      printf(" member:%d", line);
    cut();
  }
  if (kind & READ)
    outcomes[line][0] |= outcome;
  if (kind & WRITE)
    outcomes[line][1] |= outcome;
  return !size || outcome & INSIDE;
}

void *touch(SITE, const void *p, wide offset, size_t size, int kind, int stand_in) {
  if (judge(line, entered, p, offset, size, kind))
    return address_of(p) + (long)offset;
  /* The run goes on after a stray read of a number, with the region's first in its place. On the heap
   * it ends: proofs take calloc's zeros for every read of the block, as they assume that none strayed before.
   * It also ends if the read finds another member, whose value the analysis may know. */
  struct region *r = region_of(p), *object = &regions[r->object];
  wide start = (intptr_t)address_of(p) + offset;
  int in_object = start >= (intptr_t)object->low && start + size <= (intptr_t)object->high;
  if (!stand_in || size > sizeof(long) || object->ended || object->heap || in_object || r->last - r->first < (long)size)
    cut();
  return r->first;
}

/* No junk byte makes the number of a region. */
void junk(void *address, size_t size) { memset(address, junk_byte, size); }

/* reset notes the contents of a global when it first sees it, and puts them back after that. */
void reset(void *address, size_t size) {
  for (int i = 0; i < global_count; i++)
    if (globals[i].address == address) {
      memcpy(address, globals[i].initial, size);
      return;
    }
  if (global_count == sizeof globals / sizeof *globals || size > sizeof globals->initial)
    abort();
  globals[global_count].address = address;
  memcpy(globals[global_count++].initial, address, size);
}

int *outside(void) { return (int *)whole(pool, sizeof pool) + draw(3); }
void hold(int *p) { held = p; }

void poke(void) {
  if (held && judge(0, ++now, held, 0, sizeof *held, WRITE))
    *(int *)address_of(held) = input();
  else if (held && replayed)
    cut();
}

#include "library.h"
#include "probe.h"

static void start_round(void) {
  fill_pool();
  region_count = 1, heap_used = 0, held = NULL, depth = 0, fuel = FUEL;
  junk_byte = replayed ? 0 : "\x07\x5a\xff"[draw(3)];
}

/* A round calls the program three times, so that its globals take other values than their first. */
void run(void (*reset_globals)(void), void (*call)(void), unsigned long seed, int rounds) {
  struct sigaction action = {.sa_handler = trapped, .sa_flags = SA_NODEFER};
  sigaction(SIGILL, &action, NULL);
  sigaction(SIGTRAP, &action, NULL);
  state = seed, global_count = 0;
  for (volatile int round = 0; round < (replayed ? replayed : rounds); round++) {
    if (replayed)
      printf("\n%lu", state = seed * 1000003 + round);
    start_round();
    reset_globals();
    if (!sigsetjmp(cut_off, 0)) {
      for (int i = 0; i < 3; i++)
        call();
      if (replayed)
        printf(" returned");
    }
  }
}

void run_all(void);

int main(int argc, char **argv) {
  replayed = argc > 1 ? atoi(argv[1]) : 0;
  run_all();
  for (int line = 1; line < LINES && !replayed; line++) {
    if (outcomes[line][0] || outcomes[line][1])
      printf("%d access %d %d\n", line, outcomes[line][0], outcomes[line][1]);
    if (probes[line])
      print_probe(line, probes[line]);
  }
}
