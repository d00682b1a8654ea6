package memory

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/constants"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// History is the events in the memory of one function.
type History struct {
	fn      *ir.Func
	world   *ranges.World
	vals    *values.Evaluator
	alias   *alias.Analysis
	consts  *constants.Reader
	strings Strings
	callees Calls

	nodes []*node // by version; none for 0
	cells map[cellKey]*values.Cell
	found map[foundKey]values.Value
	fuel  int // of the current walk

	entries map[sym.Atom]sym.Range // the latest bounds given to each entry of a constant table

	mod    ModSet
	births []Birth
}

// New returns a history that is of use after Start.
func New(vals *values.Evaluator, aliases *alias.Analysis, consts *constants.Reader) *History {
	return &History{
		fn: vals.IR, world: vals.World, vals: vals, alias: aliases, consts: consts,
		nodes: make([]*node, 1, 8), cells: map[cellKey]*values.Cell{}, found: map[foundKey]values.Value{},
		entries: map[sym.Atom]sym.Range{},
	}
}

// Start records the entry of the function. It is apart from New because strings read the history in turn.
func (h *History) Start(strings Strings, callees Calls) {
	h.strings, h.callees = strings, callees
	h.push(&node{kind: entryNode})
}

type nodeKind uint8

const (
	entryNode nodeKind = iota
	birthNode          // object is allocated
	writeNode
	knownNode // no change, but known is learnt
	callNode
	mergeNode
	loopNode
	havocNode // anything may have changed
)

// A node is an event, and the state of memory after it.
type node struct {
	kind    nodeKind
	asked   bool // found holds a value for it
	at      values.Point
	prev    *node
	object  *values.Object
	write   *Write
	known   *known
	call    *callEvent
	choice  *ranges.Choice
	preds   []values.Point
	loop    *values.Loop
	changes *loopChanges
}

// entryVersion is memory as the caller left it.
const entryVersion values.Version = 1

func (h *History) push(n *node) {
	h.vals.Tick()
	n.prev, h.vals.Here.Mem = h.nodes[h.vals.Here.Mem], values.Version(len(h.nodes))
	n.at, h.nodes = h.vals.Here, append(h.nodes, n)
}

// AtEntry reports whether no event has happened yet on the way to the current point.
func (h *History) AtEntry() bool { return h.vals.Here.Mem == entryVersion }

// Allocate records that o is born here, with its first contents.
func (h *History) Allocate(o *values.Object) { h.push(&node{kind: birthNode, object: o}) }

// Havoc forgets what every cell holds. The writes that change them must be recorded elsewhere.
func (h *History) Havoc() { h.push(&node{kind: havocNode}) }

// Clobber records that anything may be written here.
func (h *History) Clobber() {
	h.Havoc()
	h.mod.More = true
}

// Join merges the memory of paths: it is that of ends[i] where arm i of c is taken.
func (h *History) Join(c *ranges.Choice, ends []values.Point) {
	h.vals.Here.Mem = ends[0].Mem
	if slices.ContainsFunc(ends, func(p values.Point) bool { return p.Mem != ends[0].Mem }) {
		h.push(&node{kind: mergeNode, choice: c, preds: ends})
	}
}

// EnterLoop records that any number of rounds of l may have run.
func (h *History) EnterLoop(l *values.Loop) {
	h.push(&node{kind: loopNode, loop: l, changes: &loopChanges{loop: l}})
}

type cellKey struct {
	obj  *values.Object
	off  uint64
	size int64
	kind values.CellKind
}

type foundKey struct {
	node *node
	cell *values.Cell
}

// CellAt returns the one cell of a size and kind at p. The first caller sets its reading and its path.
func (h *History) CellAt(p values.Value, size int64, kind values.CellKind, signed bool, path *values.Path) *values.Cell {
	p = p.Essential()
	key := cellKey{p.Obj, p.E.Hash(), size, kind}
	if c := h.cells[key]; c != nil && c.Off.Equal(p.E) {
		return c
	}
	c := &values.Cell{Obj: p.Obj, Off: p.E, Size: size, Kind: kind, Signed: signed, Path: path, Born: h.world.Born(p.E)}
	if p.Obj.Born.Scope != nil {
		c.Born = max(c.Born, p.Obj.Born.Scope.ID)
	}
	if part := p.Member(); part != nil {
		c.Base = part.Start
	}
	h.cells[key] = c
	return c
}

// like returns the cell of the same kind at another place.
func (h *History) like(c *values.Cell, p values.Value, path *values.Path) *values.Cell {
	return h.CellAt(p, c.Size, c.Kind, c.Signed, path)
}

func spanOf(c *values.Cell) alias.Span {
	if c.Kind == values.LengthCell {
		return alias.Span{Obj: c.Obj, Path: c.Path, Size: 0}
	}
	return alias.Span{Obj: c.Obj, Path: c.Path, Size: c.Size}
}

// A Birth is a value of a cell that the function does not compute: it is the caller's, or what an event that is not followed leaves.
type Birth struct {
	Cell    *values.Cell
	Value   values.Value
	At      values.Point
	OnEntry bool
	Call    *ir.Value // that leaves it, if one does
}

// Births returns those so far. Reading a cell may add more.
func (h *History) Births() []Birth { return h.births }

func (h *History) born(n *node, c *values.Cell, x values.Value) values.Value {
	b := Birth{Cell: c, Value: x, At: n.at, OnEntry: n.kind == entryNode}
	if n.kind == callNode {
		b.Call = n.call.instr
	}
	h.births = append(h.births, b)
	return x
}
