package source

import "slices"

// IsAccess reports whether n is written with [], * or ->, but for members selected with a dot.
func (n *Node) IsAccess() bool {
	for n.Is(Member, ".") {
		n = n.Kids[0].Bare()
	}
	return n.Is(Index) || n.Is(Prefix, "*") || n.Is(Member, "->")
}

// Stored reports whether n is the target of an assignment, increment or decrement.
func (n *Node) Stored() bool {
	outer := n.Outer()
	return (outer.Parent.Is(Assign) || outer.Parent.IsStep()) && outer.Parent.Kids[0] == outer
}

// Loaded reports whether the value of n is read, unless it is an array.
func (n *Node) Loaded() bool {
	parent := n.Outer().Parent
	return !parent.Is(Member, ".") && !parent.Is(Prefix, "&") && (!parent.Is(Assign, "=") || !n.Stored()) &&
		n.Enclosing(func(m *Node) bool { return m.Form == Sizeof }) == nil
}

// Anchored returns the expressions and declarators that clang locates at offset, from the inside out.
func (f *File) Anchored(offset int) (nodes []*Node) {
	for n := range f.NodeAt(offset).Up() {
		if n.IsStatement() || n.Anchor != offset && n.Start != offset && n.Form != Member {
			break
		}
		if n.Anchor == offset {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// Reads returns the expressions that a load located at offset may stand for,
// in the order of execution. There are several in `rows[i][j]`.
func (f *File) Reads(offset int) (reads []*Node) {
	for _, n := range f.Anchored(offset) {
		switch {
		case n.Is(Assign) || n.IsStep():
			return []*Node{n.Kids[0].Bare()}
		case n.IsAccess() && n.Loaded() && !n.Stored():
			reads = append(reads, n)
		}
	}
	return reads
}

// Written returns the target of a store located at offset, or nil. Clang locates
// the copy of a struct somewhere in the value assigned, and a store in a macro's
// body at the macro, where it has no target to return.
func (f *File) Written(offset int) *Node {
	at := f.NodeAt(offset)
	if at != nil && at.Anchor == offset && (at.Is(Assign) || at.IsStep()) {
		return at.Kids[0].Bare()
	}
	if at.Is(Ident) && f.IsMacro(at.Name) {
		return nil
	}
	for n := range at.Up() {
		if n.IsStatement() {
			break
		}
		if n.Is(Assign, "=") && n.Kids[1].Contains(offset) && n.Kids[0].Bare().IsAccess() {
			return n.Kids[0].Bare()
		}
	}
	return nil
}

// CallAt returns the call, or the invocation of a macro, that is located at offset, or nil.
func (f *File) CallAt(offset int) *Node {
	for n := range f.NodeAt(offset).Up() {
		if n.Form == Call && (n.Start == offset || n.Kids[0].Bare().Anchor == offset) {
			return n
		}
		if n.IsStatement() {
			break
		}
	}
	return nil
}

// Invocation returns the name at offset with its arguments, if it has any: what
// clang points to for all that comes out of a macro. It returns nil for any other token.
func (f *File) Invocation(offset int) *Node {
	n := f.NodeAt(offset)
	switch {
	case !n.Is(Ident):
		return nil
	case n.Parent.Is(Call) && n.Parent.Kids[0] == n:
		return n.Parent
	}
	return n
}

// Accesses returns the reads or the writes that are written in n, in the order of execution.
func (n *Node) Accesses(write bool) []*Node {
	return slices.DeleteFunc(slices.Collect(n.All()), func(m *Node) bool {
		return !m.IsAccess() || write && !m.Stored() || !write && !m.Loaded()
	})
}

// Base returns what n is reached through: `a` for `a[i]`, `*a`, `a->m`, `a.m`,
// `a + 1`, `a++`, `&a` and `(T *)a`. It returns nil for anything else.
func (n *Node) Base() *Node {
	if n.Is(Index) || n.Is(Member) || n.Is(Prefix, "*", "&") || n.IsStep() || n.Is(Binary, "+", "-") || n.Is(Cast) || n.Is(Paren) {
		return n.Kids[0]
	}
	return nil
}

// Through returns the one of n and its bases that is spelled name, or nil.
func (n *Node) Through(name string) *Node {
	for ; n != nil; n = n.Base() {
		if n.Form != Paren && n.Reads(name) {
			return n
		}
	}
	return nil
}

// Subscript returns the index that selects an element of the array called name on
// the way to n; failing that, the last index on the way, or what is added to the
// pointer there; else nil.
func (n *Node) Subscript(name string) *Node {
	if array := n.Through(name); array != nil && array != n {
		if index := array.Outer().Parent; index.Is(Index) {
			return index.Kids[1]
		}
	}
	if n = n.Uncast(); n.Is(Prefix, "&") {
		n = n.Kids[0].Bare()
	}
	for n.Is(Member, ".") {
		n = n.Kids[0].Bare()
	}
	if n.Is(Index) {
		return n.Kids[1]
	}
	if n.Is(Prefix, "*") || n.Is(Member, "->") {
		n = n.Kids[0].Uncast()
	}
	if n.Is(Binary, "+") && n.Kids[0].Through(name) != nil {
		return n.Kids[1]
	}
	return nil
}
