package ranges

import (
	"slices"

	"fencepost/analysis/internal/sym"
)

// A derived atom is shared by the whole function, and a loop's invariant or a
// caller may bring it up where its operation never ran. So its axioms must leave
// it a value for all operands, also those that the operation is never given:
//
//	for (i = 0; i < n; i++) pos += len / n;   // pos == i * (len / n), even if n == 0
//
// What the operation itself says of its operands is a guard of the scope after it.

// cases gives a the value values[i] under arms[i].
func (w *World) cases(a sym.Atom, values []sym.Expr, arms ...Arm) {
	w.Attach(a, &Choice{Arms: arms, Born: w.atoms[a].Born}, values)
}

// axioms records the range of a derived atom and what follows from its definition.
func (w *World) axioms(a sym.Atom, at *Atom) {
	d, v := at.Def, a.Expr()
	x, y := w.Global(d.X), w.Global(d.Y)
	zero := sym.Expr{}
	switch d.Op {
	case WrapSigned, WrapUnsigned, Overflow:
		at.Range = d.machine()
		w.wrapAxioms(a, x)
	case Leap:
		at.Range = sym.Machine(int(d.N)+2, true)
	case Pack:
		at.Range = y.Times(1 << d.N).Add(sym.Machine(int(d.N), false))
		if d.X.IsConst() {
			low := d.X.Const.Wrap(int(d.N), false)
			at.Range = y.Times(1 << d.N).Add(sym.Range{Lo: low, Hi: low})
		}
	case Quot:
		at.Range = x.Floor(d.N)
		at.Constrain(sym.AtMost(v.Times(d.N), d.X))
		at.Constrain(sym.Below(d.X, v.Plus(1).Times(d.N)))
	case Mod:
		at.Range = sym.Between(0, d.N-1)
		q := w.defined(Definition{Op: Quot, X: d.X, N: d.N})
		at.Constrain(sym.Same(d.X, sym.Combine(d.N, q.Expr(), 1, v)))
		at.Constrain(sym.AtMost(v, sym.N(d.N-1)))
		at.Constrain(sym.AtMost(zero, v))
	case Div, Rem:
		w.divisionAxioms(a, x, y)
	case Test:
		c := sym.Cond{E: d.X, Rel: sym.Rel(d.N)}
		at.Range = sym.Between(0, 1)
		w.cases(a, []sym.Expr{sym.N(1), zero}, When(c), When(c.Not()))
	case Least:
		at.Range = sym.Range{Lo: sym.Min(x.Lo, y.Lo), Hi: sym.Min(x.Hi, y.Hi)}
		at.Constrain(sym.AtMost(v, d.X))
		at.Constrain(sym.AtMost(v, d.Y))
		w.cases(a, []sym.Expr{d.X, d.Y}, When(sym.AtMost(d.X, d.Y)), When(sym.Below(d.Y, d.X)))
	case Digits:
		w.digitAxioms(a, x)
	case Steps:
		at.Range = x.Floor(d.N).Join(sym.Range{Lo: Never, Hi: Never})
		never := When(sym.Below(zero, w.defined(Definition{Op: Mod, X: d.X, N: d.N}).Expr())).unlikely()
		w.cases(a, []sym.Expr{sym.Invalid, Never.Expr()}, When(sym.Same(v.Times(d.N), d.X)), never)
	case Power:
		w.powerAxioms(a, x)
	case And:
		at.Range = sym.Range{Hi: sym.Max(sym.Min(x.Hi, y.Hi), sym.Int{})}
		w.constrainBits(at, sym.AtMost(v, d.X), d.X)
		w.constrainBits(at, sym.AtMost(v, d.Y), d.Y)
	case Or, Xor:
		at.Range = sym.Range{Hi: allOnes(sym.Max(x.Hi, y.Hi))}
		w.constrainBits(at, sym.AtMost(v, d.X.Add(d.Y)), d.X, d.Y)
		if d.Op == Or {
			w.constrainBits(at, sym.AtMost(d.X, v), d.X)
			w.constrainBits(at, sym.AtMost(d.Y, v), d.Y)
		}
	}
}

// constrainBits adds a fact of a bitwise operation that holds only if the operands are unsigned machine integers.
func (w *World) constrainBits(at *Atom, fact sym.Cond, operands ...sym.Expr) {
	arms := []Arm{{Conds: []*Guard{{Cond: fact}}}}
	for _, e := range operands {
		for _, outside := range []sym.Cond{sym.Below(e, sym.Expr{}), sym.AtMost(sym.Pow2(64).Expr(), e)} {
			if holds, decided := outside.Decided(w.Global(outside.E)); holds || !decided {
				arms = append(arms, When(outside).unlikely())
			}
		}
	}
	if len(arms) == 1 {
		at.Constrain(fact)
	} else {
		at.Facts = append(at.Facts, &Guard{Cond: sym.Cond{E: sym.Invalid}, Choice: &Choice{Arms: arms}})
	}
}

// allOnes returns the least 2^k - 1 that is not below x, at most 2^64 - 1.
func allOnes(x sym.Int) sym.Int {
	k := 0
	for k < 64 && !x.Less(sym.Pow2(k)) {
		k++
	}
	return sym.Pow2(k).Plus(-1)
}

