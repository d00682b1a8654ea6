package regions

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

type content uint8

const (
	arbitrary content = iota
	stored            // value
	repeated          // value in every unit
	copied            // what transfer names
	padded            // the string that transfer names, then zeros
)

// A write changes size bytes at a pointer, or if it is partial some of them.
// With an invalid size it may change any bytes from there on; with an invalid offset, any of the object.
type write struct {
	to       Value
	size     sym.Expr
	where    *handle
	content  content
	partial  bool
	text     bool // a later event tells the length of the string that it leaves
	value    Value
	unit     int64
	transfer *transfer
	source   *evidence.Step // where the bytes come in, if they are input
}

// A transfer is the source of a copy, with the state of memory then.
type transfer struct {
	from  Value
	at    point
	where *handle
	size  sym.Expr // of a reallocated object: how much is kept
}

// known is what a cell is learnt to hold, if when is true.
type known struct {
	cell  *cell
	value Value
	when  sym.Cond
}

func (w *write) span() span {
	size, _ := w.size.Int64()
	if !w.size.IsConst() || !w.to.E.Valid() {
		size = 0
	}
	return span{w.to.Obj, w.where, max(size, 0)}
}

// sourceOf returns the input that w may leave in c. What spills out of a member is not counted as such.
func (w *write) sourceOf(c *cell) *evidence.Step {
	if part := w.to.Member(); part != nil {
		inside := c.off.Sub(part.Start)
		if c.base.Sub(part.Start).Equal(sym.Expr{}) && !inside.IsConst() {
			return w.source
		}
		if n, ok := inside.Int64(); !ok || n < 0 || part.Size.IsConst() && n >= part.Size.Const.Clamp() {
			return nil
		}
	}
	return w.source
}

func (f *Function) record(w *write) {
	if w.to = w.to.Essential(); w.to.Obj.Kind != Null {
		f.push(&node{kind: writeNode, write: w})
		f.noteWrite(w)
	}
}

func (f *Function) load(v *ir.Value) {
	f.access(v, sym.N(v.Size))
	whole := v.Type.Kind == ir.Ptr || v.Type.Kind == ir.Int && int64(v.Type.Bits) == 8*v.Size
	if v.Flags&ir.Volatile != 0 || !whole {
		f.set(v, f.opaque(v, f.here))
		return
	}
	kind := integerCell
	if v.Type.Kind == ir.Ptr {
		kind = pointerCell
	}
	p := f.pointer(v.Args[0])
	c := f.cellAt(p, v.Size, kind, !f.unsigned[v.ID], f.handleOf(v.Args[0]))
	if c.load == nil {
		c.load = v
	}
	x := f.fetch(f.here, c)
	if kind == integerCell {
		f.boundTableEntries(x.E, 2)
	}
	f.set(v, x)
	if x.Obj != nil && x.Obj.from == c {
		f.setOrigin(x.Obj, Origin{Instr: v})
	} else if a := x.E.Atom(); a != 0 && x.Obj == nil {
		if origin := f.OriginOf(a); origin != nil && origin.cell == c && origin.Instr == nil {
			origin.Instr = v
		}
		f.mayTerminate(a, c)
	}
}

func (f *Function) store(v *ir.Value) {
	f.access(v, sym.N(v.Size))
	w := &write{to: f.pointer(v.Args[0]), size: sym.N(v.Size), where: f.handleOf(v.Args[0])}
	if t := v.Args[1].Type; t.Kind == ir.Ptr || t.Kind == ir.Int && int64(t.Bits) == 8*v.Size {
		w.content, w.value = stored, f.Value(v.Args[1])
	}
	f.record(w)
}

// block evaluates a copy or a fill.
func (f *Function) block(v *ir.Value) {
	size := f.natural(v.Args[2])
	f.access(v, size)
	w := &write{to: f.pointer(v.Args[0]), size: size, where: f.handleOf(v.Args[0]), unit: 1}
	if v.Op == ir.OpFill {
		w.content, w.value = repeated, f.Value(v.Args[1])
	} else {
		w.content, w.transfer = copied, &transfer{from: f.pointer(v.Args[1]), at: f.here, where: f.handleOf(v.Args[1])}
	}
	f.record(w)
}

