package lower_test

import (
	"fmt"
	"strings"
	"testing"

	"fencepost/analysis/internal/front/lower"
	"fencepost/internal/testonly/clangtest"
)

// BenchmarkHugeFunction shows how the front end grows with one function: compare the two sizes of each kind.
func BenchmarkHugeFunction(b *testing.B) {
	kinds := []struct{ name, start, each, end string }{
		{"switch", "for (;;) switch (*p++) {", "case #: { int t = p[#]; if (t) t = n; n += t; } break;", "default: return n; }"},
		{"ifs", "", "if (p[#] == n) { n++; goto out; }", "out: return n;"},
		{"loops", "", "for (int i = 0; i < #; i++) n += p[i];", "return n;"},
		{"variables", "", "int v#; if (p[#]) v# = n; n += v#;", "return n;"},
		{"table", "static const char *const t[] = {", `"word #",`, "}; return *t[n];"},
	}
	for _, kind := range kinds {
		for _, n := range []int{2000, 20000} {
			b.Run(fmt.Sprint(kind.name, "/", n), func(b *testing.B) {
				lines := []string{"int f(int *p, int n) {", kind.start}
				for i := range n {
					lines = append(lines, strings.ReplaceAll(kind.each, "#", fmt.Sprint(i)))
				}
				u := compile(b, clangtest.Newest(b), strings.Join(append(lines, kind.end, "}"), "\n"))
				b.ReportAllocs()
				for b.Loop() {
					f := load(b, u.ir).Funcs[0]
					f.Digest()
					if _, err := lower.Func(f, nil); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
