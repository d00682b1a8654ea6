package strs

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Shared is like Foreign for a string that may lie in any object of the program.
func (ls *Lengths) Shared(at values.Point, path *values.Path, source *evidence.Step) *values.Object {
	o := ls.vals.UnseenObject(values.Unseen, at, path)
	n, atom := ls.NewAtom(at.Scope.ID, source)
	o.Length, o.Input = n.Expr(), source
	atom.Owner = &values.Origin{Cell: ls.mem.CellAt(values.Value{Obj: o}, 1, values.LengthCell, false, path)}
	ls.vals.HoldsAtLeast(o, o.Length.Plus(1))
	return o
}

// At returns the length of the string of unit-byte characters at p.
func (ls *Lengths) At(at values.Point, p values.Value, unit int64, path *values.Path) sym.Expr {
	return ls.settled(ls.mem.Read(at, ls.mem.CellAt(p, unit, values.LengthCell, false, path)).E, at.Scope)
}

// settled returns a length without the cases that s rules out, such as that the call which left it failed.
func (ls *Lengths) settled(length sym.Expr, s *ranges.Scope) sym.Expr {
	a := length.Atom()
	if a == 0 || ls.world.Atom(a).Kind != ranges.Merged {
		return length
	}
	at, only := ls.world.Atom(a), -1
	for i, arm := range at.Choice.Arms {
		excluded := slices.ContainsFunc(arm.Conds, func(g *ranges.Guard) bool {
			holds, decided := ls.world.Decided(g.Cond, s)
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
	return ls.settled(at.Arms[only], s)
}

// LengthAt returns the length of the string of bytes at the pointer v, before an instruction.
func (ls *Lengths) LengthAt(v, at *ir.Value) sym.Expr {
	return ls.At(ls.vals.PointAt(at), ls.vals.Value(v), 1, values.PathOf(v))
}

// StringOf returns where the string of bytes starts whose length is the atom a, or no object.
func (ls *Lengths) StringOf(a sym.Atom) values.Value {
	if o := ls.vals.OriginOf(a); o != nil && o.Cell != nil && o.Cell.Kind == values.LengthCell && o.Cell.Size == 1 {
		return values.Value{Obj: o.Cell.Obj, E: o.Cell.Off}
	}
	return values.Value{}
}

func lengthValue(e sym.Expr) func() values.Value {
	return func() values.Value { return values.Value{E: e, Fits: values.FitsBoth} }
}

// NewAtom returns an atom for some length, which is outside input if a source is given.
func (ls *Lengths) NewAtom(born int32, source *evidence.Step) (sym.Atom, *ranges.Atom) {
	if source == nil {
		return ls.world.New(ranges.Unknown, ls.vals.Lengths(), born)
	}
	a, at := ls.world.New(ranges.Input, ls.vals.Lengths(), born)
	at.Source = source
	return a, at
}

// Foreign returns memory of the library or the system that holds just a string.
func (ls *Lengths) Foreign(at values.Point, path *values.Path, source *evidence.Step) *values.Object {
	n, atom := ls.NewAtom(at.Scope.ID, source)
	o := ls.vals.SizedObject(values.Foreign, n.Expr().Plus(1), at, path)
	o.Length, o.Input = n.Expr(), source
	atom.Owner = &values.Origin{Cell: ls.mem.CellAt(values.Value{Obj: o}, 1, values.LengthCell, false, path)}
	return o
}

// Unknown returns a new length for the cell, which a zero at the end of its array still bounds.
func (ls *Lengths) Unknown(q memory.Query, source *evidence.Step) sym.Expr {
	c := q.Cell
	if source == nil && !q.AtWrite() {
		source = ArgumentSource(c.Obj)
	}
	a, at := ls.NewAtom(q.Born(), source)
	at.Owner = &values.Origin{Cell: c}
	ls.boundByEnd(a, q)
	return a.Expr()
}

func (ls *Lengths) boundByEnd(a sym.Atom, q memory.Query) {
	c := q.Cell
	if size := c.Obj.After; size.IsConst() && c.Obj.Kind <= values.Static && !q.AtBirth() {
		ls.boundByZero(a, q, size.Plus(-c.Size))
	}
}

// ArgumentSource returns where argv comes in, if o was read from it after a call such as getopt reordered it.
func ArgumentSource(o *values.Object) *evidence.Step {
	if o.Kind == values.Unseen && o.From != nil && o.From.Obj.IsArgv() {
		return o.From.Obj.Input
	}
	return nil
}

// InLoop makes a loop variable of the length of a string that library calls in the loop change.
func (ls *Lengths) InLoop(q memory.Query, changes []*ir.Value) values.Value {
	if slices.ContainsFunc(changes, func(v *ir.Value) bool { return v.Op != ir.OpCall }) {
		return memory.Unknown()
	}
	a := q.Carry(ls.vals.Lengths())
	if a == 0 {
		return memory.Unknown()
	}
	ls.world.Atom(a).Owner = &values.Origin{Cell: q.Cell}
	ls.boundByEnd(a, q)
	return values.Value{E: a.Expr(), Fits: values.FitsBoth}
}

// boundByZero bounds the length a of the cell by the character at pos, if that is zero after the event.
func (ls *Lengths) boundByZero(a sym.Atom, q memory.Query, pos sym.Expr) {
	c := q.Cell
	room := pos.Sub(c.Off)
	if !room.Valid() || q.Exhausted() || ls.world.RangeOf(room, q.Scope()).Lo.Sign() < 0 {
		return
	}
	at, bound := ls.world.Atom(a), sym.AtMost(a.Expr().Times(c.Size), room)
	char := q.Other(ls.mem.CellAt(values.Value{Obj: c.Obj, E: pos}, c.Size, values.IntegerCell, true, c.Path.Plus(room))).E
	if char.Equal(sym.Expr{}) {
		at.Constrain(bound)
	} else if b := char.Atom(); b != 0 && ls.world.Atom(b).Choice != nil {
		zero := sym.Same(char, sym.Expr{})
		either := &ranges.Choice{Arms: []ranges.Arm{ranges.When(zero, bound), ranges.When(zero.Not())}}
		at.Facts = append(at.Facts, &ranges.Guard{Cond: sym.Cond{E: sym.Invalid}, Choice: either})
	}
}

// FromBase derives the length of the cell from that of the string at the start of its array.
func (ls *Lengths) FromBase(q memory.Query) values.Value {
	c := q.Cell
	skipped := c.Off.Sub(c.Base).Over(c.Size)
	if !skipped.Valid() {
		return memory.Unknown()
	}
	start := values.Value{Obj: c.Obj, E: c.Base, Part: &values.Part{Start: c.Base}}
	whole := ls.mem.CellAt(start, c.Size, c.Kind, c.Signed, c.Path.Anywhere())
	if !whole.Off.Equal(whole.Base) {
		return memory.Unknown()
	}
	return ls.suffix(q, q.Other(whole).E, skipped, memory.When(memory.Unknown, sym.Below(skipped, sym.Expr{})).Unlikely())
}

// suffix returns the length of the cell, which starts skipped characters into a string; or, if skipped is negative, one of others.
func (ls *Lengths) suffix(q memory.Query, whole, skipped sym.Expr, others ...memory.Option) values.Value {
	return q.Choose(append(others,
		memory.When(lengthValue(whole.Sub(skipped)), sym.AtMost(sym.Expr{}, skipped), sym.AtMost(skipped, whole)),
		memory.When(memory.Unknown, sym.Below(whole, skipped)).Unlikely())...)
}

// Near derives the length of the cell from the length of a known cell at another offset.
func (ls *Lengths) Near(q memory.Query, known *values.Cell, length sym.Expr) values.Value {
	c := q.Cell
	skipped := c.Off.Sub(known.Off).Over(c.Size)
	if !skipped.Valid() {
		return q.Old()
	}
	if ls.world.RangeOf(skipped, q.Scope()).Lo.Sign() >= 0 {
		if holds, decided := ls.world.Decided(sym.Below(length, skipped), q.Scope()); holds && decided {
			return q.Old()
		}
		return ls.suffix(q, length, skipped)
	}
	ahead, old := skipped.Neg(), q.Old().E
	return ls.suffix(q, length, skipped,
		memory.When(lengthValue(old), sym.Below(old, ahead)),
		memory.When(lengthValue(ahead.Add(length)), sym.Below(sym.Expr{}, ahead), sym.AtMost(ahead, old)))
}

// Learn records the length of the string of unit-byte characters at p, if a condition is true; an invalid one always is.
func (ls *Lengths) Learn(p values.Value, unit int64, path *values.Path, length sym.Expr, when sym.Cond) {
	ls.mem.Learn(ls.mem.CellAt(p, unit, values.LengthCell, false, path), values.Value{E: length, Fits: values.FitsBoth}, when)
}
