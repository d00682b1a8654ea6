package sym

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// greatest returns the tightest of the bounds at p, times side.
func (p point) greatest(bounds []Expr, side int64) int64 {
	n := int64(math.MinInt64)
	for _, e := range bounds {
		n = max(n, side*p.value(e).Int64())
	}
	return n
}

// bound returns the value of b at p, times side.
func (p point) bound(b Bound, side int64) int64 {
	n := int64(math.MaxInt64)
	for _, alt := range b {
		n = min(n, p.greatest(alt, side))
	}
	return n
}

func TestIntervals(t *testing.T) {
	bounds := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Expr { return drawExpr(t, 2, smallInts) }), 0, 3)
	rapid.Check(t, func(t *rapid.T) {
		b := drawSmallBox(t)
		p := rapid.SampledFrom(b.points()).Draw(t, "point")
		var joined Interval
		if !joined.Range(b.of).Empty() {
			t.Fatal("the zero interval is not empty")
		}
		lo, hi := int64(math.MaxInt64), int64(math.MaxInt64)
		for parts := range rapid.IntRange(1, 6).Draw(t, "parts") {
			lower, upper := bounds.Draw(t, "lower"), bounds.Draw(t, "upper")
			v := Enclose(append(slices.Clone(lower), Invalid), upper, b.of)
			if p.bound(v.Lo, 1) != p.greatest(lower, 1) || p.bound(v.Hi, -1) != p.greatest(upper, -1) {
				t.Fatalf("Enclose = %v", v)
			}
			joined = joined.Join(v, b.of)
			lo, hi = min(lo, p.bound(v.Lo, 1)), min(hi, p.bound(v.Hi, -1))
			gotLo, gotHi := p.bound(joined.Lo, 1), p.bound(joined.Hi, -1)
			if gotLo > lo || gotHi > hi || parts < maxAlternatives && (gotLo != lo || gotHi != hi) {
				t.Fatalf("Join = %v, from %d to %d, want from %d to %d", joined, gotLo, -gotHi, lo, -hi)
			}
			if r := joined.Range(b.of); r.Lo.Clamp() > lo || r.Hi.Neg().Clamp() > hi {
				t.Fatalf("Range = %v, want at least from %d to %d", r, lo, -hi)
			}
			if p.greatest(joined.Lo.Common(1, b.of), 1) > lo || p.greatest(joined.Hi.Common(-1, b.of), -1) > hi {
				t.Fatalf("Common of %v is no bound", joined)
			}
		}
	})
}

func TestCommonKeepsASharedBound(t *testing.T) {
	n, m, b := Atom(1).Expr(), Atom(2).Expr(), box{Everything, Everything}
	v := Enclose(nil, []Expr{n, m}, b.of).Join(Enclose(nil, []Expr{n.Plus(-1), N(9)}, b.of), b.of)
	if got := v.Hi.Common(-1, b.of); len(got) != 1 || !got[0].Equal(n) {
		t.Errorf("Common = %v, want n", got)
	}
}
