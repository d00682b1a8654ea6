/* The bytes made are the room less what is left of it. Nothing here may warn. */
#include <stdio.h>
#include <stdlib.h>

struct sink { unsigned char *at; unsigned left; };
/* Weak, so that the checker cannot rely on its body, as with a library's function. */
__attribute__((weak)) void produce(struct sink *s) { s->left -= fread(s->at, 1, s->left, stdin); }

int main(int argc, char **argv) {
  if (argc != 2) return 1;
  int want = strtol(argv[1], NULL, 10);
  if (want < 8) return 1;
  unsigned size = want;
  unsigned char *block = malloc(size + 64);
  if (!block) return 1;
  struct sink s = {block, size + 64};
  produce(&s);
  if (s.left >= 64) {
    unsigned made = size + 64 - s.left;
    fwrite(block, 1, made, stdout);
  }
  free(block);
  return 0;
}
