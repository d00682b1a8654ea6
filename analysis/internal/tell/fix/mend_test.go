package fix_test

import (
	"slices"
	"strings"
	"testing"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/fix"
)

// mended returns a function after the first fix for a write by its last call of callee, or "" if there is no fix.
func mended(code, callee string, f verdict.Finding) string {
	file := source.New([]byte(code))
	f.Callee, f.Write, f.Verdict = callee, true, verdict.Possible
	p := fix.Problem{Finding: f, Node: file.CallAt(strings.LastIndex(code, callee))}
	if at := strings.Index(code, "malloc"); at >= 0 {
		p.Origin = file.CallAt(at)
	}
	fixes := fix.Mend(p)
	if len(fixes) == 0 {
		return ""
	}
	for _, e := range slices.Backward(fixes[0].Edits) {
		code = code[:e.Start] + e.Text + code[e.End:]
	}
	return code
}

func TestPiecesInLoops(t *testing.T) {
	const code = `char *f(char **w, int n) {
  size_t need = 1;
  for (int i = 0; i < n; i++) need += strlen(w[i]);
  char *s = malloc(need);
  strcpy(s, "<");
  for (int i = 0; i < n; i++) { strcat(s, w[i]); strcat(s, ", "); }
  return s;
}`
	block := verdict.Finding{Object: evidence.Object{Storage: evidence.Heap, Name: "s", ElemSize: 1}}
	want := strings.NewReplacer("+= strlen(w[i])", "+= strlen(w[i]) + 2", "malloc(need)", "malloc(need + 1)").Replace(code)
	if got := mended(code, "strcat", block); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	for _, change := range [][2]string{
		{"i < n; i++) {", "i <= n; i++) {"},   // other rounds than those that were measured
		{") need +=", ") if (i) need +="},     // a piece that may not be counted
		{`strcpy(s, "<");`, "start(s);"},      // a piece of unknown length
		{"return s;", "return s + need - 1;"}, // the sum has another use
	} {
		if got := mended(strings.Replace(code, change[0], change[1], 1), "strcat", block); got != "" {
			t.Errorf("with %q, got\n%s", change[1], got)
		}
	}
}

func TestTerminatorNeedsRoom(t *testing.T) {
	open := verdict.Finding{
		Object: evidence.Object{Storage: evidence.Member, Name: "u->name", Bytes: "8", Count: "8", ElemSize: 1},
		Owed:   true, Seen: verdict.Seen{Unterminated: true}, Claims: []contract.Claim{{Form: contract.Terminated}},
	}
	for guard, fits := range map[string]bool{"n >= sizeof u->name": true, "n > 7": true, "n > sizeof u->name": false, "n < 2": false} {
		got := mended("void f(struct user *u, char *s, size_t n) { if ("+guard+") return; memcpy(u->name, s, n); }", "memcpy", open)
		if strings.Contains(got, `n); u->name[n] = '\0'; }`) != fits || !fits && got != "" {
			t.Errorf("behind %q, got %q", guard, got)
		}
	}
}
