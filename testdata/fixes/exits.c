/* The way out that an added check takes. */
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

struct point {
  int x, y;
};

enum status { DONE, STATUS_FAILED };

int counts[16];
const char *names[16];
struct point points[16];

static unsigned ask(void) {
  unsigned value;
  return scanf("%u", &value) == 1 ? value : 0;
}

const char *pointer_result(void) {
  unsigned i = ask();
  return names[i];
}

bool truth_result(void) {
  unsigned i = ask();
  return counts[i] > 0;
}

size_t unsigned_result(void) {
  unsigned i = ask();
  return counts[i];
}

struct point struct_result(void) {
  unsigned i = ask();
  return points[i];
}

int usual_error(int *out) {
  unsigned i = ask();
  if (!out)
    return -EINVAL;
  *out = counts[i];
  return 0;
}

enum status named_error(int ready) {
  unsigned i = ask();
  if (ready > 1)
    return DONE;
  if (!ready)
    return STATUS_FAILED;
  counts[i] = 0;
  return DONE;
}

int cleanup_label(const char *path) {
  int status = 0;
  unsigned i = ask();
  FILE *log = fopen(path, "w");
  if (!log)
    return -1;
  if (fputs("start\n", log) < 0) {
    status = -1;
    goto done;
  }
  fprintf(log, "%d\n", counts[i]);
done:
  fclose(log);
  return status;
}

void would_leak(void) {
  unsigned i = ask();
  char *scratch = malloc(32);
  counts[i] = scratch != NULL;
  free(scratch);
}

void fresh_each_round(void) {
  unsigned i;
  while (scanf("%u", &i) == 1)
    counts[i]++;
}

void counts_on(void) {
  unsigned used = 0;
  int c;
  while ((c = getchar()) != EOF) {
    counts[used++] = c;
  }
}

void continue_would_hang(int rounds) {
  while (rounds > 0) {
    unsigned i = ask();
    counts[i] = 1;
    rounds--;
  }
}

void break_would_leave_the_switch(int mode) {
  unsigned i = ask();
  for (int round = 0; round < 3; round++) {
    switch (mode) {
    case 1:
      counts[i] += round;
      break;
    }
  }
}

typedef int status_code;

status_code typedef_result(void) {
  unsigned i = ask();
  counts[i] = 0;
  return 0;
}

typedef enum { PARSE_OK, PARSE_ERROR } parse_result;

parse_result enum_result(void) {
  unsigned i = ask();
  counts[i] = 0;
  return PARSE_OK;
}

/* Any jump before the store would skip the reset, and the reader would never take another line. */
void reset_follows(void) {
  char line[8];
  unsigned n = 0;
  for (int c; (c = getchar()) != -1;) {
    if (c == '\n') {
      line[n] = 0;
      puts(line);
      n = 0;
    } else if (n < sizeof line)
      line[n++] = c;
  }
}
