package fix

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/source"
)

// This file mends the tests that keep an access inside a buffer under contract.
// Each fix turns away only runs that would have left the buffer.

// spare returns the sum that is zero or more where the access stays before the end.
func (p *Problem) spare(e extent) linear { return e.limit.add(-1, p.last()).add(-1, constant(1)) }

// guardFirst mends `*p == ' ' && p < end`, where the test comes too late.
func guardFirst(p *Problem) []Fix {
	e, ok := p.extent()
	if !ok {
		return nil
	}
	first := p.Node
	for !first.IsStatement() && !first.Parent.Is(source.Binary, "&&", "||") {
		first = first.Parent
	}
	for first.Parent.Is(source.Binary, "&&", "||") {
		chain := first.Parent
		for chain.Parent.Is(source.Binary, chain.Op) {
			chain = chain.Parent
		}
		list := operands(chain, chain.Op)
		at := slices.Index(list, first)
		for i := at + 1; i < len(list) && !list[i-1].HasEffect() && !list[i].HasEffect(); i++ {
			// What stands between may be what makes the test safe to evaluate.
			loads := list[i].Find(func(n *source.Node) bool {
				return isElement(n) || n.Is(source.Member, "->") && !strings.HasPrefix(e.pointer, n.Kids[0].String()+"->") &&
					first.Find(func(m *source.Node) bool { return m.Reads(n.Kids[0].String()) }) == nil
			}) != nil
			if !loads && p.covers(guard{list[i].Bare(), chain.Op == "&&"}, e, p.stretchOf(first).further) && !hasDirective(p.Node.Statement()) {
				return one("Test "+quote(list[i].Bare().String())+" first", insert(first.Start, list[i].String()+" "+chain.Op+" "),
					Edit{source.Range{Start: list[i-1].End, End: list[i].End}, ""})
			}
		}
		first = chain.Outer()
	}
	return nil
}

// operands returns those of a chain such as `a && b && c`.
func operands(n *source.Node, op string) []*source.Node {
	if !n.Is(source.Binary, op) {
		return []*source.Node{n}
	}
	return append(operands(n.Kids[0], op), operands(n.Kids[1], op)...)
}

// covers reports whether a guard keeps the access, and some elements after it, before the end.
func (p *Problem) covers(g guard, e extent, further int64) bool {
	margin := g.margin()
	if g.node.Is(source.Binary, map[bool]string{true: "!=", false: "=="}[g.holds]) && further == 0 && !e.mayWrap {
		// A cursor that is tested for equality does not pass the end.
		gap := linearOf(g.node.Kids[0]).add(-1, linearOf(g.node.Kids[1]))
		return gap.add(-1, constant(1)).equals(p.spare(e)) || constant(-1).add(-1, gap).equals(p.spare(e))
	}
	slack, ok := p.spare(e).above(margin)
	return ok && slack >= further
}

// raiseGuard makes a guard ask for all that the code behind it is sure to touch.
func raiseGuard(p *Problem) []Fix {
	e, ok := p.extent()
	if !ok || e.mayWrap {
		return nil
	}
	for _, n := range slices.Backward(slices.Collect(p.Node.Function().All())) {
		if !n.IsComparison() || n.End > p.Node.Start {
			continue
		}
		holds, known := n.TruthAt(p.Node)
		g := guard{n, holds}
		short, comparable := g.margin().above(p.spare(e))
		if !known || !comparable {
			continue
		}
		s := p.stretchOf(p.behind(g)...)
		if !s.reached {
			return nil
		}
		return p.raise(g, short+s.moved+s.further)
	}
	return nil
}

// behind returns the code that runs next where a guard lets the access through, or nil if more than tests come first.
func (p *Problem) behind(g guard) []*source.Node {
	test := g.node
	for !test.Parent.Covers(p.Node.Range) && !test.Parent.IsStatement() {
		test = test.Parent
	}
	owner := test.Parent
	if test.HasEffect() || !owner.IsStatement() && owner.Kids[0] != test || owner.Is(source.Simple) {
		return nil
	}
	for _, kid := range owner.Kids {
		switch {
		case !kid.Covers(p.Node.Range):
		case kid.Is(source.Block):
			return kid.Kids
		case kid.IsStatement() || !owner.IsStatement():
			return []*source.Node{kid}
		default:
			return nil // in the step of a loop
		}
	}
	if len(owner.Kids) > 2 {
		return nil
	}
	return statementsFrom(owner)[1:]
}

