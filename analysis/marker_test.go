package analysis_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fencepost/analysis"
	"fencepost/internal/testonly/clangtest"
)

// TestMarkers checks each C file below testdata against the "want:" comments
// in it. A folder named *.program is checked as one program. The markers are
// described in docs/contributing.md.
func TestMarkers(t *testing.T) {
	t.Setenv("FENCEPOST_DEBUG", "1")
	root, err := filepath.Abs(filepath.Join("..", "testdata"))
	if err != nil {
		t.Fatal(err)
	}
	fixtures := findFixtures(t, root)
	clangtest.Each(t, func(t *testing.T, clang string) {
		t.Parallel()
		for _, name := range fixtures {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				runFixture(t, clang, filepath.Join(root, name))
			})
		}
	})
}

func findFixtures(t *testing.T, root string) (names []string) {
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, _ fs.DirEntry, err error) error {
		switch {
		case name == "fixes": // has a runner of its own
			return fs.SkipDir
		case filepath.Ext(name) == ".program":
			names = append(names, name)
			return fs.SkipDir
		case filepath.Ext(name) == ".c":
			names = append(names, name)
		}
		return err
	})
	if err != nil || len(names) == 0 {
		t.Fatalf("no fixtures in %s: %v", root, err)
	}
	return names
}

func runFixture(t *testing.T, clang, path string) {
	files, flags := readFixture(t, path)
	engine, err := analysis.New(analysis.Options{Clang: clang, Flags: flags, NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	report, err := engine.Check(t.Context(), analysis.Request{Paths: []string{path}, Accesses: true})
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Errors) > 0 {
		t.Fatalf("not analysed: %+v", report.Errors)
	}
	for _, f := range report.Findings {
		if !slices.ContainsFunc(files, func(file *markedFile) bool { return file.is(f.File) }) {
			t.Errorf("%s:%d: surplus %s", f.File, f.Line, describe(f))
		}
	}
	for _, file := range files {
		for _, problem := range file.compare(report, hoverText(t, engine, file.path)) {
			t.Errorf("%s:%s", filepath.Base(file.path), problem)
		}
	}
}

func readFixture(t *testing.T, path string) (files []*markedFile, flags []string) {
	paths := []string{path}
	if filepath.Ext(path) == ".program" {
		paths, _ = filepath.Glob(filepath.Join(path, "*.[ch]"))
		deeper, _ := filepath.Glob(filepath.Join(path, "*", "*.[ch]"))
		paths = append(paths, deeper...)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		file, err := parseMarkers(path, string(text))
		if err != nil {
			t.Fatal(err)
		}
		files, flags = append(files, file), append(flags, file.flags...)
	}
	return files, flags
}

type hoverFunc func(line, column int) string

// hoverText analyses the file on its first call, since few fixtures ask for hovers.
func hoverText(t *testing.T, engine *analysis.Engine, path string) hoverFunc {
	var snapshot *analysis.Snapshot
	return func(line, column int) string {
		if snapshot == nil {
			var err error
			if snapshot, err = engine.Analyze(t.Context(), path, nil); err != nil {
				t.Fatal(err)
			}
		}
		var text strings.Builder
		if hover := snapshot.Hover(line, column); hover != nil {
			for _, paragraph := range hover.Paragraphs {
				for _, run := range paragraph {
					text.WriteString(run.Text)
				}
				text.WriteByte('\n')
			}
		}
		return text.String()
	}
}

func (file *markedFile) is(reported string) bool {
	path, err := filepath.Abs(reported)
	return err == nil && path == file.path
}

// compare lists where a report differs from the markers, each as "line: problem".
func (file *markedFile) compare(report *analysis.Report, hover hoverFunc) (problems []string) {
	findings := slices.DeleteFunc(slices.Clone(report.Findings), func(f analysis.Finding) bool { return !file.is(f.File) })
	for _, m := range file.markers {
		problem := ""
		switch m.kind {
		case wantFinding:
			i := slices.IndexFunc(findings, func(f analysis.Finding) bool { return m.matches(f, file.lines) })
			if i < 0 {
				problem = "no such finding; " + verdictsOn(report, file, m.line).String()
				break
			}
			findings = slices.Delete(findings, i, i+1)
		case wantNoHint:
			if slices.ContainsFunc(findings, func(f analysis.Finding) bool { return f.Line == m.line && f.Severity == analysis.Hint }) {
				problem = "there is a hint"
			}
		case wantVerdict:
			if got := verdictsOn(report, file, m.line); !verdictTests[m.word](got) {
				problem = got.String()
			}
			findings = slices.DeleteFunc(findings, m.tolerates)
		case wantHover:
			if got := hover(m.line, m.column); (got == "") != (len(m.texts) == 0) || !containsAll(got, m.texts) {
				problem = fmt.Sprintf("the hover is %q", got)
			}
		}
		if problem != "" {
			problems = append(problems, fmt.Sprintf("%d: want %s: %s", m.line, m.source, problem))
		}
	}
	for _, f := range findings {
		if f.Severity != analysis.Hint {
			problems = append(problems, fmt.Sprintf("%d: surplus %s", f.Line, describe(f)))
		}
	}
	return problems
}

func (m marker) matches(f analysis.Finding, lines []string) bool {
	if f.Line != m.line || (m.word == "hint") != (f.Severity == analysis.Hint) {
		return false
	}
	if m.word != "hint" && m.word != "bug" && m.word != f.Code {
		return false
	}
	if line := lines[f.Line-1]; m.at != "" && (f.EndLine != f.Line || line[f.Column-1:min(f.EndColumn-1, len(line))] != m.at) {
		return false
	}
	var notes, fixes string
	for _, note := range f.Related {
		notes += note.Message + "\n"
	}
	for _, fix := range f.Fixes {
		fixes += fix.Title + "\n"
	}
	return containsAll(f.Message, m.texts) && containsAll(notes, m.notes) && containsAll(fixes, m.fixes)
}

func (m marker) tolerates(f analysis.Finding) bool {
	return m.tolerant && (f.Line == m.line || slices.ContainsFunc(f.Related, func(n analysis.Note) bool { return n.Line == m.line }))
}

func containsAll(text string, parts []string) bool {
	return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(text, part) })
}

