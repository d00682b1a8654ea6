package config

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"fencepost/analysis/internal/contract"
)

// Target is a slot by its names in C.
type Target struct {
	Kind  contract.Kind
	Owner string // the function, the global, or the tag or a typedef of the struct
	Name  string // of the parameter or the member
}

// String returns the target as a key under `contracts`.
func (t Target) String() string {
	switch t.Kind {
	case contract.Param:
		return t.Owner + "(" + t.Name + ")"
	case contract.Result:
		return t.Owner + "(return)"
	case contract.Member:
		return t.Owner + "." + t.Name
	default:
		return t.Owner
	}
}

// Rule is a contract as the configuration states it. Its amount is Times * By + Plus.
type Rule struct {
	Target
	Form        contract.Form
	Bytes       bool   // a count is one of bytes
	By          string // the sibling; empty if the amount is Plus alone
	Times, Plus int64
	Min, Max    int64

	Line, Column int
}

// Same reports whether two rules say the same, wherever they stand.
func (r Rule) Same(other Rule) bool {
	other.Line, other.Column = r.Line, r.Column
	return r == other
}

// Claim returns what the rule says, as the value of its key.
func (r Rule) Claim() string {
	switch r.Form {
	case contract.Denied, contract.Single, contract.Terminated:
		return r.Word()
	case contract.Bounded:
		return fmt.Sprintf("%s(%d, %d)", r.Word(), r.Min, r.Max)
	default:
		return r.Word() + "(" + r.Amount() + ")"
	}
}

// Word returns the name of the rule's form.
func (r Rule) Word() string {
	if r.Bytes {
		return sizedBy
	}
	return formWords[r.Form]
}

// Amount returns the rule's amount as C.
func (r Rule) Amount() string {
	if r.By == "" {
		return strconv.FormatInt(r.Plus, 10)
	}
	text := r.By
	if r.Times > 1 {
		text = fmt.Sprintf("%d * %s", r.Times, text)
	}
	if r.Plus < 0 {
		return fmt.Sprintf("%s - %d", text, -r.Plus)
	} else if r.Plus > 0 {
		return fmt.Sprintf("%s + %d", text, r.Plus)
	}
	return text
}

const (
	sizedBy     = "sized_by"
	formsAdvice = "use counted_by(n), sized_by(n), ended_by(end), started_by(start), string, single, range(0, 9), at_most(n) or none"
	cName       = `([\pL_$][\pL\pN_$]*)`
	cNumber     = `(0[xX][0-9a-fA-F]+|0|[1-9][0-9]*)`

	// MaxAmount bounds the constants of a count, so that sizes in bytes do not overflow.
	MaxAmount = 1 << 40
)

var (
	formWords = []string{
		contract.Denied: "none", contract.Single: "single", contract.Counted: "counted_by", contract.Ended: "ended_by",
		contract.Started: "started_by", contract.Terminated: "string", contract.Bounded: "range", contract.Limited: "at_most",
	}
	targetSyntax = regexp.MustCompile(`^(?:struct\s+)?` + cName + `\s*(?:\(\s*` + cName + `\s*\)|(?:\.|->)\s*` + cName + `)?$`)
	claimSyntax  = regexp.MustCompile(`^(\w+)\s*(?:\(\s*(.*?)\s*\))?$`)
	amountSyntax = regexp.MustCompile(`^(?:` + cNumber + `|(?:` + cNumber + `\s*\*\s*)?` + cName + `(?:\s*\*\s*` + cNumber + `)?(?:\s*([-+])\s*` + cNumber + `)?)$`)
	rangeSyntax  = regexp.MustCompile(`^(-?)` + cNumber + `\s*,\s*(-?)` + cNumber + `$`)
)

// contracts takes lines of the form `target: claim`, with or without a leading dash.
func (p *parser) contracts(n *yaml.Node) {
	items := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode {
		items = n.Content
	}
	lines := map[Target]int{}
	for _, r := range p.Contracts {
		lines[r.Target] = r.Line
	}
	for _, item := range items {
		p.mapping(resolve(item), "contracts", func(key, value *yaml.Node) {
			r, err := ParseRule(p.scalar(key, "the name in a contract"), p.scalar(value, "a contract"))
			if err != nil {
				p.fail(key, "%v", err)
			} else if line, ok := lines[r.Target]; ok {
				p.fail(key, "%s already has a contract on line %d", r.Target, line)
			}
			r.Line, r.Column, lines[r.Target] = key.Line, key.Column, key.Line
			p.Contracts = append(p.Contracts, r)
		})
	}
}

