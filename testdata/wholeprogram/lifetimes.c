/* A function answers for its own releases and its callees', and for what it hands on after freeing it. */
#include <stdlib.h>

struct node { struct node *next; int value; };
static struct node *list, *spare;

static void add(void) {
  struct node *n = calloc(1, sizeof *n);
  n->next = list, list = n;
}

static void drop_last(void) {
  struct node **link = &list;
  while ((*link)->next)
    link = &(*link)->next;
  free(*link);
  *link = NULL;
}

static int after_others(struct node *n) { return n->value; } // want: safe
static int after_itself(struct node *n) { return n->value; } // want: unproved

static struct node *freed_result(int n) {
  struct node *fresh = calloc(1, sizeof *fresh);
  if (n)
    free(fresh);
  return fresh;
}

static void freed_cell(int n) {
  spare = calloc(1, sizeof *spare);
  if (n)
    free(spare);
}

static int use_result(int n) {
  return freed_result(n)->value; // want: unproved
}

static int use_cell(int n) {
  freed_cell(n);
  return spare->value; // want: unproved
}

int main(void) {
  for (int n = rand(); n >= 0; n--)
    add();
  drop_last();
  int total = after_others(list);
  total += list->value; // want: unproved
  struct node *first = list;
  if (rand())
    free(first);
  total += after_itself(first);    // want: use-after-free
  total += use_result(rand());     // want: use-after-free
  return total + use_cell(rand()); // want: use-after-free
}
