package lower_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"fencepost/analysis/internal/front/lower"
	"fencepost/analysis/internal/ir"
	"fencepost/internal/testonly/clangtest"
)

const program = `// start
#include <assert.h>
typedef int length;
struct list { length n, spare; int items[] __attribute__((counted_by(n))); };
struct { char name[8]; struct { short lo, hi; } range; } g;
static const int limits[] = {1, 2, 3};
void use(const void *), fail(void), *obtain(int);
int counts(void) { static int calls; { static int calls; calls++; } return calls++; }
void greets(void) { const char *words[] = {"hello", "world"}; use(words); }
int reads(struct list *l, int i) { assert(i >= 0); return l->items[i]; }
int ranges(void) { return g.range.hi; }
void passes(void) { use(g.name); }
int limit(int i) { while (i > 2) i--; return limits[i]; }
void fails(void) { fail(); }
void *obtains(void) { int unused; return obtain(4); }
// end
`

// edits lists replacements in the program, each with the functions whose digest it must change.
var edits = [][3]string{
	{"// start", "// start\n\n/* more */", ""},
	{"{ use(g.name); }", "{\n  use( (g . name) );\n}", ""},
	{"// start", `struct { struct { long a; } b; } other; void use(const void *);
__attribute__((cold)) void early(void) { static int calls; { static int calls; use(&calls); } use("world"); use("new"); other.b.a = calls; }`, ""},
	{"void use(", "int limit(int); void *obtains(void); int first(void) { return limit(!obtains()); }\nvoid use(", ""},
	{`"world"`, `"moon"`, "greets"},
	{"use(g.name)", "use((char *)&g)", "passes"},
	{"counted_by(n)", "counted_by(spare)", "reads"},
	{"typedef int length", "typedef unsigned length", "reads"},
	{"short lo, hi", "short low, hi", "passes ranges"},
	{"name[8]", "name[6]", "passes ranges"},
	{"{1, 2, 3}", "{1, 2, 4}", "limit"},
	{"fail(void)", "fail(void) __attribute__((returns_twice))", "fails"},
	{"*obtain(int)", "*obtain(int) __attribute__((alloc_size(1)))", "obtains"},
	{"int unused", "unsigned unused", "obtains"},
	{"i > 2", "i > 3", "limit"},
}

// dump returns all that a lowered function holds.
func dump(t *testing.T, fn *ir.Func) string {
	t.Helper()
	parts := []any{fn.String(), fn.Decl, fn.Result, fn.Target}
	for _, v := range fn.Values {
		parts = append(parts, v.Definition(), v.Loc, v.Var, v.Member, v.Global, v.Callee)
	}
	for _, u := range fn.Uses {
		parts = append(parts, fmt.Sprint(u.Loc, u.Value, u.Block, u.Next, u.Write), u.Var)
	}
	text, err := json.Marshal(parts)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestDigestFollowsTheLoweredFunction(t *testing.T) {
	// The folder of a test's file changes, and __FILE__ must not.
	const fixedName = "#define __FILE__ \"test.c\"\n"
	clangtest.Each(t, func(t *testing.T, clang string) {
		before := compile(t, clang, fixedName+program)
		for _, e := range edits {
			after := compile(t, clang, fixedName+strings.Replace(program, e[0], e[1], 1))
			var changed []string
			for _, f := range before.Funcs {
				g := after.find(t, f.Decl.Name)
				if lower.Digest(f, before.text) != lower.Digest(g, after.text) {
					changed = append(changed, f.Decl.Name)
				} else if a, b := dump(t, before.lowered(t, f)), dump(t, after.lowered(t, g)); a != b {
					t.Errorf("%q keeps the digest of %s, but changes\n%s\nto\n%s", e[1], f.Decl.Name, a, b)
				}
			}
			if slices.Sort(changed); strings.Join(changed, " ") != e[2] {
				t.Errorf("%q changes the digests of %q, want %q", e[1], changed, e[2])
			}
		}
	})
}

func TestConcurrentUseGivesTheSameFunctions(t *testing.T) {
	text, err := emit(t, clangtest.Newest(t), commands(t)[0])
	if err != nil {
		t.Fatal(err)
	}
	serial, shared := load(t, text), load(t, text)
	digests, lowered := make([][16]byte, len(shared.Funcs)), make([]*ir.Func, len(shared.Funcs))
	var wg sync.WaitGroup
	for i, f := range slices.Backward(shared.Funcs) {
		wg.Go(func() { digests[i] = lower.Digest(f, shared.text) })
		wg.Go(func() { lowered[i], _ = lower.Func(f, shared.text) })
	}
	wg.Wait()
	for i, f := range serial.Funcs {
		if digests[i] != lower.Digest(f, serial.text) || dump(t, lowered[i]) != dump(t, serial.lowered(t, f)) {
			t.Errorf("%s differs", f.Decl.Name)
		}
	}
}
