package ranges

import (
	"math/big"
	"testing"

	"fencepost/analysis/internal/sym"
)

// evaluate computes a definition as a machine does, and reports whether it is defined.
func evaluate(op Op, x, y, n int64) (int64, bool) {
	floor := func(a, b int64) int64 { return new(big.Int).Div(big.NewInt(a), big.NewInt(b)).Int64() }
	switch op {
	case WrapUnsigned:
		return x & (1<<n - 1), true
	case WrapSigned:
		return x << (64 - n) >> (64 - n), true
	case Quot:
		return floor(x, n), true
	case Mod:
		return x - n*floor(x, n), true
	case Div:
		return x / max(y, -y, 1) * int64(big.NewInt(y).Sign()), y != 0
	case Rem:
		return x % max(y, -y, 1), y != 0
	case Test:
		if holds, _ := (sym.Cond{Rel: sym.Rel(n)}).Decided(sym.Between(x, x)); holds {
			return 1, true
		}
		return 0, true
	case Least:
		return min(x, y), true
	case Digits:
		return int64(len(big.NewInt(x).Text(int(n)))), true
	case Steps:
		if x%n != 0 {
			return Never.Clamp(), true
		}
		return x / n, true
	case Power:
		return 1 << min(max(x, 0), n), 0 <= x && x < n
	case And:
		return x & y, x >= 0 && y >= 0
	case Or:
		return x | y, x >= 0 && y >= 0
	}
	return x ^ y, x >= 0 && y >= 0
}

func TestOperationsAgainstBruteForce(t *testing.T) {
	operations := []struct {
		op     Op
		n      int64
		binary bool
		exact  bool // the prover has to find the value, not just admit it
	}{
		{WrapSigned, 3, false, true}, {WrapUnsigned, 3, false, true}, {WrapSigned, 5, false, true}, {WrapUnsigned, 5, false, true},
		{Quot, 3, false, true}, {Mod, 3, false, true}, {Mod, 4, false, true}, {Div, 0, true, false}, {Rem, 0, true, false},
		{Test, int64(sym.GE), false, true}, {Test, int64(sym.EQ), false, true}, {Test, int64(sym.NE), false, true},
		{Least, 0, true, true}, {Digits, 10, false, true}, {Digits, 2, false, false}, {Power, 8, false, false}, {Steps, 4, false, true},
		{And, 0, true, false}, {Or, 0, true, false}, {Xor, 0, true, false},
	}
	spans := [][2]int64{{-12, 12}, {0, 12}, {-12, -1}, {2, 5}, {3, 3}}
	for _, o := range operations {
		for _, xs := range spans {
			for _, ys := range spans {
				if o.op >= And && o.op <= Xor && min(xs[0], ys[0]) < 0 || !o.binary && ys != spans[0] {
					continue
				}
				checkOperation(t, Definition{Op: o.op, N: o.n}, o.binary, o.exact, xs, ys)
			}
		}
	}
}

func checkOperation(t *testing.T, d Definition, binary, exact bool, xs, ys [2]int64) {
	t.Helper()
	w := NewWorld(1 << 30)
	s := w.Open(nil, 0, 0, nil)
	operand := func(span [2]int64) sym.Expr {
		if span[0] == span[1] {
			return sym.N(span[0])
		}
		a, _ := w.New(Entry, sym.Between(span[0], span[1]), 0)
		return a.Expr()
	}
	if d.X = operand(xs); !binary {
		ys = [2]int64{}
	}
	d.Y = operand(ys)
	result := w.Derive(d, s)
	for x := xs[0]; x <= xs[1]; x++ {
		for y := ys[0]; y <= ys[1]; y++ {
			want, defined := evaluate(d.Op, x, y, d.N)
			if !defined {
				continue
			}
			refuted := func(c sym.Cond) bool {
				return w.Refute(s, c, sym.Same(d.X, sym.N(x)), sym.Same(d.Y, sym.N(y))) != Open
			}
			if refuted(sym.Same(result, sym.N(want))) {
				t.Errorf("operation %d (%d) on %v, %v: %d is ruled out for %d, %d", d.Op, d.N, xs, ys, want, x, y)
			}
			if exact && !(refuted(sym.Below(result, sym.N(want))) && refuted(sym.Below(sym.N(want), result))) {
				t.Errorf("operation %d (%d) on %v, %v: %d is not found for %d, %d", d.Op, d.N, xs, ys, want, x, y)
			}
		}
	}
}
