package analysis_test

import (
	"slices"
	"strings"
	"testing"

	"fencepost/analysis"
)

// A summary cannot say what the loop gives, so only a run through the body can tell these edits apart.
func TestEditsToWhatARunWentThrough(t *testing.T) {
	const (
		user  = "int pick(int);\nint f(void) {\n  char a[8];\n  return a[pick(2) & 15] = 0;\n}\n"
		loop  = "for (int k = 1, end = n; k < end; k++) n = (n * n) ^ 1; return n; }\n"
		mixes = "(int n) { " + loop
	)
	for name, c := range map[string]struct {
		files tree
		file  string // in which "^ 1" is edited
	}{
		"in the same file": {tree{"a.c": user + "int pick" + mixes}, "a.c"},
		"in another file":  {tree{"a.c": user, "b.c": "int pick" + mixes}, "b.c"},
		"two calls deep":   {tree{"a.c": user, "b.c": "static int inner" + mixes + "int pick(int n) { return inner(n); }\n"}, "b.c"},
		"three calls and files deep": {tree{
			"a.c": user, "b.c": "int middle(int);\nint pick(int n) { return middle(n); }\n",
			"c.c": "int inner(int);\nint middle(int n) { return inner(n); }\n", "d.c": "int inner" + mixes,
		}, "d.c"},
		"through a pointer": {tree{
			"a.c": user, "b.c": "int inner(int);\nstatic int (*const hook)(int) = inner;\nint pick(int n) { return hook(n); }\n", "c.c": "int inner" + mixes,
		}, "c.c"},
		"a table of the callee": {tree{
			"a.c": user, "b.c": "static const int table[4] = {0, 15, 4 ^ 1, 3};\nint pick(int n) { return table[n & 3]; }\n",
		}, "b.c"},
		"a table in a third file": {tree{
			"a.c": user, "b.c": "extern const int table[4];\nint pick(int n) { return table[n & 3]; }\n", "c.c": "const int table[4] = {0, 15, 4 ^ 1, 3};\n",
		}, "c.c"},
		"in a cycle": {tree{
			"a.c": user, "b.c": "int back(int);\nint pick(int n) { return n > 5 ? 0 : back(n); }\n",
			"c.c": "int pick(int);\nint back(int n) { if (n > 2) return pick(n + 1); " + loop,
		}, "c.c"},
		"in the finding's own cycle": {tree{
			"a.c": user, "b.c": "int f(void);\nint pick(int n) { if (n > 2) return f(); " + loop,
		}, "b.c"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSession(t, c.files)
			s.wantFindings(s.agreed())
			last := "^ 1"
			for _, edit := range []struct{ text, index string }{{"^ 8", "12"}, {"^ 9", "13"}, {"^ 2", ""}} {
				s.edit(c.file, last, edit.text)
				last = edit.text
				findings := slices.DeleteFunc(s.agreed(), func(f analysis.Finding) bool { return f.Severity == analysis.Hint })
				if edit.index == "" {
					s.wantFindings(findings)
				} else if s.wantFindings(findings, "a.c:4"); len(findings) == 1 && !strings.Contains(findings[0].Message, " "+edit.index) {
					t.Errorf("after %q, the index is not %s: %s", edit.text, edit.index, findings[0].Message)
				}
			}
		})
	}
}

func TestFlowIsInTheOrderOfExecution(t *testing.T) {
	t.Parallel()
	s := newSandbox(t, tree{"t.c": `void *malloc(__SIZE_TYPE__); int getchar(void);
static void fill(char *p, int n) {
  for (int i = 0; i <= n; i++)
    p[i] = 0;
}
static void pass(char *p, int n) { fill(p, n); }
void through_calls(void) {
  int n = getchar();
  if (n < 1) return;
  char *p = malloc(n);
  if (p) pass(p, n);
}
void in_place(void) {
  char a[8];
  for (int i = 0; i <= 8; i++)
    a[i] = 0;
}
void proved(void) { char a[8]; a[8] = 0; }
`})
	want := map[string][]int{"through_calls": {8, 10, 11, 6, 3, 4}, "in_place": {15, 16}, "proved": nil}
	findings := s.check().Findings
	s.wantFindings(findings, "t.c:11", "t.c:16", "t.c:18")
	for _, f := range findings {
		var lines []int
		for _, step := range f.Flow {
			if lines = append(lines, step.Line); strings.Contains(step.Message, "'n - 1'") {
				t.Errorf("a value is compared with itself: %s", step.Message)
			}
		}
		if !slices.Equal(slices.Compact(lines), want[f.Function]) {
			t.Errorf("%s: want lines %v, got %+v", f.Function, want[f.Function], f.Flow)
		}
	}
}
