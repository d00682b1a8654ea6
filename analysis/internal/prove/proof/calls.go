package proof

import (
	"slices"

	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// settleCalls settles the obligations of callees. Recursive calls come last and add no obligation, so that recursion converges.
func (f *Function) settleCalls() {
	for _, recursive := range []bool{false, true} {
		for _, c := range f.Calls {
			if (c.Callee == f.IR.Decl.Symbol) == recursive {
				f.settle(c, recursive)
			}
		}
	}
}

// settle records how a call meets the callee's obligations.
func (f *Function) settle(c *regions.Call, recursive bool) {
	record := Call{At: c.Instr.ID, Callee: c.Callee, Never: c.Scope.Dead}
	if len(c.Summary.Obligations) == 0 {
		return
	}
	if !record.Never {
		record.Proofs = make([]Proof, len(c.Summary.Obligations))
	}
	for i := range record.Proofs {
		o := c.Summary.Obligations[i]
		if slices.ContainsFunc(o, func(cond sym.Cond) bool { return f.measuresFreed(c, cond.E) }) {
			continue
		}
		conds := slices.DeleteFunc(c.Conds(o), func(cond sym.Cond) bool {
			holds, decided := f.World.Decided(cond, c.Scope)
			return !cond.E.Valid() || holds && decided
		})
		switch {
		case len(conds) == 0:
		case f.World.Refute(c.Scope, conds...) != ranges.Open:
			record.Proofs[i].Done = true
		default:
			f.graph.now = c.Instr
			record.Proofs[i] = f.handOn(c.Scope, recursive, conds)
		}
	}
	f.Settled = append(f.Settled, record)
}

// measuresFreed reports whether e, of the callee's summary, speaks of the room of an object that may be freed.
func (f *Function) measuresFreed(c *regions.Call, e sym.Expr) bool {
	for a := range e.Atoms() {
		switch atom := &c.Summary.Atoms[a-1]; atom.Kind {
		case summary.Before, summary.After:
			if f.graph.stale(c.Object(atom.Object), c.Instr) {
				return true
			}
		case summary.Derived:
			if f.measuresFreed(c, atom.X) || f.measuresFreed(c, atom.Y) {
				return true
			}
		}
	}
	return false
}
