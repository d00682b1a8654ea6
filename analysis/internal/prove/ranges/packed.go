package ranges

import (
	"math/bits"
	"slices"

	"fencepost/analysis/internal/sym"
)

// A small struct travels in a register as one integer. As a polynomial it would burden
// the solver with huge coefficients, so it is an atom that only remembers its halves.
// The operations that take it apart, here or in a callee's summary, find them again:
//
//	struct extent e = {n, 9};   // read whole: p = Pack(n, 9, 32)
//	f(e);                       // p as 32 bits is n, and p / 2^32 is 9

// A Field is Bits bits of an integer in two's complement, above the lowest Skip.
type Field struct {
	Skip, Bits int
	Signed     bool // the reading to prefer
}

type fieldKey struct {
	of    sym.Atom
	field Field
}

// Extract returns a field of x, modulo 2^f.Bits. The field must lie in the bits of x that are known.
func (w *World) Extract(x sym.Expr, f Field, s *Scope) sym.Expr {
	if a := x.Atom(); a != 0 && (w.atoms[a].packed || w.atoms[a].mergesConstants()) {
		at, end := w.atoms[a], f.Skip+f.Bits
		switch d := at.Def; {
		case d.Op == Pack && int(d.N) <= f.Skip:
			f.Skip -= int(d.N)
			return w.Extract(d.Y, f, s)
		case (d.Op == Pack || d.IsWrap()) && end <= int(d.N):
			return w.Extract(d.X, f, s)
		case d.Op == Quot && exponent(d.N)+end <= 64:
			f.Skip += exponent(d.N)
			return w.Extract(d.X, f, s)
		case at.Kind == Merged && (f.Skip > 0 || !at.Range.Within(sym.Machine(f.Bits, f.Signed))):
			return w.mergedField(a, f)
		}
	}
	switch {
	case f.Skip == 0:
		return x
	case f.Skip > 62 || !x.Valid():
		return sym.Invalid
	}
	return w.divide(Definition{Op: Quot, X: x, N: 1 << f.Skip}, w.RangeOf(x, s), s)
}

// mergesConstants reports whether at is one of several constants, as a struct is that comes from initialisers.
func (at *Atom) mergesConstants() bool {
	return at.Kind == Merged && !slices.ContainsFunc(at.Arms, func(arm sym.Expr) bool { return !arm.IsConst() })
}

// mergedField merges a field of each arm of a. The result is shared, so it rests on no guards but the arm's own.
func (w *World) mergedField(a sym.Atom, f Field) sym.Expr {
	key, at := fieldKey{a, f}, w.atoms[a]
	if e, ok := w.fields[key]; ok {
		return e
	}
	arms := make([]sym.Expr, len(at.Arms))
	for i, arm := range at.Arms {
		s := at.Choice.Arms[i].Scope
		if s == nil {
			s = w.scopes[0]
		}
		arms[i] = w.Wrap(w.Extract(arm, f, s), f.Bits, f.Signed, s)
	}
	e := sym.Invalid
	if !slices.ContainsFunc(arms, func(arm sym.Expr) bool { return !arm.Valid() }) {
		e = w.Merge(at.Choice, arms, sym.Machine(f.Bits, f.Signed))
	}
	if w.fields == nil {
		w.fields = map[fieldKey]sym.Expr{}
	}
	w.fields[key] = e
	return e
}

// unpack returns the value of d, whose X is within x, if it takes a field out of a packed integer.
func (w *World) unpack(d Definition, x sym.Range, s *Scope) (sym.Expr, bool) {
	switch {
	case d.Op == Quot && w.isPacked(d.X):
		return w.highField(d, x.Floor(d.N), s)
	case d.Op == Mod && d.N > 1 && exponent(d.N) < 64:
		return w.lowField(d, Field{Bits: exponent(d.N)}, s)
	case (d.Op == WrapSigned || d.Op == WrapUnsigned) && !x.Within(d.machine()):
		return w.lowField(d, Field{Bits: int(d.N), Signed: d.Op == WrapSigned}, s)
	}
	return sym.Invalid, false
}

// lowField is unpack for an operation that needs its X only modulo 2^f.Bits.
func (w *World) lowField(d Definition, f Field, s *Scope) (sym.Expr, bool) {
	for a := range d.X.Atoms() {
		if !w.atoms[a].packed {
			continue
		}
		if e := d.X.Replace(a, w.Extract(a.Expr(), f, s)); e.Valid() && !e.Equal(d.X) {
			d.X = e
			return w.Derive(d, s), true
		}
	}
	return sym.Invalid, false
}

// highField is unpack for a quotient within r, which is the narrowest field that holds all of r.
func (w *World) highField(d Definition, r sym.Range, s *Scope) (sym.Expr, bool) {
	for f := (Field{Skip: exponent(d.N), Bits: 8, Signed: r.Lo.Sign() < 0}); f.Skip+f.Bits <= 64; f.Bits += 8 {
		if r.Within(sym.Machine(f.Bits, f.Signed)) {
			e := w.Extract(d.X, f, s)
			if !e.Valid() || w.isPacked(e) && w.atoms[e.Atom()].Def.Op == Quot {
				break
			}
			return w.Wrap(e, f.Bits, f.Signed, s), true
		}
	}
	return sym.Invalid, false
}

// exponent returns k for 2^k, and 64 for any other number.
func exponent(n int64) int {
	if n&(n-1) != 0 {
		return 64
	}
	return bits.TrailingZeros64(uint64(n))
}

// isPacked reports whether e is an atom in which [World.Extract] may find a field.
func (w *World) isPacked(e sym.Expr) bool { return e.Atom() != 0 && w.atoms[e.Atom()].packed }

// packs reports whether the value of d is packed.
func (w *World) packs(d Definition) bool {
	return d.Op == Pack || (d.Op == WrapSigned || d.Op == WrapUnsigned || d.Op == Quot) && w.isPacked(d.X)
}
