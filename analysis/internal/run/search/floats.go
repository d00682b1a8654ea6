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

// bitsOf returns the constant bits of a value.
func (w *walk) bitsOf(x value, t ir.Type) value {
	if x = w.pin(w.force(x)); x.whole {
		x.e, x.whole = solve.N(t.FloatBits(float64(x.e.Const))), false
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
		x = w.bitsOf(x, v.Args[i].Type)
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

var wholePreds = map[int64]ir.Pred{
	ir.FEqual: ir.EQ, ir.FLess | ir.FGreater: ir.NE,
	ir.FGreater: ir.SGT, ir.FGreater | ir.FEqual: ir.SGE,
	ir.FLess: ir.SLT, ir.FLess | ir.FEqual: ir.SLE,
}

// wholeTest returns a comparison of floats as one of integers, or nil.
func wholeTest(v *ir.Value, x, y value) *test {
	pred, ok := wholePreds[v.Int&^ir.FUnordered]
	for _, side := range []*value{&x, &y} {
		if side.whole {
			side.e = side.e.Times(2)
			continue
		}
		// Doubled, a fraction stands between its two neighbours.
		f := v.Args[0].Type.Float(side.e.Const)
		ok = ok && side.e.IsConst() && math.Abs(f) < widest
		side.e = solve.N(int64(math.Floor(f) + math.Ceil(f)))
	}
	if !ok {
		return nil
	}
	return &test{pred: pred, x: x, y: y, typ: ir.Type{Kind: ir.Int, Bits: 64}}
}
