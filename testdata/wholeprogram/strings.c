/* A string stays terminated if every write to its object ends in a zero byte. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct entry { struct entry *next; char *name, *edited, *raw, *tail; const char *kind; };
static struct entry *entries;
static char line[32], spelt[32], cut[32], full[2] = "ab";
static const char *labels[] = {"one", "two"}, *mixed[] = {"one", full};
static const char *program;

static void add(const char *name) {
  struct entry *e = calloc(1, sizeof *e);
  e->name = strdup(name), e->edited = strdup(name), e->raw = malloc(4);
  char *word = strdup("ab");
  e->tail = word + 3;
  e->kind = rand() ? "odd" : "even";
  e->next = entries, entries = e;
}

static void change(int i) {
  entries->name[0] = 0;
  entries->edited[0] = 'x';
  labels[i & 1] = "three", mixed[0] = "four";
  if (scanf("%31s", line) != 1)
    snprintf(line, sizeof line, "%d", i);
  spelt[i & 31] = 'x';
  strncpy(cut, entries->name, sizeof cut);
}

static size_t measure(int i) {
  size_t n = 0;
  for (struct entry *e = entries; e; e = e->next) {
    n += strlen(e->name); // want: safe
    n += strlen(e->kind); // want: safe
    for (const char *p = e->name;
         *p; p++) // want: safe
      n++;
    n += strlen(e->edited);   // want: unproved
    n += strlen(e->raw);      // want: unproved
    n += strlen(e->tail);     // want: unproved
    n += strlen(e->name + 1); // want: unproved
  }
  char whole[32], part[31];
  strcpy(whole, line);         // want: safe
  n += strlen(labels[i & 1]);  // want: safe
  n += strlen(program);        // want: safe
  strcpy(part, line);          // want: unproved
  n += strlen(spelt);          // want: unproved
  n += strlen(cut);            // want: unproved
  return n + strlen(mixed[i & 1]); // want: unproved
}

int main(int argc, char **argv) {
  size_t n = 0;
  while (rand())
    switch (rand()) {
    case 0: add(argv[0]); break;
    case 1: change(rand()); break;
    case 2: program = argv[0]; break;
    default: n += measure(rand()); // want: bug
    }
  return (int)n;
}
