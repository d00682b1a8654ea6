package proof

import (
	"slices"

	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// measurable reports whether the whole program may know each extent in e.
func (g *graph) measurable(e sym.Expr, p spot) bool {
	return e.All(func(a sym.Atom) bool { return !g.World.Atom(a).Extent || g.nodeAt(a, p) != noNode })
}

// flows reports whether the whole program may know more of e than the function does.
func (g *graph) flows(e sym.Expr, p spot) bool {
	return g.measurable(e, p) && !e.All(func(a sym.Atom) bool { return g.nodeAt(a, p) == noNode })
}

// excluding returns clauses that rule out conds in s, or nil. The cases, if there
// are any, are what conds imply of the function's inputs.
func (g *graph) excluding(s *ranges.Scope, conds []sym.Cond, cases []ranges.Case) flow.Condition {
	w, goal, p := g.World, conds[0].E, g.before(g.now, s)
	if !g.measurable(goal, p) || g.skipsUndefined && g.mayBeUndefined(goal, map[sym.Atom]bool{}) {
		return nil
	}
	direct := g.against(nil, conds, p)
	outside := func(a sym.Atom) bool {
		at := w.Atom(a)
		if at.Extent || at.Kind <= ranges.Input && g.StringOf(a).Obj != nil {
			return true
		}
		return g.OriginOf(a).Flows() && !at.Address && at.Kind != ranges.Varying && (!goal.Has(a) || w.Unguarded(a, s))
	}
	if cases == nil && !goal.All(outside) {
		cases, _ = w.Project(s, conds, outside, func(sym.Atom) bool { return false })
	}
	var clauses flow.Condition
	for _, c := range cases {
		c = slices.DeleteFunc(slices.Clone(c), func(d sym.Cond) bool { return slices.ContainsFunc(conds, d.Equal) })
		clause := g.against(slices.Clip(direct), c, p)
		if len(clause) == len(direct) {
			clauses = nil
			break
		}
		clauses = append(clauses, clause)
	}
	if clauses == nil && direct != nil {
		return flow.Condition{direct}
	}
	return clauses
}

// against appends, for each of the conditions that flows, a sum that is negative where it holds.
func (g *graph) against(clause []flow.Sum, conds []sym.Cond, p spot) []flow.Sum {
	for _, c := range conds {
		if c.Rel != sym.GE {
			continue
		}
		if sum, ok := g.ifTerminated(c.Not().E, p); ok {
			clause = append(clause, sum)
		}
		if g.flows(c.E, p) {
			sum := g.sum(c.Not().E, p, true)
			sum.Within = flow.Unbounded
			clause = append(clause, sum)
		}
	}
	return clause
}
