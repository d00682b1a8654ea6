package flow

import (
	"math"
	"math/bits"
)

// none is the range of a number that never has a value.
var none = Range{math.MaxInt64, math.MinInt64}

func (r Range) empty() bool { return r.Min > r.Max }

func (r Range) join(s Range) Range { return Range{min(r.Min, s.Min), max(r.Max, s.Max)} }

func (r Range) meet(s Range) Range {
	if r = (Range{max(r.Min, s.Min), min(r.Max, s.Max)}); r.empty() {
		return none
	}
	return r
}

// plus adds two ranges that are not empty.
func (r Range) plus(s Range) Range { return Range{addMin(r.Min, s.Min), addMax(r.Max, s.Max)} }

// addMin adds lower bounds. A result that is too large is lowered to fit.
func addMin(a, b int64) int64 {
	switch sum := a + b; {
	case a == math.MinInt64 || b == math.MinInt64 || a < 0 && b < 0 && sum >= 0:
		return math.MinInt64
	case a > 0 && b > 0 && sum < 0:
		return math.MaxInt64
	default:
		return sum
	}
}

func addMax(a, b int64) int64 {
	switch sum := a + b; {
	case a == math.MaxInt64 || b == math.MaxInt64 || a > 0 && b > 0 && sum < 0:
		return math.MaxInt64
	case a < 0 && b < 0 && sum >= 0:
		return math.MinInt64
	default:
		return sum
	}
}

// times multiplies a range that is not empty.
func (r Range) times(k int64) Range {
	if k == 0 {
		return Range{}
	}
	lo, hi := scale(r.Min, k), scale(r.Max, k)
	if k < 0 {
		lo, hi = hi, lo
	}
	if r.Min == math.MinInt64 && k > 0 || r.Max == math.MaxInt64 && k < 0 {
		lo = math.MinInt64
	}
	if r.Max == math.MaxInt64 && k > 0 || r.Min == math.MinInt64 && k < 0 {
		hi = math.MaxInt64
	}
	return Range{lo, hi}
}

// product multiplies two ranges that are not empty.
func (r Range) product(s Range) Range {
	p := r.times(s.Min).join(r.times(s.Max))
	if s.Max == math.MaxInt64 && r.Max > 0 || s.Min == math.MinInt64 && r.Min < 0 {
		p.Max = math.MaxInt64
	}
	if s.Max == math.MaxInt64 && r.Min < 0 || s.Min == math.MinInt64 && r.Max > 0 {
		p.Min = math.MinInt64
	}
	return p
}

// quotient divides by a number that is not zero, and rounds towards zero or down.
func (r Range) quotient(s Range) Range {
	if s.Min < 0 {
		return Unbounded
	}
	least, most := max(s.Min, 1), max(s.Max, 1)
	q := r
	switch {
	case r.Min >= 0 && most == math.MaxInt64:
		q.Min = 0
	case r.Min >= 0:
		q.Min /= most
	case r.Min > math.MinInt64:
		q.Min = (r.Min+1)/least - 1
	}
	if r.Max < math.MaxInt64 {
		q.Max = max(r.Max, 0) / least
	}
	return q
}

// remainder is what a division that rounds towards zero leaves.
func (r Range) remainder(s Range) Range {
	r = r.join(Range{})
	if s.Min == math.MinInt64 || s.Max == math.MaxInt64 {
		return r
	}
	most := max(s.Max, -s.Min, 1) - 1
	return r.meet(Range{-most, most})
}

// power is 2 to an exponent that is not negative.
func (r Range) power() Range {
	p := Range{1 << min(max(r.Min, 0), 62), math.MaxInt64}
	if r.Max <= 62 {
		p.Max = 1 << max(r.Max, 0)
	}
	return p
}

// wrapped reduces r to the values of a machine integer.
func (r Range) wrapped(machine Range) Range {
	if r.join(machine) != machine || r.Min == math.MinInt64 || r.Max == math.MaxInt64 {
		return machine
	}
	return r
}

// scale multiplies, and stops at the limits of int64.
func scale(x, k int64) int64 {
	high, low := bits.Mul64(magnitude(x), magnitude(k))
	switch {
	case high == 0 && low <= math.MaxInt64:
		return x * k
	case x < 0 != (k < 0):
		return math.MinInt64
	}
	return math.MaxInt64
}

func magnitude(x int64) uint64 {
	if x < 0 {
		return -uint64(x)
	}
	return uint64(x)
}

// widen drops the bounds of next that have moved since r.
func (r Range) widen(next Range) Range {
	if next.Min < r.Min {
		next.Min = math.MinInt64
	}
	if next.Max > r.Max {
		next.Max = math.MaxInt64
	}
	return next
}

// ofRoom reports whether the facet is one of a pointer. Only a lower bound is kept of those.
func (f Facet) ofRoom() bool { return f >= Before }

// otherReading returns Signed for Unsigned, and the reverse.
func (f Facet) otherReading() Facet { return Signed + Unsigned - f }

// read returns the facet of a sign-extended integer of the given width.
func (f Facet) read(x int64, width uint8) Range {
	switch {
	case f == Signed || x >= 0:
		return Range{x, x}
	case width >= 63:
		return Range{0, math.MaxInt64}
	}
	return Range{x + 1<<width, x + 1<<width}
}
