/* Links that are copied as a struct, between the nodes of an array and single ones. */
#include <stdlib.h>

struct links { struct node *left, *right; };
struct node { long key; struct links links; long value; };
struct small { long key; struct small_links { struct small *left, *right; } links; long value; };

static struct node fixed[16], *root;
static struct small fixed_small[16], *small_root;

static void replace(struct node *old, struct node *with) { with->links = old->links; }
static void replace_small(struct small *old, struct small *with) { with->links = old->links; }

static long leftmost(struct node *n) {
  while (n->links.left) // want: safe
    n = n->links.left;  // want: safe
  return n->value;      // want: safe
}

static long leftmost_small(struct small *n) {
  while (n->links.left) // want: safe
    n = n->links.left;  // want: safe
  return n->value;      // want: unproved
}

static struct node *any(void) { return rand() % 2 ? &fixed[rand() % 16] : calloc(1, sizeof(struct node)); }
static struct small *any_small(void) { return rand() % 2 ? &fixed_small[rand() % 16] : calloc(1, 3 * sizeof(long)); }

int main(void) {
  root = &fixed[0], small_root = &fixed_small[0];
  while (rand()) {
    any()->links.left = any(), any_small()->links.left = any_small();
    replace(any(), any()), replace_small(any_small(), any_small());
    replace(any(), root), replace_small(any_small(), small_root);
  }
  return leftmost(root) + leftmost_small(small_root);
}
