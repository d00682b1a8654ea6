package values_test

import (
	"slices"
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions/regionstest"
	"fencepost/analysis/internal/sym"
)

func TestIntegers(t *testing.T) {
	regionstest.Compile(t, `
		long polynomial(int a, int b) { return 2L * a + b - a; }
		unsigned wraps(void) { unsigned char c = 200; c += 100; return c; }
		int masked(volatile int *p) { return *p & 7; }
		int merged(int c) { int x = 3; if (c) x = 9; return x; }
		int counted(void) { int i = 0; while (i < 10) i++; return i; }
		long difference(char *p) { char *q = p + 5; return q - p; }
	`).Expect(regionstest.Returns, map[string]string{
		"polynomial": "a + b",
		"wraps":      "44",
		"masked":     "0..7",
		"merged":     "3..9",
		"counted":    "10",
		"difference": "5",
	})
}

func TestRoomAroundPointers(t *testing.T) {
	regionstest.Compile(t, `
		int a[10], b[20];
		struct rec { int id; char name[8]; int tail; } r;
		struct list { int n; char data[]; };
		int *element(int i) { return a + i; }
		char *member(void) { return r.name + 2; }
		int *either(int c) { return c ? a : b; }
		char *flexible(void) { struct list *l = malloc(20); return l->data; }
		char *viaInteger(void) { return (char *)((size_t)a + 8); }
	`).Expect(regionstest.Room, map[string]string{
		"element":    "4 * i | 40 - 4 * i",
		"member":     "2 | 6",
		"either":     "0 | 40..80",
		"flexible":   "0..4 | 16",
		"viaInteger": "8 | 32",
	})
}

func TestTargetsLeaveOutNull(t *testing.T) {
	p := regionstest.Compile(t, `
		int a[4], b[4];
		int *one(int c) { int *p = 0; if (c) p = a + 1; return p; }
		int *two(int c) { int *p = 0; if (c == 1) p = a; if (c == 2) p = b; return p; }
	`)
	if got := p.Evaluate("one").Result().Essential(); got.Obj.Symbol != "a" || !got.E.Equal(sym.N(4)) {
		t.Errorf("one: got %v bytes into %q, want 4 into a", got.E, got.Obj.Symbol)
	}
	var got []ir.Symbol
	for _, target := range p.Evaluate("two").Result().Targets() {
		got = append(got, target.Obj.Symbol)
	}
	if slices.Sort(got); !slices.Equal(got, []ir.Symbol{"a", "b"}) {
		t.Errorf("two: got the targets %v, want a and b", got)
	}
}
