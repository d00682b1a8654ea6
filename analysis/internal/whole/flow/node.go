package flow

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/pointsto"
)

// Of returns the bounds of a node of f's graph. Min is above Max if it never has a value.
func (b *Bounds) Of(f ir.Symbol, node int) Range {
	b.mu.Lock()
	defer b.mu.Unlock()
	n := b.networkOf(f)
	v := n.node(n.function(f), int32(node))
	n.finder.Search(v)
	return n.vertices[v].value
}

// Passed returns the bounds of a facet of a parameter, by all its callers.
func (b *Bounds) Passed(f ir.Symbol, index int, facet Facet) Range {
	return b.joined(f, facet, func(n *network) []int32 { return n.arguments(f, &Node{Facet: facet, Index: int32(index)}) })
}

// Loaded returns the bounds of a facet of what a load reads.
func (b *Bounds) Loaded(load pointsto.Site, facet Facet) Range {
	return b.joined(load.Func, facet, func(n *network) []int32 { return n.loaded(load, facet) })
}

func (b *Bounds) joined(f ir.Symbol, facet Facet, inputs func(*network) []int32) Range {
	b.mu.Lock()
	defer b.mu.Unlock()
	n := b.networkOf(f)
	v := n.joining(facet, Unbounded, func() (Range, []int32) { return none, inputs(n) })
	n.finder.Search(v)
	return n.vertices[v].value
}
