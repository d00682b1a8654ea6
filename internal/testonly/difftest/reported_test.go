package difftest

import (
	"flag"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"fencepost/analysis"
	"fencepost/internal/testonly/clangtest"
	"fencepost/internal/testonly/sanitized"
)

var (
	reported = flag.Int("reported", 16, "of how many programs the reported runs are played natively")
	keepIn   = flag.String("keep", "", "leave the programs whose runs are played in this folder")
)

// TestReportedRunsFailNatively builds the reproducer of each warning in some generated programs, and runs it under the sanitizers.
func TestReportedRunsFailNatively(t *testing.T) {
	clang, tally, topics := clangtest.Newest(t), sanitized.NewTally(t), chosenTopics(t)
	for i := range uint64(*reported) {
		p := generate(*firstSeed+i, topics)
		t.Run("seed="+strconv.FormatUint(p.seed, 10), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if *keepIn != "" {
				dir, _ = filepath.Abs(filepath.Join(*keepIn, strconv.FormatUint(p.seed, 10)))
			}
			paths := writePlain(t, p, dir)
			engine, err := analysis.New(analysis.Options{Clang: clang, NoCache: true, Jobs: 1})
			if err != nil {
				t.Fatal(err)
			}
			defer engine.Close()
			if len(paths) > 1 {
				if err := engine.Index(t.Context(), []string{dir}, nil); err != nil {
					t.Fatal(err)
				}
			}
			for _, path := range paths {
				s, err := engine.Analyze(t.Context(), path, nil)
				if err != nil {
					t.Fatal(err)
				}
				for _, f := range s.Findings {
					if f.Severity != analysis.Warning {
						continue
					}
					if err := tally.Check(t, clang, s, f); err != nil {
						t.Error(err)
					}
				}
			}
		})
	}
}

// writePlain saves a program as ordinary C, without its probes.
func writePlain(t *testing.T, p program, dir string) (paths []string) {
	t.Helper()
	r := result{program: p}
	for _, line := range p.lines {
		if strings.HasPrefix(line, "PROBE") {
			line = ";"
		}
		r.plain = append(r.plain, plain(line))
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	for i, source := range p.layout.sources([]*result{&r}) {
		paths = append(paths, filepath.Join(dir, fileName(i)))
		if err := os.WriteFile(paths[i], []byte(source), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return paths
}
