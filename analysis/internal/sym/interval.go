package sym

import "slices"

// Bound is one end of a symbolic interval. As a lower bound it is the least,
// over its alternatives, of the greatest polynomial in each; as an upper bound
// the greatest of the least. An alternative with no polynomial is open.
type Bound [][]Expr

// Interval is a symbolic interval. The zero value is empty.
type Interval struct{ Lo, Hi Bound }

const maxAlternatives = 3

// Enclose returns the interval above all of lower and below all of upper.
func Enclose(lower, upper []Expr, ranges func(Atom) Range) Interval {
	return Interval{Bound{tightest(lower, 1, ranges)}, Bound{tightest(upper, -1, ranges)}}
}

// beats reports whether x is always as tight as y: as great for side 1, as small for side -1.
func beats(x, y Expr, side int64, ranges func(Atom) Range) bool {
	return Combine(side, x, -side, y).Range(ranges).Lo.Sign() >= 0
}

func tightest(bounds []Expr, side int64, ranges func(Atom) Range) []Expr {
	var out []Expr
	for _, b := range bounds {
		if b.Valid() && !slices.ContainsFunc(out, func(o Expr) bool { return beats(o, b, side, ranges) }) {
			out = append(slices.DeleteFunc(out, func(o Expr) bool { return beats(b, o, side, ranges) }), b)
		}
	}
	return out
}

// Join returns an interval that holds both v and w.
func (v Interval) Join(w Interval, ranges func(Atom) Range) Interval {
	return Interval{v.Lo.join(w.Lo, 1, ranges), v.Hi.join(w.Hi, -1, ranges)}
}

func (b Bound) join(c Bound, side int64, ranges func(Atom) Range) Bound {
	implies := func(xs, ys []Expr) bool {
		return !slices.ContainsFunc(ys, func(y Expr) bool {
			return !slices.ContainsFunc(xs, func(x Expr) bool { return beats(x, y, side, ranges) })
		})
	}
	var out Bound
	for _, alt := range slices.Concat(b, c) {
		if !slices.ContainsFunc(out, func(o []Expr) bool { return implies(alt, o) }) {
			out = append(slices.DeleteFunc(out, func(o []Expr) bool { return implies(o, alt) }), alt)
		}
	}
	if len(out) <= maxAlternatives {
		return out
	}
	return Bound{tightest([]Expr{out.limit(side, ranges).Expr()}, side, ranges)}
}

// limit returns a constant that the bound never passes.
func (b Bound) limit(side int64, ranges func(Atom) Range) Int {
	loosest := PosInf
	for _, alt := range b {
		tight := NegInf
		for _, e := range alt {
			tight = Max(tight, e.Times(side).Range(ranges).Lo)
		}
		loosest = Min(loosest, tight)
	}
	return loosest.Times(side)
}

// Range returns constants that the interval never passes.
func (v Interval) Range(ranges func(Atom) Range) Range {
	return Range{v.Lo.limit(1, ranges), v.Hi.limit(-1, ranges)}
}

// Common returns the polynomials that are bounds in every alternative, for side
// 1 of a lower bound or -1 of an upper one.
func (b Bound) Common(side int64, ranges func(Atom) Range) []Expr {
	var out []Expr
	for _, e := range slices.Concat(b...) {
		missing := slices.ContainsFunc(b, func(alt []Expr) bool {
			return !slices.ContainsFunc(alt, func(x Expr) bool { return beats(x, e, side, ranges) })
		})
		if !missing {
			out = append(out, e)
		}
	}
	return tightest(append(out, b.limit(side, ranges).Expr()), side, ranges)
}
