/* No proof holds argc to argv here, since argc might overflow. That is no evidence against them. */
#include <stdio.h>

int level;

int main(int argc, char **argv) {
  argc--, argv++;
  while (argc > 0 && **argv == '-') {
    for (char *option = argv[0] + 1; *option; option++) {
      if (*option == 'n' && argc > 2 && sscanf(argv[1], "%d", &level) == 1)
        argc--, argv++;
      else if (*option == 'x')
        argc--, argv++;
    }
    argc--, argv++;
  }
  return level;
}
