package proof

import (
	"iter"
	"math"
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// noNode stands for a number that the whole program cannot bound.
const noNode int32 = -1

const (
	maxDepth       = 3
	maxGuardDepth  = 2
	maxGuardsRead  = 32
	maxGuardsTaken = 3
)

// nodeKey is an atom at a spot, or anywhere if the spot is zero. Its order counts the holders before it.
type nodeKey struct {
	atom sym.Atom
	spot
}

type narrowKey struct {
	node   int32
	within flow.Range
}

func within(r sym.Range) flow.Range { return flow.Range{Min: r.Lo.Clamp(), Max: r.Hi.Clamp()} }

func sourceOf(instr *ir.Value) flow.Source {
	if instr.Op == ir.OpCall {
		return flow.Result
	}
	return flow.Load
}

func (g *graph) addNode(n flow.Node) int32 {
	g.Nodes = append(g.Nodes, n)
	return int32(len(g.Nodes) - 1)
}

func copyOf(node int32, offset int64) flow.Sum {
	return flow.Sum{Const: offset, Terms: []flow.Term{{Node: node, Times: 1}}, Within: flow.Unbounded}
}

// node returns the node of an atom by where it comes from.
func (g *graph) node(a sym.Atom) int32 {
	key := nodeKey{atom: a}
	if n, ok := g.nodes[key]; ok {
		return n
	}
	at, origin := g.World.Atom(a), g.OriginOf(a)
	n := flow.Node{Source: flow.Union, Within: within(at.Range)}
	if origin != nil {
		n.Facet = origin.Facet
	}
	merges := at.Kind == ranges.Merged || at.Kind == ranges.Varying
	switch {
	case at.Address || !merges && !origin.Flows():
		return noNode
	case !origin.Flows():
	case origin.Param != nil:
		n.Source, n.Index = flow.Param, int32(origin.Param.Int)
	default:
		n.Source, n.At = sourceOf(origin.Instr), origin.Instr.ID
	}
	i := g.addNode(n)
	g.nodes[key] = i
	switch {
	case n.Source == flow.Union:
		arms := g.arms(at)
		g.Nodes[i].Of = arms
	case n.Source == flow.Result && merges:
		// The arms hold for this call alone, but may have lost what the callee knew.
		arms := flow.Node{Source: flow.Union, Facet: n.Facet, Within: n.Within, Of: g.arms(at)}
		n.Source, n.At, n.Of = flow.Common, 0, []flow.Sum{copyOf(g.addNode(n), 0), copyOf(g.addNode(arms), 0)}
		g.Nodes[i] = n
	}
	return i
}

// arms returns the values that a merged or varying atom may take.
func (g *graph) arms(at *ranges.Atom) (sums []flow.Sum) {
	for e, s := range armsOf(at) {
		if g.undefined(e) {
			g.skipsUndefined = true
		} else if !regions.Boundless(g.World.Global(e)) {
			sums = append(sums, g.sum(e, g.endOf(s), at.Extent))
		}
	}
	return sums
}

// armsOf yields each value of a merged or varying atom, with the scope that gives it.
func armsOf(at *ranges.Atom) iter.Seq2[sym.Expr, *ranges.Scope] {
	return func(yield func(sym.Expr, *ranges.Scope) bool) {
		switch at.Kind {
		case ranges.Merged:
			for k := 0; k < len(at.Arms) && yield(at.Arms[k], at.Choice.Arms[k].Scope); k++ {
			}
		case ranges.Varying:
			if nexts := at.Var.Nexts(); yield(at.Var.Init, at.Var.Loop.Entry) {
				for k := 0; k < len(nexts) && yield(nexts[k], at.Var.Loop.Latches[k]); k++ {
				}
			}
		default:
		}
	}
}

// nodeAt returns the node of an atom with all that bounds it at p.
func (g *graph) nodeAt(a sym.Atom, p spot) int32 {
	at, n := g.World.Atom(a), g.node(a)
	guarded := p.depth < maxGuardDepth && !at.Extent && (len(at.Facts) > 0 || !g.World.Unguarded(a, p.Scope))
	derived := at.Kind == ranges.Derived && p.depth < maxDepth
	h := g.holderAt(a, p)
	if at.Address || !guarded && !derived && h == nil {
		return n
	}
	// The limits of an atom lead to others, so any holder that has run makes a difference.
	passed, _ := slices.BinarySearch(g.holding, p.order)
	key := nodeKey{a, p}
	key.order = int32(passed)
	if known, ok := g.nodes[key]; ok {
		return known
	}
	if derived {
		n = g.derived(at, p.deeper())
	}
	common := flow.Node{Source: flow.Common, Within: within(at.Range)}
	if at.Extent {
		common.Facet = g.OriginOf(a).Facet
	}
	if h != nil {
		if h.node == 0 {
			h.node = 1 + g.addNode(flow.Node{Source: sourceOf(h.instr), Facet: h.facet, At: h.instr.ID, Within: flow.Unbounded})
		}
		common.Of = append(common.Of, copyOf(h.node-1, h.offset))
	}
	if guarded {
		common.Of = g.appendLimits(common.Of, a, p.deeper())
	}
	if len(common.Of) > 0 {
		if n != noNode {
			common.Of = append(common.Of, copyOf(n, 0))
		}
		n = g.addNode(common)
	}
	g.nodes[key] = n
	return n
}

// derived returns the node of an atom by its definition.
func (g *graph) derived(at *ranges.Atom, p spot) int32 {
	d, n := at.Def, flow.Node{Within: within(at.Range)}
	operands := []sym.Expr{d.X, d.Y}
	switch d.Op {
	case ranges.WrapSigned, ranges.WrapUnsigned, ranges.Overflow:
		n.Source, operands = flow.Wrapped, operands[:1]
	case ranges.Leap:
		n.Source, operands = flow.Leap, operands[:1]
	case ranges.Power:
		n.Source, operands = flow.Power, operands[:1]
	case ranges.Least:
		n.Source = flow.Least
	case ranges.Quot:
		n.Source, operands[1] = flow.Quotient, sym.N(d.N)
	case ranges.Div:
		n.Source = flow.Quotient
	case ranges.Rem:
		n.Source = flow.Remainder
	default:
		return noNode
	}
	return g.operation(n, operands, p)
}

// operation adds n with its operands, unless none of them flows.
func (g *graph) operation(n flow.Node, operands []sym.Expr, p spot) int32 {
	flows := false
	for _, e := range operands {
		sum := g.sum(e, p, false)
		n.Of, flows = append(n.Of, sum), flows || len(sum.Terms) > 0
	}
	if !flows {
		return noNode
	}
	return g.addNode(n)
}

// appendLimits appends the sums that the guards at p compare an atom with, each open on its other side.
func (g *graph) appendLimits(sums []flow.Sum, a sym.Atom, p spot) []flow.Sum {
	taken := 0
	add := func(c sym.Cond) {
		coef, linear := c.E.Coef(a)
		if !linear || coef*coef != 1 || c.Rel == sym.NE || len(c.E.Terms) == 1 || taken == maxGuardsTaken ||
			!c.E.All(func(b sym.Atom) bool { return !g.World.Atom(b).Extent }) {
			return
		}
		limit := g.sum(a.Expr().Sub(c.E.Times(coef)), p, false)
		if len(limit.Terms) == 0 {
			return
		}
		if c.Rel == sym.GE {
			beyond := g.narrow(noNode, flow.Range{Max: math.MaxInt64})
			limit.Terms, limit.Within = append(limit.Terms, flow.Term{Node: beyond, Times: coef}), flow.Unbounded
		}
		sums, taken = append(sums, limit), taken+1
	}
	for guard := range p.Since(nil, maxGuardsRead) {
		if guard.Choice == nil {
			add(guard.Cond)
		}
	}
	for _, fact := range g.World.Atom(a).Facts {
		if fact.Choice == nil {
			add(fact.Cond)
		}
	}
	return sums
}

// termAt returns the node of an atom or a product of atoms.
func (g *graph) termAt(of sym.Product, p spot) int32 {
	if a := of.Atom(); a != 0 {
		return g.nodeAt(a, p)
	}
	var factors []sym.Expr
	for _, a := range of.Factors() {
		if a != 0 {
			factors = append(factors, a.Expr())
		}
	}
	return g.operation(flow.Node{Source: flow.Product, Within: flow.Unbounded}, factors, p)
}

// sum returns e as it is at p. With prove, the prover bounds its integers.
// The sum has no terms if the whole program can add nothing, unless prove is set.
func (g *graph) sum(e sym.Expr, p spot, prove bool) flow.Sum {
	w := g.World
	n, fits := e.Const.Int64()
	out := flow.Sum{Const: n, Within: within(w.RangeOf(e, p.Scope))}
	open := flow.Sum{Open: true, Within: out.Within}
	if !fits || !e.Valid() {
		return open
	}
	flows := false
	for _, t := range e.Terms {
		a, node := t.Of.Atom(), g.termAt(t.Of, p)
		if node == noNode && a != 0 && (w.Atom(a).Extent || w.Atom(a).Address) {
			return open
		}
		out.Terms, flows = append(out.Terms, flow.Term{Node: node, Times: t.Coef}), flows || node != noNode
	}
	if !flows && !prove && len(e.Terms) > 0 {
		return open
	}
	for i, t := range e.Terms {
		a, term := t.Of.Atom(), sym.Expr{Terms: []sym.Term{{Of: t.Of, Coef: 1}}}
		r := w.RangeOf(term, p.Scope)
		if prove && (a == 0 || !w.Atom(a).Extent) {
			r = w.Bounds(term, p.Scope)
		}
		if node := out.Terms[i].Node; node == noNode || a == 0 || r != w.Atom(a).Range {
			out.Terms[i].Node = g.narrow(node, within(r))
		}
	}
	return out
}

// narrow returns a node that is another, or any number for noNode, within r.
func (g *graph) narrow(node int32, r flow.Range) int32 {
	key := narrowKey{node, r}
	if n, ok := g.narrowed[key]; ok {
		return n
	}
	n := flow.Node{Source: flow.Union, Within: r}
	if node != noNode {
		n.Facet, n.Of = g.Nodes[node].Facet, []flow.Sum{copyOf(node, 0)}
	}
	g.narrowed[key] = g.addNode(n)
	return g.narrowed[key]
}
