/* '%.12s' stops at the terminator. Nothing here may warn. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *title;
static void keep(const char *s) { size_t n = strlen(s) + 1; title = malloc(n); if (!title) exit(1); memcpy(title, s, n); }
static void banner(void) { char line[64]; snprintf(line, sizeof line, "[%.12s]", title); puts(line); }

int main(int argc, char **argv) {
  if (argc != 2) return 1;
  keep(argv[1]);
  getchar();
  for (int k = 0; k < 3; k++) banner();
  return 0;
}
