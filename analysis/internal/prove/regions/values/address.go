package values

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// Pointers compare by their addresses, and one that is moved far wraps around the
// address space. On a 32-bit target a length from a packet is enough for that:
//
//	if (p + n > end) return;   // no check of n: p + n may come out below p
//
// It is assumed that no object lies within a margin of either end of the address
// space, and that no pointer gets there in steps that are shorter than the margin.

// margin returns how far outside its object a pointer can be without wrapping.
func (ev *Evaluator) margin() int64 {
	switch bits := ev.PointerBits(); {
	case bits < 32:
		return 1 << 4
	case bits < 64:
		return 1 << 12
	}
	return 1 << 44
}

// position returns an offset that differs from those of other pointers into the object of p as the addresses do.
func (ev *Evaluator) position(p Value, s *ranges.Scope) sym.Expr {
	bits, margin, o := ev.PointerBits(), ev.margin(), p.Obj
	e := ev.World.Wrap(p.E, bits, true, s)
	if o.Kind == Null || !e.Valid() {
		return e
	}
	leap := ev.beforeLoops(p.E)
	outside := func(c sym.Cond) bool {
		holds, decided := ev.World.Decided(c, s)
		return holds || !decided
	}
	first, last := o.Before.Neg().Plus(-margin), o.After.Plus(margin)
	switch {
	case ev.World.RangeOf(leap, s).Within(sym.Between(-margin, margin)):
		return e
	case bits == 64:
		// Objects lie in the lower half, so only an offset that reads as negative can wrap.
		if last = sym.Invalid; !outside(sym.Below(ev.World.Wrap(leap, bits, true, s), sym.N(-margin))) {
			return e
		}
	case !outside(sym.Below(leap, first)) && !outside(sym.Below(last, leap)):
		return e
	}
	return ev.World.Leap(o.Addr, e, first, last, bits)
}

// AddressOf returns the number that p compares as.
func (ev *Evaluator) AddressOf(p Value, s *ranges.Scope) sym.Expr {
	return p.Obj.Addr.Add(ev.position(p, s))
}

// beforeLoops returns an offset as it was before loops moved it in short steps.
func (ev *Evaluator) beforeLoops(e sym.Expr) sym.Expr {
	return e.Map(func(a sym.Atom) sym.Expr {
		if ev.inductions[a] {
			return ev.beforeLoops(ev.World.Atom(a).Var.Init)
		}
		return a.Expr()
	})
}

// noteInduction records that a loop variable moves in short steps.
func (ev *Evaluator) noteInduction(a sym.Atom) {
	if ev.inductions == nil {
		ev.inductions = map[sym.Atom]bool{}
	}
	ev.inductions[a] = true
}

// counts reports whether each round only adds a constant below the margin to a phi.
func (ev *Evaluator) counts(phi *ir.Value) bool {
	for i, next := range phi.Args {
		if phi.Block.Preds[i].Index >= phi.Block.Index && (next.Op != ir.OpAdd && next.Op != ir.OpSub || next.Args[0] != phi ||
			next.Args[1].Op != ir.OpConst || !sym.I(next.Args[1].Int).Abs().Less(sym.I(ev.margin()))) {
			return false
		}
	}
	return true
}

// addresses returns two numbers that compare as the pointers do.
func (ev *Evaluator) addresses(p, q Value, pred ir.Pred, s *ranges.Scope) (x, y sym.Expr) {
	switch {
	case p.Obj == nil || q.Obj == nil:
		return sym.Invalid, sym.Invalid
	case p.Obj != q.Obj && (pred > ir.NE || p.Obj.Kind != Null && q.Obj.Kind != Null):
		return ev.AddressOf(p, s), ev.AddressOf(q, s)
	case pred > ir.NE:
		return ev.position(p, s), ev.position(q, s)
	}
	x, y = ev.World.Wrap(p.E, ev.PointerBits(), true, s), ev.World.Wrap(q.E, ev.PointerBits(), true, s)
	if p.Obj != q.Obj {
		return x.Add(p.Obj.Addr), y.Add(q.Obj.Addr)
	}
	return x, y
}

// inSteps rewrites a comparison of a walking pointer with one into another object
// so that it counts elements. Else eliminating the walk would round to bytes.
func (ev *Evaluator) inSteps(c sym.Cond, s *ranges.Scope) sym.Cond {
	var walk sym.Expr
	addresses := 0
	for _, t := range c.E.Terms {
		if a := t.Of.Atom(); a != 0 && ev.World.Atom(a).Address {
			addresses++
		} else if a != 0 && ev.World.Atom(a).Kind == ranges.Varying {
			walk.Terms = append(walk.Terms, t)
		}
	}
	stride, rest := walk.Content(), c.E.Sub(walk)
	if addresses != 2 || stride <= 1 || !ev.World.Global(walk).Within(sym.Machine(61, true)) {
		return c
	}
	walk = walk.Over(stride)
	if c.Rel == sym.GE {
		return sym.Cond{E: walk.Add(ev.World.Derive(ranges.Definition{Op: ranges.Quot, X: rest, N: stride}, s))}
	}
	if walk.Terms[0].Coef < 0 {
		walk, rest = walk.Neg(), rest.Neg()
	}
	return sym.Cond{E: walk.Sub(ev.World.Derive(ranges.Definition{Op: ranges.Steps, X: rest.Neg(), N: stride}, s)), Rel: c.Rel}
}
