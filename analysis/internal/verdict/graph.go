package verdict

import (
	"slices"

	"fencepost/analysis/internal/flow"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/ranges"
	"fencepost/analysis/internal/regions"
	"fencepost/analysis/internal/sym"
)

// A graph puts a function's values in the terms of package flow.
type graph struct {
	*regions.Function
	flow.Graph
	nodes  map[sym.Atom]int32 // -1 for an atom that the whole program cannot bound
	scoped map[scopedKey]int32
}

type scopedKey struct {
	node   int32
	within flow.Range
}

func within(r sym.Range) flow.Range { return flow.Range{Min: r.Lo.Clamp(), Max: r.Hi.Clamp()} }

func (g *graph) addNode(n flow.Node) int32 {
	g.Nodes = append(g.Nodes, n)
	return int32(len(g.Nodes) - 1)
}

// node returns the node of an atom, or -1.
func (g *graph) node(a sym.Atom) int32 {
	if n, ok := g.nodes[a]; ok {
		return n
	}
	if g.nodes == nil {
		g.nodes, g.scoped = map[sym.Atom]int32{}, map[scopedKey]int32{}
	}
	at, origin := g.World.Atom(a), g.OriginOf(a)
	n := flow.Node{Source: flow.Union, Within: within(at.Range)}
	if origin != nil {
		n.Facet = origin.Facet
	}
	g.nodes[a] = -1
	switch {
	case at.Address:
	case origin.Flows() && origin.Param != nil:
		n.Source, n.Index = flow.Param, int32(origin.Param.Int)
		g.nodes[a] = g.addNode(n)
	case origin.Flows() && (origin.Instr.Op == ir.OpLoad || at.Kind != ranges.Merged || !at.Extent || !g.armsFlow(at)):
		if n.Source, n.At = flow.Load, origin.Instr.ID; origin.Instr.Op == ir.OpCall {
			n.Source = flow.Result
		}
		g.nodes[a] = g.addNode(n)
	case at.Kind == ranges.Merged || at.Kind == ranges.Varying || at.Def.Op == ranges.Least:
		g.compound(a, n)
	}
	return g.nodes[a]
}

func (g *graph) armsFlow(at *ranges.Atom) bool {
	return !slices.ContainsFunc(at.Arms, func(e sym.Expr) bool {
		return !e.All(func(a sym.Atom) bool { return !g.World.Atom(a).Extent || g.node(a) >= 0 })
	})
}

// compound adds the node of an atom that is one of several values, or the least of two.
func (g *graph) compound(a sym.Atom, n flow.Node) {
	at := g.World.Atom(a)
	if at.Def.Op == ranges.Least {
		n.Source = flow.Least
	}
	i := g.addNode(n)
	g.nodes[a] = i
	add := func(e sym.Expr, s *ranges.Scope) {
		if s == nil {
			s = g.World.Scope(0)
		}
		if !regions.Boundless(g.World.Global(e)) {
			n.Of = append(n.Of, g.sum(e, s, at.Extent))
		}
	}
	switch at.Kind {
	case ranges.Merged:
		for k, arm := range at.Arms {
			add(arm, at.Choice.Arms[k].Scope)
		}
	case ranges.Varying:
		add(at.Var.Init, at.Var.Loop.Entry)
		for k, next := range at.Var.Nexts() {
			add(next, at.Var.Loop.Latches[k])
		}
	default:
		add(at.Def.X, nil)
		add(at.Def.Y, nil)
	}
	g.Nodes[i] = n
}

// sum returns e as it is in s. With prove, the prover bounds its integers.
func (g *graph) sum(e sym.Expr, s *ranges.Scope, prove bool) flow.Sum {
	w := g.World
	n, fits := e.Const.Int64()
	out := flow.Sum{Const: n, Within: within(w.RangeOf(e, s))}
	open := flow.Sum{Open: true, Within: out.Within}
	if !fits || !e.Valid() {
		return open
	}
	flows := false
	for _, t := range e.Terms {
		a, node := t.Of.Atom(), int32(-1)
		term := sym.Expr{Terms: []sym.Term{{Of: t.Of, Coef: 1}}}
		if a != 0 {
			node = g.node(a)
		}
		r := w.RangeOf(term, s)
		if a != 0 && w.Atom(a).Extent && node < 0 {
			return open
		} else if prove && (a == 0 || !w.Atom(a).Extent) {
			r = w.Bounds(term, s)
		}
		if flows = flows || node >= 0; node < 0 || r != w.Atom(a).Range {
			node = g.narrowed(node, within(r))
		}
		out.Terms = append(out.Terms, flow.Term{Node: node, Times: t.Coef})
	}
	if !flows && !prove && len(e.Terms) > 0 {
		return open
	}
	return out
}

// narrowed returns a node that is another, or any number for -1, within r.
func (g *graph) narrowed(node int32, r flow.Range) int32 {
	if g.scoped == nil {
		g.nodes, g.scoped = map[sym.Atom]int32{}, map[scopedKey]int32{}
	}
	key := scopedKey{node, r}
	if n, ok := g.scoped[key]; ok {
		return n
	}
	n, of := flow.Node{Source: flow.Union, Within: r}, flow.Sum{Open: node < 0, Within: r}
	if node >= 0 {
		n.Facet, of.Terms = g.Nodes[node].Facet, []flow.Term{{Node: node, Times: 1}}
	}
	n.Of = []flow.Sum{of}
	g.scoped[key] = g.addNode(n)
	return g.scoped[key]
}

// flows reports whether the whole program may know more of e than the function does.
func (g *graph) flows(e sym.Expr) bool {
	some := false
	return e.All(func(a sym.Atom) bool {
		has := g.node(a) >= 0
		some = some || has
		return has || !g.World.Atom(a).Extent
	}) && some
}

// excluding returns clauses that rule out conds in s, or nil. The cases, if there
// are any, are what conds imply of the function's inputs.
func (g *graph) excluding(s *ranges.Scope, conds []sym.Cond, cases []ranges.Case) flow.Condition {
	w, goal := g.World, conds[0].E
	if !goal.All(func(a sym.Atom) bool { return !w.Atom(a).Extent || g.node(a) >= 0 }) {
		return nil
	}
	direct := g.against(nil, conds, s)
	outside := func(a sym.Atom) bool {
		at := w.Atom(a)
		return at.Extent || g.OriginOf(a).Flows() && !at.Address && at.Kind != ranges.Varying && (!goal.Has(a) || w.Unguarded(a, s))
	}
	if cases == nil && !goal.All(outside) {
		cases, _ = w.Project(s, conds, outside, func(sym.Atom) bool { return false })
	}
	var clauses flow.Condition
	for _, c := range cases {
		c = slices.DeleteFunc(slices.Clone(c), func(d sym.Cond) bool { return slices.ContainsFunc(conds, d.Equal) })
		clause := g.against(slices.Clip(direct), c, s)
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
func (g *graph) against(clause []flow.Sum, conds []sym.Cond, s *ranges.Scope) []flow.Sum {
	for _, c := range conds {
		if c.Rel == sym.GE && g.flows(c.E) {
			sum := g.sum(c.Not().E, s, true)
			sum.Within = flow.Unbounded
			clause = append(clause, sum)
		}
	}
	return clause
}
