// What each pointer in memory was derived from, as in Nagarakatte et al., "SoftBound".
//
// An entry counts only while its place holds the same pointer and the object lives.
// For any other pointer, such as one that the library stored, the object is found by address.

// A member is the low half of its address, and below that its size. 0 is none.
// TRAILING marks one that ends its struct, and so may go on in a block of the heap.
#define TRAILING (1u << 31)

struct origin {
  handle object;
  uint64_t member;
};

struct entry {
  uint64_t place, pointer;
  struct origin origin;
};

// The places below FIRST_ADDRESS stand for the result and the arguments of a call.
enum { ENTRIES = 1 << 22, FIRST_ADDRESS = 4096 };

static struct entry entries[ENTRIES];

static struct entry *entry_at(uint64_t place) { return &entries[place / 8 % ENTRIES]; }

void __claims_put(uint64_t place, uint64_t pointer, handle object, uint64_t member) {
  *entry_at(place) = (struct entry){place, pointer, {object, member}};
}

struct origin __claims_find(uint64_t pointer) {
  uint32_t i = pointer < FIRST_ADDRESS ? 0 : find(pointer);
  return (struct origin){i ? handle_of(i) | GUESSED : 0, 0};
}

struct origin __claims_get(uint64_t place, uint64_t pointer) {
  struct entry *e = entry_at(place);
  if (e->place != place || e->pointer != pointer || !alive(e->origin.object))
    *e = (struct entry){place, pointer, __claims_find(pointer)};
  if (place < FIRST_ADDRESS)
    e->place = 0; // the next call may come from the library
  return e->origin;
}

void __claims_copy(uint64_t to, uint64_t from, uint64_t size) {
  uint64_t skip = -to % 8, words = size < skip || size > INT32_MAX ? 0 : (size - skip) / 8;
  for (uint64_t i = 0; i < words; i++) {
    uint64_t at = skip + 8 * (to < from ? i : words - 1 - i);
    struct entry *source = entry_at(from + at), *target = entry_at(to + at);
    if (source->place == from + at)
      *target = (struct entry){to + at, source->pointer, source->origin};
    else if (target->place == to + at)
      target->place = 0;
  }
}