// afterWrite returns what w, which happens at n, makes of c.
func (f *Function) afterWrite(n *node, w *write, c *cell) (Value, bool) {
	if w.to.Obj != c.obj {
		if !f.mayOverlap(w.span(), c.span()) {
			return Value{}, false
		}
		return f.aliased(n, w.to.Obj, c), true
	}
	gap := w.to.E.Sub(c.off)
	if !gap.Valid() {
		return f.fresh(n, c, w.sourceOf(c)), true
	}
	ends := sym.AtMost(gap.Add(w.size), sym.Expr{})
	if holds, decided := f.World.Decided(ends, n.at.scope); holds && decided {
		return Value{}, false
	}
	if c.kind == lengthCell {
		return f.lengthAfter(n, w, c, gap), true
	}
	starts := sym.AtMost(sym.N(c.size), gap)
	size, fixed := w.size.Int64()
	if holds, decided := f.World.Decided(starts, n.at.scope); holds && decided || fixed && stridesApart(gap, c.size, size) {
		return Value{}, false
	}
	old := func() Value { return f.lookup(n.prev, c) }
	inside := func() Value { return f.written(n, w, c, gap.Neg()) }
	// That a subscript may happen to hit the cell is no evidence that it does.
	chance := !w.to.E.IsConst() || !f.chosen(c.off)
	if fixed && size == c.size && gap.Over(size).Valid() {
		hit := when(func() Value { return f.written(n, w, c, sym.Expr{}) }, sym.Cond{E: gap, Rel: sym.EQ}.Reduced())
		return f.choose(n, c, hit.unless(chance), when(old, sym.Cond{E: gap, Rel: sym.NE}.Reduced())), true
	}
	from, to := sym.AtMost(gap, sym.Expr{}), sym.AtMost(sym.N(c.size), gap.Add(w.size))
	options := []option{when(inside, from, to).unless(chance && w.source == nil && w.content == stored), when(old, starts)}
	if w.size.Valid() {
		options = append(options, when(old, ends))
	}
	if c.size > 1 {
		options = append(options, when(lost, starts.Not(), from.Not()).unless(true))
		if w.size.Valid() {
			options = append(options, when(lost, ends.Not(), to.Not()).unless(true))
		}
	}
	return f.choose(n, c, options...), true
}

// chosen reports whether the program itself runs an offset through its values.
func (f *Function) chosen(off sym.Expr) bool {
	return off.All(func(a sym.Atom) bool {
		at := f.World.Atom(a)
		return at.Kind == ranges.Varying || at.Kind == ranges.Input || at.Def.Op == ranges.Mod
	})
}

// aliased returns the value of c after a write to another object that may be the same.
func (f *Function) aliased(n *node, writer *Object, c *cell) Value {
	if writer != nil && writer.Kind == Merged || c.obj.Kind == Merged || c.obj.Kind == Stack || c.obj.Kind == Heap {
		return unknownValue
	}
	return f.doubtful(n, c)
}

// written returns the value of c, which lies off bytes into what w writes.
func (f *Function) written(n *node, w *write, c *cell, off sym.Expr) Value {
	switch {
	case w.source != nil:
		return f.fresh(n, c, w.sourceOf(c))
	case w.partial:
		return unknownValue
	case w.content == copied:
		t := w.transfer
		return f.lookup(t.at.mem, f.like(c, t.from.plus(off), t.where.plus(off)))
	case w.content == repeated && w.value.E.IsConst() && (w.unit == 1 || w.value.E.Const.Sign() == 0):
		return f.filled(c, byte(w.value.E.Const.Lo))
	case w.content != stored:
		return unknownValue
	}
	size, _ := w.size.Int64()
	x := w.value
	if c.kind == pointerCell {
		if size != c.size {
			return unknownValue
		}
		return f.toPointer(x, f.bornAt(n, c), c.where.pointee)
	}
	if x.Obj != nil {
		x = Value{E: x.Obj.Addr.Add(x.E)}
	}
	skip, ok := off.Int64()
	if size == c.size {
		return x
	} else if !ok {
		return unknownValue
	}
	if f.IR.Target.BigEndian {
		skip = size - c.size - skip
	}
	return Value{E: f.World.Derive(ranges.Definition{Op: ranges.Quot, X: x.E, N: 1 << (8 * skip)}, n.at.scope)}
}

// filled returns the value of c where every byte is b.
func (f *Function) filled(c *cell, b byte) Value {
	const ones = 0x0101010101010101
	switch {
	case c.kind == integerCell:
		return Value{E: sym.Int{Lo: uint64(b) * ones}.Wrap(c.bits(), true).Expr(), Fits: fitsSigned}
	case b != 0:
		return unknownValue
	case c.kind == pointerCell:
		return f.nullPointer()
	}
	return Value{Fits: fitsBoth}
}

// movedFrom returns the value of c in an object that starts as a copy.
func (f *Function) movedFrom(n *node, t *transfer, c *cell) Value {
	if c.kind == lengthCell || t.from.Obj.Kind == Null {
		return unknownValue
	}
	kept := []sym.Cond{sym.AtMost(sym.Expr{}, c.off), sym.AtMost(c.off.Plus(c.size), t.size)}
	copied := func() Value { return f.lookup(t.at.mem, f.like(c, t.from.plus(c.off), t.where.plus(c.off))) }
	return f.choose(n, c, when(copied, kept...), when(lost, kept[0].Not()).unless(true), when(lost, kept[1].Not()).unless(true))
}

// learn records what a cell holds now, if a condition is true; an invalid one always is.
func (f *Function) learn(c *cell, x Value, when sym.Cond) {
	if c.obj.Kind != Null && x.E.Valid() {
		f.push(&node{kind: knownNode, known: &known{c, x, when}})
		f.noteCell(c)
	}
}

func (f *Function) recall(n *node, c *cell) (Value, bool) {
	k := n.known
	if k.cell.obj != c.obj || k.cell.size != c.size || k.cell.kind != c.kind || c.kind != lengthCell && k.cell != c {
		return Value{}, false
	}
	value := func() Value { return k.value }
	if k.cell != c {
		value = func() Value { return f.lengthNear(n, c) }
	}
	if !k.when.E.Valid() {
		return value(), true
	}
	return f.choose(n, c, when(value, k.when), when(func() Value { return f.lookup(n.prev, c) }, k.when.Not()).unless(true)), true
}
