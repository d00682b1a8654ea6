// Package sym is the mathematics of the analysis: wide integers, polynomials
// over opaque atoms, intervals of both, and a solver for small systems of
// inequalities. It knows nothing of C or LLVM.
package sym

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// Int is an integer wide enough for sums of 64-bit values of either sign.
// A result of 2^120 or more in magnitude becomes an infinity and stays one.
type Int struct {
	Hi int64
	Lo uint64
}

const infiniteHi = 1 << 56

// The infinities.
var (
	PosInf = Int{Hi: infiniteHi}
	NegInf = Int{Hi: -infiniteHi}
)

// I returns n.
func I(n int64) Int { return Int{n >> 63, uint64(n)} }

// Pow2 returns 2^n, for n below 120.
func Pow2(n int) Int {
	if n < 64 {
		return Int{Lo: 1 << n}
	}
	return Int{Hi: 1 << (n - 64)}
}

// Finite reports whether x is no infinity.
func (x Int) Finite() bool { return x.Lo != 0 || x.Hi != infiniteHi && x.Hi != -infiniteHi }

func (x Int) saturated() Int {
	switch {
	case x.Hi >= infiniteHi:
		return PosInf
	case x.Hi < -infiniteHi:
		return NegInf
	}
	return x
}

// Int64 returns x, and whether it fits.
func (x Int) Int64() (int64, bool) { return int64(x.Lo), x.Hi == int64(x.Lo)>>63 }

// Clamp returns the int64 nearest to x.
func (x Int) Clamp() int64 {
	if n, ok := x.Int64(); ok {
		return n
	}
	if x.Hi < 0 {
		return math.MinInt64
	}
	return math.MaxInt64
}

// Sign returns -1, 0 or 1.
func (x Int) Sign() int {
	switch {
	case x.Hi < 0:
		return -1
	case x == Int{}:
		return 0
	}
	return 1
}

// Less reports whether x < y.
func (x Int) Less(y Int) bool { return x.Hi < y.Hi || x.Hi == y.Hi && x.Lo < y.Lo }

// Neg returns -x.
func (x Int) Neg() Int {
	lo, borrow := bits.Sub64(0, x.Lo, 0)
	return Int{-x.Hi - int64(borrow), lo}
}

// Abs returns the magnitude of x.
func (x Int) Abs() Int {
	if x.Hi < 0 {
		return x.Neg()
	}
	return x
}

// Add returns x + y. Of two infinities the first wins.
func (x Int) Add(y Int) Int {
	if !x.Finite() {
		return x
	}
	if !y.Finite() {
		return y
	}
	return x.plus(y).saturated()
}

// plus adds as a machine does, with no regard for the infinities.
func (x Int) plus(y Int) Int {
	lo, carry := bits.Add64(x.Lo, y.Lo, 0)
	return Int{x.Hi + y.Hi + int64(carry), lo}
}

// Sub returns x - y.
func (x Int) Sub(y Int) Int { return x.Add(y.Neg()) }

// Plus returns x + n.
func (x Int) Plus(n int64) Int { return x.Add(I(n)) }

// Times returns x * n.
func (x Int) Times(n int64) Int {
	if n == 1 {
		return x
	}
	return x.times(n)
}

func (x Int) times(n int64) Int {
	if n == -1 {
		return x.Neg()
	}
	m, fits := x.Int64()
	if !fits {
		return x.Mul(I(n))
	}
	hi, lo := bits.Mul64(uint64(m), uint64(n))
	return Int{int64(hi) - m>>63&n - n>>63&m, lo}.saturated()
}

// Mul returns x * y. Zero times an infinity is zero.
func (x Int) Mul(y Int) Int {
	a, b := x.Abs(), y.Abs()
	if a.Hi == 0 {
		a, b = b, a
	}
	product := PosInf
	if b.Hi == 0 {
		carry, lo := bits.Mul64(a.Lo, b.Lo)
		over, hi := bits.Mul64(uint64(a.Hi), b.Lo)
		hi, more := bits.Add64(hi, carry, 0)
		if over == 0 && more == 0 && hi < infiniteHi {
			product = Int{int64(hi), lo}
		}
	}
	if (x.Hi < 0) != (y.Hi < 0) {
		return product.Neg()
	}
	return product
}

// Floor returns x / d rounded down, and the remainder, for d > 0.
func (x Int) Floor(d int64) (Int, int64) {
	if d == 1 || !x.Finite() {
		return x, 0
	}
	if n, fits := x.Int64(); fits {
		q, rest := n/d, n%d
		return I(q + rest>>63), rest + rest>>63&d
	}
	a := x.Abs()
	hi, rest := uint64(a.Hi)/uint64(d), uint64(a.Hi)%uint64(d)
	lo, rest := bits.Div64(rest, a.Lo, uint64(d))
	q := Int{int64(hi), lo}
	switch {
	case x.Hi >= 0:
		return q, int64(rest)
	case rest == 0:
		return q.Neg(), 0
	}
	return q.Neg().Plus(-1), d - int64(rest)
}

// Wrap returns the finite x reduced to a machine integer of 1 to 64 bits.
func (x Int) Wrap(width int, signed bool) Int {
	shift := 64 - width
	if signed {
		return I(int64(x.Lo) << shift >> shift)
	}
	return Int{Lo: x.Lo << shift >> shift}
}

// Min returns the smaller of x and y.
func Min(x, y Int) Int {
	if y.Less(x) {
		return y
	}
	return x
}

// Max returns the greater of x and y.
func Max(x, y Int) Int {
	if x.Less(y) {
		return y
	}
	return x
}

func (x Int) String() string {
	if n, ok := x.Int64(); ok {
		return strconv.FormatInt(n, 10)
	}
	switch x {
	case PosInf:
		return "+inf"
	case NegInf:
		return "-inf"
	}
	return x.big().String()
}

func (x Int) big() *big.Int {
	n := big.NewInt(x.Hi)
	return n.Add(n.Lsh(n, 64), new(big.Int).SetUint64(x.Lo))
}

// GCD returns the greatest common divisor of the magnitudes of a and b.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return abs(a)
}

func abs(n int64) int64 { return max(n, -n) }

// mulAdd returns a*x + b*y, and whether it is a coefficient that can be negated.
func mulAdd(a, x, b, y int64) (int64, bool) {
	const small = 1 << 30
	if uint64(a+small)|uint64(x+small)|uint64(b+small)|uint64(y+small) < 2*small {
		return a*x + b*y, true
	}
	n, ok := I(a).Times(x).Add(I(b).Times(y)).Int64()
	return n, ok && n != math.MinInt64
}
