package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"
)

// growth is how much larger the second of two generated inputs is.
const growth = 10

// shape generates C of any size.
type shape struct {
	name     string
	size     int // the smaller one
	generate func(size int) string
}

var shapes = []shape{
	{"functions", 400, func(n int) string {
		return "int f0(int *p, int n) { return n; }\n" + repeat(n, func(i int) string {
			return fmt.Sprintf(`int f%d(int *p, int n) {
  int a[16], sum = 0;
  for (int i = 0; i < 16; i++) a[i] = i < n ? p[i] : %[1]d;
  for (int i = 0; i < n && i < 16; i++) sum += a[i];
  return sum + f%d(a, 16);
}
`, i+1, i/2)
		})
	}},
	{"cases of a `switch`", 500, func(n int) string {
		return "int run(const int *code, int n) {\n  int stack[64] = {0}, top = 0;\n  for (int pc = 0; pc < n; pc++) switch (code[pc]) {\n" +
			repeat(n, func(i int) string {
				return fmt.Sprintf("  case %d: if (top < 63) stack[top++] = stack[%d] + %[1]d; break;\n", i, i%64)
			}) + "  }\n  return stack[top];\n}\n"
	}},
	{"`if`s in a chain", 500, func(n int) string {
		return "int pick(int x, int y, int *out) {\n  int a[64] = {0}, k = 0;\n" + repeat(n, func(i int) string {
			return fmt.Sprintf("  if (x == %d) return a[k];\n  if (y > %[1]d) { k = %d; a[k] = *out; }\n", i, i%64)
		}) + "  return a[k];\n}\n"
	}},
	{"rows of a table", 10_000, func(n int) string {
		return "static const struct { const char *name; int slot; } rows[] = {\n" + repeat(n, func(i int) string {
			return fmt.Sprintf("  {\"row %d\", %d},\n", i, i%64)
		}) + fmt.Sprintf("};\nint look(unsigned i) { int a[64] = {0}; return a[rows[i %% %d].slot] + rows[i %% %[1]d].name[0]; }\n", n)
	}},
}

func repeat(n int, part func(i int) string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(part(i))
	}
	return b.String()
}

func (b *bench) scaling(ctx context.Context) (*table, error) {
	t := newTable("ten times the")
	for _, shape := range shapes {
		note("measuring %s", shape.name)
		var runs [2]checked
		var floors [2]time.Duration
		for i, size := range []int{shape.size, shape.size * growth} {
			dir, err := b.writeFolder(map[string]string{"t.c": shape.generate(size)})
			if err != nil {
				return nil, err
			}
			if runs[i], floors[i], err = b.againstFloor(ctx, filepath.Join(dir, "t.c"), "--no-cache"); err != nil {
				return nil, err
			}
		}
		t.addColumn(fmt.Sprintf("%s, from %d", shape.name, shape.size))
		t.setGrowth(runs, "")
		t.set("growth of the floor", "", "%s", ratio(floors[1], floors[0]))
	}
	return t, nil
}

// setGrowth compares a check with that of a larger input. The share proved
// shows whether the larger one was given up on.
func (t *table) setGrowth(runs [2]checked, memoryTarget string) {
	small, large := runs[0], runs[1]
	proved := func(c checked) int { return 100 * c.report.Stats.Safe / max(c.report.Stats.Accesses, 1) }
	t.set("time", "", "%s → %s", seconds(small.time), seconds(large.time))
	t.set("growth of time", "13 ×", "%s", ratio(large.time, small.time))
	t.set("peak memory, without clang", memoryTarget, "%s → %s", small.peak, large.peak)
	t.set("growth of memory", "13 ×", "%s", ratio(large.peak, small.peak))
	t.set("accesses proved", "", "%d %% → %d %%", proved(small), proved(large))
	t.set("functions over budget", "", "%d → %d", small.report.Stats.OverBudget, large.report.Stats.OverBudget)
}
