package values

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// Part confines a pointer to an array member. Points-to relies on that, so all
// that is selected through the pointer stays confined:
//
//	struct slot *s = pool.slots;
//	s[i].name[k] = 0;   // within s[i].name, and within pool.slots
type Part struct {
	Start sym.Expr
	Size  sym.Expr  // invalid if it may go on to the end of the object
	Field *ir.Value // nil if a callee or an initialiser took it
	Name  string
	NoRow bool  // it is known to be a member, though it has no Field
	Tacit bool  // the program may well mean the pointer to leave it, so it limits proofs but gives no finding
	Outer *Part // that it may lie outside of
}

// Member returns the array member that p is known to be meant for, or nil.
func (p Value) Member() *Part {
	part := p.Part
	for part != nil && part.Tacit {
		part = part.Outer
	}
	return part
}

func (p *Part) same(q *Part) bool {
	return p == q || p != nil && q != nil && p.Tacit == q.Tacit && p.NoRow == q.NoRow && (p.Size.Equal(q.Size) || !p.Size.Valid() && !q.Size.Valid()) && p.Start.Equal(q.Start) && p.Outer.same(q.Outer)
}

// inside returns p, counted from an offset of an object in which outer confines it too.
func (p *Part) inside(offset sym.Expr, outer *Part) *Part {
	if p == nil {
		return outer
	}
	moved := *p
	moved.Start, moved.Outer = p.Start.Add(offset), p.Outer.inside(offset, outer)
	return &moved
}

// Loader reads the member that counts the elements of an array.
type Loader interface {
	IntAt(at Point, p Value, size int64, signed bool, path *Path) sym.Expr
}

// Field returns the pointer to a member, confined to it if it is an array.
func (ev *Evaluator) Field(v *ir.Value, memory Loader) Value {
	base := ev.Pointer(v.Args[0])
	p, m := Value{Obj: base.Obj, E: base.E.Plus(v.Int), Part: base.Part}, v.Member
	if m == nil {
		return p
	}
	for p.Part != nil && p.Part.liesIn(base.E, m.StructSize) {
		p.Part = p.Part.Outer
	}
	if p.Part != nil && p.Part.smallerThan(m.StructSize) {
		overlaid := *p.Part
		overlaid.Tacit, p.Part = true, &overlaid
	}
	switch {
	case !m.Array:
	case m.CountedBy != nil && m.Type != nil && m.Type.Elem != nil:
		c := m.CountedBy
		at := Value{Obj: base.Obj, E: base.E.Plus(c.Offset)}
		count := memory.IntAt(ev.Here, at, c.Size, !c.Unsigned, PathOf(v.Args[0]).Offset(c.Offset))
		p.Part = ev.partAt(p, count.Times(m.Type.Elem.Size), v)
	case !ev.OpenEnded(v):
		p.Part = ev.partAt(p, sym.N(v.Size), v)
	case ev.mayBeEmbedded(v):
		p = inArray(p, sym.N(v.Size))
	case v.Int > 0:
		p.Part = &Part{Start: p.E, Size: sym.Invalid, Field: v, Tacit: true, Outer: p.Part}
	}
	return p
}

// liesIn reports whether a struct of size bytes at an offset may be the one around p, found again by a cast.
func (p *Part) liesIn(offset sym.Expr, size int64) bool {
	gap, fixed := p.Start.Sub(offset).Int64()
	if fixed && p.Field != nil && (gap < p.Field.Int || size < p.Field.Member.StructSize) {
		return false
	}
	return p.smallerThan(size) || !p.Size.IsConst() && fixed && 0 < gap && gap <= size
}

func (p *Part) smallerThan(size int64) bool {
	n, fixed := p.Size.Int64()
	return fixed && n < size
}

// inArray returns p held to the array of size bytes that it starts: a row, or a member of a
// union. Programs walk a matrix as one array on purpose, so the part is tacit.
func inArray(p Value, size sym.Expr) Value {
	whole := p.E.Equal(p.Obj.Before.Neg()) && size.Equal(p.Obj.After.Sub(p.E))
	if size.Valid() && !whole && (p.Part == nil || !p.Part.Start.Equal(p.E) || !p.Part.Size.Equal(size)) {
		p.Part = &Part{Start: p.E, Size: size, Tacit: true, Outer: p.Part}
	}
	return p
}

