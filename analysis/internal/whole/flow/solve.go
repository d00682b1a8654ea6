package flow

import (
	"sync"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/pointsto"
)

// Bounds holds the bounds of a program, which it finds as they are asked for.
// It is safe for concurrent use, and answers do not depend on their order.
type Bounds struct {
	solution *pointsto.Solution
	graphOf  func(ir.Symbol) *Graph
	strays   func(pointsto.Site) bool

	mu       sync.Mutex
	networks map[*pointsto.World]*network
}

// Solve joins the graphs of a program's functions. graphOf returns nil for a
// function that has none; all that it hands on is then unbounded. strays reports
// whether a write may leave its array member.
func Solve(solution *pointsto.Solution, graphOf func(ir.Symbol) *Graph, strays func(pointsto.Site) bool) *Bounds {
	return &Bounds{solution: solution, graphOf: graphOf, strays: strays, networks: map[*pointsto.World]*network{}}
}

// ReliesOn reports whether an answer so far has taken a write to stay inside its array member.
func (b *Bounds) ReliesOn(write pointsto.Site) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, n := range b.networks {
		if n.trusted[write] {
			return true
		}
	}
	return false
}

// Holds reports whether a condition on the nodes of f's graph holds on every execution.
func (b *Bounds) Holds(f ir.Symbol, c Condition) bool {
	if c == nil {
		return false
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	n := b.networkOf(f)
	fn := n.function(f)
	for _, clause := range c {
		if !n.satisfies(fn, clause) {
			return false
		}
	}
	return true
}

func (b *Bounds) networkOf(f ir.Symbol) *network {
	world := b.solution.World(f)
	if b.networks[world] == nil {
		b.networks[world] = newNetwork(world, b.graphOf, b.strays)
	}
	return b.networks[world]
}

// satisfies reports whether a sum of the clause is never negative. A sum that
// has no value at all, as for a pointer that is always null, proves nothing.
func (n *network) satisfies(fn *function, clause []Sum) bool {
	for i := range clause {
		sum := &clause[i]
		inputs := n.operands(fn, sum)
		for _, v := range inputs {
			n.finder.Search(v)
		}
		if r := n.sum(sum, inputs); !r.empty() && r.Min >= 0 {
			return true
		}
	}
	return false
}
