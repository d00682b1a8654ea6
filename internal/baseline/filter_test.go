package baseline

import (
	"slices"
	"strings"
	"testing"

	"fencepost/analysis"
	"fencepost/internal/textfile"
)

// Each line is an expression in a function of its own, but for those that are named alike.
const program = `put p[i]
put q[i]
one put(a)
two put(b)
put n-1<8`

func on(line int) (string, analysis.Span) {
	function, expression, _ := strings.Cut(strings.Split(program, "\n")[line-1], " ")
	return function, analysis.Span{Line: line, Column: len(function) + 2, EndLine: line, EndColumn: len(function) + 2 + len(expression)}
}

const (
	certain  = "out-of-bounds"
	possible = "possible-out-of-bounds"
	freed    = "use-after-free"
)

func alias(relation analysis.Relation, line int, codes ...string) analysis.Alias {
	if codes == nil {
		codes = []string{certain, possible, uncheckedCode}
	}
	function, span := on(line)
	return analysis.Alias{File: "a.c", Span: span, Function: function, Relation: relation, Codes: codes}
}

func warning(line int, aliases ...analysis.Alias) analysis.Finding {
	function, span := on(line)
	return analysis.Finding{
		File: "a.c", Span: span, Function: function, Code: possible, Severity: analysis.Warning,
		Aliases: append([]analysis.Alias{alias(analysis.Same, line)}, aliases...),
	}
}

func TestFindingsThatMoveOrChangeTheirCode(t *testing.T) {
	t.Chdir(t.TempDir())
	sources := textfile.Sources{"a.c": textfile.NewLines([]byte(program))}
	old := func(line int, code string) Record {
		f := warning(line)
		f.Code = code
		return Record{Entry: Describe(f, sources)}
	}
	recent := func(line int, code string, severity analysis.Severity, access Access) Record {
		return Record{old(line, code).Entry, severity, access}
	}
	hint := warning(1)
	hint.Code, hint.Severity = uncheckedCode, analysis.Hint
	down, hinted := alias(analysis.Inner, 1), alias(analysis.Inner, 1)
	hinted.Hinted = true
	up := []analysis.Alias{alias(analysis.Outer, 3), alias(analysis.Outer, 4)}
	dangling := alias(analysis.Reblamed, 1, freed)
	wrap := Record{Entry: Entry{File: "a.c", Function: "put", Code: sizeOverflowCode, Expression: "n-1"}}

	type records = []Record
	type findings = []analysis.Finding
	for name, c := range map[string]struct {
		records  records
		findings findings
		fresh    []int
	}{
		"another code":                      {records{old(1, certain)}, findings{warning(1), warning(2)}, []int{2}},
		"a code of another kind":            {records{old(1, "unproved-access"), old(1, "overlapping-copy")}, findings{warning(1)}, []int{1}},
		"to every call":                     {records{old(1, certain)}, findings{warning(3, down), warning(4, down)}, nil},
		"to a call, leaving a hint":         {records{old(1, certain)}, findings{hint, warning(3, down)}, nil},
		"a call of another access":          {records{old(2, certain)}, findings{warning(3, down)}, []int{3}},
		"the access keeps its finding":      {records{old(1, certain)}, findings{warning(3, down), warning(1)}, []int{3}},
		"an old hint":                       {records{old(1, uncheckedCode)}, findings{warning(3, hinted)}, []int{3}},
		"a recent hint":                     {records{recent(1, uncheckedCode, analysis.Hint, Access{})}, findings{warning(1), warning(3, down)}, []int{1, 3}},
		"a recent record is for one call":   {records{recent(1, certain, analysis.Error, Access{})}, findings{warning(3, down), warning(4, down)}, []int{4}},
		"from every call, for one access":   {records{old(3, certain), old(4, certain)}, findings{warning(1, up...), warning(2, up...)}, []int{2}},
		"the call keeps its finding":        {records{old(3, certain)}, findings{warning(1, up...), warning(3)}, []int{1}},
		"a recent record names its access":  {records{recent(3, certain, analysis.Error, Access{"put", "q[i]"})}, findings{warning(1, up...), warning(2, up...)}, []int{1}},
		"once a use after free":             {records{old(1, freed)}, findings{warning(1, dangling)}, nil},
		"a recent use after free stays one": {records{recent(1, freed, analysis.Error, Access{})}, findings{warning(1, dangling)}, []int{1}},
		"once a wrap in the guard":          {records{wrap}, findings{warning(2), warning(1, alias(analysis.Reblamed, 5, sizeOverflowCode))}, []int{2}},
	} {
		var fresh []int
		for _, f := range (&Baseline{Findings: c.records, dir: resolve(".")}).Filter(c.findings, sources) {
			fresh = append(fresh, f.Line)
		}
		if !slices.Equal(fresh, c.fresh) {
			t.Errorf("%s: new on lines %v, want %v", name, fresh, c.fresh)
		}
	}
}
