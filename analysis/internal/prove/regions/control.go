package regions

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// maxCopiedGuards bounds the guards that a block takes over from its only live predecessor.
const maxCopiedGuards = 16

// enter opens the scope of b, merges the memory of its predecessors and sets its phis.
func (f *Function) enter(b *ir.Block) {
	w, state := f.World, &f.blocks[b.Index]
	outer := f.here.scope
	if b.Idom != nil {
		outer = f.blocks[b.Idom.Index].end.scope
	}
	var ends []point
	back := false
	for i, p := range b.Preds {
		if p.Index >= b.Index {
			back = true
		} else if end := f.blocks[p.Index].end; !end.scope.Dead {
			state.live, ends = append(state.live, i), append(ends, end)
		}
	}
	around := b.Loop
	if back {
		around = around.Parent
	}
	f.here.block, f.here.time = b, f.tick()
	f.here.scope = w.Open(outer, b.Index, b.Last, f.rangesLoop(around))
	switch {
	case b.Idom == nil:
		return
	case back && f.tangled(b):
		f.push(&node{kind: havocNode})
		return
	case len(ends) == 0:
		f.here.scope.Dead = true
		return
	case len(ends) == 1:
		f.here.mem = ends[0].mem
		for g := range ends[0].scope.Since(outer, maxCopiedGuards) {
			w.Assume(f.here.scope, *g)
		}
	default:
		f.merge(b, outer, ends)
	}
	for _, v := range b.Values {
		if v.Op != ir.OpPhi {
			break
		}
		f.points[v.ID] = f.here
		arms := make([]Value, len(ends))
		for i, pred := range state.live {
			arms[i] = f.Value(v.Args[pred])
		}
		if len(arms) == 1 {
			f.set(v, arms[0])
		} else {
			f.set(v, f.mergeAs(v, state.choice, arms, f.here, ends...))
		}
	}
	if back {
		f.openLoop(b)
	}
}

// tangled reports whether b heads a cycle that can be entered elsewhere.
func (f *Function) tangled(b *ir.Block) bool {
	return b.Loop.Irreducible || slices.ContainsFunc(b.Preds, func(p *ir.Block) bool { return p.Index >= b.Index && !b.Dominates(p) })
}

func (f *Function) merge(b *ir.Block, outer *ranges.Scope, ends []point) {
	c := &ranges.Choice{Arms: make([]ranges.Arm, len(ends)), Outer: outer, Born: f.here.scope.ID}
	for i, end := range ends {
		c.Arms[i] = ranges.Arm{Scope: end.scope, Place: f.armPlace(end, outer)}
	}
	f.blocks[b.Index].choice = c
	f.World.Join(f.here.scope, c)
	if len(ends) == 2 {
		f.presumeComplaint(ends[0], ends[1], outer)
		f.presumeComplaint(ends[1], ends[0], outer)
	}
	f.here.mem = ends[0].mem
	if slices.ContainsFunc(ends, func(p point) bool { return p.mem != ends[0].mem }) {
		f.push(&node{kind: mergeNode, choice: c, preds: ends})
	}
}

// presumeComplaint presumes the guards of the other path if one ends in an unseen
// procedure, as in `if (i >= n) fatal("...");`, since that is likely not to return.
func (f *Function) presumeComplaint(end, other point, outer *ranges.Scope) {
	b := end.block
	for len(b.Values) <= 2 && len(b.Preds) == 1 && b.Values[0].Op != ir.OpCall && len(b.Preds[0].Succs) == 1 {
		b = b.Preds[0]
	}
	if len(b.Values) < 2 || other.mem != f.blocks[f.here.block.Idom.Index].end.mem {
		return
	}
	call := b.Values[len(b.Values)-2]
	if call.Op != ir.OpCall || call.Callee == nil || !f.complains(call) {
		return
	}
	for g := range other.scope.Since(outer, 4) {
		if g.Choice == nil {
			f.here.scope.Presume(g.Cond)
		}
	}
}

// complains reports whether a call gives a text, or nothing, to unseen code.
func (f *Function) complains(call *ir.Value) bool {
	sum, model := f.callee(call, call.Callee.Symbol)
	return model == nil && (sum == nil || sum.MayEnd) && (len(call.Args) == 1 || slices.ContainsFunc(call.Args[1:], f.isLiteral))
}

