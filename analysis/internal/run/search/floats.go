package search

// A float that is not constant is a whole number, so that conversions and comparisons
// stay linear. Arithmetic on it first gives it one of its values.

import (
	"math"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// wholeFloats are the whole numbers that every float type holds exactly.
var wholeFloats = solve.Range{Lo: -1 << 24, Hi: 1 << 24}

func floatBits(f float64, width uint8) int64 {
	if width == 32 {
		return int64(math.Float32bits(float32(f)))
	}
	return int64(math.Float64bits(f))
}

func floatOf(n int64, width uint8) float64 {
	if width == 32 {
		return float64(math.Float32frombits(uint32(n)))
	}
	return math.Float64frombits(uint64(n))
}

// bitsOf returns the constant bits of a value.
func (w *walk) bitsOf(x value, width uint8) value {
	if x = w.pin(w.force(x)); x.whole {
		x.e, x.whole = solve.N(floatBits(float64(x.e.Const), width)), false
	}
	return x
}

// float computes an operation on floats; it fails for one that is not tracked.
func (w *walk) float(v *ir.Value) (value, bool) {
	if v.Float == ir.NoFloat {
		return value{}, false
	}
	args := make([]value, len(v.Args))
	for i, arg := range v.Args {
		args[i] = w.operand(arg)
	}
	switch op := v.Float; {
	case (op == ir.FFromSigned || op == ir.FFromUnsigned) && v.Type.IsFloat():
		if x := w.read(args[0], v.Args[0].Type.Bits, op == ir.FFromSigned); !x.e.IsConst() {
			return value{e: x.e, taint: x.taint, whole: true}, true
		}
	case (op == ir.FToSigned || op == ir.FToUnsigned || op == ir.FResize) && args[0].whole:
		return value{e: args[0].e, taint: args[0].taint, whole: op == ir.FResize}, true
	case op == ir.FCmp && (args[0].whole || args[1].whole):
		if t := wholeTest(v, args[0], args[1]); t != nil {
			return value{test: t}, true
		}
	}
	var out value
	operands := make([]int64, len(args))
	for i, x := range args {
		w.scale(x)
		x = w.bitsOf(x, v.Args[i].Type.Bits)
		operands[i], out.taint = x.e.Const, out.taint.and(x.taint)
	}
	n, ok := v.EvalFloat(operands...)
	out.e = solve.N(n)
	return out, ok
}

// scale lets one walk give the floats that it computes with small values, and others large ones, which meet the code's clamps.
func (w *walk) scale(x value) {
	const large = 1 << 16
	if !x.whole || x.e.IsConst() {
		return
	}
	if w.floatScale == 0 {
		w.floatScale = 1 + w.any(3)
	}
	if w.floatScale > 1 {
		w.prefer(solve.AtMost(solve.N(large), x.e.Times(int64(5-2*w.floatScale))))
	}
}

// wholeTest returns a comparison of floats as one of integers, or nil.
func wholeTest(v *ir.Value, x, y value) *test {
	const unordered = 8
	pred, ok := map[int64]ir.Pred{1: ir.EQ, 2: ir.SGT, 3: ir.SGE, 4: ir.SLT, 5: ir.SLE, 6: ir.NE}[v.Int&^unordered]
	for _, side := range []*value{&x, &y} {
		if side.whole {
			side.e = side.e.Times(2)
			continue
		}
		// Doubled, a fraction stands between its two neighbours.
		f := floatOf(side.e.Const, v.Args[0].Type.Bits)
		ok = ok && side.e.IsConst() && math.Abs(f) < widest
		side.e = solve.N(int64(math.Floor(f) + math.Ceil(f)))
	}
	if !ok {
		return nil
	}
	return &test{pred: pred, x: x, y: y, typ: ir.Type{Kind: ir.Int, Bits: 64}}
}
