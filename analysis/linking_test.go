package analysis_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"fencepost/analysis"
)

// database lists files, each with the flags that follow its name.
func database(entries ...string) string {
	var list []map[string]string
	for _, entry := range entries {
		file, flags, _ := strings.Cut(entry, " ")
		list = append(list, map[string]string{"directory": ".", "file": file, "command": "cc " + flags + " -c " + file})
	}
	text, _ := json.Marshal(list)
	return string(text)
}

const (
	databaseFile = "compile_commands.json"

	// Each has one access, in the line that is marked.
	readsAtN      = "extern int n;\nchar tab[4];\nint main(void) { return tab[n]; } //!\n"
	readsAtPick   = "int pick(void);\nchar tab[4];\nint main(void) { return tab[pick()]; } //!\n"
	libraryAtPick = "int pick(void);\nchar tab[4];\nint f(void) { return tab[pick()]; } //!\n"
	readsAtI      = "static int table[4];\nint get(int i) { return table[i]; } //!\n"

	picks1, picks4 = "int pick(void) { return 1; }\n", "int pick(void) { return 4; }\n"
	picksN         = "int pick(void) { return N; }\n"
	nIs1, setsN    = "int n = 1;\n", "extern int n;\nvoid set(void) { n = 4; }\n"
)

// linkCase is a project with one marked line.
type linkCase struct {
	files tree
	paths []string // to check in place of the folder
}

// run holds that the marked access is proved, or not, by a check and in an editor.
func (c linkCase) run(t *testing.T, want bool) {
	t.Parallel()
	s, file, line := newSandbox(t, c.files), "", 0
	for name, text := range c.files {
		if before, _, found := strings.Cut(text, "//!"); found {
			file, line = name, 1+strings.Count(before, "\n")
		}
	}
	paths := c.paths
	if paths == nil {
		paths = []string{"."}
	}
	report := s.request(analysis.Request{}, paths...)
	for _, e := range report.Errors {
		if !strings.Contains(e.File, "broken") && !strings.Contains(e.Message, "broken") {
			t.Errorf("not analysed: %+v", e)
		}
	}
	accesses := slices.DeleteFunc(report.Accesses, func(a analysis.Access) bool { return s.place(a.File, a.Line) != fmt.Sprint(file, ":", line) })
	if len(accesses) != 1 || (accesses[0].Verdict == "safe" || accesses[0].Verdict == "unreachable") != want {
		t.Errorf("a check gives %+v", accesses)
	}
	e := s.engine()
	if c.paths == nil {
		s.index(e)
	} else if len(c.paths) > 1 {
		for _, path := range c.paths {
			s.analyse(e, path)
		}
	}
	functions := s.analyse(e, file).Functions()
	if i := slices.IndexFunc(functions, func(f analysis.Function) bool { return f.Line == line }); i < 0 || (functions[i].Open == 0) != want {
		t.Errorf("an editor gives %+v", functions)
	}
}

