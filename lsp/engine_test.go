//go:build unix

package lsp

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

// The tests in this file run the real analysis, with a real clang.

const overrun = `int total(void) {
  int v[8];
  for (int i = 0; i <= 8; i++)
    v[i] = i;
  return v[0];
}
`

const (
	callee = "void fill(int *p, int n) { for (int i = 0; i <= 4; i++) p[i] = n; }\n"
	caller = "void fill(int *p, int n);\nint main(void) { int v[4]; fill(v, 4); return 0; }\n"
)

// start runs a server whose settings keep it away from the user's cache.
func start(t *testing.T, clang string, capabilities, settings object) *session {
	if settings["cacheDir"] == nil {
		settings["cacheDir"] = t.TempDir()
	}
	s := connect(t, Options{Clang: clang}, environment{newEngine, defaultLimits})
	s.initialize(capabilities, settings)
	return s
}

func startCapable(t *testing.T) *session {
	return start(t, clangtest.Newest(t), capable(), object{})
}

// sync returns when the server has handled all that was sent.
func (e *editor) sync() { e.ask("nothing", nil)() }

// expect waits until the server is at rest with just these texts underlined.
func (e *editor) expect(name string, want ...string) {
	e.t.Helper()
	e.sync()
	e.await(fmt.Sprintf("%q in %s", want, name), func() bool {
		return e.status().State != "running" && len(e.publications(name)) > 0 && slices.Equal(e.underlined(name), want)
	})
}

func (e *editor) expectState(want string) fileStatus {
	e.t.Helper()
	e.sync()
	e.await("the state "+want, func() bool { return last(e.status().Files).State == want })
	return last(e.status().Files)
}

func TestRealAnnotationsAndSettings(t *testing.T) {
	t.Parallel()
	s := startCapable(t)
	s.create("t.c", overrun+"int get(int *p) { return **(int **)p; }\n")
	s.expect("t.c", "v[i]")
	contains(t, "hover", s.hover("t.c", "v[i]").Contents.Value, "`v`", "("+s.uri("t.c")+"#L2)")

	s.configure(object{"inlayHints": true, "codeLens": true, "analyseOnType": true, "analyseDelay": 1})
	equal(t, "lens", s.lenses("t.c")[0], "total accesses: 1 proved, 0 by contract, 1 open")
	if hints := s.inlayHints("t.c", everywhere); !slices.ContainsFunc(hints, func(h inlayHint) bool { return strings.Contains(h.Label, "8") }) {
		t.Errorf("no hint has the range of i: %v", hints)
	}
	s.edit("t.c", "<=", "<")
	s.expect("t.c")

	s.save("t.c")
	s.configure(object{"strict": true})
	s.await("an unproved access", func() bool { return last(s.diagnostics("t.c")).Code == "unproved-access" })
}

func TestRealAccessByContract(t *testing.T) {
	t.Parallel()
	s := start(t, clangtest.Newest(t), capable(), object{"codeLens": true})
	s.create("t.c", "int f(const int *p, const int *q) { int v[1] = {0}; return v[0] + *p + q[9]; }\n")
	counts := s.expectState("ok")
	equal(t, "counts", []int{counts.Accesses, counts.Proved, counts.ByContract, counts.Open}, []int{3, 1, 1, 1})
	equal(t, "lens", s.lenses("t.c"), []string{"f accesses: 1 proved, 1 by contract, 1 open"})
	contains(t, "hover", s.hover("t.c", "*p +").Contents.Value, "In bounds by contract: `p` is taken to point to one object")

	s.configure(object{"strictOpen": true})
	s.expect("t.c", "q[9]")
	s.configure(object{"strictOpen": true, "strict": true})
	s.expect("t.c", "*p", "q[9]")
}

