package fix_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fencepost/analysis"
	"fencepost/internal/testonly/clangtest"
)

// runsComment has groups for a function and for the code that calls it.
var runsComment = regexp.MustCompile(`(?m)(\w+)\([^{\n]*\{ // runs: (.*)$`)

// TestFixedRuns runs the functions that have a `// runs:` comment under AddressSanitizer. After their first
// fixes no run may overrun, and if those are preferred, a run that did not overrun must give what it gave.
func TestFixedRuns(t *testing.T) {
	clang := clangtest.Newest(t)
	for _, name := range []string{"contract_counts.c", "contract_guards.c", "contract_strings.c"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			text := read(t, filepath.Join(fixtures, name))
			findings := check(t, clang, text)
			before, after := runAll(t, clang, text, text), runAll(t, clang, text, applyAll(text, findings, 0))
			if len(before) != len(after) {
				t.Fatalf("%d runs before the fixes, %d after", len(before), len(after))
			}
			overran := map[string]bool{}
			for i, was := range before {
				function, _, _ := strings.Cut(was, " ")
				has := func(test func(analysis.Finding) bool) bool {
					return slices.ContainsFunc(findings, func(f analysis.Finding) bool { return f.Function == function && test(f) })
				}
				failed := strings.HasSuffix(was, "overrun")
				overran[function] = overran[function] || failed
				switch {
				case !has(func(f analysis.Finding) bool { return len(f.Fixes) > 1 }):
					t.Fatalf("%s has no fix", function)
				case strings.HasSuffix(after[i], "overrun"):
					t.Errorf("after its fix: %s", after[i])
				case !failed && after[i] != was && !has(func(f analysis.Finding) bool { return !f.Fixes[0].Preferred }):
					t.Errorf("a correct run has changed from %s to %s", was, after[i])
				}
			}
			for function, failed := range overran {
				if !failed {
					t.Errorf("no run shows the fault of %s", function)
				}
			}
		})
	}
}

// runAll returns a line for each run that the comments of a fixture ask for, made on a version of its code.
func runAll(t *testing.T, clang string, fixture, code []byte) []string {
	t.Helper()
	program := string(code) + "\n#define RUNS"
	for _, m := range runsComment.FindAllSubmatch(fixture, -1) {
		program += fmt.Sprintf(" RUN(%q, %s)", m[1], m[2])
	}
	path := write(t, []byte(program+"\n#include \"runs.h\"\n"))
	if out, err := exec.Command(clang, "-w", "-fsanitize=address", "-I", fixtures, path, "-o", path+".exe").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	out, err := exec.CommandContext(t.Context(), path+".exe").Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}
