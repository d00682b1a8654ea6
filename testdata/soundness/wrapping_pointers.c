// flags: --target=armv7m-none-eabi -ffreestanding
/* A pointer that is moved far wraps around a 32-bit address space, so its test says nothing of the distance. */
typedef unsigned char byte;
byte frame[64];

int past_the_end(int n) {
  byte *p = frame + n;
  if (n < 0 || p >= frame + sizeof frame) return 0;
  return *p; // want: overruns
}

int short_length(unsigned short n) {
  byte local[16] = {0};
  return local + n >= local + 16 ? 0 : local[n]; // want: overruns
}

int before_the_start(int n) {
  if (n > 63 || frame + n < frame) return 0;
  return frame[n]; // want: overruns
}

int negative_length(int n) {
  int sum = 0;
  if (n > 64) return 0;
  for (byte *p = frame; p < frame + n; p++) sum += *p; // want: overruns
  return sum;
}

int records(void) {
  int sum = 0;
  for (byte *p = frame; p < frame + 60; p += *(unsigned short *)p) // want: overruns
    sum++;
  return sum;
}

static int take(const byte *p, const byte *end, int n) {
  if (n < 0 || p + n >= end) return 0;
  return p[n]; // want: overruns
}
int in_a_callee(int n) { return take(frame, frame + 64, n); }

static int inside(const byte *p) { return p < frame + 64; }
int tested_by_a_callee(int n) { return n >= 0 && inside(frame + n) ? frame[n] : 0; } // want: overruns

int after_a_merge(int n, int which) {
  static byte other[64];
  byte *start = which ? frame : other, *p = which ? frame + n : other + n;
  return n >= 0 && p < start + 64 ? *p : 0; // want: overruns
}

/* These are checks. */

int both_ends(int n) {
  byte *p = frame + n;
  return p >= frame && p < frame + 64 ? *p : 0; // want: safe
}

int one_byte(byte n) { return frame + n < frame + 64 ? frame[n] : 0; } // want: safe

int by_difference(int n) { return n >= 0 && n < frame + 64 - frame ? frame[n] : 0; } // want: safe

static int sum_of(const byte *p, unsigned n) {
  int sum = 0;
  for (const byte *end = p + n; p < end; p++) sum += *p; // want: safe
  return sum;
}
int walk(unsigned n) { return n <= 64 ? sum_of(frame, n) : 0; }

static int sum_to(const byte *p, const byte *end) {
  int sum = 0;
  while (p < end) sum += *p++; // want: safe
  return sum;
}
int walk_to(unsigned n) { return n <= 64 ? sum_to(frame, frame + n) : 0; }
