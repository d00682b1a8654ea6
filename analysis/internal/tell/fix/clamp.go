package fix

import (
	"regexp"
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/source"
)

// countingCall writes nothing if it has no room, and still returns how much it needs.
var countingCall = regexp.MustCompile(`^v?snprintf$`)

// clampRoom mends `used += snprintf(out + used, size - used, ...)`, whose difference wraps once the text has been cut off.
// With no room in its place, the count goes on as snprintf's own does, and so tells the caller what was lost.
func clampRoom(p *Problem) []Fix {
	room := p.Node.Argument(1).Uncast()
	if !countingCall.MatchString(p.Node.Callee()) || !p.Write || !room.Is(source.Binary, "-") || room.HasEffect() || !p.isRest(room) {
		return nil
	}
	size, used := room.Kids[0].Bare(), room.Kids[1].Bare()
	test := operand(used, "<") + " < " + operand(size, "<")
	if used.Is(source.Binary, "-") {
		test = "(size_t)" + room.Kids[1].String() + " < " + operand(size, "<")
	}
	var edits []Edit
	// The calls that follow would take the same difference.
	for n := range p.Node.Function().All() {
		if length := n.Argument(1); countingCall.MatchString(n.Callee()) && n.Start >= p.Node.Start && length.Uncast().Reads(room.String()) {
			edits = append(edits, insert(length.Start, test+" ? "), insert(length.End, " : 0"))
		}
	}
	return one("Pass no room unless "+quote(test), edits...)
}

// isRest reports whether a difference is what lies between the call's buffer and the end of the object.
func (p *Problem) isRest(room *source.Node) bool {
	end := linearOf(p.Node.Argument(0)).add(1, linearOf(room))
	if e, ok := p.extent(); ok {
		spare, known := e.limit.above(end)
		return known && spare == 0 // `size - 1` may wrap too
	}
	end = end.add(-1, term(p.Object.Name))
	if bytes, fixed := number(p.Object.Bytes); fixed && p.Object.Storage != evidence.Unseen {
		size, known := end.value()
		return known && size <= bytes || end.equals(term("sizeof "+p.Object.Name)) || end.equals(term("sizeof("+p.Object.Name+")"))
	}
	return p.Object.Bytes != "" && p.meaningful(p.Object.Bytes, p.Node) && end.equals(term(p.Object.Bytes))
}

// clampCount mends `n = snprintf(p, left, ...); p += n; left -= n;`, where n counts what was cut off too.
func clampCount(p *Problem) []Fix {
	to, left := p.Node.Argument(0).Bare(), p.Node.Argument(1).Bare()
	if !countingCall.MatchString(p.Node.Callee()) || !p.Write || !left.Is(source.Ident) || !to.Is(source.Ident) || !p.has(evidence.Wraps) {
		return nil
	}
	function := p.Node.Function()
	var fix Fix
	var understood []*source.Node
	for call := range function.All() {
		if !countingCall.MatchString(call.Callee()) || !call.Argument(1).Reads(left.Name) {
			continue
		}
		statement, count := call.Statement(), call.Outer().Parent.Target()
		if !statement.Parent.Is(source.Block) || call.Lookup(count) == nil || call.Lookup(count).HasWord("const") || call.Outer().Parent.Op != "=" || !call.Argument(0).Reads(to.Name) {
			continue
		}
		rest := statementsFrom(statement)[1:]
		for len(rest) > 0 && rest[0].Is(source.If) && !rest[0].Kids[0].HasEffect() && len(rest[0].Kids) == 2 && rest[0].Kids[1].Leaves() {
			rest = rest[1:]
		}
		steps := 0
		for _, s := range rest[:min(len(rest), 2)] {
			if s.Reads(to.Name+"+="+count+";") || s.Reads(left.Name+"-="+count+";") {
				steps++
			}
		}
		if steps == 2 {
			l := layoutOf(rest[0])
			fix.Title = "Keep " + quote(count) + " from passing " + quote(left.Name)
			fix.Edits = append(fix.Edits, l.before(l.conditional("(size_t)"+count+" > "+left.Name, count+" = "+left.Name+";"))...)
			understood = append(understood, statement, rest[0], rest[1])
			// Whoever else looks at the three learns from them that text was cut off.
			fix.Doubtful = fix.Doubtful || function.Find(func(n *source.Node) bool {
				return n.Is(source.Ident) && n.Start >= rest[1].End && (n.Name == count || n.Name == to.Name || n.Name == left.Name) && n.Enclosing(func(m *source.Node) bool {
					return m.Is(source.Jump) || m.IsComparison()
				}) != nil
			}) != nil
		}
	}
	other := function.Body().Find(func(n *source.Node) bool {
		return changed(n) == left.Name && !n.Is(source.Declarator) && !slices.Contains(understood, n.Statement())
	})
	if fix.Edits == nil || other != nil {
		return nil
	}
	return []Fix{fix}
}
