package sym

import (
	"flag"
	"log"
	"math"
	"math/big"
	"os"
	"testing"

	"pgregory.net/rapid"
)

// TestMain fixes the seed. For a long run: -rapid.seed=0 -rapid.checks=200000.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1500", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	os.Exit(m.Run())
}

var (
	smallInts = rapid.Int64Range(-4, 4)
	// edgeInts favours the numbers at which a fast path ends or a word overflows.
	edgeInts = rapid.OneOf(smallInts, rapid.Int64(), rapid.Custom(func(t *rapid.T) int64 {
		edges := []int64{1 << 30, -1 << 30, 1 << 32, -1 << 32, 1 << 62, math.MinInt64}
		return rapid.SampledFrom(edges).Draw(t, "edge") + smallInts.Draw(t, "beside")
	}))
	finiteInts = rapid.OneOf(rapid.Map(edgeInts, I), rapid.Custom(func(t *rapid.T) Int {
		return Int{rapid.Int64Range(1-infiniteHi, infiniteHi-1).Draw(t, "hi"), uint64(edgeInts.Draw(t, "lo"))}
	}))
	divisors = rapid.OneOf(rapid.Int64Range(1, 6), rapid.Int64Min(1))
)

// exact returns x without the help of the code under test.
func exact(x Int) *big.Int {
	n := new(big.Int).Mul(big.NewInt(x.Hi), pow2(64))
	return n.Add(n, new(big.Int).SetUint64(x.Lo))
}

func pow2(n int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(n)) }

func sum(x, y *big.Int) *big.Int     { return new(big.Int).Add(x, y) }
func product(x, y *big.Int) *big.Int { return new(big.Int).Mul(x, y) }
func negated(x *big.Int) *big.Int    { return new(big.Int).Neg(x) }

func holdsExact(r Range, n *big.Int) bool {
	return (r.Lo == NegInf || exact(r.Lo).Cmp(n) <= 0) && (r.Hi == PosInf || exact(r.Hi).Cmp(n) >= 0)
}

// The atoms of the tests; the last is there to try the packing of products.
var atoms = [...]Atom{1, 2, 3, MaxAtom}

// A point gives each atom a value.
type point [len(atoms)]int64

func slot(a Atom) int { return min(int(a), len(atoms)) - 1 }

func (p point) value(e Expr) *big.Int {
	total := exact(e.Const)
	for _, t := range e.Terms {
		n := big.NewInt(t.Coef)
		for _, a := range t.Of.Factors() {
			if a != 0 {
				n.Mul(n, big.NewInt(p[slot(a)]))
			}
		}
		total.Add(total, n)
	}
	return total
}

func (p point) meets(c Cond) bool {
	if !c.E.Valid() {
		return true
	}
	sign := p.value(c.E).Sign()
	return c.Rel == GE && sign >= 0 || c.Rel == EQ && sign == 0 || c.Rel == NE && sign != 0
}

func drawPoint(t *rapid.T, values *rapid.Generator[int64]) (p point) {
	for i := range p {
		p[i] = values.Draw(t, "value")
	}
	return p
}

// A box gives each atom a range.
type box [len(atoms)]Range

func (b box) of(a Atom) Range { return b[slot(a)] }

func drawSmallRange(t *rapid.T, widest int64) Range {
	lo := smallInts.Draw(t, "lo")
	return Between(lo, lo+rapid.Int64Range(0, widest).Draw(t, "width"))
}

func drawSmallBox(t *rapid.T) (b box) {
	for i := range b {
		b[i] = drawSmallRange(t, 3)
	}
	return b
}

// drawRangeAround returns a range of any size that holds x.
func drawRangeAround(t *rapid.T, x Int) Range {
	distances := rapid.OneOf(rapid.Map(smallInts, I), finiteInts, rapid.Just(PosInf))
	return Range{x.Sub(distances.Draw(t, "below").Abs()), x.Add(distances.Draw(t, "above").Abs())}
}

func drawBoxAround(t *rapid.T, p point) (b box) {
	for i := range b {
		b[i] = drawRangeAround(t, I(p[i]))
	}
	return b
}

func members(r Range) (all []int64) {
	for n := r.Lo.Clamp(); n <= r.Hi.Clamp(); n++ {
		all = append(all, n)
	}
	return all
}

func (b box) points() []point {
	all := []point{{}}
	for i, r := range b {
		var longer []point
		for _, p := range all {
			for _, p[i] = range members(r) {
				longer = append(longer, p)
			}
		}
		all = longer
	}
	return all
}

// drawExpr returns a polynomial of at most the given degree.
func drawExpr(t *rapid.T, degree int, coefs *rapid.Generator[int64]) Expr {
	e := N(coefs.Draw(t, "constant"))
	for range rapid.IntRange(0, 3).Draw(t, "terms") {
		term := N(coefs.Draw(t, "coefficient"))
		for _, a := range rapid.SliceOfN(rapid.SampledFrom(atoms[:]), 1, degree).Draw(t, "factors") {
			term = term.Mul(a.Expr())
		}
		if longer := e.Add(term); longer.Valid() {
			e = longer
		}
	}
	return e
}

func drawCond(t *rapid.T, degree int, coefs *rapid.Generator[int64]) Cond {
	return Cond{drawExpr(t, degree, coefs), rapid.SampledFrom([]Rel{GE, GE, GE, EQ, NE}).Draw(t, "relation")}
}

// slope returns the factor of a in the terms that have it.
func (e Expr) slope(a Atom) Expr {
	if !e.Valid() {
		return Invalid
	}
	var slope Expr
	for _, t := range e.Terms {
		if rest, ok := t.Of.over(a); ok {
			slope = slope.Add(Term{rest, t.Coef}.expr())
		}
	}
	return slope
}

func (t Term) expr() Expr {
	if t.Of == 0 {
		return N(t.Coef)
	}
	return Expr{Terms: []Term{t}}
}
