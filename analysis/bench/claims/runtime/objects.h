// The table of live objects: globals, the heap, and the locals whose address is used.

#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

// A handle names an object: its place in the table, and above that the generation
// of the place, so that the handle of a dead object names nothing. 0 is unknown.
typedef uint64_t handle;

// GUESSED marks a handle that was found by address, not handed down with the pointer.
#define GUESSED (1ull << 63)

struct object {
  uint64_t start, size;
  uint32_t generation, on_heap;
  uint32_t below, above; // in the tree; below also links the free places
};

enum { MAX_OBJECTS = 1 << 27, MAX_LOCALS = 1 << 22 };

static struct object *objects;
static uint32_t used = 1, free_places;
static uint32_t tree; // a treap of all objects but the locals, by start
static uint32_t locals[MAX_LOCALS], depth;

static void die(const char *what) {
  perror(what);
  _exit(125);
}

static void *reserve(size_t size) {
  void *p = mmap(0, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (p == MAP_FAILED)
    die("claims: cannot reserve the tables");
  return p;
}

static uint32_t create(uint64_t start, uint64_t size, int on_heap) {
  if (!objects)
    objects = reserve(MAX_OBJECTS * sizeof *objects);
  uint32_t i = free_places;
  if (i)
    free_places = objects[i].below;
  else if ((i = used++) == MAX_OBJECTS)
    errno = ENOMEM, die("claims: too many objects");
  objects[i] = (struct object){start, size, objects[i].generation, on_heap, 0, 0};
  return i;
}

static void destroy(uint32_t i) {
  objects[i].generation = (objects[i].generation + 1) & INT32_MAX;
  objects[i].below = free_places;
  free_places = i;
}

static handle handle_of(uint32_t i) { return i ? (handle)objects[i].generation << 32 | i : 0; }

static struct object *alive(handle h) {
  struct object *o = &objects[(uint32_t)h];
  return h && o->generation == (h >> 32 & INT32_MAX) ? o : 0;
}

static uint32_t priority(uint32_t i) {
  i *= 0x9e3779b1u;
  return (i ^ i >> 15) * 0x85ebca6bu;
}

static void insert(uint32_t i) {
  struct object *o = &objects[i];
  uint32_t *link = &tree;
  while (*link && priority(*link) > priority(i))
    link = o->start < objects[*link].start ? &objects[*link].below : &objects[*link].above;
  uint32_t rest = *link, *below = &o->below, *above = &o->above;
  for (*link = i; rest;) {
    if (objects[rest].start < o->start)
      *below = rest, below = &objects[rest].above, rest = *below;
    else
      *above = rest, above = &objects[rest].below, rest = *above;
  }
  *below = *above = 0;
}

static void erase(uint64_t start) {
  uint32_t *link = &tree;
  while (*link && objects[*link].start != start)
    link = start < objects[*link].start ? &objects[*link].below : &objects[*link].above;
  if (!*link)
    return;
  uint32_t below = objects[*link].below, above = objects[*link].above;
  destroy(*link);
  while (below && above) {
    if (priority(below) > priority(above))
      *link = below, link = &objects[below].above, below = *link;
    else
      *link = above, link = &objects[above].below, above = *link;
  }
  *link = below | above;
}

// find returns the object that holds an address, or else one that ends there.
static uint32_t find(uint64_t address) {
  uint32_t best = 0;
  if (address >= (uint64_t)__builtin_frame_address(0)) {
    for (uint32_t n = depth; n > 0; n--) {
      struct object *o = &objects[locals[n - 1]];
      if (address - o->start < o->size)
        return locals[n - 1];
      if (address - o->start == o->size)
        best = locals[n - 1];
    }
    if (best)
      return best;
  }
  for (uint32_t i = tree; i;) {
    if (objects[i].start <= address)
      best = i, i = objects[i].above;
    else
      i = objects[i].below;
  }
  return best && address - objects[best].start <= objects[best].size ? best : 0;
}

// add_static keeps the largest of the definitions that a linker has merged.
static void add_static(const void *p, uint64_t size) {
  uint32_t i = find((uint64_t)p);
  if (!i || objects[i].start != (uint64_t)p)
    insert(create((uint64_t)p, size, 0));
  else if (objects[i].size < size)
    objects[i].size = size;
}

uint64_t __claims_enter(void) { return depth; }

handle __claims_local(uint64_t start, uint64_t size) {
  if (depth == MAX_LOCALS)
    errno = ENOMEM, die("claims: too many locals");
  return handle_of(locals[depth++] = create(start, size, 0));
}

void __claims_leave(uint64_t mark) {
  while (depth > mark)
    destroy(locals[--depth]);
}

// Drops the locals below the caller's stack pointer: after a longjmp, or the scope of a VLA.
void __claims_unwind(void) {
  while (depth > 0 && objects[locals[depth - 1]].start <= (uint64_t)__builtin_frame_address(0))
    destroy(locals[--depth]);
}

// Whether a pointer may be freed.
int __claims_is_block(const void *p) {
  uint32_t i = find((uint64_t)p);
  return !p || (i && objects[i].on_heap && objects[i].start == (uint64_t)p);
}

// These replace glibc's allocator, so that the blocks which the library makes are seen too.
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t), *__libc_memalign(size_t, size_t);
void __libc_free(void *);

static void *allocated(void *p, size_t size) {
  if (p)
    insert(create((uint64_t)p, size, 1));
  return p;
}

// A program may bring its own allocator.
#define WEAK __attribute__((weak))

WEAK void *malloc(size_t size) { return allocated(__libc_malloc(size), size); }
WEAK void *calloc(size_t n, size_t size) { return allocated(__libc_calloc(n, size), n * size); }
WEAK void *memalign(size_t align, size_t size) { return allocated(__libc_memalign(align, size), size); }
WEAK void *aligned_alloc(size_t align, size_t size) { return allocated(__libc_memalign(align, size), size); }

WEAK int posix_memalign(void **out, size_t align, size_t size) {
  if (align < sizeof(void *) || align & (align - 1))
    return EINVAL;
  void *p = allocated(__libc_memalign(align, size), size);
  if (!p)
    return ENOMEM;
  *out = p;
  return 0;
}

WEAK void free(void *p) {
  if (p)
    erase((uint64_t)p);
  __libc_free(p);
}

WEAK void *realloc(void *old, size_t size) {
  void *p = __libc_realloc(old, size);
  if (old && (p || size == 0))
    erase((uint64_t)old);
  return allocated(p, size);
}
