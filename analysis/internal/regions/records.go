package regions

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
)

// This file has what the system guarantees of the structs that it fills. Their
// layout differs between targets, so it is taken from the members that the function selects.

// nameInRecord says that the member which the model names holds a string of input
// that ends inside it. The record may end with that string.
func (c *libraryCall) nameInRecord(o *Object) {
	i := slices.IndexFunc(c.IR.Values, func(v *ir.Value) bool {
		return v != nil && v.Op == ir.OpField && v.Member != nil && v.Member.Array && v.Member.Name == c.model.Result.Member
	})
	if i < 0 || o.Kind != Unseen || c.IR.Values[i].Size <= 1 {
		return
	}
	member, source := c.IR.Values[i], c.source()
	start, size := sym.N(member.Int), sym.N(member.Size)
	name, where := Value{Obj: o, E: start, Part: &Part{Start: start, Size: size}}, o.where.moved(member.Int)
	length := c.lengthUpTo(size.Plus(-1), source)
	c.holdsAtLeast(o, start.Add(length).Plus(1))
	c.record(&write{to: name, size: size, where: where, source: source, text: true, partial: true})
	c.learn(c.cellAt(name, 1, lengthCell, false, where), Value{E: length, Fits: fitsBoth}, sym.Cond{E: sym.Invalid})
}
