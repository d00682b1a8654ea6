package main

import (
	"context"
	"fmt"
	"strings"
)

const projectHeader = `#include <stdlib.h>
#include <string.h>
struct buffer { size_t length, room; char *bytes; struct buffer *next; };
struct handler { const char *name; int (*run)(struct buffer *, int); };
static inline size_t spare(const struct buffer *b) { return b->room - b->length; }
static inline int last(const struct buffer *b) { return b->length ? b->bytes[b->length - 1] : -1; }
`

// moduleText is a file of the project. SELF is its name, and NEAR and FAR are two that it calls.
const moduleText = `#include "common.h"
int NEAR_run(struct buffer *, int), FAR_get(int);
static int table[32];
static struct buffer *pool;
static struct buffer *make(size_t room) {
  struct buffer *b = malloc(sizeof *b);
  if (!b || !(b->bytes = malloc(room))) abort();
  b->length = 0, b->room = room, b->next = pool;
  return pool = b;
}
static void append(struct buffer *b, const char *text, size_t n) {
  if (n > spare(b)) return;
  memcpy(b->bytes + b->length, text, n);
  b->length += n;
}
static int sum(const int *values, int n) {
  int total = 0;
  for (int i = 0; i < n; i++) total += values[i];
  return total;
}
static int count(struct buffer *b, int c) {
  int n = 0;
  for (; b; b = b->next)
    for (size_t i = 0; i < b->length; i++) n += b->bytes[i] == c;
  return n;
}
static const struct handler handlers[] = {{"count", count}, {"near", NEAR_run}};
int SELF_get(int i) { return table[i]; }
int SELF_run(struct buffer *from, int n) {
  char name[16];
  struct buffer *b = make(64);
  strcpy(name, "SELF");
  append(b, name, strlen(name));
  for (int i = 0; i < 32; i++) table[i] = FAR_get(i) + last(from);
  return sum(table, 32) + handlers[n & 1].run(b, n - 1);
}
`

// generateProject returns one program in folders of 50 files, whose calls cross the folders.
func generateProject(size int) map[string]string {
	name := func(i int) string { return fmt.Sprint("module", i) }
	files := map[string]string{"include/common.h": projectHeader, "compile_flags.txt": "-Iinclude\n"}
	declarations, calls := "", ""
	for i := range size - 1 {
		files[fmt.Sprintf("part%d/%s.c", i/50, name(i))] =
			strings.NewReplacer("SELF", name(i), "NEAR", name(i/2), "FAR", name(i*7919%(size-1))).Replace(moduleText)
		declarations += fmt.Sprintf("int %s_run(struct buffer *, int);\n", name(i))
		calls += fmt.Sprintf("  %s_run(&empty, argc);\n", name(i))
	}
	files["main.c"] = "#include \"common.h\"\n" + declarations + "int main(int argc, char **argv) {\n  struct buffer empty = {0};\n" + calls + "}\n"
	return files
}

func (b *bench) project(ctx context.Context) (*table, error) {
	var runs [2]checked
	sizes := [2]int{b.projectFiles / growth, b.projectFiles}
	for i, size := range sizes {
		note("measuring a project of %d files", size)
		dir, err := b.writeFolder(generateProject(size))
		if err != nil {
			return nil, err
		}
		if runs[i], err = b.runCheck(ctx, "--no-cache", dir); err != nil {
			return nil, err
		}
	}
	t := newTable("a generated program")
	t.addColumn(fmt.Sprintf("%d → %d files", sizes[0], sizes[1]))
	t.set("functions", "", "%d → %d", runs[0].report.Stats.Functions, runs[1].report.Stats.Functions)
	t.setGrowth(runs, "2 GB")
	return t, nil
}
