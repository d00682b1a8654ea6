package fix

import (
	"maps"
	"slices"
	"strings"

	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/source"
)

// linear is a sum of multiples of C expressions, and a constant. It lets a fix see that
// `p + 2 > end` and `end - p < 2` are one test. The zero value is no sum, and spreads.
type linear struct {
	terms map[string]int64 // by their spelling without blanks
	k     int64
}

func constant(k int64) linear { return linear{map[string]int64{}, k} }

func term(text string) linear { return linear{map[string]int64{squeezed(text): 1}, 0} }

func squeezed(text string) string { return strings.ReplaceAll(text, " ", "") }

// add returns l + factor * m.
func (l linear) add(factor int64, m linear) linear {
	if l.terms == nil || m.terms == nil {
		return linear{}
	}
	sum := linear{maps.Clone(l.terms), l.k + factor*m.k}
	for name, coefficient := range m.terms {
		if sum.terms[name] += factor * coefficient; sum.terms[name] == 0 {
			delete(sum.terms, name)
		}
	}
	return sum
}

func (l linear) value() (int64, bool) { return l.k, l.terms != nil && len(l.terms) == 0 }

// above returns l - m, if that is a constant.
func (l linear) above(m linear) (int64, bool) { return l.add(-1, m).value() }

func (l linear) equals(m linear) bool {
	k, fixed := l.above(m)
	return fixed && k == 0
}

// wideTypes hold any count, so that a cast to one of them keeps its value.
var wideTypes = source.WordSet("size_t ssize_t ptrdiff_t int unsigned long")

// linearOf returns the value of n in the values that variables have before it runs.
func linearOf(n *source.Node) linear {
	n = n.Bare()
	if k, ok := n.Integer(); ok {
		return constant(k)
	}
	switch {
	case n == nil || n.ExpandsLooserThan("*"):
		return linear{}
	case n.Is(source.Cast) && wideTypes[n.Type], n.Is(source.Postfix):
		return linearOf(n.Kids[0])
	case n.IsStep():
		return linearOf(n.Kids[0]).add(1, stepOf(n))
	case n.Is(source.Binary, "+"):
		return linearOf(n.Kids[0]).add(1, linearOf(n.Kids[1]))
	case n.Is(source.Binary, "-"):
		return linearOf(n.Kids[0]).add(-1, linearOf(n.Kids[1]))
	case n.Is(source.Binary, "*"):
		for i, factor := range n.Kids {
			if k, ok := factor.Integer(); ok {
				return constant(0).add(k, linearOf(n.Kids[1-i]))
			}
		}
	case n.Is(source.Prefix, "&") && isElement(n.Kids[0].Bare()):
		return addressOf(n.Kids[0].Bare())
	}
	if value := definition(n); value != nil {
		return linearOf(value)
	}
	if n.HasEffect() {
		return linear{}
	}
	return term(n.String())
}

// addressOf returns where an element is, in elements.
func addressOf(element *source.Node) linear {
	if element.Is(source.Index) {
		return linearOf(element.Kids[0]).add(1, linearOf(element.Kids[1]))
	}
	return linearOf(element.Kids[0])
}

// stepOf returns what n adds to its target, or no sum if it does anything else.
func stepOf(n *source.Node) linear {
	switch {
	case n.IsStep() && n.Op == "++":
		return constant(1)
	case n.IsStep():
		return constant(-1)
	case n.Is(source.Assign, "+="):
		return linearOf(n.Kids[1])
	case n.Is(source.Assign, "-="):
		return constant(0).add(-1, linearOf(n.Kids[1]))
	case n.Is(source.Assign, "=") && n.Kids[1].Bare().Is(source.Binary, "+", "-") && n.Kids[1].Bare().Kids[0].Reads(n.Target()):
		return linearOf(n.Kids[1]).add(-1, term(n.Target()))
	}
	return linear{}
}

// definition returns the expression that the local variable n is only a name for, as end is after `end = buf + len`; or nil.
func definition(n *source.Node) *source.Node {
	if !n.Is(source.Ident) {
		return nil
	}
	d := n.Lookup(n.Name)
	if !d.Is(source.Declarator, "=") || len(d.Kids) != 1 || d.End > n.Start || d.HasWord("static", "volatile") ||
		!strings.HasSuffix(baseType(d), "*") && !wideTypes[baseType(d)] {
		return nil
	}
	value := d.Last()
	if value.HasEffect() || value.Find(isElement) != nil || !visibleAt(value, n) ||
		mayChange(n.Function(), append(value.Variables(), n.Name), d.End, n.Function().End) {
		return nil
	}
	return value
}

// mayChange is like changes, but also counts a call that is handed a struct whose members are among the names.
func mayChange(scope *source.Node, names []string, from, to int) bool {
	return changes(scope, names, from, to) || scope.Find(func(n *source.Node) bool {
		return from <= n.Start && n.End <= to && n.Is(source.Call) && libc.Lookup(n.Callee()) == nil && !n.File.IsMacro(n.Callee()) &&
			slices.ContainsFunc(n.Kids[1:], func(argument *source.Node) bool {
				return slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, argument.Uncast().String()+"->") })
			})
	}) != nil
}

// margin returns the sum that is zero or more where a guard lets the access run. It takes `p != end` for no guard.
func (g guard) margin() linear {
	small, large := g.sides()
	if small == nil {
		return linear{}
	}
	margin := linearOf(large).add(-1, linearOf(small))
	if !g.admitsEqual() {
		margin.k--
	}
	return margin
}

// sides returns the operands of a guard, the one first that is the smaller at the access; or nil.
func (g guard) sides() (small, large *source.Node) {
	if !g.node.Is(source.Binary) || toggled[g.node.Op] == "" || g.node.HasEffect() {
		return nil, nil
	}
	if g.holds == (g.node.Op[0] == '<') {
		return g.node.Kids[0], g.node.Kids[1]
	}
	return g.node.Kids[1], g.node.Kids[0]
}