// ParseRule reads the key and the value of a line under `contracts`.
func ParseRule(target, claim string) (r Rule, err error) {
	switch m := targetSyntax.FindStringSubmatch(plainSpaces(target)); {
	case m == nil:
		return r, fmt.Errorf("%q names nothing: write function(parameter), function(return), type.member or global", target)
	case m[2] == "return":
		r.Target = Target{contract.Result, m[1], ""}
	case m[2] != "":
		r.Target = Target{contract.Param, m[1], m[2]}
	case m[3] != "":
		r.Target = Target{contract.Member, m[1], m[3]}
	default:
		r.Target = Target{contract.Global, m[1], ""}
	}
	if err := r.parseClaim(plainSpaces(claim)); err != nil {
		return r, fmt.Errorf("%s: %w", r.Target, err)
	}
	return r, nil
}

// plainSpaces also undoes the no-break spaces of text that was pasted from a page.
func plainSpaces(text string) string { return strings.Join(strings.Fields(text), " ") }

func (r *Rule) parseClaim(claim string) error {
	m := claimSyntax.FindStringSubmatch(claim)
	if m == nil || m[1] != sizedBy && !slices.Contains(formWords, m[1]) {
		return fmt.Errorf("unknown contract %q: %s", claim, formsAdvice)
	}
	if r.Form, r.Bytes = contract.Counted, m[1] == sizedBy; !r.Bytes {
		r.Form = contract.Form(slices.Index(formWords, m[1]))
	}
	switch r.Form {
	case contract.Denied, contract.Single, contract.Terminated:
		if m[2] != "" {
			return fmt.Errorf("%s takes no argument", m[1])
		}
		return nil
	case contract.Bounded:
		return r.parseRange(m[2])
	default:
		return r.parseAmount(m[2])
	}
}

func (r *Rule) parseRange(text string) error {
	m := rangeSyntax.FindStringSubmatch(text)
	if m == nil {
		return fmt.Errorf("range takes two whole numbers, as in range(0, 15), not %q", text)
	}
	var errMin, errMax error
	r.Min, errMin = strconv.ParseInt(m[1]+m[2], 0, 64)
	r.Max, errMax = strconv.ParseInt(m[3]+m[4], 0, 64)
	switch {
	case errMin != nil || errMax != nil:
		return errors.New("the ends of a range must fit a signed integer of 64 bits")
	case r.Min > r.Max:
		return fmt.Errorf("the range from %d to %d is empty", r.Min, r.Max)
	}
	return nil
}

func (r *Rule) parseAmount(text string) error {
	m := amountSyntax.FindStringSubmatch(text)
	if m == nil || m[2] != "" && m[4] != "" {
		return fmt.Errorf("%s takes a name, a number, or a sum such as n + 1, not %q", r.Word(), text)
	}
	r.By, r.Times = m[3], 1
	r.Plus, _ = strconv.ParseInt(m[1]+m[5]+m[6], 0, 64) // none gives 0, and one out of range the nearest value
	if times := m[2] + m[4]; times != "" {
		r.Times, _ = strconv.ParseInt(times, 0, 64)
	}
	switch {
	case max(r.Plus, -r.Plus, r.Times) > MaxAmount || r.Plus < -MaxAmount:
		return fmt.Errorf("a number in %q is larger than the limit of 2^40", text)
	case r.Times != 1 && r.Form != contract.Counted:
		return fmt.Errorf("%s takes no factor", r.Word())
	case r.Times == 0 || r.Plus%r.Times != 0:
		return fmt.Errorf("in %q, the factor must be positive and divide what is added", text)
	case r.By == "" && r.Form == contract.Limited:
		r.Form, r.Max, r.Times, r.Plus = contract.Bounded, r.Plus, 0, 0
	case r.By == "" && r.Form != contract.Counted:
		return fmt.Errorf("%s takes the name of a pointer, not a number", r.Word())
	case r.Form == contract.Started && r.Plus != 0:
		return errors.New("started_by takes a name alone")
	case r.By != "" && (r.By == r.Name || r.Kind == contract.Global && r.By == r.Owner):
		return fmt.Errorf("%s cannot bound itself", r.By)
	}
	return nil
}
