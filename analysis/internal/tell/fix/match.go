package fix

import (
	"slices"

	"fencepost/analysis/internal/source"
)

// matchOf returns the test around a read that compares it with a constant other than zero, or nil.
// What is not there matches nothing, so that such a test has an answer without the read.
func matchOf(read *source.Node) *source.Node {
	for read.Parent.Is(source.Paren) || read.Parent.Is(source.Cast) {
		read = read.Parent
	}
	test := read.Parent
	if !test.Is(source.Binary, "==", "!=") || test.HasEffect() {
		return nil
	}
	other := test.Kids[1-slices.Index(test.Kids, read)].Bare()
	if !other.Is(source.Literal) || isZero(other) {
		return nil
	}
	return test
}

func isZero(n *source.Node) bool {
	value, known := n.Integer()
	return known && value == 0 || n.Reads(`'\0'`) || n.Reads(`L'\0'`)
}

// checkMatch mends `a[i] == 'x'` by making it false where there is no such element.
func (p *Problem) checkMatch(c condition) []Fix {
	test := matchOf(p.Node)
	if p.Callee != "" || !test.Is(source.Binary, "==") || p.further() > 0 || p.Node.Statement().IsLoop() {
		return nil
	}
	// Code that is run for want of a match must not read the element itself.
	statement := p.Node.Statement()
	var edits []Edit
	for _, later := range statementsFrom(statement) {
		for n := range later.All() {
			if n.Start < p.Node.Start || !n.Reads(p.Node.String()) || n.Is(source.Paren) {
				continue
			}
			if holds, known := test.TruthAt(n); holds && known {
				continue
			}
			other := matchOf(n)
			if later != statement || !other.Is(source.Binary, "==") || changes(statement, p.Node.Variables(), statement.Start, n.Start) && !inCondition(n) {
				return nil
			}
			edits = append(edits, prepend(other, c, true)...)
		}
		if changes(later, p.Node.Variables(), later.Start, later.End) && later != statement {
			break
		}
	}
	// A loop that goes on until there is a match would never end.
	endless := statement.Is(source.If) && p.loop() != nil && statement.Kids[1].Leaves() && !p.loop().Condition().Bare().IsComparison()
	if endless || verifies(statement) {
		return nil
	}
	return one("Check "+quote(c.spell(true))+" first", edits...)
}

// inCondition reports whether n is in the condition of an `else if`, which runs only if the arms before it did not.
func inCondition(n *source.Node) bool {
	s := n.Statement()
	return s.Is(source.If) && s.Parent.Is(source.If) && s.Parent.Last() == s && len(s.Parent.Kids) == 3 && !s.Parent.Kids[0].HasEffect()
}
