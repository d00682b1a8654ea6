package regions

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// The length of a string is the number of characters before the first zero,
// whether or not that is inside the object. Reading the string is then an access
// of length + 1 characters like any other.

func (f *Function) lengths() sym.Range {
	return sym.Range{Hi: sym.Pow2(min(f.pointerBits()-1, 58)).Plus(-2)}
}

// length returns the length of the string of unit-byte characters at p.
func (f *Function) length(at point, p Value, unit int64, where *handle) sym.Expr {
	return f.settled(f.fetch(at, f.cellAt(p, unit, lengthCell, false, where)).E, at.scope)
}

// settled returns a length without the cases that s rules out, such as that the call which left it failed.
func (f *Function) settled(length sym.Expr, s *ranges.Scope) sym.Expr {
	a := length.Atom()
	if a == 0 || f.World.Atom(a).Kind != ranges.Merged {
		return length
	}
	at, only := f.World.Atom(a), -1
	for i, arm := range at.Choice.Arms {
		excluded := slices.ContainsFunc(arm.Conds, func(g *ranges.Guard) bool {
			holds, decided := f.World.Decided(g.Cond, s)
			return decided && !holds
		})
		if !excluded && only >= 0 {
			return length
		} else if !excluded {
			only = i
		}
	}
	if only < 0 || !at.Arms[only].Valid() {
		return length
	}
	return f.settled(at.Arms[only], s)
}

// LengthAt returns the length of the string of bytes at the pointer v, before an instruction.
func (f *Function) LengthAt(v, at *ir.Value) sym.Expr {
	return f.length(f.points[at.ID], f.Value(v), 1, f.handleOf(v))
}

// StringOf returns where the string of bytes starts whose length is the atom a, or no object.
func (f *Function) StringOf(a sym.Atom) Value {
	if o := f.OriginOf(a); o != nil && o.cell != nil && o.cell.kind == lengthCell && o.cell.size == 1 {
		return Value{Obj: o.cell.obj, E: o.cell.off}
	}
	return Value{}
}

func lengthValue(e sym.Expr) func() Value {
	return func() Value { return Value{E: e, Fits: fitsBoth} }
}

func (f *Function) newLength(born int32, source *evidence.Step) (sym.Atom, *ranges.Atom) {
	if source == nil {
		return f.World.New(ranges.Unknown, f.lengths(), born)
	}
	a, at := f.World.New(ranges.Input, f.lengths(), born)
	at.Source, at.Modest = source, true
	return a, at
}

// foreignString returns memory of the library or the system that holds just a string.
func (f *Function) foreignString(at point, where *handle, source *evidence.Step) *Object {
	n, atom := f.newLength(at.scope.ID, source)
	o := f.sizedObject(Foreign, n.Expr().Plus(1), at, where)
	o.length, o.source = n.Expr(), source
	atom.Owner = &Origin{cell: f.cellAt(Value{Obj: o}, 1, lengthCell, false, where)}
	return o
}

// someLength returns a new length for c, which a zero at the end of its array still bounds.
func (f *Function) someLength(n *node, c *cell, source *evidence.Step) sym.Expr {
	argument := source == nil && n.kind != writeNode && argumentSource(c.obj) != nil
	if argument && c.obj.likely == nil {
		source = argumentSource(c.obj)
	}
	a, at := f.newLength(f.bornAt(n, c).scope.ID, source)
	at.Owner = &Origin{cell: c}
	if argument && c.obj.likely != nil && c.size == 1 {
		// It has the size of the string that it likely is, which a new length would not fit.
		at.Likely = func() sym.Expr {
			p := Value{Obj: c.obj, E: c.off}
			for p.Obj.likely != nil {
				p = p.Obj.likely().plus(p.E)
			}
			return p.Obj.length.Sub(p.E)
		}
	}
	f.boundByEnd(a, n, c)
	return a.Expr()
}

func (f *Function) boundByEnd(a sym.Atom, n *node, c *cell) {
	if size := c.obj.After; size.IsConst() && c.obj.Kind <= Static && n.kind != entryNode && n.kind != birthNode {
		f.boundByZero(a, n, c, size.Plus(-c.size))
	}
}

// argumentSource returns where argv comes in, if o was read from it after a call such as getopt reordered it.
func argumentSource(o *Object) *evidence.Step {
	if o.Kind == Unseen && o.from != nil && o.from.obj.strings {
		return o.from.obj.source
	}
	return nil
}

