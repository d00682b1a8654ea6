package flow

import (
	"cmp"
	"math"
	"slices"

	"fencepost/analysis/internal/base/scc"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/pointsto"
)

// network is the joined graph of one world, as far as it has been needed.
type network struct {
	world     *pointsto.World
	graphOf   func(ir.Symbol) *Graph
	strays    func(pointsto.Site) bool
	trusted   map[pointsto.Site]bool // the writes that were taken not to stray
	spilling  map[pointsto.Stores]bool
	functions map[ir.Symbol]*function
	cells     map[cellKey]int32
	stores    map[storesKey]int32
	origins   map[pointsto.Cell]*pointsto.Origins
	vertices  []vertex
	finder    scc.Finder
}

// function is a graph with the vertices of its parts, each 0 until it is needed.
type function struct {
	name         ir.Symbol
	graph        *Graph
	nodes, sinks []int32
	spares       []int32 // by node: the vertex of the Spare that goes with its After
	order        []int32 // the sinks, by where they hand their value on
}

type cellKey struct {
	cell  pointsto.Cell
	facet Facet
}

type storesKey struct {
	stores pointsto.Stores
	facet  Facet
}

type operation uint8

const (
	union     operation = iota // of seed and the inputs
	operating                  // source, on the inputs
	adding                     // sum, with an input for each term
	reading                    // the input in its other reading, where the two agree
)

// vertex is a number with its bounds.
type vertex struct {
	op     operation
	source Source
	room   bool // only its lower bound counts
	rises  uint8
	place  int32 // in the component being solved, from 1
	inputs []int32
	sum    *Sum
	seed   Range
	within Range
	cap    Range // what narrowing has shown
	value  Range

	expand func(v int32) // sets the inputs; nil once it has
}

// The vertices that every network starts with.
const (
	unbounded int32 = iota // a number of which nothing is known
	zero
)

func newNetwork(world *pointsto.World, graphOf func(ir.Symbol) *Graph, strays func(pointsto.Site) bool) *network {
	n := &network{
		world: world, graphOf: graphOf, functions: map[ir.Symbol]*function{},
		strays: strays, trusted: map[pointsto.Site]bool{}, spilling: map[pointsto.Stores]bool{},
		cells: map[cellKey]int32{}, stores: map[storesKey]int32{}, origins: map[pointsto.Cell]*pointsto.Origins{},
		vertices: []vertex{{seed: Unbounded, within: Unbounded, cap: Unbounded, value: Unbounded}, {}},
	}
	n.finder = scc.Finder{Component: n.settle, Successors: func(list []int32, v int32) []int32 {
		if expand := n.vertices[v].expand; expand != nil {
			n.vertices[v].expand = nil
			expand(v)
		}
		return append(list, n.vertices[v].inputs...)
	}}
	return n
}

func (n *network) add(op operation, facet Facet, within Range, expand func(v int32)) int32 {
	n.vertices = append(n.vertices, vertex{op: op, room: facet.ofRoom(), seed: none, value: none, within: within, cap: Unbounded, expand: expand})
	return int32(len(n.vertices) - 1)
}

// joining adds a union. Its sources are found later, and if that fails it is unbounded.
func (n *network) joining(facet Facet, within Range, sources func() (seed Range, inputs []int32)) int32 {
	return n.add(union, facet, within, func(v int32) {
		seed, inputs := sources()
		if n.vertices[v].op == union && slices.Contains(inputs, unbounded) {
			seed, inputs = Unbounded, nil
		}
		n.vertices[v].seed, n.vertices[v].inputs = seed, inputs
	})
}

func (n *network) function(name ir.Symbol) *function {
	fn := n.functions[name]
	if fn != nil {
		return fn
	}
	fn = &function{name: name, graph: n.graphOf(name)}
	if fn.graph == nil {
		fn.graph = &Graph{}
	}
	fn.nodes = make([]int32, len(fn.graph.Nodes))
	n.functions[name] = fn
	return fn
}

// outlet is where a value is handed on.
type outlet struct {
	kind  Outlet
	at    ir.ID
	index int32
}

