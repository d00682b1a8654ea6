package regions

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// Memory is kept as its history: a graph of the events that may change it. A
// load walks back to the event that decides its cell, and makes merged values
// and loop variables on the way, as in the construction of SSA form on demand.
// Two loads that stop at one event get one atom.
type memory struct {
	start point
	cells map[cellKey]*cell
	found map[foundKey]Value
	fuel  int

	tables      map[tableKey]tableSummary
	terminators map[sym.Atom]terminator
	conversions []conversion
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
	kind   nodeKind
	asked  bool // found holds a value for it
	at     point
	prev   *node
	object *Object
	write  *write
	known  *known
	call   *Call
	choice *ranges.Choice
	preds  []point
	loop   *loopState
}

func (f *Function) push(n *node) {
	f.here.time = f.tick()
	n.prev, f.here.mem = f.here.mem, n
	n.at = f.here
	if n.kind == entryNode {
		f.start, f.cells, f.found = f.here, map[cellKey]*cell{}, map[foundKey]Value{}
	}
}

type cellKind uint8

const (
	integerCell cellKind = iota
	pointerCell
	lengthCell // not a cell, but as fickle: the length of the string of size-byte characters
)

// A cell is something that can be read from memory.
type cell struct {
	obj    *Object
	off    sym.Expr
	base   sym.Expr // where the array that it is in starts
	size   int64
	kind   cellKind
	signed bool
	born   int32
	where  *handle
	load   *ir.Value // the first instruction that read it
}

type cellKey struct {
	obj  *Object
	off  uint64
	size int64
	kind cellKind
}

type foundKey struct {
	node *node
	cell *cell
}

func (f *Function) cellAt(p Value, size int64, kind cellKind, signed bool, where *handle) *cell {
	p = p.Essential()
	key := cellKey{p.Obj, p.E.Hash(), size, kind}
	if c := f.cells[key]; c != nil && c.off.Equal(p.E) {
		return c
	}
	c := &cell{obj: p.Obj, off: p.E, size: size, kind: kind, signed: signed, where: where, born: f.World.Born(p.E)}
	if p.Obj.scope != nil {
		c.born = max(c.born, p.Obj.scope.ID)
	}
	if part := p.Member(); part != nil {
		c.base = part.Start
	}
	f.cells[key] = c
	return c
}

// like returns the cell of the same kind at another place.
func (f *Function) like(c *cell, p Value, where *handle) *cell {
	return f.cellAt(p, c.size, c.kind, c.signed, where)
}

func (c *cell) span() span {
	if c.kind == lengthCell {
		return span{c.obj, c.where, 0}
	}
	return span{c.obj, c.where, c.size}
}

func (c *cell) bits() int { return 8 * int(c.size) }

// The cost of a walk is counted in events passed; a case distinction costs more.
const (
	walkFuel     = 240
	choiceCost   = 14
	maxMergeArms = 12
)

// fetch returns the value of c at a point.
func (f *Function) fetch(at point, c *cell) Value {
	outer := f.fuel
	f.fuel = walkFuel
	x := f.lookup(at.mem, c)
	f.fuel = outer
	return x
}

func (f *Function) lookup(from *node, c *cell) Value { return f.walk(from, c, false) }

// walk is lookup. For an arm of a merge it makes no value once the fuel is gone, since the merge then gives up.
func (f *Function) walk(from *node, c *cell, arm bool) Value {
	if c.obj.constant {
		from = f.start.mem
	}
	for n := from; ; n = n.prev {
		x, ok := Value{}, false
		if n.asked {
			x, ok = f.found[foundKey{n, c}]
		}
		if !ok {
			if x, ok = f.consult(n, c); !ok {
				continue
			}
			if !x.E.Valid() {
				if arm && f.fuel < 0 {
					return x
				}
				x = f.forgotten(n, c)
			}
			f.remember(n, c, x)
		}
		if n != from {
			f.remember(from, c, x)
		}
		return x
	}
}

func (f *Function) remember(n *node, c *cell, x Value) { n.asked, f.found[foundKey{n, c}] = true, x }

var unknownValue = Value{E: sym.Invalid}

// consult returns the value that an event gives c, or false if it leaves c alone.
func (f *Function) consult(n *node, c *cell) (Value, bool) {
	f.fuel--
	switch {
	case c.obj.Kind == Null || f.fuel < 0 && n.kind != entryNode:
		return unknownValue, true
	case c.obj.Kind == Merged && (n.at.time <= c.obj.time || n.choice == c.obj.choice):
		return f.throughArms(n, c), true
	}
	switch n.kind {
	case entryNode:
		return f.initial(n, c), true
	case birthNode:
		if n.object == c.obj {
			return f.initial(n, c), true
		}
		return Value{}, false
	case writeNode:
		return f.afterWrite(n, n.write, c)
	case knownNode:
		return f.recall(n, c)
	case callNode:
		return f.afterCall(n, c)
	case mergeNode:
		return f.afterMerge(n, c), true
	case loopNode:
		return f.inLoop(n, c)
	}
	return unknownValue, true
}

