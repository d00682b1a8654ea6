#include <stdlib.h>

static int t[10];
int shorter[4], changed_there, (*hook_there)(int);
const int constant_there = 10;

static int same_name(void) { return 10; }
int own_name(void) { return same_name(); }

int other_prototype(long k) { return t[k]; } // want: overruns
int too_few(int k) { return t[k]; }          // want: overruns

void set_there(int v) { changed_there = v; }
void call_hook(int k) { hook_there(k); }

void fill_there(void *p, size_t n) {
  for (unsigned char *byte = p; n--;)
    *byte++ = 1;
}

char *block_there(void) {
  static char small[2], large[4];
  return rand() ? small : large;
}
