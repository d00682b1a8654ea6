package memory

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// filledByLoop returns the value of c at the head of a round, if the one store
// that may change it runs in every round, along an array, as `a[i] = 2 * i` does.
func (h *History) filledByLoop(n *node, c *values.Cell, store *ir.Value) (values.Value, bool) {
	l := n.loop
	if store.Op != ir.OpStore || store.Size != c.Size || store.Flags&ir.Volatile != 0 || h.vals.PointAt(store).Scope == nil ||
		h.vals.PointAt(store).Scope.Dead || store.Block.Loop != l.IR || !everyRound(l.IR, store.Block) {
		return values.Value{}, false
	}
	to := h.vals.Value(store.Args[0]).Essential()
	i, stride := h.ascendingIndex(l, to.E)
	if to.Obj != c.Obj || i == nil || stride < c.Size {
		return values.Value{}, false
	}
	// The store hits c in the round in which the index has this value.
	index := sym.Combine(stride, i.Atom.Expr(), 1, c.Off.Sub(to.E)).Over(stride)
	value := h.valueInRound(n, c, store.Args[1], i.Atom, index)
	if !index.Valid() || value == nil {
		return values.Value{}, false
	}
	old := func() values.Value { return h.lookup(n.prev, c) }
	begun, done := sym.AtMost(i.Init, index), sym.Below(index, i.Atom.Expr())
	return h.choose(n, c, When(value, begun, done), When(old, begun.Not()).Unlikely(), When(old, done.Not()).Unlikely()), true
}

func everyRound(l *ir.Loop, b *ir.Block) bool {
	return !slices.ContainsFunc(l.Header.Preds, func(p *ir.Block) bool { return p.Index >= l.Header.Index && !b.Dominates(p) })
}

// ascendingIndex returns the one variable of l in an offset, if every round adds 1 to it without wrap, and its stride.
func (h *History) ascendingIndex(l *values.Loop, off sym.Expr) (*ranges.Var, int64) {
	header := l.IR.Header
	for _, phi := range header.Values {
		if phi.Op != ir.OpPhi {
			break
		}
		a := h.vals.Value(phi).E.Atom()
		if a == 0 || phi.Type.Kind != ir.Int {
			continue
		}
		stride, linear := off.Coef(a)
		steady := linear && stride > 0 && h.world.Fixed(l.Loop, sym.Combine(1, off, -stride, a.Expr()))
		for i, next := range phi.Args {
			steady = steady && (header.Preds[i].Index < header.Index || next.Op == ir.OpAdd && next.Args[0] == phi &&
				next.Args[1].Op == ir.OpConst && next.Args[1].Int == 1 && (next.Flags&ir.InRange != 0 && !h.vals.IsUnsigned(phi) ||
				next.Type.Bits == 64 && h.world.Atom(a).Var.Init.Equal(sym.Expr{})))
		}
		if steady {
			return h.world.Atom(a).Var, stride
		}
	}
	return nil, 0
}

// valueInRound returns what v is in the round where atom i is index, or nil if that cannot be said.
func (h *History) valueInRound(n *node, c *values.Cell, v *ir.Value, i sym.Atom, index sym.Expr) func() values.Value {
	l, x := n.loop, h.vals.Value(v)
	inRound := func(e sym.Expr) sym.Expr {
		if !h.world.Fixed(l.Loop, e.Replace(i, sym.Expr{})) {
			return sym.Invalid
		}
		return e.Replace(i, index)
	}
	switch e := inRound(x.E); {
	case !e.Valid() || (x.Obj != nil) != (c.Kind == values.PointerCell) || x.Obj == nil && int64(v.Type.Bits) != 8*c.Size:
	case x.Obj == nil:
		return func() values.Value { return values.Value{E: e, Fits: x.Fits} }
	case x.Part == nil && (x.Obj.Kind == values.Null || x.Obj.Kind <= values.Entry && x.Obj.Born.Time < l.Start.Time):
		return func() values.Value { return values.Value{Obj: x.Obj, E: e} }
	case x.Part == nil && x.Obj.Kind == values.Heap && inRound(x.Obj.After).Valid():
		return func() values.Value {
			o := h.vals.SizedObject(values.Unseen, inRound(x.Obj.After), h.bornAt(n, c), c.Path.Deref())
			o.From = c
			return values.Value{Obj: o, E: e}
		}
	}
	return nil
}
