package sym

// Rel is how a polynomial compares with zero.
type Rel uint8

// The relations.
const (
	GE Rel = iota
	EQ
	NE
)

// Cond says that E stands in relation Rel to zero. With an invalid E it says nothing.
type Cond struct {
	E   Expr
	Rel Rel
}

// AtMost returns x <= y.
func AtMost(x, y Expr) Cond { return Cond{E: y.Sub(x)} }

// Below returns x < y.
func Below(x, y Expr) Cond { return Cond{E: y.Sub(x).Plus(-1)} }

// Same returns x == y.
func Same(x, y Expr) Cond { return Cond{x.Sub(y), EQ} }

// Differ returns x != y.
func Differ(x, y Expr) Cond { return Cond{x.Sub(y), NE} }

// Not returns the negation of c.
func (c Cond) Not() Cond {
	switch c.Rel {
	case EQ:
		return Cond{c.E, NE}
	case NE:
		return Cond{c.E, EQ}
	}
	return Cond{E: Combine(-1, c.E, 1, N(-1))}
}

// Equal reports whether c and d have the same form.
func (c Cond) Equal(d Cond) bool { return c.Rel == d.Rel && c.E.Equal(d.E) }

// Reduced returns c with the common factor of its coefficients divided out.
func (c Cond) Reduced() Cond {
	g := c.E.Content()
	if g <= 1 {
		return c
	}
	q, r := c.E.Split(g)
	if c.Rel != GE && r.Const.Sign() != 0 {
		q = N(1)
	}
	return Cond{q, c.Rel}
}

// Decided reports whether c has one truth value for all values r of its polynomial, and which.
func (c Cond) Decided(r Range) (holds, decided bool) {
	if c.Rel == GE {
		return r.Lo.Sign() >= 0, r.Lo.Sign() >= 0 || r.Hi.Sign() < 0
	}
	zero := r == Range{}
	return zero == (c.Rel == EQ), zero || !r.Has(Int{})
}
