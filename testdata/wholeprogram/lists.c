/* A pointer that is read from memory has the least room of all that are stored there. */
#include <stdlib.h>

struct node { struct node *next; int value; };
struct tree { struct tree *child[2]; long weight; };

static struct node *push(struct node *rest, int value) {
  struct node *n = malloc(sizeof *n);
  n->next = rest, n->value = value; // want: safe
  return n;
}

static int sum(const struct node *n) {
  int total = 0;
  for (; n; n = n->next) // want: safe
    total += n->value;   // want: safe
  return total;
}

static struct tree *grow(int depth) {
  struct tree *t = depth ? malloc(sizeof *t) : NULL;
  for (int i = 0; t && i < 2; i++)
    t->child[i] = grow(depth - 1); // want: safe
  return t;
}

static long weigh(struct tree *t) {
  if (!t)
    return 0;
  return t->weight + weigh(t->child[0]) + weigh(t->child[1]); // want: safe
}

/* One node of this list has room for its link alone. */
static int stunted(int n) {
  struct node *head = NULL;
  for (int i = 0; i < n; i++) {
    struct node **link = i == 7 ? malloc(sizeof *link) : malloc(sizeof *head);
    *link = head, head = (struct node *)link;
  }
  int total = 0;
  for (; head; head = head->next) // want: safe
    total += head->value;         // want: unproved
  return total;
}

static int released(int n) {
  struct node *head = NULL;
  for (int i = 0; i < n; i++) {
    struct node *fresh = calloc(1, sizeof *fresh);
    fresh->next = head, head = fresh;
  }
  struct node *second = head->next;
  free(second->next);
  return second->value; // want: unproved
}

int main(int argc, char **argv) {
  struct node *list = NULL;
  for (int i = 0; i < argc; i++)
    list = push(list, i);
  return sum(list) + (int)weigh(grow(argc & 7)) + stunted(argc) + released(argc); // want: bug "stunted"
}
