/* With no main, other files may call what is external and write what they can reach. */
#include <stdlib.h>

struct node { struct node *next; int value; };

static struct node *own, *lent;
struct node *exported;
void keep(struct node *);

void add(void) {
  struct node *a = calloc(1, sizeof *a), *b = calloc(1, sizeof *b), *c = calloc(1, sizeof *c);
  a->next = own, own = a;
  b->next = lent, lent = b, keep(b);
  c->next = exported, exported = c;
}

int second_own(void) {
  return own->next->value; // want: safe
}

int second_lent(void) {
  struct node *next = lent->next; // want: safe
  return next->value;             // want: unproved
}

int first_exported(void) {
  return exported->value; // want: unproved
}

int given(struct node *n) {
  return n->value; // want: conditional
}

int give(void) { return given(own); }
