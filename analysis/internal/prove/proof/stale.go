package proof

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// stale reports whether a pointer that an instruction hands on was itself given
// to free on some path there. Its room then counts for nothing. A release that
// only may hit it concerns this function's accesses, not those of the receiver.
func (g *graph) stale(p regions.Value, at *ir.Value) bool {
	if g.prepare(); len(g.released) == 0 {
		return false
	}
	return g.releasedBefore(p, at, map[*regions.Object]bool{}) && g.MayBeFreed(p, at)
}

// releasedBefore reports whether a path leads to an instruction from a release of what p is there.
// A pointer that a loop moves on is another one in each round:
//
//	for (n = first; n; n = next) { next = n->next; detach(n); free(n); }
func (g *graph) releasedBefore(p regions.Value, at *ir.Value, seen map[*regions.Object]bool) bool {
	targets := p.Targets()
	return slices.ContainsFunc(append(targets, p), func(target regions.Value) bool {
		o := target.Obj
		var renewal *ir.Block
		if o.Kind == regions.Heap || o.Kind == regions.Merged && targets != nil || o.Kind == regions.Carried && movesOn(o) {
			renewal = o.Born.Block
		}
		if slices.ContainsFunc(g.released[o], func(call *ir.Value) bool { return g.leadsTo(call, at, renewal) }) {
			return true
		}
		if o.Kind != regions.Carried || seen[o] {
			return false
		}
		seen[o] = true
		arms, ends := o.Incoming()
		for i, arm := range arms {
			if b := ends[i].Block; g.releasedBefore(arm, b.Values[len(b.Values)-1], seen) {
				return true
			}
		}
		return false
	})
}

// movesOn reports whether no round of its loop sets a carried pointer to one from before the loop.
func movesOn(o *regions.Object) bool {
	arms, _ := o.Incoming()
	return !slices.ContainsFunc(arms[1:], func(arm regions.Value) bool {
		targets := arm.Targets()
		return targets == nil || slices.ContainsFunc(targets, func(t regions.Value) bool { return t.Obj.Born.Scope.ID < o.Born.Scope.ID })
	})
}

// maxSearches bounds the searches of one function's blocks.
const maxSearches = 64

// A search starts after one block and does not enter another, which may be nil.
type search struct{ from, avoided *ir.Block }

// leadsTo reports whether a path may lead from one instruction to another without entering a block.
func (g *graph) leadsTo(from, to *ir.Value, avoided *ir.Block) bool {
	key := search{from.Block, avoided}
	reached := g.reached[key]
	if from.Block == to.Block && g.order[from.ID] < g.order[to.ID] || reached == nil && len(g.reached) == maxSearches {
		return true
	}
	if reached == nil {
		reached = make([]bool, len(g.IR.Blocks))
		for work := slices.Clone(from.Block.Succs); len(work) > 0; work = work[1:] {
			if b := work[0]; !reached[b.Index] && b != avoided {
				reached[b.Index], work = true, append(work, b.Succs...)
			}
		}
		g.reached[key] = reached
	}
	return reached[to.Block.Index]
}

// undefined reports whether e measures the room of a pointer that was never set.
// Like one in memory, it gives no value to whoever it is handed to.
func (g *graph) undefined(e sym.Expr) bool {
	a := e.Atom()
	if a == 0 || !g.World.Atom(a).Extent {
		return false
	}
	o := g.OriginOf(a).Measures()
	return o.Site != nil && o.Site.Op == ir.OpUndef
}

// mayBeUndefined reports whether e measures such a pointer on some path, so that the function itself may not use it.
func (g *graph) mayBeUndefined(e sym.Expr, seen map[sym.Atom]bool) bool {
	return !e.All(func(a sym.Atom) bool {
		if seen[a] {
			return true
		}
		seen[a] = true
		at := g.World.Atom(a)
		for arm := range armsOf(at) {
			if at.Extent && g.mayBeUndefined(arm, seen) {
				return false
			}
		}
		return !g.undefined(a.Expr()) && !g.mayBeUndefined(at.Def.X, seen) && !g.mayBeUndefined(at.Def.Y, seen)
	})
}
