/* A store that only may hit argv is no evidence that its strings lack a terminator. */
#include <string.h>

char *program;
void elsewhere(void);

int main(int argc, char **argv) {
  char name[8];
  program = argv[0];
  if (argc < 3)
    return 0;
  const char *last = argv[2];
  if (strcmp(argv[1], "-l") == 0)
    return 1;
  strcpy(name, argv[1]); // want: unchecked-access "past the end of 'name'"
  elsewhere();
  return strcmp(last, "-h") && strncmp(last, "--", 2);
}