// raise makes a guard ask for more elements. It adds to the smaller side, since a difference may wrap.
func (p *Problem) raise(g guard, more int64) []Fix {
	small, large := g.sides()
	stem, k := splitConstant(large.Bare())
	wraps := p.has(evidence.Wraps)
	if more < 0 || more == 0 && (k >= 0 || !wraps) || wraps && stem.Is(source.Binary, "-") || p.otherArmRelies(g) {
		return nil
	}
	statement := g.node.Statement()
	loop := statement.IsLoop() && !statement.Body().Covers(g.node.Range)
	texts, op := map[*source.Node]string{small: small.String(), large: large.String()}, g.node.Op
	added := more
	if k < 0 {
		texts[large], added = operand(stem, "+"), more-k
	}
	if _, j := splitConstant(small.Bare()); g.admitsEqual() && added == 1 && j == 0 && !small.Bare().Is(source.Literal) {
		op = toggled[op]
	} else if texts[small] = plus(operand(small, "+"), added); !loop && j == 0 && !small.IsConstant() {
		return nil // the sum could wrap, so the test must stay as it is
	}
	title, edits := g.toggleTitle(), []Edit{g.toggle()}
	if text := texts[g.node.Kids[0]] + " " + op + " " + texts[g.node.Kids[1]]; op == g.node.Op || k < 0 {
		title, edits = "Change "+quote(g.node.String())+" to "+quote(text), []Edit{replace(g.node, text)}
	}
	return doubtIf(loop && more > 0 && p.losesRound(statement, op != g.node.Op), one(title, edits...))
}

// otherArmRelies reports whether the code for what a guard turns away works with what it tests, and so may not cope with more.
func (p *Problem) otherArmRelies(g guard) bool {
	statement, names := g.node.Statement(), g.node.Variables()
	return statement.Is(source.If) && slices.ContainsFunc(statement.Kids[1:], func(arm *source.Node) bool {
		return !arm.Covers(p.Node.Range) && arm.Find(func(n *source.Node) bool {
			// A message may well name them.
			call := n.Enclosing(func(m *source.Node) bool { return m.Is(source.Call) })
			return (n.Is(source.Ident) || n.Is(source.Member)) && slices.Contains(names, n.String()) &&
				(call == nil || !slices.ContainsFunc(call.Kids, func(m *source.Node) bool { return m.Is(source.Strings) }))
		}) != nil
	})
}

// losesRound reports whether the last round of a loop has work to do, though it leaves the buffer.
func (p *Problem) losesRound(loop *source.Node, inclusive bool) bool {
	if inclusive {
		// `<=` is how a string is copied with its terminator.
		reads, writes := p.alongside(loop)
		return p.countsFromOne() || p.Object.ElemSize == 1 && (p.Write && reads || writes)
	}
	// A store further on is of an element that needs room.
	return p.strides(loop) || p.Write || verifies(loop) || loop.Body().Is(source.Block) && len(loop.Body().Kids) > 1
}

// strides reports whether a round of a loop moves the access by anything but one element.
func (p *Problem) strides(loop *source.Node) bool {
	steps := int64(0)
	for n := range loop.All() {
		if factor := p.last().terms[squeezed(n.Target())]; factor != 0 && !(loop.Is(source.For) && loop.Kids[0].Covers(n.Range)) {
			k, fixed := stepOf(n).value()
			if steps += k * factor; !fixed {
				return true
			}
		}
	}
	return steps != 1
}

// checkRoom tests, just before the access, that the buffer has not ended.
func checkRoom(p *Problem) []Fix {
	e, ok := p.extent()
	if !ok || p.last().terms == nil || !comesFrom(p.base(), e.pointer) || !p.checkable() || p.Remedy.Volatile || guardFirst(p) != nil ||
		isSureFix(raiseGuard(p)) || isSureFix(provedBound(p)) {
		return nil
	}
	side, ok := p.before(e, p.further())
	if !ok {
		return nil
	}
	s := subject{node: p.Node}
	if p.Callee == "" {
		s.node = p.element().Kids[0]
		if index := p.element().Last(); !index.IsConstant() {
			s.node = index
		}
	}
	if part := p.part(); changes(part, p.Node.Variables(), part.Start, p.Node.Start) {
		return nil
	}
	c := condition{side}
	// An index that is not counted up may be so large that the sum wraps.
	if own, _ := p.before(e, 0); own != side && !s.node.IsConstant() && s.node != p.base() && p.loop() == nil && p.element().Is(source.Index) && !s.node.Bare().Is(source.Member) {
		c = condition{own, side}
	}
	// A number from outside may as well be negative.
	if index, ok := p.subject(); ok && p.OpenBelow && p.Callee == "" && p.Operand.Min == "0" && !p.Remedy.NeverLow && !p.Operand.Unsigned && p.has(evidence.Input) {
		c = slices.Insert(c, 0, comparison{index.text, ">=", plus("0", -index.shift)})
	}
	if p.readsAtCount() {
		return nil
	}
	return doubtIf(e.mayWrap, p.placeCheck(s, c))
}

