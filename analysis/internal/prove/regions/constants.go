package regions

import (
	"sort"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// cellOver returns the part of a global's contents that covers a byte, or nil where it is zero.
func cellOver(g *ir.Global, off int64) *ir.Cell {
	i := sort.Search(len(g.Init), func(i int) bool { return g.Init[i].Offset+g.Init[i].Size > off })
	if i < len(g.Init) && g.Init[i].Offset <= off {
		return &g.Init[i]
	}
	return nil
}

// integerAt returns the bits of size bytes of a global's first contents, if they are a known integer.
func (f *Function) integerAt(g *ir.Global, off, size int64) (uint64, bool) {
	var n uint64
	if off < 0 || off+size > g.Size {
		return 0, false
	}
	significance := func(i, size int64) int64 {
		if f.IR.Target.BigEndian {
			return 8 * (size - 1 - i)
		}
		return 8 * i
	}
	for i := int64(0); i < size; i++ {
		var b byte
		switch c := cellOver(g, off+i); {
		case c == nil:
		case c.Unknown || c.Target != "":
			return 0, false
		case c.Bytes != "":
			b = c.Bytes[off+i-c.Offset]
		case c.Offset == off && c.Size == size:
			return uint64(c.Int), true
		default:
			b = byte(c.Int >> min(significance(off+i-c.Offset, c.Size), 63))
		}
		n |= uint64(b) << significance(i, size)
	}
	return n, true
}

// constantText returns the string at p, if p is into a constant.
func (f *Function) constantText(p Value, unit int64) (string, bool) {
	p = p.Essential()
	off, ok := p.E.Int64()
	if !ok || p.Obj == nil || !p.Obj.constant {
		return "", false
	}
	g := p.Obj.Global
	if c := cellOver(g, off); c != nil && unit == 1 && c.Bytes != "" {
		if text, _, ends := strings.Cut(c.Bytes[off-c.Offset:], "\x00"); ends {
			return text, true
		}
	}
	var text []byte
	for ; ; off += unit {
		char, ok := f.integerAt(g, off, unit)
		if !ok || char == 0 {
			return string(text), ok
		}
		if unit > 1 && char > 127 {
			char = '?'
		}
		text = append(text, byte(char))
	}
}

const maxPointerTable = 12

// constantAt returns the value of a cell of a global that is never written.
func (f *Function) constantAt(n *node, c *cell) Value {
	g := c.obj.Global
	off, fixed := c.off.Int64()
	switch {
	case c.kind == lengthCell && fixed:
		if text, ok := f.constantText(Value{Obj: c.obj, E: c.off}, c.size); ok {
			return Value{E: sym.N(int64(len(text))), Fits: fitsBoth}
		}
		return f.unterminated(n, c, off)
	case c.kind == lengthCell && c.off.Content() > c.size:
		return f.rowLength(n, c)
	case c.kind == lengthCell && !c.off.Equal(c.base):
		return f.lengthFromBase(n, c)
	case c.kind == pointerCell && !fixed:
		return f.pointerEntry(n, c)
	case !fixed:
		return unknownValue
	}
	if cell := cellOver(g, off); c.kind == pointerCell && cell != nil && cell.Target != "" && cell.Offset == off && cell.Size == c.size {
		p := Value{Obj: f.namedObject(cell.Target, nil), E: sym.N(cell.Int)}
		if cell.PartSize > 0 {
			p.Part = &Part{Start: sym.N(cell.PartStart), Size: sym.N(cell.PartSize), Tacit: true}
		}
		return p
	}
	bits, ok := f.integerAt(g, off, c.size)
	if !ok {
		return unknownValue
	}
	x := Value{E: sym.Int{Lo: bits}.Wrap(c.bits(), true).Expr(), Fits: fitsSigned}
	if c.kind == pointerCell {
		return f.toPointer(x, n.at, c.where.pointee)
	}
	return x
}

// unterminated returns the length of a constant that holds no zero after off.
func (f *Function) unterminated(n *node, c *cell, off int64) Value {
	x, g := f.forgotten(n, c), c.obj.Global
	known := off
	for ; known+c.size <= g.Size; known += c.size {
		if _, ok := f.integerAt(g, known, c.size); !ok {
			break
		}
	}
	f.World.Atom(x.E.Atom()).Range.Lo = sym.I((known - off) / c.size)
	return x
}

// offsetsIn returns the first and last offset that a varying cell can have in its global within r, and their stride.
func offsetsIn(c *cell, r sym.Range) (first, last, stride int64) {
	stride = max(c.off.Content(), 1)
	r = r.Meet(sym.Between(0, c.obj.Global.Size-c.size))
	if r.Empty() {
		return 0, -1, stride
	}
	_, up := c.off.Const.Sub(r.Lo).Floor(stride)
	_, down := r.Hi.Sub(c.off.Const).Floor(stride)
	return r.Lo.Clamp() + up, r.Hi.Clamp() - down, stride
}

// pointerEntry returns one of the pointers of a short constant table.
func (f *Function) pointerEntry(n *node, c *cell) Value {
	first, last, stride := offsetsIn(c, sym.Everything)
	x := unknownValue
	if (last-first)/stride < maxPointerTable {
		options := []option{when(lost, sym.Below(c.off, sym.N(first))).unless(true), when(lost, sym.Below(sym.N(last), c.off)).unless(true)}
		for off := first; off <= last; off += stride {
			entry := func() Value { return f.lookup(n, f.like(c, Value{Obj: c.obj, E: sym.N(off)}, c.where)) }
			options = append(options, when(entry, sym.Same(c.off, sym.N(off)).Reduced()).unless(!f.chosen(c.off)))
		}
		x = f.choose(n, c, options...)
	}
	if !x.E.Valid() {
		x = f.forgotten(n, c)
	}
	if x.Obj.from == c {
		f.noteSentinel(x.Obj.Addr, c)
	}
	return x
}

// noteSentinel records that a table which ends in zero is not at its end where the entry is not zero.
func (f *Function) noteSentinel(entry sym.Expr, c *cell) {
	first, last, _ := offsetsIn(c, sym.Everything)
	if bits, ok := f.integerAt(c.obj.Global, last, c.size); ok && bits == 0 && first <= last && c.size > 1 {
		f.endsAt(entry, c, sym.N(last))
	}
}

type tableKey struct {
	global            *ir.Global
	first, last, step int64
	size              int64
	signed            bool
}

// A tableSummary holds the least and the greatest entry, if all are known.
type tableSummary struct {
	ranges.Table
	known bool
}

const maxTableEntries = 1 << 16

// boundTableEntries bounds a loaded value where it comes from a constant table, also by way of a copy.
func (f *Function) boundTableEntries(e sym.Expr, depth int) {
	a := e.Atom()
	if a == 0 {
		return
	}
	switch at, origin := f.World.Atom(a), f.OriginOf(a); {
	case origin == nil || origin.cell == nil || origin.cell.kind != integerCell || origin.cell.off.IsConst():
	case at.Kind == ranges.Unknown && origin.cell.obj.constant:
		f.boundTableEntry(origin.cell, e)
	case at.Kind == ranges.Merged && depth > 0 && origin.cell.obj.Kind == Stack:
		for _, arm := range at.Arms {
			f.boundTableEntries(arm, depth-1)
		}
	}
}

// boundTableEntry bounds the entry of a constant table at a varying offset
// by the entries that the guards leave. Outside the table it is any.
func (f *Function) boundTableEntry(c *cell, entry sym.Expr) {
	first, last, stride := offsetsIn(c, f.World.RangeOf(c.off, f.here.scope))
	t := f.summariseTable(tableKey{c.obj.Global, first, last, stride, c.size, c.signed})
	r := sym.Range{Lo: t.Values[0], Hi: t.Values[1]}
	if !t.known {
		f.noteSentinel(entry, c)
		return
	}
	// The bounds become facts of the atom that every read of this cell gets.
	a := entry.Atom()
	at := f.World.Atom(a)
	if at.Table == nil || at.Table.Values != t.Values {
		t.Offset = c.off
		at.Table = &t.Table
		inside := ranges.When(sym.AtMost(sym.N(first), c.off), sym.AtMost(c.off, sym.N(last)), sym.AtMost(r.Lo.Expr(), entry), sym.AtMost(entry, r.Hi.Expr()))
		below, above := ranges.When(sym.Below(c.off, sym.N(first))), ranges.When(sym.Below(sym.N(last), c.off))
		below.Weak, above.Weak = true, true
		at.Facts = append(at.Facts, &ranges.Guard{Cond: sym.Cond{E: sym.Invalid}, Choice: &ranges.Choice{Arms: []ranges.Arm{inside, below, above}}})
	}
	if f.World.RangeOf(c.off, f.here.scope).Within(sym.Between(first, last)) {
		f.here.scope = f.World.After(f.here.scope)
		f.World.Assume(f.here.scope, ranges.Guard{Cond: sym.AtMost(r.Lo.Expr(), entry)})
		f.World.Assume(f.here.scope, ranges.Guard{Cond: sym.AtMost(entry, r.Hi.Expr())})
	}
	f.noteSentinel(entry, c)
}

func (f *Function) summariseTable(key tableKey) tableSummary {
	t, done := f.tables[key]
	if done || key.last < key.first || (key.last-key.first)/key.step > maxTableEntries && len(key.global.Init) > 0 {
		return t
	}
	t.known, t.Values = true, [2]sym.Int{sym.PosInf, sym.NegInf}
	for off := key.first; off <= key.last && t.known; off += key.step {
		var bits uint64
		bits, t.known = f.integerAt(key.global, off, key.size)
		x := sym.Int{Lo: bits}.Wrap(8*int(key.size), key.signed)
		if x.Less(t.Values[0]) {
			t.Values[0], t.Offsets[0] = x, off
		}
		if t.Values[1].Less(x) {
			t.Values[1], t.Offsets[1] = x, off
		}
		if len(key.global.Init) == 0 {
			break
		}
	}
	if f.tables == nil {
		f.tables = map[tableKey]tableSummary{}
	}
	f.tables[key] = t
	return t
}
