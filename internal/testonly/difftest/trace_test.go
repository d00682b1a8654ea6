package difftest

import (
	"math/big"
	"strings"
	"testing"

	"fencepost/analysis"
	"fencepost/internal/testonly/clangtest"
)

// The last statement of each body is the one whose outcome is given.
func TestTraceJudgesByExactBounds(t *testing.T) {
	cases := map[string]outcome{
		"sink = RD(OBJ(a), 3);":                                  ran | inside,
		"sink = RD(OBJ(a), 4);":                                  ran | outside,
		"sink = RD(OBJ(a), n & 7);":                              ran | inside | outside,
		"sink = RD(ADD(OBJ(a), 4), -5);":                         ran | outside,
		"sink = RD((long *)(OBJ(a) + 3), 0);":                    ran | outside,
		"sink = RD(PART(ADR(v), a), 4);":                         ran | outside,
		"int *p = PART(ADR(v), a);\nsink = RD(p, 4);":            ran | outside,
		"int *p = FIELD(ADR(v), len);\nsink = RD(p, 1);":         ran,
		"if (n > 0 && WRAP(n, +, 1) < 0)\nsink = RD(OBJ(a), 0);": ran | inside,
		"sink = RD(f1@(0), 0);":                                  ran | freed,
		"if (!setjmp(g2@)) f1@(1);\nsink = RD(g3@, 0);":          ran | freed,
		"f1@(1);\nsink = RD(OBJ(a), 0);":                         0,
		"sink = RD(OBJ(a), 9);\nsink = RD(OBJ(a), 0);":           ran | inside,
		"WR(OBJ(a), 9) = 0;\nsink = RD(OBJ(a), 0);":              0,
		"if (n > 0 && n + 1 < 0)\nsink = RD(OBJ(a), 0);":         0,
		"for (;;) {}\nsink = RD(OBJ(a), 0);":                     0,
		"int *p = malloc(4); free(p);\nsink = RD(p, 0);":         ran | freed,
		"char s[2] = \"ab\";\nstrlen(OBJ(s));":                   ran | outside,
		"char s[3] = \"ab\";\nstrlen(OBJ(s));":                   ran | inside,
	}
	const helper = `jmp_buf g2@;
int *g3@ = 0;
int *f1@(int jumps) { ENTER() int local = 0;
g3@ = ADR(local);
if (jumps) longjmp(g2@, 1);
return g3@; }
`
	var programs []program
	var bodies []string
	for body := range cases {
		text := helper + "int entry@(int n) { ENTER()\nint a[4] = {0}; struct vec v = {0};\n" + body + "\nreturn 0; }"
		programs, bodies = append(programs, program{lines: strings.Split(text, "\n"), args: []string{"input()"}}), append(bodies, body)
	}
	seen, err := newChecker(t, clangtest.Newest(t), nil).run(t.Context(), t.TempDir(), programs)
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range programs {
		if got := seen[len(p.lines)-2].read; got != cases[bodies[i]] {
			t.Errorf("%s: the outcome is %04b, want %04b", bodies[i], got, cases[bodies[i]])
		}
		seen = seen[len(p.lines):]
	}
}

func TestEachClaimCanBeContradicted(t *testing.T) {
	for _, c := range []struct {
		verdict string
		seen    outcome
		wrong   bool
	}{
		{"safe", ran | inside, false},
		{"safe", ran | inside | outside, true},
		{"safe", ran | freed, true},
		{"unreachable", 0, false},
		{"unreachable", ran, true},
		{"out-of-bounds", ran | outside, false},
		{"out-of-bounds", ran | inside | outside, true},
		{"unknown", ran | inside | outside, false},
	} {
		r := result{checked: map[string]int{}}
		r.judge(0, "read", []analysis.Access{{Kind: "read", Verdict: c.verdict}}, c.seen)
		if wrong := len(r.contradictions) > 0; wrong != c.wrong {
			t.Errorf("%s against the outcome %04b: %v", c.verdict, c.seen, r.contradictions)
		}
	}
}

func TestRangesAreComparedWithValues(t *testing.T) {
	o := observation{names: []string{"i", "n"}, samples: [][]*big.Int{
		{big.NewInt(-2), big.NewInt(5)},
		{big.NewInt(4), big.NewInt(5)},
	}}
	for said, wrong := range map[string]bool{
		"-2 … n - 1, in steps of 3": false, "at most min(2*n, 4)": false, "-n or more": false, "0 … k": true,
		"-2 … n - 2": true, "-1 or more": true, "at most 3": true, "4": true, "-2 … 6, in steps of 4": true,
	} {
		r := result{checked: map[string]int{}}
		r.judgeRange(0, &analysis.Hover{Paragraphs: [][]analysis.Text{{{Text: "i is " + said + "."}}}}, o)
		if (len(r.contradictions) > 0) != wrong || r.checked[claimRange] != 1 {
			t.Errorf("i is %s: %v, %v", said, r.contradictions, r.checked)
		}
	}
}
