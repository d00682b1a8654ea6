package proof

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// addSinks lists what the function stores, passes and returns.
func (g *graph) addSinks(env Env) {
	for _, b := range g.IR.Blocks {
		for _, v := range b.Values {
			switch v.Op {
			case ir.OpStore:
				g.addSink(flow.Sink{Outlet: flow.Store, At: v.ID}, v.Args[1], v)
			case ir.OpReturn:
				for i, arg := range v.Args {
					g.addSink(flow.Sink{Outlet: flow.Return, At: v.ID, Index: int32(i)}, arg, v)
				}
			case ir.OpCall:
				if v.Callee != nil {
					if _, model := env.Callee(v.Callee.Symbol); model != nil && model.Callback == nil {
						continue
					}
				}
				for i, arg := range v.Args[1:] {
					g.addSink(flow.Sink{Outlet: flow.Argument, At: v.ID, Index: int32(i)}, arg, v)
				}
			}
		}
	}
}

// addSink adds the facets of a value that an instruction hands on.
func (g *graph) addSink(sink flow.Sink, v, at *ir.Value) {
	w, s := g.World, g.ScopeAt(at)
	add := func(facet flow.Facet, e sym.Expr, room bool) {
		prove := room && !e.All(func(a sym.Atom) bool { return w.Atom(a).Extent })
		if sink.Facet, sink.Value = facet, g.sum(e, g.before(at, s), prove); prove {
			sink.Value.Within = within(w.Bounds(e, s))
		}
		if !sink.Value.Open || room && sink.Value.Within.Min != flow.Unbounded.Min || !room && informative(sink.Value.Within, v, facet) {
			g.Sinks = append(g.Sinks, sink)
		}
	}
	switch {
	case v.Type.Kind != ir.Int && v.Type.Kind != ir.Ptr:
	case s.Dead || v.Type.Kind == ir.Ptr && regions.Boundless(w.Global(g.Value(v).Obj.After)):
		sink.Null = true
		g.Sinks = append(g.Sinks, sink)
	case v.Type.Kind == ir.Int:
		signed := g.Signed(v, s)
		add(regions.IntFacet(signed), g.Number(v, signed, s), false)
	case sink.Outlet != flow.Argument || !g.stale(g.Value(v), at):
		before, after := g.Room(g.Value(v), s)
		add(flow.Before, before, true)
		add(flow.After, after, true)
		if g.terminated(v, at) {
			sink.Facet, sink.Value = flow.Spare, copyOf(g.sealed(v), 0)
			g.Sinks = append(g.Sinks, sink)
		}
	}
}

// informative reports whether r says more of an integer than its type.
func informative(r flow.Range, v *ir.Value, facet flow.Facet) bool {
	return r != within(sym.Machine(int(v.Type.Bits), facet == flow.Signed))
}
