package unit

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
	"fencepost/internal/testonly/clangtest"
)

// project writes files, given as pairs of name and text, and returns an editor of the first.
func project(t *testing.T, clang string, files ...string) editor {
	dir := t.TempDir()
	for pair := range slices.Chunk(files, 2) {
		if err := os.WriteFile(filepath.Join(dir, pair[0]), []byte(pair[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	e := newEditor(t, clang, filepath.Join(dir, files[0]))
	var err error
	if e.job.Config, err = config.Load(dir); err != nil {
		t.Fatal(err)
	}
	return e
}

func (e editor) mustLoad(text string) *Unit {
	e.Helper()
	u, err := e.load(text, nil)
	if err != nil {
		e.Fatal(err)
	}
	return u
}

// spell writes a variable as name@slot, with its size if it is an integer and `u` if that is unsigned.
func spell(v contract.Var, count bool) string {
	text := fmt.Sprintf("%s@%d", v.Name, v.At)
	switch {
	case v.Kind == contract.Global:
		text = v.Name
	case v.Kind == contract.Result:
		text = "result"
	}
	if v.Array {
		text += "[]"
	}
	if count {
		text += fmt.Sprintf(":%s%d", map[bool]string{true: "u", false: "i"}[v.Unsigned], v.Size)
	}
	return text
}

func describe(c contract.Contract) string {
	text := spell(c.Var, false) + " " + []string{"denied", "single", "counted", "ended", "started", "string", "range", "limited"}[c.Form]
	if c.By.Kind != 0 {
		text += " " + spell(c.By, c.Form == contract.Counted)
	}
	if c.Plus != 0 {
		text += fmt.Sprintf(" %+d", c.Plus)
	}
	if c.Form == contract.Bounded {
		text += fmt.Sprintf(" %d..%d", c.Min, c.Max)
	}
	if c.Unit != 0 {
		text += fmt.Sprintf(" x%d", c.Unit)
	}
	return text
}

// expect holds the contracts of a unit against the comments `// want a; b` on the lines where they are written.
func expect(t *testing.T, u *Unit, files ...string) {
	t.Helper()
	var got, want []string
	for pair := range slices.Chunk(files, 2) {
		for i, line := range strings.Split(pair[1], "\n") {
			if _, claims, ok := strings.Cut(line, " want "); ok {
				for claim := range strings.SplitSeq(claims, "; ") {
					want = append(want, fmt.Sprintf("%s:%02d: %s", pair[0], i+1, claim))
				}
			}
		}
	}
	for _, c := range u.Stated() {
		got = append(got, fmt.Sprintf("%s:%02d: %s", filepath.Base(c.Written.File), c.Written.Line, describe(c)))
		if !c.Stated || !c.Tight || (c.Source == contract.Configuration) != strings.HasSuffix(c.Written.File, ".yaml") {
			t.Errorf("wrong grounds: %+v", c)
		}
	}
	if !slices.IsSortedFunc(u.Stated(), func(a, b contract.Contract) int { return a.Compare(b.Slot) }) {
		t.Error("not sorted")
	}
	slices.Sort(got)
	slices.Sort(want)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestStated(t *testing.T) {
	paths, _ := filepath.Glob("testdata/stated/*.c")
	for _, path := range paths {
		var files []string
		for _, ending := range []string{".c", ".h", ".yaml"} {
			if text, err := os.ReadFile(strings.TrimSuffix(path, ".c") + ending); err == nil {
				name := strings.TrimSuffix(filepath.Base(path), ".c") + ending
				if ending == ".yaml" {
					name = ".fencepost.yaml"
				}
				files = append(files, name, strings.ReplaceAll(string(text), "\r", ""))
			}
		}
		t.Run(files[0], func(t *testing.T) {
			clangtest.Each(t, func(t *testing.T, clang string) {
				e := project(t, clang, files...)
				e.job.Command.Flags = append(e.job.Command.Flags, "--target=x86_64-linux-gnu", "-std=gnu2x", "-DFROM_FLAG=7")
				u := e.mustLoad(files[1])
				expect(t, u, files...)
				if len(u.Statements.Misfits) > 0 {
					t.Error(u.Statements.Misfits)
				}
			})
		})
	}
}
