package memory

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Strings says what events make of the lengths of strings. The history finds the
// event that decides a length cell, and asks. An invalid answer means that nothing is known.
type Strings interface {
	// Unknown returns a new length, which is outside input if a source is given.
	Unknown(q Query, source *evidence.Step) sym.Expr
	// Constant returns the length in a global that is never written.
	Constant(q Query) values.Value
	// FromBase derives the length from that at the start of its array.
	FromBase(q Query) values.Value
	// Near derives the length from that of another cell of its object.
	Near(q Query, known *values.Cell, length sym.Expr) values.Value
	// AfterWrite returns the length after w, which starts gap bytes further on.
	AfterWrite(q Query, w *Write, gap sym.Expr) values.Value
	// InLoop returns the length at the head of a loop in which some instructions change it.
	InLoop(q Query, changes []*ir.Value) values.Value
	// Foreign returns a new object that holds just a string, such as an element of argv.
	Foreign(at values.Point, path *values.Path, source *evidence.Step) *values.Object
	// EndsAt records that a value which was read from c is zero if c is at the offset end.
	EndsAt(value sym.Expr, c *values.Cell, end sym.Expr)
}

// A Query asks what a cell holds just after one event. Its reads share the fuel of the walk that asks.
type Query struct {
	Cell *values.Cell

	h *History
	n *node
}

func (h *History) query(n *node, c *values.Cell) Query { return Query{c, h, n} }

// Scope returns the scope of the event.
func (q Query) Scope() *ranges.Scope { return q.n.at.Scope }

// Born returns the number of the scope that a new atom for the cell belongs to.
func (q Query) Born() int32 { return q.h.bornAt(q.n, q.Cell).Scope.ID }

// AtWrite reports whether the event is a write.
func (q Query) AtWrite() bool { return q.n.kind == writeNode }

// AtBirth reports whether the event is the entry of the function or an allocation.
func (q Query) AtBirth() bool { return q.n.kind == entryNode || q.n.kind == birthNode }

// Exhausted reports whether the walk has too little fuel for another case distinction.
func (q Query) Exhausted() bool { return q.h.fuel < choiceCost }

// Old returns what the cell held before the event.
func (q Query) Old() values.Value { return q.h.lookup(q.n.prev, q.Cell) }

// Other returns what another cell holds after the event.
func (q Query) Other(c *values.Cell) values.Value { return q.h.lookup(q.n, c) }

// Copied returns what the cell of the same kind held at the source of a copy.
func (q Query) Copied(t *values.Source) values.Value {
	return q.h.lookup(q.h.nodes[t.At.Mem], q.h.like(q.Cell, t.Ptr, t.Path))
}

// Choose returns the value of the cell from options that cover every case.
func (q Query) Choose(options ...Option) values.Value { return q.h.choose(q.n, q.Cell, options...) }

// Carry makes a loop variable within r of the cell, at the head of a loop. It returns 0 if the cell's address varies in the loop.
func (q Query) Carry(r sym.Range) sym.Atom {
	h, l, c := q.h, q.n.loop, q.Cell
	if c.Born >= l.Head.ID {
		return 0
	}
	h.fuel -= choiceCost
	return h.world.NewVar(l.Loop, q.Old().E, r, func(latch int) sym.Expr { return h.Read(l.Ends[latch], c).E }).Atom
}
