// Package regionstest evaluates a few lines of C, for the tests of package regions and its parts.
package regionstest

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
	"fencepost/analysis/internal/whole/pointsto/pointstotest"
	"fencepost/internal/testonly/clangtest"
)

// prelude declares the library functions that tests use, so that they need no headers.
const prelude = `typedef __SIZE_TYPE__ size_t;
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *), abort(void);
void *memset(void *, int, size_t), *memcpy(void *, const void *, size_t);
size_t strlen(const char *);
char *strcpy(char *, const char *), *strcat(char *, const char *), *strdup(const char *), *getenv(const char *);
int sprintf(char *, const char *, ...), snprintf(char *, size_t, const char *, ...);
`

// Program is one compiled file.
type Program struct {
	t        *testing.T
	program  *pointstotest.Program
	solution *pointsto.Solution
}

// Compile compiles C source, in which no function may be recursive.
func Compile(t *testing.T, source string) *Program {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.c")
	if err := os.WriteFile(path, []byte(prelude+source), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := pointstotest.Load(t.Context(), clangtest.Newest(t), path)
	if err != nil {
		t.Fatal(err)
	}
	return &Program{t, program, pointsto.Solve(program.Program)}
}

// Function is an evaluated function.
type Function struct{ *regions.Function }

// Evaluate evaluates a function with external linkage, with the summaries of its callees.
func (p *Program) Evaluate(name string) Function {
	p.t.Helper()
	body := p.program.Bodies[ir.Symbol(name)]
	if body == nil {
		p.t.Fatalf("no function is named %s", name)
	}
	return Function{regions.Evaluate(body, env{p.solution.Oracle(body.Decl.Symbol), p})}
}

// Summary returns the summary of a function, which has no obligations.
func (p *Program) Summary(name string) *summary.Summary {
	p.t.Helper()
	return p.Evaluate(name).NewExporter().Finish()
}

// Expect checks what describe says of each function that want names.
func (p *Program) Expect(describe func(Function) string, want map[string]string) {
	p.t.Helper()
	for _, name := range slices.Sorted(maps.Keys(want)) {
		if got := describe(p.Evaluate(name)); got != want[name] {
			p.t.Errorf("%s: got %q, want %q", name, got, want[name])
		}
	}
}

type env struct {
	pointsto.Oracle
	p *Program
}

func (e env) Callee(f ir.Symbol) (*summary.Summary, *libc.Model) {
	if e.p.program.Bodies[f] != nil {
		return e.p.Summary(string(f)), nil
	}
	return nil, e.p.program.Model(f)
}

func (e env) Global(symbol ir.Symbol) *ir.Global {
	for _, g := range e.p.program.Globals {
		if g.Symbol == symbol {
			return g
		}
	}
	return nil
}

// Result returns the value that the function returns.
func (f Function) Result() regions.Value { return f.Value(f.Exit().Args[0]) }

// Show returns e as C if it depends only on the function's inputs, and else its bounds in s:
// "3..7", with nothing for a bound that is not within 2^30, or "3" if they meet.
func (f Function) Show(e sym.Expr, s *ranges.Scope) string {
	if text := f.Text(e); text != "" && e.All(f.World.IsEntry) {
		return text
	}
	bound := func(x sym.Int) string {
		if x.Abs().Less(sym.Pow2(30)) {
			return x.String()
		}
		return ""
	}
	r := f.World.Bounds(e, s)
	if r.Lo == r.Hi {
		return bound(r.Lo)
	}
	return bound(r.Lo) + ".." + bound(r.Hi)
}

// Returns shows the integer that f returns.
func Returns(f Function) string {
	v, s := f.Exit().Args[0], f.ScopeAt(f.Exit())
	return f.Show(f.Number(v, f.Signed(v, s), s), s)
}

// Room shows the bytes before and after the pointer that f returns, as in "4 | 12".
func Room(f Function) string {
	s := f.ScopeAt(f.Exit())
	before, after := f.Room(f.Result(), s)
	return f.Show(before, s) + " | " + f.Show(after, s)
}

// Accesses shows the accesses of f, as in "read 4, write n".
func Accesses(f Function) string {
	var list []string
	for _, a := range f.Accesses {
		switch {
		case a.Scope.Dead:
			list = append(list, "dead")
		case a.Write:
			list = append(list, "write "+f.Show(a.Size, a.Scope))
		default:
			list = append(list, "read "+f.Show(a.Size, a.Scope))
		}
	}
	return strings.Join(list, ", ")
}
