/* Paths, addresses, and the functions that end in _r. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <libgen.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int t[16];

void parts_of_a_path(void) {
  char path[] = "dir/name", part[9];
  strcpy(part, basename(path)); // want: safe
  strcpy(part, dirname(path));  // want: safe
}

void dot_of_nothing(void) {
  char path[] = "", part[1];
  strcpy(part, dirname(path)); // want: overruns
}

void part_is_in_the_path(void) {
  char path[16] = "a/b", part[4];
  char *name = basename(path);
  strcpy(path, "a/long name");
  strcpy(part, name); // want: overruns
}

void name_from_outside(void) {
  char part[32], *path = getenv("FILE");
  if (path)
    strcpy(part, basename(path)); // want: bug
}

void addresses(const char *s, int family) {
  struct in_addr four;
  struct in6_addr six;
  inet_pton(AF_INET, s, &four); // want: safe-write
  inet_pton(family, s, &six);   // want: safe-write
  inet_pton(AF_INET6, s, &four); // want: bug
}

void family_of_the_peer(int fd) {
  struct sockaddr_in peer;
  socklen_t n = sizeof peer;
  char text[INET_ADDRSTRLEN];
  accept(fd, (struct sockaddr *)&peer, &n);
  inet_ntop(peer.sin_family, &peer.sin_addr, text, sizeof text);
}

static int count_and_compare(const void *a, const void *b, void *calls) {
  ++*(int *)calls;
  return *(const int *)a - *(const int *)b;
}

int sorted_with_context(void) {
  int items[12] = {3, 1, 2}, calls = 0, other[1] = {5};
  qsort_r(items, 12, sizeof *items, count_and_compare, &calls); // want: safe
  int sum = t[other[0]];                                        // want: safe
  return sum + t[calls];                                        // want: overruns
}

void sorted_too_far(int *calls) {
  int items[12] = {0};
  qsort_r(items, 13, sizeof *items, count_and_compare, calls); // want: out-of-bounds fix "'13'"
}

int entry_is_in_the_buffer(void) {
  struct passwd entry, *found;
  char buf[256];
  if (getpwuid_r(0, &entry, buf, sizeof buf, &found) || !found) // want: safe
    return 0;
  buf[0] = 1;
  found->pw_name[0] = 99;
  return t[buf[0]]; // want: overruns
}

void buffer_too_small(void) {
  struct passwd entry, *found;
  char buf[256];
  getpwnam_r("root", &entry, buf, 1024, &found); // want: bug
}

void terminal_name(void) {
  char name[32], copy[32];
  if (ttyname_r(0, name, sizeof name) == 0)
    strcpy(copy, name); // want: safe
  else
    strcpy(copy, name); // want: overruns
}
