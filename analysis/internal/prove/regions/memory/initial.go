package memory

import (
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// maxEntryDepth bounds how many pointers a caller is asked to follow.
const maxEntryDepth = 3

// initial returns the value of c before anything in the function writes its object.
func (h *History) initial(n *node, c *values.Cell) values.Value {
	o := c.Obj
	switch {
	case o.Constant:
		return h.constantAt(n, c)
	case o.Zeroed:
		from, to := sym.AtMost(sym.Expr{}, c.Off), sym.AtMost(c.Off.Plus(c.Size), o.After)
		zero := func() values.Value { return h.filled(c, 0) }
		return h.choose(n, c, When(zero, from, to), When(Unknown, from.Not()).Unlikely(), When(Unknown, to.Not()).Unlikely())
	case c.Kind == values.LengthCell && !c.Off.Equal(c.Base):
		return h.strings.FromBase(h.query(n, c))
	case c.Kind == values.LengthCell && o.Length.Valid() && c.Off.Equal(sym.Expr{}):
		return values.Value{E: o.Length, Fits: values.FitsBoth}
	case o.CopyOf != nil:
		return h.movedFrom(n, o.CopyOf, c)
	case o.IsArgv() && c.Kind == values.PointerCell:
		return h.argument(n, c)
	case o.Input != nil:
		return h.fresh(n, c, o.Input)
	case (o.Kind == values.Entry || o.Kind == values.Static) && o.Depth < maxEntryDepth && n.kind == entryNode:
		return h.onEntry(n, c)
	}
	return unknownValue
}

// onEntry returns what the caller left in c.
func (h *History) onEntry(n *node, c *values.Cell) values.Value {
	switch {
	case !c.Off.All(h.world.IsEntry):
		return unknownValue
	case c.Kind == values.PointerCell:
		o := h.vals.UnseenObject(values.Entry, n.at, c.Path.Deref())
		o.From, o.Depth, o.Born.Time = c, c.Obj.Depth+1, 0
		return h.born(n, c, values.Value{Obj: o})
	}
	r, fits := sym.Machine(c.Bits(), c.Signed), values.Fitting(c.Signed)
	if c.Kind == values.LengthCell {
		r, fits = h.vals.Lengths(), values.FitsBoth
	}
	a, _ := h.world.New(ranges.Entry, r, 0)
	h.describeCell(a, c, nil)
	return h.born(n, c, values.Value{E: a.Expr(), Fits: fits})
}

// argument returns an element of argv.
func (h *History) argument(n *node, c *values.Cell) values.Value {
	at := h.bornAt(n, c)
	o := h.strings.Foreign(at, c.Path.Deref(), c.Obj.Input)
	o.From, o.Born.Time = c, 0
	h.strings.EndsAt(o.Addr, c, c.Obj.Argc.Expr().Times(c.Size))
	return values.Value{Obj: o}
}

// movedFrom returns the value of c in an object that starts as a copy.
func (h *History) movedFrom(n *node, t *values.Source, c *values.Cell) values.Value {
	if c.Kind == values.LengthCell || t.Ptr.Obj.Kind == values.Null {
		return unknownValue
	}
	kept := []sym.Cond{sym.AtMost(sym.Expr{}, c.Off), sym.AtMost(c.Off.Plus(c.Size), t.Size)}
	copied := func() values.Value {
		return h.lookup(h.nodes[t.At.Mem], h.like(c, t.Ptr.Plus(c.Off), t.Path.Plus(c.Off)))
	}
	return h.choose(n, c, When(copied, kept...), When(Unknown, kept[0].Not()).Unlikely(), When(Unknown, kept[1].Not()).Unlikely())
}
