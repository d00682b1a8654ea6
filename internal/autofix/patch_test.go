package autofix

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"fencepost/internal/textfile"
)

var oddNames = []string{
	"a.c", "src/b.c", "my src/c d.c", "größe.c", "-p.c", `quo"te.c`, `back\slash.c`, "tab\t.c", "line\nend.c",
	" lead.c", "trail.c ", "a/b/a.c", "dev/null", "e.c 2020-01-01 00:00:00", "caf\xe9.c",
}

// fewLines repeat, so that a hunk with a wrong header finds another place that fits.
var fewLines = []string{"", "}", "}", "  k++;", "  k++;", "  k++;", "\t ", "/* caf\xe9 \x95\x5c */", "-- a/a.c", "++ b/a.c", "@@ -1 +1 @@", `\ No newline`, "x\ry"}

// drawTexts returns a text, and the same after some edits.
func drawTexts(t *rapid.T) (before, after string) {
	ends := rapid.SampledFrom([][]string{{"\n"}, {"\n"}, {"\r\n"}, {"\n", "\r\n"}, {"\r"}}).Draw(t, "line ends")
	line := func() string {
		return rapid.SampledFrom(fewLines).Draw(t, "line") + rapid.SampledFrom(ends).Draw(t, "end")
	}
	before = rapid.SampledFrom([]string{"", "\uFEFF"}).Draw(t, "mark")
	after = before
	for range rapid.IntRange(1, 8).Draw(t, "edits") {
		for range rapid.IntRange(0, 12).Draw(t, "kept") {
			kept := line()
			before, after = before+kept, after+kept
		}
		for range rapid.IntRange(0, 2).Draw(t, "removed") {
			before += line()
		}
		for range rapid.IntRange(0, 3).Draw(t, "added") {
			after += rapid.SampledFrom([]string{"", "if (i < n)"}).Draw(t, "new") + line()
		}
	}
	last := rapid.SampledFrom([][2]string{{"", ""}, {"}", "}"}, {"}", "} }"}, {"}", "}\n"}, {"\n\n\n\n}", "\n\n\n\n}"}}).Draw(t, "last line")
	return before + last[0], after + last[1]
}

// TestPatchEqualsWrite holds that git makes of the patch exactly what Write writes, and finds each hunk where its header says.
func TestPatchEqualsWrite(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Fatal("this test needs git: install it")
	}
	tempDir := t.TempDir
	rapid.Check(t, func(t *rapid.T) {
		must := func(err error) {
			if err != nil {
				t.Fatal(err)
			}
		}
		dir := tempDir()
		r := &Result{Sources: textfile.Sources{}, original: map[string][]byte{}}
		names := rapid.SliceOfNDistinct(rapid.SampledFrom(oddNames), 1, 3, rapid.ID).Draw(t, "names")
		for _, name := range names {
			before, after := drawTexts(t)
			for _, tree := range []string{"patched", "written"} {
				must(os.MkdirAll(filepath.Dir(filepath.Join(dir, tree, name)), 0o700))
				must(os.WriteFile(filepath.Join(dir, tree, name), []byte(before), 0o600))
			}
			path := filepath.Join(dir, "written", name)
			if rapid.Bool().Draw(t, "through a link") {
				must(os.Symlink(path, path+".link"))
				path += ".link"
			}
			r.original[path], r.Sources[path] = []byte(before), textfile.NewLines([]byte(after))
		}
		patch := r.Diff(filepath.Join(dir, "written"))
		must(r.Write())
		if patch != "" {
			git := exec.Command("git", "apply", "--verbose")
			git.Dir, git.Stdin = filepath.Join(dir, "patched"), strings.NewReader(patch)
			git.Env = append(os.Environ(), "LC_ALL=C", "GIT_CEILING_DIRECTORIES="+dir, "GIT_CONFIG_NOSYSTEM=1", "GIT_CONFIG_GLOBAL="+os.DevNull)
			if out, err := git.CombinedOutput(); err != nil || bytes.Contains(out, []byte("(offset ")) {
				t.Fatalf("git apply: %v\n%s\n%s", err, out, patch)
			}
		}
		for _, name := range names {
			patched, err := os.ReadFile(filepath.Join(dir, "patched", name))
			must(err)
			written, err := os.ReadFile(filepath.Join(dir, "written", name))
			must(err)
			if !bytes.Equal(patched, written) {
				t.Fatalf("%q is patched to %q, but written as %q\n%s", name, patched, written, patch)
			}
		}
	})
}
