package ranges

import "fencepost/analysis/internal/sym"

// What is no polynomial becomes an atom with a definition, and equal definitions share one,
// as in value numbering. Constant bounds often make the atom needless. For an unsigned i:
//
//	x = i % 8;              // an atom m, with i == 8*q + m and 0 <= m <= 7
//	if (i < 8) y = i % 8;   // just i

// Op is an operation that is no polynomial.
type Op uint8

// The operations of a [Definition].
const (
	None         Op = iota
	WrapSigned      // X as a signed machine integer of N bits
	WrapUnsigned    // X as an unsigned one
	Quot            // X / N rounded down, for N > 0
	Mod             // X - N*Quot
	Div             // X / Y rounded towards zero
	Rem             // X - Y*Div
	Test            // 1 if X stands in relation N to zero, else 0
	Least           // the smaller of X and Y
	Digits          // how many characters X takes in base N
	Power           // 2^X, for X from 0 to N-1
	And             // of X and Y, which are not negative
	Or
	Xor
	Steps    // X / N where N divides X, else Never
	Overflow // as WrapSigned, for an operation that C does not allow to wrap
	Leap     // the address of N bits that lies X past the address Y, less Y; see [World.Leap]
	Pack     // Y * 2^N plus the low N bits of X; see [World.Extract]
)

// Never is the value of [Steps] where no number of steps gets there.
var Never = sym.Pow2(61).Neg()

// Definition says how a [Derived] atom is computed.
type Definition struct {
	Op   Op
	X, Y sym.Expr
	N    int64
}

// IsWrap reports whether d reduces a value to a machine integer.
func (d Definition) IsWrap() bool {
	return d.Op == WrapSigned || d.Op == WrapUnsigned || d.Op == Overflow || d.Op == Leap
}

type definitionKey struct {
	op   Op
	x, y uint64
	n    int64
}

// Derive returns the value of d in s: a polynomial if the bounds in s allow,
// else an atom, the same for the same definition.
func (w *World) Derive(d Definition, s *Scope) sym.Expr {
	if !d.X.Valid() || !d.Y.Valid() {
		return sym.Invalid
	}
	x := w.RangeOf(d.X, s)
	if w.anyPacked {
		if e, ok := w.unpack(d, x, s); ok {
			return e
		}
	}
	switch d.Op {
	case WrapSigned, WrapUnsigned, Overflow:
		return w.wrap(d, x, s)
	case Quot, Mod:
		return w.divide(d, x, s)
	case Div, Rem:
		if n, ok := d.Y.Int64(); ok && n > 0 {
			return w.truncatingDivide(d, n, x, s)
		}
	case Test:
		if holds, decided := (sym.Cond{Rel: sym.Rel(d.N)}).Decided(x); decided && holds {
			return sym.N(1)
		} else if decided {
			return sym.N(0)
		}
	case Least:
		if r := w.RangeOf(d.X.Sub(d.Y), s); r.Hi.Sign() <= 0 {
			return d.X
		} else if r.Lo.Sign() >= 0 {
			return d.Y
		}
	case Digits:
		if n := digits(x.Lo, d.N); n == digits(x.Hi, d.N) && (x.Lo.Sign() < 0) == (x.Hi.Sign() < 0) && x.Lo.Finite() && x.Hi.Finite() {
			return sym.N(n)
		}
	case Steps:
		if q := d.X.Over(d.N); q.Valid() {
			return q
		} else if d.X.IsConst() {
			return Never.Expr()
		}
	case Power:
		if n, ok := d.X.Int64(); ok && 0 <= n && n < d.N {
			return sym.Pow2(int(n)).Expr()
		}
	case Pack:
		w.anyPacked = true
	}
	return w.defined(d).Expr()
}

// Wrap returns e, which is known only modulo 2^bits, as a machine integer.
func (w *World) Wrap(e sym.Expr, bits int, signed bool, s *Scope) sym.Expr {
	d := Definition{Op: WrapUnsigned, X: e, N: int64(bits)}
	if signed {
		d.Op = WrapSigned
	}
	return w.Derive(d, s)
}