func isSureFix(fixes []Fix) bool { return len(fixes) > 0 && !fixes[0].Doubtful }

// loopsPast reports whether the loop around the access counts on to the round that is past the end, whatever the data are.
func (p *Problem) loopsPast(e extent) bool {
	loop := p.loop()
	tested := p.Node.Enclosing(func(n *source.Node) bool {
		return loop.Body().Covers(n.Range) && (n.Parent.Is(source.If) || n.Parent.Is(source.Switch)) && n.IsStatement()
	})
	return tested == nil && !p.strides(loop) && loop.Condition().Find(func(n *source.Node) bool {
		short, comparable := guard{n, true}.margin().above(p.spare(e))
		return comparable && short > 0
	}) != nil
}

// before spells that the access, and some elements after it, are before the end.
func (p *Problem) before(e extent, further int64) (comparison, bool) {
	base := p.base()
	offset := p.last().add(-1, linearOf(base)).add(1, constant(further))
	counted := base.Reads(e.pointer) && e.count != ""
	end := p.endName(e)
	if k, fixed := offset.value(); fixed {
		switch {
		case counted && k >= 0:
			return comparison{e.count, ">=", strconv.FormatInt(k+1, 10)}, true
		case k == 0:
			return comparison{base.String(), "<", end}, true
		}
		return comparison{end + " - " + base.String(), ">=", strconv.FormatInt(k+1, 10)}, k > 0
	}
	// The offset is spelled from the address as it is written, which has the pointer first.
	address, op := p.Node.Argument(p.Arg), "<="
	var parts []string
	if p.Callee == "" {
		address, op = p.element().Kids[0], "<"
	}
	if address = address.Bare(); address.Is(source.Binary, "+") && address.Kids[0].Bare() == base {
		parts = append(parts, unstepped(address.Kids[1]))
	} else if address != base {
		return comparison{}, false
	}
	if p.Callee != "" {
		parts = append(parts, operand(p.Node.Argument(2), "+"))
	} else if p.element().Is(source.Index) {
		parts = append(parts, unstepped(p.element().Kids[1]))
	}
	if slices.Contains(parts, "") {
		return comparison{}, false
	}
	sum := plus(strings.Join(parts, " + "), further)
	if counted {
		return comparison{sum, op, e.count}, true
	}
	return comparison{base.String() + " + " + sum, op, end}, true
}

// unstepped spells the value of n for use in a sum before it runs, or returns "".
func unstepped(n *source.Node) string {
	switch n = n.Bare(); {
	case n.IsStep() && !n.Kids[0].HasEffect():
		k, _ := stepOf(n).value()
		if n.Is(source.Postfix) {
			k = 0
		}
		return plus(operand(n.Kids[0], "+"), k)
	case n.HasEffect():
		return ""
	}
	return operand(n, "+")
}

// endName returns the variable in which the function keeps the end of the buffer, or else the sum.
func (p *Problem) endName(e extent) string {
	n := p.Node.Function().Find(func(n *source.Node) bool {
		return definition(n) != nil && linearOf(n).equals(e.limit) && visibleAt(n, p.part())
	})
	if n == nil {
		return e.end
	}
	return n.Name
}

// provedBound mends a guard that compares with something other than the contract's count, as `at > v->len` does
// where the room is `v->cap`. The prover has shown that it lets just one value too many through.
func provedBound(p *Problem) []Fix {
	if p.inCallee() || p.Arg < 0 && p.Callee != "" || p.Decider == nil && !p.InMacro || p.Remedy.NeverFits || raiseGuard(p) != nil {
		return nil
	}
	for _, g := range p.offByOne() {
		small, large := g.sides()
		if p.Below {
			small = large
		}
		value := linearOf(p.Decider)
		if p.Operand.Length && p.Decider != nil {
			value = term("strlen(" + p.Decider.String() + ")")
		}
		if _, near := linearOf(small).above(value); !near && !p.InMacro || small == nil || g.node.Function() != p.Node.Function() {
			continue
		}
		s := p.stretchOf(p.behind(g)...)
		if s.further > 0 && !p.Below || p.otherArmRelies(g) {
			return nil
		}
		loop := g.node.Statement()
		return doubtIf(!s.reached || p.InMacro || loop.IsLoop() && p.losesRound(loop, true), one(g.toggleTitle(), g.toggle()))
	}
	return nil
}

// checkOperand tests what checkRoom does not: the start of the buffer, and the length or the index that a call is given.
func checkOperand(p *Problem) []Fix {
	if !p.Below && p.Callee == "" || p.Decider == nil || clampRoom(p) != nil || checkRoom(p) != nil || isSureFix(provedBound(p)) {
		return nil
	}
	return addCheck(p)
}
