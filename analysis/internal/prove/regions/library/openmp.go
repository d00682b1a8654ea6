package library

import (
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Clang gives the first and last round of an OpenMP loop to the runtime, which cuts
// them down to one thread's share. With a single thread they stay as they are.

const (
	staticSchedule = "__kmpc_for_static_init_" // then the counter's size, and u if it is unsigned
	firstRoundArg  = 5
	lastRoundArg   = 6
)

// ShareRounds tells what the unseen call v leaves in the bounds of a loop, if it is the one that shares them out.
func (lib *Models) ShareRounds(v *ir.Value) {
	if v.Callee == nil || len(v.Args) <= lastRoundArg {
		return
	}
	counter, shares := strings.CutPrefix(v.Callee.Name, staticSchedule)
	width, unsigned := strings.CutSuffix(counter, "u")
	size := map[string]int64{"4": 4, "8": 8}[width]
	if !shares || size == 0 {
		return
	}
	before := lib.vals.PointAt(v)
	for _, i := range []int{firstRoundArg, lastRoundArg} {
		c := lib.mem.CellAt(lib.vals.Pointer(v.Args[i]), size, values.IntegerCell, !unsigned, values.PathOf(v.Args[i]))
		whole, share := lib.vals.Reduce(lib.mem.Read(before, c), c.Bits(), !unsigned, before.Scope), lib.vals.UnknownInt(c.Bits(), !unsigned, before.Scope.ID)
		if at := lib.world.Atom(share.E.Atom()); i == firstRoundArg {
			at.Range.Lo = sym.Max(at.Range.Lo, lib.world.RangeOf(whole, before.Scope).Lo)
		}
		lib.mem.Learn(c, share, sym.Cond{E: sym.Invalid})
	}
}
