package sym

import (
	"iter"
	"slices"
)

// Atom names an integer whose meaning this package does not know. Atoms are
// numbered from 1 to MaxAtom.
type Atom int32

const atomBits = 21

// MaxAtom is the greatest atom.
const MaxAtom Atom = 1<<atomBits - 1

// Product is one to three atoms multiplied, packed with the greatest first so
// that products sort by their greatest atom.
type Product uint64

func (a Atom) product() Product { return Product(a) << (2 * atomBits) }

// Factors returns the atoms of p, greatest first, and 0 where there is none.
func (p Product) Factors() [3]Atom {
	return [3]Atom{Atom(p >> (2 * atomBits)), Atom(p>>atomBits) & MaxAtom, Atom(p) & MaxAtom}
}

// Atom returns the one atom that p is, or 0.
func (p Product) Atom() Atom {
	if p&(1<<(2*atomBits)-1) != 0 {
		return 0
	}
	return Atom(p >> (2 * atomBits))
}

// times returns p*q, and whether it has few enough factors. 0 stands for 1.
func (p Product) times(q Product) (Product, bool) {
	f := p.Factors()
	for _, a := range q.Factors() {
		if a == 0 {
			break
		}
		if f[2] != 0 {
			return 0, false
		}
		f[0], f[1], f[2] = max(f[0], a), min(f[0], max(f[1], a)), min(f[1], a)
	}
	return f[0].product() | Product(f[1])<<atomBits | Product(f[2]), true
}

// over returns p divided by a, and whether a is a factor.
func (p Product) over(a Atom) (Product, bool) {
	f := p.Factors()
	switch a {
	case f[0]:
		return f[1].product() | Product(f[2])<<atomBits, true
	case f[1]:
		return f[0].product() | Product(f[2])<<atomBits, true
	case f[2]:
		return f[0].product() | Product(f[1])<<atomBits, true
	}
	return p, false
}

// Term is a multiple of a product.
type Term struct {
	Of   Product
	Coef int64
}

// Expr is a polynomial with integer coefficients. It is immutable, and its
// terms are sorted and not zero, so equal polynomials are equal in form.
// An operation whose result cannot be represented gives [Invalid].
type Expr struct {
	Terms []Term
	Const Int
}

// Invalid stands for a value of which nothing is known. Every operation keeps it.
var Invalid = Expr{Const: PosInf}

const maxTerms = 16

// N returns the constant n.
func N(n int64) Expr { return Expr{Const: I(n)} }

// Expr returns the constant x.
func (x Int) Expr() Expr { return Expr{Const: x} }

// Expr returns the polynomial that is a.
func (a Atom) Expr() Expr { return Expr{Terms: []Term{{a.product(), 1}}} }

// Valid reports whether e is not [Invalid].
func (e Expr) Valid() bool { return e.Const.Finite() }

// IsConst reports whether e is a constant.
func (e Expr) IsConst() bool { return len(e.Terms) == 0 && e.Valid() }

// Int64 returns e if it is a constant that fits, else 0 and false.
func (e Expr) Int64() (int64, bool) {
	if n, ok := e.Const.Int64(); ok && len(e.Terms) == 0 {
		return n, true
	}
	return 0, false
}

// Atom returns the one atom that e is, or 0.
func (e Expr) Atom() Atom {
	if len(e.Terms) != 1 || e.Terms[0].Coef != 1 || e.Const.Sign() != 0 {
		return 0
	}
	return e.Terms[0].Of.Atom()
}

// Equal reports whether e and f are the same valid polynomial.
func (e Expr) Equal(f Expr) bool {
	return e.Const == f.Const && e.Valid() && slices.Equal(e.Terms, f.Terms)
}

// Hash returns a number that is the same for equal polynomials.
func (e Expr) Hash() uint64 {
	const prime = 0x9E3779B97F4A7C15
	h := (e.Const.Lo ^ uint64(e.Const.Hi)<<7) * prime
	for _, t := range e.Terms {
		h = (h ^ h>>29 ^ uint64(t.Of)>>21 ^ uint64(t.Of)<<43) * prime
		h = (h ^ h>>31 ^ uint64(t.Coef)) * prime
	}
	return h
}

// Atoms yields the atoms of e, greatest first; one that is in several terms
// comes more than once.
func (e Expr) Atoms() iter.Seq[Atom] {
	return func(yield func(Atom) bool) {
		for i := len(e.Terms) - 1; i >= 0; i-- {
			for _, a := range e.Terms[i].Of.Factors() {
				if a != 0 && !yield(a) {
					return
				}
			}
		}
	}
}

// All reports whether e is valid and ok holds of each of its atoms.
func (e Expr) All(ok func(Atom) bool) bool {
	for a := range e.Atoms() {
		if !ok(a) {
			return false
		}
	}
	return e.Valid()
}

