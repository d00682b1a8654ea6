package verdict

// This is the overflow analysis of Nazaré et al., section 4.2, with a search for
// a run in place of a check at run time.

import (
	"math/big"
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/search"
	"fencepost/analysis/internal/sym"
)

const maxSliceDepth = 6

// wraps returns the operations that may wrap on the way to the size of an allocation, the first first.
func (j *judge) wraps() (wraps []search.Wrap) {
	var visit func(v *ir.Value, size regions.Size, depth int)
	visit = func(v *ir.Value, size regions.Size, depth int) {
		if depth == maxSliceDepth || !slices.Contains([]ir.Op{ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpShl, ir.OpTrunc, ir.OpZExt, ir.OpSExt}, v.Op) {
			return
		}
		for _, arg := range v.Args {
			visit(arg, size, depth+1)
		}
		exact, signed := j.exact(v, size.Scope)
		largest := sym.Machine(int(v.Type.Bits), v.Flags&ir.NoSignedWrap != 0).Hi
		if j.Ask(); exact.Valid() && j.World.Refute(size.Scope, sym.Below(largest.Expr(), exact)) == ranges.Open {
			wraps = append(wraps, search.Wrap{Op: v, Allocation: size.Instr, Signed: signed})
		}
	}
	for _, size := range j.Sizes {
		visit(size.Value, size, 0)
	}
	return wraps
}

// shrinks reports whether a wrap of v can make a size too small. A sum that overflows a signed type
// gives a size that no allocation grants, and so does a difference below zero.
func shrinks(v *ir.Value) bool {
	switch v.Op {
	case ir.OpAdd:
		return v.Flags&ir.NoSignedWrap == 0 && (v.Args[1].Op != ir.OpConst || v.Args[1].Int > 0)
	case ir.OpShl:
		return v.Args[1].Op == ir.OpConst && v.Args[1].Int >= 0 && v.Args[1].Int < min(int64(v.Type.Bits), 62)
	case ir.OpTrunc:
		return v.Type.Bits < 32 || v.Args[0].Op == ir.OpMul
	}
	return v.Op == ir.OpMul
}

// exact returns what v would be without a limit on its bits, and how its operands are read for that.
// It is invalid if that cannot make a size too small.
func (j *judge) exact(v *ir.Value, s *ranges.Scope) (exact sym.Expr, signed [2]bool) {
	if !shrinks(v) {
		return sym.Invalid, signed
	}
	unsigned := func(v *ir.Value) bool {
		return (v.Op == ir.OpAdd || v.Op == ir.OpMul) && v.Flags&ir.NoSignedWrap == 0 && v.Args[0].Op != ir.OpSExt && v.Args[1].Op != ir.OpSExt
	}
	var numbers [2]sym.Expr
	for i, arg := range v.Args {
		signed[i] = arg.Op == ir.OpSExt || !unsigned(v) && !unsigned(arg) && j.Signed(arg, s)
		numbers[i] = j.Number(arg, signed[i], s)
	}
	switch v.Op {
	case ir.OpMul:
		return numbers[0].Mul(numbers[1]), signed
	case ir.OpAdd:
		return numbers[0].Add(numbers[1]), signed
	case ir.OpShl:
		return numbers[0].Times(1 << v.Args[1].Int), signed
	}
	return numbers[0], signed
}

// reportWrap records that an operation of this function has wrapped in a run.
func (j *judge) reportWrap(op *machine.Event, run *search.Run, object evidence.Object, steps []evidence.Step) {
	v := op.Instr
	if slices.ContainsFunc(j.result.Findings, func(f Finding) bool { return f.Problem == SizeOverflow && f.At == v.Loc }) {
		return
	}
	signed := v.Flags&ir.NoSignedWrap != 0
	exact := numberOf(v.Args[0], op.Args[0], signed)
	switch v.Op {
	case ir.OpAdd:
		exact.Add(exact, numberOf(v.Args[1], op.Args[1], signed))
	case ir.OpMul:
		exact.Mul(exact, numberOf(v.Args[1], op.Args[1], signed))
	case ir.OpShl:
		exact.Lsh(exact, uint(v.Args[1].Int))
	}
	j.add(Finding{
		Site: proof.Site{At: v.Loc, Arg: -1}, Problem: SizeOverflow, Verdict: runVerdict(steps), Access: -1, Object: object, Bits: int(v.Type.Bits),
		Exact: exact.String(), Wrapped: numberOf(v, op, signed).String(), Script: run.Script,
		Steps: slices.DeleteFunc(steps, func(s evidence.Step) bool { return s.Kind == evidence.Wraps && s.Place == j.Place(v) }),
	}, cause{})
}

// numberOf returns the integer v, which e has given unless it is a constant.
func numberOf(v *ir.Value, e *machine.Event, signed bool) *big.Int {
	n := v.Int
	if e != nil {
		n = e.Value.Bits
	}
	if signed {
		return big.NewInt(n)
	}
	return new(big.Int).SetUint64(v.Type.Unsigned(n))
}