func TestRealUntidyFiles(t *testing.T) {
	t.Parallel()
	const line = `void f(void) { char b[4]; /* %s */ b[4] = 0; }`
	s := startCapable(t)
	s.writeFile("real/x", "")
	must(t, os.Symlink(s.path("real"), s.path("link")))
	for name, c := range map[string]struct{ file, buffer string }{
		"bom.c":             {"\uFEFF" + fmt.Sprintf(line, "é😀"), fmt.Sprintf(line, "é😀")},
		"crlf.c":            {"\r\n\r\n\t" + fmt.Sprintf(line, "") + "\r\n", "\n\n\t" + fmt.Sprintf(line, "") + "\n"},
		"latin.c":           {fmt.Sprintf(line, "\xe9\xe8"), fmt.Sprintf(line, "éè")},
		"sjis.c":            {fmt.Sprintf(line, "\x95\x5c\x8e\xa6"), fmt.Sprintf(line, "表示")},
		"line.c":            {"#line 100 \"x.y\"\n" + fmt.Sprintf(line, ""), "#line 100 \"x.y\"\n" + fmt.Sprintf(line, "")},
		"link/100% é %20.c": {fmt.Sprintf(line, ""), fmt.Sprintf(line, "")},
	} {
		s.writeFile(name, c.file)
		s.open(name, c.buffer)
		s.expect(name, "b[4]")
		equal(t, name+": the note's file", s.diagnostics(name)[0].RelatedInformation[0].Location.URI, s.uri(name))
		contains(t, name+": hover", s.covered(name, value(s.hover(name, "b[4] =")).Range), "b")
	}

	// The string has five bytes in the file and six in the buffer.
	const fits = "#include <string.h>\nvoid g(void) { char b[5]; strcpy(b, \"caf%s\"); b[5] = 0; }\n"
	s.writeFile("literal.c", fmt.Sprintf(fits, "\xe9"))
	s.open("literal.c", fmt.Sprintf(fits, "é"))
	s.expect("literal.c", "b[5]")

	s.open("not/yet/on/disk.c", fmt.Sprintf(line, ""))
	s.expect("not/yet/on/disk.c", "b[4]")

	s.writeFile("wide.c", "\xff\xfe;\x00")
	s.open("wide.c", ";")
	contains(t, "the cause", s.expectState("failed").Message, "UTF-16")
}

func TestRealCompileError(t *testing.T) {
	t.Parallel()
	s := startCapable(t)
	s.create("t.c", overrun)
	s.expect("t.c", "v[i]")
	s.edit("t.c", "", "int broken = nowhere;\n")
	s.save("t.c")
	contains(t, "the cause", s.expectState("stale").Message, "nowhere")
	s.expect("t.c", "v[i]")
	contains(t, "the warning", strings.Join(s.warnings(), "|"), "stale", "nowhere")
}

func TestRealHeader(t *testing.T) {
	t.Parallel()
	s := startCapable(t)
	s.writeFile("size.h", "#define N 4\nstatic inline int last(void) { int w[2] = {0}; return w[2]; }\n")
	for _, name := range []string{"t", "u"} {
		s.create(name+".c", "#include \"size.h\"\nint "+name+"(void) { int v[N]; v[4] = 0; return last(); }\n")
		s.expect(name+".c", "v[4]")
	}
	s.expect("size.h", "w[2]")
	s.open("size.h", s.text("size.h"))
	s.expect("size.h", "w[2]")

	s.edit("size.h", "N 4", "N 5")
	s.edit("size.h", "w[2] =", "w[3] =")
	s.save("size.h")
	for _, name := range []string{"size.h", "t.c", "u.c"} {
		s.expect(name)
	}
	equal(t, "warnings", s.warnings(), nil)
}

func TestRealCalleeInAnotherFile(t *testing.T) {
	t.Parallel()
	s := startCapable(t)
	s.changedOnDisk("fill.c", callee)
	s.create("main.c", caller)
	found := func() bool { return len(s.diagnostics("main.c")) == 1 }
	s.await("a finding from the index", found)
	if !slices.ContainsFunc(s.diagnostics("main.c")[0].RelatedInformation, func(n note) bool {
		return n.Location.URI == s.uri("fill.c") && s.covered("fill.c", n.Location.Range) == "p[i]"
	}) {
		t.Errorf("no note leads to the access: %+v", s.diagnostics("main.c"))
	}

	s.open("fill.c", callee)
	s.edit("fill.c", "<=", "<")
	s.save("fill.c")
	s.expect("main.c")

	s.close("fill.c")
	s.changedOnDisk("fill.c", callee)
	s.await("the finding to return", found)
}

