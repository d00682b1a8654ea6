// A run that breaks a contract is reported where the contract is owed.
#include <stdlib.h>
#include <string.h>

#define __counted_by(n)

void take(int n, const int a[n]);
void take_four(int a[4]);

void too_few(void) {
  int x[3] = {0};
  take(4, x); // want: bug
}

void too_few_for_a_constant(void) {
  int x[3] = {0};
  take(3, x);
  take_four(x); // want: bug
}

void one_more(int n, int a[n]) {
  take(n, a);
  take(n + 1, a); // want: bug
}

struct samples { int n; short *__counted_by(n) at; };

void counts_one_more(struct samples *s, int n) {
  s->at = malloc(n * sizeof(short));
  s->n = n + 1; // want: bug
}

void counts_right(struct samples *s, int n) {
  s->at = malloc(n * sizeof(short));
  s->n = n;
}

// The count may be set first: only the state at the return matters.
void count_first(struct samples *s, int n) {
  s->n = n;
  s->at = calloc(n, sizeof(short));
}

struct user { char name[16]; };

size_t name_length(const struct user *u) { return strlen(u->name); }

void rename_full(struct user *u, const char *name) {
  strncpy(u->name, name, sizeof u->name); // want: bug note "string"
}

void rename_ended(struct user *u, const char *name) {
  strncpy(u->name, name, sizeof u->name);
  u->name[sizeof u->name - 1] = 0;
}

// A stated count is the room for a string, unless it is a length.
size_t in_room(const char line[static 80]) { return strlen(line); }

size_t in_size(const char *line __counted_by(size), size_t size) { return size ? strlen(line) : 0; }

size_t in_length(const char *line __counted_by(length), size_t length) {
  return length ? strlen(line) : 0; // want: bug
}

// The length of a parameter that takes a string is its longest.
int find(const char name[32]);
int find_boot(void) { return find("boot"); }
