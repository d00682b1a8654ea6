package report

import (
	"fmt"
	"strings"
	"testing"

	"fencepost/analysis/internal/contract"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

// oneFile is a program in which instruction n is located at the n-th @ of the text.
type oneFile struct {
	text  *source.File
	marks []int
}

func parse(marked string) *oneFile {
	p := &oneFile{text: source.New([]byte(strings.ReplaceAll(marked, "@", ""))), marks: []int{-1}}
	offset := 0
	for piece := range strings.SplitSeq(marked, "@") {
		offset += len(piece)
		p.marks = append(p.marks, offset)
	}
	return p
}

func (p *oneFile) Position(_ ir.Symbol, at ir.Loc) Position {
	if at == 0 {
		return Position{}
	}
	line, column := p.text.Position(p.marks[at])
	return Position{"t.c", line, column}
}

func (p *oneFile) GlobalPosition(ir.Symbol) Position          { return Position{} }
func (p *oneFile) Source(string) *source.File                 { return p.text }
func (p *oneFile) Function(ir.Symbol) *Function               { return nil }
func (p *oneFile) Callers(ir.Symbol) []Caller                 { return nil }
func (p *oneFile) Contract(contract.Claim) *contract.Contract { return nil }
func (p *oneFile) Contracts(string) []contract.Contract       { return nil }
func (p *oneFile) Locate(ir.Symbol, ir.ID) ir.Loc             { return 0 }

func (p *oneFile) spelled(s diag.Span) string {
	return string(p.text.Text[p.text.Offset(s.Line, s.Column):p.text.Offset(s.EndLine, s.EndColumn)])
}

func function(result verdict.Result) *Function {
	return &Function{Symbol: "f", Name: "f", Position: Position{"t.c", 1, 0}, Result: &result, Open: true}
}

// overruns returns a function in which each site is outside the array a.
func overruns(sites ...proof.Site) *Function {
	var result verdict.Result
	for i, site := range sites {
		result.Accesses = append(result.Accesses, verdict.Access{Site: site, Verdict: verdict.Possible})
		result.Findings = append(result.Findings, verdict.Finding{
			Site: site, Access: i, Verdict: verdict.Possible, Object: evidence.Object{Name: "a"},
		})
	}
	return function(result)
}

func load(at ir.Loc) proof.Site  { return proof.Site{At: at, Arg: -1} }
func store(at ir.Loc) proof.Site { return proof.Site{At: at, Arg: -1, Write: true} }

func TestWholeFinding(t *testing.T) {
	p := parse("void f(void) {\n  char @line[200];\n  for (int i = 0; i @<= 200; i++)\n    line[i] @= ' ';\n}")
	fn := overruns(store(3))
	f := &fn.Result.Findings[0]
	f.Object = evidence.Object{Storage: evidence.Local, Name: "line", Place: evidence.Place{At: 1}, Bytes: "200", Count: "200", Elem: "char", ElemSize: 1}
	f.Index, f.Offset, f.Bytes, f.Excess, f.ByOne, f.OpenAbove = "200", "200", "1", 1, true, true
	f.Operand = verdict.Operand{Known: true, Arg: -1, Value: "200", Min: "0", Max: "199", End: "200"}
	f.Steps = []evidence.Step{{Kind: evidence.LastIteration, Place: evidence.Place{At: 2}, Name: "i", Value: "200"}}

	got := New(p, Options{}).Findings(fn)
	got[0].Fixes, got[0].Aliases = got[0].Fixes[:1], nil
	span := func(line, from, to int) diag.Span {
		return diag.Span{Line: line, Column: from, EndLine: line, EndColumn: to}
	}
	want := []diag.Finding{{
		File: "t.c", Span: span(4, 5, 12), Function: "f", Code: codes.Possible, Severity: codes.Warning,
		Message: "'line[i]' writes past the end of 'line' (200 chars): 'i' reaches 200",
		Related: []diag.Note{
			{File: "t.c", Span: span(2, 8, 12), Message: "'line' is declared here"},
			{File: "t.c", Span: span(3, 21, 23), Message: "'i <= 200' lets the loop run with i = 200"},
		},
		Fixes: []diag.Fix{{Title: "Change '<=' to '<' in 'i <= 200'", Preferred: true, Edits: []diag.Edit{{Span: span(3, 21, 23), NewText: "<"}}}},
	}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFindingsStandOnTheirExpression(t *testing.T) {
	for name, c := range map[string]struct {
		body  string
		sites []proof.Site
		want  string
	}{
		"read and write of one":   {"a[i] @+= 1;", []proof.Site{load(1), store(1)}, "['a[i]' can write]"},
		"twice in a statement":    {"a[i] @= @a[i] + 1;", []proof.Site{load(2), store(1)}, "['a[i]' can write]"},
		"twice from a macro":      {"x = @@MAX(a[i], b[i]);", []proof.Site{load(1), load(2)}, "['a[i]' can read]"},
		"in a macro's body":       {"x = @@TWICE(a, i);", []proof.Site{load(1), load(2)}, "['TWICE(a, i)' can read]"},
		"a macro as the target":   {"AT(a, i) @= 0;", []proof.Site{store(1)}, "['AT(a, i)' can write]"},
		"two loads at one place":  {"x = @@a[i][j];", []proof.Site{load(1), load(2)}, "['a[i]' can read 'a[i][j]' can read]"},
		"a row is no load":        {"x = @a[i][j];", []proof.Site{load(1)}, "['a[i][j]' can read]"},
		"both sides of a copy":    {"a[i] = @b[j];", []proof.Site{store(1), {At: 1, Arg: 1}}, "['a[i]' can write 'b[j]' can read]"},
		"a member of an element":  {"x = a[i].@m;", []proof.Site{load(1)}, "['a[i].m' can read]"},
		"no location: a function": {"x = 1;", []proof.Site{load(0)}, "[this read can read]"},
	} {
		p := parse("void f(void) {\n" + c.body + "\n}")
		var got []string
		for _, f := range New(p, Options{}).Findings(overruns(c.sites...)) {
			start, _, _ := strings.Cut(f.Message, " past")
			if got = append(got, start); start[0] == '\'' && !strings.HasPrefix(start, "'"+p.spelled(f.Span)+"'") {
				t.Errorf("%s: %q stands on %q", name, f.Message, p.spelled(f.Span))
			}
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}

func TestSuppression(t *testing.T) {
	const ignore = "fencepost-ignore[possible-out-of-bounds]"
	for body, want := range map[string]int{
		"a[i] @= 0; // " + ignore + ": meant":                              0,
		"/* " + ignore + " */ a[i] @= 0;":                                  0,
		"// " + ignore + ": meant\r\na[i] @= 0;":                           0,
		"// " + ignore + ": a reason\n// of two lines\na[i] @= 0;":         0,
		"/* " + ignore + ": a reason\n of two lines */\na[i] @= 0;":        0,
		"if (x) // " + ignore + "\n a[i] @= 0;":                            0,
		"// " + ignore + "\nx =\n a[i] @= 0;":                              0,
		"// fencepost-ignore[size-overflow, possible-out-of-bounds]\n@*a;": 0,
		"// fencepost-ignore[out-of-bounds]\na[i] @= 0;":                   0,
		"// fencepost-ignore[unproved-access, size-overflow]\na[i] @= 0;":  1,
		"// fencepost-ignore\na[i] @= 0;":                                  1,
		"// " + ignore + "\n\na[i] @= 0;":                                  1,
		"// " + ignore + "\nx = 1;\na[i] @= 0;":                            1,
		"x = 1; // " + ignore + "\na[i] @= 0;":                             1,
		"a[i] @= 0;\n// " + ignore:                                         1,
		`a[i] @= "// ` + ignore + `"[0];`:                                  1,
	} {
		if got := New(parse("void f(void) {\n"+body+"\n}"), Options{}).Findings(overruns(store(1))); len(got) != want {
			t.Errorf("%q: got %d findings, want %d", body, len(got), want)
		}
	}
}

func TestCallersAndStrictnessDecideWhatIsShown(t *testing.T) {
	p := parse("int f(int i, int *p) {\nreturn @a[i] + @*p;\n}")
	for name, c := range map[string]struct {
		open, strict bool
		settled      verdict.Verdict
		want         string
	}{
		"open":            {true, false, verdict.Conditional, "[hint unchecked-access a[i]]"},
		"open and strict": {true, true, verdict.Conditional, "[warning unproved-access a[i] warning unproved-access *p]"},
		"closed":          {false, false, verdict.Conditional, "[]"},
		"closed, strict":  {false, true, verdict.Conditional, "[warning unproved-access a[i] warning unproved-access *p]"},
		"proved, strict":  {false, true, verdict.Safe, "[warning unproved-access *p]"},
	} {
		fn := overruns(load(1))
		fn.Result.Findings[0].Verdict, fn.Result.Findings[0].OnlyIfOpen = verdict.Conditional, true
		fn.Result.Accesses = append(fn.Result.Accesses, verdict.Access{Site: load(2), Verdict: verdict.Unknown, Reason: proof.UnknownSize})
		fn.Open, fn.Verdicts = c.open, []verdict.Verdict{c.settled, verdict.Unknown}
		var got []string
		for _, f := range New(p, Options{Strictness: StrictnessOf(c.strict, false)}).Findings(fn) {
			got = append(got, string(f.Severity), f.Code, p.spelled(f.Span))
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}

func TestAccessesSeenThroughTwoFiles(t *testing.T) {
	p := parse("int f(void) {\n  return p->\n@next->@value;\n}")
	through := func(last verdict.Verdict) []diag.Access {
		return New(p, Options{}).Accesses(function(verdict.Result{Accesses: []verdict.Access{
			{Site: load(1), Verdict: verdict.Safe}, {Site: load(2), Verdict: last},
		}}))
	}
	var got []string
	for _, a := range MergeAccesses(append(through(verdict.Safe), through(verdict.Unknown)...)) {
		got = append(got, fmt.Sprintf("%d:%d %s", a.Line, a.Column, a.Verdict))
	}
	if diff := cmp.Diff([]string{"2:10 safe", "2:10 unknown"}, got); diff != "" {
		t.Error(diff)
	}
}

// FuzzFindings puts every kind of finding on every token of any text: none may
// panic, and the edits of a fix must be in order and leave directives alone.
func FuzzFindings(f *testing.F) {
	f.Add("#define N 4\nint f(int n) {\n\tchar b[N], *p = malloc(strlen(s));\n\tfor (i = n; i <= N; i--)\n\t\tif (x) b[i++] = *p++; else goto out;\nout: free(p);\n\treturn n && b[g()];\n}")
	f.Add("void f(void) { unsigned n = w * h; n = read(0, b, 8); b[n] = 0; do strcat(b, s); while (scanf(\"%s\", b)); memcpy(b, malloc(n * 4), 9); }")
	f.Fuzz(func(t *testing.T, text string) {
		p := &oneFile{text: source.New([]byte(text)), marks: []int{-1}}
		for _, token := range p.text.Tokens() {
			p.marks = append(p.marks, int(token.Start))
		}
		for at := 1; at < min(len(p.marks), 100); at++ {
			for variant := range 48 {
				for _, finding := range New(p, Options{}).Findings(function(verdict.Result{Findings: []verdict.Finding{anyFinding(p, at, variant)}})) {
					for _, fix := range finding.Fixes {
						checkEdits(t, p.text, fix)
					}
				}
			}
		}
	})
}

func anyFinding(p *oneFile, at, variant int) verdict.Finding {
	elsewhere := func(salt int) evidence.Place { return evidence.Place{At: ir.Loc((at*salt + variant) % len(p.marks))} }
	f := verdict.Finding{
		Site: proof.Site{At: ir.Loc(at), Arg: -1, Write: variant%2 == 0}, Access: -1,
		Problem: verdict.Problem(max(variant/4%6-2, 0)), Verdict: verdict.Unchecked + verdict.Verdict(variant%3),
		Object:  evidence.Object{Storage: evidence.Storage(variant % 7), Name: "b", Place: elsewhere(3), Bytes: "4", Count: "4", ElemSize: 1},
		Operand: verdict.Operand{Known: true, Arg: -1, Unsigned: variant%5 == 0, Value: "4", Min: "0", Max: "3", End: "4"},
		Index:   "4", Offset: "0", Excess: 1, OpenAbove: true, OpenBelow: variant%4 == 1,
		Steps: []evidence.Step{{Kind: evidence.StepKind(variant % 11), Place: elsewhere(5)}},
	}
	if variant >= 24 {
		f.Callee, f.Arg, f.Operand.Arg, f.Operand.Length = p.text.Spell(at-1), variant/2%2, 1+variant%2, variant%8 == 0
	}
	return f
}

func checkEdits(t *testing.T, text *source.File, fix diag.Fix) {
	t.Helper()
	end := 0
	for _, e := range fix.Edits {
		r := source.Range{Start: text.Offset(e.Line, e.Column), End: text.Offset(e.EndLine, e.EndColumn)}
		if r.Start < end || r.End < r.Start {
			t.Fatalf("%s: the edits overlap: %v", fix.Title, fix.Edits)
		}
		end = r.End
		for _, d := range text.Directives() {
			if r.Start < d.End && d.Start < r.End {
				t.Fatalf("%s: %v changes a directive", fix.Title, e)
			}
		}
	}
}