// Leap returns how far from addr a pointer ends up that is moved by offset. That is
// the offset, unless that is below first or above last and the pointer wraps. An invalid limit is none.
func (w *World) Leap(addr, offset, first, last sym.Expr, bits int) sym.Expr {
	a := w.defined(Definition{Op: Leap, X: offset, Y: addr, N: int64(bits)})
	if at, period := w.atoms[a], sym.Pow2(bits).Expr(); at.Choice == nil {
		values, arms := []sym.Expr{offset, offset.Add(period)}, []Arm{When(), When(sym.Below(offset, first), sym.Below(offset, sym.Expr{})).unlikely()}
		if last.Valid() {
			values, arms = append(values, offset.Sub(period)), append(arms, When(sym.Below(last, offset), sym.Below(sym.Expr{}, offset)).unlikely())
		} else {
			at.Constrain(sym.AtMost(offset, a.Expr()))
		}
		w.cases(a, values, arms...)
	}
	return a.Expr()
}

// Min returns the smaller of x and y.
func (w *World) Min(x, y sym.Expr, s *Scope) sym.Expr {
	return w.Derive(Definition{Op: Least, X: x, Y: y}, s)
}

// Max returns the greater of x and y.
func (w *World) Max(x, y sym.Expr, s *Scope) sym.Expr { return w.Min(x.Neg(), y.Neg(), s).Neg() }

func (d Definition) machine() sym.Range { return sym.Machine(int(d.N), d.Op != WrapUnsigned) }

func (w *World) wrap(d Definition, x sym.Range, s *Scope) sym.Expr {
	if x.Within(d.machine()) {
		return d.X
	}
	if x.Lo.Finite() {
		shift := x.Lo.Wrap(int(d.N), d.Op != WrapUnsigned).Sub(x.Lo)
		if x.Add(sym.Range{Lo: shift, Hi: shift}).Within(d.machine()) {
			return d.X.Add(shift.Expr())
		}
	}
	for a := range d.X.Atoms() {
		if inner := w.atoms[a].Def; inner.IsWrap() && inner.N >= d.N && (d.Op != Overflow || inner.Op == Overflow) {
			if e := d.X.Replace(a, inner.X); e.Valid() {
				d.X = e
				return w.Derive(d, s)
			}
		}
	}
	return w.defined(d).Expr()
}

func (w *World) divide(d Definition, x sym.Range, s *Scope) sym.Expr {
	var q sym.Expr
	whole, rest := d.X.Split(d.N)
	if r := x.Floor(d.N); r.Lo == r.Hi {
		q = r.Lo.Expr()
	} else if r := w.RangeOf(rest, s).Floor(d.N); r.Lo == r.Hi {
		q = whole.Add(r.Lo.Expr())
	} else {
		return w.defined(d).Expr()
	}
	if d.Op == Quot {
		return q
	}
	return sym.Combine(1, d.X, -d.N, q)
}

func (d Definition) floored(x sym.Expr, n int64) Definition {
	if d.Op == Div {
		return Definition{Op: Quot, X: x, N: n}
	}
	return Definition{Op: Mod, X: x, N: n}
}

func (w *World) truncatingDivide(d Definition, n int64, x sym.Range, s *Scope) sym.Expr {
	switch {
	case x.Lo.Sign() >= 0 || d.X.Over(n).Valid():
		return w.Derive(d.floored(d.X, n), s)
	case x.Hi.Sign() <= 0:
		return w.Derive(d.floored(d.X.Neg(), n), s).Neg()
	}
	return w.defined(d).Expr()
}

func (w *World) defined(d Definition) sym.Atom {
	key := definitionKey{d.Op, d.X.Hash(), d.Y.Hash(), d.N}
	if a, ok := w.derived[key]; ok && w.atoms[a].Def.X.Equal(d.X) && w.atoms[a].Def.Y.Equal(d.Y) {
		return a
	}
	a, at := w.New(Derived, sym.Everything, max(w.Born(d.X), w.Born(d.Y)))
	w.derived[key] = a
	at.Def, at.entry = d, d.Op != Leap && d.X.All(w.IsEntry) && d.Y.All(w.IsEntry)
	at.overflows = d.Op == Overflow || w.mayOverflow(d.X) || w.mayOverflow(d.Y)
	at.packed = w.packs(d)
	w.Inherit(at, d.X)
	w.Inherit(at, d.Y)
	w.axioms(a, at)
	return a
}