func TestRealCalleeClosedUnsaved(t *testing.T) {
	t.Parallel()
	s := start(t, clangtest.Newest(t), capable(), object{"analyseOnType": true, "analyseDelay": 1})
	s.create("fill.c", callee)
	s.create("main.c", caller)
	s.expect("main.c", "fill(v, 4)")
	s.edit("fill.c", "<=", "<")
	s.expect("main.c")
	s.close("fill.c")
	s.expect("main.c", "fill(v, 4)")
}

func TestRealIndexSurvivesARestart(t *testing.T) {
	t.Parallel()
	clang := newMoodyClang(t)
	settings := object{"cacheDir": t.TempDir()}
	first := start(t, clang.path, capable(), settings)
	first.changedOnDisk("fill.c", callee)
	first.create("main.c", caller)
	first.expect("main.c", "fill(v, 4)")
	first.cancel()
	<-first.done

	clang.become("refuse fill.c")
	second := connect(t, Options{Clang: clang.path}, environment{newEngine, defaultLimits})
	second.dir = first.dir
	second.initialize(capable(), settings)
	second.open("main.c", caller)
	second.expect("main.c", "fill(v, 4)")
}

func TestRealWrongConfigurationIsNamedOnce(t *testing.T) {
	t.Parallel()
	s := startCapable(t)
	s.writeFile(".fencepost.yaml", "strct: true\n")
	s.create("t.c", overrun)
	s.create("u.c", overrun)
	s.expect("t.c")
	s.expect("u.c")
	equal(t, "warnings", len(s.warnings()), 1)
	contains(t, "the warning", last(s.warnings()), ": .fencepost.yaml:1:", "strct")
	s.changedOnDisk(".fencepost.yaml", "")
	s.expect("t.c", "v[i]")
	s.expect("u.c", "v[i]")
}

func TestRealFlagsStartFromTheWorkspace(t *testing.T) {
	t.Parallel()
	s := start(t, clangtest.Newest(t), capable(), object{"flags": []string{"-Ithird/party"}})
	s.writeFile("third/party/size.h", "#define N 4\n")
	s.create("src/t.c", "#include <size.h>\nvoid f(void) { int v[N]; v[4] = 0; }\n")
	s.expect("src/t.c", "v[4]")
}

func TestRealDatabaseAndConfiguration(t *testing.T) {
	t.Parallel()
	s := startCapable(t)
	database := func(n int) string {
		return fmt.Sprintf(`[{"directory": %q, "file": "t.c", "command": "cc -DN=%d -c t.c"}]`, s.dir, n)
	}
	s.create("t.c", "void f(void) { int v[N]; v[4] = 0; }\n")
	s.expectState("failed")
	s.changedOnDisk("build/compile_commands.json", database(4))
	s.expect("t.c", "v[4]")

	s.changedOnDisk(".fencepost.yaml", "severity:\n  out-of-bounds: hint\n")
	s.await("a hint", func() bool { return last(s.diagnostics("t.c")).Severity == 4 })

	// A client that watches nothing only tells of a save.
	s.writeFile("build/compile_commands.json", database(50))
	s.save("t.c")
	s.expect("t.c")
}

// Not parallel: it measures the process's heap.
func TestRealMemoryIsFlatOverSaves(t *testing.T) {
	s := start(t, clangtest.Newest(t), object{}, object{"backgroundIndex": false})
	const padding, saves = 1 << 18, 30
	text := "void f(void) { int v[4]; v[4] = 0; }\n//" + strings.Repeat(".", padding) + "\n"
	s.create("t.c", text)
	heapAfterSaves := func() int64 {
		for range saves {
			seen := len(s.publications("t.c"))
			s.edit("t.c", "; }", " + 1; }")
			s.save("t.c")
			s.await("the analysis", func() bool { return len(s.publications("t.c")) > seen })
		}
		runtime.GC()
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := heapAfterSaves()
	if growth := heapAfterSaves() - before; growth > saves*padding/4 {
		t.Errorf("%d more saves of %d bytes keep %d more bytes", saves, padding, growth)
	}
	equal(t, "underlined", s.underlined("t.c"), []string{"v[4]"})
}
