package lower

import "fencepost/analysis/internal/ir"

var floatIntrinsics = map[string]ir.FloatOp{
	"fmuladd": ir.FMulAdd, "fabs": ir.FAbs, "floor": ir.FFloor, "ceil": ir.FCeil, "trunc": ir.FTrunc, "round": ir.FRound,
	"roundeven": ir.FRoundEven, "rint": ir.FRoundEven, "nearbyint": ir.FRoundEven, "sqrt": ir.FSqrt,
	"minnum": ir.FMin, "maxnum": ir.FMax, "copysign": ir.FCopySign,
}

// float emits an untracked value. It gets the operation unless a type is beyond that, as a long double or a vector is.
func (l *lowering) float(op ir.FloatOp, t ir.Type, args ...*ir.Value) *ir.Value {
	v := l.emit(ir.OpOpaque, t, args...)
	if len(args) == 0 || len(args) != op.Operands() {
		return v
	}
	from := args[0].Type
	for _, a := range args {
		if a.Type != from {
			return v
		}
	}
	var fits bool
	switch op {
	case ir.FCmp, ir.FToSigned, ir.FToUnsigned:
		fits = from.IsFloat() && t.Kind == ir.Int
	case ir.FFromSigned, ir.FFromUnsigned:
		fits = from.Kind == ir.Int && t.IsFloat()
	case ir.FResize:
		fits = from.IsFloat() && t.IsFloat()
	case ir.FBits:
		fits = from.Bits == t.Bits && from.IsFloat() != t.IsFloat()
	default:
		fits = from == t && t.IsFloat()
	}
	if fits {
		v.Float = op
	}
	return v
}
