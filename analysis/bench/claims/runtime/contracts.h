// The checks of contracts. A null pointer keeps every contract, and exercises none.
//
// Between its own stores a function need not keep them. So each check takes `own`, which
// says that the running function has stored to one of the slots since its entry or its last call.

typedef __int128 wide;

// How to read a count.
enum { UNSIGNED, SIGNED, MAY_BE_NEGATIVE };

enum { STORES = 1 << 16 };

// The time goes on at each entry of a function, and after each call.
static uint64_t now = 1;
static struct store { uint64_t place, time; } stores[STORES];

static struct store *store_at(uint64_t place) { return &stores[place % STORES]; }

static int is_own(uint64_t place) { return store_at(place)->place == place && store_at(place)->time == now; }

void __claims_boundary(void) { now++; }
void __claims_stored(uint64_t place) { *store_at(place) = (struct store){place, now}; }
uint64_t __claims_own(uint64_t place, uint64_t sibling) { return is_own(place) || is_own(sibling); }

static wide widen(uint64_t x, uint64_t reading) { return reading == UNSIGNED ? (wide)x : (wide)(int64_t)x; }

static int64_t clamp(wide x) { return x > INT64_MAX ? INT64_MAX : x < INT64_MIN ? INT64_MIN : x; }

struct room { int64_t before, after; };

// measure finds the bytes around a pointer, in its object and its array member. It returns 0 if there is nothing to check.
static int measure(uint64_t claim, uint64_t own, uint64_t pointer, handle h, uint64_t member, struct room *r) {
  if (own || !pointer)
    return 0;
  struct object *o = alive(h);
  if (!o) {
    lack_object(claim, h);
    return 0;
  }
  *r = (struct room){pointer - o->start, o->start + o->size - pointer};
  if (member) {
    int64_t before = (int32_t)(pointer - (member >> 32)), after = (int64_t)(member & (TRAILING - 1)) - before;
    if (before < r->before)
      r->before = before;
    if (after < r->after && !(member & TRAILING && o->on_heap))
      r->after = after;
  }
  records[claim].checked = 1;
  return 1;
}

static void demand(uint64_t claim, struct room r, wide bytes) {
  if (r.before < 0 || r.after < 0)
    fail(claim, STRAY, r.before, 0, r.before + r.after);
  else if (r.after < bytes)
    fail(claim, SHORT, r.after, clamp(bytes), r.before + r.after);
}

void __claims_counted(uint64_t claim, uint64_t own, uint64_t pointer, handle h, uint64_t member,
                      uint64_t count, uint64_t reading, int64_t plus, int64_t unit) {
  struct room r;
  if (!measure(claim, own, pointer, h, member, &r))
    return;
  if (reading == SIGNED && (int64_t)count < 0)
    fail(claim, NEGATIVE, count, 0, 0);
  demand(claim, r, (widen(count, reading) + plus) * unit);
}

void __claims_ended(uint64_t claim, uint64_t own, uint64_t pointer, handle h, uint64_t member, uint64_t end, int64_t more) {
  struct room r;
  if (!measure(claim, own, pointer, h, member, &r))
    return;
  if (end < pointer)
    fail(claim, end ? DISORDER : NO_SIBLING, pointer - end, 0, 0);
  demand(claim, r, (wide)end - pointer + more);
}

void __claims_started(uint64_t claim, uint64_t own, uint64_t pointer, handle h, uint64_t member, uint64_t start) {
  struct room r;
  if (!measure(claim, own, pointer, h, member, &r))
    return;
  demand(claim, r, 0);
  if (pointer - start > (uint64_t)r.before)
    fail(claim, start ? DISORDER : NO_SIBLING, start - pointer, 0, 0);
}

// The string ends within most bytes, which is the size of an array or else as large as can be.
void __claims_terminated(uint64_t claim, uint64_t own, uint64_t pointer, handle h, uint64_t member, int64_t unit, int64_t most) {
  static const char zero[16];
  struct room r;
  if (!measure(claim, own, pointer, h, member, &r))
    return;
  demand(claim, r, 0);
  int64_t size = r.before < 0 || r.after < 0 ? 0 : r.after < most ? r.after : most;
  if (unit == 1 && memchr((void *)pointer, 0, size))
    return;
  for (int64_t at = 0; unit > 1 && at + unit <= size; at += unit)
    if (!memcmp((char *)pointer + at, zero, unit))
      return;
  fail(claim, UNTERMINATED, size, 0, 0);
}

// x is from least to by + plus.
void __claims_within(uint64_t claim, uint64_t own, uint64_t x, uint64_t reading, int64_t least, uint64_t by, uint64_t by_reading, int64_t plus) {
  if (own)
    return;
  records[claim].checked = 1;
  wide value = widen(x, reading), most = widen(by, by_reading) + plus;
  if (value < least || value > most)
    fail(claim, BEYOND, clamp(value), least, clamp(most));
}
