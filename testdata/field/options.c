/* Options read by hand: a character that is not zero shows that the text goes on. */
#include "common.h"

int main(int argc, char **argv) {
  int depth = 0;
  while (--argc > 0 && (*++argv)[0] == '-') {
    char option = argv[0][1]; // want: safe
    switch (option) {
    default:
      putchar(argv[0][1]);
      break;
    case 'd':
      depth = atoi(argv[0] + 2); // want: safe
      break;
    case 'q':
      putchar(argv[0][1]);
      break;
    case 'e':
      depth = argv[0][3]; // want: unchecked-access
    }
  }
  return depth;
}
