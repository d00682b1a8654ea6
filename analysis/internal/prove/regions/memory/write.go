package memory

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Content says what a write leaves.
type Content uint8

const (
	Arbitrary Content = iota
	Stored            // Value
	Repeated          // Value in every Unit
	Copied            // the bytes at From
	Padded            // the string at From, then zeros
	Passed            // the aggregate parameter Param
)

// A Write changes Size bytes at a pointer, or if it is Partial some of them.
// With an invalid size it may change any bytes from there on; with an invalid offset, any of the object.
type Write struct {
	To      values.Value
	Size    sym.Expr
	Path    *values.Path
	Content Content
	Partial bool
	Text    bool // a later event tells the length of the string that it leaves
	Value   values.Value
	Unit    int64
	From    *values.Source
	Param   *ir.Value
	Input   *evidence.Step // where the bytes come in, if they are input
}

// known is what a cell is learnt to hold, if when is true.
type known struct {
	cell  *values.Cell
	value values.Value
	when  sym.Cond
}

func (w *Write) span() alias.Span {
	size, _ := w.Size.Int64()
	if !w.Size.IsConst() || !w.To.E.Valid() {
		size = 0
	}
	return alias.Span{Obj: w.To.Obj, Path: w.Path, Size: max(size, 0)}
}

// inputOf returns the input that w may leave in c. What spills out of a member is not counted as such.
func (w *Write) inputOf(c *values.Cell) *evidence.Step {
	if part := w.To.Member(); part != nil {
		inside := c.Off.Sub(part.Start)
		if c.Base.Sub(part.Start).Equal(sym.Expr{}) && !inside.IsConst() {
			return w.Input
		}
		if n, ok := inside.Int64(); !ok || n < 0 || part.Size.IsConst() && n >= part.Size.Const.Clamp() {
			return nil
		}
	}
	return w.Input
}

// Record adds a write at the current point.
func (h *History) Record(w *Write) {
	if w.To = w.To.Essential(); w.To.Obj.Kind != values.Null {
		h.push(&node{kind: writeNode, write: w})
		h.noteWrite(w)
	}
}

// Store records the write of a store.
func (h *History) Store(v *ir.Value) {
	w := &Write{To: h.vals.Pointer(v.Args[0]), Size: sym.N(v.Size), Path: values.PathOf(v.Args[0])}
	if t := v.Args[1].Type; t.Kind == ir.Ptr || t.Kind == ir.Int && int64(t.Bits) == 8*v.Size {
		w.Content, w.Value = Stored, h.vals.Value(v.Args[1])
	} else if v.Args[1].Op == ir.OpParam && t == (ir.Type{Kind: ir.Other}) {
		w.Content, w.Param = Passed, v.Args[1]
	}
	h.Record(w)
}

// CopyOrFill records the write of a copy or a fill of size bytes.
func (h *History) CopyOrFill(v *ir.Value, size sym.Expr) {
	w := &Write{To: h.vals.Pointer(v.Args[0]), Size: size, Path: values.PathOf(v.Args[0]), Unit: 1}
	if v.Op == ir.OpFill {
		w.Content, w.Value = Repeated, h.vals.Value(v.Args[1])
	} else {
		w.Content, w.From = Copied, &values.Source{Ptr: h.vals.Pointer(v.Args[1]), At: h.vals.Here, Path: values.PathOf(v.Args[1])}
	}
	h.Record(w)
}

// afterWrite returns what w, which happens at n, makes of c.
func (h *History) afterWrite(n *node, w *Write, c *values.Cell) (values.Value, bool) {
	if w.To.Obj != c.Obj {
		return unknownValue, h.alias.MayOverlap(w.span(), spanOf(c))
	}
	gap := w.To.E.Sub(c.Off)
	if !gap.Valid() {
		return h.fresh(n, c, w.inputOf(c)), true
	}
	ends := sym.AtMost(gap.Add(w.Size), sym.Expr{})
	if holds, decided := h.world.Decided(ends, n.at.Scope); holds && decided {
		return values.Value{}, false
	}
	if c.Kind == values.LengthCell {
		return h.strings.AfterWrite(h.query(n, c), w, gap), true
	}
	starts := sym.AtMost(sym.N(c.Size), gap)
	size, fixed := w.Size.Int64()
	if holds, decided := h.world.Decided(starts, n.at.Scope); holds && decided || fixed && alias.StridesApart(gap, c.Size, size) {
		return values.Value{}, false
	}
	if cut := seam(c, gap, size); cut > 0 {
		return h.packed(n, c, cut), true
	}
	old := func() values.Value { return h.lookup(n.prev, c) }
	inside := func() values.Value { return h.written(n, w, c, gap.Neg()) }
	if fixed && size == c.Size && gap.Over(size).Valid() {
		hit := When(func() values.Value { return h.written(n, w, c, sym.Expr{}) }, sym.Cond{E: gap, Rel: sym.EQ}.Reduced())
		return h.choose(n, c, hit.Unlikely(), When(old, sym.Cond{E: gap, Rel: sym.NE}.Reduced())), true
	}
	from, to := sym.AtMost(gap, sym.Expr{}), sym.AtMost(sym.N(c.Size), gap.Add(w.Size))
	options := []Option{When(inside, from, to), When(old, starts)}
	if w.Size.Valid() {
		options = append(options, When(old, ends))
	}
	if c.Size > 1 {
		options = append(options, When(Unknown, starts.Not(), from.Not()).Unlikely())
		if w.Size.Valid() {
			options = append(options, When(Unknown, ends.Not(), to.Not()).Unlikely())
		}
	}
	return h.choose(n, c, options...), true
}

