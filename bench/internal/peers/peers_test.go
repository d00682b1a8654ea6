package peers

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"fencepost/internal/testonly/clangtest"
)

func TestPeersReportBoundsAndNothingElse(t *testing.T) {
	file := filepath.Join(t.TempDir(), "t.c")
	const text = "int a[4];\nint past(void) { return a[4]; }\nint null(void) { int *p = 0, unused; return *p; }\n"
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	installed := Installed(t.Context(), clangtest.Newest(t))
	if len(installed) == 0 {
		t.Fatal("not even clang was found")
	}
	for _, p := range installed {
		reports, err := p.Check(t.Context(), file, []string{"-std=c99"}, time.Minute)
		if err != nil || len(reports) == 0 || slices.ContainsFunc(reports, func(r Report) bool { return r.Lines[0] != 2 }) {
			t.Errorf("%s reports %v, %v; want line 2 alone", p.Name, reports, err)
		}
	}
}
