// Runs that keep every contract can leave each marked access, so none holds by contract.
#include <stddef.h>
#include <string.h>

#define __counted_by(n)

// A null pointer keeps its contract with any count.
int beside_null(const int *a __counted_by(n), int n) {
  int seen[8] = {0};
  if (n < 8)
    seen[n] = 1; // want: overruns; beyond-contract
  return seen[0];
}

size_t wide_store(char *s, short k) {
  if (strlen(s) >= 1)
    *(short *)s = k;
  return strlen(s); // want: overruns; beyond-contract
}

struct node {
  char *label;
  void *user;
};

size_t read_again(struct node *n, char k) {
  n->label[strlen(n->label)] = k;
  return strlen(n->label); // want: overruns; beyond-contract
}

size_t either(char *s, char *t, int k) {
  size_t before = strlen(s) + strlen(t);
  *(k ? s : t) = 'x';
  return before + strlen(s); // want: overruns; beyond-contract
}

long cast_on_one_path(struct node *n, int k) {
  if (k) {
    long *number = n->user;
    return *number;
  }
  char *bytes = n->user;
  return bytes[3]; // want: overruns; beyond-contract
}

// The member is read anew after the store to out, and holds what the function has put there.
long moved_string(struct node *n, char *out) {
  long sum = strlen(n->label);
  n->label++;
  *out = 0;
  return sum + strlen(n->label); // want: overruns; beyond-contract
}

struct user {
  char name[8];
};

size_t same_struct(struct user *a, struct user *b) {
  strncpy(b->name, "abcdefgh", 8);
  return strlen(a->name); // want: overruns; beyond-contract
}

struct list {
  char *data __counted_by(count);
  size_t count;
} all;

char after_copy(struct list *l) {
  *l = all;
  return l->data[0]; // want: overruns; beyond-contract
}

void *realloc(void *, size_t);

static void grow(struct list *l, int k) {
  char *data = k ? realloc(l->data, l->count + 8) : NULL;
  if (data)
    l->data = data, l->count += 8;
}

void old_buffer(struct list *l, int k) {
  char *old = l->data;
  size_t count = l->count;
  grow(l, k);
  if (count > 0)
    old[count - 1] = 0; // want: overruns; beyond-contract
}

// A bounded comparison does not make a string of the member.
struct key {
  char *bytes;
};

static int compare(struct key *a, size_t most) {
  return strncmp("abcdefgh", a->bytes, most); // want: overruns; beyond-contract
}

int relay(struct key *a, size_t most) { return compare(a, most); }