func describe(f analysis.Finding) string {
	text := fmt.Sprintf("%s at columns %d-%d: %s [%s]", f.Severity, f.Column, f.EndColumn, f.Message, f.Code)
	for _, note := range f.Related {
		text += fmt.Sprintf("\n\tnote, line %d: %s", note.Line, note.Message)
	}
	for _, fix := range f.Fixes {
		text += "\n\tfix: " + fix.Title
	}
	return text
}

// accesses are those of one line.
type accesses []analysis.Access

func verdictsOn(report *analysis.Report, file *markedFile, line int) (list accesses) {
	for _, a := range report.Accesses {
		if a.Line == line && file.is(a.File) {
			list = append(list, a)
		}
	}
	return list
}

var verdictTests = map[string]func(accesses) bool{
	"safe":        func(l accesses) bool { return l.all("safe") },
	"safe-read":   func(l accesses) bool { return l.only("read").all("safe") },
	"safe-write":  func(l accesses) bool { return l.only("write").all("safe") },
	"unreachable": func(l accesses) bool { return l.all("unreachable") },
	"conditional": func(l accesses) bool { return l.all("safe", "conditional") && !l.all("safe") },
	"unknown":     func(l accesses) bool { return l.all("safe", "conditional", "unknown") && !l.all("safe", "conditional") },
	"unproved":    func(l accesses) bool { return len(l) > 0 && !l.all("safe", "unreachable") },
	"beyond-contract": func(l accesses) bool {
		return slices.ContainsFunc(l, func(a analysis.Access) bool { return a.Verdict != "safe" && a.Verdict != "unreachable" && !a.Contract })
	},
	"contract": func(l accesses) bool {
		return len(l) > 0 && !slices.ContainsFunc(l, func(a analysis.Access) bool { return a.Verdict != "safe" && !a.Contract })
	},
	"no-access": func(l accesses) bool { return len(l) == 0 },
}

// all reports whether there is an access, and each has one of the verdicts.
func (l accesses) all(verdicts ...string) bool {
	return len(l) > 0 && !slices.ContainsFunc(l, func(a analysis.Access) bool { return !slices.Contains(verdicts, a.Verdict) })
}

func (l accesses) only(kind string) accesses {
	return slices.DeleteFunc(slices.Clone(l), func(a analysis.Access) bool { return a.Kind != kind })
}

func (l accesses) String() string {
	if len(l) == 0 {
		return "the line has no access"
	}
	var parts []string
	for _, a := range l {
		part := fmt.Sprintf("the %s at column %d is %s", a.Kind, a.Column, a.Verdict)
		if a.Reason != "" {
			part += " (" + a.Reason + ")"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}
