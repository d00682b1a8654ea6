package lower_test

import (
	"bytes"
	"testing"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/front/lower"
	"fencepost/internal/testonly/clangtest"
)

// FuzzFrontEnd holds that no text makes the reader or the lowering panic or hang.
func FuzzFrontEnd(f *testing.F) {
	f.Add([]byte(handWritten))
	for _, version := range clangtest.Versions(f) {
		for _, code := range []string{
			`struct s { char a[2]; int b : 3; char *p; } g[2] = {{"x", 1, g[1].a}}; int f(int i) { g[1].b = i; return g[0].a[i]; }`,
			`struct p { char *a; long b; }; struct p f(struct p *q, int n) { int v[n]; switch (n) { case 1: *q = f(q, n && *v); } return *q; }`,
			`int f(int *p) { void *l = &&x; x: if (__builtin_add_overflow(*p, 1, p)) goto *l; return __sync_val_compare_and_swap(p, 1, 2); }`,
		} {
			f.Add(compile(f, clangtest.Path(f, version), code).ir)
		}
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		m, err := llvm.Read(bytes.NewReader(text), "unit")
		if err != nil {
			return
		}
		for _, g := range m.Globals() {
			m.GlobalPos(g.Symbol)
		}
		for _, f := range m.Funcs {
			lower.Digest(f, nil)
			fn, err := lower.Func(f, nil)
			if (fn == nil) == (err == nil) {
				t.Fatalf("the function is %v, and the error %v", fn, err)
			} else if err != nil {
				continue
			}
			for _, v := range fn.Values {
				f.Pos(v.Loc)
			}
		}
	})
}
