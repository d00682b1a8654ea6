package baseline

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"fencepost/analysis"
	"fencepost/internal/textfile"
)

// found takes each subscript of the array a in text for a finding.
func found(file, text string) ([]analysis.Finding, textfile.Sources) {
	var findings []analysis.Finding
	for i, line := range strings.Split(text, "\n") {
		if at := strings.Index(line, "a["); at >= 0 {
			span := analysis.Span{Line: i + 1, Column: at + 1, EndLine: i + 1, EndColumn: strings.Index(line, "]") + 2}
			findings = append(findings, analysis.Finding{File: file, Span: span, Function: "f", Code: "out-of-bounds"})
		}
	}
	return findings, textfile.Sources{file: textfile.NewLines([]byte(text))}
}

func record(t *testing.T, path, file, text string, errs ...analysis.FileError) {
	t.Helper()
	findings, sources := found(file, text)
	if err := Write(path, &analysis.Report{Findings: findings, Errors: errs}, sources); err != nil {
		t.Fatal(err)
	}
}

func expectNew(t *testing.T, path, file, text string, want ...int) {
	t.Helper()
	b, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	var lines []int
	for _, f := range b.Filter(found(file, text)) {
		lines = append(lines, f.Line)
	}
	if !slices.Equal(lines, want) {
		t.Errorf("new in %q: lines %v, want %v", text, lines, want)
	}
}

func TestSurvivesEdits(t *testing.T) {
	t.Chdir(t.TempDir())
	const old = "x = a[i+1]; // caf\xe9\ny = a[n];"
	record(t, "base.json", "a.c", old)
	expectNew(t, "base.json", "a.c", old)
	expectNew(t, "base.json", "a.c", "\r\n\r\n\ty = a[n];\r\n  z = a[i + 1];")
	expectNew(t, "base.json", "a.c", "z = a[n];\ny = a[n];\nw = a[m];", 1, 3)
	expectNew(t, "base.json", "b.c", old, 1, 2)

	dir, _ := os.Getwd()
	t.Chdir(t.TempDir())
	expectNew(t, filepath.Join(dir, "base.json"), filepath.Join(dir, "a.c"), old)
}

func TestKeepsFilesThatFailed(t *testing.T) {
	t.Chdir(t.TempDir())
	record(t, "base.json", "a.c", "a[1]")
	record(t, "base.json", "b.c", "a[2]", analysis.FileError{File: "a.c"})
	expectNew(t, "base.json", "a.c", "a[1]")
	record(t, "base.json", "b.c", "a[2]")
	expectNew(t, "base.json", "a.c", "a[1]", 1)
}

func TestUntidyAndBadFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	record(t, "base.json", "a.c", "a[1]")
	good, _ := os.ReadFile("base.json")
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(good)
	for text, want := range map[string]string{
		string(wide): "", "\uFEFF" + strings.ReplaceAll(string(good), "\n", "\r\n"): "",
		"{\n<<<<<<< HEAD":               "base.json:2: the baseline is damaged",
		`{"version": 2, "findings": 0}`: "version 2",
		`{"name": "my package"}`:        "not a baseline",
		`{"version": 1, "findings": [{"file": "a.c", "code": "out-of-bounds", "line": 3}]}`: "not a baseline",
	} {
		if err := os.WriteFile("base.json", []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if want == "" {
			expectNew(t, "base.json", "a.c", "a[1]")
			continue
		}
		err := Write("base.json", &analysis.Report{}, nil)
		if after, _ := os.ReadFile("base.json"); err == nil || !strings.Contains(err.Error(), want) || string(after) != text {
			t.Errorf("%q gives %v and becomes %q", text, err, after)
		}
	}
}
