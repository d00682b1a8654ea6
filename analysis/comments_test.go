package analysis_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis"
)

// A session holds a cache and a server, whose files are all open, against a cold check.
type session struct {
	*sandbox
	server *analysis.Engine
	open   []string
	shown  map[string][]analysis.Finding
}

func newSession(t *testing.T, files tree) *session {
	s := &session{sandbox: newSandbox(t, files), shown: map[string][]analysis.Finding{}}
	inMemory := *s.sandbox
	inMemory.opts.NoCache = true
	s.server = inMemory.engine()
	s.index(s.server)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if strings.HasSuffix(name, ".c") {
			s.open = append(s.open, s.path(name))
			s.refresh(s.path(name))
		}
	}
	return s
}

func (s *session) refresh(path string) {
	s.Helper()
	snapshot, err := s.server.Analyze(s.Context(), path, nil)
	s.must(err)
	s.shown[path] = snapshot.Findings
}

// edit changes a file. As in an editor, the others are analysed again only if they are said to be stale.
func (s *session) edit(name, old, replacement string) {
	s.Helper()
	s.replace(name, old, replacement)
	s.refresh(s.path(name))
	for _, path := range s.server.Stale(s.open) {
		s.refresh(path)
	}
}

// agreed returns the findings, on which the cache and the server must agree with a cold check.
func (s *session) agreed() []analysis.Finding {
	s.Helper()
	cold := s.checkCold()
	if diff := cmp.Diff(withoutWork(cold), withoutWork(s.check())); diff != "" {
		s.Errorf("-cold +warm:\n%s", diff)
	}
	served := []analysis.Finding{}
	for _, path := range s.open {
		served = append(served, s.shown[path]...)
	}
	if diff := cmp.Diff(cold.Findings, served); diff != "" {
		s.Errorf("-cold +server:\n%s", diff)
	}
	return cold.Findings
}

func TestCommentsFollowTheirFault(t *testing.T) {
	const (
		fill   = "void fill(char *p, int last) {\n  for (int i = 0; i <= last; i++)\n    p[i] = 0; //1\n}\n"
		beyond = "void fill(char *p, int n) {\n  for (int i = 0; i <= n; i++)\n    p[i] = 0; //1\n}\n"
		filler = "void fill(char *, int);\nvoid pass(char *p, int n) {\n  fill(p, n); //2\n}\nvoid f(void) {\n  char a[8];\n  pass(a, 8);\n}\n"
		get    = "int tab[16];\nint get(int i) {\n  return tab[i]; //1\n}\n"
		byAge  = "int tab[16];\nint get(int age) {\n  if (age < 0 || age > 100) return 0;\n  return tab[age / 5]; //1\n}\n"
		local  = "int get(int unused) {\n  char a[4];\n  for (int i = 0; i <= 4; i++) a[i] = 0;\n  return a[0];\n}\n"
		getter = "int get(int);\nint f(void) {\n  return get(100); //2\n}\n"
		mark   = "int getchar(void);\nchar seen[8];\nint get(int n) {\n  int i = getchar();\n  if (i >= 0 && i < n)\n    seen[i] = 1; //1\n  return 0;\n}\n"
		wraps  = "int scanf(const char *, ...);\nint get(int unused) {\n  unsigned n;\n  char b[8];\n  if (scanf(\"%u\", &n) != 1 || n + 1 > 8) return 0;\n  return b[n] = 0; //1\n}\n"
	)
	for name, c := range map[string]struct {
		lib, app string
		at, code string // the comment takes the place of //1 in lib.c, or of //2 in app.c
		finding  string
		covered  bool
	}{
		"at the access":                           {fill, filler, "//1", "out-of-bounds", "app.c:7", true},
		"at a call on the way":                    {fill, filler, "//2", "possible-out-of-bounds", "app.c:7", true},
		"for an unproved access":                  {fill, filler, "//1", "unproved-access", "app.c:7", false},
		"for another kind of fault":               {fill, filler, "//1", "use-after-free, size-overflow, overlapping-copy", "app.c:7", false},
		"at a call of a function with a contract": {beyond, filler, "//2", "possible-out-of-bounds", "lib.c:3", true},
		"at the call that brings the buffer": {
			beyond, strings.NewReplacer(" //2", "", "pass(a, 8);", "pass(a, 8); //2").Replace(filler), "//2", "out-of-bounds", "lib.c:3", true,
		},
		"for a hint":                {get, getter, "//1", "unchecked-access", "app.c:3", false},
		"for a hint that has gone":  {byAge, getter, "//1", "unchecked-access", "lib.c:4", false},
		"for input at the access":   {mark, strings.Replace(getter, "100", "9", 1), "//1", "unchecked-access", "app.c:3", true},
		"for what is now a wrap":    {wraps, getter, "//1", "unchecked-access", "lib.c:5", true},
		"at a call":                 {byAge, getter, "//2", "out-of-bounds", "lib.c:4", true},
		"at a call that never runs": {byAge, getter + "int main(void) { return get(1); }\n", "//2", "out-of-bounds", "lib.c:4", true},
		"at a call of a caller": {
			byAge, "int get(int);\nint pass(int n) { return get(n); }\nint f(void) {\n  return pass(100); //2\n}\n", "//2", "out-of-bounds", "lib.c:4", true,
		},
		"at a call that has no say": {local, getter, "//2", "possible-out-of-bounds", "lib.c:3", false},
		"at a call, for another fault": {
			byAge, "int get(int), b[2];\nint f(void) {\n  return get(1) + b[2]; //2 fencepost-ignore[out-of-bounds]\n}\n", "//2", "possible-out-of-bounds", "lib.c:4", false,
		},
		"at a call of another function": {
			byAge, "int get(int), other(int);\nint f(void) {\n  other(100); //2\n  return get(100);\n}\n", "//2", "out-of-bounds", "lib.c:4", false,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSession(t, tree{"lib.c": c.lib, "app.c": c.app})
			s.wantFindings(s.agreed(), c.finding)
			file, comment := map[string]string{"//1": "lib.c", "//2": "app.c"}[c.at], "// fencepost-ignore["+c.code+"]"
			s.edit(file, c.at, comment)
			if !c.covered {
				s.wantFindings(s.agreed(), c.finding)
				return
			}
			s.wantFindings(s.agreed())
			s.edit(file, comment, c.at)
			s.wantFindings(s.agreed(), c.finding)
		})
	}
}

func TestCommentInOneProgramCoversALibraryInAll(t *testing.T) {
	t.Parallel()
	s := newSession(t, tree{
		"lib/lib.c":  "int tab[16];\nint get(int age) {\n  if (age < 0 || age > 100) return 0;\n  return tab[age / 5];\n}\n",
		"one/main.c": "int get(int);\nint main(void) {\n  return get(100); //\n}\n",
		"two/main.c": "int get(int);\nint main(int argc, char **argv) { return get(argc); }\n",
	})
	s.wantFindings(s.agreed(), "lib/lib.c:4")
	s.edit("one/main.c", "//", "// fencepost-ignore[out-of-bounds]")
	s.wantFindings(s.agreed())
}
