package proof

import (
	"slices"

	"fencepost/analysis/internal/ir"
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
func (f *Function) handOn(s *ranges.Scope, fixed bool, cases ...[]sym.Cond) Proof {
	var proof Proof
	var all []obligation
	conditional, bounded := true, true
	for _, conds := range cases {
		var projected []ranges.Case
		ok := false
		if f.callersMayKnow(conds[0].E) {
			projected, ok = f.World.Project(s, conds, f.World.IsEntry, f.contextOf(conds[0].E))
		}
		if ok && len(projected) == 0 {
			continue
		}
		// No caller can rule out a case that is made of constants.
		ok = ok && !slices.ContainsFunc(projected, func(c ranges.Case) bool { return len(c) == 1 && c[0].E.IsConst() })
		if fixed && conditional {
			need := f.implying(s, conds)
			proof.Needs, conditional = append(proof.Needs, need), need >= 0
		} else {
			all, conditional = append(all, projected...), conditional && ok
		}
		if bounded {
			clauses := f.graph.excluding(s, conds, projected)
			proof.Bounds, bounded = append(proof.Bounds, clauses...), clauses != nil
		}
	}
	for _, o := range all {
		if conditional {
			need := f.oblige(o)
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
func (f *Function) callersMayKnow(e sym.Expr) bool {
	return e.All(func(a sym.Atom) bool {
		at := f.World.Atom(a)
		return !at.Extent || at.Kind != ranges.Unknown
	})
}

// plain reports whether e only compares the room of one object with a constant.
func (f *Function) plain(e sym.Expr) bool {
	return len(e.Terms) == 1 && e.Terms[0].Of.Atom() != 0 && f.World.Atom(e.Terms[0].Of.Atom()).Extent
}

// contextOf returns the atoms whose guards are worth keeping beside a goal. A
// member's need hardly depends on more than a flag, and fewer guards make fewer obligations.
func (f *Function) contextOf(goal sym.Expr) func(sym.Atom) bool {
	if f.plain(goal) {
		return f.isParameter
	}
	return func(a sym.Atom) bool { return f.World.IsEntry(a) && !f.World.Atom(a).Address }
}

// isParameter reports whether a is computed from integer parameters alone.
func (f *Function) isParameter(a sym.Atom) bool {
	at, origin := f.World.Atom(a), f.OriginOf(a)
	if at.Kind == ranges.Derived {
		return at.Def.X.All(f.isParameter) && at.Def.Y.All(f.isParameter)
	}
	return at.Kind == ranges.Entry && origin.Param != nil && origin.Measures() == nil
}

// oblige returns the index of an obligation that is at least as strict as o, or -1 if there are too many.
func (f *Function) oblige(o obligation) int32 {
	plain := f.plain(o[0].E) && o[0].Rel == sym.GE
	for i, old := range f.obligations {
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
	if len(f.obligations) == maxObligations {
		return -1
	}
	f.obligations = append(f.obligations, slices.Clone(o))
	return int32(len(f.obligations) - 1)
}

// implying returns an obligation that is broken whenever the conditions hold in s, or -1.
func (f *Function) implying(s *ranges.Scope, conds []sym.Cond) int32 {
	for i, o := range f.obligations {
		related := o[0].E.All(func(a sym.Atom) bool { return !f.World.Atom(a).Extent || conds[0].E.Has(a) })
		if related && f.HasExtent(o[0].E) == f.HasExtent(conds[0].E) && !slices.ContainsFunc(o, func(c sym.Cond) bool {
			return f.World.Refute(s, append(slices.Clip(conds), c.Not())...) == ranges.Open
		}) {
			return int32(i)
		}
	}
	return -1
}

func (f *Function) exportObligations(x *regions.Exporter) {
	sum := x.Summary
	for _, o := range f.obligations {
		sum.Obligations = append(sum.Obligations, summary.Obligation(x.Conds(o)))
		f.Needs = append(f.Needs, f.need(o))
	}
	sum.ObligationAtoms, sum.ObligationObjects = len(sum.Atoms), len(sum.Objects)
}

// OnlyParameters reports whether the obligations of an access speak of nothing but integer parameters that their types do not confine.
func (f *Function) OnlyParameters(access int) bool {
	needs := f.States[access].Proof.Needs
	return len(needs) > 0 && !slices.ContainsFunc(needs, func(n int32) bool { return !f.obligations[n][0].E.All(f.isFreeParameter) })
}

// isFreeParameter reports whether a is an integer parameter that its type does not confine.
func (f *Function) isFreeParameter(a sym.Atom) bool {
	if at := f.World.Atom(a); at.Kind == ranges.Derived {
		return at.Def.X.All(f.isFreeParameter) && at.Def.Y.All(f.isFreeParameter)
	}
	if !f.isParameter(a) {
		return false
	}
	v := f.OriginOf(a).Param.Var
	return v != nil && (v.Type == nil || v.Type.Kind != ir.CEnum)
}
