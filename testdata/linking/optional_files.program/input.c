#include <unistd.h>

int at(int);
extern int level;

// Both overruns need the C library's getpid.
int getchar(void) {
  level = getpid();
  return at(getpid());
}
