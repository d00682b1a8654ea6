package proof

import (
	"math"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// A graph puts a function's values in the terms of package flow: atoms as nodes
// (nodes.go), what it hands on as sinks (sinks.go), and open limits as
// conditions (conditions.go).
type graph struct {
	*regions.Function
	flow.Graph
	now *ir.Value // the access or call whose conditions are being put

	nodes          map[nodeKey]int32
	narrowed       map[narrowKey]int32
	reached        map[search][]bool // by the index of a block: a path leads there
	skipsUndefined bool              // some node leaves out the arm of a pointer that is not set

	// What prepare finds in the body.
	order    []int32 // of the instructions, by ID
	holders  map[sym.Atom][]holder
	holding  []int32                  // the order of each holder, ascending
	structs  map[*regions.Object]bool // those whose members it selects
	globals  map[ir.Symbol]*ir.Value
	released map[*regions.Object][]*ir.Value
}

func (g *graph) prepare() {
	if g.order != nil {
		return
	}
	g.nodes, g.narrowed, g.reached = map[nodeKey]int32{}, map[narrowKey]int32{}, map[search][]bool{}
	g.holders, g.structs, g.globals = map[sym.Atom][]holder{}, map[*regions.Object]bool{}, map[ir.Symbol]*ir.Value{}
	g.order, g.released = make([]int32, len(g.IR.Values)), g.SureReleases()
	for _, v := range g.IR.Values {
		if v != nil && v.Op == ir.OpGlobal {
			g.globals[v.Global.Symbol] = v
		}
	}
	var order int32
	for _, b := range g.IR.Blocks {
		for _, v := range b.Values {
			order++
			g.order[v.ID] = order
			switch s := g.ScopeAt(v); {
			case v.Type.Kind != ir.Ptr && v.Type.Kind != ir.Int || s == nil || s.Dead:
			case v.Op == ir.OpLoad || v.Op == ir.OpCall:
				g.addHolder(v)
			case v.Op == ir.OpField:
				g.structs[g.Value(v).Essential().Obj] = true
			}
		}
	}
}

// A spot is a place in the function: in a scope, before the instruction with that order.
type spot struct {
	*ranges.Scope
	order int32
	depth int8 // how many guards and definitions have been followed
}

func (p spot) deeper() spot {
	p.depth++
	return p
}

// before returns the spot of an instruction in s. A nil one may be the first in s.
func (g *graph) before(v *ir.Value, s *ranges.Scope) spot {
	if g.prepare(); v == nil {
		return spot{Scope: s}
	}
	return spot{Scope: s, order: g.order[v.ID]}
}

// endOf returns the spot that ends a scope, or for nil one where nothing is known.
func (g *graph) endOf(s *ranges.Scope) spot {
	if s == nil {
		return spot{Scope: g.World.Scope(0)}
	}
	return spot{Scope: s, order: math.MaxInt32}
}

// A holder is a load or a call whose result is an atom, or lies in the object that it measures.
type holder struct {
	instr  *ir.Value
	facet  flow.Facet
	offset int64 // of the atom from that facet of the result
	node   int32 // plus 1; 0 until it is needed
}

const maxHolders = 8

func (g *graph) addHolder(v *ir.Value) {
	add := func(e sym.Expr, facet flow.Facet, offset int64) {
		a := e.Atom()
		if a == 0 || len(g.holders[a]) == maxHolders || g.World.Atom(a).Extent != (v.Type.Kind == ir.Ptr) {
			return
		}
		// What one load or parameter gives is bounded by that everywhere.
		if origin := g.OriginOf(a); origin == nil || origin.Param == nil && (origin.Instr == nil || origin.Instr != v && origin.Instr.Op != ir.OpLoad) {
			g.holders[a] = append(g.holders[a], holder{instr: v, facet: facet, offset: offset})
			g.holding = append(g.holding, g.order[v.ID])
		}
	}
	x := g.Value(v)
	if offset, fixed := x.E.Int64(); x.Obj != nil && fixed && offset > math.MinInt64 {
		add(x.Obj.Before, flow.Before, -offset)
		add(x.Obj.After, flow.After, offset)
	} else if x.Obj == nil && x.E.Atom() != 0 {
		if s := g.ScopeAt(v); g.Number(v, g.Signed(v, s), s).Equal(x.E) {
			add(x.E, regions.IntFacet(g.Signed(v, s)), 0)
		}
	}
}

// holderAt returns the first holder of an atom that has run at p, or nil.
func (g *graph) holderAt(a sym.Atom, p spot) *holder {
	for i, h := range g.holders[a] {
		if s := g.ScopeAt(h.instr); s.Dominates(p.Scope) && (s != p.Scope || g.order[h.instr.ID] < p.order) {
			return &g.holders[a][i]
		}
	}
	return nil
}
