package analysis_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"fencepost/analysis"
)

// draft is a small program of two files and a header, in parts that can be edited alone.
type draft struct {
	room, field, global int
	padded, hasMain     bool
	bodies              [][]string // statements, by function
	order               []int      // of the functions; the first half is in a.c
	comments            int
}

const draftFunctions = 6

// statementForms have a number for N and a function for F. They feed on each
// other through calls, memory, function pointers and types.
var statementForms = []string{
	"buf[i] = 0;", "buf[N] = 0;", "p[i] = 0;", "p[N] = 0;", "b->data[i] = 0;", "b->data[b->used] = 0;",
	"if (i < N) buf[i] = 0;", "if (i < 0 || i > N) return 0;", "for (int k = 0; k <= N; k++) p[k] = 0;",
	"i = F(buf, N, b);", "i = F(p, i, b);", "buf[F(p + 1, i + 1, b)] = 0;", "return N;", "i = table[i & 1];",
	"for (int k = 0; k < 2; k++) i = (i * i) ^ N;",
	"b->used = N;", "level = N;", "buf[level] = 0;", "hook = F;", "i = hook(buf, N, b);",
	"shared = p;", "shared[N] = 0;", "shared = malloc(N);", "free(shared);", "i = getchar();", "strcpy(p, \"textN\");",
}

func drawStatement(t *rapid.T) string {
	return strings.NewReplacer(
		"N", fmt.Sprint(rapid.IntRange(0, 9).Draw(t, "number")),
		"F", fmt.Sprint("f", rapid.IntRange(0, draftFunctions-1).Draw(t, "callee")),
	).Replace(rapid.SampledFrom(statementForms).Draw(t, "statement"))
}

func drawDraft(t *rapid.T) *draft {
	d := &draft{room: 8, field: 4, global: 2, hasMain: rapid.Bool().Draw(t, "main")}
	for f := range draftFunctions {
		d.order, d.bodies = append(d.order, f), append(d.bodies, rapid.SliceOfN(rapid.Custom(drawStatement), 2, 4).Draw(t, "body"))
	}
	return d
}

func (d *draft) edit(t *rapid.T) {
	size, f := rapid.IntRange(1, 9), rapid.IntRange(0, draftFunctions-1).Draw(t, "function")
	switch rapid.SampledFrom(strings.Fields("body body body macro struct layout global order comment main")).Draw(t, "edit") {
	case "body":
		d.bodies[f][rapid.IntRange(0, len(d.bodies[f])-1).Draw(t, "at")] = drawStatement(t)
	case "macro":
		d.room = size.Draw(t, "room")
	case "struct":
		d.field = size.Draw(t, "field")
	case "layout":
		d.padded = !d.padded
	case "global":
		d.global = size.Draw(t, "global")
	case "order":
		d.order = rapid.Permutation(d.order).Draw(t, "order")
	case "comment":
		d.comments++
	case "main":
		d.hasMain = !d.hasMain
	}
}

func (d *draft) files() tree {
	start := strings.Repeat("// note\n", d.comments) + "#include \"defs.h\"\n"
	files := tree{
		"defs.h": fmt.Sprintf(`#define ROOM %d
struct box { %sint used; char data[%d]; int after; };
void *malloc(__SIZE_TYPE__); void free(void *); int getchar(void); char *strcpy(char *, const char *);
extern const int table[2]; extern int level; extern char *shared; extern int (*hook)(char *, int, struct box *);
`, d.room, map[bool]string{true: "long pad; "}[d.padded], d.field),
		"a.c": start + "char *shared; int (*hook)(char *, int, struct box *);\n",
		"b.c": start + fmt.Sprintf("const int table[2] = {1, %d}; int level = %[1]d;\n", d.global),
	}
	for at, f := range d.order {
		head := fmt.Sprintf("int f%d(char *p, int i, struct box *b)", f)
		files["defs.h"] += head + ";\n"
		files[[]string{"a.c", "b.c"}[2*at/draftFunctions]] +=
			head + " {\n  char buf[ROOM];\n  " + strings.Join(d.bodies[f], "\n  ") + "\n  return i;\n}\n"
	}
	// A file this large is compiled only in part after an edit to a body.
	files["a.c"] += "int filler(int x) {\n" + strings.Repeat("  x = -x ^ ~x;\n", 300) + "  return x;\n}\n"
	if d.hasMain {
		files["a.c"] += "int main(void) { char s[6]; struct box b = {0}; return f0(s, 1, &b) + f3(s, 2, &b); }\n"
	}
	return files
}

// TestWarmEqualsCold holds the cache on disk, and a server's memory, against
// a check that has neither. Pass -rapid.checks for a longer run.
func TestWarmEqualsCold(t *testing.T) {
	t.Parallel()
	reused, findings := 0, 0
	property := func(rt *rapid.T, fail func(string, ...any)) {
		d := drawDraft(rt)
		s := newSandbox(t, nil)
		inMemory := *s
		inMemory.opts.NoCache = true
		server := inMemory.engine()
		for range 5 {
			s.write(d.files())
			cold, warm := s.checkCold(), s.check()
			if diff := cmp.Diff(withoutWork(cold), withoutWork(warm)); diff != "" {
				fail("-cold +warm:\n%s\n%v", diff, d.files())
			}
			s.index(server)
			own := slices.DeleteFunc(slices.Clone(cold.Findings), func(f analysis.Finding) bool { return f.File != s.path("a.c") })
			if diff := cmp.Diff(own, s.analyse(server, "a.c").Findings); diff != "" {
				fail("-cold +server:\n%s\n%v", diff, d.files())
			}
			reused, findings = reused+warm.Stats.Reused, findings+len(warm.Findings)
			d.edit(rt)
		}
	}
	if longRun() {
		rapid.Check(t, func(rt *rapid.T) { property(rt, rt.Fatalf) })
	} else {
		for seed := range 4 {
			rapid.Custom(func(rt *rapid.T) bool { property(rt, t.Errorf); return true }).Example(seed)
		}
	}
	if reused == 0 || findings == 0 {
		t.Errorf("%d functions reused and %d findings: the test shows nothing", reused, findings)
	}
}

func longRun() (given bool) {
	flag.Visit(func(f *flag.Flag) { given = given || f.Name == "rapid.checks" })
	return given
}
