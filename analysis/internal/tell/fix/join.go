package fix

import (
	"fencepost/analysis/internal/source"
)

// isMismatch reports whether a test is true where two buffers differ.
func isMismatch(n *source.Node) bool {
	if n = n.Bare(); !n.Is(source.Binary, "!=") {
		return comparesToZero(n)
	}
	hasElement := func(side *source.Node) bool { return side.Find(isElement) != nil }
	return comparesToZero(n.Kids[0].Bare()) || hasElement(n.Kids[0]) && hasElement(n.Kids[1])
}

var orderingName = anyWord(`\w*cmp|compare`)

func comparesToZero(n *source.Node) bool { return orderingName(n.Callee()) }

// joinCheck puts the check into the condition that part is a piece of. A bad value then decides
// that piece, and must do so in the way that ends a loop, takes the path of failure, or finds no match.
func (p *Problem) joinCheck(part *source.Node, c condition) []Fix {
	if p.storesTerminator() {
		return nil
	}
	title := "Check " + quote(c.spell(true)) + " first"
	if choice := part.Parent; choice.Is(source.Choice) {
		holds, other := choice.Kids[1] == part, choice.Kids[1]
		if holds {
			other = choice.Kids[2]
		}
		if !isFixed(other) && !other.Is(source.Strings) || verifies(part.Statement()) || p.loop() != nil && p.folds(p.loop()) {
			return nil
		}
		return doubtIf(p.Write, one(title, extend(choice.Kids[0], connective(holds), c.spell(holds))...))
	}
	whole, negated := part, false
	for whole.Parent.Is(source.Paren) || whole.Parent.Is(source.Prefix, "!") || whole.Parent.Is(source.Binary, "&&", "||") {
		whole, negated = whole.Parent, negated != whole.Parent.Is(source.Prefix)
	}
	var outcome, doubtful bool // of whole, as far as the piece has a say
	switch owner := whole.Parent; {
	case owner.IsLoop() && owner.Condition() == whole:
		// The end of a caller's data ends a sum too.
		if p.folds(owner) && (!p.byContract() || verifies(owner) || p.compares(owner)) {
			return nil
		}
		doubtful = p.needed() || p.dropsData()
	case owner.Is(source.If) && p.rejects(owner.Kids[1]):
		outcome, doubtful = true, p.needed()
	case isMismatch(part) != negated && (isMismatch(part) || verifies(part)):
		return nil // the code for a difference would go on to use the value
	case !owner.Is(source.If) && p.loop() != nil && p.folds(p.loop()):
		return nil
	default:
		doubtful = p.Write || p.loop() != nil && p.folds(p.loop())
	}
	return doubtIf(doubtful, one(title, prepend(part, c, outcome == negated)...))
}

// prepend makes n false unless the condition holds, or with holds false, true.
func prepend(n *source.Node, c condition, holds bool) []Edit {
	op := connective(holds)
	before, after := c.spell(holds)+" "+op+" ", ""
	if needsParentheses(n, op) {
		before, after = before+"(", ")"
	}
	if n.Parent.Is(source.Binary) && n.Parent.Op != op {
		before, after = "("+before, after+")"
	}
	if after == "" {
		return []Edit{insert(n.Start, before)}
	}
	return []Edit{insert(n.Start, before), insert(n.End, after)}
}
