package strs

import (
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

func isMember(addr *ir.Value) bool {
	return addr.Op == ir.OpField && addr.Member != nil && !addr.Member.Array
}

// isWideChar reports whether a load reads an element of a wchar_t string.
func isWideChar(load *ir.Value) bool {
	v := load.Args[0].Unindexed()
	return v.Var != nil && v.Var.Type != nil && v.Var.Type.Elem != nil && strings.Contains(v.Var.Type.Elem.Name, "wchar_t")
}

// A sentinel says where a sequence ends: an element that is not zero is not at that offset.
type sentinel struct {
	cell *values.Cell
	at   values.Point
	end  sym.Expr // invalid for a string, whose length is looked up when it is needed

	implies []Implication // with no cell, the value is the result of a library call
}

// An Implication is what a test of a call's result says of the strings that it read.
type Implication struct{ When, Then sym.Cond }

// EndsAt records that a value which was read from c is zero if c is at the offset end. An invalid end is that of the string.
func (ls *Lengths) EndsAt(value sym.Expr, c *values.Cell, end sym.Expr) {
	ls.watch(value, sentinel{cell: c, at: ls.vals.Here, end: end})
}

// Implies records what tests of the result of a library call say.
func (ls *Lengths) Implies(result sym.Expr, list ...Implication) {
	ls.watch(result, sentinel{implies: list})
}

func (ls *Lengths) watch(value sym.Expr, t sentinel) {
	if a := value.Atom(); a != 0 {
		if ls.sentinels == nil {
			ls.sentinels = map[sym.Atom]sentinel{}
		}
		ls.sentinels[a] = t
	}
}

// NoteLoad notes that a was read from c, which may be a character of a string.
func (ls *Lengths) NoteLoad(a sym.Atom, c *values.Cell) {
	text := c.Size == 1 || c.Size == ls.fn.Target.WChar && isWideChar(c.Load)
	// An earlier read of the same value serves all that it dominates.
	old, noted := ls.sentinels[a]
	if text && !(noted && (old.end.Valid() || old.cell == c && old.at.Scope.Dominates(ls.vals.Here.Scope))) &&
		!isMember(c.Load.Args[0]) && (c.Obj.Kind != values.Unseen || ls.vals.Here.Scope.Loop != nil) {
		ls.EndsAt(a.Expr(), c, sym.Invalid)
	}
}

// NoteGuards adds to the current scope what its new guards say of the ends of sequences.
func (ls *Lengths) NoteGuards(guards []*ranges.Guard) {
	if len(ls.sentinels) > 0 {
		for _, g := range guards {
			ls.noteSentinel(g)
		}
	}
}

// noteSentinel adds what a new guard on an element says of the end of its sequence.
func (ls *Lengths) noteSentinel(g *ranges.Guard) {
	if len(g.E.Terms) != 1 || g.E.Terms[0].Of.Atom() == 0 {
		return
	}
	s, value := ls.vals.Here.Scope, g.E.Terms[0].Of.Atom()
	a := value
	if d := ls.world.Atom(a).Def; d.IsWrap() && d.X.Atom() != 0 {
		a = d.X.Atom()
	}
	t, ok := ls.sentinels[a]
	r, tested := ls.world.RangeOf(value.Expr(), s), g.Rel == sym.NE && g.E.Const.Sign() == 0
	for _, i := range t.implies {
		if holds, decided := ls.world.Decided(i.When, s); holds && decided || g.Equal(i.When) {
			ls.world.Assume(s, ranges.Guard{Cond: i.Then, Place: g.Place})
		}
	}
	if !ok || t.cell == nil || !ls.tellsZero(value, t.cell) || !t.end.Valid() && !t.at.Scope.Dominates(s) {
		return
	}
	if r.Has(sym.Int{}) && !tested && (r != sym.Range{} || t.end.Valid()) {
		return
	}
	c, end := t.cell, t.end
	if !end.Valid() {
		start := values.Value{Obj: c.Obj, E: c.Base, Part: &values.Part{Start: c.Base}}
		end = sym.Combine(1, c.Base, c.Size, ls.At(t.at, start, c.Size, c.Path.Anywhere()))
	}
	if r != (sym.Range{}) {
		ls.world.Assume(s, ranges.Guard{Cond: sym.Differ(c.Off, end), Place: g.Place})
	} else if ls.world.RangeOf(c.Off.Sub(c.Base), s).Lo.Sign() >= 0 && c.Off.Sub(c.Base).Over(c.Size).Valid() {
		ls.world.Assume(s, ranges.Guard{Cond: sym.AtMost(end, c.Off), Place: g.Place})
	}
}

// tellsZero reports whether value, which is what c holds or a reduction of it, is zero just if c is.
func (ls *Lengths) tellsZero(value sym.Atom, c *values.Cell) bool {
	d, limit := ls.world.Atom(value).Def, sym.Pow2(c.Bits()).Plus(-1)
	if d.IsWrap() && d.N <= int64(c.Bits()) {
		return d.N == int64(c.Bits())
	}
	whole := value.Expr()
	if d.IsWrap() {
		whole = d.X
	}
	return c.Kind == values.PointerCell || ls.world.RangeOf(whole, ls.vals.Here.Scope).Within(sym.Range{Lo: limit.Neg(), Hi: limit})
}
