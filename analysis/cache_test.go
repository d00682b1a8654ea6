package analysis_test

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"fencepost/analysis"
)

var cachedProject = tree{
	"defs.h": `#define ROOM 8
struct pair { int first, second; };
`,
	"t.c": `#include "defs.h"
#ifndef STEP
#define STEP 1
#endif
static const int limits[2] = {3, 4};
static int mode = 2;
static int limit(void) { return 4; }
static int twice(void) { return 2 * limit(); }
int uses_callee(void) { char a[9]; return a[twice()] = 0; }
int uses_macro(void) { char a[ROOM]; return a[7] = 0; }
int uses_struct(struct pair *p) { return p->second; }
int uses_table(int i) { char a[5]; return a[limits[i & 1]] = 0; }
int uses_mode(void) { char a[3]; return a[mode] = 0; }
int uses_flag(void) { char a[2]; return a[STEP] = 0; }
const char *uses_literal(void) { return "text"; }
void later(void) { }
`,
}

func TestEditsReanalyseExactlyWhatTheyAffect(t *testing.T) {
	for _, edit := range []struct {
		name, file, old, replacement string
		analysed                     int
	}{
		{"comments and blank lines", "t.c", "static const", "/* a\n b */\n\n   static const", 0},
		{"a comment in a header", "defs.h", "#define", "// note\n#define", 0},
		{"an unused macro and type", "defs.h", "struct pair", "#define X 1\nstruct other { long x; };\nstruct pair", 0},
		{"a new function that renumbers literals", "t.c", "static int limit", "const char *first(void) { return \"new\"; }\nstatic int limit", 1},
		{"a body, with the same summary", "t.c", "{ return 4; }", "{ int four = 4; return four; }", 1},
		{"a summary, through two callers", "t.c", "{ return 4; }", "{ return 5; }", 3},
		{"a macro", "defs.h", "ROOM 8", "ROOM 7", 1},
		{"a struct", "defs.h", "first,", "first, middle,", 1},
		{"a constant table", "t.c", "{3, 4}", "{3, 5}", 1},
		{"a points-to fact", "t.c", "void later(void) { }", "void later(void) { mode = 3; }", 2},
		{"a flag", "compile_flags.txt", "-DUNUSED", "-DSTEP=2", 1},
	} {
		t.Run(edit.name, func(t *testing.T) {
			t.Parallel()
			s := newSandbox(t, cachedProject)
			s.write(tree{"compile_flags.txt": "-DUNUSED\n"})
			if stats := s.check().Stats; stats.Analysed != 10 || stats.Reused != 0 {
				t.Fatalf("the first check: %+v", stats)
			}
			s.replace(edit.file, edit.old, edit.replacement)
			report := s.check()
			if stats := report.Stats; stats.Analysed != edit.analysed || stats.Analysed+stats.Reused != stats.Functions {
				t.Errorf("want %d analysed: %+v", edit.analysed, stats)
			}
			s.wantAsCold(report)
		})
	}
}

func TestUndoingAnEditCostsNothing(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, cachedProject)
	s.check()
	s.replace("t.c", "return 4", "return 5")
	s.check()
	s.write(cachedProject)
	if stats := s.check().Stats; stats.Analysed != 0 {
		t.Errorf("%+v", stats)
	}
}

func TestServerAndCheckShareTheCache(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, cachedProject)
	e := s.engine()
	s.analyse(e, "t.c")
	e.Close()
	if stats := s.check().Stats; stats.Analysed != 0 {
		t.Errorf("a check after the server: %+v", stats)
	}
	s.replace("defs.h", "ROOM 8", "ROOM 9")
	s.check()
	if stats := s.analyse(s.engine(), "t.c").Stats; stats.Analysed != 0 {
		t.Errorf("the server after a check: %+v", stats)
	}
}

func (s *sandbox) cacheFiles() []string {
	files, err := filepath.Glob(filepath.Join(s.opts.CacheDir, "*"))
	s.must(err)
	return files
}