// carriedLength makes a loop variable of the length of a string that library calls in the loop change.
func (f *Function) carriedLength(n *node, c *cell, changes []*ir.Value) Value {
	l := n.loop
	if c.born >= l.Head.ID || slices.ContainsFunc(changes, func(v *ir.Value) bool { return v.Op != ir.OpCall }) {
		return unknownValue
	}
	f.fuel -= choiceCost
	v := f.World.NewVar(l.Loop, f.lookup(n.prev, c).E, f.lengths(), func(latch int) sym.Expr { return f.fetch(l.ends[latch], c).E })
	f.World.Atom(v.Atom).Owner = &Origin{cell: c}
	f.boundByEnd(v.Atom, n, c)
	return Value{E: v.Atom.Expr(), Fits: fitsBoth}
}

// rowLength returns the length of a string at a varying place in a constant table, if each row has a terminator.
func (f *Function) rowLength(n *node, c *cell) Value {
	const mostRows = 512
	first, last, stride := offsetsIn(c, sym.Everything)
	lengths := sym.Nothing
	for off := first; off <= last; off += stride {
		text, ends := f.constantText(Value{Obj: c.obj, E: sym.N(off)}, c.size)
		if !ends || (last-first)/stride > mostRows {
			return unknownValue
		}
		lengths = lengths.Join(sym.Between(int64(len(text)), int64(len(text))))
	}
	if lengths.Empty() {
		return unknownValue
	}
	inside := func() Value {
		a, at := f.newLength(f.bornAt(n, c).scope.ID, nil)
		at.Range = lengths
		return Value{E: a.Expr(), Fits: fitsBoth}
	}
	from, to := sym.AtMost(sym.N(first), c.off), sym.AtMost(c.off, sym.N(last))
	return f.choose(n, c, when(inside, from, to), when(lost, from.Not()).unless(true), when(lost, to.Not()).unless(true))
}

// boundByZero bounds the length a of c by the character at pos, if that is zero after n.
func (f *Function) boundByZero(a sym.Atom, n *node, c *cell, pos sym.Expr) {
	room := pos.Sub(c.off)
	if !room.Valid() || f.fuel < choiceCost || f.World.RangeOf(room, n.at.scope).Lo.Sign() < 0 {
		return
	}
	at, bound := f.World.Atom(a), sym.AtMost(a.Expr().Times(c.size), room)
	char := f.lookup(n, f.cellAt(Value{Obj: c.obj, E: pos}, c.size, integerCell, true, c.where.plus(room))).E
	if char.Equal(sym.Expr{}) {
		at.Constrain(bound, false)
	} else if b := char.Atom(); b != 0 && f.World.Atom(b).Choice != nil {
		zero := sym.Same(char, sym.Expr{})
		either := &ranges.Choice{Arms: []ranges.Arm{ranges.When(zero, bound), ranges.When(zero.Not())}}
		at.Facts = append(at.Facts, &ranges.Guard{Cond: sym.Cond{E: sym.Invalid}, Choice: either})
	}
}

// lengthFromBase derives the length of c from that of the string at the start of its array.
func (f *Function) lengthFromBase(n *node, c *cell) Value {
	skipped := c.off.Sub(c.base).Over(c.size)
	if !skipped.Valid() {
		return unknownValue
	}
	start := Value{Obj: c.obj, E: c.base, Part: &Part{Start: c.base}}
	whole := f.like(c, start, c.where.blurred())
	if !whole.off.Equal(whole.base) {
		return unknownValue
	}
	return f.suffix(n, c, f.lookup(n, whole).E, skipped, when(lost, sym.Below(skipped, sym.Expr{})).unless(true))
}

// suffix returns the length of c, which starts skipped characters into a string; or, if skipped is negative, one of others.
func (f *Function) suffix(n *node, c *cell, whole, skipped sym.Expr, others ...option) Value {
	return f.choose(n, c, append(others,
		when(lengthValue(whole.Sub(skipped)), sym.AtMost(sym.Expr{}, skipped), sym.AtMost(skipped, whole)),
		when(lost, sym.Below(whole, skipped)).unless(true))...)
}

