package regions

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// filledByLoop returns the value of c at the head of a round, if the one store
// that may change it runs in every round, along an array, as `a[i] = 2 * i` does.
func (f *Function) filledByLoop(n *node, c *cell, store *ir.Value) (Value, bool) {
	l := n.loop
	if store.Op != ir.OpStore || store.Size != c.size || store.Flags&ir.Volatile != 0 || f.points[store.ID].scope == nil ||
		f.points[store.ID].scope.Dead || store.Block.Loop != l.ir || !everyRound(l.ir, store.Block) {
		return Value{}, false
	}
	to := f.Value(store.Args[0]).Essential()
	i, stride := f.ascendingIndex(l, to.E)
	if to.Obj != c.obj || i == nil || stride < c.size {
		return Value{}, false
	}
	// The store hits c in the round in which the index has this value.
	index := sym.Combine(stride, i.Atom.Expr(), 1, c.off.Sub(to.E)).Over(stride)
	value := f.valueInRound(n, c, store.Args[1], i.Atom, index)
	if !index.Valid() || value == nil {
		return Value{}, false
	}
	old := func() Value { return f.lookup(n.prev, c) }
	begun, done := sym.AtMost(i.Init, index), sym.Below(index, i.Atom.Expr())
	return f.choose(n, c, when(value, begun, done), when(old, begun.Not()).unless(true), when(old, done.Not()).unless(true)), true
}

func everyRound(l *ir.Loop, b *ir.Block) bool {
	return !slices.ContainsFunc(l.Header.Preds, func(p *ir.Block) bool { return p.Index >= l.Header.Index && !b.Dominates(p) })
}

// ascendingIndex returns the one variable of l in an offset, if every round adds 1 to it without wrap, and its stride.
func (f *Function) ascendingIndex(l *loopState, off sym.Expr) (*ranges.Var, int64) {
	header := l.ir.Header
	for _, phi := range header.Values {
		if phi.Op != ir.OpPhi {
			break
		}
		a := f.Value(phi).E.Atom()
		if a == 0 || phi.Type.Kind != ir.Int {
			continue
		}
		stride, linear := off.Coef(a)
		steady := linear && stride > 0 && f.World.Fixed(l.Loop, sym.Combine(1, off, -stride, a.Expr()))
		for i, next := range phi.Args {
			steady = steady && (header.Preds[i].Index < header.Index || next.Op == ir.OpAdd && next.Args[0] == phi &&
				next.Args[1].Op == ir.OpConst && next.Args[1].Int == 1 && (next.Flags&ir.InRange != 0 && !f.unsigned[phi.ID] || next.Type.Bits == 64 && f.World.Atom(a).Var.Init.Equal(sym.Expr{})))
		}
		if steady {
			return f.World.Atom(a).Var, stride
		}
	}
	return nil, 0
}

// valueInRound returns what v is in the round where atom i is index, or nil if that cannot be said.
func (f *Function) valueInRound(n *node, c *cell, v *ir.Value, i sym.Atom, index sym.Expr) func() Value {
	l, x := n.loop, f.Value(v)
	inRound := func(e sym.Expr) sym.Expr {
		if !f.World.Fixed(l.Loop, e.Replace(i, sym.Expr{})) {
			return sym.Invalid
		}
		return e.Replace(i, index)
	}
	switch e := inRound(x.E); {
	case !e.Valid() || (x.Obj != nil) != (c.kind == pointerCell) || x.Obj == nil && int64(v.Type.Bits) != 8*c.size:
	case x.Obj == nil:
		return func() Value { return Value{E: e, Fits: x.Fits} }
	case x.Part == nil && (x.Obj.Kind == Null || x.Obj.Kind <= Entry && x.Obj.time < l.head.time):
		return func() Value { return Value{Obj: x.Obj, E: e} }
	case x.Part == nil && x.Obj.Kind == Heap && inRound(x.Obj.After).Valid():
		return func() Value {
			o := f.sizedObject(Unseen, inRound(x.Obj.After), f.bornAt(n, c), c.where.pointee())
			o.from, o.filledWith = c, x.Obj
			return Value{Obj: o, E: e}
		}
	}
	return nil
}

// element returns an element of an array that a loop fills. If one store does
// it, with objects of one size, that size is the likely one.
func (f *Function) element(n *node, c *cell, stores []*ir.Value) Value {
	x := f.forgotten(n, c)
	if v := stores[0]; len(stores) == 1 && v.Op == ir.OpStore && v.Size == c.size && v.Args[1].Type.Kind == ir.Ptr && c.kind == pointerCell {
		likely := func(extent func(o *Object) sym.Expr) func() sym.Expr {
			return func() sym.Expr {
				p := f.Value(v.Args[1]).Essential()
				if p.Obj.Kind == Heap && p.E.Equal(sym.Expr{}) && f.World.Fixed(n.loop.Loop, p.Obj.After) && f.pointer(v.Args[0]).Essential().Obj == c.obj {
					x.Obj.filledWith = p.Obj
					return extent(p.Obj)
				}
				return sym.Invalid
			}
		}
		f.World.Atom(x.Obj.Before.Atom()).Likely = likely(func(o *Object) sym.Expr { return o.Before })
		f.World.Atom(x.Obj.After.Atom()).Likely = likely(func(o *Object) sym.Expr { return o.After })
	}
	return x
}
