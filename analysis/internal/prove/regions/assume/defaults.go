package assume

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// This file has the two contracts that go without saying. A pointer that has no count leads to
// one object of its type, also after a cast; and one that is read as a string leads to a string.

// isSingle reports whether o is an object of unknown size that no claim gives a count or takes its contract from.
func (a *Assumptions) isSingle(o *values.Object) bool {
	if !a.isUnseen(o) || o.Site != nil && o.Site.Op == ir.OpUndef || a.moved[a.own[o]] || a.copied[o] {
		return false
	}
	if o.From != nil && o.From.Load != nil && slices.Contains(a.stepped, o.From.Load.Args[0]) {
		return false
	}
	claims, _ := a.claimsOn(o)
	return !slices.ContainsFunc(claims, func(c contract.Claim) bool {
		return c.Form == contract.Denied || c.Form == contract.Counted || c.Form == contract.Ended
	}) && !a.isEnd(o)
}

// findCopies notes the buffers that are read from a slot with a count or an end. After `*v = *w`, their own cell may name none.
func (a *Assumptions) findCopies() {
	for _, v := range a.Values.IR.Values {
		x, known := a.Values.Peek(v)
		if v.Op != ir.OpLoad || !known || x.Obj == nil || x.Obj.From == nil || x.Obj.From.Load != nil {
			continue
		}
		if slot, ok := contract.At(v.Args[0]); ok && slices.ContainsFunc(a.claims.Claims(slot.Of), func(c contract.Claim) bool {
			return c.Slot == slot && (c.Form == contract.Denied || c.Form == contract.Counted) || c.Form == contract.Ended && (c.Slot == slot || c.By.Slot == slot)
		}) {
			a.copied[x.Obj] = true
		}
	}
}

// Replaced reports whether p may lead to a buffer that its member or global no longer holds at an instruction.
// Its contract has then gone on to the new one:
//
//	int *old = v->data; grow(v); old[0] = 1;
func (a *Assumptions) Replaced(p values.Value, at *ir.Value) bool {
	return p.Obj != nil && slices.ContainsFunc(p.Obj.Leaves(), func(o *values.Object) bool {
		if o == nil || o.From == nil {
			return false
		}
		claims, _ := a.claimsOn(o)
		if !slices.ContainsFunc(claims, func(c contract.Claim) bool { return c.Form == contract.Counted || c.Form == contract.Ended }) {
			return false
		}
		now := a.Memory.Read(a.Values.PointAt(at), o.From).Obj
		return now != p.Obj && now != o
	})
}

// isEnd reports whether the pointer to o is where another buffer ends.
func (a *Assumptions) isEnd(o *values.Object) bool {
	slot, named := a.foundIn(o)
	return named && slices.ContainsFunc(a.claims.Claims(slot.Of), func(c contract.Claim) bool { return c.Form == contract.Ended && c.By.Slot == slot })
}

// byType assumes that a pointer to o leads to one of what it is declared to.
func (a *Assumptions) byType(o *values.Object) {
	if a.typed[o] || !a.isUnseen(o) {
		return
	}
	a.typed[o] = true
	if t := a.declaredType(o); t != nil && t.Size > 0 && o.Global == nil && a.isSingle(o) {
		a.measurable(values.Value{Obj: o})
		a.narrow(sym.AtMost(sym.N(t.Size-t.Tail), o.After))
	}
}

// declaredType returns what a pointer to o leads to by its own declaration.
// A variable that a member or a global is cast to speaks only for its own path.
func (a *Assumptions) declaredType(o *values.Object) *ir.CType {
	if o.From == nil || o.From.Load == nil {
		return a.ElementType(o)
	}
	var t *ir.CType
	addr := o.From.Load.Args[0]
	for addr.Op == ir.OpIndex && addr.Int >= 0 {
		addr = addr.Args[0]
	}
	if addr.Op == ir.OpField && addr.Member != nil {
		t = addr.Member.Type
	} else if addr.Op == ir.OpGlobal {
		t = addr.Global.Type
	}
	for t != nil && t.Kind == ir.CArray {
		t = t.Elem
	}
	if t == nil || t.Kind != ir.CPointer {
		return a.ElementType(o)
	}
	return t.Elem
}

// all reports whether each pointer that p may be passes a test, in the scope where it is chosen. Null passes.
func (a *Assumptions) all(p values.Value, s *ranges.Scope, passes func(values.Value, *ranges.Scope) bool) bool {
	const most = 64
	var seen []values.Value
	var visit func(p values.Value, s *ranges.Scope) bool
	visit = func(p values.Value, s *ranges.Scope) bool {
		switch {
		case p.Obj == nil || !p.E.Valid():
			return false
		case p.Obj.Kind == values.Null || s.Dead:
			return true
		case p.Obj.Kind < values.Merged:
			return passes(p, s)
		}
		if i := slices.IndexFunc(seen, func(q values.Value) bool { return q.Obj == p.Obj }); i >= 0 || len(seen) == most {
			return i >= 0 && seen[i].E.Equal(p.E)
		}
		seen = append(seen, p)
		arms, ends := p.Obj.Incoming()
		for i, arm := range arms {
			in := s
			if ends != nil && p.E.IsConst() {
				in = ends[i].Scope
			}
			if !visit(arm.Plus(p.E), in) {
				return false
			}
		}
		return true
	}
	return visit(p, s)
}

