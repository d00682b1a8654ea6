package flow

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/pointsto"
)

// sources returns the vertices that a node gets its values from.
func (n *network) sources(fn *function, node *Node) []int32 {
	switch site := (pointsto.Site{Func: fn.name, At: node.At}); node.Source {
	case Param:
		return n.arguments(fn.name, node)
	case Result:
		return n.results(site, node)
	case Load:
		return n.loaded(site, node.Facet)
	case Sealed:
		if n.world.KeepsStrings(site) {
			return []int32{zero}
		}
	default:
	}
	if len(node.Of) == 0 {
		return []int32{unbounded}
	}
	inputs := make([]int32, len(node.Of))
	for i := range node.Of {
		if node.Facet == Spare {
			inputs[i] = n.spare(fn, &node.Of[i])
		} else {
			inputs[i] = n.sumVertex(fn, &node.Of[i], node.Facet)
		}
	}
	return inputs
}

func (n *network) arguments(f ir.Symbol, node *Node) (inputs []int32) {
	if !n.world.AllCallersKnown(f) {
		return []int32{unbounded}
	}
	for _, call := range n.world.Callers(f) {
		t, fits := n.world.Passes(call, f, int(node.Index))
		if !fits {
			return []int32{unbounded}
		}
		inputs = n.appendHanded(inputs, call.Func, outlet{Argument, call.At, node.Index}, node.Facet, t)
	}
	return inputs
}

func (n *network) results(call pointsto.Site, node *Node) (inputs []int32) {
	targets, complete := n.world.Targets(call)
	if !complete {
		return []int32{unbounded}
	}
	for _, f := range targets {
		t, fits := n.world.Returns(call, f)
		if !fits {
			return []int32{unbounded}
		}
		if t.Kind != ir.Void {
			inputs = n.appendHanded(inputs, f, outlet{kind: Return, index: node.Index}, node.Facet, t)
		}
	}
	return inputs
}

func (n *network) loaded(load pointsto.Site, facet Facet) []int32 {
	cells, complete := n.world.Reads(load)
	if !complete || !n.anyWritten(cells) {
		return []int32{unbounded}
	}
	inputs := make([]int32, len(cells))
	for i, c := range cells {
		inputs[i] = n.cell(c, facet)
	}
	return inputs
}

func (n *network) originsOf(c pointsto.Cell) *pointsto.Origins {
	if n.origins[c] == nil {
		origins := n.world.Origins(c)
		origins.Opaque = origins.Opaque || slices.ContainsFunc(origins.Spills, n.spills)
		n.origins[c] = &origins
	}
	return n.origins[c]
}

// spills reports whether one of the writes may leave its array member.
func (n *network) spills(writes pointsto.Stores) bool {
	spills, known := n.spilling[writes]
	if !known {
		sites := n.world.Sites(writes)
		if spills = slices.ContainsFunc(sites, n.strays); !spills {
			for _, at := range sites {
				n.trusted[at] = true
			}
		}
		n.spilling[writes] = spills
	}
	return spills
}

// anyWritten reports whether anything can put a value into one of the cells.
func (n *network) anyWritten(cells []pointsto.Cell) bool {
	var seen map[pointsto.Cell]bool
	for work := slices.Clip(cells); len(work) > 0; work = work[1:] {
		o := n.originsOf(work[0])
		if o.Opaque || o.Zero || len(o.Stores)+len(o.Initial) > 0 {
			return true
		}
		for _, c := range o.Copies {
			if seen == nil {
				seen = map[pointsto.Cell]bool{}
			}
			if !seen[c] {
				seen[c], work = true, append(work, c)
			}
		}
	}
	return false
}

func (n *network) cell(c pointsto.Cell, facet Facet) int32 {
	key := cellKey{c, facet}
	v, found := n.cells[key]
	if found {
		return v
	}
	// A pointer that is used before it is set is no question of bounds, but such an index is.
	o, t := n.originsOf(c), c.Type()
	if !o.Opaque && (facet.ofRoom() && t.Kind == ir.Ptr || !facet.ofRoom() && t.Kind == ir.Int && !o.Unset) {
		v = n.joining(facet, Unbounded, func() (Range, []int32) { return initially(o, facet, t), n.written(o, facet, t) })
	}
	n.cells[key] = v
	return v
}

func initially(o *pointsto.Origins, facet Facet, t ir.Type) Range {
	seed := none
	if o.Zero && !facet.ofRoom() {
		seed = Range{}
	}
	for _, init := range o.Initial {
		switch facet {
		case Before:
			seed = seed.join(Range{init.Int, init.Int})
		case After:
			seed = seed.join(Range{init.Size, init.Size}.plus(Range{init.Int, init.Int}.times(-1)))
		case Spare:
			if seed = seed.join(Range{}); !init.String {
				return Unbounded
			}
		default:
			seed = seed.join(facet.read(init.Int, t.Bits))
		}
	}
	return seed
}

func (n *network) written(o *pointsto.Origins, facet Facet, t ir.Type) (inputs []int32) {
	for _, c := range o.Copies {
		inputs = append(inputs, n.cell(c, facet))
	}
	for _, stores := range o.Stores {
		key := storesKey{stores, facet}
		if n.stores[key] == 0 {
			n.stores[key] = n.joining(facet, Unbounded, func() (_ Range, inputs []int32) {
				for _, site := range n.world.Sites(stores) {
					inputs = n.appendHanded(inputs, site.Func, outlet{kind: Store, at: site.At}, facet, t)
				}
				return none, inputs
			})
		}
		inputs = append(inputs, n.stores[key])
	}
	return inputs
}

// spare returns the vertex of the Spare of a pointer that has an After. A
// string stays with a pointer that is only copied, whose After is copied too.
func (n *network) spare(fn *function, after *Sum) int32 {
	if after.Open || after.computes() || fn.graph.Nodes[after.Terms[0].Node].Facet != After {
		return unbounded
	}
	if fn.spares == nil {
		fn.spares = make([]int32, len(fn.nodes))
	}
	i := after.Terms[0].Node
	if node := fn.graph.Nodes[i]; fn.spares[i] == 0 && node.Source <= Common {
		node.Facet = Spare
		fn.spares[i] = n.joining(Spare, Unbounded, func() (Range, []int32) { return none, n.sources(fn, &node) })
		if node.Source == Common {
			n.vertices[fn.spares[i]].op, n.vertices[fn.spares[i]].source = operating, Common
		}
	}
	return fn.spares[i]
}

// computes reports whether a sum is more than a copy of a node.
func (s *Sum) computes() bool { return s.Const != 0 || len(s.Terms) != 1 || s.Terms[0].Times != 1 }
