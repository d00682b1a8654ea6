package solve

import (
	"math"
	"math/bits"
	"slices"
)

// Var is an integer variable of a [System].
type Var int32

// Term is a multiple of a variable.
type Term struct {
	Var  Var
	Coef int64
}

// Lin is a sum of terms and a constant. Its arithmetic wraps at 64 bits, and never changes an operand.
type Lin struct {
	Terms []Term // by Var
	Const int64
}

// N returns a constant.
func N(n int64) Lin { return Lin{Const: n} }

// Lin returns the variable as a sum.
func (v Var) Lin() Lin { return Lin{Terms: []Term{{v, 1}}} }

// IsConst reports whether e has no variable.
func (e Lin) IsConst() bool { return len(e.Terms) == 0 }

// Is reports whether e is the constant n.
func (e Lin) Is(n int64) bool { return len(e.Terms) == 0 && e.Const == n }

// Equal reports whether two sums are the same.
func (e Lin) Equal(f Lin) bool { return e.Const == f.Const && slices.Equal(e.Terms, f.Terms) }

// Var returns the variable that e is, if it is just that.
func (e Lin) Var() (Var, bool) {
	if len(e.Terms) == 1 && e.Terms[0].Coef == 1 && e.Const == 0 {
		return e.Terms[0].Var, true
	}
	return 0, false
}

// Plus returns e + n.
func (e Lin) Plus(n int64) Lin { return Lin{e.Terms, e.Const + n} }

// Add returns e + f.
func (e Lin) Add(f Lin) Lin { return e.AddTimes(f, 1) }

// Sub returns e - f.
func (e Lin) Sub(f Lin) Lin { return e.AddTimes(f, -1) }

// Times returns k * e.
func (e Lin) Times(k int64) Lin { return Lin{}.AddTimes(e, k) }

// AddTimes returns e + k * f.
func (e Lin) AddTimes(f Lin, k int64) Lin {
	sum := Lin{e.Terms, e.Const + k*f.Const}
	switch {
	case len(f.Terms) == 0 || k == 0:
		return sum
	case len(e.Terms) == 0 && k == 1:
		return Lin{f.Terms, sum.Const}
	case k == -1 && slices.Equal(e.Terms, f.Terms):
		return N(sum.Const)
	}
	sum.Terms = make([]Term, 0, len(e.Terms)+len(f.Terms))
	for x, y := e.Terms, f.Terms; len(x)+len(y) > 0; {
		var t Term
		switch {
		case len(y) == 0 || len(x) > 0 && x[0].Var < y[0].Var:
			t, x = x[0], x[1:]
		case len(x) == 0 || y[0].Var < x[0].Var:
			t, y = Term{y[0].Var, k * y[0].Coef}, y[1:]
		default:
			t, x, y = Term{x[0].Var, x[0].Coef + k*y[0].Coef}, x[1:], y[1:]
		}
		if t.Coef != 0 {
			sum.Terms = append(sum.Terms, t)
		}
	}
	return sum
}

// Over returns e / d, if d divides every term. The constant is rounded down.
func (e Lin) Over(d int64) (Lin, bool) {
	q := Lin{slices.Clone(e.Terms), FloorDiv(e.Const, d)}
	for i, t := range e.Terms {
		if t.Coef%d != 0 {
			return Lin{}, false
		}
		q.Terms[i].Coef /= d
	}
	return q, true
}

// Rel is the relation of a [Cond] to zero.
type Rel uint8

// The relations.
const (
	GE Rel = iota
	EQ
	NE
)

// Cond is a condition on E.
type Cond struct {
	E   Lin
	Rel Rel
}

// AtMost returns x <= y.
func AtMost(x, y Lin) Cond { return Cond{E: y.Sub(x)} }

// Below returns x < y.
func Below(x, y Lin) Cond { return Cond{E: y.Sub(x).Plus(-1)} }

// Same returns x == y.
func Same(x, y Lin) Cond { return Cond{x.Sub(y), EQ} }

// Not returns the opposite condition.
func (c Cond) Not() Cond {
	switch c.Rel {
	case EQ:
		return Cond{c.E, NE}
	case NE:
		return Cond{c.E, EQ}
	}
	return Cond{E: c.E.Times(-1).Plus(-1)}
}

// Decided reports whether c holds for all values of E in r, or for none.
func (c Cond) Decided(r Range) (holds, decided bool) {
	if c.Rel == GE {
		return r.Lo >= 0, r.Lo >= 0 || r.Hi < 0
	}
	zero := r.Lo == 0 && r.Hi == 0
	return zero == (c.Rel == EQ), zero || r.Lo > 0 || r.Hi < 0
}

// Range is the integers from Lo to Hi. The limits of int64 stand for no limit.
type Range struct{ Lo, Hi int64 }

// Unbounded is all integers.
var Unbounded = Range{math.MinInt64, math.MaxInt64}

// Within reports whether r is a part of s.
func (r Range) Within(s Range) bool { return s.Lo <= r.Lo && r.Hi <= s.Hi }

// Times returns the range of the products.
func (r Range) Times(s Range) Range {
	a, b, c, d := satMul(r.Lo, s.Lo), satMul(r.Lo, s.Hi), satMul(r.Hi, s.Lo), satMul(r.Hi, s.Hi)
	return Range{min(a, b, c, d), max(a, b, c, d)}
}

func (r Range) add(s Range) Range {
	sum := Unbounded
	if lo, ok := add(r.Lo, s.Lo); ok && r.Lo != math.MinInt64 && s.Lo != math.MinInt64 {
		sum.Lo = lo
	}
	if hi, ok := add(r.Hi, s.Hi); ok && r.Hi != math.MaxInt64 && s.Hi != math.MaxInt64 {
		sum.Hi = hi
	}
	return sum
}

// narrowed returns r without the values of x that break coef * x + n >= 0.
func (r Range) narrowed(coef, n int64) Range {
	if coef > 0 {
		r.Lo = max(r.Lo, -FloorDiv(n, coef))
	} else {
		r.Hi = min(r.Hi, FloorDiv(n, -coef))
	}
	return r
}

func add(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum > a) == (b > 0)
}

func mul(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	return a * b, hi == 0 && lo < 1<<62
}

func satMul(a, b int64) int64 {
	switch product, ok := mul(a, b); {
	case ok:
		return product
	case (a < 0) != (b < 0):
		return math.MinInt64
	}
	return math.MaxInt64
}

// FloorDiv returns a / d rounded down, for d > 0.
func FloorDiv(a, d int64) int64 {
	q := a / d
	if a%d < 0 {
		q--
	}
	return q
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// Content returns the greatest number that divides every coefficient; 0 for a constant.
func (e Lin) Content() (n int64) {
	for _, t := range e.Terms {
		n = gcd(n, t.Coef)
	}
	return n
}
