/* Small structs that are passed and returned in registers. */

struct extent { int rows, cols; };
struct triple { int a, b, c; };
struct quad { unsigned a, b, c, d; };
struct padded { signed char tag; int at; };
struct small { short x; unsigned char y; signed char z; };
struct colour { unsigned char r, g, b; };

int four[4];
int unseen(void);

static struct extent fixed(void) { return (struct extent){4, 9}; }
static struct extent from(int n) { return (struct extent){n, n + 1}; }
static struct extent negative(void) { return (struct extent){-3, -5}; }

void constants(int k) {
  struct extent e = fixed(), m = negative();
  four[e.rows - 1] = 0; // want: safe
  four[e.cols - 6] = 0; // want: safe
  four[m.rows + 3] = 0; // want: safe
  four[m.cols + 5] = 0; // want: safe
  if (k == 0) four[e.rows] = 0;     // want: overruns
  if (k == 1) four[e.cols - 5] = 0; // want: overruns
  if (k == 2) four[m.rows + 2] = 0; // want: overruns
  if (k == 3) four[m.cols + 4] = 0; // want: overruns
}

void variables(int k) {
  int n = unseen();
  if (n < -1 || n > 2) return;
  struct extent e = from(n);
  four[e.cols] = 0;              // want: safe
  four[e.rows + 1] = 0;          // want: safe
  four[e.cols - e.rows + 2] = 0; // want: safe
  if (k == 0) four[e.rows] = 0;     // want: overruns
  if (k == 1) four[e.cols + 1] = 0; // want: overruns
}

static struct triple triple(int n) { return (struct triple){n, -n, 2 * n}; }
static struct quad quad(unsigned n) { return (struct quad){n, ~0u, n + 1, 3}; }

void two_registers(int k) {
  int n = unseen() & 1;
  struct triple t = triple(n);
  struct quad q = quad(n);
  four[t.a + 2] = four[t.b + 1] + four[t.c + 1]; // want: safe
  four[q.a + 2] = four[q.b + 1] + four[q.c + 1]; // want: safe
  four[q.d] = 0;                                 // want: safe
  if (k == 0) four[t.b] = 0;     // want: overruns
  if (k == 1) four[t.c + 2] = 0; // want: overruns
  if (k == 2) four[q.b] = 0;     // want: overruns
  if (k == 3) four[q.c + 2] = 0; // want: overruns
}

static struct padded padded(int n) {
  struct padded p;
  p.at = n;
  p.tag = -2;
  return p;
}
static struct small small(int n) { return (struct small){-n, 200 + n, n - 100}; }
static struct colour colour(int n) { return (struct colour){1, n, 255}; }

void narrow_members(int k) {
  int n = unseen() & 3;
  struct padded p = padded(n);
  struct small s = small(n);
  struct colour c = colour(n), cut = colour(260);
  four[p.at] = four[p.tag + 2];                      // want: safe
  four[s.x + 3] = four[s.y - 200] + four[s.z + 100]; // want: safe
  four[c.r + 2] = four[c.g] + four[c.b - 255];       // want: safe
  four[cut.g - 1] = 0;                               // want: safe
  if (k == 0) four[p.tag + 1] = 0; // want: overruns
  if (k == 1) four[s.x + 2] = 0;   // want: overruns
  if (k == 2) four[s.y - 199] = 0; // want: overruns
  if (k == 3) four[s.z + 99] = 0;  // want: overruns
  if (k == 4) four[c.g + 1] = 0;   // want: overruns
  if (k == 5) four[cut.g] = 0;     // want: overruns
}

static struct extent either(int wide) {
  if (wide) return (struct extent){1, 3};
  return (struct extent){2, 0};
}

static struct extent preset(int wide) {
  struct extent a = {-1, 3}, b = {2, 0};
  return wide ? a : b;
}

static struct extent counted(void) {
  struct extent e = {0, 1};
  while (e.rows < 3 && unseen()) e.rows++;
  return e;
}

static void set(struct extent *e, int n) {
  e->rows = n;
  e->cols = 2;
}

static struct extent by_callee(int n) {
  struct extent e;
  set(&e, n);
  return e;
}

static struct extent swapped(struct extent e) { return (struct extent){e.cols, e.rows}; }

static struct extent patched(int n) {
  struct extent e = fixed();
  e.cols = n;
  return e;
}

void histories(int k) {
  struct extent a = either(unseen()), b = counted(), c = by_callee(3), d = swapped(from(3)), e = patched(1);
  struct extent p = preset(unseen());
  four[p.rows + 1] = four[p.cols]; // want: safe
  four[a.rows + a.cols - 1] = 0;   // want: safe
  four[b.rows] = four[b.cols + 2]; // want: safe
  four[c.rows] = four[c.cols + 1]; // want: safe
  four[d.cols] = four[d.rows - 1]; // want: safe
  four[e.rows - e.cols] = 0;       // want: safe
  if (k == 0) four[a.cols + 1] = 0; // want: overruns
  if (k == 1) four[b.rows + 1] = 0; // want: overruns
  if (k == 2) four[c.rows + 1] = 0; // want: overruns
  if (k == 3) four[d.rows] = 0;     // want: overruns
  if (k == 4) four[e.cols - 2] = 0; // want: overruns
  if (k == 5) four[p.rows] = 0;     // want: overruns
}

static struct extent overwritten(int i) {
  struct extent e = {1, 1};
  ((char *)&e)[i & 7] = 9;
  e.rows = 2;
  return e;
}

void overwritten_member(void) {
  struct extent e = overwritten(unseen());
  four[e.rows] = 0; // want: safe
  four[e.cols] = 0; // want: overruns
}

static int take_extent(struct extent e) {
  return four[e.rows + 1] + four[e.cols]; // want: safe
}
static int take_triple(struct triple t) {
  return four[t.a] + four[t.b + 1] + four[t.c]; // want: safe
}
static int take_small(struct small s) {
  return four[s.x + 3] + four[s.y - 200] + four[s.z + 100]; // want: safe
}
static int take_colour(struct colour c) {
  return four[c.r] + four[c.g] + four[c.b - 255]; // want: safe
}
static int take_padded(struct padded p) {
  return four[p.tag + 2] + four[p.at]; // want: safe
}
static int pass_on(struct extent e) { return take_extent(e); }

int arguments(void) {
  int n = unseen() & 1;
  struct extent e = {n - 1, n + 2};
  return take_extent(e) + pass_on(from(n)) + take_extent(either(unseen())) + take_triple(triple(n)) + take_small(small(n)) +
         take_colour(colour(n)) + take_padded(padded(n));
}

static int bad_rows(struct extent e) {
  return four[e.rows]; // want: overruns
}
static int bad_cols(struct extent e) {
  return four[e.cols]; // want: overruns
}
static int bad_triple(struct triple t) {
  return four[t.b]; // want: overruns
}
static int bad_small(struct small s) {
  return four[s.y]; // want: overruns
}
static int bad_colour(struct colour c) {
  return four[c.b]; // want: overruns
}

int bad_arguments(int k) {
  int n = unseen() & 1;
  switch (k) {
  case 0: return bad_rows(from(n - 1));
  case 1: return bad_cols(from(n + 2));
  case 2: return bad_triple(triple(n));
  case 3: return bad_small((struct small){n, n + 3, n});
  default: return bad_colour(colour(n));
  }
}
