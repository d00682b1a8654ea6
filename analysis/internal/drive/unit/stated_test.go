package unit

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
	"fencepost/cache"
	"fencepost/internal/testonly/clangtest"
)

// project writes files, given as pairs of name and text, and returns an editor of the first.
func project(t *testing.T, clang string, files ...string) editor {
	dir := t.TempDir()
	for pair := range slices.Chunk(files, 2) {
		if err := os.WriteFile(filepath.Join(dir, pair[0]), []byte(pair[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	e := newEditor(t, clang, filepath.Join(dir, files[0]))
	var err error
	if e.job.Config, err = config.Load(dir); err != nil {
		t.Fatal(err)
	}
	return e
}

func (e editor) mustLoad(text string) *Unit {
	e.Helper()
	u, err := e.load(text, nil)
	if err != nil {
		e.Fatal(err)
	}
	return u
}

// spell writes a variable as name@slot, with its size if it is an integer and `u` if that is unsigned.
func spell(v contract.Var, count bool) string {
	text := fmt.Sprintf("%s@%d", v.Name, v.At)
	switch {
	case v.Kind == contract.Global:
		text = v.Name
	case v.Kind == contract.Result:
		text = "result"
	}
	if v.Array {
		text += "[]"
	}
	if count {
		text += fmt.Sprintf(":%s%d", map[bool]string{true: "u", false: "i"}[v.Unsigned], v.Size)
	}
	return text
}

func describe(c contract.Contract) string {
	text := spell(c.Var, false) + " " + []string{"denied", "single", "counted", "ended", "started", "string", "range", "limited"}[c.Form]
	if c.By.Kind != 0 {
		text += " " + spell(c.By, c.Form == contract.Counted)
	}
	if c.Plus != 0 {
		text += fmt.Sprintf(" %+d", c.Plus)
	}
	if c.Form == contract.Bounded {
		text += fmt.Sprintf(" %d..%d", c.Min, c.Max)
	}
	if c.Unit != 0 {
		text += fmt.Sprintf(" x%d", c.Unit)
	}
	return text
}

// expect holds the contracts of a unit against the comments `// want a; b` on the lines where they are written.
func expect(t *testing.T, u *Unit, files ...string) {
	t.Helper()
	var got, want []string
	for pair := range slices.Chunk(files, 2) {
		for i, line := range strings.Split(pair[1], "\n") {
			if _, claims, ok := strings.Cut(line, " want "); ok {
				for claim := range strings.SplitSeq(claims, "; ") {
					want = append(want, fmt.Sprintf("%s:%02d: %s", pair[0], i+1, claim))
				}
			}
		}
	}
	for _, c := range u.Stated() {
		got = append(got, fmt.Sprintf("%s:%02d: %s", filepath.Base(c.Written.File), c.Written.Line, describe(c)))
		if !c.Stated || !c.Tight || (c.Source == contract.Configuration) != strings.HasSuffix(c.Written.File, ".yaml") {
			t.Errorf("wrong grounds: %+v", c)
		}
	}
	if !slices.IsSortedFunc(u.Stated(), func(a, b contract.Contract) int { return a.Compare(b.Slot) }) {
		t.Error("not sorted")
	}
	slices.Sort(got)
	slices.Sort(want)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestStated(t *testing.T) {
	paths, _ := filepath.Glob("testdata/stated/*.c")
	for _, path := range paths {
		var files []string
		for _, ending := range []string{".c", ".h", ".yaml"} {
			if text, err := os.ReadFile(strings.TrimSuffix(path, ".c") + ending); err == nil {
				name := strings.TrimSuffix(filepath.Base(path), ".c") + ending
				if ending == ".yaml" {
					name = ".fencepost.yaml"
				}
				files = append(files, name, strings.ReplaceAll(string(text), "\r", ""))
			}
		}
		t.Run(files[0], func(t *testing.T) {
			clangtest.Each(t, func(t *testing.T, clang string) {
				e := project(t, clang, files...)
				e.job.Command.Flags = append(e.job.Command.Flags, "--target=x86_64-linux-gnu", "-std=gnu2x", "-DFROM_FLAG=7")
				u := e.mustLoad(files[1])
				expect(t, u, files...)
				if len(u.Statements.Misfits) > 0 {
					t.Error(u.Statements.Misfits)
				}
			})
		})
	}
}

func TestMisfits(t *testing.T) {
	const text = `struct s { int n, bits : 2; unsigned char small; int *p, *q; } s;
typedef struct s alias;
union u { int *p; } u;
alias *global;
int far(int *v, int n);
int f(int *p, int n, double x) { return far(p, n); }
`
	lines := [][2]string{
		{"f(q): single", "f(q): 'f' has no parameter 'q', only p, n, x"},
		{"f(p): counted_by(len)", "f(p): 'f' has no parameter 'len', only p, n, x"},
		{"f(n): string", "f(n): string needs a pointer, and 'n' is an integer"},
		{"f(x): range(0, 1)", "f(x): range needs an integer, and 'x' is not one"},
		{"f(return): single", "f(return): single needs a pointer, and the result is an integer"},
		{"f: single", "f: it is a function: write f(parameter) or f(return)"},
		{"far(values): single", "far(values): the prototype of 'far' has no parameter 'values', only v, n"},
		{"s.p: counted_by(q)", "s.p: the argument of counted_by needs an integer, and 'q' is a pointer"},
		{"alias.p: ended_by(n)", "alias.p: the argument of ended_by needs a pointer, and 'n' is an integer"},
		{"s.bits: range(0, 1)", "s.bits: range needs an integer, and 'bits' is a bit-field"},
		{"s.small: range(0, 256)", "s.small: its type does not hold all values from 0 to 256"},
		{"s.r: single", "s.r: 's' has no member 'r', only n, bits, small, p, q"},
		{"s.q: single", ""},
		{"alias.q: string", "alias.q: an earlier line gives it a contract under another name"},
		{"u.p: single", "u.p: a member of a union can have no contract"},
		{"global: counted_by(count)", "global: the file that defines it has no global 'count'"},
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		rules := "contracts:\n"
		var got, want []string
		for i, line := range lines {
			if rules += "  " + line[0] + "\n"; line[1] != "" {
				want = append(want, fmt.Sprintf("%d: %s", i+2, line[1]))
			}
		}
		e := project(t, clang, "t.c", text, config.FileName, rules)
		units := []*Unit{e.mustLoad(text)}
		for _, m := range Misfits(units, units) {
			got = append(got, strings.TrimPrefix(m.Error(), e.job.Config.Path+":"))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("-want +got:\n%s", diff)
		}
		definition := e.mustLoad("int far(int *values, int n) { return 0; }")
		if n := len(Misfits(units, append(units, definition))); n != len(want)-1 {
			t.Errorf("with the definition of far, there are %d", n)
		}
	})
}

func TestStatedAfterAnEdit(t *testing.T) {
	text := `#define __counted_by(n)
enum { N = 3 };
void called(int a[N]), spare(int a[N]), puts(char *);
int first(int a[N],
          int b[2]) {
  called(a);
  return 0; // edit
}
struct v { int n, m; int *__counted_by(n) p; };
` + filler + "int last(struct v *v, int c[4]) { return v->n; }\n"
	clangtest.Each(t, func(t *testing.T, clang string) {
		e := project(t, clang, "t.c", text, config.FileName, "contracts:\n  puts(s): none\n  v.m: at_most(n)")
		base := e.mustLoad(text)
		for _, c := range []struct {
			old, replacement string
			patched          bool
		}{
			{"// edit", "\n\n", true},
			{"called(a);", "", false},
			{"called(a);", "called(a), spare(a);", false},
			{"called(a);", "called(a), puts(0);", false},
			{"by(n) p", "by(m) p", false},
		} {
			u, patched := e.edit(strings.Replace(text, c.old, c.replacement, 1), base)
			if patched != c.patched {
				t.Errorf("%q: patched is %v", c.replacement, patched)
			}
			if u.SameCode(base) {
				t.Errorf("%q: the code is the same", c.replacement)
			}
		}
	})
}

func TestStatedAfterARestart(t *testing.T) {
	const text, rules = "#define N 3\nvoid f(int a[N], int *p) {}\n", "contracts:\n  f(p): single\n"
	e := project(t, clangtest.Newest(t), "t.c", text, config.FileName, rules)
	store := cache.Open(t.TempDir(), 1<<20)
	cold, err := NewLoader(e.loader.clang, store).Load(t.Context(), work.NewPool(1), Request{Job: e.job, Remember: true, Indexed: true})
	if err != nil {
		t.Fatal(err)
	}
	restore := func(rules string) *Unit {
		job := e.job
		job.Config = project(t, clangtest.Newest(t), "t.c", text, config.FileName, rules).job.Config
		job.Config.Path = e.job.Config.Path
		return NewLoader(e.loader.clang, store).Survey(nil).Restore(job)
	}
	want := cold.Stated()
	want[1].Written.Line++
	if warm := restore("strict: true\n" + rules); warm == nil || !slices.Equal(warm.Stated(), want) {
		t.Errorf("%+v, want %+v", warm, want)
	}
	if restore(strings.Replace(rules, "single", "string", 1)) != nil {
		t.Error("the unit outlives its contracts")
	}
}

func TestStatedInAnUnsavedHeaderOnAnotherTarget(t *testing.T) {
	const text = "#include \"t.h\"\nvoid use(struct two s) { f(0, s, 0, 0); }\n"
	const header = "struct two { long a, b; };\nstruct two f(long a[sizeof(long)], struct two s, int n, int b[n]); // want a@1 counted +4 x4; b@4 counted n@3:i4 x4"
	clangtest.Each(t, func(t *testing.T, clang string) {
		e := project(t, clang, "t.c", text, "t.h", "")
		e.job.Command.Flags = append(e.job.Command.Flags, "--target=thumbv7m-none-eabi", "-std=c99")
		overlay := Overlay{filepath.Join(filepath.Dir(e.job.Command.File), "t.h"): []byte(header)}
		u, err := e.loader.Load(t.Context(), work.NewPool(1), Request{Job: e.job, Overlay: overlay})
		if err != nil {
			t.Fatal(err)
		}
		expect(t, u, "t.h", header)
	})
}
