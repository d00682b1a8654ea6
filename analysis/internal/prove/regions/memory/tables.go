package memory

import (
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/constants"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

const maxPointerTable = 12

// constantAt returns the value of a cell of a global that is never written.
func (h *History) constantAt(n *node, c *values.Cell) values.Value {
	g := c.Obj.Global
	off, fixed := c.Off.Int64()
	switch {
	case c.Kind == values.LengthCell:
		return h.strings.Constant(h.query(n, c))
	case c.Kind == values.PointerCell && !fixed:
		return h.pointerEntry(n, c)
	case !fixed:
		return unknownValue
	}
	if cell := constants.Covering(g, off); c.Kind == values.PointerCell && cell != nil && cell.Target != "" && cell.Offset == off && cell.Size == c.Size {
		p := values.Value{Obj: h.vals.NamedObject(cell.Target, nil), E: sym.N(cell.Int)}
		if cell.PartSize > 0 {
			p.Part = &values.Part{Start: sym.N(cell.PartStart), Size: sym.N(cell.PartSize), Tacit: true, NoRow: !cell.PartIsRow}
		}
		return p
	}
	bits, ok := h.consts.Int(g, off, c.Size)
	if !ok {
		return unknownValue
	}
	x := values.Value{E: sym.Int{Lo: bits}.Wrap(c.Bits(), true).Expr(), Fits: values.FitsSigned}
	if c.Kind == values.PointerCell {
		return h.vals.ToPointer(x, n.at, c.Path.Deref)
	}
	return x
}

// pointerEntry returns one of the pointers of a short constant table.
func (h *History) pointerEntry(n *node, c *values.Cell) values.Value {
	first, last, stride := constants.Offsets(c, sym.Everything)
	x := unknownValue
	if (last-first)/stride < maxPointerTable {
		options := []Option{When(Unknown, sym.Below(c.Off, sym.N(first))).Unlikely(), When(Unknown, sym.Below(sym.N(last), c.Off)).Unlikely()}
		for off := first; off <= last; off += stride {
			entry := func() values.Value { return h.lookup(n, h.like(c, values.Value{Obj: c.Obj, E: sym.N(off)}, c.Path)) }
			options = append(options, When(entry, sym.Same(c.Off, sym.N(off)).Reduced()))
		}
		x = h.choose(n, c, options...)
	}
	if !x.E.Valid() {
		x = h.unknown(n, c)
	}
	if x.Obj.From == c {
		h.noteSentinel(x.Obj.Addr, c)
	}
	return x
}

// noteSentinel records that a table which ends in zero is not at its end where the entry is not zero.
func (h *History) noteSentinel(entry sym.Expr, c *values.Cell) {
	first, last, _ := constants.Offsets(c, sym.Everything)
	if bits, ok := h.consts.Int(c.Obj.Global, last, c.Size); ok && bits == 0 && first <= last && c.Size > 1 {
		h.strings.EndsAt(entry, c, sym.N(last))
	}
}

// boundTableEntries bounds a loaded value where it comes from a constant table, also by way of a copy.
func (h *History) boundTableEntries(e sym.Expr, depth int) {
	a := e.Atom()
	if a == 0 {
		return
	}
	switch at, origin := h.world.Atom(a), h.vals.OriginOf(a); {
	case origin == nil || origin.Cell == nil || origin.Cell.Kind != values.IntegerCell || origin.Cell.Off.IsConst():
	case at.Kind == ranges.Unknown && origin.Cell.Obj.Constant:
		h.boundTableEntry(origin.Cell, e)
	case at.Kind == ranges.Merged && depth > 0 && origin.Cell.Obj.Kind == values.Stack:
		for _, arm := range at.Arms {
			h.boundTableEntries(arm, depth-1)
		}
	}
}

// boundTableEntry bounds the entry of a constant table at a varying offset
// by the entries that the guards leave. Outside the table it is any.
func (h *History) boundTableEntry(c *values.Cell, entry sym.Expr) {
	first, last, stride := constants.Offsets(c, h.world.RangeOf(c.Off, h.vals.Here.Scope))
	r, known := h.consts.Extremes(c, first, last, stride)
	if !known {
		h.noteSentinel(entry, c)
		return
	}
	// The bounds become facts of the atom that every read of this cell gets.
	a := entry.Atom()
	at := h.world.Atom(a)
	if old, bounded := h.entries[a]; !bounded || old != r {
		h.entries[a] = r
		inside := ranges.When(sym.AtMost(sym.N(first), c.Off), sym.AtMost(c.Off, sym.N(last)), sym.AtMost(r.Lo.Expr(), entry), sym.AtMost(entry, r.Hi.Expr()))
		below, above := ranges.When(sym.Below(c.Off, sym.N(first))), ranges.When(sym.Below(sym.N(last), c.Off))
		below.Unlikely, above.Unlikely = true, true
		at.Facts = append(at.Facts, &ranges.Guard{Cond: sym.Cond{E: sym.Invalid}, Choice: &ranges.Choice{Arms: []ranges.Arm{inside, below, above}}})
	}
	if h.world.RangeOf(c.Off, h.vals.Here.Scope).Within(sym.Between(first, last)) {
		h.vals.Here.Scope = h.world.After(h.vals.Here.Scope)
		h.world.Assume(h.vals.Here.Scope, ranges.Guard{Cond: sym.AtMost(r.Lo.Expr(), entry)})
		h.world.Assume(h.vals.Here.Scope, ranges.Guard{Cond: sym.AtMost(entry, r.Hi.Expr())})
	}
	h.noteSentinel(entry, c)
}
