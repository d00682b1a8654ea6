package alias_test

import (
	"testing"

	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/regionstest"
	"fencepost/analysis/internal/sym"
)

// firstTwo says whether the first two accesses of f are apart.
func firstTwo(f regionstest.Function) string {
	a, b := f.Accesses[0].Instr, f.Accesses[1].Instr
	if f.Disjoint(a.Args[0], a.Size, b.Args[0], b.Size) {
		return "apart"
	}
	return "may overlap"
}

func TestDisjoint(t *testing.T) {
	regionstest.Compile(t, `
		struct pair { int a, b; };
		int g[4], h[4];
		void parameters(int *p, int *q) { *p = 0; *q = 0; }
		void younger(int *p, int i) { int a[4]; a[i] = 0; *p = 0; }
		void globals(int i, int k) { g[i] = 0; h[k] = 0; }
		void members(struct pair *p, struct pair *q) { p->a = 0; q->b = 0; }
		void sameMember(struct pair *p, struct pair *q) { p->a = 0; q->a = 0; }
		void subscripts(int *p, int i, int k) { p[i] = 0; p[k] = 0; }
		void ordered(int *p, int i, int k) { if (i < k) { p[i] = 0; p[k] = 0; } }
	`).Expect(firstTwo, map[string]string{
		"parameters": "may overlap",
		"younger":    "apart",
		"globals":    "apart",
		"members":    "apart",
		"sameMember": "may overlap",
		"subscripts": "may overlap",
		"ordered":    "apart",
	})
}

func TestStridesApart(t *testing.T) {
	i := sym.Atom(1).Expr()
	for _, test := range []struct {
		name string
		gap  sym.Expr
		want bool
	}{
		{"just after", sym.N(4), true},
		{"just before", sym.N(-4), true},
		{"one byte shared", sym.N(3), false},
		{"the other half of each element", i.Times(8).Plus(4), true},
		{"into the next element", i.Times(8).Plus(5), false},
		{"not known", sym.Invalid, false},
	} {
		if got := alias.StridesApart(test.gap, 4, 4); got != test.want {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
	}
}
