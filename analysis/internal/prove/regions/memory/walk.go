package memory

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// The cost of a walk is counted in events passed; a case distinction costs more.
const (
	walkFuel     = 240
	choiceCost   = 14
	maxMergeArms = 12
)

func (h *History) lookup(from *node, c *values.Cell) values.Value { return h.walk(from, c, false) }

// walk is lookup. For an arm of a merge it makes no value once the fuel is gone, since the merge then gives up.
func (h *History) walk(from *node, c *values.Cell, arm bool) values.Value {
	if c.Obj.Constant {
		from = h.nodes[entryVersion]
	}
	for n := from; ; n = n.prev {
		x, ok := values.Value{}, false
		if n.asked {
			x, ok = h.found[foundKey{n, c}]
		}
		if !ok {
			if x, ok = h.consult(n, c); !ok {
				continue
			}
			if !x.E.Valid() {
				if arm && h.fuel < 0 {
					return x
				}
				x = h.unknown(n, c)
			}
			h.remember(n, c, x)
		}
		if n != from {
			h.remember(from, c, x)
		}
		return x
	}
}

func (h *History) remember(n *node, c *values.Cell, x values.Value) {
	n.asked, h.found[foundKey{n, c}] = true, x
}

// unknownValue is the answer where nothing is known. The walk makes a new atom or object of it.
var unknownValue = values.Value{E: sym.Invalid}

// consult returns the value that an event gives c, or false if it leaves c alone.
func (h *History) consult(n *node, c *values.Cell) (values.Value, bool) {
	h.fuel--
	switch {
	case c.Obj.Kind == values.Null || h.fuel < 0 && n.kind != entryNode:
		return unknownValue, true
	case c.Obj.Kind == values.Merged && (n.at.Time <= c.Obj.Born.Time || n.choice == c.Obj.Choice):
		return h.throughArms(n, c), true
	}
	switch n.kind {
	case entryNode:
		return h.initial(n, c), true
	case birthNode:
		if n.object == c.Obj {
			return h.initial(n, c), true
		}
		return values.Value{}, false
	case writeNode:
		return h.afterWrite(n, n.write, c)
	case knownNode:
		return h.recall(n, c)
	case callNode:
		return h.afterCall(n, c)
	case mergeNode:
		return h.afterMerge(n, c), true
	case loopNode:
		return h.inLoop(n, c)
	}
	return unknownValue, true
}

// unknown returns a new value for c after an event that is not followed.
func (h *History) unknown(n *node, c *values.Cell) values.Value { return h.fresh(n, c, nil) }

// fresh is like unknown, but the value is outside input if a source is given.
func (h *History) fresh(n *node, c *values.Cell, source *evidence.Step) values.Value {
	at := h.bornAt(n, c)
	switch c.Kind {
	case values.PointerCell:
		o := h.vals.UnseenObject(values.Unseen, at, c.Path.Deref())
		o.From = c
		return h.born(n, c, values.Value{Obj: o})
	case values.LengthCell:
		return h.born(n, c, values.Value{E: h.strings.Unknown(h.query(n, c), source), Fits: values.FitsBoth})
	}
	x := h.vals.UnknownInt(c.Bits(), c.Signed, at.Scope.ID)
	h.describeCell(x.E.Atom(), c, source)
	if source != nil {
		return x // input keeps no contract
	}
	return h.born(n, c, x)
}

func (h *History) describeCell(a sym.Atom, c *values.Cell, source *evidence.Step) {
	at := h.world.Atom(a)
	at.Born, at.Owner = max(at.Born, c.Born), &values.Origin{Cell: c, Facet: values.IntFacet(c.Signed)}
	if source != nil {
		at.Kind, at.Source = ranges.Input, source
	} else {
		h.world.Inherit(at, c.Off)
	}
}

// bornAt returns the point of n, but with a scope that is numbered no earlier than the address of c.
func (h *History) bornAt(n *node, c *values.Cell) values.Point {
	at := n.at
	if c.Born > at.Scope.ID {
		at.Scope = h.world.Scope(c.Born)
	}
	return at
}

// throughArms reads c through each pointer that its merged object may be.
func (h *History) throughArms(n *node, c *values.Cell) values.Value {
	o := c.Obj
	if h.fuel -= choiceCost; len(o.Arms) > maxMergeArms {
		return unknownValue
	}
	arms := make([]values.Value, len(o.Arms))
	for i := range arms {
		from := n
		if n.choice == o.Choice {
			from = h.nodes[n.preds[i].Mem]
		}
		arms[i] = h.lookup(from, h.like(c, values.Value{Obj: o, E: c.Off}.Through(i), c.Path))
	}
	at := o.Born
	at.Mem = n.at.Mem
	_, ends := o.Incoming()
	return h.mergeCell(&node{at: at}, c, o.Choice, arms, ends)
}

func (h *History) afterMerge(n *node, c *values.Cell) values.Value {
	// An object that one path made is not read on the others.
	if s := c.Obj.Born.Scope; c.Obj.Kind != values.Static && c.Obj.Born.Time < n.at.Time && !s.Dominates(n.at.Scope) {
		made := slices.DeleteFunc(slices.Clone(n.preds), func(p values.Point) bool { return !s.Dominates(p.Scope) })
		if len(made) == 1 {
			return h.lookup(h.nodes[made[0].Mem], c)
		}
	}
	arms := make([]values.Value, len(n.preds))
	differ := false
	for i, p := range n.preds {
		arms[i] = h.walk(h.nodes[p.Mem], c, true)
		if differ = differ || !arms[i].Same(arms[0]); h.fuel < 0 || differ && len(arms) > maxMergeArms {
			return unknownValue
		}
	}
	if !differ {
		return values.Common(arms)
	}
	h.fuel -= choiceCost
	return h.mergeCell(n, c, n.choice, arms, n.preds)
}

// mergeCell returns the value of c that is arms[i] where arm i of the choice is taken.
func (h *History) mergeCell(n *node, c *values.Cell, choice *ranges.Choice, arms []values.Value, ends []values.Point) values.Value {
	at := h.bornAt(n, c)
	if c.Kind == values.PointerCell {
		p := h.vals.MergePointers(choice, arms, at, ends, c.Path.Deref())
		if p.Obj.Choice == choice && p.Obj.From == nil && p.Obj.Site == nil {
			p.Obj.From = c
		}
		return p
	}
	bits := c.Bits()
	if c.Kind == values.LengthCell {
		bits = h.vals.PointerBits()
	}
	x := h.vals.MergeInts(choice, arms, bits, c.Signed, n.at.Scope)
	if a := x.E.Atom(); a != 0 && h.world.Atom(a).Choice == choice && h.world.Atom(a).Owner == nil && !x.Same(arms[0]) {
		h.world.Atom(a).Owner = &values.Origin{Cell: c, Facet: values.IntFacet(x.Fits&values.FitsSigned != 0)}
	}
	return x
}
