package verdict

import (
	"slices"

	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// An obligation is conditions on entry that callers must not make all true. The
// first says what goes wrong, and the others when.
type obligation = ranges.Case

const maxObligations = 48

// handOn returns what others would have to show so that none of the cases holds
// in s. With fixed, it relies only on the obligations that there are.
func (j *judge) handOn(s *ranges.Scope, fixed bool, cases ...[]sym.Cond) Proof {
	var proof Proof
	var all []obligation
	conditional, bounded := true, true
	for _, conds := range cases {
		var projected []ranges.Case
		ok := false
		if j.callersMayKnow(conds[0].E) {
			projected, ok = j.World.Project(s, conds, j.World.IsEntry, j.contextOf(conds[0].E))
		}
		if ok && len(projected) == 0 {
			continue
		}
		// No caller can rule out a case that is made of constants.
		ok = ok && !slices.ContainsFunc(projected, func(c ranges.Case) bool { return len(c) == 1 && c[0].E.IsConst() })
		if fixed && conditional {
			need := j.implying(s, conds)
			proof.Needs, conditional = append(proof.Needs, need), need >= 0
		} else {
			all, conditional = append(all, projected...), conditional && ok
		}
		if bounded {
			clauses := j.graph.excluding(s, conds, projected)
			proof.Bounds, bounded = append(proof.Bounds, clauses...), clauses != nil
		}
	}
	for _, o := range all {
		if conditional {
			need := j.oblige(o)
			proof.Needs, conditional = append(proof.Needs, need), need >= 0
		}
	}
	if !conditional {
		proof.Needs = nil
	}
	if !bounded {
		proof.Bounds = nil
	}
	slices.Sort(proof.Needs)
	proof.Needs, proof.Done = slices.Compact(proof.Needs), conditional && len(proof.Needs) == 0
	return proof
}

// callersMayKnow reports whether e is free of objects that neither the function nor its callers see.
func (j *judge) callersMayKnow(e sym.Expr) bool {
	return e.All(func(a sym.Atom) bool {
		at := j.World.Atom(a)
		return !at.Extent || at.Kind != ranges.Unknown
	})
}

// plain reports whether e only compares the room of one object with a constant.
func (j *judge) plain(e sym.Expr) bool {
	return len(e.Terms) == 1 && e.Terms[0].Of.Atom() != 0 && j.World.Atom(e.Terms[0].Of.Atom()).Extent
}

// contextOf returns the atoms whose guards are worth keeping beside a goal. A
// member's need hardly depends on more than a flag, and fewer guards make fewer obligations.
func (j *judge) contextOf(goal sym.Expr) func(sym.Atom) bool {
	if j.plain(goal) {
		return j.isParameter
	}
	return func(a sym.Atom) bool { return j.World.IsEntry(a) && !j.World.Atom(a).Address }
}

// isParameter reports whether a is computed from integer parameters alone.
func (j *judge) isParameter(a sym.Atom) bool {
	at, origin := j.World.Atom(a), j.OriginOf(a)
	if at.Kind == ranges.Derived {
		return at.Def.X.All(j.isParameter) && at.Def.Y.All(j.isParameter)
	}
	return at.Kind == ranges.Entry && origin.Param != nil && origin.Measures() == nil
}

// oblige returns the index of an obligation that is at least as strict as o, or -1 if there are too many.
func (j *judge) oblige(o obligation) int32 {
	plain := j.plain(o[0].E) && o[0].Rel == sym.GE
	for i, old := range j.obligations {
		if !slices.EqualFunc(old[1:], o[1:], sym.Cond.Equal) || old[0].Rel != o[0].Rel || !slices.Equal(old[0].E.Terms, o[0].E.Terms) {
			continue
		}
		// The members of one struct share an obligation; package flow tells them apart.
		if plain {
			old[0].E.Const = sym.Max(old[0].E.Const, o[0].E.Const)
		}
		if plain || old[0].Equal(o[0]) {
			return int32(i)
		}
	}
	if len(j.obligations) == maxObligations {
		return -1
	}
	j.obligations = append(j.obligations, slices.Clone(o))
	return int32(len(j.obligations) - 1)
}

// implying returns an obligation that is broken whenever the conditions hold in s, or -1.
func (j *judge) implying(s *ranges.Scope, conds []sym.Cond) int32 {
	for i, o := range j.obligations {
		related := o[0].E.All(func(a sym.Atom) bool { return !j.World.Atom(a).Extent || conds[0].E.Has(a) })
		if related && j.hasExtent(o[0].E) == j.hasExtent(conds[0].E) && !slices.ContainsFunc(o, func(c sym.Cond) bool {
			return j.World.Refute(s, append(slices.Clip(conds), c.Not())...) == ranges.Open
		}) {
			return int32(i)
		}
	}
	return -1
}

func (j *judge) exportObligations(x *regions.Exporter) {
	sum := x.Summary
	for _, o := range j.obligations {
		sum.Obligations = append(sum.Obligations, summary.Obligation(x.Conds(o)))
		j.result.Needs = append(j.result.Needs, j.need(o))
	}
	sum.ObligationAtoms, sum.ObligationObjects = len(sum.Atoms), len(sum.Objects)
}
