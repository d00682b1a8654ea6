package regions

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// maxCopiedGuards bounds the guards that a block takes over from its only live predecessor.
const maxCopiedGuards = 16

// enter opens the scope of b, merges the memory of its predecessors and sets its phis.
func (f *Function) enter(b *ir.Block) {
	w := f.World
	outer := f.vals.Here.Scope
	if b.Idom != nil {
		outer = f.vals.EndOf(b.Idom).Scope
	}
	var live []int // the earlier predecessors that can be reached, by their place in Preds
	var ends []values.Point
	var choice *ranges.Choice
	back := false
	for i, p := range b.Preds {
		if p.Index >= b.Index {
			back = true
		} else if end := f.vals.EndOf(p); !end.Scope.Dead {
			live, ends = append(live, i), append(ends, end)
		}
	}
	around := b.Loop
	if back {
		around = around.Parent
	}
	f.vals.Here.Block = b
	f.vals.Tick()
	f.vals.Here.Scope = w.Open(outer, b.Index, b.Last, f.vals.LoopAround(around))
	switch {
	case b.Idom == nil:
		return
	case back && irreducible(b):
		f.mem.Havoc()
		return
	case len(ends) == 0:
		f.vals.Here.Scope.Dead = true
		return
	case len(ends) == 1:
		f.vals.Here.Mem = ends[0].Mem
		for g := range ends[0].Scope.Since(outer, maxCopiedGuards) {
			w.Assume(f.vals.Here.Scope, *g)
		}
	default:
		choice = f.merge(outer, ends)
	}
	for _, v := range b.Values {
		if v.Op != ir.OpPhi {
			break
		}
		f.vals.Reach(v)
		arms := make([]values.Value, len(ends))
		for i, pred := range live {
			arms[i] = f.vals.Value(v.Args[pred])
		}
		if len(arms) == 1 {
			f.vals.Set(v, arms[0])
		} else {
			f.vals.Set(v, f.vals.Merge(v, choice, arms, f.vals.Here, ends...))
		}
	}
	if back {
		l := f.vals.OpenLoop(b, ends)
		f.mem.EnterLoop(l)
		f.vals.BindPhis(l)
	}
}

// irreducible reports whether b heads a cycle that can be entered elsewhere.
func irreducible(b *ir.Block) bool {
	return b.Loop.Irreducible || slices.ContainsFunc(b.Preds, func(p *ir.Block) bool { return p.Index >= b.Index && !b.Dominates(p) })
}

func (f *Function) merge(outer *ranges.Scope, ends []values.Point) *ranges.Choice {
	c := &ranges.Choice{Arms: make([]ranges.Arm, len(ends)), Outer: outer, Born: f.vals.Here.Scope.ID}
	for i, end := range ends {
		c.Arms[i] = ranges.Arm{Scope: end.Scope}
	}
	f.World.Join(f.vals.Here.Scope, c)
	f.mem.Join(c, ends)
	return c
}

// maxExcludedCases bounds the cases that the default of a switch is told it is not.
const maxExcludedCases = 32

func (f *Function) sigma(v *ir.Value) {
	x, s := v.Args[0], f.vals.Here.Scope
	if x.Type.Kind != ir.Int {
		return
	}
	place := f.vals.Place(x)
	if x.Type.Bits == 1 && len(v.Cases) == 1 {
		c := f.vals.Truth(x, s)
		if (v.Cases[0] == 0) != (v.Flags&ir.Negated != 0) {
			c = c.Not()
		}
		f.assume(c, place)
		return
	}
	signed := f.vals.Signed(x, s)
	e, cases := f.vals.Number(x, signed, s), make([]sym.Int, len(v.Cases))
	for i, n := range v.Cases {
		cases[i] = sym.I(n).Wrap(int(x.Type.Bits), signed)
	}
	slices.SortFunc(cases, func(a, b sym.Int) int { return a.Sub(b).Sign() })
	preds := v.Block.Preds[0].Values
	place = f.vals.Place(preds[len(preds)-1])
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
	s := f.vals.Here.Scope
	if f.World.Droppable(c, s) {
		return
	}
	before := len(s.Guards)
	f.World.Assume(s, ranges.Guard{Cond: c, Place: place})
	f.strs.NoteGuards(s.Guards[before:])
}
