/* A loop that frees a pointer passes another one in its next round, if it has moved on. */
#include <stdlib.h>

struct node { struct node *next; int value; };

static struct node *build(void) {
  struct node *head = NULL;
  while (rand()) {
    struct node *fresh = calloc(1, sizeof *fresh);
    fresh->next = head, head = fresh;
  }
  return head;
}

static struct node *after(struct node *n) { return n->next; }     // want: safe
static void each(struct node *n) { n->value = 0; }                // want: safe
static void sometimes_stays(struct node *n) { n->value = 0; }     // want: overruns
static void comes_back(struct node *n) { n->value = 0; }          // want: overruns
static void starts_freed(struct node *n) { n->value = 0; }        // want: overruns
static void trails(struct node *n) { if (n) n->value = 0; }       // want: overruns
static void later_in_the_round(struct node *n) { n->value = 0; }  // want: overruns

static void tear_down(void) {
  for (struct node *n = build(), *next; n && (next = after(n), 1); n = next)
    each(n), free(n);
}

static void stay(void) {
  for (struct node *n = build(); n; n = rand() ? build() : n)
    sometimes_stays(n), free(n);
}

static void come_back(void) {
  struct node *other = build();
  for (struct node *n = build(); n; n = other)
    comes_back(n), free(n);
}

static void start_freed(void) {
  struct node *first = build();
  free(first);
  for (struct node *n = first; n; n = build())
    starts_freed(n);
}

static void trail(void) {
  for (struct node *n = build(), *last = NULL; n; last = n, n = build())
    trails(last), free(n);
}

static void too_early(void) {
  for (struct node *n = build(); n; n = build())
    free(n), later_in_the_round(n);
}

int main(void) { tear_down(), stay(), come_back(), start_freed(), trail(), too_early(); }
