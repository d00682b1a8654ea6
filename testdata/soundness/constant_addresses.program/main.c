// A constant address does not name the array member that it was taken from.
#include <string.h>

#include "tables.h"

static short *codes = tables.codes;

int main(int argc, char **argv) {
  short copy[4];
  struct item *end = tables.items + 6;
  int *key = &end->key;
  if (argc > 1)
    memmove(copy, codes, sizeof copy); // want: overruns
  else
    *key = 8; // want: overruns
  return !argv;
}
