package lower

import (
	"strings"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// gep lowers an address computation to a chain of fields and indices.
func (l *lowering) gep(in *llvm.Instr) local {
	u := use{role: asValue}
	if len(in.Args) > 2 {
		u = use{role: unspelled, base: in.Elem}
	}
	x := l.steps(l.address(&in.Args[0], u), in.Elem, in.Args[1:], in.Name)
	if len(in.Args) == 2 && in.Args[1].Kind == llvm.Local && strings.HasPrefix(in.Name, "arrayidx") {
		if count := l.locals[in.Args[1].Int]; count.scaled && count.value == x.value.Args[1] {
			x.value.Flags |= ir.Row
		}
	}
	switch tag := in.Elem.Tag(); {
	case len(in.Args) > 2 && (tag == "__va_list_tag" || tag == "__va_list"):
		x.origin = holder
	case len(in.Args) > 2 && in.Elem.Kind == llvm.Struct:
	case isSubscript(in.Name):
		x.origin = written
	}
	return x
}

// isSubscript recognises the names that clang gives to what the user does with
// arrays and pointers, as opposed to its own steps through an initialiser.
func isSubscript(name string) bool {
	switch strings.TrimRight(name, "0123456789") {
	case "arrayidx", "arraydecay", "add.ptr", "incdec.ptr":
		return true
	}
	return false
}

// steps applies the indices of an address computation on type t.
func (l *lowering) steps(x local, t *llvm.Type, indices []llvm.Operand, name string) local {
	for i := range indices {
		o := &indices[i]
		switch {
		case i == 0 && len(indices) > 1 && o.Kind == llvm.Number && o.Int == 0:
		case i == 0:
			x = l.index(x, l.subscript(o), t.Size, -1)
		case t.Kind == llvm.Array:
			x, t = l.index(x, l.subscript(o), t.Elem.Size, t.Len), t.Elem
		case t.Kind == llvm.Untracked && t.Elem != nil: // a vector
			x, t = l.index(x, l.subscript(o), t.Elem.Size, -1), t.Elem
		default:
			part, offset := t.Part(o.Int)
			if part == nil || o.Kind != llvm.Number {
				panic(malformed("an address selects no field"))
			}
			if t.IsCStruct() {
				x = l.field(x, t.Field(int(o.Int), name))
			} else {
				x = local{value: l.offset(x.value, offset), origin: x.origin}
			}
			t = part
		}
	}
	return x
}

func (l *lowering) subscript(o *llvm.Operand) *ir.Value {
	return l.resize(l.valueFor(o, use{role: unspelled}), l.size, ir.OpSExt)
}

// offset adds a constant number of bytes to an address.
func (l *lowering) offset(v *ir.Value, n int64) *ir.Value {
	if n == 0 {
		return v
	}
	return l.index(local{value: v}, l.Const(l.size, n), 1, -1).value
}

// index selects an element of an array of the given length, which is -1 for pointer arithmetic.
func (l *lowering) index(x local, i *ir.Value, size, length int64) local {
	base, t := x.value, x.pointee
	if length >= 0 && t != nil && t.Kind == ir.CArray {
		t = t.Elem
	}
	for t != nil && t.Kind == ir.CArray && t.Size != size {
		t = t.Elem // a variable-length array is indexed as a flat one
	}
	if t != nil && t.Size != size {
		t = nil
	}
	if !isBound(x, length, size) {
		length = -1
	}
	v := l.emit(ir.OpIndex, l.pointer, base, i)
	v.Size, v.Int = size, length
	return local{value: v, origin: x.origin, pointee: t, inner: length > 1}
}

// isBound reports whether the declared length of the array at x limits its subscripts.
func isBound(x local, length, size int64) bool {
	base := x.value
	switch {
	case base.Op == ir.OpField && !base.Member.Array && !x.inner && x.origin == written && length*size == base.Size:
		return false // it fills a union that ends its struct
	case base.Op == ir.OpGlobal && base.Global.Size < 0:
		return false
	case length != 1:
		return length > 0
	}
	// A union cannot have a flexible member, so one of a single element stands in for it.
	switch base.Op {
	case ir.OpField:
		return base.Member.Array
	case ir.OpIndex:
		return base.Int >= 0
	default:
		return base.Op == ir.OpAlloca || base.Op == ir.OpGlobal
	}
}

// memberKey identifies a variant of a member.
type memberKey struct {
	member   *ir.Member
	trailing bool
}

func (l *lowering) field(x local, f *llvm.Field) local {
	// A struct that is itself followed by other members or elements cannot be extended.
	enclosed := x.inner && x.value.Size == f.Member.StructSize
	v := l.emit(ir.OpField, l.pointer, x.value)
	v.Int, v.Size, v.Member = f.Offset, f.Shape.Size, f.Member
	if f.Member.Trailing {
		v.Member = l.trailingMember(f, !enclosed || f.Shape.Size == 0)
	}
	return local{value: v, origin: x.origin, pointee: f.Member.Type, inner: enclosed || !f.Last}
}

func (l *lowering) trailingMember(f *llvm.Field, trailing bool) *ir.Member {
	key := memberKey{f.Member, trailing}
	m := l.members[key]
	if m == nil {
		m = new(ir.Member)
		*m = *f.Member
		m.Trailing, m.CountedBy = trailing, l.text.counter(l.from, f)
		if l.members == nil {
			l.members = map[memberKey]*ir.Member{}
		}
		l.members[key] = m
	}
	return m
}
