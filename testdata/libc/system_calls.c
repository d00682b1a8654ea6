/* With newlib, functions such as write and time end in the firmware's own _write and _gettimeofday. */
#include <time.h>
#include <unistd.h>

static char t[8];
static unsigned sent, asked;

int _write(int fd, const char *text, int n) { return sent += n, n; }

int _gettimeofday(void *now, void *zone) { return asked = 100, 0; }

char after_write(void) {
  sent = 0;
  write(1, "more than eight", 15);
  return t[sent]; // want: overruns
}

char after_time(void) {
  asked = 0;
  time(NULL);
  return t[asked]; // want: overruns
}
