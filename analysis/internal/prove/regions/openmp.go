package regions

import (
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
)

// Clang gives the first and last round of an OpenMP loop to the runtime, which cuts
// them down to one thread's share. With a single thread they stay as they are.

const (
	staticSchedule = "__kmpc_for_static_init_" // then the counter's size, and u if it is unsigned
	firstRoundArg  = 5
	lastRoundArg   = 6
)

// shareRounds tells what the unseen call v leaves in the bounds of a loop, if it is the one that shares them out.
func (f *Function) shareRounds(v *ir.Value) {
	if v.Callee == nil || len(v.Args) <= lastRoundArg {
		return
	}
	counter, shares := strings.CutPrefix(v.Callee.Name, staticSchedule)
	width, unsigned := strings.CutSuffix(counter, "u")
	size := map[string]int64{"4": 4, "8": 8}[width]
	if !shares || size == 0 {
		return
	}
	before := f.points[v.ID]
	for _, i := range []int{firstRoundArg, lastRoundArg} {
		c := f.cellAt(f.pointer(v.Args[i]), size, integerCell, !unsigned, f.handleOf(v.Args[i]))
		whole, share := f.read(f.fetch(before, c), c.bits(), !unsigned, before.scope), f.unknownInt(c.bits(), !unsigned, before.scope.ID)
		at := f.World.Atom(share.E.Atom())
		if at.Likely = func() sym.Expr { return whole }; i == firstRoundArg {
			at.Range.Lo = sym.Max(at.Range.Lo, f.World.RangeOf(whole, before.scope).Lo)
		}
		f.learn(c, share, sym.Cond{E: sym.Invalid})
	}
}
