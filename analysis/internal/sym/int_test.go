package sym

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func checkSaturated(t *rapid.T, what string, got Int, want *big.Int) {
	t.Helper()
	if want.CmpAbs(pow2(120)) >= 0 {
		want = product(big.NewInt(int64(want.Sign())), pow2(120))
	}
	if exact(got).Cmp(want) != 0 {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func TestIntArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, y, n := finiteInts.Draw(t, "x"), finiteInts.Draw(t, "y"), edgeInts.Draw(t, "n")
		a, b := exact(x), exact(y)
		checkSaturated(t, "I", I(n), big.NewInt(n))
		checkSaturated(t, "Add", x.Add(y), sum(a, b))
		checkSaturated(t, "Sub", x.Sub(y), sum(a, negated(b)))
		checkSaturated(t, "Mul", x.Mul(y), product(a, b))
		checkSaturated(t, "Plus", x.Plus(n), sum(a, big.NewInt(n)))
		checkSaturated(t, "Times", x.Times(n), product(a, big.NewInt(n)))
		checkSaturated(t, "Neg", x.Neg(), negated(a))
		checkSaturated(t, "Abs", x.Abs(), new(big.Int).Abs(a))

		d := divisors.Draw(t, "d")
		q, r := x.Floor(d)
		wantQ, wantR := new(big.Int).DivMod(a, big.NewInt(d), new(big.Int))
		checkSaturated(t, "quotient", q, wantQ)
		checkSaturated(t, "remainder", I(r), wantR)
	})
}

func TestIntOrderAndConversions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, y := finiteInts.Draw(t, "x"), finiteInts.Draw(t, "y")
		a, less := exact(x), exact(x).Cmp(exact(y)) < 0
		if x.Less(y) != less || x.Sign() != a.Sign() || x.String() != a.String() || !x.Finite() {
			t.Fatalf("Less, Sign, String or Finite is wrong for %v and %v", a, y)
		}
		if lo, hi := Min(x, y), Max(x, y); less && (lo != x || hi != y) || !less && (lo != y || hi != x) {
			t.Fatalf("Min, Max = %v, %v", lo, hi)
		}
		nearest := a.Int64()
		if !a.IsInt64() {
			nearest = map[int]int64{-1: math.MinInt64, 1: math.MaxInt64}[a.Sign()]
		}
		if n, fits := x.Int64(); fits != a.IsInt64() || fits && n != nearest || x.Clamp() != nearest {
			t.Fatalf("Int64, Clamp = %v, %v, %v", n, fits, x.Clamp())
		}
	})
}

func TestWrapAndMachine(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, width, signed := finiteInts.Draw(t, "x"), rapid.IntRange(1, 64).Draw(t, "width"), rapid.Bool().Draw(t, "signed")
		least := new(big.Int)
		if signed {
			least = negated(pow2(width - 1))
		}
		checkSaturated(t, "Wrap", x.Wrap(width, signed), sum(least, new(big.Int).Mod(sum(exact(x), negated(least)), pow2(width))))
		checkSaturated(t, "Machine.Lo", Machine(width, signed).Lo, least)
		checkSaturated(t, "Machine.Hi", Machine(width, signed).Hi.Plus(1), sum(least, pow2(width)))
		n := rapid.IntRange(0, 119).Draw(t, "n")
		checkSaturated(t, "Pow2", Pow2(n), pow2(n))
	})
}

func TestInfinitiesStay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, inf := finiteInts.Draw(t, "x"), rapid.SampledFrom([]Int{NegInf, PosInf}).Draw(t, "infinity")
		q, _ := inf.Floor(divisors.Draw(t, "d"))
		if inf.Finite() || inf.Add(x) != inf || x.Add(inf) != inf || inf.Add(inf.Neg()) != inf || q != inf {
			t.Fatalf("%v is lost beside %v", inf, x)
		}
		checkSaturated(t, "Mul", inf.Mul(x), product(exact(inf), exact(x)))
		checkSaturated(t, "Mul", x.Mul(inf), product(exact(inf), exact(x)))
	})
}

func TestCoefficients(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPoint(t, edgeInts)
		want := sum(product(big.NewInt(p[0]), big.NewInt(p[1])), product(big.NewInt(p[2]), big.NewInt(p[3])))
		if got, ok := mulAdd(p[0], p[1], p[2], p[3]); ok != (want.CmpAbs(pow2(63)) < 0) || ok && got != want.Int64() {
			t.Fatalf("mulAdd = %v, %v, want %v", got, ok, want)
		}
		if want = new(big.Int).GCD(nil, nil, big.NewInt(p[0]), big.NewInt(p[1])); want.IsInt64() && GCD(p[0], p[1]) != want.Int64() {
			t.Fatalf("GCD = %v, want %v", GCD(p[0], p[1]), want)
		}
	})
}