// written returns the value of c, which lies off bytes into what w writes.
func (h *History) written(n *node, w *Write, c *values.Cell, off sym.Expr) values.Value {
	switch {
	case w.Input != nil:
		return h.fresh(n, c, w.inputOf(c))
	case w.Partial:
		return unknownValue
	case w.Content == Copied:
		t := w.From
		return h.lookup(h.nodes[t.At.Mem], h.like(c, t.Ptr.Plus(off), t.Path.Plus(off)))
	case w.Content == Repeated && w.Value.E.IsConst() && (w.Unit == 1 || w.Value.E.Const.Sign() == 0):
		return h.filled(c, byte(w.Value.E.Const.Lo))
	case w.Content == Passed:
		return h.passed(w.Param, c, off)
	case w.Content != Stored:
		return unknownValue
	}
	size, _ := w.Size.Int64()
	x := w.Value
	if c.Kind == values.PointerCell {
		if size != c.Size {
			return unknownValue
		}
		return h.vals.ToPointer(x, h.bornAt(n, c), c.Path.Deref)
	}
	if x.Obj != nil {
		x = values.Value{E: x.Obj.Addr.Add(x.E)}
	}
	skip, ok := off.Int64()
	if size == c.Size {
		return x
	} else if !ok {
		return unknownValue
	}
	if h.fn.Target.BigEndian {
		skip = size - c.Size - skip
	}
	return values.Value{E: h.world.Extract(x.E, ranges.Field{Skip: 8 * int(skip), Bits: c.Bits(), Signed: c.Signed}, n.at.Scope)}
}

// filled returns the value of c where every byte is b.
func (h *History) filled(c *values.Cell, b byte) values.Value {
	const ones = 0x0101010101010101
	switch {
	case c.Kind == values.IntegerCell:
		return values.Value{E: sym.Int{Lo: uint64(b) * ones}.Wrap(c.Bits(), true).Expr(), Fits: values.FitsSigned}
	case b != 0:
		return unknownValue
	case c.Kind == values.PointerCell:
		return h.vals.NullPointer()
	}
	return values.Value{Fits: values.FitsBoth}
}

// Learn records what a cell holds now, if a condition is true; an invalid one always is.
func (h *History) Learn(c *values.Cell, x values.Value, when sym.Cond) {
	if c.Obj.Kind != values.Null && x.E.Valid() {
		h.push(&node{kind: knownNode, known: &known{c, x, when}})
		h.noteCell(c)
	}
}

func (h *History) recall(n *node, c *values.Cell) (values.Value, bool) {
	k := n.known
	if k.cell.Obj == c.Obj && k.cell.Kind == values.IntegerCell && k.cell.Size < c.Size {
		if cut := seam(c, k.cell.Off.Sub(c.Off), k.cell.Size); cut > 0 {
			return h.packed(n, c, cut), true
		}
	}
	if k.cell.Obj != c.Obj || k.cell.Size != c.Size || k.cell.Kind != c.Kind || c.Kind != values.LengthCell && k.cell != c {
		return values.Value{}, false
	}
	value := func() values.Value { return k.value }
	if k.cell != c {
		value = func() values.Value { return h.strings.Near(h.query(n, c), k.cell, k.value.E) }
	}
	if !k.when.E.Valid() {
		return value(), true
	}
	return h.choose(n, c, When(value, k.when), When(func() values.Value { return h.lookup(n.prev, c) }, k.when.Not()).Unlikely()), true
}
