package source

var endingCalls = WordSet("exit _exit _Exit quick_exit abort longjmp siglongjmp err errx")

// Leaves reports whether the statement n ends by jumping away, or by ending the program.
func (n *Node) Leaves() bool {
	for n.Is(Block) {
		n = n.Last()
	}
	return n.Is(Jump) || n.Is(Simple) && endingCalls[n.Last().Callee()]
}

// TruthAt says what the shape of the code tells of the condition n at a later
// node. It does not look at what changes between the two.
func (n *Node) TruthAt(at *Node) (holds, known bool) {
	parent := n.Parent
	if at == nil || parent == nil || at.File != n.File {
		return false, false
	}
	follows := func(statement *Node) bool {
		return statement.Parent.Is(Block) && statement.Parent.Covers(at.Range) && at.Start >= statement.End
	}
	switch {
	case parent.Is(Paren):
		return parent.TruthAt(at)
	case parent.Is(Prefix, "!"):
		holds, known = parent.TruthAt(at)
		return !holds, known
	case parent.Is(Binary, "&&", "||"):
		both := parent.Op == "&&"
		if parent.Kids[0] == n && parent.Kids[1].Covers(at.Range) {
			return both, true
		}
		holds, known = parent.TruthAt(at)
		return holds, known && holds == both
	case parent.Callee() == "assert":
		return true, parent.Parent.Is(Simple) && follows(parent.Parent)
	case parent.Condition() != n:
		return false, false
	case parent.IsLoop():
		return true, parent.Form != Do && parent.Covers(at.Range) && at.Start >= n.End
	}
	for i, arm := range parent.Kids[1:] {
		if arm.Covers(at.Range) {
			return i == 0, true
		}
	}
	for i, arm := range parent.Kids[1:] {
		if arm.Leaves() && follows(parent) {
			return i != 0, true
		}
	}
	return false, false
}
