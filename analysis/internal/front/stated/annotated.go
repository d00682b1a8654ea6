package stated

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/source"
)

// site is a declaration, with the variables that its annotations may name.
type site struct {
	*owner
	scope
	live bool // it is compiled
}

// annotated adds what the first annotation that can be read says of a variable.
func (f *finder) annotated(s site, v *variable, annotations []source.Annotation) {
	for _, a := range annotations {
		if f.taken[v.slot] {
			return
		}
		reached := !a.Conditional || f.oracle.reaches(s.path, a.Offset)
		r, ok := f.ruleOf(s, v, a)
		if !ok || !reached || !s.live {
			continue
		}
		if claim, err := s.claim(v, r); err == nil {
			f.add(claim, contract.Declaration, contract.Position{File: s.path, Line: a.Line, Column: a.Column})
		}
	}
}

func (f *finder) ruleOf(s site, v *variable, a source.Annotation) (r config.Rule, ok bool) {
	switch a.Says {
	case source.CountedBy, source.SizedBy:
		r, ok = f.amount(s, a.Args[0])
		r.Form, r.Bytes = contract.Counted, a.Says == source.SizedBy
		return r, ok && (r.By != "" || r.Plus >= 0)
	case source.EndedBy:
		r, ok = simpleAmount(s.owner, a.Args[0])
		r.Form = contract.Ended
		return r, ok && r.By != ""
	case source.Terminated:
		return config.Rule{Form: contract.Terminated}, true
	case source.Single:
		return config.Rule{Form: contract.Single}, true
	case source.NonString:
		if v.class == array && v.size > 0 && v.element(1) > 0 {
			return config.Rule{Form: contract.Counted, Plus: v.size / v.element(1)}, true
		}
		return config.Rule{Form: contract.Denied}, v.class != integer
	case source.Between:
		return f.between(s, a.Args[0], a.Args[1])
	case source.Lengths:
		return f.lengths(s, v, a.Args)
	default:
		return r, false
	}
}

func (f *finder) between(s site, from, to []string) (config.Rule, bool) {
	least, known := f.amount(s, from)
	r, ok := f.amount(s, to)
	if ok = ok && known && least.By == ""; r.By != "" {
		r.Form = contract.Limited
		return r, ok && least.Plus == 0 && r.Times == 1
	}
	return config.Rule{Form: contract.Bounded, Min: least.Plus, Max: r.Plus}, ok && least.Plus <= r.Plus
}

// lengths reads the brackets of a parameter. A length of 0 or 1 is an old way to write a pointer,
// and `static 1` one to say that it is not null.
func (f *finder) lengths(s site, v *variable, lengths [][]string) (config.Rule, bool) {
	if i := slices.Index(s.vars, v); i >= 0 { // a later parameter is not in sight
		s.owner = &owner{vars: s.vars[:i]}
	}
	r, ok := f.amount(s, lengths[0])
	r.Form = contract.Counted
	varies := slices.ContainsFunc(slices.Concat(lengths[1:]...), func(word string) bool { return s.find(word) != nil })
	if !varies {
		return r, ok && (r.By != "" || r.Plus > 1)
	}
	// The rows have a variable length, so only the whole can be said.
	var whole []string
	for _, length := range lengths {
		whole = slices.Concat(whole, []string{"("}, length, []string{")", "*"})
	}
	r, ok = f.amount(s, whole[:len(whole)-1])
	unit := v.element(len(lengths))
	r.Form, r.Bytes, r.Times, r.Plus = contract.Counted, true, product(r.Times, unit), r.Plus*unit
	return r, ok && r.By != "" && r.Times > 0
}

// simpleAmount reads a number, a variable, or a variable plus or minus a number.
func simpleAmount(o *owner, words []string) (r config.Rule, ok bool) {
	for len(words) > 2 && words[0] == "(" && words[len(words)-1] == ")" {
		words = words[1 : len(words)-1]
	}
	if r.Times = 1; len(words) > 0 && o.find(words[0]) != nil {
		if r.By, words = words[0], words[1:]; len(words) == 0 {
			return r, true
		}
		if len(words) != 2 || words[0] != "+" && words[0] != "-" {
			return r, false
		}
	}
	n, err := strconv.ParseInt(strings.TrimRight(strings.Join(words, ""), "uUlL"), 0, 64)
	r.Plus = n
	return r, err == nil && -config.MaxAmount <= n && n <= config.MaxAmount
}

// amount reads an expression that is linear in one variable. For more than a simple one,
// clang gives its value with numbers in the place of the variable.
func (f *finder) amount(s site, words []string) (r config.Rule, ok bool) {
	if r, ok = simpleAmount(s.owner, words); ok || len(words) == 0 {
		return r, ok
	}
	at, ok := variableIn(s.owner, words)
	if !ok {
		return r, false
	}
	value := func(n int64) int64 {
		replaced := slices.Clone(words)
		if at >= 0 {
			replaced[at] = strconv.FormatInt(n, 10) + "LL"
		}
		value, known := f.oracle.value(s.scope, strings.Join(replaced, " "))
		ok = ok && known
		return value
	}
	if r = (config.Rule{Times: 1, Plus: value(1)}); at >= 0 {
		const far = 1000 // past a cast to a char
		r.By, r.Times = words[at], value(2)-r.Plus
		r.Plus -= r.Times
		linear := value(far) == far*r.Times+r.Plus
		ok = ok && linear && 0 < r.Times && r.Times <= config.MaxAmount && r.Plus%r.Times == 0
	}
	return r, ok && -config.MaxAmount <= r.Plus && r.Plus <= config.MaxAmount
}

var linearOperators = source.WordSet("+ - * << ( )")

// variableIn returns the index of the variable in an expression, or -1. It reports false if there
// are several, or if anything is done to it but adding and multiplying.
func variableIn(o *owner, words []string) (at int, ok bool) {
	at, linear := -1, true
	for i := 0; i < len(words); i++ {
		switch word := words[i]; {
		case word == "sizeof":
			i = operandEnd(words, i+1)
		case o.find(word) != nil:
			if at >= 0 {
				return at, false
			}
			at = i
		case isWord(word):
			linear = linear && (i+1 == len(words) || words[i+1] != "(")
		default:
			linear = linear && linearOperators[word]
		}
	}
	return at, at < 0 || linear
}

// operandEnd returns the index of the last word of an operand such as `*p` or `(struct s)`.
func operandEnd(words []string, i int) int {
	for depth := 0; i < len(words); i++ {
		switch words[i] {
		case "(":
			depth++
		case ")":
			depth--
		}
		if depth <= 0 && words[i] != "*" {
			break
		}
	}
	return i
}

func isWord(token string) bool {
	kind := source.NewScanner([]byte(token)).Next().Kind
	return kind == source.Name || kind == source.Number
}
