package flow

import "fencepost/analysis/internal/ir"

// Of returns the bounds of a node of f's graph. Min is above Max if it never has a value.
func (b *Bounds) Of(f ir.Symbol, node int) Range {
	b.mu.Lock()
	defer b.mu.Unlock()
	n := b.networkOf(f)
	v := n.node(n.function(f), int32(node))
	n.finder.Search(v)
	return n.vertices[v].value
}
