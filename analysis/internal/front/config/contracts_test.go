package config

import (
	"strings"
	"testing"

	"fencepost/analysis/internal/contract"
)

func TestRulesReadBack(t *testing.T) {
	for line, want := range map[string]string{
		"f(p): counted_by(n)":                "",
		"f(return): sized_by(4 * n + 8)":     "",
		"s.p: counted_by(16)":                "",
		"s.p: ended_by(end - 1)":             "",
		"s.p: started_by(start)":             "",
		"null: string":                       "",
		"größe(p): single":                   "",
		"s.n: range(-1, 15)":                 "",
		"s.n: at_most(cap + 1)":              "",
		"f(p): none":                         "",
		"f ( p ): counted_by ( n*2 )":        "f(p): counted_by(2 * n)",
		"struct s->p: sized_by(0x10)":        "s.p: sized_by(16)",
		"s.n: range(0,\u00a07)":              "s.n: range(0, 7)",
		"s.n: at_most(7)":                    "s.n: range(0, 7)",
		"- 'f(p)': \"counted_by(n+1)\" # so": "f(p): counted_by(n + 1)",
	} {
		if want == "" {
			want = line
		}
		c, err := load(t, "contracts:\n  "+line)
		if err != nil {
			t.Errorf("%s: %v", line, err)
		} else if r := c.Contracts[0]; r.Target.String()+": "+r.Claim() != want || r.Line != 2 {
			t.Errorf("%s gives %+v", line, r)
		}
	}
}

func TestWrongRules(t *testing.T) {
	for line, want := range map[string]string{
		"f(p, n): single":                        `:2: "f(p, n)" names nothing`,
		"f(p): counted(n)":                       `:2: f(p): unknown contract "counted(n)": use counted_by(n)`,
		"f(p):":                                  `:2: f(p): unknown contract ""`,
		"f(p): [single]":                         ":2: a contract must be text",
		"f(p): counted_by(n / 2)":                `takes a name, a number, or a sum such as n + 1, not "n / 2"`,
		"f(p): counted_by(010)":                  `not "010"`,
		"f(p): counted_by":                       `counted_by takes a name`,
		"f(p): counted_by(2 * n + 1)":            "divide what is added",
		"f(p): counted_by(0 * n)":                "must be positive",
		"f(p): sized_by(99999999999999999999)":   "larger than the limit",
		"f(p): sized_by(n-99999999999999999999)": "larger than the limit",
		"f(p): counted_by(p)":                    "p cannot bound itself",
		"f(p): ended_by(4)":                      "the name of a pointer",
		"f(p): string(4)":                        "takes no argument",
		"s.n: at_most(2 * m)":                    "takes no factor",
		"s.n: range(3, 2)":                       "is empty",
		"s.n: range(0..2)":                       "two whole numbers",
		"s.n: range(0, 0xffffffffffffffff)":      "64 bits",
		"s.p: single\n  s->p: none":              ":3: s.p already has a contract on line 2",
		"g:\u00a0none\n  h: none":                "a no-break space follows a colon",
		"- f(p) single":                          ":2: contracts must hold lines",
	} {
		if _, err := load(t, "contracts:\n  "+line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", line, err, want)
		}
	}
}

func TestAddContract(t *testing.T) {
	rule := Rule{Target: Target{contract.Param, "f", "p"}, Form: contract.Counted, By: "n", Plus: 1}
	for text, want := range map[string]string{
		"":                                        "contracts:\n  @\n",
		"# caf\xe9":                               "# caf\xe9\ncontracts:\n  @\n",
		"\uFEFFstrict: true\r\n":                  "\uFEFFstrict: true\r\ncontracts:\r\n  @\r\n",
		"  strict: true\n":                        "  strict: true\n  contracts:\n    @\n",
		"strict: true\n...\n":                     "contracts:\n  @\nstrict: true\n...\n",
		"{strict: true}":                          "{contracts: {@}, strict: true}",
		"contracts: # ours\nstrict: true\n":       "contracts: # ours\n  @\nstrict: true\n",
		"contracts: ~\n":                          "contracts: {@}\n",
		"\uFEFFcontracts: {}\n":                   "\uFEFFcontracts: {@}\n",
		"contracts: [é: none]\n":                  "contracts: [@, é: none]\n",
		"contracts:\n    g: none # why\n\n# end":  "contracts:\n    g: none # why\n    @\n\n# end",
		"contracts:\r- g: none\rstrict: true":     "contracts:\r- g: none\r- @\rstrict: true",
		"contracts:\n  g: >\n    none\n":          "contracts:\n  @\n  g: >\n    none\n",
		"contracts:\n  f( p ): 'single' # why\n":  "contracts:\n  f( p ): \"counted_by(n + 1)\" # why\n",
		"contracts:\n  f(p): counted_by(n+1)\n":   "contracts:\n  f(p): counted_by(n+1)\n",
		"contracts: {é: none, f(p): none}\n---\n": "contracts: {é: none, f(p): \"counted_by(n + 1)\"}\n---\n",
	} {
		edit, err := AddContract(FileName, []byte(text), rule)
		want = strings.Replace(want, "@", `"f(p)": "counted_by(n + 1)"`, 1)
		if got := string(edit.Apply([]byte(text))); err != nil || got != want {
			t.Errorf("%q gives %q, %v; want %q", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"strict: perhaps":                     ":1: strict must be",
		"\xff\xfe#\x00":                       "UTF-16",
		"contracts:\n  f(p): >\n    single\n": "by hand",
	} {
		if _, err := AddContract(FileName, []byte(text), rule); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
	rule.Name = "p): none\nflags: [-DX]\n#"
	if edit, err := AddContract(FileName, nil, rule); err == nil {
		t.Errorf("a name that is none gives %+v", edit)
	}
}
