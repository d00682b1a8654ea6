package fix

import (
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
)

// lastElement mends a subscript that is the length of its array, as in `b[sizeof b] = 0`.
func lastElement(p *Problem) []Fix {
	if p.Verdict != verdict.OutOfBounds || p.Callee != "" || p.Decider == nil || p.Below || !p.ByOne || p.Operand.End == "0" || p.Decider.HasEffect() ||
		p.enlargeable() || p.Remedy.LimitMayBeNegative {
		return nil
	}
	text := plus(operand(p.Decider.Bare(), "+"), -1)
	// If the code uses the last element too, this access is meant for one more.
	if p.Node.Function().Find(func(n *source.Node) bool {
		return n.Is(source.Index) && p.Node.Is(source.Index) && n.Kids[0].Reads(p.Node.Kids[0].Bare().String()) && n.Kids[1].Reads(text)
	}) != nil {
		return nil
	}
	// Any other store would replace data, and a number may as well be right and the array too short.
	meant := p.storesTerminator() && p.Object.Storage != evidence.Heap || !p.Write && !p.Decider.Bare().Is(source.Literal) && !p.filledByLoop()
	return doubtIf(!meant, one("Use the last element, at index "+quote(text), replace(p.Decider, text)))
}

// unsignedChar mends a table of all bytes that is indexed by a plain char.
func unsignedChar(p *Problem) []Fix {
	count, fixed := number(p.Object.Count)
	if below, above := p.open(); p.Operand.Bits != 8 || p.Operand.Unsigned || !below || above || p.Callee != "" || p.Decider == nil || p.Operand.Min != "0" || !fixed || count < 256 {
		return nil
	}
	edits := []Edit{insert(p.Decider.Start, "(unsigned char)")}
	if p.Decider.Is(source.Cast) {
		edits = []Edit{{source.Range{Start: p.Decider.Start, End: p.Decider.Kids[0].Start}, "(unsigned char)"}}
	} else if p.Decider.Is(source.Binary) || p.Decider.Is(source.Assign) || p.Decider.Is(source.Choice) {
		edits = []Edit{insert(p.Decider.Start, "(unsigned char)("), insert(p.Decider.End, ")")}
	}
	return one("Convert "+quote(p.Decider.String())+" to 'unsigned char'", edits...)
}

// correctModulus mends `a[x % M]` where M is more than the length of a.
func correctModulus(p *Problem) []Fix {
	below, above := p.open()
	if p.Decider == nil || p.Callee != "" || below || !above || !p.shown() {
		return nil
	}
	remainder := p.Decider.Bare()
	if !remainder.Is(source.Binary, "%") || !remainder.Kids[1].IsConstant() {
		return nil
	}
	length, ok := p.spell(p.Operand.End, p.Node)
	if !ok || p.Operand.Min != "0" {
		return nil
	}
	text := length.beside(p.unsigned())
	if _, k := source.SplitSum(text); k != 0 && !isNumber(text) || strings.ContainsAny(text, "+*/") && !strings.HasPrefix(text, "(int)(") {
		text = "(" + text + ")"
	}
	return one("Change "+quote(remainder.String())+" to "+quote(operand(remainder.Kids[0], "%")+" % "+text), replace(remainder.Kids[1], text))
}
