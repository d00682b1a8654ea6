package analysis_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis"
	"fencepost/internal/testonly/clangtest"
)

// sandbox is a project with a cache of its own.
type sandbox struct {
	*testing.T
	dir  string
	opts analysis.Options
}

// tree holds the text of each file, by its path in the project.
type tree map[string]string

func newSandbox(t *testing.T, files tree) *sandbox {
	t.Helper()
	s := &sandbox{t, t.TempDir(), analysis.Options{Clang: clangtest.Newest(t), CacheDir: t.TempDir()}}
	s.write(files)
	return s
}

func (s *sandbox) path(name string) string { return filepath.Join(s.dir, filepath.FromSlash(name)) }

func (s *sandbox) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *sandbox) write(files tree) {
	s.Helper()
	for name, text := range files {
		s.must(os.MkdirAll(filepath.Dir(s.path(name)), 0o700))
		s.must(os.WriteFile(s.path(name), []byte(text), 0o600))
	}
}

func (s *sandbox) replace(name, old, replacement string) {
	s.Helper()
	text, err := os.ReadFile(s.path(name))
	if s.must(err); !strings.Contains(string(text), old) {
		s.Fatalf("%s does not hold %q", name, old)
	}
	s.write(tree{name: strings.Replace(string(text), old, replacement, 1)})
}

func (s *sandbox) engine() *analysis.Engine {
	s.Helper()
	e, err := analysis.New(s.opts)
	s.must(err)
	s.Cleanup(e.Close)
	return e
}

// request runs a check as a new process would.
func (s *sandbox) request(req analysis.Request, names ...string) *analysis.Report {
	s.Helper()
	for _, name := range names {
		req.Paths = append(req.Paths, s.path(name))
	}
	req.Accesses = true
	report, err := s.engine().Check(s.Context(), req)
	s.must(err)
	return report
}

// check checks the whole project, all of which must compile.
func (s *sandbox) check() *analysis.Report {
	s.Helper()
	report := s.request(analysis.Request{}, ".")
	if len(report.Errors) > 0 {
		s.Fatalf("not analysed: %+v", report.Errors)
	}
	return report
}

func (s *sandbox) checkCold() *analysis.Report {
	s.Helper()
	cold := *s
	cold.opts.NoCache = true
	return cold.check()
}

func (s *sandbox) analyse(e *analysis.Engine, name string) *analysis.Snapshot {
	s.Helper()
	snapshot, err := e.Analyze(s.Context(), s.path(name), nil)
	s.must(err)
	return snapshot
}

func (s *sandbox) index(e *analysis.Engine) {
	s.Helper()
	s.must(e.Index(s.Context(), []string{s.dir}, nil))
}

func (s *sandbox) place(file string, line int) string {
	return fmt.Sprintf("%s:%d", filepath.ToSlash(strings.TrimPrefix(file, s.dir+string(filepath.Separator))), line)
}

func (s *sandbox) want(what string, got []string, want ...string) {
	s.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		s.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// wantFindings compares the places of the errors and warnings, as "file:line".
func (s *sandbox) wantFindings(findings []analysis.Finding, want ...string) {
	s.Helper()
	var got []string
	for _, f := range findings {
		if f.Severity != analysis.Hint {
			got = append(got, s.place(f.File, f.Line))
		}
	}
	s.want("findings", got, want...)
}

// wantVerdicts compares the verdicts at a place, given as "file:line".
func (s *sandbox) wantVerdicts(report *analysis.Report, place string, want ...string) {
	s.Helper()
	var got []string
	for _, a := range report.Accesses {
		if s.place(a.File, a.Line) == place {
			got = append(got, a.Verdict)
		}
	}
	s.want("verdicts at "+place, got, want...)
}

// withoutWork is the JSON of a report, but for the counts that a cache changes.
func withoutWork(report *analysis.Report) string {
	same := *report
	same.Stats.Analysed, same.Stats.Reused = 0, 0
	text, _ := json.MarshalIndent(same, "", " ")
	return string(text)
}

func (s *sandbox) wantAsCold(report *analysis.Report) {
	s.Helper()
	if diff := cmp.Diff(withoutWork(s.checkCold()), withoutWork(report)); diff != "" {
		s.Errorf("-cold +warm:\n%s", diff)
	}
}
