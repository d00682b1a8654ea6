/* The first member of a struct lies in the high bits of its register. */
// flags: --target=aarch64_be-none-elf -ffreestanding

struct small { short x; unsigned char y; signed char z; };
struct colour { unsigned char r, g, b; };
struct mixed { int a; short b, c; int d; };

int four[4];
int unseen(void);

static struct small small(int n) { return (struct small){-n, 200 + n, n - 100}; }
static struct colour colour(int n) { return (struct colour){1, n, 255}; }

void results(int k) {
  int n = unseen() & 3;
  struct small s = small(n);
  struct colour c = colour(n);
  four[s.x + 3] = four[s.y - 200] + four[s.z + 100]; // want: safe
  four[c.r + 2] = four[c.g] + four[c.b - 255];       // want: safe
  if (k == 0) four[s.x + 2] = 0;   // want: overruns
  if (k == 1) four[s.y - 199] = 0; // want: overruns
  if (k == 2) four[c.b] = 0;       // want: overruns
}

static int take(struct mixed m) {
  return four[m.a - 10] + four[m.b + 3] + four[m.c - 20] + four[m.d - 30]; // want: safe
}

static int take_neighbour(struct mixed m) {
  return four[m.c + 3]; // want: overruns
}

int arguments(void) {
  int n = unseen() & 3;
  struct mixed m = {10 + n, -n, 20 + n, 30 + n};
  return take(m) + take_neighbour(m);
}
