#include "want.h"
#include <stddef.h>

static int a, b, c;
struct pair { int *first, *second; };
struct entry { char name[12]; int *value; struct pair links[3]; int *last; };

void members(void) {
  struct pair p = {&a, &b};
  want_alias(p.first, &a), want_apart(p.first, &b), want_apart(&p.first, &p.second);
  want_holds(&p.second, &b), want_lacks(&p.second, &a);
}

void array_of_structs(int i, int j, int n) {
  struct pair *v = malloc(n * sizeof *v);
  v[i].first = &a, v[j].second = &b;
  want_alias(v[3].first, &a), want_apart(v[n].first, &b), want_apart(&v[i].first, &v[j].second);
  for (struct pair *p = v; p < v + n; p++)
    want_alias(p->second, &b), want_apart(p->second, &a);
}

void array_members(int i, int j, const char *s) {
  static struct entry table[8];
  table[i].value = &a, table[i].links[j].second = &b, table[i].last = &c;
  for (char *p = table[j].name; *s; p++, s++)
    *p = *s;
  want_apart(table[i].value, s), want_apart(table[i].value, &b), want_apart(table[1].last, &b);
  want_alias(table[2].links[1].second, &b), want_apart(table[i].links[j].second, &c);
  want_alias(&table[i].name[j], &table[i].value); // the subscript may be out of bounds
}

struct link { struct link *next; };
struct item { int *payload; struct link link; char tag[8]; };

void container_of(void) {
  struct item it = {&a}, other = {&b};
  struct link *volatile l = &it.link;
  char *volatile tag = other.tag;
  struct item *back = (struct item *)((char *)l - offsetof(struct item, link));
  want_alias(back->payload, &a), want_apart(back, &it.link);
  want_alias(((struct item *)(tag - offsetof(struct item, tag)))->payload, &b);
}

struct bag { int *owner; int *items[1]; };

void past_a_trailing_array(int i) {
  struct bag *g = malloc(100);
  g->owner = &a, g->items[i] = &b;
  want_alias(((int **)g)[5], &b), want_apart(g->owner, &b);
}

void walk_over_members(int i) {
  struct pair p = {&a, &b};
  want_alias((&p.first)[i], &b);
}

struct nest { int *p; struct link inner; };

void offsets_that_grow(int n) {
  struct nest *at = malloc(4096), *start = at;
  while (n--)
    at = (struct nest *)&at->inner;
  at->p = &c;
  want_alias(((int **)start)[100], &c);
}
