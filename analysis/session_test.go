package analysis_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"fencepost/analysis"
)

func (s *sandbox) wantStale(e *analysis.Engine, open []string, want ...string) {
	s.Helper()
	var paths, got []string
	for _, name := range open {
		paths = append(paths, s.path(name))
	}
	for _, path := range e.Stale(paths) {
		got = append(got, filepath.Base(path))
	}
	s.want("stale files", got, want...)
}

// countCompiles puts a script in front of clang, and returns a function that
// tells how often it has compiled since the last call.
func (s *sandbox) countCompiles() func() int {
	if runtime.GOOS == "windows" {
		s.Fatal("this test needs a POSIX shell")
	}
	script := filepath.Join(s.TempDir(), "clang")
	text := "#!/bin/sh\ncase \"$*\" in *-emit-llvm*) echo >>\"$0.log\";; esac\nexec '" + s.opts.Clang + "' \"$@\"\n"
	// A script that this process had open for writing could not be run while another test forks.
	write := exec.Command("sh", "-c", `cat >"$0" && chmod +x "$0"`, script)
	write.Stdin = strings.NewReader(text)
	s.must(write.Run())
	s.opts.Clang = script
	return func() int {
		log, _ := os.ReadFile(script + ".log") // none: no compile
		_ = os.Remove(script + ".log")
		return len(log)
	}
}

func TestWhatMakesAnOpenFileStale(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{
		"h.h": "#define AT 1\n", "a.c": "#include \"h.h\"\nint f(void) { int a[2]; return a[AT] = 0; }\n", "b.c": "int g;\n",
	})
	e, open := s.engine(), []string{"a.c", "b.c"}
	refresh := func() *analysis.Snapshot {
		s.analyse(e, "b.c")
		defer s.wantStale(e, open)
		return s.analyse(e, "a.c")
	}
	s.wantFindings(refresh().Findings)

	s.write(tree{"h.h": "#define AT 1\n", "b.c": "int its_own_text;\n"})
	s.wantStale(e, open)
	s.replace("h.h", "1", "2")
	s.wantStale(e, open, "a.c")
	s.wantFindings(refresh().Findings, "a.c:2")

	s.write(tree{"compile_flags.txt": "-DX\n"})
	s.wantStale(e, open, "a.c", "b.c")
	refresh()
	s.write(tree{".fencepost.yaml": "exclude: [a.c]\n"})
	s.wantStale(e, open, "a.c", "b.c")
	s.wantFindings(refresh().Findings)
}

func TestSavingACalleeRefreshesItsCallers(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{"lib.c": tableLibrary, "main.c": mainCalling("get(3)")})
	compiles := s.countCompiles()
	e, open := s.engine(), []string{"lib.c", "main.c"}
	s.analyse(e, "main.c")
	s.index(e)
	s.wantStale(e, open, "main.c")
	s.wantFindings(s.analyse(e, "main.c").Findings)
	if n := compiles(); n != 2 {
		t.Errorf("%d compiles of two files", n)
	}

	s.replace("lib.c", "[4]", "[3]")
	s.index(e)
	s.wantStale(e, open, "main.c")
	s.wantFindings(s.analyse(e, "main.c").Findings, "main.c:2")

	_, err := e.Analyze(t.Context(), s.path("lib.c"), []byte(tableLibrary))
	s.must(err)
	s.wantStale(e, open, "main.c")
	s.wantFindings(s.analyse(e, "main.c").Findings)
	s.wantStale(e, open)

	e.Forget(s.path("lib.c")) // without saving
	s.wantStale(e, open, "main.c")
	s.wantFindings(s.analyse(e, "main.c").Findings, "main.c:2")

	s.must(os.Remove(s.path("lib.c")))
	s.index(e)
	s.wantStale(e, open, "main.c")
	s.wantFindings(s.analyse(e, "main.c").Findings)
}

func TestIndexSurvivesARestart(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{"lib.c": tableLibrary, "main.c": mainCalling("get(4)"), "other.c": "int other;\n"})
	compiles := s.countCompiles()
	first := s.engine()
	s.index(first)
	first.Close()
	s.write(tree{"other.c": "int changed;\n", "broken.c": "oops"})
	compiles()

	e := s.engine()
	s.index(e)
	s.index(e)
	if n := compiles(); n != 2 {
		t.Errorf("%d compiles of one changed and one broken file", n)
	}
	wantNoteInLibrary := func(snapshot *analysis.Snapshot) {
		t.Helper()
		if s.wantFindings(snapshot.Findings, "main.c:2"); !strings.Contains(fmt.Sprint(snapshot.Findings), s.path("lib.c")+" {2 25 2 33}") {
			t.Errorf("no note on the access: %+v", snapshot.Findings)
		}
	}
	snapshot := s.analyse(e, "main.c")
	wantNoteInLibrary(snapshot)
	if n := compiles(); n != 1 || snapshot.Stats.Analysed != 0 {
		t.Errorf("opening a file took %d compiles: %+v", n, snapshot.Stats)
	}

	e = s.engine()
	s.index(e)
	s.must(os.RemoveAll(s.opts.CacheDir))
	s.write(tree{"lib.c": "changed, and not indexed yet"})
	wantNoteInLibrary(s.analyse(e, "main.c"))
}

func TestOpenHeaderIsSeenThroughItsIncluder(t *testing.T) {
	t.Parallel()
	const header = "static inline int last(void) {\n  ELEMENT a[2] = {0}; return a[1];\n}\n"
	s := newSandbox(t, tree{"h.h": header, "a.c": "#define ELEMENT int\n#include \"h.h\"\n" + overrun})
	e := s.engine()
	s.wantFindings(s.analyse(e, "h.h").Findings)
	snapshot, err := e.Analyze(t.Context(), s.path("h.h"), []byte("\n"+strings.Replace(header, "a[1]", "a[2]", 1)))
	s.must(err)
	s.wantFindings(snapshot.Findings, "h.h:3")
	if functions := snapshot.Functions(); len(functions) != 1 || functions[0].Name != "last" || snapshot.Hover(3, 30) == nil {
		t.Errorf("functions %+v, hover %+v", functions, snapshot.Hover(3, 30))
	}
	s.wantStale(e, []string{"h.h"})
	s.wantFindings(s.analyse(e, "a.c").Findings, "a.c:4")
}

func TestHoverDoesNotWaitForTheEngine(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{"t.c": overrun, "u.c": ""})
	s.opts.Jobs = 1
	e := s.engine()
	snapshot := s.analyse(e, "t.c")
	hovers := 0
	hover := func(int, int) {
		if snapshot.Hover(2, 32) != nil {
			hovers++
		}
	}
	// Progress is told from inside the work, so a hover that waited for it would never return.
	_, err := e.Check(t.Context(), analysis.Request{Paths: []string{s.dir}, Progress: hover})
	s.must(err)
	s.must(e.Index(t.Context(), []string{s.dir}, hover))
	if hovers < 4 {
		t.Errorf("%d hovers had an answer", hovers)
	}
}