func (s *Sink) outlet() outlet {
	switch s.Outlet {
	case Store:
		return outlet{kind: Store, at: s.At}
	case Return:
		return outlet{kind: Return, index: s.Index}
	}
	return outlet{Argument, s.At, s.Index}
}

func (o outlet) compare(p outlet) int {
	return cmp.Or(cmp.Compare(o.kind, p.kind), cmp.Compare(o.at, p.at), cmp.Compare(o.index, p.index))
}

// sinksAt returns the indices of the sinks at an outlet.
func (fn *function) sinksAt(o outlet) []int32 {
	sinks := fn.graph.Sinks
	if fn.order == nil {
		fn.order, fn.sinks = make([]int32, len(sinks)), make([]int32, len(sinks))
		for i := range fn.order {
			fn.order[i] = int32(i)
		}
		slices.SortFunc(fn.order, func(a, b int32) int { return sinks[a].outlet().compare(sinks[b].outlet()) })
	}
	first, _ := slices.BinarySearchFunc(fn.order, o, func(i int32, o outlet) int { return sinks[i].outlet().compare(o) })
	end := first
	for end < len(fn.order) && sinks[fn.order[end]].outlet() == o {
		end++
	}
	return fn.order[first:end]
}

// appendHanded appends the vertices of a facet of what f hands on at an outlet, a value of type t.
func (n *network) appendHanded(inputs []int32, f ir.Symbol, o outlet, facet Facet, t ir.Type) []int32 {
	fn := n.function(f)
	sinks, before := fn.sinksAt(o), len(inputs)
	if facet.ofRoom() != (t.Kind == ir.Ptr) || t.Kind == ir.Other {
		return append(inputs, unbounded)
	}
	for _, i := range sinks {
		if sink := &fn.graph.Sinks[i]; !sink.Null && sink.Facet == facet {
			inputs = append(inputs, n.sink(fn, i))
		}
	}
	if len(inputs) > before {
		return inputs
	}
	for _, i := range sinks {
		switch sink := &fn.graph.Sinks[i]; {
		case sink.Null:
		case facet == Spare && sink.Facet == After:
			inputs = append(inputs, n.spare(fn, &sink.Value))
		case !facet.ofRoom() && sink.Facet == facet.otherReading():
			input := n.sink(fn, i)
			v := n.add(reading, facet, Unbounded, nil)
			n.vertices[v].seed = Range{0, min(int64(math.MaxInt64)>>(64-t.Bits), math.MaxInt64-1)}
			n.vertices[v].inputs = []int32{input}
			inputs = append(inputs, v)
		}
	}
	if len(inputs) == before && (len(sinks) == 0 || slices.ContainsFunc(sinks, func(i int32) bool { return !fn.graph.Sinks[i].Null })) {
		return append(inputs, unbounded)
	}
	return inputs
}

func (n *network) sink(fn *function, i int32) int32 {
	if fn.sinks[i] == 0 {
		fn.sinks[i] = n.sumVertex(fn, &fn.graph.Sinks[i].Value, fn.graph.Sinks[i].Facet)
	}
	return fn.sinks[i]
}

func (n *network) sumVertex(fn *function, sum *Sum, facet Facet) int32 {
	v := n.add(adding, facet, sum.Within, func(v int32) {
		inputs := n.operands(fn, sum)
		n.vertices[v].inputs = inputs
	})
	n.vertices[v].sum = sum
	return v
}

// operands returns the vertex of each term of a sum.
func (n *network) operands(fn *function, sum *Sum) []int32 {
	if sum.Open {
		return nil
	}
	inputs := make([]int32, len(sum.Terms))
	for i, term := range sum.Terms {
		inputs[i] = n.node(fn, term.Node)
	}
	return inputs
}

func (n *network) node(fn *function, i int32) int32 {
	if i < 0 || int(i) >= len(fn.nodes) {
		return unbounded
	}
	if fn.nodes[i] != 0 {
		return fn.nodes[i]
	}
	node := &fn.graph.Nodes[i]
	v := n.joining(node.Facet, node.Within, func() (Range, []int32) { return none, n.sources(fn, node) })
	if node.Source > Union {
		n.vertices[v].op, n.vertices[v].source = operating, node.Source
	}
	fn.nodes[i] = v
	return v
}
