package ir

// A signed overflow is undefined, but data can bring it about, so the analyses let
// it wrap. This file marks the constant steps that cannot overflow, which is known
// before a loop is evaluated and keeps its counter on one side of its start:
//
//	for (i = 0; i < n; i++)    // the test leaves room for the step
//	while (s[i]) i++;          // i walks through an array, which ends first
//
// The second rests on an assumption: an array that a signed integer of 32 bits or
// more walks through has fewer than 2^30 elements.

import "slices"

const (
	walkerBits  = 32
	longestStep = 1 << 16
	nearBlocks  = 32  // how many dominators are searched for a reason
	nearValues  = 256 // and how many operands
)

// markSteps sets InRange.
func markSteps(fn *Func) {
	for _, b := range fn.Blocks {
		for _, v := range b.Values {
			if v.Flags&NoSignedWrap == 0 || !isShortStep(v) {
				continue
			}
			step := v.Args[1].Int
			if v.Op == OpSub {
				step = -step
			}
			if tested(v, step) || walks(v) {
				v.Flags |= InRange
			}
		}
	}
}

// tested reports whether a comparison on the way to v leaves its operand room for the step.
func tested(v *Value, step int64) bool {
	most := int64(1)<<(v.Type.Bits-1) - 1
	for b, n := v.Block, 0; b != nil && n < nearBlocks; b, n = b.Idom, n+1 {
		limit, strict, ok := limitOf(b.Values[0], v.Args[0], step > 0)
		if !ok {
			continue
		}
		beyond := max(step, -step)
		if strict {
			beyond--
		}
		if beyond == 0 || limit.Op == OpConst && (step > 0 && limit.Int <= most-beyond || step < 0 && limit.Int >= -most-1+beyond) {
			return true
		}
	}
	return false
}

// limitOf returns the upper or lower limit that a sigma puts on the signed x.
func limitOf(sigma, x *Value, upper bool) (limit *Value, strict, ok bool) {
	if sigma.Op != OpSigma || len(sigma.Cases) != 1 {
		return nil, false, false
	}
	cmp := sigma.Args[0]
	if cmp.Op != OpCmp || cmp.Pred < SLT || cmp.Pred > SGE || !slices.Contains(cmp.Args, x) {
		return nil, false, false
	}
	less, strict := cmp.Pred <= SLE, cmp.Pred == SLT || cmp.Pred == SGT
	if fails := (sigma.Cases[0] == 0) != (sigma.Flags&Negated != 0); fails {
		less, strict = !less, !strict
	}
	if limit = cmp.Args[1]; cmp.Args[0] != x {
		limit, less = cmp.Args[0], !less
	}
	return limit, strict, less == upper
}

// walks reports whether v steps a variable of a loop that, each time, is the subscript of an access.
func walks(v *Value) bool {
	if v.Type.Bits < walkerBits || v.Block.Loop == nil {
		return false
	}
	x := v.Args[0]
	fuel := nearValues
	counter := counterOf(x, &fuel)
	for b, n := v.Block, 0; b != nil && n < nearBlocks; b, n = b.Idom, n+1 {
		if slices.ContainsFunc(b.Values, func(access *Value) bool {
			return access.Flags&Access != 0 && (x.Op == OpPhi && subscripted(access.Args[0], x) || subscripted(access.Args[0], counter))
		}) {
			return true
		}
	}
	return false
}

// counterOf returns the phi of a loop's header that v is a few short steps from on every path, or nil.
func counterOf(v *Value, fuel *int) *Value {
	switch *fuel--; {
	case v.Op == OpPhi && v.Block.Loop != nil && v.Block.Loop.Header == v.Block:
		return v
	case *fuel < 0:
	case isShortStep(v):
		return counterOf(v.Args[0], fuel)
	case v.Op == OpPhi:
		counter := counterOf(v.Args[0], fuel)
		if counter != nil && !slices.ContainsFunc(v.Args[1:], func(arg *Value) bool { return counterOf(arg, fuel) != counter }) {
			return counter
		}
	}
	return nil
}

func isShortStep(v *Value) bool {
	return (v.Op == OpAdd || v.Op == OpSub) && v.Args[1].Op == OpConst && -longestStep < v.Args[1].Int && v.Args[1].Int < longestStep
}

// subscripted reports whether x, or what is a short step from it, is a subscript in an address.
func subscripted(addr, x *Value) bool {
	for ; addr.Op == OpField || addr.Op == OpIndex; addr = addr.Args[0] {
		if addr.Op != OpIndex || addr.Size == 0 {
			continue
		}
		i := addr.Args[1]
		if i.Op == OpSExt {
			i = i.Args[0]
		}
		if i == x || isShortStep(i) && i.Args[0] == x {
			return true
		}
	}
	return false
}
