package machine

// These use Go's functions. Those that IEEE 754 does not define to the last bit may differ there from a C library's.

import (
	"math"
	"strings"

	"fencepost/analysis/internal/ir"
)

var unary = map[string]func(float64) float64{
	"fabs": math.Abs, "floor": math.Floor, "ceil": math.Ceil, "trunc": math.Trunc, "round": math.Round,
	"rint": math.RoundToEven, "nearbyint": math.RoundToEven, "roundeven": math.RoundToEven,
	"sqrt": math.Sqrt, "cbrt": math.Cbrt, "exp": math.Exp, "exp2": math.Exp2, "expm1": math.Expm1,
	"log": log, "log2": log2, "log10": log10, "log1p": math.Log1p, "logb": math.Logb,
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
}

var binary = map[string]func(x, y float64) float64{
	"pow": pow, "fmod": math.Mod, "remainder": math.Remainder, "hypot": math.Hypot, "copysign": math.Copysign,
	"atan2": func(y, x float64) float64 { return math.Copysign(math.Atan2(y, x), y) },
	"fmin":  func(x, y float64) float64 { return choose(x, y, y < x) },
	"fmax":  func(x, y float64) float64 { return choose(x, y, y > x) },
}

func choose(x, y float64, second bool) float64 {
	if second || math.IsNaN(x) {
		return y
	}
	return x
}

// log scales a subnormal number first, which Go's assembly for it does not.
func log(x float64) float64 {
	if 0 < x && x < 0x1p-1022 {
		return math.Log(x*0x1p54) - 54*math.Ln2
	}
	return math.Log(x)
}

func pow(x, y float64) float64 {
	if 0 < x && x < 0x1p-1022 && y != math.Trunc(y) {
		return math.Exp(y * log(x))
	}
	return math.Pow(x, y)
}

func log2(x float64) float64 { return exactAtPowers(x, 2, log(x)/math.Ln2) }

func log10(x float64) float64 { return exactAtPowers(x, 10, log(x)/math.Ln10) }

// exactAtPowers mends a logarithm where programs rely on it, as they do to count digits.
func exactAtPowers(x, base, logarithm float64) float64 {
	if n := math.Round(logarithm); math.Pow(base, n) == x {
		return n
	}
	return logarithm
}

// calculated computes the functions of <math.h>.
func (c *call) calculated() (Value, bool) {
	if len(c.args) == 0 || !c.args[0].typ.IsFloat() {
		return Value{}, false
	}
	name, from, t := strings.TrimPrefix(c.name, "llvm."), c.args[0].typ, c.at.Instr.Type
	if from.Bits == 32 && name != "modf" && name != "isinf" {
		name = strings.TrimSuffix(name, "f")
	}
	x := from.Float(c.args[0].Bits)
	if t.Kind == ir.Int {
		return c.classified(name, x)
	}
	switch {
	case t != from:
		return Value{}, false
	case unary[name] != nil:
		x = unary[name](x)
	case binary[name] != nil && len(c.args) == 2 && c.args[1].typ == t:
		x = binary[name](x, t.Float(c.args[1].Bits))
	case (name == "ldexp" || name == "scalbn") && len(c.args) == 2:
		x = math.Ldexp(x, int(c.signed(1)))
	case name == "frexp" && c.model.Params == 2:
		var exponent int
		x, exponent = math.Frexp(x)
		c.storeInteger(c.at, c.args[1].Value, int64(exponent), c.intSize())
	case name == "modf" && c.model.Params == 2:
		c.storeInteger(c.at, c.args[1].Value, t.FloatBits(math.Trunc(x)), int64(t.Bits/8))
		x = ir.Fraction(x)
	default:
		return Value{}, false
	}
	return Value{Bits: t.FloatBits(x)}, true
}

// classified computes the functions from a float to an integer.
func (c *call) classified(name string, x float64) (Value, bool) {
	switch name {
	case "lround", "llround":
		x = math.Round(x)
	case "lrint", "llrint":
		x = math.RoundToEven(x)
	case "isnan":
		return truth(math.IsNaN(x)), true
	case "isinf":
		return Value{Bits: truth(math.IsInf(x, 1)).Bits - truth(math.IsInf(x, -1)).Bits}, true
	case "finite":
		return truth(math.Abs(x) <= math.MaxFloat64), true
	case "signbit":
		return truth(math.Signbit(x)), true
	case "is.fpclass":
		return truth(len(c.args) == 2 && c.signed(1)&floatClass(x, c.args[0].typ) != 0), true
	default:
		return Value{}, false
	}
	limit := math.Ldexp(1, int(c.at.Instr.Type.Bits)-1)
	return Value{Bits: int64(x)}, -limit <= x && x < limit
}

// floatClass returns LLVM's bit for the class of a number: two for NaNs, then eight from minus to plus infinity.
func floatClass(x float64, t ir.Type) int64 {
	var rank int
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return 3
	case math.IsInf(x, 0):
		rank = 3
	case size >= t.SmallestNormal():
		rank = 2
	case size > 0:
		rank = 1
	}
	if math.Signbit(x) {
		return 1 << (5 - rank)
	}
	return 1 << (6 + rank)
}

// Unary returns a function of <math.h> on one double, by its name or that of its intrinsic; or nil.
func Unary(name string) func(float64) float64 { return unary[strings.TrimPrefix(name, "llvm.")] }
