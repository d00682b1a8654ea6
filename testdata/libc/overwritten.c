/* Results that a later call overwrites, and memory that a mapping replaces. */
#define _GNU_SOURCE
#include <langinfo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static char line[20];

void one_message(int a) {
  const char *p = strerror(a);
  if (strlen(p) < sizeof line)
    strcpy(line, p); // want: safe
}

void second_message(int a, int b) {
  const char *p = strerror(a);
  if (strlen(p) < sizeof line && strerror(b))
    strcpy(line, p); // want: overruns
}

static const char *describe(int number) { return strsignal(number); }

void second_message_in_callee(int a, int b) {
  const char *p = describe(a);
  if (strlen(p) < sizeof line && describe(b))
    strcpy(line, p); // want: overruns
}

void messages_in_loop(int a, int n) {
  const char *p = strerror(a);
  if (strlen(p) >= sizeof line)
    return;
  for (int i = 0; i < n; i++)
    strerror(i);
  strcpy(line, p); // want: overruns
}

void own_text_stays(int a) {
  char name[8] = "file";
  fprintf(stderr, "%s: %s", name, strerror(a)); // want: safe
}

void second_item(void) {
  const char *p = nl_langinfo(DAY_1);
  if (strlen(p) < sizeof line && nl_langinfo(D_T_FMT))
    strcpy(line, p); // want: overruns
}

char second_name(void) {
  const unsigned char *p = (unsigned char *)tmpnam(NULL);
  if (!p || p[9] >= sizeof line || !tmpnam(NULL))
    return 0;
  unsigned i = p[9];
  return line[i]; // want: overruns
}

static int page[1024] __attribute__((aligned(4096)));

char replaced_by_file(int fd) {
  page[0] = 1;
  mmap(page, sizeof page, PROT_READ, MAP_PRIVATE | MAP_FIXED, fd, 0);
  return line[page[0]]; // want: overruns
}

char two_names(int fd) {
  int *p = mmap(page, sizeof page, PROT_WRITE, MAP_PRIVATE | MAP_FIXED, fd, 0);
  if (p == MAP_FAILED)
    return 0;
  page[0] = 1;
  p[0] = 100;           // want: safe
  return line[page[0]]; // want: overruns
}

char mapped_anywhere(int fd) {
  int *p = mmap(NULL, sizeof page, PROT_WRITE, MAP_PRIVATE, fd, 0);
  if (p == MAP_FAILED)
    return 0;
  int own[1] = {1};
  p[1023] = 100;       // want: safe
  return line[own[0]]; // want: safe
}