// lengthNear derives the length of c from the length that n knows at another offset.
func (f *Function) lengthNear(n *node, c *cell) Value {
	k := n.known
	skipped := c.off.Sub(k.cell.off).Over(c.size)
	if !skipped.Valid() {
		return f.lookup(n.prev, c)
	}
	if f.World.RangeOf(skipped, n.at.scope).Lo.Sign() >= 0 {
		if holds, decided := f.World.Decided(sym.Below(k.value.E, skipped), n.at.scope); holds && decided {
			return f.lookup(n.prev, c)
		}
		return f.suffix(n, c, k.value.E, skipped)
	}
	ahead, old := skipped.Neg(), f.lookup(n.prev, c).E
	return f.suffix(n, c, k.value.E, skipped,
		when(lengthValue(old), sym.Below(old, ahead)),
		when(lengthValue(ahead.Add(k.value.E)), sym.Below(sym.Expr{}, ahead), sym.AtMost(ahead, old)).unless(f.untold(old) || ahead.IsConst() && !old.IsConst()))
}

// untold reports whether nothing in the function says how long a string is.
func (f *Function) untold(length sym.Expr) bool {
	a := length.Atom()
	return a != 0 && f.World.Atom(a).Kind <= ranges.Entry && len(f.World.Atom(a).Facts) == 0
}

// lengthAfter returns the length of c after w, which starts gap bytes further on.
func (f *Function) lengthAfter(n *node, w *write, c *cell, gap sym.Expr) Value {
	zero, unit := sym.Expr{}, c.size
	source := w.source
	if w.text {
		source = nil
	}
	start, count := gap.Over(unit), w.size.Over(unit)
	if !start.Valid() {
		return f.fresh(n, c, source)
	}
	end, old := start.Add(count), f.settled(f.lookup(n.prev, c).E, n.at.scope)
	atLeast := func(least sym.Expr) func() Value {
		return func() Value {
			a := f.someLength(n, c, source).Atom()
			f.World.Atom(a).Constrain(sym.AtMost(least, a.Expr()), false)
			f.boundByZero(a, n, c, w.to.E.Add(w.size))
			return Value{E: a.Expr(), Fits: fitsBoth}
		}
	}
	options := []option{when(lengthValue(old), sym.Below(old, start))}
	if count.Valid() {
		// That a string may start behind a write which fills its object is no evidence that it does.
		fills := w.to.E.Add(w.size).Equal(c.obj.After)
		options = append(options, when(lengthValue(old), sym.AtMost(end, zero)).unless(fills), when(lengthValue(old), sym.AtMost(count, zero)).unless(true))
	}
	hit := func(value func() Value, conds ...sym.Cond) {
		conds = append(conds, sym.AtMost(start, old), sym.Below(zero, end), sym.Below(zero, count))
		options = append(options, when(value, conds...).unless(f.untold(old) && !start.Equal(zero)))
	}
	// Characters that are not zero either stay inside the old string or overrun its terminator.
	solid := func(conds ...sym.Cond) {
		hit(lengthValue(old), append([]sym.Cond{sym.AtMost(end, old)}, conds...)...)
		hit(atLeast(end), append([]sym.Cond{sym.Below(old, end)}, conds...)...)
	}
	uniform := !w.partial && (w.content == repeated && w.unit == unit || w.content == stored && count.Equal(sym.N(1)))
	switch chars := f.World.RangeOf(f.read(w.value, 8*int(unit), true, n.at.scope), n.at.scope); {
	case !count.Valid(): // it may end inside a character
		hit(atLeast(start))
	case !w.partial && (w.content == stored || w.content == repeated) && w.value.Obj == nil && w.value.E.Equal(zero):
		hit(lengthValue(f.World.Max(start, zero, n.at.scope)))
	case uniform && !chars.Has(sym.Int{}):
		solid()
	case uniform && w.content == stored:
		hit(func() Value {
			x := atLeast(start)()
			f.World.Atom(x.E.Atom()).Constrain(sym.AtMost(x.E, f.World.Max(old, start, n.at.scope)), false)
			return x
		}, sym.Below(start, old))
		hit(atLeast(start), sym.AtMost(old, start))
	case !w.partial && !w.text && (w.content == copied || w.content == padded && w.unit == unit) && f.World.RangeOf(start, n.at.scope).Lo.Sign() >= 0:
		t := w.transfer
		text := f.settled(f.lookup(t.at.mem, f.like(c, t.from, t.where)).E, n.at.scope)
		hit(lengthValue(start.Add(text)), sym.Below(text, count))
		solid(sym.AtMost(count, text))
	default:
		hit(atLeast(start))
	}
	return f.choose(n, c, options...)
}