func TestDamagedCacheOnlyCostsTime(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, cachedProject)
	s.check()
	for name, damage := range map[string]func([]byte) []byte{
		"cut short":     func(b []byte) []byte { return b[:len(b)/2] },
		"a flipped bit": func(b []byte) []byte { b[len(b)/2] ^= 4; return b },
	} {
		for _, path := range s.cacheFiles() {
			data, err := os.ReadFile(path)
			s.must(err)
			s.must(os.WriteFile(path, damage(data), 0o600))
		}
		report := s.check()
		if s.wantAsCold(report); report.Stats.Reused != 0 {
			t.Errorf("%s: %+v", name, report.Stats)
		}
	}
	if stats := s.check().Stats; stats.Analysed != 0 {
		t.Errorf("the cache was not mended: %+v", stats)
	}
}

func TestUnwritableCacheOnlyCostsTime(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, cachedProject)
	s.opts.CacheDir = filepath.Join(s.path("defs.h"), "below a file")
	s.wantAsCold(s.check())
	e := s.engine()
	s.index(e)
	if stats := s.analyse(e, "t.c").Stats; stats.Analysed != 0 {
		t.Errorf("the index was not kept in memory: %+v", stats)
	}
}

func TestNoCacheWritesNothing(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, cachedProject)
	s.opts.NoCache = true
	s.check()
	e := s.engine()
	s.index(e)
	s.analyse(e, "t.c")
	e.Close()
	s.want("the cache", s.cacheFiles())
}

func TestChecksAtOnceShareACache(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, cachedProject)
	want := withoutWork(s.checkCold())
	var wg sync.WaitGroup
	for range 3 {
		e := s.engine()
		wg.Go(func() {
			for range 2 {
				report, err := e.Check(t.Context(), analysis.Request{Paths: []string{s.dir}, Accesses: true})
				if err != nil || withoutWork(report) != want {
					t.Errorf("got %+v, %v", report, err)
				}
			}
		})
	}
	wg.Wait()
}

func TestWrongCacheBudgetIsNamed(t *testing.T) {
	t.Setenv("FENCEPOST_CACHE_MB", "lots")
	if _, err := analysis.New(newSandbox(t, nil).opts); err == nil || !strings.Contains(err.Error(), `FENCEPOST_CACHE_MB is "lots"`) {
		t.Error(err)
	}
}

func TestOnlyAChangedContractReanalysesItsUsers(t *testing.T) {
	project := tree{
		"buf.h": "#include <stdlib.h>\nstruct buf { char *bytes; size_t size; };\nextern int made;\n",
		"make.c": `#include "buf.h"
int made;
void make(struct buf *b, size_t n) { made += 1; b->bytes = malloc(n); b->size = n; }
`,
		"use.c": `#include "buf.h"
int last(const struct buf *b) { return b->bytes[b->size]; }
int first(const struct buf *b) { return b->size ? b->bytes[0] : 0; }
int other(const int *p) { return *p + made; }
`,
	}
	for _, edit := range []struct {
		name, old, replacement string
		analysed, findings     int
	}{
		{"the evidence moves", "made += 1;", "made += 1;\n  made *= 2;\n", 1, 1},
		{"the block gets a spare byte", "malloc(n)", "malloc(n + 1)", 3, 0},
	} {
		t.Run(edit.name, func(t *testing.T) {
			t.Parallel()
			s := newSandbox(t, project)
			s.wantFindings(s.check().Findings, "use.c:2")
			s.replace("make.c", edit.old, edit.replacement)
			report := s.check()
			if report.Stats.Analysed != edit.analysed || len(report.Findings) != edit.findings {
				t.Errorf("want %d analysed and %d findings: %+v, %+v", edit.analysed, edit.findings, report.Stats, report.Findings)
			}
			s.wantAsCold(report)
		})
	}
}