// wrapAxioms gives arm 0 to the value that fits, and one arm to each side that it can leave by.
func (w *World) wrapAxioms(a sym.Atom, x sym.Range) {
	at := w.atoms[a]
	d, period := at.Def, sym.Pow2(int(at.Def.N))
	lo, hi := at.Range.Lo, at.Range.Hi
	values, arms := []sym.Expr{d.X}, []Arm{When()}
	leaves := func(side int64, outside sym.Cond, once bool) {
		value, arm := d.X.Add(period.Times(side).Expr()), When(outside)
		if !once {
			arm, value = When(outside, sym.Cond{E: a.Expr().Sub(value).Times(side)}), sym.Invalid
		}
		values, arms = append(values, value), append(arms, arm)
	}
	if x.Lo.Less(lo) {
		leaves(1, sym.Below(d.X, lo.Expr()), !x.Lo.Add(period).Less(lo))
	}
	if hi.Less(x.Hi) {
		leaves(-1, sym.Below(hi.Expr(), d.X), !hi.Less(x.Hi.Sub(period)))
	}
	if !x.Lo.Less(lo) {
		at.Constrain(sym.AtMost(a.Expr(), d.X))
	}
	if !hi.Less(x.Hi) && d.Op == Overflow {
		at.Constrain(sym.AtMost(d.X, a.Expr()))
	}
	if n, small := period.Int64(); small && slices.ContainsFunc(values, func(e sym.Expr) bool { return !e.Valid() }) {
		turns, _ := w.New(Unknown, sym.Everything, at.Born)
		for i := range arms[1:] {
			arms[i+1].Conds = append(arms[i+1].Conds, &Guard{Cond: sym.Same(d.X, sym.Combine(n, turns.Expr(), 1, a.Expr()))})
		}
	}
	w.cases(a, values, arms...)
}

func (w *World) divisionAxioms(a sym.Atom, x, y sym.Range) {
	at := w.atoms[a]
	d, v, zero := at.Def, a.Expr(), sym.Expr{}
	size := sym.Max(x.Lo.Abs(), x.Hi.Abs())
	if d.Op == Rem {
		size = sym.Min(size, sym.Max(sym.Max(y.Lo.Abs(), y.Hi.Abs()).Plus(-1), sym.Int{}))
	}
	at.Range = sym.Range{Lo: size.Neg(), Hi: size}
	if x.Lo.Sign() >= 0 && (d.Op == Rem || y.Lo.Sign() >= 0) {
		at.Range.Lo = sym.Int{}
	}
	natural, negative := sym.AtMost(zero, d.X), sym.Below(d.X, zero)
	if n, ok := d.Y.Int64(); ok && n > 0 {
		up, down := w.defined(d.floored(d.X, n)), w.defined(d.floored(d.X.Neg(), n))
		if d.Op == Div {
			at.Range = sym.Range{Lo: x.Floor(n).Lo, Hi: x.Floor(n).Hi.Plus(1)}
		}
		w.cases(a, []sym.Expr{up.Expr(), down.Expr().Neg()}, When(natural), When(negative))
		return
	}
	positive := sym.Below(zero, d.Y)
	usual := When(natural, positive, sym.AtMost(zero, v), sym.AtMost(v, d.X))
	other := When(negative, positive, sym.AtMost(v, zero), sym.AtMost(d.X, v))
	if d.Op == Rem {
		usual.Conds = append(usual.Conds, &Guard{Cond: sym.Below(v, d.Y)})
		other.Conds = append(other.Conds, &Guard{Cond: sym.Below(v.Neg(), d.Y)})
	} else {
		exact := When(sym.AtMost(v.Mul(d.Y), d.X), sym.Below(d.X, v.Plus(1).Mul(d.Y)))
		usual.Conds = append(usual.Conds, exact.Conds...)
	}
	w.cases(a, []sym.Expr{sym.Invalid, sym.Invalid, sym.Invalid}, usual, other, When(sym.AtMost(d.Y, zero)))
}

// powerAxioms bounds 2^x. A count outside the width is taken to shift by some count inside it.
func (w *World) powerAxioms(a sym.Atom, x sym.Range) {
	at := w.atoms[a]
	if counts := sym.Between(0, at.Def.N-1); !x.Within(counts) {
		x = counts
	}
	at.Range = sym.Range{Lo: sym.Pow2(int(x.Lo.Lo)), Hi: sym.Pow2(int(x.Hi.Lo))}
}

func digits(x sym.Int, base int64) int64 {
	n := int64(1)
	if x.Sign() < 0 {
		n++
	}
	for limit := sym.I(base); !x.Abs().Less(limit) && limit.Finite(); n++ {
		limit = limit.Times(base)
	}
	return n
}

// digitAxioms has an arm for each length up to some, one for all longer ones, and one for a minus sign.
func (w *World) digitAxioms(a sym.Atom, x sym.Range) {
	const exactUpTo = 11
	at := w.atoms[a]
	d, most := at.Def, digits(sym.Max(x.Hi, sym.Int{}), at.Def.N)
	at.Range = sym.Between(1, max(most, digits(x.Lo, d.N)))
	var values []sym.Expr
	var arms []Arm
	for n, from := int64(1), (sym.Int{}); n <= most; n++ {
		to := sym.Max(from, sym.I(1)).Times(d.N)
		if n > exactUpTo {
			values = append(values, sym.Invalid)
			arms = append(arms, When(sym.AtMost(from.Expr(), d.X), sym.AtMost(sym.N(n), a.Expr())))
			break
		}
		values = append(values, sym.N(n))
		arms = append(arms, When(sym.AtMost(from.Expr(), d.X), sym.Below(d.X, to.Expr())))
		from = to
	}
	if x.Lo.Sign() < 0 {
		size := w.defined(Definition{Op: Digits, X: w.defined(Definition{Op: Least, X: d.X}).Expr().Neg(), N: d.N})
		values, arms = append(values, size.Expr().Plus(1)), append(arms, When(sym.Below(d.X, sym.Expr{})))
	}
	w.cases(a, values, arms...)
}