// HoldsOne reports whether p leads to an object of size bytes, if it is true to its type. A struct
// may also lie a fixed distance away, as the one around a member does.
func (a *Assumptions) HoldsOne(p values.Value, size int64, isStruct bool, s *ranges.Scope) bool {
	return a.all(p, s, func(p values.Value, s *ranges.Scope) bool {
		offset, fixed := p.E.Int64()
		if fixed && p.Part == nil && a.isSingle(p.Obj) && (offset == 0 || isStruct && size > 0 && !a.isStep(p.Obj, offset, size)) {
			return true
		}
		before, after := a.Values.Room(p, s)
		return a.world.Refute(s, sym.Below(before, sym.Expr{})) != ranges.Open && a.world.Refute(s, sym.Below(after, sym.N(size))) != ranges.Open
	})
}

// isStep reports whether an offset from o may well count whole elements of size bytes.
func (a *Assumptions) isStep(o *values.Object, offset, size int64) bool {
	t := a.ElementType(o)
	return offset%size == 0 && (t == nil || t.Size == size) || offset > 0 && t != nil && offset >= t.Size
}

// HoldsString reports whether p leads to a string that the function has been given and leaves alone.
func (a *Assumptions) HoldsString(p values.Value, s *ranges.Scope) bool {
	return a.all(p, s, func(p values.Value, _ *ranges.Scope) bool {
		if g := p.Obj.Global; g != nil && g.Name == "" {
			return p.E.Equal(sym.Expr{}) && len(g.Init) <= 1 && (len(g.Init) == 0 || g.Init[0].Bytes == "" || g.Init[0].Bytes[len(g.Init[0].Bytes)-1] == 0)
		}
		return p.E.Equal(sym.Expr{}) && p.Part == nil && a.isString(p.Obj) && !a.writes(p)
	})
}

// isString reports whether o holds a string by its claims, or comes from where no claim could say.
func (a *Assumptions) isString(o *values.Object) bool {
	if !a.isUnseen(o) || o.Site != nil && o.Site.Op == ir.OpUndef || o.Allocated || a.own[o].Kind != 0 {
		return false
	}
	claims, named := a.claimsOn(o)
	// A cell that only a callee reads may well be a slot.
	return !named && (o.From == nil || o.From.Load != nil) || slices.ContainsFunc(claims, func(c contract.Claim) bool { return c.Form == contract.Terminated })
}

// writes reports whether the function may put something other than a terminator where p is.
func (a *Assumptions) writes(p values.Value) bool {
	return slices.ContainsFunc(a.Log.Accesses, func(w memory.Access) bool {
		if w.Ptr.Obj == nil || !a.mayWriteNonzero(w) {
			return false
		}
		if to := w.Ptr.Essential(); p.Member() != nil {
			// The other members of its struct are no part of an array.
			if to.Member() == nil && w.Instr.Op == ir.OpStore && (w.Instr.Size > 1 || w.Addr.Op == ir.OpField) ||
				to.Obj == p.Obj && to.Member() != nil && !to.Member().Start.Equal(p.Member().Start) {
				return false
			}
		}
		return slices.ContainsFunc(w.Ptr.Obj.Leaves(), func(o *values.Object) bool { return o != nil && a.mayBeSame(o, p.Obj) })
	})
}

// writesArray is like writes, for an array member of any struct, since two pointers may lead to the same.
func (a *Assumptions) writesArray(slot contract.Slot) bool {
	return slices.ContainsFunc(a.Log.Accesses, func(w memory.Access) bool {
		if !a.mayWriteNonzero(w) {
			return false
		}
		to, _ := contract.At(w.Addr.Unindexed())
		return to == slot
	})
}

func (a *Assumptions) mayWriteNonzero(w memory.Access) bool {
	return w.Write && !w.Scope.Dead && !(w.Instr.Op == ir.OpStore && a.isZero(w.Instr.Args[1]))
}

func (a *Assumptions) isZero(v *ir.Value) bool {
	x := a.Values.Value(v)
	return (x.Obj == nil || x.Obj.Kind == values.Null) && x.E.Equal(sym.Expr{})
}

// mayBeSame reports whether two objects are one, or come from one slot: a store of a char makes the next read of `r->name` a new value.
func (a *Assumptions) mayBeSame(o, other *values.Object) bool {
	if o == other || o.From == nil || other.From == nil {
		return o == other
	}
	slot, named := a.slotOf(o.From)
	same, _ := a.slotOf(other.From)
	return o.From == other.From || named && slot == same
}

// length assumes that a string which the function has been given ends inside its object.
func (a *Assumptions) length(b memory.Birth) {
	c := b.Cell
	bytes, p := b.Value.E.Plus(1).Times(c.Size), values.Value{Obj: c.Obj, E: c.Off}
	if array, ok := a.arrayOf(c); ok {
		if p.Part = (&values.Part{Start: c.Off}); b.OnEntry || !a.writes(p) && !a.writesArray(array.Slot) {
			a.fact(&b, sym.AtMost(bytes, sym.N(array.Size)))
		}
		return
	}
	if !c.Off.Equal(sym.Expr{}) || !a.isString(c.Obj) || !b.OnEntry && a.writes(p) {
		return
	}
	a.measurable(p)
	a.world.Atom(c.Obj.After.Atom()).Constrain(sym.AtMost(bytes, c.Obj.After))
}

// arrayOf returns the claim that the array at the start of a cell holds a string.
func (a *Assumptions) arrayOf(c *values.Cell) (contract.Claim, bool) {
	p := c.Path.Pointer()
	if p == nil {
		return contract.Claim{}, false
	}
	p = p.Unstepped()
	if slot, ok := contract.At(p); ok {
		for _, claim := range a.claimsOf(slot) {
			if claim.Array && claim.Form == contract.Terminated && claim.Unit == c.Size && !p.Flexible() {
				return claim, true
			}
		}
	}
	return contract.Claim{}, false
}
