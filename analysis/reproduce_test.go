package analysis_test

import (
	"cmp"
	"flag"
	"path/filepath"
	"testing"

	"fencepost/analysis"
	"fencepost/internal/testonly/clangtest"
	"fencepost/internal/testonly/sanitized"
)

var (
	reproduceErrors = flag.Bool("errors", false, "build and run the reproducers of errors too")
	reproduceWith   = flag.String("cc", "", "build the reproducers with this compiler (default: the newest clang)")
)

// TestReproducers holds that the reproducer of each warning below testdata is stopped by the sanitizers, at its fault.
func TestReproducers(t *testing.T) {
	root, err := filepath.Abs(filepath.Join("..", "testdata"))
	if err != nil {
		t.Fatal(err)
	}
	clang := clangtest.Newest(t)
	tally := sanitized.NewTally(t)
	fixes, _ := filepath.Glob(filepath.Join(root, "fixes", "*.c"))
	fixtures := findFixtures(t, root)
	for _, path := range fixes {
		fixtures = append(fixtures, "fixes/"+filepath.Base(path))
	}
	for _, name := range fixtures {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			eachFinding(t, clang, filepath.Join(root, name), func(s *analysis.Snapshot, f analysis.Finding) {
				compiler := cmp.Or(*reproduceWith, clang)
				if f.Severity == analysis.Error && !*reproduceErrors {
					compiler = ""
				}
				if err := tally.Check(t, compiler, s, f); err != nil {
					t.Error(err)
				}
			})
		})
	}
}

func eachFinding(t *testing.T, clang, path string, visit func(*analysis.Snapshot, analysis.Finding)) {
	files, flags := readFixture(t, path)
	engine, err := analysis.New(analysis.Options{Clang: clang, Flags: flags, NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	defer engine.Close()
	if len(files) > 1 {
		if err := engine.Index(t.Context(), []string{path}, nil); err != nil {
			t.Fatal(err)
		}
	}
	for _, file := range files {
		if filepath.Ext(file.path) != ".c" {
			continue
		}
		s, err := engine.Analyze(t.Context(), file.path, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range s.Findings {
			if f.Severity != analysis.Hint {
				visit(s, f)
			}
		}
	}
}
