package export_test

import (
	"fmt"
	"strings"
	"testing"

	"fencepost/analysis/internal/prove/regions/regionstest"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// effects shows what the summary of f says that it does.
func effects(f regionstest.Function) string {
	sum := f.NewExporter().Finish()
	object := func(n int32) string {
		if o := sum.Objects[n-1]; o.Kind == summary.Argument {
			return fmt.Sprint("argument ", o.N)
		}
		return string(sum.Objects[n-1].Symbol)
	}
	var list []string
	add := func(holds bool, format string, args ...any) {
		if holds {
			list = append(list, fmt.Sprintf(format, args...))
		}
	}
	for _, w := range sum.Writes {
		add(w.Size == 0, "writes %s", object(w.Object))
		add(w.Size != 0, "writes %d at %d of %s", w.Size, w.Offset, object(w.Object))
	}
	for _, free := range sum.Frees {
		add(free.Always, "frees %s", object(free.Object))
		add(!free.Always, "may free %s", object(free.Object))
	}
	add(sum.WritesMore, "writes more")
	add(sum.FreesMore, "frees more")
	add(sum.NoReturn, "never returns")
	return strings.Join(list, ", ")
}

func TestEffects(t *testing.T) {
	regionstest.Compile(t, `
		struct vec { int len, cap; };
		int counter;
		void unseen(void);
		void member(int n, struct vec *v) { v->cap = n; }
		void element(int *p, int i) { p[i] = 0; }
		void global(void) { counter++; }
		void local(int i) { int a[4]; a[i] = 0; }
		void opaque(void) { unseen(); }
		void unlessNull(char *p) { if (p) free(p); }
		void sometimes(char *p, int c) { if (c) free(p); }
		void ends(void) { abort(); }
	`).Expect(effects, map[string]string{
		"member":     "writes 4 at 4 of argument 1",
		"element":    "writes argument 0",
		"global":     "writes 4 at 0 of counter",
		"local":      "",
		"opaque":     "writes more, frees more",
		"unlessNull": "frees argument 0",
		"sometimes":  "may free argument 0",
		"ends":       "never returns",
	})
}

func TestResults(t *testing.T) {
	p := regionstest.Compile(t, `
		int second(int a, int b) { return b; }
		char *made(void) { return calloc(2, 8); }
		char *dangling(void) { char *p = malloc(8); free(p); return p; }
	`)
	sum := p.Summary("second")
	if got := sum.Atoms[sum.Results[0].E.Atom()-1]; got.Kind != summary.Parameter || got.N != 1 {
		t.Errorf("second: got %+v, want parameter 1", got)
	}
	sum = p.Summary("made")
	if got := sum.Objects[sum.Results[0].Object-1]; got.Kind != summary.Fresh || !got.Zeroed || !got.X.Equal(sym.N(16)) {
		t.Errorf("made: got %+v, want 16 fresh bytes of zero", got)
	}
	sum = p.Summary("dangling")
	if got := sum.Objects[sum.Results[0].Object-1]; got.Kind != summary.Unseen || !sum.FreesMore {
		t.Errorf("dangling: got %+v and FreesMore %v, want an unseen object that may be freed", got, sum.FreesMore)
	}
}
