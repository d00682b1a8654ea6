package unit

import (
	"fmt"
	"strings"
	"testing"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
	"fencepost/internal/testonly/clangtest"
)

const plain = `struct two { long a, b; };
typedef struct { int n; char *at, *end; struct { int m; short *inner; }; int rest[]; } list;
static long *table;
static int used;
int *take(struct two s,
          const int *values, void *bytes, int n, list *l, int fixed[2]) { return (int *)table + used; }
`

// configured returns the claim that a line of the configuration makes in a text.
func configured(t *testing.T, clang, text, line string) contract.Claim {
	t.Helper()
	for _, c := range project(t, clang, "t.c", text, config.FileName, "contracts:\n  "+line).mustLoad(text).Stated() {
		if c.Source == contract.Configuration {
			return c.Claim
		}
	}
	t.Fatalf("%s gives no contract", line)
	return contract.Claim{}
}

func TestClaimsAreWrittenDown(t *testing.T) {
	const macros = "#define LIB_COUNTED_BY(n)\n#define __sized_by(n)\n#define __ended_by(p)\n#define __null_terminated\n#define __single\n"
	clangtest.Each(t, func(t *testing.T, clang string) {
		e := project(t, clang, "t.c", "", "lib.h", macros)
		text := "#include \"lib.h\"\n" + plain
		u := e.mustLoad(text)
		for _, c := range []struct{ line, place, edited string }{
			{"take(values): counted_by(2 * n + 2)", "7:22", "const int *LIB_COUNTED_BY(2 * n + 2) values"},
			{"take(values): sized_by(6)", "7:22", "const int *__sized_by(6) values"},
			{"take(bytes): sized_by(n)", "7:36", "void *__sized_by(n) bytes"},
			{"take(l): single", "7:56", "list *__single l"},
			{"take(return): counted_by(n)", "6:6", "int *LIB_COUNTED_BY(n) take("},
			{"take(fixed): counted_by(n)", "7:63", ""},
			{"list.at: ended_by(end)", "3:31", "char *__ended_by(end) at, *end"},
			{"list.end: string", "3:36", "*at, *__null_terminated end"},
			{"list.inner: counted_by(m)", "3:64", "short *LIB_COUNTED_BY(m) inner"},
			{"list.rest: counted_by(n)", "3:78", "rest[] LIB_COUNTED_BY(n);"},
			{"list.n: range(0, 3)", "3:22", ""},
			{"table: counted_by(used)", "4:14", "long *LIB_COUNTED_BY(used) table"},
		} {
			claim := configured(t, clang, plain, c.line)
			if claim.Kind == contract.Global {
				claim.Of, claim.By.Of = u.Path()+":table", u.Path()+":used"
			}
			if r, ok := u.Rule(t.Context(), claim); !ok || r.Target.String()+": "+r.Claim() != c.line {
				t.Errorf("%s: the rule is %+v, %v", c.line, r, ok)
			}
			if at := u.Declaration(t.Context(), claim.Slot); at.File != u.Path() || fmt.Sprintf("%d:%d", at.Line, at.Column) != c.place {
				t.Errorf("%s: it is declared at %v", c.line, at)
			}
			a := u.Annotate(t.Context(), claim)
			if a == nil || c.edited == "" {
				if a != nil || c.edited != "" {
					t.Errorf("%s: the edit is %+v", c.line, a)
				}
				continue
			}
			edited, found := string(a.Apply(a.Text.Bytes)), false
			for _, again := range e.mustLoad(edited).Stated() {
				found = found || again.Claim == claim
			}
			if !found || !strings.Contains(edited, c.edited) {
				t.Errorf("%s gives\n%s", c.line, edited)
			}
		}
	})
}

func TestOnlyAMacroThatCompilesIsWritten(t *testing.T) {
	const attribute = "#define __counted_by(n) __attribute__((counted_by(n)))\n"
	clang := clangtest.Newest(t)
	for _, c := range []struct {
		text, line string
		written    bool
	}{
		{plain, "take(values): counted_by(n)", false},
		{plain + "#define __counted_by(n)\n", "take(values): counted_by(n)", false},
		{"#ifdef X\n#define __counted_by(n)\n#endif\n" + plain, "take(values): counted_by(n)", false},
		{attribute + plain, "take(values): counted_by(n)", false},
		{attribute + plain, "list.rest: counted_by(n)", true},
	} {
		claim := configured(t, clang, c.text, c.line)
		if a := project(t, clang, "t.c", c.text).mustLoad(c.text).Annotate(t.Context(), claim); (a != nil) != c.written {
			t.Errorf("%s: the edit is %+v in\n%s", c.line, a, c.text)
		}
	}
}