func TestNoProofThatSomeWayToLinkBreaks(t *testing.T) {
	const weakPick = "__attribute__((weak)) " + picks1
	for name, test := range map[string]linkCase{
		"a weak function alone":    {files: tree{"m.c": weakPick + readsAtPick}},
		"a weak function's effect": {files: tree{"m.c": nIs1 + "__attribute__((weak)) void hook(void) {}\nchar tab[4];\nint main(void) { hook(); return tab[n]; } //!\n"}},
		"an override left out":     {files: tree{"m.c": readsAtPick, "default.c": "__attribute__((weak)) " + picks4, "board.c": picks1}},
		"weak data":                {files: tree{"m.c": "__attribute__((weak)) " + nIs1 + readsAtN, "u.c": "int n = 4;\n"}},
		"a tentative definition that stays zero": {files: tree{
			"m.c": "int n;\nchar tab[4];\nint main(void) { return tab[n - 1]; } //!\n", "u.c": nIs1,
		}},
		"a smaller definition of zeros": {files: tree{
			"m.c": "char tab[8]; void f(void);\nint main(void) { f(); return tab[7]; } //!\n", "u.c": "char tab[2] = {0};\nvoid f(void) {}\n",
		}},
		"a smaller definition": {files: tree{"m.c": "char tab[8];\nint main(void) { return tab[7]; } //!\n", "u.c": "char tab[2] = {1};\n"}},

		"an alias beside a stub": {files: tree{
			"m.c": readsAtPick, "stub.c": picks1, "real.c": "static int four(void) { return 4; }\nint pick(void) __attribute__((alias(\"four\")));\n",
		}},
		"an ifunc beside a stub": {files: tree{
			"m.c": readsAtPick, "stub.c": picks1,
			"real.c": "static int four(void) { return 4; }\nstatic void *choose(void) { return four; }\nint pick(void) __attribute__((ifunc(\"choose\")));\n",
		}},
		"an alias with a library's name": {files: tree{
			"m.c": "int rand(void);\nchar tab[4];\nint main(void) { return tab[rand() % 4]; } //!\n",
			"u.c": "static int less(void) { return -1; }\nint rand(void) __attribute__((alias(\"less\")));\n",
		}},
		"a call through an alias": {files: tree{
			"m.c": "int get(int), fetch(int);\nint main(int c, char **v) { return get(1) + fetch(c); }\n", "u.c": readsAtI + "int fetch(int) __attribute__((alias(\"get\")));\n",
		}},
		"a write through an alias": {files: tree{
			"m.c": "extern int n, other;\nchar tab[4];\nint get(void) { return tab[n]; } //!\nint main(void) { other = 4; return get(); }\n",
			"u.c": nIs1 + "extern int other __attribute__((alias(\"n\")));\n",
		}},
		"two names for one variable": {files: tree{
			"m.c": "extern int n, other;\nchar tab[4];\nint main(void) { n = 1; other = 4; return tab[n]; } //!\n",
			"u.c": nIs1 + "extern int other __attribute__((alias(\"n\")));\n",
		}},
		"an asm label": {files: tree{
			"m.c": nIs1 + "void f(void);\nchar tab[4];\nint main(void) { f(); return tab[n]; } //!\n", "u.c": "extern int m __asm__(\"n\");\nvoid f(void) { m = 4; }\n",
		}},
		"a wrapped function": {files: tree{"m.c": readsAtPick, "u.c": picks1, "w.c": "int __wrap_pick(void) { return 4; }\n"}},

		"a destructor": {files: tree{
			"m.c": nIs1 + "int get(int);\nint main(void) { return get(1); }\n", "u.c": readsAtI,
			"d.c": "int get(int);\nextern int n;\n__attribute__((destructor)) static void end(void) { get(n * n + 3); }\n",
		}},
		"a constructor in a file that another program needs": {files: tree{
			"a.c": "void set(void);\nint main(void) { set(); }\n", "m.c": readsAtN, "n.c": nIs1,
			"p.c": "extern int n;\n__attribute__((constructor)) void set(void) { n = 4; }\n",
		}},
		"a constructor with a tentative definition": {files: tree{
			"m.c": "int n;\n" + readsAtN, "p.c": "int n;\n__attribute__((constructor)) static void set(void) { n = 4; }\n",
		}},
		"a function that is registered in a section": {files: tree{
			"m.c": nIs1 + readsAtN, "u.c": setsN,
			"r.c": "void set(void);\n__attribute__((used, section(\".init_array\"))) static void (*entry)(void) = set;\n",
		}},
		"a table of vectors": {files: tree{"m.c": nIs1 + "static void tick(void) { n = 4; }\nvoid (*const vectors[])(void) = {tick};\n" + readsAtN}},
		"a function in a section": {files: tree{
			"m.c": nIs1 + "__attribute__((section(\".init8\"))) void early(int v) { n = v; }\n" + readsAtN,
		}},
		"a variable that is not cleared": {files: tree{"m.c": "__attribute__((section(\".noinit\"))) int n;\n" + readsAtN}},
		"a handler in a file that two programs may have": {files: tree{
			"a.c": readsAtN, "b.c": "void f(void);\nint main(void) { f(); }\n", "n.c": nIs1, "irq.c": setsN + "void f(void) {}\n",
		}},
		"a file that nothing needs": {files: tree{"m.c": nIs1 + readsAtN, "u.c": "extern int n;\nvoid set(int v) { n = v; }\n"}},

		"the nearer of two definitions": {files: tree{"src/m.c": readsAtPick, "src/stub.c": picks1, "hw/real.c": picks4}},
		"a stub that is not listed":     {files: tree{"m.c": readsAtPick, "stub.c": picks1, databaseFile: database("m.c")}},
		"a definition that may serve another program": {files: tree{
			"a.c": "int get(int), f(void);\nint main(void) { return get(1) + f(); }\n", "b.c": "int get(int);\nint main(int c, char **v) { return get(c); }\n",
			"u.c": readsAtI + "int f(void) { return 0; }\n", "v.c": "int get(int i) { return i; }\n",
		}},
		"the second way to compile a callee": {files: tree{
			"m.c": readsAtPick, "u.c": "int pick(void) { return N; }\n", databaseFile: database("m.c", "u.c -DN=1", "u.c -DN=4"),
		}},
		"the second way to compile a library's callee": {files: tree{
			"z.c": libraryAtPick, "u.c": picksN, databaseFile: database("z.c", "u.c -DN=1", "u.c -DN=4"),
		}},
		"a way to compile a callee that costs the proofs": {files: tree{
			"z.c": libraryAtPick, "u.c": picks1, databaseFile: database("z.c", "u.c", "u.c -fsso-struct=big-endian"),
		}},
		"the variant of another library": {files: tree{
			"a.c": "int f(void);\nint g(void) { return f(); }\n", "z.c": libraryAtPick, "u.c": picksN, databaseFile: database(
				"a.c -o CMakeFiles/one.dir/a.o", "u.c -DN=1 -o CMakeFiles/one.dir/u.o", "u.c -DN=4 -o CMakeFiles/two.dir/u.o", "z.c -o CMakeFiles/core.dir/z.o"),
		}},
		"two builds that give main the same code": {files: tree{
			"m.c": readsAtPick + "char pad[N == 2 ? 2 : 1];\n", "u.c": picksN,
			databaseFile: database("m.c -DN=1", "m.c -DN=4", "m.c -DN=2", "u.c -DN=1", "u.c -DN=4", "u.c -DN=2"),
		}},
		"variants that are not in step": {files: tree{
			"m.c": readsAtPick, "u.c": "int base(void);\nint pick(void) { return base() + (N & 2); }\n", "v.c": "int base(void) { return N; }\n",
			databaseFile: database("m.c", "u.c -DN=0", "u.c -DN=1", "u.c -DN=2", "v.c -DN=0", "v.c -DN=1", "v.c -DN=2"),
		}},
		"a name that only the real code of a file has": {files: tree{
			"m.c": nIs1 + readsAtN, "u.c": "#ifdef __cplusplus\nextern int n;\nstatic int set = n = 4;\n#endif\n", databaseFile: database("m.c", "u.c -x c++"),
		}},
		"a caller in a header of C++": {files: tree{
			"u.c": readsAtI, "m.c": mainCalling("get(1)"), "g.cpp": "#include \"g.hpp\"\nint main() { return at(4); }\n",
			"g.hpp": "#include \"sub/at.hpp\"\n", "sub/at.hpp": "extern \"C\" int get(int);\ninline int at(int i) { return get(i); }\n",
		}},
		"a rival that a macro of assembly exports": {files: tree{"m.c": readsAtPick, "generic.c": picks1, "fast.S": "ENTRY(pick)\n movl $4, %eax\n ret\n"}},
		"a rival in a namespace":                   {files: tree{"m.c": readsAtPick, "u.c": picks1, "v.cpp": "namespace n {\nextern \"C\" " + picks4 + "}\n"}},
		"a rival in a block of a namespace": {files: tree{
			"m.c": readsAtPick, "u.c": picks1, "v.cpp": "namespace n {\nextern \"C\" {\nint other(void);\n" + picks4 + "}\n}\n",
		}},
		"a mock beside a library": {files: tree{"lib/z.c": libraryAtPick, "lib/mock_hw.c": picks1, "tests/m.c": "int f(void);\nint main(void) { return f(); }\n"}},
		"a mock that calls its library": {files: tree{
			"src/z.c": libraryAtPick, "mocks/hw.c": picks1 + "int f(void);\nint fire(void) { return f(); }\n",
			"tests/m.c": "int fire(void);\nint main(void) { return fire(); }\n", databaseFile: database("src/z.c", "mocks/hw.c -fPIC", "tests/m.c"),
		}},
		"a stub in the target of a library's test": {files: tree{
			"lib/z.c": libraryAtPick, "tests/hw.c": picks1, "tests/m.c": "int f(void);\nint main(void) { return f(); }\n",
			databaseFile: database("lib/z.c -o CMakeFiles/t.dir/z.o", "tests/hw.c -o CMakeFiles/t.dir/hw.o", "tests/m.c -o CMakeFiles/t.dir/m.o"),
		}},
		"a hook of instrumented functions": {files: tree{
			"m.c": "int n;\nchar tab[4];\nvoid f(void) {}\nvoid __cyg_profile_func_enter(void *a, void *b) { n = 4; }\n" +
				"int main(void) { n = 1; f(); return tab[n]; } //!\n", databaseFile: database("m.c -finstrument-functions"),
		}},
		"a way to compile a callee that fails": {files: tree{
			"m.c": readsAtPick, "u.c": "#if N == 4\n#error broken\n#endif\nint pick(void) { return N; }\n", databaseFile: database("m.c", "u.c -DN=1", "u.c -DN=4"),
		}},
		"a replacement of the library's that may be left out": {files: tree{
			"m.c": "#include <stdlib.h>\nchar tab[4];\nint main(void) { return tab[rand()]; } //!\n", "fake.c": "int rand(void) { return 1; }\n",
		}},
		"a replacement that the compiler calls": {files: tree{
			"m.c": "char tab[4];\nint putchar(int c) { return tab[c]; } //!\nint printf(const char *, ...);\nint main(void) { putchar(1); printf(\"x\"); }\n",
		}},
		"a variable that is named like the library's": {files: tree{"m.c": nIs1 + "extern int timer_ticks;\nchar tab[4];\nint main(void) { return tab[n] + timer_ticks; } //!\n"}},
		"a hook of an installed library": {files: tree{
			"compile_flags.txt": "-isystem\nsys\n", "sys/ext.h": "int ext_run(void); int get(int);\n",
			"m.c": "#include <ext.h>\n" + readsAtI + "int main(void) { return get(1) + ext_run(); }\n",
		}},

		"a file that fails":                    {files: tree{"m.c": nIs1 + readsAtN, "broken.c": setsN + "oops("}},
		"one that hides behind macros":         {files: tree{"m.c": "#include \"h.h\"\n" + nIs1 + readsAtN, "h.h": "extern int n;\n#define SET n = 4\n", "broken.c": "#include \"h.h\"\nvoid f(void) { SET; }\noops("}},
		"one beside a main that is not listed": {files: tree{"m.c": nIs1 + readsAtN, "broken.c": setsN + "oops(", "u.c": picks1, databaseFile: database("u.c")}},
		"a program that fails":                 {files: tree{"u.c": readsAtI, "m.c": mainCalling("get(1)"), "broken.c": mainCalling("get(4) +")}},
		"a rival that fails":                   {files: tree{"m.c": readsAtPick, "stub.c": picks1, "broken.c": picks4 + "oops("}},
		"an excluded file":                     {files: tree{"m.c": nIs1 + readsAtN, "vendor/v.c": setsN, ".fencepost.yaml": "exclude: [vendor]\n"}},
		"an excluded replacement of the library's": {files: tree{
			"m.c": "int rand(void);\nchar tab[4];\nint main(void) { return tab[rand() % 4]; } //!\n", "v.c": "int rand(void) { return -1; }\n", ".fencepost.yaml": "exclude: [v.c]\n",
		}},
		"assembly":                 {files: tree{"m.c": nIs1 + readsAtN, "start.S": "_start: movl $4, n\n call main\n"}},
		"C++":                      {files: tree{"m.c": nIs1 + readsAtN, "u.cpp": "extern \"C\" int n;\nint unused = n = 4;\n", databaseFile: database("m.c", "u.cpp")}},
		"a listed file not named":  {tree{"m.c": nIs1 + readsAtN, "u.c": setsN, databaseFile: database("m.c", "u.c")}, []string{"m.c"}},
		"a listed main not named":  {tree{"u.c": readsAtI, "a.c": mainCalling("get(1)"), "b.c": mainCalling("get(4)"), databaseFile: database("a.c", "b.c", "u.c")}, []string{"a.c", "u.c"}},
		"a listed rival not named": {tree{"m.c": readsAtPick, "u.c": picks1, "v.c": picks4, databaseFile: database("m.c", "u.c", "v.c")}, []string{"m.c", "u.c"}},

		"a library with tests":      {files: tree{"src/u.c": readsAtI, "tests/m.c": mainCalling("get(1)")}},
		"a library with an example": {files: tree{"u.c": readsAtI, "example.c": mainCalling("get(1)")}},
		"a library's variable":      {files: tree{"u.c": nIs1 + "char tab[4];\nint get(int i) { return tab[n]; } //!\n", "test.c": mainCalling("get(1)")}},
		"a library with many tests": {files: tree{
			"u.c": readsAtI, "test1.c": mainCalling("get(1)"), "test2.c": mainCalling("get(1)"), "test3.c": mainCalling("get(1)"), "test4.c": mainCalling("get(1)"),
		}},
		"a shared library":          {files: tree{"u.c": readsAtI, "m.c": mainCalling("get(1)"), databaseFile: database("m.c", "u.c -fPIC")}},
		"a static library's target": {files: tree{"u.c": readsAtI, "m.c": mainCalling("get(1)"), databaseFile: database("m.c -o CMakeFiles/app.dir/m.o", "u.c -o CMakeFiles/core.dir/u.o")}},
		"a library beside its tool": {files: tree{
			"u.h": "#define U_API extern\nU_API int get(int);\nU_API int put(int);\n", "u.c": "#include \"u.h\"\n" + readsAtI + "int put(int i) { return i; }\n", "m.c": mainCalling("get(1)"),
		}},
		"a library in a header": {files: tree{"u.h": readsAtI, "test.c": "#include \"u.h\"\n" + mainCalling("get(1)")}},
		"a library of inline functions": {files: tree{
			"u.h": "static int table[4];\nstatic inline int get(int i) { return table[i]; } //!\n", "test.c": "#include \"u.h\"\nint main(void) { return get(1); }\n",
		}},
	} {
		t.Run(name, func(t *testing.T) { test.run(t, false) })
	}
}

