package flow

import (
	"math"
	"math/big"
	"testing"
)

// samples are the numbers around zero and around each place where int64 overflows.
var samples = []int64{
	math.MinInt64, math.MinInt64 + 1, -1 << 62, -1 << 32, -3, -1, 0, 1, 2, 1 << 32, 1 << 62, math.MaxInt64 - 1, math.MaxInt64,
}

// eachMember calls f with every range over the samples and its extreme members.
// A limit of int64 stands for no bound, so one beyond it is a member too.
func eachMember(f func(Range, *big.Int)) {
	huge := new(big.Int).Lsh(big.NewInt(1), 70)
	for i, lo := range samples {
		for _, hi := range samples[i:] {
			r := Range{lo, hi}
			f(r, big.NewInt(lo))
			f(r, big.NewInt(hi))
			if lo == math.MinInt64 {
				f(r, new(big.Int).Neg(huge))
			}
			if hi == math.MaxInt64 {
				f(r, huge)
			}
		}
	}
}

func has(r Range, x *big.Int) bool {
	return (r.Min == math.MinInt64 || x.Cmp(big.NewInt(r.Min)) >= 0) && (r.Max == math.MaxInt64 || x.Cmp(big.NewInt(r.Max)) <= 0)
}

func TestArithmeticLosesNoMember(t *testing.T) {
	eachMember(func(r Range, x *big.Int) {
		for _, k := range samples {
			if got := r.times(k); !has(got, new(big.Int).Mul(x, big.NewInt(k))) {
				t.Fatalf("%v times %d = %v, which lacks the multiple of %v", r, k, got, x)
			}
		}
		eachMember(func(s Range, y *big.Int) {
			if got := r.plus(s); !has(got, new(big.Int).Add(x, y)) {
				t.Fatalf("%v plus %v = %v, which lacks %v + %v", r, s, got, x, y)
			}
			checkOperations(t, r, s, x, y)
			if joined := r.join(s); !has(joined, x) || !has(r.widen(joined), y) || has(s, x) != has(r.meet(s), x) && x.IsInt64() {
				t.Fatalf("join, widen or meet of %v and %v is wrong about %v or %v", r, s, x, y)
			}
		})
	})
}

func checkOperations(t *testing.T, r, s Range, x, y *big.Int) {
	t.Helper()
	check := func(name string, got Range, member *big.Int) {
		if !has(got, member) {
			t.Fatalf("%s of %v and %v = %v, which lacks %v, from %v and %v", name, r, s, got, member, x, y)
		}
	}
	check("product", r.product(s), new(big.Int).Mul(x, y))
	if y.Sign() != 0 {
		check("quotient", r.quotient(s), new(big.Int).Quo(x, y))
		check("remainder", r.remainder(s), new(big.Int).Rem(x, y))
	}
	if y.Sign() > 0 {
		check("floored quotient", r.quotient(s), new(big.Int).Div(x, y))
	}
	if x.Sign() >= 0 && x.Cmp(big.NewInt(64)) < 0 {
		check("power", r.power(), new(big.Int).Lsh(big.NewInt(1), uint(x.Int64())))
	}
	check("wrapped", r.wrapped(Range{0, math.MaxInt64}), new(big.Int).Mod(x, new(big.Int).Lsh(big.NewInt(1), 64)))
	check("wrapped", r.wrapped(Range{0, 255}), new(big.Int).Mod(x, big.NewInt(256)))
}

func TestSmallArithmeticIsExact(t *testing.T) {
	if got := (Range{-2, 3}).times(-4).plus(Range{1, 2}); got != (Range{-11, 10}) {
		t.Errorf("got %v", got)
	}
	if got := Unsigned.read(-1, 8).join(Signed.read(-1, 8)); got != (Range{-1, 255}) {
		t.Errorf("got %v", got)
	}
}
