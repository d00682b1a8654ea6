/* A macro's body is left alone; its arguments are ordinary code. */
#include <stdio.h>

#define BUMP(i) (counts[i] = counts[i] + 1)
#define SHOW(value) printf("%d\n", value)

int counts[8];

void in_body(void) {
  unsigned char key = getchar();
  BUMP(key);
}

void in_argument(void) {
  unsigned char key = getchar();
  SHOW(counts[key]);
}
