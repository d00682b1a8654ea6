package ranges

import (
	"slices"

	"fencepost/analysis/internal/sym"
)

// This file bounds the trip count of a loop that divides a value until it is zero. It
// runs once for each digit, which no linear invariant of the value can say:
//
//	do buf[k++] = '0' + n % 10; while (n /= 10);   // k < 10 at the store, for a 32-bit unsigned n

// divisor returns what every round divides v by, or 0.
func (w *World) divisor(v *Var) int64 {
	var base int64
	for _, next := range v.Nexts() {
		at := w.atoms[next.Atom()]
		if at == nil || at.Def.X.Atom() != v.Atom {
			return 0
		}
		n := at.Def.N
		if at.Def.Op == Div && at.Def.Y.IsConst() {
			n = at.Def.Y.Const.Clamp()
		} else if at.Def.Op != Quot || w.RangeOf(v.Init, v.Loop.Entry).Lo.Sign() < 0 {
			return 0
		}
		if n < 2 || base != 0 && n != base {
			return 0
		}
		base = n
	}
	return base
}

// tripBounds returns how the values that l divides bound its rounds.
func (w *World) tripBounds(l *Loop) []*Guard {
	for l.tripVars < min(len(l.vars), maxCone) {
		v := l.vars[l.tripVars]
		l.tripVars++
		if at := w.atoms[v.Atom]; at.Extent || at.Address || v.InMemory || w.divisor(v) == 0 {
			continue
		}
		r := w.RangeOf(v.Init, l.Entry).Meet(w.atoms[v.Atom].Range)
		most := digits(sym.Max(r.Lo.Abs(), r.Hi.Abs()), w.divisor(v))
		if rounds := w.roundsWhileNotZero(v, most); rounds != nil {
			l.trips = append(l.trips, rounds)
		}
	}
	return l.trips
}

// roundsWhileNotZero bounds the rounds of a loop that ends when v, of so many digits, is zero.
func (w *World) roundsWhileNotZero(v *Var, digits int64) *Guard {
	l := v.Loop
	k, zero := l.counter.Expr(), sym.Expr{}
	tested := func(value func(latch int) sym.Expr) bool {
		for i, latch := range l.Latches {
			e := value(i)
			if w.RangeOf(e, latch).Has(sym.Int{}) && !slices.ContainsFunc(roundTests(l), func(g *Guard) bool { return g.Rel == sym.NE && g.E.Equal(e) }) {
				return false
			}
		}
		return true
	}
	switch {
	case tested(func(latch int) sym.Expr { return v.next[latch] }):
		return &Guard{Cond: sym.Below(k, sym.N(digits))}
	case tested(func(int) sym.Expr { return v.Atom.Expr() }):
		arms := []Arm{When(sym.Below(k, sym.N(digits))), When(sym.Same(k, sym.N(digits)), sym.Same(v.Atom.Expr(), zero))}
		return &Guard{Cond: sym.Cond{E: sym.Invalid}, Choice: &Choice{Arms: arms}}
	}
	return nil
}
