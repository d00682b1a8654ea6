package fix

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/source"
)

// addTerminator ends the string that a copy leaves open, where other code reads it as one.
func addTerminator(p *Problem) []Fix {
	call, statement := p.Node, p.Node.Statement()
	to, length := call.Argument(0).Uncast(), call.Argument(2)
	if !p.Unterminated() || call.Callee() != "strncpy" && call.Callee() != "memcpy" || length == nil || to.HasEffect() || length.HasEffect() ||
		!statement.Is(source.Simple) || statement.Last().Uncast() != call || hasDirective(statement) || !to.Reads(p.Object.Name) || p.Object.ElemSize > 1 {
		return nil
	}
	title := "End " + quote(to.String()) + " with a terminator"
	store := func(index string) []Edit {
		return layoutOf(statement).after(operand(to, "*") + "[" + index + `] = '\0';`)
	}
	// The length is read again after the copy, which may have changed a string that it measures.
	if length.Find(func(n *source.Node) bool { return n.Reads(to.String()) && !n.Outer().Parent.Is(source.Sizeof) }) != nil {
		return nil
	}
	if p.Object.Storage == evidence.Heap {
		size := p.allocatedCount()
		if size == nil {
			size = p.allocatedSize()
		}
		if size == nil || size.HasEffect() || size.Function() != call.Function() || !visibleAt(size, call) || mayChange(call.Function(), size.Variables(), size.End, reach(call, size)) {
			return nil
		}
		switch spare, known := linearOf(size).above(linearOf(length)); {
		case known && spare > 0:
			return one(title, store(length.Bare().String())...)
		case known && spare == 0 && fromStringLength(size) && !p.Remedy.SizeMayWrap && !size.Parent.Is(source.Binary):
			return one(title+", and allocate room for it", append(store(length.Bare().String()), replace(size, p.increased(size, 1)))...)
		case known && spare == 0 && size.IsConstant():
			return one(title, store(plus(operand(size, "+"), -1))...)
		}
		return nil
	}
	count, fixed := number(p.Object.Count)
	last := plus("sizeof "+to.String(), -1)
	if p.Object.Storage == evidence.Unseen || !fixed {
		return nil
	}
	switch value, known := length.Integer(); {
	case p.measures(length) || known && value == count:
		if length.Is(source.Literal) {
			return one(title, store(last)...)
		}
		return one(title, store(plus(operand(length, "+"), -1))...)
	case known && value < count || p.isBelow(length, count):
		return one(title, store(length.Bare().String())...)
	case call.Callee() == "strncpy" && length.IsConstant():
		return doubtIf(true, one(title, store(last)...)) // bytes before the last may be left from an older string
	}
	return nil
}

// isBelow reports whether a length is less than the size of the object, by its own words or by a guard.
func (p *Problem) isBelow(length *source.Node, count int64) bool {
	inBytes := func(l linear) linear {
		for _, size := range []string{squeezed("sizeof " + p.Object.Name), squeezed("sizeof(" + p.Object.Name + ")")} {
			l = l.add(l.terms[size], constant(count).add(-1, term(size)))
		}
		return l
	}
	spare := inBytes(constant(count-1).add(-1, linearOf(length)))
	if k, fixed := spare.value(); fixed {
		return k >= 0
	}
	function := p.Node.Function()
	return function.Find(func(n *source.Node) bool {
		if !n.IsComparison() || n.End > p.Node.Start {
			return false
		}
		holds, known := n.TruthAt(p.Node)
		slack, comparable := spare.above(inBytes(guard{n, holds}.margin()))
		return known && comparable && slack >= 0 && !mayChange(function, length.Variables(), n.End, reach(p.Node, n))
	}) != nil
}

// clampTerminator mends `buf[n] = 0` after as much was stored as the buffer holds: the terminator takes the last place.
func clampTerminator(p *Problem) []Fix {
	e, ok := p.extent()
	statement := p.part()
	if !ok || e.count == "" || e.mayWrap || !p.storesTerminator() || !p.ByOne || !p.checkable() || !p.Node.Is(source.Index) || !p.Node.Kids[0].Reads(e.pointer) ||
		p.Node.HasEffect() || !statement.Is(source.Simple) || statement.Last() != p.Node.Outer().Parent || hasDirective(statement) ||
		isSureFix(raiseGuard(p)) || isSureFix(provedBound(p)) {
		return nil
	}
	index := p.Node.Kids[1]
	text := operand(index, "<") + " < " + e.count + " ? " + index.String() + " : " + plus(e.count, -1)
	edits := append(layoutOf(statement).under(e.count+" >= 1"), replace(index, text))
	// Whoever takes the index for the length of the string would be one out.
	kept := index.Find(func(n *source.Node) bool { return n.Is(source.Ident) && n.Lookup(n.Name) == nil || n.IsAccess() }) != nil ||
		statement.Function().Find(func(n *source.Node) bool {
			return n.Is(source.Ident) && slices.Contains(index.Variables(), n.Name) && (n.Start >= statement.End || p.loop() != nil)
		}) != nil
	return doubtIf(kept, one("Cut the string short where "+quote(e.pointer)+" is full", edits...))
}