// partAt returns the member of size bytes at p, with the parts around it that it is not seen to lie in.
func (ev *Evaluator) partAt(p Value, size sym.Expr, field *ir.Value) *Part {
	natural := func(e sym.Expr) bool { return e.Valid() && ev.World.RangeOf(e, ev.Here.Scope).Lo.Sign() >= 0 }
	outer := p.Part
	for outer != nil && natural(p.E.Sub(outer.Start)) && (!outer.Size.Valid() || natural(outer.Start.Add(outer.Size).Sub(p.E).Sub(size))) {
		outer = outer.Outer
	}
	return &Part{Start: p.E, Size: size, Field: field, Name: field.Member.Name, Outer: outer}
}

// OpenEnded reports whether v selects an array that may go on to the end of its
// object: one of no or one element that ends its struct, or any that does in an
// object which was allocated larger.
func (ev *Evaluator) OpenEnded(v *ir.Value) bool {
	if v.Op != ir.OpField || v.Member == nil || !v.Member.Array {
		return false
	}
	m := v.Member
	switch {
	case v.Size == 0:
		return true
	case !m.Trailing || followed(v.Args[0], m.StructSize):
		return false
	case m.Type == nil || m.Type.Elem == nil || v.Size <= m.Type.Elem.Size:
		return true
	}
	base := ev.Value(v.Args[0])
	return base.Obj != nil && slices.ContainsFunc(base.Targets(), func(p Value) bool {
		return p.Obj.Kind == Heap && !p.Obj.After.Over(m.StructSize).Valid()
	})
}

// mayBeEmbedded reports whether the open-ended array v has a length of its own, in a block
// of a fixed size. What follows it there may as well be the rest of a larger struct.
func (ev *Evaluator) mayBeEmbedded(v *ir.Value) bool {
	t := v.Member.Type
	return t != nil && t.Elem != nil && v.Size > t.Elem.Size && ev.Value(v.Args[0]).Essential().Obj.After.IsConst()
}

// followed reports whether the struct of size bytes at v is a member before others, or one of an array of its kind.
func followed(v *ir.Value, size int64) bool {
	return v.Size == size && (v.Op == ir.OpField && v.Member != nil && !v.Member.Last && !v.Member.Array ||
		v.Op == ir.OpIndex && (v.Int > 1 || v.Args[1].Op != ir.OpConst || v.Args[1].Int > 1))
}

// MayBeOpenEnded reports whether v selects the last array of a struct that starts a
// block with room for more: either an array of such structs, or one with a longer tail.
func (ev *Evaluator) MayBeOpenEnded(v *ir.Value) bool {
	if v == nil || v.Op != ir.OpField || v.Member == nil || !v.Member.Trailing || v.Args[0].Op == ir.OpIndex {
		return false
	}
	base := ev.Value(v.Args[0]).Essential()
	if base.Obj == nil || !base.E.Equal(sym.Expr{}) || base.Obj.After.Equal(sym.N(v.Member.StructSize)) {
		return false
	}
	// A variable of another type is such a block too: a union, or bytes.
	return base.Obj.Kind == Heap || v.Args[0].Op == ir.OpAlloca && base.Obj.After.IsConst()
}

// Room returns how many bytes lie before p and from p on, within its object and its parts.
func (ev *Evaluator) Room(p Value, s *ranges.Scope) (before, after sym.Expr) {
	before, after = p.Obj.Before.Add(p.E), p.Obj.After.Sub(p.E)
	for part := p.Part; part != nil && p.Obj.Kind != Null; part = part.Outer {
		inside := p.E.Sub(part.Start)
		if before = ev.confine(before, inside, part, s); part.Size.Valid() {
			after = ev.confine(after, part.Size.Sub(inside), part, s)
		}
	}
	return before, after
}

// confine cuts some room down to that in a part. A tacit part gives either room,
// so that an access between the two is proved neither inside nor outside.
func (ev *Evaluator) confine(room, limit sym.Expr, part *Part, s *ranges.Scope) sym.Expr {
	least := ev.World.Min(limit, room, s)
	if !part.Tacit || !least.Valid() {
		return least
	}
	return ev.World.Merge(&ranges.Choice{Arms: []ranges.Arm{{}, {Unlikely: true}}}, []sym.Expr{room, least}, sym.Everything)
}
