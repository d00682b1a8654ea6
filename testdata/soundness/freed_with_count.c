// The contract of drain is proved, but says nothing of a block that it has freed.
#include <stdlib.h>

static int drain(int *buf, size_t len, int done) {
  if (done)
    free(buf);
  return len > 0 ? buf[len - 1] : 0; // want: overruns; beyond-contract
}

int run(unsigned char len, int done) {
  int *buf = calloc(len, sizeof *buf);
  return buf ? drain(buf, len, done) : 0;
}
