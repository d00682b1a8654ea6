package autofix

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fencepost/analysis"
	"fencepost/internal/textfile"
)

// toyCheck checks a language in which each line is a function, and "<A>B" is a
// finding whose fix replaces it by B. A text with "broken" does not compile; one
// with "clash" twice has a new finding. "wide" makes a fix rewrite all before it,
// and "header" makes it add a line at the top.
func toyCheck(t *testing.T) Check {
	return func(overlay map[string][]byte) (*analysis.Report, error) {
		path, _ := filepath.Abs("a.c")
		text, ok := overlay[path]
		if !ok {
			text = []byte(read(t))
		}
		report := &analysis.Report{}
		if strings.Contains(string(text), "broken") {
			report.Errors = []analysis.FileError{{File: "a.c", Message: "does not compile"}}
			return report, nil
		}
		if strings.Count(string(text), "clash") > 1 {
			report.Findings = []analysis.Finding{{File: "a.c", Code: "clash", Message: "a clash"}}
		}
		for i, line := range strings.Split(string(text), "\n") {
			for _, m := range regexp.MustCompile(`<(\w+)>(\w+)`).FindAllStringSubmatchIndex(line, -1) {
				report.Findings = append(report.Findings, toyFinding(i+1, line, m))
			}
		}
		return report, nil
	}
}

func toyFinding(n int, line string, m []int) analysis.Finding {
	span := analysis.Span{Line: n, Column: m[0] + 1, EndLine: n, EndColumn: m[1] + 1}
	kind, replacement := line[m[2]:m[3]], line[m[4]:m[5]]
	edits := []analysis.Edit{{Span: span, NewText: replacement}}
	switch kind {
	case "stays":
		edits[0].EndColumn = span.Column
	case "wide":
		edits[0].Line, edits[0].Column = 1, 1
	case "header":
		edits = append(edits, analysis.Edit{Span: analysis.Span{Line: 1, Column: 1, EndLine: 1, EndColumn: 1}, NewText: "#include\n"})
	}
	return analysis.Finding{
		File: "a.c", Span: span, Function: line[:1], Code: "toy", Severity: analysis.Warning,
		Fixes: []analysis.Fix{{Title: replacement, Preferred: kind != "suppress", Edits: edits}},
	}
}

func read(t *testing.T) string {
	text, err := os.ReadFile("a.c")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, text string) {
	if err := os.WriteFile("a.c", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func plan(t *testing.T, text string) *Result {
	t.Chdir(t.TempDir())
	write(t, text)
	check := toyCheck(t)
	report, _ := check(nil)
	result, err := Plan(report, func(all []analysis.Finding, _ textfile.Sources) []analysis.Finding { return all }, check)
	if err != nil || read(t) != text {
		t.Fatalf("planning gives %v, and leaves %q", err, read(t))
	}
	return result
}

func TestOnlyConfirmedFixesAreWritten(t *testing.T) {
	for _, c := range []struct{ text, want, rejected string }{
		{"f <a>x <b>y\r\ng \xe9 <c>z", "f x y\r\ng \xe9 z", ""},
		{"f <suppress>x", "f <suppress>x", ""},
		{"f <stays>x <a>y\ng <b>z", "f <stays>x y\ng z", "f: it does not remove the finding;"},
		{"f <header>x\ng <header>y", "#include\nf x\ng y", ""},
		{"f <a>x\ng <wide>y z", "y z", ""},
		{"f <a>x\ng bro<b>ken\nh <c>y\ni <d>z", "f x\ng bro<b>ken\nh y\ni z", "g: with it, a.c does not compile;"},
		{"f cl<a>ash\ng cl<b>ash", "f clash\ng cl<b>ash", "g: it brings a new finding: a clash;"},
	} {
		result := plan(t, c.text)
		if err := result.Write(); err != nil {
			t.Fatal(err)
		}
		rejected := ""
		for _, r := range result.Rejected {
			rejected += fmt.Sprintf("%s: %s;", r.Function, r.Reason)
		}
		if got := read(t); got != c.want || rejected != c.rejected {
			t.Errorf("%q becomes %q, rejecting %q; want %q, rejecting %q", c.text, got, rejected, c.want, c.rejected)
		}
	}
}

func TestDiff(t *testing.T) {
	want := "--- a/a.c\n+++ b/a.c\n@@ -1,2 +1,2 @@\n-f <a>x\n+f x\n g\n"
	if got := plan(t, "f <a>x\ng\n").Diff("."); got != want {
		t.Errorf("diff:\n%s\nwant:\n%s", got, want)
	}
}

func TestNewerTextIsNotOverwritten(t *testing.T) {
	result := plan(t, "f <a>x")
	write(t, "saved meanwhile")
	if err := result.Write(); err == nil || read(t) != "saved meanwhile" {
		t.Errorf("error %v, text %q", err, read(t))
	}
}
