/* Before C99, glibc reads "%as" as "%ms", and stores a pointer. */
// flags: -std=gnu89 -D_GNU_SOURCE
#include <stdio.h>

static char t[8];

char allocated(const char *s) {
  union { char *word; unsigned halves[2]; } u;
  u.halves[1] = 0;
  sscanf(s, "%as", &u.word);
  return t[u.halves[1]]; // want: overruns
}
