package lower

// Clang folds constant addresses: it drops the steps that add nothing, so that
// g, g.name and g.name[0] are all @g, and version 14 also carries an index that
// is too large into the next dimension. This file restores the steps, from the
// source text if that spells the same address, and else from what the IR has
// left and what the address is used for. In doubt it takes no step, since a step
// narrows the bounds; it only marks the member that a proof must keep to.

import (
	"slices"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// use is what an address is wanted for.
type use struct {
	role   role
	arity  int        // of the call that it is an argument of
	size   int64      // the bytes that are touched; 0 if the address is only passed on
	scalar bool       // they are touched as one scalar
	base   *llvm.Type // the type that a member or an element is selected from
}

// place is a part of a global.
type place struct {
	local
	shape *llvm.Shape // nil after a cast or arithmetic that leaves it open
}

// step leads to a member, or to an element.
type step struct {
	field *llvm.Field
	index int64
}

func (l *lowering) variable(sym *llvm.Symbol) place {
	return place{local{value: l.Global(l.pointer, sym.Global), origin: named, pointee: sym.Global.Type}, sym.Shape}
}

func (l *lowering) global(o *llvm.Operand, sym *llvm.Symbol, offset int64, u use) local {
	root := l.variable(sym)
	p, ok := l.asSpelled(root, sym, offset, u)
	if !ok {
		p = l.follow(root, o)
	}
	switch {
	case p.shape == nil:
	case u.base != nil:
		p = l.descend(p, u.base)
	case u.size > 0:
		path, found := firstPart(p.shape, func(s *llvm.Shape) bool { return s.Size == u.size && !(u.scalar && s.IsAggregate()) })
		if found {
			p = l.walk(p, path)
		} else if p.shape.Kind == ir.CArray {
			p = l.walk(p, []step{{}})
		}
	case p.shape.Kind == ir.CArray && sym.Global.Name != "" && p.value.Op != ir.OpIndex:
		p = l.walk(p, []step{{}})
	}
	if !ok && u.base == nil && u.size == 0 {
		p.value = l.markMember(p, sym, offset)
	}
	return p.local
}

// markMember returns the address p, at an offset of a global, with the array member that it may have been taken from.
func (l *lowering) markMember(p place, sym *llvm.Symbol, offset int64) *ir.Value {
	start, size, _ := sym.Shape.ArrayMemberAt(offset, 0)
	// `g.a + N` is also where the next member starts, and the end of an array is the one that proves less.
	if from, length, _ := sym.Shape.ArrayMemberAt(offset-1, 0); length > 0 && from+length == offset && p.value.Op == ir.OpIndex && p.value.Args[1].Int != 0 {
		start, size = from, length
	}
	taken := false
	for v := p.value; v.Op == ir.OpField || v.Op == ir.OpIndex; v = v.Args[0] {
		taken = taken || v.Op == ir.OpField && v.Member.Array && v.Size <= size
	}
	if size == 0 || taken {
		return p.value
	}
	mark := l.index(local{value: l.offset(p.value, start-offset)}, l.Const(l.size, 0), size, -1).value
	mark.Flags |= ir.MayBeMember
	return l.offset(mark, offset-start)
}

// walk takes steps into a place. A member of a union is only a cast.
func (l *lowering) walk(p place, path []step) place {
	for _, s := range path {
		switch {
		case s.field == nil:
			p = place{l.index(p.local, l.Const(l.size, s.index), p.shape.Elem.Size, p.shape.Len), p.shape.Elem}
			p.origin = written
		case p.shape.Kind == ir.CUnion:
			p.shape, p.pointee = s.field.Shape, s.field.Shape.C
		default:
			p = place{l.field(p.local, s.field), s.field.Shape}
		}
	}
	return p
}

// firstPart returns the way to the outermost part at offset 0 that is wanted. It does not guess at unions.
func firstPart(s *llvm.Shape, wanted func(*llvm.Shape) bool) (path []step, found bool) {
	for !wanted(s) {
		if s.Kind == ir.CArray {
			path, s = append(path, step{}), s.Elem
			continue
		}
		i := slices.IndexFunc(s.Fields, func(f llvm.Field) bool { return f.Shape.Size > 0 })
		if s.Kind != ir.CStruct || i < 0 || s.Fields[i].Offset != 0 {
			return nil, false
		}
		if s.Fields[i].BitField {
			return path, true
		}
		path, s = append(path, step{field: &s.Fields[i]}), s.Fields[i].Shape
	}
	return path, true
}

// descend goes to the part at offset 0 that has type t. If there is none, the user wrote a cast.
func (l *lowering) descend(p place, t *llvm.Type) place {
	if p.shape == nil {
		return p
	}
	path, found := firstPart(p.shape, func(s *llvm.Shape) bool {
		return s.Describes(t) || s.Kind == ir.CUnion && s.Size >= t.Size
	})
	if found {
		return l.walk(p, path)
	}
	if t.IsCStruct() || t.Kind == llvm.Array || p.shape.Kind == ir.CArray {
		p.origin = written
	}
	return p
}

// follow takes the steps that the constant address o spells out.
func (l *lowering) follow(root place, o *llvm.Operand) place {
	if o.Kind == llvm.Address {
		return root
	}
	e := o.Expr
	p := l.follow(root, &e.Args[0])
	if e.Op == llvm.OpCast {
		return p
	}
	// Old versions pad a cast to the type of the first scalar with zeros.
	indices := e.Args[1:]
	for len(indices) > 0 && indices[len(indices)-1].Int == 0 {
		indices = indices[:len(indices)-1]
	}
	if len(indices) == 0 {
		return p
	}
	t, first := e.Elem, indices[0].Int
	switch {
	case first == 0:
		p = l.descend(p, t)
	case t.Kind == llvm.Array && len(e.Args) > 2 && p.value.Op == ir.OpGlobal:
		// A subscript past the end of the array was carried into the first index.
		indices = slices.Clone(e.Args[1:max(3, len(indices)+1)])
		indices[0].Int, indices[1].Int = 0, first*t.Len+indices[1].Int
	case p.shape != nil && p.shape.Kind == ir.CArray && p.shape.Elem.Describes(t) && p.value.Op != ir.OpIndex:
		p = l.walk(p, []step{{}})
	}
	x := l.steps(p.local, t, indices, "")
	if first != 0 {
		x.origin = written
	}
	for _, index := range indices[1:] {
		if t.Kind == llvm.Array {
			x.origin = written
		}
		t, _ = t.Part(index.Int)
	}
	if len(indices) == 1 && !t.IsAggregate() {
		return place{local: x}
	}
	return place{x, t.Shape()}
}

// asSpelled takes the steps that the source text spells, if they lead to the same offset.
func (l *lowering) asSpelled(root place, sym *llvm.Symbol, offset int64, u use) (place, bool) {
	if u.role == unspelled || !sym.Nested() {
		return place{}, false
	}
	var chosen *spelling
	var path []step
	var rest int64
	spellings := l.text.spellings(l.from, llvm.Mention{Loc: l.instr.Loc, Symbol: sym})
	for i := range spellings {
		s := &spellings[i]
		if s.role != u.role || s.arity != u.arity {
			continue
		}
		steps, left, ok := s.resolve(sym.Shape, offset)
		if !ok {
			continue
		}
		if chosen != nil && (!slices.Equal(steps, path) || s.address != chosen.address) {
			return place{}, false
		}
		chosen, path, rest = s, steps, left
	}
	if chosen == nil {
		return place{}, false
	}
	p := l.walk(root, path)
	if !chosen.address && p.shape.Kind == ir.CArray {
		p = l.walk(p, []step{{}})
	}
	if chosen.moved {
		if size := p.shape.Size; size > 0 && rest%size == 0 {
			p.local = l.index(p.local, l.Const(l.size, rest/size), size, -1)
		} else {
			p.local = local{value: l.offset(p.value, rest)}
		}
		p.origin = written
	}
	if chosen.address && (u.role == asRead || u.role == asWritten) {
		p.origin = written
	}
	if chosen.moved || u.size == 0 || chosen.address {
		p.shape = nil // the text has said all
	}
	return p, true
}