// forgotten returns a new value for c after an event that is not followed.
func (f *Function) forgotten(n *node, c *cell) Value { return f.fresh(n, c, nil) }

// fresh is forgotten, but the value is outside input if a source is given.
func (f *Function) fresh(n *node, c *cell, source *evidence.Step) Value {
	at := f.bornAt(n, c)
	switch c.kind {
	case pointerCell:
		o := f.unseenObject(Unseen, at, c.where.pointee())
		o.from = c
		return Value{Obj: o}
	case lengthCell:
		return Value{E: f.someLength(n, c, source), Fits: fitsBoth}
	}
	x := f.unknownInt(c.bits(), c.signed, at.scope.ID)
	f.describeCell(x.E.Atom(), c, source)
	return x
}

func (f *Function) describeCell(a sym.Atom, c *cell, source *evidence.Step) {
	at := f.World.Atom(a)
	at.Born, at.Stored, at.Owner = max(at.Born, c.born), c.kind != lengthCell, &Origin{cell: c, Facet: IntFacet(c.signed)}
	if source != nil {
		at.Kind, at.Tainted, at.Source = ranges.Input, true, source
	} else {
		f.dependOn(a, c.off)
	}
}

// bornAt returns the point of n, but with a scope that is numbered no earlier than the address of c.
func (f *Function) bornAt(n *node, c *cell) point {
	at := n.at
	if c.born > at.scope.ID {
		at.scope = f.World.Scope(c.born)
	}
	return at
}

// doubtful returns a new value for c after a write that only may alias it: it likely keeps the old one.
func (f *Function) doubtful(n *node, c *cell) Value {
	x := f.forgotten(n, c)
	f.liken(x, c, func() Value { return f.fetch(n.prev.at, c) })
	return x
}

// liken makes old the likely value of x, a new value of c.
func (f *Function) liken(x Value, c *cell, old func() Value) {
	set := func(e sym.Expr, likely func() sym.Expr) {
		if a := e.Atom(); a != 0 && f.World.Atom(a).Kind == ranges.Unknown {
			f.World.Atom(a).Likely = likely
		}
	}
	switch c.kind {
	case pointerCell:
		x.Obj.likely = old
		set(x.Obj.Addr, func() sym.Expr { p := old(); return p.Obj.Addr.Add(p.E) })
		set(x.Obj.Before, func() sym.Expr { before, _ := f.Room(old(), f.start.scope); return before })
		set(x.Obj.After, func() sym.Expr { _, after := f.Room(old(), f.start.scope); return after })
	case lengthCell:
		set(x.E, func() sym.Expr { return old().E })
	default:
		set(x.E, func() sym.Expr { return f.read(old(), c.bits(), c.signed, f.start.scope) })
	}
}

// maxEntryDepth bounds how many pointers a caller is asked to follow.
const maxEntryDepth = 3

// initial returns the value of c before anything in the function writes its object.
func (f *Function) initial(n *node, c *cell) Value {
	o := c.obj
	switch {
	case o.constant:
		return f.constantAt(n, c)
	case o.zeroed:
		from, to := sym.AtMost(sym.Expr{}, c.off), sym.AtMost(c.off.Plus(c.size), o.After)
		zero := func() Value { return f.filled(c, 0) }
		return f.choose(n, c, when(zero, from, to), when(lost, from.Not()).unless(true), when(lost, to.Not()).unless(true))
	case c.kind == lengthCell && !c.off.Equal(c.base):
		return f.lengthFromBase(n, c)
	case c.kind == lengthCell && o.length.Valid() && c.off.Equal(sym.Expr{}):
		return Value{E: o.length, Fits: fitsBoth}
	case o.moved != nil:
		return f.movedFrom(n, o.moved, c)
	case o.strings && c.kind == pointerCell:
		return f.argument(n, c)
	case o.source != nil:
		return f.fresh(n, c, o.source)
	case o.likely != nil:
		x := f.forgotten(n, c)
		f.liken(x, c, func() Value { return f.fetch(n.at, f.like(c, o.likely().plus(c.off), c.where)) })
		return x
	case (o.Kind == Entry || o.Kind == Static) && o.depth < maxEntryDepth && n.kind == entryNode:
		return f.onEntry(n, c)
	}
	return unknownValue
}

func (p Value) plus(e sym.Expr) Value {
	p.E = p.E.Add(e)
	return p
}

// onEntry returns what the caller left in c.
func (f *Function) onEntry(n *node, c *cell) Value {
	switch {
	case !c.off.All(f.World.IsEntry):
		x := f.forgotten(n, c)
		if c.kind == integerCell {
			f.likenToElement(x.E.Atom(), c)
		}
		return x
	case c.kind == pointerCell:
		o := f.unseenObject(Entry, n.at, c.where.pointee())
		o.from, o.depth, o.time = c, c.obj.depth+1, 0
		return Value{Obj: o}
	}
	r, fits := sym.Machine(c.bits(), c.signed), fitting(c.signed)
	if c.kind == lengthCell {
		r, fits = f.lengths(), fitsBoth
	}
	a, _ := f.World.New(ranges.Entry, r, 0)
	f.describeCell(a, c, nil)
	return Value{E: a.Expr(), Fits: fits}
}

