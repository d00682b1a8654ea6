package main

import (
	"slices"

	"fencepost/analysis/internal/front/llvm"
)

// definition returns the address computation that gives an operand, or nil.
func (f *function) definition(o *llvm.Operand) *llvm.Instr {
	if o.Kind == llvm.Local && f.defs[o.Int] != nil && f.defs[o.Int].Op == llvm.OpGEP {
		return f.defs[o.Int]
	}
	return nil
}

// fieldOf returns the member of a struct that an address computation selects, or nil.
func fieldOf(gep *llvm.Instr) *llvm.Field {
	if gep == nil || len(gep.Args) != 3 || !gep.Elem.IsCStruct() {
		return nil
	}
	return gep.Elem.Field(int(gep.Args[2].Int), gep.Name)
}

// isSubscript reports whether an address computation selects an element of an array type.
func isSubscript(gep *llvm.Instr) bool {
	return gep != nil && len(gep.Args) == 3 && gep.Elem.Kind == llvm.Array && gep.Args[1].Kind == llvm.Number && gep.Args[1].Int == 0
}

// trailing reports whether gep selects a member that nothing follows in the outermost struct that is named.
func (f *function) trailing(gep *llvm.Instr) bool {
	field := fieldOf(gep)
	if field == nil || !field.Last {
		return false
	}
	switch outer := f.definition(&gep.Args[0]); {
	case fieldOf(outer) != nil && fieldOf(outer).Shape.Size == gep.Elem.Size:
		return f.trailing(outer)
	case isSubscript(outer) && outer.Elem.Elem == gep.Elem:
		return outer.Elem.Len <= 1
	}
	return true
}

// step returns the origin of a computed address. To select an array member confines a pointer
// to it. To select any other frees it, unless that is a member of an element, as in p[i].x.
func (s *spot) step(gep *llvm.Instr) origin {
	o, field := s.originOf(&gep.Args[0]), fieldOf(gep)
	switch base := s.definition(&gep.Args[0]); {
	case field != nil && field.Member.Array:
		o.member = s.member(s.number(resultOf(gep), false), gep.Elem.Fields[gep.Args[2].Int], s.trailing(gep))
	case field != nil && (base == nil || len(base.Args) != 2 || base.Elem != gep.Elem):
		o.member = "0"
	}
	return o
}

// member returns how the runtime is told of an array member. One of a single element that ends its struct is flexible.
func (s *spot) member(address string, array *llvm.Type, trailing bool) string {
	size := array.Size
	if size == 0 || size >= trailingMark || trailing && array.Len <= 1 {
		return "0"
	}
	if trailing {
		size |= trailingMark
	}
	return s.let("or i64 %s, %d", s.let("shl i64 %s, 32", address), size)
}

// constantMember returns the array member that a constant address selects. Steps that add
// nothing do not count, since clang drops them, or adds them in place of a cast.
func (s *spot) constantMember(o *llvm.Operand) string {
	if o.Kind != llvm.Expression {
		return "0"
	}
	e, member := o.Expr, s.constantMember(&o.Expr.Args[0])
	if e.Op != llvm.OpGEP || len(e.Args) < 3 {
		return member
	}
	t := e.Elem
	for i, index := range e.Args[2:] {
		if !slices.ContainsFunc(e.Args[2+i:], func(o llvm.Operand) bool { return o.Int != 0 }) {
			break
		}
		part, _ := t.Part(index.Int)
		if t.IsCStruct() {
			member = "0"
			if field := t.Field(int(index.Int), ""); field.Member.Array {
				prefix := &llvm.Operand{Kind: llvm.Expression, Type: o.Type, Expr: &llvm.Instr{Op: llvm.OpGEP, Elem: e.Elem, Args: e.Args[:3+i]}}
				member = s.member(s.number(prefix, false), part, field.Last)
			}
		}
		t = part
	}
	return member
}

// checkSubscripts checks each subscript of an array type that an access is written with.
func (s *spot) checkSubscripts(c *claim, address *llvm.Operand, o origin) {
	for gep := s.definition(address); isSubscript(gep) || fieldOf(gep) != nil; gep = s.definition(&gep.Args[0]) {
		if !isSubscript(gep) || gep.Elem.Len <= 1 || gep.Args[2].Kind == llvm.Number && gep.Args[2].Int == 0 {
			continue
		}
		array, trailing := &gep.Args[0], "0"
		if array.Kind == llvm.Local && s.defs[array.Int] != nil && s.defs[array.Int].Op == llvm.OpCast {
			array = &s.defs[array.Int].Args[0] // a member of a union
		}
		if s.trailing(s.definition(array)) {
			trailing = s.let("or i64 %s, %d", o.object, int64(-1<<63)) // not 0, even for an unknown object
		}
		if index := s.number(&gep.Args[2], true); index != "" {
			s.tell("subscript", c.record, index, gep.Elem.Len, trailing)
		}
	}
}