func TestProofsThatEveryWayToLinkKeeps(t *testing.T) {
	for name, test := range map[string]linkCase{
		"a variable that nothing writes": {files: tree{"m.c": readsAtN, "n.c": nIs1}},
		"an override that is needed": {files: tree{
			"m.c": "__attribute__((weak)) " + picks4 + "int f(void);\nchar tab[4];\nint main(void) { return tab[pick()] + f(); } //!\n", "u.c": picks1 + "int f(void) { return 0; }\n",
		}},
		"a tentative definition, with or without the other": {files: tree{"m.c": "int n;\n" + readsAtN, "u.c": nIs1}},
		"the definition that is listed":                     {files: tree{"src/m.c": readsAtPick, "src/stub.c": picks4, "hw/real.c": picks1, databaseFile: database("src/m.c", "hw/real.c")}},
		"a definition beside a test's stub": {files: tree{
			"src/m.c": readsAtPick, "src/u.c": picks1, "tests/stub.c": picks4, "tests/m.c": "int pick(void);\nint main(void) { return pick(); }\n",
		}},
		"the variant of the same target": {files: tree{
			"m.c": readsAtPick, "b.c": "int pick(void);\nint main(void) { return pick(); }\n", "u.c": "int pick(void) { return N; }\n",
			databaseFile: database("u.c -DN=4 -o CMakeFiles/b.dir/u.o", "b.c -o CMakeFiles/b.dir/b.o", "u.c -DN=1 -o CMakeFiles/m.dir/u.o", "m.c -o CMakeFiles/m.dir/m.o"),
		}},
		"the variant of the same library": {files: tree{
			"z.c": libraryAtPick, "u.c": picksN,
			databaseFile: database("u.c -DN=4 -o CMakeFiles/two.dir/u.o", "u.c -DN=1 -o CMakeFiles/one.dir/u.o", "z.c -o CMakeFiles/one.dir/z.o"),
		}},
		"the variant of the same flags": {files: tree{
			"m.c": strings.Replace(readsAtPick, "[4]", "[N + 1]", 1), "u.c": picksN, databaseFile: database("m.c -DN=1", "m.c -DN=4", "u.c -DN=4", "u.c -DN=1"),
		}},
		"a function of the library that has no model": {files: tree{
			"m.c": "#include <pthread.h>\n" + nIs1 + "char tab[4];\nint main(void) { pthread_testcancel(); return tab[n]; } //!\n",
		}},
		"a file whose main is switched off":  {files: tree{"m.c": nIs1 + readsAtN, "u.c": "void init(void);\nvoid f(int i) { init(); }\n#if 0\nint main(void) {}\n#endif\n"}},
		"an unrelated file that fails":       {files: tree{"m.c": nIs1 + readsAtN, "broken.c": "oops("}},
		"a file that fails and is not built": {files: tree{"m.c": nIs1 + readsAtN, "broken.c": setsN + "oops(", databaseFile: database("m.c")}},
		"another program that is not named": {tree{
			"a/m.c": mainCalling("get(1)"), "a/u.c": readsAtI, "b/m.c": mainCalling("get(4)"), "b/u.c": "int get(int i) { return i; }\n",
			databaseFile: database("a/m.c", "a/u.c", "b/m.c", "b/u.c"),
		}, []string{"a/m.c", "a/u.c"}},
		"an application with dead code": {files: tree{
			"u.h": "int get(int), put(int);\n", "u.c": "#include \"u.h\"\n" + readsAtI + "int put(int i) { return get(i); }\n", "m.c": mainCalling("get(1)"),
		}},
		"a library's static function": {files: tree{"u.c": strings.Replace(readsAtI, "int get", "static int get", 1) + "int other(void) { return get(1); }\n", "test.c": "int other(void);\nint main(void) { return other(); }\n"}},
		"a library's test":            {files: tree{"u.c": picks1, "test.c": readsAtI + "int pick(void);\nint main(void) { return get(pick()); }\n"}},
	} {
		t.Run(name, func(t *testing.T) { test.run(t, true) })
	}
}

