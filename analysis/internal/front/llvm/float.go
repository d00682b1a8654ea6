package llvm

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
)

var floatOps = map[string]ir.FloatOp{
	"fadd": ir.FAdd, "fsub": ir.FSub, "fmul": ir.FMul, "fdiv": ir.FDiv, "frem": ir.FRem, "fneg": ir.FNeg, "fcmp": ir.FCmp,
	"fptrunc": ir.FResize, "fpext": ir.FResize, "bitcast": ir.FBits,
	"fptosi": ir.FToSigned, "fptoui": ir.FToUnsigned, "sitofp": ir.FFromSigned, "uitofp": ir.FFromUnsigned,
}

// floatPredicates stand in the order of their masks; see [ir.FCmp].
var floatPredicates = strings.Fields("false oeq ogt oge olt ole one ord uno ueq ugt uge ult ule une true")

func (in *Instr) noteFloatPredicate(word string) {
	if i := slices.Index(floatPredicates, word); i >= 0 {
		in.Outcomes = uint8(i)
	}
}

// IsFloat reports whether t is LLVM's float or double.
func (t *Type) IsFloat() bool {
	return t.Kind == Untracked && !t.vector && (t.Bits == 32 || t.Bits == 64)
}

// floatLiteral reads the rest of a float constant that starts with word.
func (p *parser) floatLiteral(word string, t *Type) Operand {
	unknown := Operand{Kind: Unmodelled, Type: t}
	if p.skipGroup(); !t.IsFloat() { // the payload of a NaN
		return unknown
	}
	typ := ir.Type{Kind: ir.Other, Bits: uint8(t.Bits)}
	var x float64
	var err error
	switch digits, own := strings.CutPrefix(word, "f0x"); {
	case own: // the bits of the type itself
		bits, err := strconv.ParseUint(digits, 16, 64)
		if err != nil {
			return unknown
		}
		return Operand{Kind: Float, Type: t, Int: typ.Cut(int64(bits))}
	case strings.HasPrefix(word, "0x") && !strings.Contains(word, "p"): // those of a double, also for a float
		var bits uint64
		bits, err = strconv.ParseUint(word[2:], 16, 64)
		x = math.Float64frombits(bits)
	case word == "+qnan":
		x = math.Float64frombits(0x7ff8 << 48)
	case word == "-qnan":
		x = math.Float64frombits(0xfff8 << 48)
	default:
		x, err = strconv.ParseFloat(word, t.Bits)
	}
	if err != nil {
		return unknown
	}
	return Operand{Kind: Float, Type: t, Int: typ.FloatBits(x)}
}
