/* A bounded copy of an argument stops at its terminator. Nothing here may warn. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void clip(char *to, const char *from, size_t room) {
  if (!room) return;
  while (--room) { *to = *from++; if (!*to) return; to++; }
  *to = 0;
}
static void own_loop(const char *name) { char b[300]; if (strlen(name) + 4 >= sizeof b) return; clip(b, name, sizeof b); puts(b); }

int main(int argc, char **argv) {
  if (argc == 2) own_loop(argv[1]);
  return 0;
}
