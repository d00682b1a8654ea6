package lower_test

import (
	"fmt"
	"strings"
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/internal/testonly/clangtest"
)

func TestFolded(t *testing.T) {
	cases := map[string]string{
		"float x = 0.1f; return x > 0.1;":                "1",
		"float x = -2.5f; return x;":                     "-2",
		"double x = 3e9; return (unsigned)x;":            "-1294967296",
		"double x = 0, y = -0.0; return x != y;":         "0",
		"double x = 1.5; return x <= 1.25;":              "0",
		"double x = 3e9; return x;":                      "none",
		"double x = 0.1; return x + 0.2 > 0.3;":          "none",
		"double x = 0.1; return (float)x > 0.1;":         "none",
		"double x = __builtin_nan(\"\"); return x == x;": "none",
		"float x = 1e-40f; return x > 0;":                "none",
		"long double x = 2; return x;":                   "none",
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		var code strings.Builder
		names := map[string]string{}
		for body := range cases {
			names[body] = fmt.Sprint("f", len(names))
			fmt.Fprintf(&code, "int %s(void) { %s }\n", names[body], body)
		}
		u := compile(t, clang, code.String())
		for body, want := range cases {
			got := "none"
			for _, v := range u.function(t, names[body]).Values {
				if n, ok := v.Folded(); ok {
					got = fmt.Sprint(n)
				}
			}
			if got != want {
				t.Errorf("%s folds to %s, want %s", body, got, want)
			}
		}
	})
}

func TestExtent(t *testing.T) {
	want := map[ir.Symbol]int64{"table": 40, "probe": -1, "end": -1, "open": -1, "own": 4}
	clangtest.Each(t, func(t *testing.T, clang string) {
		u := compile(t, clang, `extern int table[10]; extern struct { int a[4]; } probe; extern char end[1], open[]; int own;
			void *all[] = {table, &probe, end, open, &own};`)
		got := map[ir.Symbol]int64{}
		for _, g := range u.Globals() {
			got[g.Symbol] = g.Extent()
		}
		for name, size := range want {
			if got[name] != size {
				t.Errorf("%s has the extent %d, want %d", name, got[name], size)
			}
		}
	})
}
