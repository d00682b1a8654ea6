package sym

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// checkHull wants the least range that holds f(x, y) for all x of r and y of s where it is defined.
func checkHull(t *rapid.T, what string, got, r, s Range, f func(x, y int64) (int64, bool)) {
	t.Helper()
	var all []int64
	for _, x := range members(r) {
		for _, y := range members(s) {
			if n, ok := f(x, y); ok {
				all = append(all, n)
			}
		}
	}
	if got.Empty() != (all == nil) || all != nil && got != Between(slices.Min(all), slices.Max(all)) {
		t.Fatalf("%s = %v, want the hull of %v", what, got, all)
	}
}

func TestSmallRangesAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, s, n := drawSmallRange(t, 7), drawSmallRange(t, 7), smallInts.Draw(t, "n")
		d, bound := rapid.Int64Range(1, 4).Draw(t, "d"), rapid.Int64Range(-20, 20).Draw(t, "bound")
		checkHull(t, "Add", r.Add(s), r, s, func(x, y int64) (int64, bool) { return x + y, true })
		checkHull(t, "Mul", r.Mul(s), r, s, func(x, y int64) (int64, bool) { return x * y, true })
		checkHull(t, "Times", r.Times(n), r, s, func(x, _ int64) (int64, bool) { return x * n, true })
		checkHull(t, "Floor", r.Floor(d), r, s, func(x, _ int64) (int64, bool) { return (x+12*d)/d - 12, true })
		checkHull(t, "Meet", r.Meet(s), r, s, func(x, y int64) (int64, bool) { return x, x == y })
		checkHull(t, "Without", r.Without(I(n)), r, s, func(x, _ int64) (int64, bool) { return x, x != n })
		for _, coef := range []int64{d, -d} {
			checkHull(t, "AtLeast", r.AtLeast(coef, I(bound)), r, s, func(x, _ int64) (int64, bool) { return x, coef*x >= bound })
		}
		both := append(members(r), members(s)...)
		if r.Join(s) != Between(slices.Min(both), slices.Max(both)) || r.Join(Nothing) != r || r.Meet(Everything) != r {
			t.Fatalf("Join = %v", r.Join(s))
		}
		sticksOut := slices.ContainsFunc(members(r), func(x int64) bool { return !slices.Contains(members(s), x) })
		if r.Has(I(n)) != slices.Contains(members(r), n) || r.Within(s) == sticksOut {
			t.Fatalf("Has, Within = %v, %v", r.Has(I(n)), r.Within(s))
		}
	})
}

func TestWideRangesLoseNoMember(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, y, n, d := finiteInts.Draw(t, "x"), finiteInts.Draw(t, "y"), edgeInts.Draw(t, "n"), divisors.Draw(t, "d")
		r, s, a, b := drawRangeAround(t, x), drawRangeAround(t, y), exact(x), exact(y)
		check := func(what string, got Range, member *big.Int) {
			if !holdsExact(got, member) || got.Lo == PosInf || got.Hi == NegInf {
				t.Fatalf("%s = %v, which lacks %v", what, got, member)
			}
		}
		check("Add", r.Add(s), sum(a, b))
		check("Mul", r.Mul(s), product(a, b))
		check("Mul then Add", r.Mul(s).Add(s), sum(product(a, b), b))
		check("Times", r.Times(n), product(a, big.NewInt(n)))
		check("Floor", r.Floor(d), new(big.Int).Div(a, big.NewInt(d)))
		for _, coef := range []int64{d, -d} {
			check("AtLeast", r.AtLeast(coef, Min(y, x.Times(coef))), a)
		}
		if x != y {
			check("Without", r.Without(y), a)
		}
	})
}

func TestConditions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, y, p := drawExpr(t, 2, smallInts), drawExpr(t, 2, smallInts), drawPoint(t, smallInts)
		order := p.value(x).Cmp(p.value(y))
		for i, c := range []Cond{AtMost(x, y), Below(x, y), Same(x, y), Differ(x, y)} {
			want := []bool{order <= 0, order < 0, order == 0, order != 0}[i]
			if p.meets(c) != want || p.meets(c.Not()) == want || p.meets(c.Reduced()) != want {
				t.Fatalf("%v, its negation or its reduced form is not %v", c, want)
			}
			if !c.Not().Not().Equal(c) || c.Not().Equal(c) || c.Reduced().E.Content() > 1 {
				t.Fatalf("%v has a wrong form", c)
			}
		}
	})
}

func TestDecided(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, r := Cond{Atom(1).Expr(), rapid.SampledFrom([]Rel{GE, EQ, NE}).Draw(t, "relation")}, drawSmallRange(t, 3)
		seen := map[bool]bool{}
		for _, n := range members(r) {
			seen[point{n}.meets(c)] = true
		}
		if holds, decided := c.Decided(r); decided != (len(seen) == 1) || decided && !seen[holds] {
			t.Fatalf("Decided = %v, %v, but the values are %v", holds, decided, seen)
		}
	})
}
