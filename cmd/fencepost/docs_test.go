//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```$")
	fileName    = regexp.MustCompile(`^(?://|#) (\S+\.(?:c|yaml))\n`)
)

// TestDocs runs the examples of the manual. A block that starts with its name in a
// comment is a file. A console block shows commands, each with some of its lines of output.
func TestDocs(t *testing.T) {
	for _, page := range []string{"architecture.md", "diagnostics.md", "configuration.md", "ci.md"} {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(filepath.Join("..", "..", "docs", page))
			must(t, err)
			dir, home, commands := t.TempDir(), t.TempDir(), 0
			must(t, os.Symlink(clangtest.Newest(t), filepath.Join(home, "clang")))
			for _, block := range fencedBlock.FindAllStringSubmatch(string(text), -1) {
				if name := fileName.FindStringSubmatch(block[2]); name != nil {
					must(t, os.WriteFile(filepath.Join(dir, name[1]), []byte(block[2]), 0o644))
				} else if block[1] == "console" {
					for _, example := range strings.Split("\n"+strings.TrimSuffix(block[2], "\n"), "\n$ ")[1:] {
						runExample(t, dir, home, strings.Split(example, "\n"))
						commands++
					}
				}
			}
			if commands == 0 {
				t.Error("the page has no example")
			}
		})
	}
}

func runExample(t *testing.T, dir, home string, lines []string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-c", lines[0])
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "HOME="+home, "XDG_CACHE_HOME=", "PATH="+home+string(filepath.ListSeparator)+os.Getenv("PATH"))
	out, _ := cmd.CombinedOutput() // most examples have findings
	rest := strings.Split(string(out), "\n")
	for _, want := range lines[1:] {
		i := slices.Index(rest, want)
		if i < 0 {
			t.Errorf("$ %s\n%s\nlacks, or has too early:\n%s", lines[0], out, want)
			return
		}
		rest = rest[i+1:]
	}
}
