/* A fix brings the header that it needs. */
#include <stdlib.h> /* getenv */
#ifdef _WIN32
#include <io.h>
#endif

char *strcpy(char *to, const char *from);

char shell[16];

void copy(void) {
  const char *value = getenv("SHELL");
  if (value)
    strcpy(shell, value);
}
