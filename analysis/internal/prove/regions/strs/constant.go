package strs

import (
	"fencepost/analysis/internal/prove/regions/constants"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Constant returns the length of a string in a global that is never written.
func (ls *Lengths) Constant(q memory.Query) values.Value {
	c := q.Cell
	switch off, fixed := c.Off.Int64(); {
	case fixed:
		if text, ok := ls.consts.Text(values.Value{Obj: c.Obj, E: c.Off}, c.Size); ok {
			return values.Value{E: sym.N(int64(len(text))), Fits: values.FitsBoth}
		}
		return ls.unterminated(q, off)
	case c.Off.Content() > c.Size:
		return ls.rowLength(q)
	case !c.Off.Equal(c.Base):
		return ls.FromBase(q)
	}
	return memory.Unknown()
}

// unterminated returns the length of a constant that holds no zero after off.
func (ls *Lengths) unterminated(q memory.Query, off int64) values.Value {
	c, length := q.Cell, ls.Unknown(q, nil)
	g, known := c.Obj.Global, off
	for ; known+c.Size <= g.Size; known += c.Size {
		if _, ok := ls.consts.Int(g, known, c.Size); !ok {
			break
		}
	}
	ls.world.Atom(length.Atom()).Range.Lo = sym.I((known - off) / c.Size)
	return values.Value{E: length, Fits: values.FitsBoth}
}

// rowLength returns the length of a string at a varying place in a constant table, if each row has a terminator.
func (ls *Lengths) rowLength(q memory.Query) values.Value {
	const mostRows = 512
	c := q.Cell
	first, last, stride := constants.Offsets(c, sym.Everything)
	lengths := sym.Nothing
	for off := first; off <= last; off += stride {
		text, ends := ls.consts.Text(values.Value{Obj: c.Obj, E: sym.N(off)}, c.Size)
		if !ends || (last-first)/stride > mostRows {
			return memory.Unknown()
		}
		lengths = lengths.Join(sym.Between(int64(len(text)), int64(len(text))))
	}
	if lengths.Empty() {
		return memory.Unknown()
	}
	inside := func() values.Value {
		a, at := ls.NewAtom(q.Born(), nil)
		at.Range = lengths
		return values.Value{E: a.Expr(), Fits: values.FitsBoth}
	}
	from, to := sym.AtMost(sym.N(first), c.Off), sym.AtMost(c.Off, sym.N(last))
	return q.Choose(memory.When(inside, from, to), memory.When(memory.Unknown, from.Not()).Unlikely(), memory.When(memory.Unknown, to.Not()).Unlikely())
}