func TestAFallbackIsNoEvidence(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{"m.c": "int n;\nchar tab[4];\nint main(void) { return tab[n - 1]; }\n", "u.c": nIs1})
	report := s.check()
	s.wantFindings(report.Findings)
	s.wantVerdicts(report, "m.c:3", "unknown")
}

func TestAFallbackHidesNoFinding(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{
		"m.c": "__attribute__((weak)) int pick(void) { char a[2]; return a[2] = 0; }\nint main(void) { return pick(); }\n", "u.c": picks1,
	})
	s.wantFindings(s.check().Findings, "m.c:1")
	e := s.engine()
	s.index(e)
	s.wantFindings(s.analyse(e, "m.c").Findings, "m.c:1")
}

func TestAnUnseenFileMakesAnOpenOneStale(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{"m.c": nIs1 + readsAtN})
	e := s.engine()
	s.index(e)
	s.analyse(e, "m.c")
	s.write(tree{"broken.c": setsN + "oops("})
	s.index(e)
	s.wantStale(e, []string{"m.c"}, "m.c")
	s.analyse(e, "m.c")
	s.wantStale(e, []string{"m.c"})
}

// The variants of u.c differ in a constant alone, and those of v.c not at all.
func TestSeveralCommandsGiveOneReport(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{
		"m.c": readsAtPick, "v.c": readsAtI, "a.c": mainCalling("get(4)"),
		"u.c":        "int pick(void) { return N; }\nint f(void) { char a[4]; return a[N] = 0; }\n",
		databaseFile: database("m.c", "a.c", "u.c -DN=1", "u.c -DN=4", "u.c -DN=1 -DUNUSED", "v.c -fPIC", "v.c"),
	})
	first := s.checkCold()
	if s.wantFindings(first.Findings, "a.c:2", "u.c:2"); first.Stats.Functions != 7 {
		t.Errorf("want two variants of u.c and one of v.c: %+v", first.Stats)
	}
	for _, jobs := range []int{1, 8} {
		s.opts.Jobs, s.opts.CacheDir = jobs, t.TempDir()
		for _, run := range []struct {
			name    string
			noCache bool
			paths   string
		}{{"no cache", true, "v.c u.c m.c a.c"}, {"cold", false, ""}, {"warm", false, "u.c a.c v.c m.c"}} {
			s.opts.NoCache = run.noCache
			if got := withoutWork(s.request(analysis.Request{}, strings.Fields(cmp.Or(run.paths, "."))...)); got != withoutWork(first) {
				t.Errorf("%s with %d jobs gives\n%s\nwant\n%s", run.name, jobs, got, withoutWork(first))
			}
		}
	}
}
