package sym

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// checkValue wants e in normal form and of the given value, or invalid if that is allowed.
func checkValue(t *rapid.T, what string, p point, e Expr, want *big.Int, mayFail bool) {
	t.Helper()
	if !e.Valid() && mayFail {
		return
	}
	if !e.Valid() || p.value(e).Cmp(want) != 0 {
		t.Fatalf("%s = %v, which is %v and not %v", what, e, p.value(e), want)
	}
	for i, term := range e.Terms {
		f := term.Of.Factors()
		if term.Coef == 0 || f[0] == 0 || f[0] < f[1] || f[1] < f[2] || i > 0 && e.Terms[i-1].Of >= term.Of {
			t.Fatalf("%s = %v is not in normal form", what, e)
		}
	}
}

func TestExprArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		wide, ints := rapid.Bool().Draw(t, "wide"), smallInts
		if wide {
			ints = edgeInts
		}
		x, y, p := drawExpr(t, 2, ints), drawExpr(t, 1, ints), drawPoint(t, ints)
		m, n := ints.Draw(t, "m"), ints.Draw(t, "n")
		a, b := p.value(x), p.value(y)
		checkValue(t, "Add", p, x.Add(y), sum(a, b), wide)
		checkValue(t, "Sub", p, x.Sub(y), sum(a, negated(b)), wide)
		checkValue(t, "Neg", p, x.Neg(), negated(a), wide)
		checkValue(t, "Plus", p, x.Plus(n), sum(a, big.NewInt(n)), false)
		checkValue(t, "Times", p, x.Times(n), product(a, big.NewInt(n)), wide)
		checkValue(t, "Combine", p, Combine(m, x, n, y), sum(product(big.NewInt(m), a), product(big.NewInt(n), b)), wide)
		checkValue(t, "Mul", p, x.Mul(y), product(a, b), wide)
		checkValue(t, "Mul", p, x.Mul(x).Mul(y), product(product(a, a), b), true)
		checkValue(t, "operand", p, x, a, false)

		d := divisors.Draw(t, "d")
		q, r := x.Split(d)
		checkValue(t, "Split", p, r, sum(a, product(big.NewInt(-d), p.value(q))), false)
		if !Between(0, d-1).Has(r.Const) || slices.ContainsFunc(r.Terms, func(t Term) bool { return t.Coef%d == 0 }) {
			t.Fatalf("Split leaves %v", r)
		}
		checkValue(t, "Over", p, x.Times(d).Over(d), a, !x.Times(d).Valid())
		checkValue(t, "Over", p, x.Over(d).Times(d), a, true)
	})
}

func TestSubstitution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e, p, a := drawExpr(t, 3, smallInts), drawPoint(t, smallInts), rapid.SampledFrom(atoms[:]).Draw(t, "atom")
		var images [len(atoms)]Expr
		var mapped point
		for i := range images {
			images[i] = drawExpr(t, 1, smallInts)
			mapped[i] = p.value(images[i]).Int64()
		}
		nonlinear := slices.ContainsFunc(e.Terms, func(t Term) bool { return t.Of.Atom() == 0 })
		checkValue(t, "Map", p, e.Map(func(a Atom) Expr { return images[slot(a)] }), mapped.value(e), nonlinear)
		replaced := p
		replaced[slot(a)] = mapped[0]
		checkValue(t, "Replace", p, e.Replace(a, images[0]), replaced.value(e), nonlinear)

		rest := e.Replace(a, Expr{})
		checkValue(t, "slope", p, e.slope(a).Mul(a.Expr()).Add(rest), p.value(e), false)
		coef, linear := e.Coef(a)
		if linear != e.slope(a).IsConst() || I(coef) != e.slope(a).Const {
			t.Fatalf("Coef = %v, %v with slope %v", coef, linear, e.slope(a))
		}
		has := !rest.Equal(e)
		if e.Has(a) != has || slices.Contains(slices.Collect(e.Atoms()), a) != has || e.All(func(b Atom) bool { return b != a }) == has {
			t.Fatalf("Has, Atoms or All is wrong about %v in %v", a, e)
		}
	})
}

func TestForms(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, y, z := drawExpr(t, 1, smallInts), drawExpr(t, 1, smallInts), drawExpr(t, 1, smallInts)
		left, right := x.Mul(y.Add(z)), z.Mul(x).Add(y.Mul(x))
		if !left.Equal(right) || left.Hash() != right.Hash() || x.Equal(y) != (x.Hash() == y.Hash()) {
			t.Fatalf("Equal and Hash disagree on %v and %v, or on %v and %v", left, right, x, y)
		}
		if n, ok := x.Int64(); ok != (x.Content() == 0) || ok != x.IsConst() || ok && !N(n).Equal(x) {
			t.Fatalf("Int64 = %v, %v", n, ok)
		}
		for _, a := range atoms {
			if (x.Atom() == a) != x.Equal(a.Expr()) {
				t.Fatalf("Atom = %v", x.Atom())
			}
		}
		if g := x.Content(); g != 0 && x.Sub(x.Const.Expr()).Over(g).Content() != 1 {
			t.Fatalf("Content = %v", g)
		}
	})
}

func TestInvalidStays(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawExpr(t, 2, smallInts)
		for _, bad := range []Expr{Invalid, NegInf.Expr()} {
			q, r := bad.Split(2)
			for i, e := range []Expr{
				x.Add(bad), bad.Sub(bad), bad.Neg(), bad.Times(0), bad.Mul(x), x.Mul(bad), bad.Over(2), q, r,
				bad.Map(Atom.Expr), bad.Replace(1, x), Atom(1).Expr().Replace(1, bad), Cond{E: bad}.Not().E,
			} {
				if e.Valid() || e.IsConst() || e.Equal(e) || e.Range(box{}.of) != Everything { //nolint:gocritic // an invalid polynomial does not equal itself
					t.Fatalf("operation %d makes %v of an invalid operand", i, e)
				}
			}
		}
	})
}

func TestExprRange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e, p := drawExpr(t, 3, edgeInts), drawPoint(t, edgeInts)
		if r := e.Range(drawBoxAround(t, p).of); !holdsExact(r, p.value(e)) {
			t.Fatalf("%v lacks %v", r, p.value(e))
		}
		e, b, hull := drawExpr(t, 1, smallInts), drawSmallBox(t), Nothing
		for _, p := range b.points() {
			n := p.value(e).Int64()
			hull = hull.Join(Between(n, n))
		}
		if r := e.Range(b.of); r != hull {
			t.Fatalf("a linear polynomial has range %v, want %v", r, hull)
		}
	})
}
