package program

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/prove/proof"
)

// site is a call, with how it meets the obligations of one of its targets.
type site struct {
	caller *function
	call   *proof.Call
}

// settle finds the obligations that every caller meets. It starts from all of
// them and strikes out those that some call leaves open, which gives the greatest
// fixpoint: a recursive call may rely on what the outer call has shown.
func (p *Program) settle() {
	sites := make([][]site, len(p.functions))
	dependants := make([][]*function, len(p.functions))
	calls := p.indexCalls()
	var queue []*function
	for _, f := range p.functions {
		s := f.summary()
		if s == nil || len(s.Obligations) == 0 {
			continue
		}
		var known bool
		if sites[f.number], known = p.sitesOf(f, calls); !known {
			continue
		}
		f.met, queue = slices.Repeat([]bool{true}, len(s.Obligations)), append(queue, f)
		f.kept = slices.Clone(f.met)
		for _, s := range sites[f.number] {
			dependants[s.caller.number] = append(dependants[s.caller.number], f)
		}
	}
	slices.SortStableFunc(queue, func(a, b *function) int { return b.step - a.step }) // callers first
	queued := make([]bool, len(p.functions))
	for _, f := range queue {
		queued[f.number] = true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		if queued[f.number] = false; !p.strike(f, sites[f.number]) {
			continue
		}
		for _, callee := range dependants[f.number] {
			if !queued[callee.number] {
				queued[callee.number], queue = true, append(queue, callee)
			}
		}
	}
}

type callKey struct {
	caller, callee *function
	at             ir.ID
}

func (p *Program) indexCalls() map[callKey]*proof.Call {
	calls := map[callKey]*proof.Call{}
	for _, f := range p.functions {
		for i := range f.outcome.Result.Settled {
			call := &f.outcome.Result.Settled[i]
			calls[callKey{f, p.bySymbol[call.Callee], call.At}] = call
		}
	}
	return calls
}

// open reports whether f may have a caller that is not known.
func (p *Program) open(f *function) bool {
	return f.replaceable || p.model(f.symbol) != nil || !p.solution.AllCallersKnown(f.symbol)
}

// sitesOf returns the calls of f that may run, and whether all of them speak of its obligations.
func (p *Program) sitesOf(f *function, calls map[callKey]*proof.Call) (sites []site, known bool) {
	callers := p.solution.Callers(f.symbol)
	if p.open(f) || len(callers) == 0 {
		return nil, false
	}
	obligations := f.summary().Obligations
	for _, at := range callers {
		caller := p.bySymbol[at.Func]
		call := calls[callKey{caller, f, at.At}]
		if call != nil && call.Never {
			continue
		}
		if call == nil || len(call.Proofs) != len(obligations) {
			return nil, false
		}
		if given, cyclic := caller.given[f]; cyclic && (given == nil || !given.SameObligations(f.summary())) {
			return nil, false
		}
		sites = append(sites, site{caller, call})
	}
	return sites, true
}

// strike withdraws the obligations of f that a site does not meet, and reports whether there were any.
func (p *Program) strike(f *function, sites []site) (changed bool) {
	for j, met := range f.met {
		if met && slices.ContainsFunc(sites, func(s site) bool { return !p.proved(s.caller, &s.call.Proofs[j]) }) {
			f.met[j], changed = false, true
		}
		if f.kept[j] && !f.met[j] && slices.ContainsFunc(sites, func(s site) bool { return !p.holdsByContract(s.caller, &s.call.Proofs[j]) }) {
			f.kept[j], changed = false, true
		}
	}
	return changed
}

// proved reports whether nothing is left to show of a proof in f.
func (p *Program) proved(f *function, proof *proof.Proof) bool {
	unmet := func(j int32) bool { return int(j) >= len(f.met) || !f.met[j] }
	return proof.Done || proof.ByCounts && f.founded || len(proof.Needs) > 0 && !slices.ContainsFunc(proof.Needs, unmet) ||
		proof.Bounds != nil && p.bounds.Holds(f.symbol, proof.Bounds)
}

// holdsByContract is the same, if the contracts hold.
func (p *Program) holdsByContract(f *function, proof *proof.Proof) bool {
	broken := func(j int32) bool { return int(j) >= len(f.kept) || !f.kept[j] }
	return proof.ByContract || len(proof.Needs) > 0 && !slices.ContainsFunc(proof.Needs, broken) || p.proved(f, proof)
}

// verdicts returns the verdicts on the accesses of f, given what is known of its callers.
func (p *Program) verdicts(f *function) []verdict.Verdict {
	result := f.outcome.Result
	verdicts := make([]verdict.Verdict, len(result.Accesses))
	for i := range result.Accesses {
		verdicts[i] = result.Accesses[i].Verdict
	}
	for i, v := range verdicts {
		if v > verdict.Safe && v < verdict.OutOfBounds && p.proved(f, &result.Accesses[i].Proof) {
			verdicts[i] = verdict.Safe
		} else if (v == verdict.Conditional || v == verdict.Unknown) && p.holdsByContract(f, &result.Accesses[i].Proof) {
			verdicts[i] = verdict.ByContract
		} else if p.fallback {
			verdicts[i] = min(v, verdict.Unknown)
		}
	}
	return verdicts
}
