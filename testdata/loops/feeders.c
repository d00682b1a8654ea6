/* An index that grows in one arm of a loop, and is used in another. */
#include <stdio.h>
#include <string.h>

int poll_port(void);
void take(const char *), take_all(const int *, int);

void read_lines(void) {
  char line[24];
  unsigned char n = 0, full = 0;
  for (int c; (c = getchar()) != EOF;) {
    if (c == '\n') {
      line[n] = 0; // want: bug "24"
      take(line);
      n = full = 0;
    } else if (full || c < ' ') {
      continue;
    } else if (n >= sizeof line) {
      full = 1;
    } else {
      line[n++] = c;
    }
  }
}

void read_lines_with_room(void) {
  char line[24];
  unsigned char n = 0, full = 0;
  for (int c; (c = getchar()) != EOF;) {
    if (c == '\n') {
      line[n] = 0;
      take(line);
      n = full = 0;
    } else if (full || c < ' ') {
      continue;
    } else if (n >= sizeof line - 1) {
      full = 1;
    } else {
      line[n++] = c;
    }
  }
}

void collect(void) {
  int batch[40];
  unsigned char n = 0, full = 0;
  for (;;) {
    int x = poll_port();
    if (x == 0) {
      batch[n] = -1; // want: bug "40"
      take_all(batch, n);
      n = full = 0;
    } else if (full || x < 0) {
      continue;
    } else if (n >= 40) {
      full = 1;
    } else {
      batch[n++] = x;
    }
  }
}

/* With no guard on the step, only the unseen code knows how long a batch gets. */
void count_only(void) {
  int seen[40] = {0}, n = 0;
  for (;;) {
    if (poll_port() == 0) {
      seen[n]++; // want: unproved
      take_all(seen, 40);
      n = 0;
    } else
      n++;
  }
}

/* A copy that owes a terminator makes the return a target, which has no operand. */
struct tag { char name[8]; };
void show(const struct tag *t) { puts(t->name); }
void label(struct tag *t, const char *s) {
  int ticks[4];
  for (;;) {
    int x = poll_port();
    if (x == 7)
      break;
    ticks[x & 3] = x; // want: safe
  }
  strncpy(t->name, s, sizeof t->name);
  t->name[7] = 0;
  while (poll_port() != 1)
    take_all(ticks, 4);
}
