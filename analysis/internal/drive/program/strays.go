package program

import (
	"slices"

	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/whole/flow"
	"fencepost/analysis/internal/whole/pointsto"
)

// A stray is a write that is not proved to stay inside its array member. Nothing
// is known of the members that it could reach, which may cost other writes their proofs:
//
//	pool.slots[i] = tiny;   // if i may be too large,
//	pool.buf[10] = 1;       // then buf may be tiny
//
// As with obligations, the answer is the greatest fixpoint.

// solveBounds finds the bounds of the whole program, and the obligations that are met.
func (p *Program) solveBounds() {
	writes, strays := p.solution.MemberWrites(), map[pointsto.Site]bool{}
	// strike takes out the writes that lack a proof, and reports whether a bound rests on one of them.
	strike := func(proved func(*function, *proof.Proof) bool) (relied bool) {
		writes = slices.DeleteFunc(writes, func(at pointsto.Site) bool {
			if !p.staysInside(at, proved) {
				strays[at], relied = true, relied || p.bounds != nil && p.bounds.ReliesOn(at)
			}
			return strays[at]
		})
		return relied
	}
	strike(func(_ *function, proof *proof.Proof) bool {
		return proof.Done || len(proof.Needs) > 0 || proof.Bounds != nil
	})
	for again := true; again; again = strike(p.proved) {
		p.bounds = flow.Solve(p.solution.Solution, p.flowGraph, func(at pointsto.Site) bool { return strays[at] })
		p.settle()
	}
	p.strays = strays
	p.findFacts()
}

// staysInside reports whether an instruction has accesses that write, and all of those are proved.
func (p *Program) staysInside(at pointsto.Site, proved func(*function, *proof.Proof) bool) bool {
	f, writes := p.bySymbol[at.Func], false
	if f == nil {
		return false
	}
	for i := range f.outcome.Result.Accesses {
		if a := &f.outcome.Result.Accesses[i]; a.Write && a.Instr == at.At {
			if writes = true; !proved(f, &a.Proof) {
				return false
			}
		}
	}
	return writes
}
