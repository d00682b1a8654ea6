package ir

import "slices"

// guardedEdge is an edge out of a branch or a switch, waiting for its sigma.
type guardedEdge struct {
	from       *Block
	succ, pred int // its place in from.Succs, and in the Preds of its target
	sigma      *Value
}

// GuardedEdge adds a successor to a block that ends in a branch or a switch.
// The edge is taken if the tested value is one of cases, or none if negated.
func (b *Builder) GuardedEdge(from, to *Block, cases []int64, negated bool) {
	test := from.Values[len(from.Values)-1]
	sigma := b.Value(nil, OpSigma, test.Args[0].Type, test.Args[0])
	sigma.Cases, sigma.Loc = cases, test.Loc
	if negated {
		sigma.Flags = Negated
	}
	b.edges = append(b.edges, guardedEdge{from, len(from.Succs), len(to.Preds), sigma})
	b.Edge(from, to)
}

// split gives every guarded edge a block that only it enters, and puts its sigma there.
func (b *Builder) split() {
	for _, e := range b.edges {
		to := e.from.Succs[e.succ]
		if len(to.Preds) > 1 {
			mid := b.Block()
			b.Value(mid, OpJump, Type{}).Loc = e.sigma.Loc
			mid.Preds, mid.Succs = append(mid.Preds, e.from), append(mid.Succs, to)
			e.from.Succs[e.succ], to.Preds[e.pred] = mid, mid
			to = mid
		}
		e.sigma.Block = to
		to.Values = slices.Insert(to.Values, 0, e.sigma)
	}
}
