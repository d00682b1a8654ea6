package analysis_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis"
)

const tableLibrary = "static int table[4];\nint get(int i) { return table[i]; }\n"

func mainCalling(call string) string {
	return "int get(int); int other(void);\nint main(void) { return " + call + "; }\n"
}

func TestCallIntoAnotherFile(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{"lib.c": tableLibrary, "main.c": mainCalling("get(4)")})
	report := s.check()
	s.wantFindings(report.Findings, "main.c:2")
	if len(report.Findings) > 0 && !slices.ContainsFunc(report.Findings[0].Related, func(n analysis.Note) bool {
		return s.place(n.File, n.Line) == "lib.c:2" && n.Column == 25
	}) {
		t.Errorf("no note on the access: %+v", report.Findings[0].Related)
	}
}

func TestWhenAllCallersAreKnown(t *testing.T) {
	for name, test := range map[string]struct {
		files tree
		want  string
	}{
		"a whole program":    {tree{"main.c": mainCalling("get(3)")}, "safe"},
		"no main":            {tree{"user.c": "int get(int);\nint f(void) { return get(3); }\n"}, "conditional"},
		"a file is missing":  {tree{"main.c": mainCalling("get(3) + other()")}, "conditional"},
		"a caller is broken": {tree{"main.c": mainCalling("get(3) + other()"), "other.c": "int other(void) { return get(9) }\n"}, "conditional"},
		"an installed library": {tree{
			"compile_flags.txt": "-isystem\nsys\n", "sys/ext.h": "int ext_call(void);\n",
			"main.c": "#include <ext.h>\n" + mainCalling("get(3) + ext_call()"),
		}, "safe"},
		"tentative definitions that repeat": {tree{
			"lib.c": tableLibrary + "double scale; long double wide;\n", "main.c": "double scale; long double wide;\n" + mainCalling("get(3)"),
		}, "safe"},
		"a program that loads code": {tree{"main.c": "#include <dlfcn.h>\n" + mainCalling("get(3) + !dlopen(\"plugin\", 0)")}, "conditional"},
		"assembly that may call it": {tree{"main.c": "__asm__(\".long get\");\n" + mainCalling("get(3)")}, "conditional"},
		"through a chain": {tree{
			"main.c":  "int relay(int);\nint main(void) { return relay(1); }\n",
			"relay.c": "int get(int);\nint relay(int i) { return get(i + 2); }\n",
		}, "safe"},
		"a chain from an open end": {tree{
			"main.c":  "int relay(int);\nint main(int argc, char **argv) { return relay(1) + relay(argv[0] - argv[1]); }\n",
			"relay.c": "int get(int);\nint relay(int i) { return get(i + 2); }\n",
		}, "conditional"},
		"recursion that drifts": {tree{
			"main.c": "int get(int), rand(void);\nint r(int i) { return get(i) + (rand() ? r(i + 1) : 0); }\nint main(void) { return r(0); }\n",
		}, "conditional"},
		"recursion that keeps its argument": {tree{
			"main.c": "int get(int), rand(void);\nint r(int i) { return get(i) + (rand() ? r(i) : 0); }\nint main(void) { return r(0); }\n",
		}, "safe"},
		"two programs that both meet it":    {tree{"one.c": mainCalling("get(0)"), "two.c": mainCalling("get(3)")}, "safe"},
		"two programs, one of which breaks": {tree{"one.c": mainCalling("get(0)"), "two.c": mainCalling("get(4)")}, "conditional"},
		"a program that never calls it": {tree{
			"lib.c": tableLibrary + "int other(void) { return 0; }\n", "one.c": mainCalling("get(0)"), "two.c": mainCalling("other()"),
		}, "safe"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSandbox(t, tree{"lib.c": tableLibrary})
			s.write(test.files)
			s.wantVerdicts(s.request(analysis.Request{}, "."), "lib.c:2", test.want)
		})
	}
}

func TestProgramsWithTheSameNamesAreNotMixed(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{
		"big/main.c": mainCalling("get(7)"), "big/lib.c": strings.Replace(tableLibrary, "[4]", "[8]", 1),
		"small/main.c": mainCalling("get(7)"), "small/lib.c": tableLibrary,
	})
	report := s.check()
	s.wantFindings(report.Findings, "small/main.c:2")
	s.wantVerdicts(report, "big/lib.c:2", "safe")
}

