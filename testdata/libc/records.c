/* What the system guarantees of its records and names. */
#define _GNU_SOURCE
#include <dirent.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

static char *clone_text(const char *s) {
  size_t n = strlen(s) + 1;
  char *d = malloc(n);
  return d ? memcpy(d, s, n) : NULL;
}

char *entry_name_is_terminated(DIR *d) {
  struct dirent *e = readdir(d);
  return e ? clone_text(e->d_name) : NULL;
}

static size_t name_length(const struct dirent *e) { return strlen(e->d_name); }

size_t entry_in_a_callee(DIR *d) {
  struct dirent *e = readdir(d);
  return e ? name_length(e) : 0;
}

void every_name_fits(DIR *d) {
  char name[256], path[260];
  for (struct dirent *e; (e = readdir(d));) {
    strcpy(name, e->d_name);             // want: safe
    sprintf(path, "dir/%s", e->d_name);  // want: safe
  }
}

void long_name(DIR *d) {
  char name[64];
  struct dirent *e = readdir(d);
  if (e)
    strcpy(name, e->d_name); // want: bug
}

void record_ends_with_its_name(DIR *d, struct dirent *to) {
  struct dirent *e = readdir(d);
  if (e)
    to->d_type = e->d_name[255]; // want: unproved
}

void names_are_terminated(struct sockaddr *a, socklen_t n) {
  char host[64], service[16], both[80];
  if (getnameinfo(a, n, host, sizeof host, service, sizeof service, 0) == 0)
    sprintf(both, "%s:%s", host, service); // want: safe
}

void failed_name(struct sockaddr *a, socklen_t n) {
  char host[64], copy[64];
  getnameinfo(a, n, host, sizeof host, NULL, 0, 0);
  strcpy(copy, host); // want: unproved
}

void long_host(struct sockaddr *a, socklen_t n) {
  char host[NI_MAXHOST], copy[64];
  if (getnameinfo(a, n, host, sizeof host, NULL, 0, NI_NUMERICHOST) == 0)
    strcpy(copy, host);
  if (getnameinfo(a, n, host, sizeof host, NULL, 0, NI_NAMEREQD) == 0)
    strcpy(copy, host); // want: bug
}

unsigned whole_records_only(int fd) {
  _Alignas(struct inotify_event) char raw[2048];
  unsigned all = 0;
  ssize_t got = read(fd, raw, sizeof raw);
  if (got <= 0)
    return 0;
  const struct inotify_event *ev;
  for (const char *at = raw; at < raw + got; at += sizeof *ev + ev->len) {
    ev = (const struct inotify_event *)at;
    all |= ev->mask; // want: unproved
    if (ev->len)
      puts(ev->name);
  }
  return all;
}

struct packet { unsigned mask, len; };

unsigned other_records_are_input(int fd) {
  _Alignas(struct packet) char raw[2048];
  unsigned all = 0;
  ssize_t got = read(fd, raw, sizeof raw);
  const struct packet *p;
  for (const char *at = raw; at < raw + got; at += sizeof *p + p->len) {
    p = (const struct packet *)at;
    all |= p->mask; // want: bug
  }
  return all;
}
