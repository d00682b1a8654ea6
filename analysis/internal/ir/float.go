package ir

import "math"

// FloatOp says what an [OpOpaque] does with floats. The prover does not track them, but a run needs their values.
type FloatOp uint8

// The operations. They round to nearest, and only to the width of their type.
const (
	NoFloat FloatOp = iota // the value is untracked
	FConst                 // Int holds the IEEE bits
	FAdd
	FSub
	FMul
	FDiv
	FRem
	FNeg
	FMulAdd // Args[0] times Args[1] plus Args[2], rounded twice, as on a target that does not fuse them
	FAbs
	FCmp    // Int is a mask of the outcomes that give true
	FResize // between float and double
	FToSigned
	FToUnsigned
	FFromSigned
	FFromUnsigned
	FBits // the same bits, to or from an integer
	FFloor
	FCeil
	FTrunc
	FRound     // halves away from zero
	FRoundEven // also rint and nearbyint
	FSqrt
	FMin // of a number and a NaN, the number
	FMax
	FCopySign
	FFraction // what modf returns
	FSelect   // Args[1] if Args[0], else Args[2]
)

// The outcomes of an [FCmp].
const (
	FEqual = 1 << iota
	FGreater
	FLess
	FUnordered
)

// IsFloat reports whether t is a float or a double of the IEEE formats.
func (t Type) IsFloat() bool { return t.Kind == Other && t.Bits != 0 }

// Float returns the number that some bits of a float type stand for.
func (t Type) Float(bits int64) float64 {
	if t.Bits == 32 {
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(uint64(bits))
}

// FloatBits rounds x to a float type. Like an integer, the bits are sign-extended from its width.
func (t Type) FloatBits(x float64) int64 {
	if t.Bits == 32 {
		return int64(int32(math.Float32bits(float32(x))))
	}
	return int64(math.Float64bits(x))
}

// SmallestNormal returns the least positive number that a float type holds with all its digits.
func (t Type) SmallestNormal() float64 {
	if t.Bits == 32 {
		return 0x1p-126
	}
	return 0x1p-1022
}

// Operands returns how many operands the operation takes.
func (op FloatOp) Operands() int {
	switch op {
	case NoFloat, FConst:
		return 0
	case FAdd, FSub, FMul, FDiv, FRem, FCmp, FMin, FMax, FCopySign:
		return 2
	case FMulAdd, FSelect:
		return 3
	default:
		return 1
	}
}

// EvalFloat computes a value with a [FloatOp] from the bits of its operands, of which only those of their width count.
// The result is as [Type.Cut] gives it. It fails for an untracked value, and for a conversion that C leaves undefined.
func (v *Value) EvalFloat(args ...int64) (bits int64, ok bool) {
	if v.Float == NoFloat || len(args) != v.Float.Operands() {
		return 0, false
	}
	t := v.Type
	if v.Float == FConst {
		return t.Cut(v.Int), true
	}
	from, sign := v.Args[0].Type, int64(1)<<(t.Bits-1)
	var x [3]float64
	for i, a := range args {
		x[i] = from.Float(a)
	}
	switch v.Float {
	case FBits:
		return t.Cut(args[0]), true
	case FSelect:
		return t.Cut(args[2-args[0]&1]), true
	case FNeg:
		return t.Cut(args[0] ^ sign), true
	case FAbs:
		return t.Cut(args[0] & (sign - 1)), true
	case FCopySign:
		return t.Cut(args[0]&(sign-1) | args[1]&sign), true
	case FCmp:
		return min(v.Int&outcome(x[0], x[1]), 1), true
	case FToSigned:
		n, limit := math.Trunc(x[0]), math.Ldexp(1, int(t.Bits)-1)
		if -limit <= n && n < limit {
			return t.Cut(int64(n)), true
		}
		return 0, false
	case FToUnsigned:
		if n := math.Trunc(x[0]); 0 <= n && n < math.Ldexp(1, int(t.Bits)) {
			return t.Cut(int64(uint64(n))), true
		}
		return 0, false
	case FFromSigned:
		return fromInteger(t, from.Signed(args[0])), true
	case FFromUnsigned:
		return fromInteger(t, from.Unsigned(args[0])), true
	case FMulAdd:
		return t.FloatBits(t.Float(t.FloatBits(x[0]*x[1])) + x[2]), true
	default:
		// A double has so many more digits than a float that rounding twice does no harm here.
		return t.FloatBits(arithmetic(v.Float, x[0], x[1])), true
	}
}

// fromInteger rounds once: by way of a double, a float could be off by one place.
func fromInteger[T int64 | uint64](t Type, n T) int64 {
	if t.Bits == 32 {
		return t.FloatBits(float64(float32(n)))
	}
	return t.FloatBits(float64(n))
}

func outcome(x, y float64) int64 {
	switch {
	case x == y:
		return FEqual
	case x > y:
		return FGreater
	case x < y:
		return FLess
	}
	return FUnordered
}

func arithmetic(op FloatOp, x, y float64) float64 {
	switch op {
	case FAdd:
		return x + y
	case FSub:
		return x - y
	case FMul:
		return x * y
	case FDiv:
		return x / y
	case FRem:
		return math.Mod(x, y)
	case FFloor:
		return math.Floor(x)
	case FCeil:
		return math.Ceil(x)
	case FTrunc:
		return math.Trunc(x)
	case FRound:
		return math.Round(x)
	case FRoundEven:
		return math.RoundToEven(x)
	case FFraction:
		return Fraction(x)
	case FSqrt:
		return math.Sqrt(x)
	case FMin, FMax:
		if math.IsNaN(x) || op == FMin && y < x || op == FMax && y > x {
			return y
		}
	}
	return x
}

// Fraction returns what is left of x without its whole part, with its sign.
func Fraction(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.Copysign(0, x)
	}
	return math.Copysign(x-math.Trunc(x), x)
}

// Folded returns the value of an integer that is a comparison or a conversion of float literals alone.
// No step of it rounds, so it holds in every rounding mode and with any excess precision.
func (v *Value) Folded() (bits int64, ok bool) {
	if v.Type.Kind != Int || v.Float != FCmp && v.Float != FToSigned && v.Float != FToUnsigned {
		return 0, false
	}
	var args [2]int64
	for i, a := range v.Args {
		if args[i], ok = a.literal(); !ok {
			return 0, false
		}
	}
	return v.EvalFloat(args[:len(v.Args)]...)
}

// literal returns the bits of a float constant, which may be widened.
// It leaves out what -ffast-math and flushing to zero treat in their own way.
func (v *Value) literal() (bits int64, ok bool) {
	if v.Float == FResize && v.Type.Bits > v.Args[0].Type.Bits {
		bits, ok = v.Args[0].literal()
		return v.Type.FloatBits(v.Args[0].Type.Float(bits)), ok
	}
	x := math.Abs(v.Type.Float(v.Int))
	return v.Int, v.Float == FConst && (x == 0 || v.Type.SmallestNormal() <= x && x <= math.MaxFloat64)
}
