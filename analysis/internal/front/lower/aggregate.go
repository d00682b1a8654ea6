package lower

import (
	"slices"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// maxScalars is more than any calling convention passes in registers. A larger
// aggregate stays one untracked value.
const maxScalars = 16

// scalar is a part of an aggregate.
type scalar struct {
	typ    *llvm.Type
	offset int64
}

// flatten returns the scalars of a type. It returns nil unless that is a small aggregate.
func flatten(t *llvm.Type) []scalar {
	if !t.IsAggregate() {
		return nil
	}
	var list []scalar
	steps := 0
	var walk func(t *llvm.Type, offset int64) bool
	walk = func(t *llvm.Type, offset int64) bool {
		if !t.IsAggregate() {
			list = append(list, scalar{t, offset})
		}
		for i := range t.Len + int64(len(t.Fields)) {
			part, at := t.Part(i)
			if steps++; steps > 4*maxScalars || !walk(part, offset+at) {
				return false
			}
		}
		return len(list) <= maxScalars
	}
	if !walk(t, 0) {
		return nil
	}
	return list
}

// whole returns x as one value. The scalars of an aggregate stay visible as its operands.
func (l *lowering) whole(x local) *ir.Value {
	if x.value != nil {
		return x.value
	}
	v := l.emit(ir.OpOpaque, other, x.parts...)
	if len(x.parts) > 0 && !slices.ContainsFunc(x.parts, func(p *ir.Value) bool { return p.Type != x.parts[0].Type }) {
		if bits := x.parts[0].Type.Bits; bits >= 8 && bits&(bits-1) == 0 {
			v.Flags = ir.Gathered
		}
	}
	return v
}

// scalars returns the parts of x if its type t is a small aggregate, and else x itself.
func (l *lowering) scalars(x local, t *llvm.Type) []*ir.Value {
	list := flatten(t)
	if list == nil {
		return []*ir.Value{l.convert(l.whole(x), l.typeOf(t))}
	}
	if len(x.parts) == len(list) {
		return x.parts
	}
	v := l.whole(x)
	parts := make([]*ir.Value, len(list))
	for i, s := range list {
		if v.Op == ir.OpUndef {
			parts[i] = l.Undef(l.typeOf(s.typ))
		} else {
			parts[i] = l.emit(ir.OpOpaque, l.typeOf(s.typ), v)
		}
	}
	return parts
}

// selected returns the range of scalars of a small aggregate that a list of indices selects.
func selected(t *llvm.Type, indices []llvm.Operand) (from, to int) {
	count := func(t *llvm.Type) int {
		if t.IsAggregate() {
			return len(flatten(t))
		}
		return 1
	}
	for _, index := range indices {
		for i := range index.Int {
			before, _ := t.Part(i)
			from += count(before)
		}
		t, _ = t.Part(index.Int)
	}
	return from, from + count(t)
}

func (l *lowering) extract(in *llvm.Instr) local {
	x, t := l.operand(&in.Args[0]), in.Args[0].Type
	if x.parts == nil || len(x.parts) != len(flatten(t)) {
		return local{value: l.emit(ir.OpOpaque, l.typeOf(in.Type), l.whole(x))}
	}
	from, to := selected(t, in.Args[1:])
	if in.Type.IsAggregate() {
		return local{parts: x.parts[from:to]}
	}
	return local{value: x.parts[from]}
}

func (l *lowering) insert(in *llvm.Instr) local {
	if flatten(in.Type) == nil {
		return local{value: l.emit(ir.OpOpaque, other, l.values(in.Args[:2])...)}
	}
	parts := slices.Clone(l.scalars(l.operand(&in.Args[0]), in.Type))
	from, to := selected(in.Type, in.Args[2:])
	copy(parts[from:to], l.scalars(l.operand(&in.Args[1]), in.Args[1].Type))
	return local{parts: parts}
}
