package fix_test

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/aymanbagabas/go-udiff"

	"fencepost/analysis"
	"fencepost/analysis/internal/source"
	"fencepost/internal/testonly/clangtest"
)

var update = flag.Bool("update", false, "rewrite the golden files")

const fixtures = "../../../../testdata/fixes"

// TestFixes compares the fixes for each file of testdata/fixes with its golden
// file. It then applies them all, and holds that the result compiles without
// a warning and has no finding left that had a fix.
func TestFixes(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(fixtures, "*.c"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no C files in %s: %v", fixtures, err)
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		for _, path := range paths {
			t.Run(filepath.Base(path), func(t *testing.T) {
				t.Parallel()
				text := read(t, path)
				findings := check(t, clang, text)
				golden, got := strings.TrimSuffix(path, ".c")+".golden", describe(t, text, findings)
				if *update {
					if err := os.WriteFile(golden, []byte(got), 0o644); err != nil {
						t.Fatal(err)
					}
				} else if diff := udiff.Unified(golden, "now", string(read(t, golden)), got); diff != "" {
					t.Errorf("the fixes changed; if that is right, run the test with -update\n%s", diff)
				}
				verify(t, clang, text, findings)
			})
		}
	})
}

// TestUntidyText holds that line ends and encodings change nothing but themselves.
func TestUntidyText(t *testing.T) {
	clang := clangtest.Newest(t)
	untidy := func(text []byte) []byte {
		text = bytes.ReplaceAll(bytes.TrimRight(text, "\n"), []byte("\n"), []byte("\r\n"))
		text = bytes.ReplaceAll(text, []byte("counted"), []byte("gez\xe4hlt \x95\x5c\x8e\xa6"))
		return append([]byte("\xef\xbb\xbf"), bytes.ReplaceAll(text, []byte("weights"), []byte("größen"))...)
	}
	text := read(t, filepath.Join(fixtures, "checks.c"))
	want := untidy(applyAll(text, check(t, clang, text), 0))
	if got := applyAll(untidy(text), check(t, clang, untidy(text)), 0); !bytes.Equal(got, want) {
		t.Error(udiff.Unified("want", "got", string(want), string(got)))
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func write(t *testing.T, text []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "case.c")
	if err := os.WriteFile(path, text, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// check returns the findings of a text. No access in it may be dead, as one is behind a check that always fails.
func check(t *testing.T, clang string, text []byte) []analysis.Finding {
	t.Helper()
	engine, err := analysis.New(analysis.Options{Clang: clang, NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	report, err := engine.Check(t.Context(), analysis.Request{Paths: []string{write(t, text)}, Accesses: true})
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Errors) > 0 {
		t.Fatalf("%s\n%s", report.Errors[0].Message, text)
	}
	for _, a := range report.Accesses {
		if a.Verdict == "unreachable" {
			t.Errorf("the %s on line %d, in %s, never runs", a.Kind, a.Line, a.Function)
		}
	}
	return report.Findings
}

// describe lists each finding's fixes as differences, but for the suppression comment that all end with.
func describe(t *testing.T, text []byte, findings []analysis.Finding) string {
	t.Helper()
	var b strings.Builder
	for _, f := range findings {
		fmt.Fprintf(&b, "== %s: %s %s\n", f.Function, f.Severity, f.Code)
		for i, fix := range f.Fixes {
			suppresses := strings.Contains(fix.Edits[0].NewText, "fencepost-ignore["+f.Code+"]")
			if suppresses != (i == len(f.Fixes)-1) || fix.Preferred && (i > 0 || suppresses) {
				t.Errorf("%s: fix %d of %d is %q, preferred: %v", f.Function, i+1, len(f.Fixes), fix.Title, fix.Preferred)
			}
			if suppresses {
				continue
			}
			if i == 0 && !fix.Preferred {
				b.WriteString("(none is preferred)\n")
			}
			fmt.Fprintf(&b, "%s\n", fix.Title)
			diff := udiff.Unified("", "", string(text), string(apply(text, fix.Edits)))
			for _, line := range strings.SplitAfter(diff, "\n")[2:] {
				if strings.HasPrefix(line, "+") || strings.HasPrefix(line, "-") {
					b.WriteString("  " + line)
				}
			}
		}
	}
	return b.String()
}

// verify applies the first fix of every finding, then the second, and so on,
// since the findings of a file are independent of each other. The comments come last.
func verify(t *testing.T, clang string, text []byte, findings []analysis.Finding) {
	t.Helper()
	rounds := 0
	for _, f := range findings {
		rounds = max(rounds, len(f.Fixes)-1)
	}
	if rounds == 0 {
		t.Fatal("there is nothing to fix")
	}
	for round := range rounds {
		fixed := applyAll(text, findings, round)
		if out, err := exec.Command(clang, "-fsyntax-only", "-Wall", "-Wtype-limits", "-Werror", write(t, fixed)).CombinedOutput(); err != nil {
			t.Errorf("after fix %d of each finding: %v\n%s", round+1, err, out)
		}
		for _, f := range check(t, clang, fixed) {
			if !slices.ContainsFunc(findings, func(old analysis.Finding) bool {
				return old.Message == f.Message && old.Function == f.Function && len(old.Fixes) == 1
			}) {
				t.Errorf("after fix %d of each finding, %s has: %s", round+1, f.Function, f.Message)
			}
		}
	}
	for _, f := range check(t, clang, applyAll(text, findings, suppression)) {
		t.Errorf("despite its comment, %s has: %s", f.Function, f.Message)
	}
}

// suppression stands for the number of the last fix, which is the comment.
const suppression = -1

// applyAll applies the fix of a given number, or else the first, for every finding.
func applyAll(text []byte, findings []analysis.Finding, number int) []byte {
	var edits []analysis.Edit
	for _, f := range findings {
		switch last := len(f.Fixes) - 1; {
		case number == suppression:
			edits = append(edits, f.Fixes[last].Edits...)
		case number < last:
			edits = append(edits, f.Fixes[number].Edits...)
		case last > 0:
			edits = append(edits, f.Fixes[0].Edits...)
		}
	}
	slices.SortStableFunc(edits, func(a, b analysis.Edit) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	return apply(text, slices.Compact(edits))
}

func apply(text []byte, edits []analysis.Edit) (changed []byte) {
	file, at := source.New(text), 0
	for _, e := range edits {
		changed = append(append(changed, text[at:file.Offset(e.Line, e.Column)]...), e.NewText...)
		at = file.Offset(e.EndLine, e.EndColumn)
	}
	return append(changed, text[at:]...)
}
