package program

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"

	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/tell/report"
)

// A unit with a mismatch may not hold the code that its build compiles. Nothing is
// proved in it, nor in the units that are linked to it, whose proofs may rest on it.

// mismatched returns u or a unit linked to it that has a mismatch, or nil.
func (g Group) mismatched(u *unit.Unit) *unit.Unit {
	if u.Mismatch != "" {
		return u
	}
	if !slices.ContainsFunc(g.Units, func(other *unit.Unit) bool { return other.Mismatch != "" }) {
		return nil
	}
	holders, defined := map[ir.Symbol][]*unit.Unit{}, map[ir.Symbol]bool{}
	names := func(u *unit.Unit) []ir.Symbol { return slices.Concat(u.Link.Defines, u.Link.Offers, u.Link.Uses) }
	for _, other := range g.Units {
		for i, name := range names(other) {
			holders[name] = append(holders[name], other)
			defined[name] = defined[name] || i < len(other.Link.Defines)+len(other.Link.Offers)
		}
	}
	seen := map[*unit.Unit]bool{u: true}
	for queue := []*unit.Unit{u}; len(queue) > 0; queue = queue[1:] {
		if queue[0].Mismatch != "" {
			return queue[0]
		}
		for _, name := range names(queue[0]) {
			for _, other := range holders[name] {
				if defined[name] && !seen[other] {
					seen[other], queue = true, append(queue, other)
				}
			}
			delete(holders, name)
		}
	}
	return nil
}

// withhold takes the proofs out of fn if the view has a mismatch.
func (v *View) withhold(fn *report.Function) *report.Function {
	if v.mismatched == nil {
		return fn
	}
	reason := v.mismatched.Mismatch
	if v.mismatched != v.unit {
		reason = "it is linked to " + filepath.Base(v.mismatched.Path()) + ", where " + reason
	}
	result := *fn.Result
	result.Accesses, result.Settled, result.Needs = slices.Clone(result.Accesses), nil, nil
	result.Findings = slices.DeleteFunc(slices.Clone(result.Findings), func(f verdict.Finding) bool {
		return f.Problem == verdict.Overrun && f.Access >= 0 && fn.Verdicts[f.Access] <= verdict.Safe
	})
	for i, settled := range fn.Verdicts {
		if settled < verdict.Unknown {
			fn.Verdicts[i] = verdict.Unknown
			result.Accesses[i] = verdict.Access{Site: result.Accesses[i].Site, Verdict: verdict.Unknown, Reason: proof.Reason(reason)}
		}
	}
	fn.Result = &result
	return fn
}

// Mismatch says why nothing is proved in a file, nor in those linked to it.
type Mismatch struct{ File, Message string }

func (l *Totals) enterMismatch(v *View) {
	if u := v.mismatched; u != nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		if l.mismatches == nil {
			l.mismatches = map[Mismatch]bool{}
		}
		l.mismatches[Mismatch{u.Path(), u.Mismatch}] = true
	}
}

// Mismatches returns those that have cost proofs, sorted, with their files as rename calls them.
func (l *Totals) Mismatches(rename func(path string) string) []Mismatch {
	all := slices.Collect(maps.Keys(l.mismatches))
	for i, m := range all {
		all[i] = Mismatch{rename(m.File), "nothing is proved in this file or in those linked to it: " + m.Message}
	}
	slices.SortFunc(all, func(a, b Mismatch) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Message, b.Message))
	})
	return all
}
