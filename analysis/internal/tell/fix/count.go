package fix

import (
	"slices"
	"strconv"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/source"
)

// alwaysOneOver reports whether the access passes the end by one element on every run.
func (p *Problem) alwaysOneOver() bool {
	return !p.Below && p.Remedy.Shortfall == strconv.FormatInt(p.Object.ElemSize, 10)
}

// countAsIndex mends `v->items[v->count]` and `buf[size] = 0`. There may be no last element, so it adds a test for that.
func countAsIndex(p *Problem) []Fix {
	if p.Callee != "" || p.Decider == nil || p.Decider.HasEffect() || p.Decider.IsConstant() || !p.alwaysOneOver() ||
		p.Write && !p.storesTerminator() || p.Operand.Min != "0" {
		return nil // any other store would replace data
	}
	count := operand(p.Decider.Bare(), "+")
	title, edits := "Use the last element, at index "+quote(plus(count, -1)), []Edit{replace(p.Decider, plus(count, -1))}
	doubtful := !p.Write || !p.Claims[0].Stated
	if !p.Remedy.LimitMayBeNegative {
		return doubtIf(doubtful, one(title, edits...))
	}
	c := condition{{count, ">=", "1"}}
	title += ", if there is one"
	if statement := p.part(); p.Write {
		if !statement.Is(source.Simple) || statement.Last() != p.Node.Outer().Parent || hasDirective(statement) {
			return nil
		}
		return doubtIf(doubtful, one(title, append(edits, layoutOf(statement).under(c.spell(true))...)...))
	}
	checks := p.placeCheck(subject{node: p.Decider}, c)
	if checks == nil {
		return nil
	}
	return doubtIf(true, one(title, append(edits, checks[0].Edits...)...))
}

// shorterMove mends the move that closes a gap in an array, and takes the element after the last one along.
func shorterMove(p *Problem) []Fix {
	to, from, length := p.Node.Argument(0), p.Node.Argument(1), p.Node.Argument(2)
	if p.Node.Callee() != "memmove" || p.Write || length == nil || !p.alwaysOneOver() || p.Remedy.LimitMayBeNegative {
		return nil
	}
	if gap, ok := linearOf(from).above(linearOf(to)); !ok || gap != 1 {
		return nil
	}
	count := length
	if product := length.Bare(); product.Is(source.Binary, "*") && product.Kids[1].Bare().Is(source.Sizeof) {
		count = product.Kids[0]
	} else if product.Is(source.Binary, "*") && product.Kids[0].Bare().Is(source.Sizeof) {
		count = product.Kids[1]
	} else if p.Object.ElemSize != 1 {
		return nil
	}
	text := plus(operand(count.Bare(), "+"), -1)
	title := "Move one element less: " + quote(text)
	if count != length {
		text = "(" + text + ")"
	}
	// In a string, the element after the last one may be its terminator.
	return doubtIf(p.Object.ElemSize == 1 && !p.Claims[0].Stated, one(title, replace(count, text)))
}

// earlierWrap mends `if (++next > N) next = 0`, which lets the index of a ring rest at N.
func earlierWrap(p *Problem) []Fix {
	length, fixed := number(p.Operand.End)
	if p.Decider == nil || p.Callee != "" || p.Below || !fixed ||
		!slices.ContainsFunc(p.Claims, func(c contract.Claim) bool { return c.Form == contract.Bounded && c.Min == 0 && c.Max == length }) {
		return nil
	}
	index := pointerIn(p.Decider)
	var found []guard
	for n := range p.Node.Function().All() {
		if !n.Is(source.If) || len(n.Kids) != 2 || !n.Kids[0].Bare().Is(source.Binary, ">") {
			continue
		}
		test, reset := n.Kids[0].Bare(), n.Kids[1]
		if reset.Is(source.Block) && len(reset.Kids) == 1 {
			reset = reset.Kids[0]
		}
		if !reset.Is(source.Simple) || !reset.Last().Is(source.Assign, "=") || !isZero(reset.Last().Last()) {
			continue
		}
		name := reset.Last().Target()
		stored := index.Reads(name) || n.Function().Find(func(m *source.Node) bool {
			return m.Start >= n.End && m.Is(source.Assign, "=") && index.Reads(m.Target()) && m.Last().Reads(name)
		}) != nil
		limit, _ := test.Kids[1].Integer()
		if stored && test.Kids[0].Through(name) != nil && !test.Kids[0].Bare().Is(source.Postfix) && !test.Kids[0].Bare().Is(source.Binary) &&
			(limit == length || p.Object.ElemSize == 1 && p.measures(test.Kids[1]) || test.Kids[1].Reads(p.count(test).text)) {
			found = append(found, guard{test, true})
		}
	}
	if len(found) != 1 {
		return nil
	}
	return one(found[0].toggleTitle(), found[0].toggle())
}