func TestWhichDefinitionCounts(t *testing.T) {
	const user = "int pick(void);\nint f(void) { char a[4]; return a[pick()] = 0; }\n"
	for name, test := range map[string]struct {
		files tree
		want  string
	}{
		"a plain one": {tree{"t.c": user, "u.c": "int pick(void) { return 1; }\n"}, "safe"},
		"a weak one":  {tree{"t.c": user, "u.c": "__attribute__((weak)) int pick(void) { return 1; }\n"}, "unknown"},
		"a strong one over a weak one": {tree{
			"t.c": user + "__attribute__((weak)) int pick(void) { return 1; }\nint four(void);\nint g(void) { return four(); }\n",
			"u.c": "int four(void) { return 4; }\nint pick(void) { return 4; }\n",
		}, "out-of-bounds"},
		"an inline one in two files": {tree{
			"h.h": "inline int pick(void) { return 1; }\n",
			"t.c": "#include \"h.h\"\nint f(void) { char a[4]; return a[pick()] = 0; }\nint g(void);\nint k(void) { return g(); }\n",
			"u.c": "#include \"h.h\"\nextern int pick(void);\nint g(void) { return pick(); }\n",
		}, "safe"},
		"the user's own over the library's": {tree{"t.c": strings.ReplaceAll(user, "pick", "rand"), "u.c": "int rand(void) { return 1; }\n"}, "safe"},
		"the configuration's over the user's": {tree{
			"t.c": user, "u.c": "int pick(void) { return 1; }\n", ".fencepost.yaml": "models:\n  - 'pick(): return 0..9 input'\n",
		}, "unchecked"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSandbox(t, test.files)
			s.wantVerdicts(s.check(), "t.c:2", test.want)
		})
	}
}

const overrun = "int a[2];\nstatic int past(void) { return a[2]; }\n"

func TestHeaders(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{
		"h.h":     "static inline int last(void) {\n  ELEMENT a[2] = {0}; return a[2];\n}\n",
		"alone.h": overrun,
		"a.c":     "#define ELEMENT int\n#include \"h.h\"\n" + overrun,
		"b.c":     "#define ELEMENT int\n#include \"h.h\"\nint b(void) { return last(); }\n",
	})
	s.wantFindings(s.check().Findings, "a.c:4", "h.h:2")
	s.wantFindings(s.request(analysis.Request{}, "h.h", "alone.h").Findings, "alone.h:2", "h.h:2")
	s.wantFindings(s.request(analysis.Request{}, "h.h", "a.c").Findings, "a.c:4", "h.h:2")
}

func TestLineDirectivesDoNotMoveFindings(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{
		"h.h": "#line 70 \"grammar.y\"\nstatic int in_header(void) { int b[1]; return b[1] = 0; }\n",
		"t.c": "#include \"h.h\"\n#line 500 \"other.y\"\n" + overrun,
	})
	s.wantFindings(s.check().Findings, "h.h:2", "t.c:4")
}

func TestFailuresLeaveTheOtherFilesReported(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{
		"good.c": overrun + "typedef int number;\n#include \"fragment.c\"\n", "fragment.c": "number n;\n", "broken.c": "int f( {\n",
		"sub/.fencepost.yaml": "strickt: true\n", "sub/a.c": "", "sub/b.c": "", "empty/README": "",
	})
	report := s.request(analysis.Request{}, ".", "missing.c", "empty")
	s.wantFindings(report.Findings, "good.c:2")
	want := [][2]string{{"broken.c", "broken.c:1:"}, {"empty", "no C file"}, {"missing.c", "cannot read"}, {"sub/a.c", "strickt"}}
	if !slices.EqualFunc(report.Errors, want, func(e analysis.FileError, want [2]string) bool {
		return e.File == s.path(want[0]) && strings.Contains(e.Message, want[1])
	}) {
		t.Errorf("got %+v, want %v", report.Errors, want)
	}
}

func TestConfigurationIsApplied(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{
		".fencepost.yaml": "flags: [-DSIZE=2]\nexclude: [vendor]\nseverity: {out-of-bounds: warning}\n",
		"t.c":             "#include \"vendor/v.h\"\nint f(void) { int b[SIZE]; return b[2] = 0; }\nint g(int *p) { return *p; }\n",
		"vendor/v.h":      overrun, "vendor/v.c": "does not compile",
	})
	report := s.check()
	if s.wantFindings(report.Findings, "t.c:2"); len(report.Findings) > 0 && report.Findings[0].Severity != analysis.Warning {
		t.Errorf("%+v", report.Findings[0])
	}
	s.replace(".fencepost.yaml", "warning}", "off}\nstrict: true")
	s.wantFindings(s.check().Findings, "t.c:3")
}