// armPlace returns the test that last chose the path to end.
func (f *Function) armPlace(end point, outer *ranges.Scope) evidence.Place {
	for g := range end.scope.Since(outer, 2) {
		if g.Place.At != 0 {
			return g.Place
		}
	}
	return f.Place(end.block.Values[len(end.block.Values)-1])
}

// mergeAs merges values of the type of v.
func (f *Function) mergeAs(v *ir.Value, c *ranges.Choice, arms []Value, at point, ends ...point) Value {
	var x Value
	switch v.Type.Kind {
	case ir.Ptr:
		x = f.mergePointers(c, arms, at, ends, f.handleOf(v))
		if x.Obj.Site == nil && x.Obj.choice == c {
			x.Obj.Site = v
		}
	case ir.Int:
		x = f.mergeInts(c, arms, int(v.Type.Bits), !f.unsigned[v.ID], at.scope)
	default:
		return Value{E: sym.Invalid}
	}
	if !x.E.Valid() {
		return f.opaque(v, at)
	}
	return x
}

// common returns the value that all arms have. That it fits a type may be known on some paths only.
func common(arms []Value) Value {
	x := arms[0]
	for _, arm := range arms[1:] {
		x.Fits &= arm.Fits
	}
	return x
}

func (f *Function) mergeInts(c *ranges.Choice, arms []Value, bits int, signed bool, s *ranges.Scope) Value {
	if !slices.ContainsFunc(arms, func(x Value) bool { return !x.same(arms[0]) }) {
		return common(arms)
	}
	scope := func(i int) *ranges.Scope {
		if c.Arms[i].Scope != nil {
			return c.Arms[i].Scope
		}
		return s
	}
	allFit := func(signed bool) bool {
		for i, x := range arms {
			if !f.fits(x, bits, signed, scope(i)) {
				return false
			}
		}
		return true
	}
	if !allFit(signed) && allFit(!signed) {
		signed = !signed
	}
	values := make([]sym.Expr, len(arms))
	for i, x := range arms {
		values[i] = f.read(x, bits, signed, scope(i))
	}
	return Value{E: f.World.Merge(c, values, sym.Machine(bits, signed)), Fits: fitting(signed)}
}

// maxExcludedCases bounds the cases that the default of a switch is told it is not.
const maxExcludedCases = 32

func (f *Function) sigma(v *ir.Value) {
	x, s := v.Args[0], f.here.scope
	if x.Type.Kind != ir.Int {
		return
	}
	place := f.Place(x)
	if x.Type.Bits == 1 && len(v.Cases) == 1 {
		c := f.truth(x, s)
		if (v.Cases[0] == 0) != (v.Flags&ir.Negated != 0) {
			c = c.Not()
		}
		f.assume(c, place)
		return
	}
	signed := f.Signed(x, s)
	e, cases := f.Number(x, signed, s), make([]sym.Int, len(v.Cases))
	for i, n := range v.Cases {
		cases[i] = sym.I(n).Wrap(int(x.Type.Bits), signed)
	}
	slices.SortFunc(cases, func(a, b sym.Int) int { return a.Sub(b).Sign() })
	preds := v.Block.Preds[0].Values
	place = f.Place(preds[len(preds)-1])
	switch {
	case v.Flags&ir.Negated != 0:
		for _, n := range cases[:min(len(cases), maxExcludedCases)] {
			f.assume(sym.Differ(e, n.Expr()), place)
		}
	case len(cases) == 1:
		f.assume(sym.Same(e, cases[0].Expr()), place)
	case len(cases) > 1:
		f.assume(sym.AtMost(cases[0].Expr(), e), place)
		f.assume(sym.AtMost(e, cases[len(cases)-1].Expr()), place)
	}
}

// assume adds a written guard to the current scope, and what it says of terminators.
func (f *Function) assume(c sym.Cond, place evidence.Place) {
	s := f.here.scope
	if f.World.Droppable(c, s) {
		return
	}
	before := len(s.Guards)
	f.World.Assume(s, ranges.Guard{Cond: c, Place: place, Edge: true})
	if len(f.terminators) > 0 {
		for _, g := range s.Guards[before:] {
			f.noteTerminator(g)
		}
	}
}
