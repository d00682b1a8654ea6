package ir

// This file says which bounds a program means, beyond those of its objects. A proof keeps
// to more of them than a run does: a run fails only where C programs do not go on purpose.

// Subscripts calls visit with each OpIndex on the way to an address that selects from an array of a
// fixed length. It leaves out row 0 written as a constant, from which programs walk a matrix as one array.
// The subscript of a member that is [Value.Extensible] is limited only where the member is.
func (v *Value) Subscripts(visit func(index *Value)) {
	for ; v.Op == OpField || v.Op == OpIndex && v.Int >= 0; v = v.Args[0] {
		if v.Op != OpIndex || v.Args[1].Op == OpConst && v.Args[1].Int == 0 {
			continue
		}
		switch array := v.Args[0]; {
		case array.Op == OpField && array.Member.Array:
			if v.Int > 0 && array.Member.CountedBy == nil && !array.Flexible() {
				visit(v)
			}
		case array.Op == OpGlobal && array.Global.Size > v.Int*v.Size:
		case array.Op == OpIndex && array.Int > 1 && array.Args[1].Op == OpConst && array.Args[1].Int == 0 && array.Size == v.Int*v.Size:
		case v.Int > 1:
			visit(v)
		}
	}
}

// Extensible reports whether v selects an array that ends its struct, which nothing is seen to follow.
// Such a member has no bounds of its own in an object that is known to go on behind the struct.
func (v *Value) Extensible() bool {
	if v.Op != OpField || !v.Member.Array || !v.Member.Trailing {
		return false
	}
	s := v.Args[0]
	followed := s.Op == OpField && !s.Member.Last && !s.Member.Array ||
		s.Op == OpIndex && (s.Int > 1 || s.Args[1].Op != OpConst || s.Args[1].Int > 1)
	return s.Size != v.Member.StructSize || !followed
}

// Flexible reports whether v selects an array whose declared length says nothing:
// it has none, or is Extensible and has one element, which is how old code writes that.
func (v *Value) Flexible() bool {
	if v.Op != OpField || !v.Member.Array {
		return false
	}
	t := v.Member.Type
	return v.Size == 0 || v.Extensible() && (t == nil || t.Elem == nil || v.Size <= t.Elem.Size)
}

// Extent returns the size of a variable, or -1. One that is only declared, as a single
// object, may be a mark that the linker puts at the start or the end of a section.
func (g *Global) Extent() int64 {
	if !g.Defined && !g.Several {
		return -1
	}
	return g.Size
}