func TestShardsSumToOneRun(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{
		"a.c": "#include \"h.h\"\n" + mainCalling("get(4)"), "b.c": "oops", "lib.c": tableLibrary,
		"h.h": overrun + "#ifdef Z\nstatic int only_in_z(void) { return a[3]; }\n#endif\n",
		"z.c": "#define Z\n#include \"h.h\"\nint z(void) { return a[-1]; }\n",
	})
	lines := func(r *analysis.Report) (all []string) {
		for _, f := range r.Findings {
			all = append(all, fmt.Sprint(f))
		}
		for _, a := range r.Accesses {
			all = append(all, fmt.Sprint(a))
		}
		for _, e := range r.Errors {
			all = append(all, fmt.Sprint(e))
		}
		return all
	}
	whole := s.request(analysis.Request{}, ".")
	s.wantFindings(whole.Findings, "a.c:3", "h.h:2", "h.h:4", "z.c:3")
	for _, shards := range []int{2, 5} {
		var sum []string
		for shard := range shards {
			sum = append(sum, lines(s.request(analysis.Request{Shard: shard + 1, Shards: shards}, "."))...)
		}
		if diff := cmp.Diff(slices.Sorted(slices.Values(lines(whole))), slices.Sorted(slices.Values(sum))); diff != "" {
			t.Errorf("-one run +%d shards:\n%s", shards, diff)
		}
	}
	if _, err := s.engine().Check(t.Context(), analysis.Request{Paths: []string{s.dir}, Shard: 3, Shards: 2}); err == nil {
		t.Error("shard 3 of 2 was accepted")
	}
}

func TestFilesAreNamedAsGiven(t *testing.T) {
	s := newSandbox(t, tree{"src/a.c": overrun, "src/b.c": overrun})
	s.must(os.Symlink("src", s.path("link")))
	t.Chdir(s.dir)
	report := s.request(analysis.Request{Paths: []string{"./link/a.c", "src"}})
	s.wantFindings(report.Findings, "./link/a.c:2", "src/b.c:2")
}

func TestOverlayStandsForTheDisk(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{"lib.c": tableLibrary, "main.c": mainCalling("get(4)")})
	e, req := s.engine(), analysis.Request{Paths: []string{s.dir}}
	for size, want := range []int{1, 0, 1} {
		if size > 0 {
			req.Overlay = map[string][]byte{s.path("lib.c"): []byte(strings.Replace(tableLibrary, "4", fmt.Sprint(5/size), 1))}
		}
		if report, err := e.Check(t.Context(), req); err != nil || len(slices.DeleteFunc(report.Findings, isHint)) != want {
			t.Errorf("check %d: %+v, %v", size, report, err)
		}
	}
}

func isHint(f analysis.Finding) bool { return f.Severity == analysis.Hint }

func TestProgressAndCancellation(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{"a.c": overrun, "b.c": overrun, "c.c": overrun})
	var told []int
	s.request(analysis.Request{Progress: func(done, total int) { told = append(told, done*10+total) }}, ".")
	if want := []int{3, 13, 23, 33}; !slices.Equal(told, want) {
		t.Errorf("progress %v, want %v", told, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	_, err := s.engine().Check(ctx, analysis.Request{Paths: []string{s.dir}, Progress: func(int, int) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled check gave %v", err)
	}
}

func TestHeaderFunctionsAreJudgedWhereTheyAreUsed(t *testing.T) {
	t.Parallel()
	const include = "#include \"h.h\"\n"
	s := newSandbox(t, tree{
		"h.h": "static const int table[4] = {1};\nstatic inline int get(int i) { return table[i]; }\n" + overrun,
		"a.c": include, "b.c": include + "int b(void) { return get(3); }\n", "c.c": include, "d.c": include,
	})
	report := s.check()
	s.wantFindings(report.Findings, "h.h:4")
	if s.wantVerdicts(report, "h.h:2", "safe"); report.Stats.Functions != 4 {
		t.Errorf("want the two of a.c and the two that b.c uses: %+v", report.Stats)
	}
	e := s.engine()
	s.index(e)
	s.wantFindings(s.analyse(e, "d.c").Findings, "h.h:4")
}
