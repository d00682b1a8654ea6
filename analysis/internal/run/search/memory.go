package search

// The contents of an object are the list of its writes. A read goes back through them to the one
// that decides its bytes. What nothing has written comes from a source, which makes
// values as they are first read and keeps them as writes of its own: those become the script.

import (
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// A store is some bytes. Below its writes lie those of base, of initial, or else zeros.
type store struct {
	writes   []write
	base     *store
	initial  *ir.Global
	constant bool
	shared   int   // a view shows so many of the writes, which must stay as they are
	faded    int   // so many are known to be unfounded
	below    taint // of what lies below the writes

	source
}

// source is set in a store that makes values.
type source struct {
	invents bool
	origin  origin
	taint   taint
	avoid   charset         // the characters that it does not hold
	unit    int64           // their size
	words   bool            // its pointers lead to strings of input, as those of argv do
	claim   *contract.Claim // that lets them be any
}

func newSource(o origin) *store { return &store{source: source{invents: true, origin: o}} }

type writeKind uint8

const (
	scalar   writeKind = iota // val
	repeated                  // val, each stride bytes
	text                      // the bytes of a string
	view                      // what the first writes of another store show, shift bytes on
	numeral                   // the digits of val
)

// allWrites is the count of a view that also shows later writes.
const allWrites = -1

type write struct {
	kind      writeKind
	ends      bool // it is a terminator: walks try both sides of it
	typ       ir.Type
	taint     taint // of where it lies, and of all that it holds
	off, size solve.Lin
	val       value
	stride    int64 // of a numeral, its base
	bytes     string
	from      *store
	count     int
	shift     solve.Lin
}

func sizeOf(t ir.Type) int64 { return (int64(t.Bits) + 7) / 8 }

// put adds a write, in place of one of the same cell if nothing can tell.
func (w *walk) put(s *store, wr write) {
	i := len(s.writes) - 1
	for ; wr.kind == scalar && i >= s.shared && i >= len(s.writes)-16; i-- {
		old := &s.writes[i]
		gap := old.off.Sub(wr.off)
		if gap.Is(0) && old.size.Equal(wr.size) {
			s.writes[i], s.faded = wr, min(s.faded, i)
			w.noteStore(s, i)
			return
		}
		if !gap.IsConst() || !old.size.IsConst() || -old.size.Const < gap.Const && gap.Const < wr.size.Const {
			break
		}
	}
	s.writes = append(s.writes, wr)
	w.noteStore(s, len(s.writes)-1)
}

func (w *walk) putScalar(p value, x value, t ir.Type) {
	w.put(&p.obj.store, write{off: p.e, size: solve.N(sizeOf(t)), val: x, typ: t, taint: p.taint})
}

// viewOf returns a write that shows size bytes of from, as they are now.
func viewOf(from value, off solve.Lin, size value) write {
	s := &from.obj.store
	if from.obj.kind == fixed {
		s = newSource(unknown)
		s.taint = unfounded
	}
	s.shared = len(s.writes)
	return write{kind: view, off: off, size: size.e, from: s, count: s.shared, shift: from.e.Sub(off), taint: size.taint.and(from.taint)}
}

// openTo returns a write that shows size bytes of a source, from its start.
func openTo(s *store, off solve.Lin, size value) write {
	return write{kind: view, off: off, size: size.e, from: s, count: allWrites, shift: off.Times(-1), taint: size.taint}
}

func (wr *write) shown() []write {
	if wr.count == allWrites {
		return wr.from.writes
	}
	return wr.from.writes[:wr.count]
}

type relation uint8

const (
	apart relation = iota
	inside
	astride
)

// relate decides how n bytes at an offset lie to a write.
func (w *walk) relate(wr *write, off solve.Lin, n int64) relation {
	d := off.Sub(wr.off)
	if d.IsConst() && wr.size.IsConst() {
		switch {
		case d.Const+n <= 0 || d.Const >= wr.size.Const:
			return apart
		case d.Const >= 0 && d.Const+n <= wr.size.Const:
			return inside
		}
		return astride
	}
	before, after := solve.AtMost(d.Plus(n), solve.Lin{}), solve.AtMost(wr.size, d)
	if len(w.open(before)) == 0 || len(w.open(after)) == 0 {
		return apart
	}
	within := w.open(solve.Cond{E: d}, solve.AtMost(d.Plus(n), wr.size))
	switch {
	case len(within) == 0:
		return inside
	case wr.ends && w.possible(after.Not()):
		if w.either(before, implied) {
			return apart
		}
		w.require(implied, within...)
		return inside
	case wr.kind != scalar && w.prefer(within...):
		return inside
	case w.prefer(after) || w.prefer(before):
		return apart
	case w.prefer(within...):
		return inside
	}
	return astride
}

// fetch reads a cell.
func (w *walk) fetch(s *store, off solve.Lin, c cell) value { return w.fetchFrom(s, s.writes, off, c) }

func (w *walk) fetchFrom(s *store, writes []write, off solve.Lin, c cell) (x value) {
	n := sizeOf(c.Type)
	w.steps += len(writes) / 8
	for i := len(writes) - 1; i >= 0; i-- {
		wr := &writes[i]
		switch w.relate(wr, off, n) {
		case apart:
			continue
		case astride:
			if n == 1 {
				w.giveUp() // the solver cannot tell
			}
			return w.assemble(c, func(i int64) value { return w.fetchFrom(s, writes, off.Plus(i), byteCell) })
		}
		var hit bool
		if x, hit = w.fetchIn(wr, off, c); !hit {
			continue
		}
		// Which of the program's own values it reads may rest on an unknown subscript.
		if d := off.Sub(wr.off); wr.kind == scalar && !s.invents && !wr.ends && w.untrusted(d) {
			x.taint = unfounded
		}
		x.taint = x.taint.and(wr.taint)
		return x
	}
	switch {
	case s.base != nil:
		return w.fetch(s.base, off, c)
	case s.invents:
		return w.invent(s, off, c)
	case s.initial != nil:
		x = w.initially(s.initial, off, c)
	default:
		x = w.recast(number(0), ir.IntOf(8), c.Type)
	}
	x.taint = x.taint.and(s.below)
	return x
}

var byteCell = cell{ir.IntOf(1), true}

// fetchIn reads a cell that lies within a write. It fails in the gaps of a repeated one.
func (w *walk) fetchIn(wr *write, off solve.Lin, c cell) (value, bool) {
	d, n := off.Sub(wr.off), sizeOf(c.Type)
	switch wr.kind {
	case view:
		return w.fetchFrom(wr.from, wr.shown(), off.Add(wr.shift), c), true
	case text:
		at := w.pin(value{e: d})
		x := w.recast(number(w.decode(wr.bytes[at.e.Const:][:n])), ir.IntOf(n), c.Type)
		x.taint = at.taint
		return x, true
	case numeral:
		return value{e: w.newVariable(unknown, solve.Range{Lo: '0', Hi: '9'}), taint: unfounded}, c.Kind == ir.Int
	case repeated:
		if _, aligned := d.Over(wr.stride); !aligned {
			return w.blur(c), true
		}
		d = solve.N(d.Const - solve.FloorDiv(d.Const, wr.stride)*wr.stride)
		switch size := sizeOf(wr.typ); {
		case d.Const >= size:
			return value{}, false
		case d.Const+n > size && size == wr.stride:
			return w.assemble(c, func(i int64) value { return w.byteOf(wr.val, wr.typ, (d.Const+i)%size) }), true
		case d.Const+n > size:
			return w.blur(c), true
		}
	}
	if n == sizeOf(wr.typ) {
		return w.recast(wr.val, wr.typ, c.Type), true
	}
	return w.recast(w.bytesOf(wr.val, wr.typ, w.pin(value{e: d}).e.Const, n), ir.IntOf(n), c.Type), true
}

// blur returns a value that a leap has lost track of.
func (w *walk) blur(c cell) value {
	x := w.freshOf(c, unknown)
	x.taint = blurred
	return x
}

// recast returns the bits of x as another type of the same size.
func (w *walk) recast(x value, from, to ir.Type) value {
	switch {
	case from.Kind == to.Kind:
		return x
	case from.Kind == ir.Ptr:
		x = w.convert(&ir.Value{Op: ir.OpPtrToInt}, x)
	case from.Kind == ir.Other:
		x = w.bitsOf(x, from)
	}
	switch to.Kind {
	case ir.Ptr:
		return w.pointerTo(x)
	case ir.Other:
		return w.bitsOf(x, to)
	}
	return x
}

func (w *walk) decode(bytes string) (n int64) {
	for i := range int64(len(bytes)) {
		n |= int64(bytes[i]) << w.Func.Target.Shift(i, int64(len(bytes)))
	}
	return n
}

func (w *walk) byteOf(x value, t ir.Type, i int64) value { return w.bytesOf(x, t, i, 1) }

// bytesOf returns n of the bytes that x has in memory, from the i-th on.
func (w *walk) bytesOf(x value, t ir.Type, i, n int64) value {
	x = w.force(w.recast(x, t, ir.IntOf(sizeOf(t))))
	lowest := min(w.Func.Target.Shift(i, sizeOf(t)), w.Func.Target.Shift(i+n-1, sizeOf(t)))
	if lowest+8*n > 64 {
		w.giveUp()
	}
	return value{e: w.quotient(x.e, 1<<lowest), taint: x.taint}
}

// assemble makes a cell of its bytes.
func (w *walk) assemble(c cell, byteAt func(int64) value) value {
	var x value
	n := sizeOf(c.Type)
	for i := range n {
		b, place := w.read(byteAt(i), 8, false), w.Func.Target.Shift(i, n)
		if 1<<place >= widest {
			b = w.pin(b)
		}
		x.e, x.taint = x.e.AddTimes(b.e, 1<<place), x.taint.and(b.taint)
	}
	return w.recast(x, ir.IntOf(n), c.Type)
}

// invent makes the value of a cell of a source.
func (w *walk) invent(s *store, off solve.Lin, c cell) value {
	var x value
	if s.words && c.Kind == ir.Ptr {
		x.obj = w.inputString()
	} else if s.claim != nil && c.Kind != ir.Int {
		x = w.freshOf(c, unknown)
	} else {
		x = w.freshOf(c, s.origin)
	}
	if v, ok := x.e.Var(); ok && x.obj == nil {
		w.variables[v].claim = s.claim
	}
	x.taint = s.taint
	if c.Kind == ir.Int && sizeOf(c.Type) == s.unit {
		const mostAvoided = 4
		for i, char := range s.avoid.members() {
			if i < mostAvoided {
				w.assume(implied, solve.Same(x.e, solve.N(cut(char, c.Bits, !c.unsigned))).Not())
			}
		}
	}
	s.writes = append(s.writes, write{off: off, size: solve.N(sizeOf(c.Type)), val: x, typ: c.Type})
	w.noteStore(s, len(s.writes)-1)
	return x
}
