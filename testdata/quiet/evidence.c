/* Runs that the code allows on paper, but that rest on nothing that the program is seen to do. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void give_up(const char *why);

/* These calls stop at their character. */
int stop_early(char *out) {
  char name[32];
  memccpy(name, "hi", 0, sizeof name);
  strcpy(out, name);
  return memchr("ab", 'b', 16) != NULL;
}

/* The rest is 8, so the first two cases never run. */
unsigned hash(void) {
  unsigned char key[32] = {1};
  const unsigned char *at = key;
  unsigned sum = 0, left = sizeof key;
  for (; left >= 12; at += 12, left -= 12)
    sum += at[11];
  switch (left) {
  case 10: sum += at[9];
  case 9: sum += at[8]; // want: unknown
  case 8: sum += at[7];
  }
  return sum;
}

struct node { struct node *prev, *next; };
struct list { struct node *head; };

static void unlink_node(struct list *l, struct node *n) {
  if (n->prev)
    n->prev->next = n->next;
  else
    l->head = n->next;
  free(n);
}

/* The head of a list has nothing before it. */
void clear(struct list *l) {
  while (l->head)
    unlink_node(l, l->head);
}

int first_operand(int argc, char **argv) {
  while (getopt(argc, argv, "v") != -1)
    ;
  char kinds[2] = {0};
  return optind > 2 ? 0 : kinds[optind - 1];
}

static char whole[100];

/* A read that fills the buffer has not met the end of the file. */
int load(FILE *f) {
  size_t n = fread(whole, 1, sizeof whole, f);
  if (!feof(f))
    return -1;
  whole[n] = 0;
  return 0;
}

int load_without_the_test(FILE *f) {
  size_t n = fread(whole, 1, sizeof whole, f);
  if (ferror(f))
    return -1;
  whole[n] = 0; // want: unchecked-access
  return 0;
}

void count_bytes(FILE *f) {
  static int seen[256];
  for (int c; c = getc(f), !feof(f) && !ferror(f);)
    seen[c]++;
}

/* No test admits an empty block, and no caller asks for one. */
double *window(int n) {
  double *w = malloc(n * sizeof *w);
  if (!w)
    return NULL;
  for (int i = 0; i < n; i++)
    w[i] = i;
  w[n - 1] = 0;
  return w;
}

double *window_that_admits_none(int n) {
  if (n < 0)
    return NULL;
  double *w = malloc(n * sizeof *w);
  if (w)
    w[0] = 0; // want: bug
  return w;
}

static int own_path(char *path, size_t *size) {
  ssize_t n = readlink("/proc/self/exe", path, *size - 1);
  if (n == -1)
    return -errno;
  *size = n;
  return 0;
}

/* errno is not zero after a failure. */
void with_own_path(void) {
  char path[64];
  size_t size = sizeof path;
  if (own_path(path, &size) == 0)
    path[size] = 0;
}

/* A complaint may never return. */
int after_complaint(int broken) {
  int *p = calloc(1, sizeof *p);
  if (broken) {
    free(p);
    give_up("broken");
  }
  return *p;
}

/* A round is tested after its access, and a byte gives 16 of them at most. */
void repeat(const unsigned char *code) {
  short lengths[256];
  int used = 0, left = (*code >> 4) + 1;
  do
    lengths[used++] = 1;
  while (--left);
}

/* The node that is looked for is the one that is found. */
static void take_out(struct list *l, struct node *n) {
  struct node **at = &l->head;
  while (*at && *at != n)
    at = &(*at)->next;
  if (*at)
    *at = (*at)->next;
}

void clear_some(struct list *l) {
  for (struct node *n = l->head, *next; n; n = next) {
    next = n->next;
    if (n->prev) {
      take_out(l, n);
      free(n);
    }
  }
}

static float pairs[256];

/* A count that stops at a value starts so that it meets it. */
void in_pairs(int at, unsigned count) {
  while (count--) {
    pairs[at + 1] = 0;
    if ((at += 2) == 256)
      break;
  }
}