// A terminator says where a sequence ends: an element that is not zero is not at that offset.
type terminator struct {
	cell *cell
	at   point
	end  sym.Expr // invalid for a string, whose length is looked up when it is needed

	implies []implication // with no cell, the value is the result of a library call
}

// An implication is what a test of a call's result says of the strings that it read.
type implication struct{ when, then sym.Cond }

func (f *Function) endsAt(value sym.Expr, c *cell, end sym.Expr) {
	f.watch(value, terminator{cell: c, at: f.here, end: end})
}

func (f *Function) watch(value sym.Expr, t terminator) {
	if a := value.Atom(); a != 0 {
		if f.terminators == nil {
			f.terminators = map[sym.Atom]terminator{}
		}
		f.terminators[a] = t
	}
}

// mayTerminate notes that a was read from c, which may be a character of a string.
func (f *Function) mayTerminate(a sym.Atom, c *cell) {
	text := c.size == 1 || c.size == f.IR.Target.WChar && f.isWideChar(c.load)
	// An earlier read of the same value serves all that it dominates.
	old, noted := f.terminators[a]
	if text && !(noted && (old.end.Valid() || old.cell == c && old.at.scope.Dominates(f.here.scope))) && !isMember(c.load.Args[0]) && (c.obj.Kind != Unseen || f.here.scope.Loop != nil) {
		f.endsAt(a.Expr(), c, sym.Invalid)
	}
}

// noteTerminator adds what a new guard on an element says of the end of its sequence.
func (f *Function) noteTerminator(g *ranges.Guard) {
	if len(g.E.Terms) != 1 || g.E.Terms[0].Of.Atom() == 0 {
		return
	}
	s, value := f.here.scope, g.E.Terms[0].Of.Atom()
	a := value
	if d := f.World.Atom(a).Def; d.IsWrap() && d.X.Atom() != 0 {
		a = d.X.Atom()
	}
	t, ok := f.terminators[a]
	r, tested := f.World.RangeOf(value.Expr(), s), g.Rel == sym.NE && g.E.Const.Sign() == 0
	for _, i := range t.implies {
		if holds, decided := f.World.Decided(i.when, s); holds && decided || g.Equal(i.when) {
			f.World.Assume(s, ranges.Guard{Cond: i.then, Place: g.Place})
		}
	}
	if !ok || t.cell == nil || !f.tellsZero(value, t.cell) || !t.end.Valid() && !t.at.scope.Dominates(s) {
		return
	}
	if r.Has(sym.Int{}) && !tested && (r != sym.Range{} || t.end.Valid()) {
		return
	}
	c, end := t.cell, t.end
	if !end.Valid() {
		start := Value{Obj: c.obj, E: c.base, Part: &Part{Start: c.base}}
		end = sym.Combine(1, c.base, c.size, f.length(t.at, start, c.size, c.where.blurred()))
	}
	if r != (sym.Range{}) {
		f.World.Assume(s, ranges.Guard{Cond: sym.Differ(c.off, end), Place: g.Place, Edge: tested && !t.end.Valid()})
	} else if f.World.RangeOf(c.off.Sub(c.base), s).Lo.Sign() >= 0 && c.off.Sub(c.base).Over(c.size).Valid() {
		f.World.Assume(s, ranges.Guard{Cond: sym.AtMost(end, c.off), Place: g.Place})
	}
}

// tellsZero reports whether value, which is what c holds or a reduction of it, is zero just if c is.
func (f *Function) tellsZero(value sym.Atom, c *cell) bool {
	d, limit := f.World.Atom(value).Def, sym.Pow2(c.bits()).Plus(-1)
	if d.IsWrap() && d.N <= int64(c.bits()) {
		return d.N == int64(c.bits())
	}
	whole := value.Expr()
	if d.IsWrap() {
		whole = d.X
	}
	return c.kind == pointerCell || f.World.RangeOf(whole, f.here.scope).Within(sym.Range{Lo: limit.Neg(), Hi: limit})
}

// Holds returns where the input comes in that p points to before an instruction, or nil.
func (f *Function) Holds(p Value, at *ir.Value) *evidence.Step {
	return f.World.Taint(f.fetch(f.points[at.ID], f.cellAt(p, 1, integerCell, true, p.Obj.where.plus(p.E))).E)
}