// Has reports whether a occurs in e.
func (e Expr) Has(a Atom) bool {
	for _, t := range e.Terms {
		if f := t.Of.Factors(); f[0] == a || f[1] == a || f[2] == a {
			return true
		}
	}
	return false
}

// Coef returns the coefficient of a, and whether a is in no product.
func (e Expr) Coef(a Atom) (coef int64, linear bool) {
	linear = true
	for _, t := range e.Terms {
		if rest, ok := t.Of.over(a); ok && rest == 0 {
			coef = t.Coef
		} else if ok {
			linear = false
		}
	}
	return coef, linear
}

// combine appends the terms of a*x + b*y to out.
func combine(out []Term, a int64, x []Term, b int64, y []Term) ([]Term, bool) {
	for len(x) > 0 || len(y) > 0 {
		var of Product
		var cx, cy int64
		switch {
		case len(y) == 0 || len(x) > 0 && x[0].Of < y[0].Of:
			of, cx, x = x[0].Of, x[0].Coef, x[1:]
		case len(x) == 0 || y[0].Of < x[0].Of:
			of, cy, y = y[0].Of, y[0].Coef, y[1:]
		default:
			of, cx, cy, x, y = x[0].Of, x[0].Coef, y[0].Coef, x[1:], y[1:]
		}
		c, ok := mulAdd(a, cx, b, cy)
		if !ok {
			return out, false
		}
		if c != 0 {
			out = append(out, Term{of, c})
		}
	}
	return out, true
}

// Combine returns a*x + b*y.
func Combine(a int64, x Expr, b int64, y Expr) Expr {
	sum := Expr{Const: x.Const.Times(a).Add(y.Const.Times(b))}
	ok := x.Valid() && y.Valid() && sum.Valid()
	switch {
	case !ok:
	case a == 1 && len(y.Terms) == 0:
		sum.Terms = x.Terms
	case b == 1 && len(x.Terms) == 0:
		sum.Terms = y.Terms
	default:
		var room [2 * maxTerms]Term
		var terms []Term
		if terms, ok = combine(room[:0], a, x.Terms, b, y.Terms); len(terms) > 0 {
			sum.Terms = append(make([]Term, 0, len(terms)), terms...)
		}
	}
	if !ok || len(sum.Terms) > maxTerms {
		return Invalid
	}
	return sum
}

// Add returns e + f.
func (e Expr) Add(f Expr) Expr { return Combine(1, e, 1, f) }

// Sub returns e - f.
func (e Expr) Sub(f Expr) Expr { return Combine(1, e, -1, f) }

// Neg returns -e.
func (e Expr) Neg() Expr { return e.Times(-1) }

// Plus returns e + n.
func (e Expr) Plus(n int64) Expr {
	if e.Const = e.Const.Plus(n); !e.Valid() {
		return Invalid
	}
	return e
}

// Times returns e * n.
func (e Expr) Times(n int64) Expr { return Combine(n, e, 0, Expr{}) }

// Content returns the greatest common divisor of the coefficients, 0 for a constant.
func (e Expr) Content() int64 { return content(e.Terms) }

func content(terms []Term) (g int64) {
	for _, t := range terms {
		if abs(t.Coef) == 1 {
			return 1
		}
	}
	for _, t := range terms {
		g = GCD(t.Coef, g)
	}
	return g
}

// Split returns q and r with e = d*q + r, for d > 0. The terms that d divides
// are in q, and the constant of r is from 0 to d-1.
func (e Expr) Split(d int64) (q, r Expr) {
	if !e.Valid() {
		return Invalid, Invalid
	}
	whole, rest := e.Const.Floor(d)
	q.Const, r.Const = whole, I(rest)
	for _, t := range e.Terms {
		if t.Coef%d == 0 {
			q.Terms = append(q.Terms, Term{t.Of, t.Coef / d})
		} else {
			r.Terms = append(r.Terms, t)
		}
	}
	return q, r
}

// Over returns e / d for d > 0, or Invalid if that is no polynomial.
func (e Expr) Over(d int64) Expr {
	if d == 1 {
		return e
	}
	if q, r := e.Split(d); r.Equal(Expr{}) {
		return q
	}
	return Invalid
}

// Range returns the values of e while each atom is in its range.
func (e Expr) Range(of func(Atom) Range) Range {
	if !e.Valid() {
		return Everything
	}
	sum := Range{e.Const, e.Const}
	for _, t := range e.Terms {
		sum = sum.Add(t.Of.rangeOf(of).Times(t.Coef))
	}
	return sum
}

func (p Product) rangeOf(of func(Atom) Range) Range {
	f := p.Factors()
	r := of(f[0])
	if f[1] != 0 {
		if r = r.Mul(of(f[1])); f[1] == f[0] {
			r.Lo = Max(r.Lo, Int{})
		}
	}
	if f[2] != 0 {
		r = r.Mul(of(f[2]))
	}
	return r
}
