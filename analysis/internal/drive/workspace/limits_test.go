package workspace

import (
	"os"
	"path/filepath"
	"testing"

	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/drive/project"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/tell/report"
	"fencepost/internal/testonly/clangtest"
)

// TestLimitsCostProofsOnly looks at a file with an access that needs its
// callers, and one that needs its callee.
func TestLimitsCostProofsOnly(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"callee.c": "int one(void) { return 1; }\n",
		"file.c":   "int one(void), a[4];\nint get(int i) { return a[i] + a[one()]; }\n",
		"main.c":   "int get(int);\nint main(void) { return get(3); }\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	clang, err := build.FindClang(t.Context(), clangtest.Newest(t))
	if err != nil {
		t.Fatal(err)
	}
	const ample = 1000
	for name, test := range map[string]struct {
		limits limits
		proved int
	}{
		"within all":          {limits{programs: 1, whole: ample, index: ample}, 2},
		"too many programs":   {limits{whole: ample, neighbourhood: ample, index: ample}, 1},
		"too large a program": {limits{programs: 1, neighbourhood: ample, index: ample}, 1},
		"too large a callee":  {limits{programs: 1, index: ample}, 0},
		"a full index":        {limits{programs: 1, whole: ample}, 1},
	} {
		w := New(program.New(unit.NewLoader(clang, nil), work.NewPool(1), true), project.New("", dir, nil), report.Lenient)
		w.limits = test.limits
		if err := w.Index(t.Context(), []string{dir}, func(int, int) {}); err != nil {
			t.Fatal(err)
		}
		a, err := w.Analyse(t.Context(), filepath.Join(dir, "file.c"), nil)
		if err != nil || a.Stats.Safe != test.proved || a.Stats.Accesses != 2 {
			t.Errorf("%s: want %d proved: %+v, %v", name, test.proved, a, err)
		}
	}
}