// likenToElement lets a caller's input reach a, which is read from somewhere in the object of c.
func (f *Function) likenToElement(a sym.Atom, c *cell) {
	at := f.World.Atom(a)
	at.Likely = func() sym.Expr {
		element, of := f.World.New(ranges.Entry, at.Range, 0)
		of.Owner = &Origin{cell: c, any: true}
		return element.Expr()
	}
}

// argument returns an element of argv.
func (f *Function) argument(n *node, c *cell) Value {
	at := f.bornAt(n, c)
	o := f.foreignString(at, c.where.pointee(), c.obj.source)
	o.from, o.time = c, 0
	f.endsAt(o.Addr, c, f.argc.Times(c.size))
	return Value{Obj: o}
}

// throughArms reads c through each pointer that its merged object may be.
func (f *Function) throughArms(n *node, c *cell) Value {
	o := c.obj
	if f.fuel -= choiceCost; len(o.Arms) > maxMergeArms {
		return unknownValue
	}
	arms := make([]Value, len(o.Arms))
	for i := range arms {
		from := n
		if n.choice == o.choice {
			from = n.preds[i].mem
		}
		arms[i] = f.lookup(from, f.like(c, Value{Obj: o, E: c.off}.through(i), c.where))
	}
	at := o.point
	at.mem = n
	return f.mergeCell(&node{at: at}, c, o.choice, arms, o.armEnd)
}

func (f *Function) afterMerge(n *node, c *cell) Value {
	// An object that one path made is not read on the others.
	if s := c.obj.scope; c.obj.Kind != Static && c.obj.time < n.at.time && !s.Dominates(n.at.scope) {
		made := slices.DeleteFunc(slices.Clone(n.preds), func(p point) bool { return !s.Dominates(p.scope) })
		if len(made) == 1 {
			return f.lookup(made[0].mem, c)
		}
	}
	arms := make([]Value, len(n.preds))
	differ := false
	for i, p := range n.preds {
		arms[i] = f.walk(p.mem, c, true)
		if differ = differ || !arms[i].same(arms[0]); f.fuel < 0 || differ && len(arms) > maxMergeArms {
			return unknownValue
		}
	}
	if !differ {
		return common(arms)
	}
	f.fuel -= choiceCost
	return f.mergeCell(n, c, n.choice, arms, n.preds)
}

// mergeCell returns the value of c that is arms[i] where arm i of the choice is taken.
func (f *Function) mergeCell(n *node, c *cell, choice *ranges.Choice, arms []Value, ends []point) Value {
	at := f.bornAt(n, c)
	if c.kind == pointerCell {
		p := f.mergePointers(choice, arms, at, ends, c.where.pointee())
		if p.Obj.choice == choice && p.Obj.from == nil && p.Obj.Site == nil {
			p.Obj.from = c
		}
		return p
	}
	bits := c.bits()
	if c.kind == lengthCell {
		bits = f.pointerBits()
	}
	x := f.mergeInts(choice, arms, bits, c.signed, n.at.scope)
	if a := x.E.Atom(); a != 0 && f.World.Atom(a).Choice == choice && f.World.Atom(a).Owner == nil && !x.same(arms[0]) {
		f.World.Atom(a).Owner = &Origin{cell: c, Facet: IntFacet(x.Fits&fitsSigned != 0)}
	}
	return x
}

// An option is one case of what a cell holds.
type option struct {
	when  []sym.Cond
	value func() Value
	weak  bool
}

// choose returns the value of c after n, from options that cover every case.
func (f *Function) choose(n *node, c *cell, options ...option) Value {
	choice := &ranges.Choice{Born: f.bornAt(n, c).scope.ID}
	var arms []Value
	f.fuel -= choiceCost
	for _, o := range options {
		var open []sym.Cond
		possible := true
		for _, cond := range o.when {
			holds, decided := f.World.Decided(cond, n.at.scope)
			if possible = possible && (holds || !decided); !decided {
				open = append(open, cond)
			}
		}
		if !possible {
			continue
		}
		x := o.value()
		if !x.E.Valid() {
			x = f.forgotten(n, c)
		}
		if len(open) == 0 {
			return x
		}
		arm := ranges.When(open...)
		arm.Weak = o.weak
		choice.Arms, arms = append(choice.Arms, arm), append(arms, x)
	}
	if len(arms) == 0 {
		return unknownValue
	}
	return f.mergeCell(n, c, choice, arms, nil)
}

func when(value func() Value, conds ...sym.Cond) option { return option{when: conds, value: value} }

func (o option) unless(weak bool) option {
	o.weak = weak
	return o
}

func lost() Value { return unknownValue }
