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
	return slices.ContainsFunc(append(p.Targets(), p), func(target regions.Value) bool {
		return slices.ContainsFunc(g.released[target.Obj], func(call *ir.Value) bool { return g.leadsTo(call, at) })
	}) && g.MayBeFreed(p, at)
}

// maxSearches bounds the searches of one function's blocks.
const maxSearches = 64

// leadsTo reports whether a path may lead from one instruction to another.
func (g *graph) leadsTo(from, to *ir.Value) bool {
	reached := g.reached[from.Block]
	if from.Block == to.Block && g.order[from.ID] < g.order[to.ID] || reached == nil && len(g.reached) == maxSearches {
		return true
	}
	if reached == nil {
		reached = make([]bool, len(g.IR.Blocks))
		for work := slices.Clone(from.Block.Succs); len(work) > 0; work = work[1:] {
			if b := work[0]; !reached[b.Index] {
				reached[b.Index], work = true, append(work, b.Succs...)
			}
		}
		g.reached[from.Block] = reached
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
