// flags: --target=armv7-none-eabi -ffreestanding
/* With 32-bit pointers, sizes and addresses wrap early, and a plain char is unsigned. */
#include <stddef.h>
#include <stdint.h>

void *malloc(size_t), *calloc(size_t, size_t);
int number(void);
static int t[10];

void size_wraps(int n) {
  int *p = n > 0 ? malloc(n * sizeof *p) : 0;
  if (p)
    p[n - 1] = 0; // want: overruns
}

int end_wraps(unsigned n) { return t + n < t + 10 ? t[n] : 0; } // want: overruns

int distance_wraps(unsigned n) { return (t + n) - t < 10 && (t + n) - t >= 0 ? t[n] : 0; } // want: overruns

int wide_index(long long k) { return (int)k >= 0 && k < 10 ? t[k] : 0; } // want: overruns

int plain_char(char c) { return c >= 0 && (signed char)c < 10 ? t[c] : 0; } // want: overruns

int counter_wraps(void) {
  size_t n = 1;
  while (number())
    n++;
  return n < 11 ? t[n - 1] : 0; // want: overruns
}

int device_register(void) {
  unsigned *port = (unsigned *)0x40000000;
  return port[1]; // want: overruns
}

int address_zero(int k) {
  int *vectors = 0;
  return vectors[k]; // want: overruns
}

int long_is_narrow(unsigned k) { return (unsigned long)k + 1 < 10 ? t[k] : 0; } // want: overruns
