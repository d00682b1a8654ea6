package machine

import (
	"cmp"
	"math"
	"math/bits"

	"fencepost/analysis/internal/ir"
)

func truth(b bool) Value {
	if b {
		return Value{Bits: 1}
	}
	return Value{}
}

func (m *machine) arithmetic(v *ir.Value, a, b int64) int64 {
	n, defined := v.Type.Eval(v.Op, a, b)
	switch {
	case !defined && b == 0:
		m.stop("it divided by zero")
	case !defined:
		m.stop("it shifted by the width or more")
	case (v.Op == ir.OpSDiv || v.Op == ir.OpSRem) && b == -1 && a == -1<<(v.Type.Bits-1):
		m.stop("a division overflowed")
	}
	return n
}

// excess returns 0 if the exact result of an operation fits its type, and else the sign of that result.
func excess(v *ir.Value, a, b int64) int {
	t := v.Type
	switch {
	case v.Op == ir.OpTrunc:
		if t.Signed(a) == a || t.Unsigned(a) == v.Args[0].Type.Unsigned(a) {
			return 0
		}
		return cmp.Compare(a, 0)
	case v.Flags&ir.PointerDifference != 0:
		return 0
	case v.Flags&ir.NoSignedWrap != 0:
		return signedExcess(v.Op, t, a, b)
	case v.Op == ir.OpAdd && v.Args[1].Op == ir.OpConst && b < 0:
		return unsignedExcess(ir.OpSub, t, t.Unsigned(a), t.Unsigned(-b))
	case v.Op == ir.OpAdd && v.Args[0].Op == ir.OpConst && a < 0:
		return unsignedExcess(ir.OpSub, t, t.Unsigned(b), t.Unsigned(-a))
	}
	return unsignedExcess(v.Op, t, t.Unsigned(a), t.Unsigned(b))
}

func signedExcess(op ir.Op, t ir.Type, a, b int64) int {
	switch op {
	case ir.OpAdd:
		if n := t.Signed(a + b); (a^n)&(b^n) < 0 {
			return int(a>>63) | 1
		}
	case ir.OpSub:
		if n := t.Signed(a - b); (a^b)&(a^n) < 0 {
			return int(a>>63) | 1
		}
	case ir.OpMul:
		if n := t.Signed(a * b); a != 0 && (n/a != b || a == -1 && b == math.MinInt64) {
			return int((a^b)>>63) | 1
		}
	case ir.OpShl:
		if t.Signed(a<<b)>>b != a {
			return int(a>>63) | 1
		}
	}
	return 0
}

func unsignedExcess(op ir.Op, t ir.Type, a, b uint64) int {
	var high, low uint64
	switch op {
	case ir.OpAdd:
		low, high = bits.Add64(a, b, 0)
	case ir.OpSub:
		return min(cmp.Compare(a, b), 0)
	case ir.OpMul:
		high, low = bits.Mul64(a, b)
	case ir.OpShl:
		high, low = bits.Mul64(a, 1<<b)
	}
	if high != 0 || low > t.Unsigned(-1) {
		return 1
	}
	return 0
}

func (m *machine) noteWrap(f *frame, e *Event, excess int) {
	e.Wrapped = excess != 0
	if goal := &m.script.Goal; goal.Wraps != 0 && e.Instr.ID == goal.Wraps && f.Func.Decl.Symbol == goal.Func {
		f.wrapped = excess > 0
	}
}

func compare(pred ir.Pred, t ir.Type, a, b int64) bool {
	order := cmp.Compare(t.Signed(a), t.Signed(b))
	if pred >= ir.ULT {
		order = cmp.Compare(t.Unsigned(a), t.Unsigned(b))
	}
	switch pred {
	case ir.EQ:
		return order == 0
	case ir.NE:
		return order != 0
	case ir.SLT, ir.ULT:
		return order < 0
	case ir.SLE, ir.ULE:
		return order <= 0
	case ir.SGT, ir.UGT:
		return order > 0
	default:
		return order >= 0
	}
}

// Sizes and offsets saturate, so that one beyond every object stays so.

// size reads an integer as unsigned.
func (m *machine) size(v Value, t ir.Type) int64 {
	return int64(min(t.Unsigned(m.number(v)), math.MaxInt64))
}

func add(a, b int64) int64 {
	if n := a + b; (a^n)&(b^n) >= 0 {
		return n
	}
	return math.MaxInt64 ^ a>>63
}

func subtract(a, b int64) int64 { return add(a, -max(b, -math.MaxInt64)) }

func multiply(a, b int64) int64 {
	if signedExcess(ir.OpMul, ir.Type{Kind: ir.Int, Bits: 64}, a, b) == 0 {
		return a * b
	}
	return math.MaxInt64 ^ (a^b)>>63
}
