package sym

// Range is the integers from Lo to Hi; it is empty if Hi < Lo.
type Range struct{ Lo, Hi Int }

// Everything and Nothing are the greatest and the least range.
var (
	Everything = Range{NegInf, PosInf}
	Nothing    = Range{PosInf, NegInf}
)

// Between returns the range from lo to hi.
func Between(lo, hi int64) Range { return Range{I(lo), I(hi)} }

// Machine returns the values of a machine integer.
func Machine(width int, signed bool) Range {
	if signed {
		return Range{Pow2(width - 1).Neg(), Pow2(width - 1).Plus(-1)}
	}
	return Range{Hi: Pow2(width).Plus(-1)}
}

// Empty reports whether r holds no integer.
func (r Range) Empty() bool { return r.Hi.Less(r.Lo) }

// Has reports whether x is in r.
func (r Range) Has(x Int) bool { return !x.Less(r.Lo) && !r.Hi.Less(x) }

// Within reports whether neither end of r lies outside s.
func (r Range) Within(s Range) bool { return !r.Lo.Less(s.Lo) && !s.Hi.Less(r.Hi) }

// Join returns the least range that holds r and s.
func (r Range) Join(s Range) Range { return Range{Min(r.Lo, s.Lo), Max(r.Hi, s.Hi)} }

// Meet returns the integers that are in both r and s.
func (r Range) Meet(s Range) Range { return Range{Max(r.Lo, s.Lo), Min(r.Hi, s.Hi)} }

// outward keeps an end that overflowed from claiming more than is known.
func (r Range) outward() Range {
	if r.Lo == PosInf {
		r.Lo = Pow2(119)
	}
	if r.Hi == NegInf {
		r.Hi = Pow2(119).Neg()
	}
	return r
}

// Add returns the sums of r and s, which are not empty.
func (r Range) Add(s Range) Range { return Range{r.Lo.Add(s.Lo), r.Hi.Add(s.Hi)}.outward() }

// Times returns the multiples of r, which is not empty.
func (r Range) Times(n int64) Range {
	if n < 0 {
		return Range{r.Hi.Times(n), r.Lo.Times(n)}.outward()
	}
	return Range{r.Lo.Times(n), r.Hi.Times(n)}.outward()
}

// Mul returns the products of r and s, which are not empty.
func (r Range) Mul(s Range) Range {
	a, b, c, d := r.Lo.Mul(s.Lo), r.Lo.Mul(s.Hi), r.Hi.Mul(s.Lo), r.Hi.Mul(s.Hi)
	return Range{Min(Min(a, b), Min(c, d)), Max(Max(a, b), Max(c, d))}.outward()
}

// Floor returns the quotients of r by d > 0, rounded down.
func (r Range) Floor(d int64) Range {
	lo, _ := r.Lo.Floor(d)
	hi, _ := r.Hi.Floor(d)
	return Range{lo, hi}
}

// AtLeast returns the x of r for which coef*x >= bound.
func (r Range) AtLeast(coef int64, bound Int) Range {
	if !bound.Finite() {
		return r
	}
	limit, _ := bound.Neg().Floor(abs(coef))
	if coef > 0 {
		r.Lo = Max(r.Lo, limit.Neg())
	} else {
		r.Hi = Min(r.Hi, limit)
	}
	return r
}

// Without returns r less x, as far as a range can leave it out.
func (r Range) Without(x Int) Range {
	if r.Lo == x {
		r.Lo = x.Plus(1)
	}
	if r.Hi == x {
		r.Hi = x.Plus(-1)
	}
	return r
}
