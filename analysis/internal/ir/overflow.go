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
	walkerBits   = 32
	longestWalk  = 1 << 16 // of one step, and of a constant beside the subscript
	nearBlocks   = 32      // how many dominators are searched for a reason
	addressDepth = 6
)

// markSteps sets InRange.
func markSteps(fn *Func) {
	for _, b := range fn.Blocks {
		for _, v := range b.Values {
			if v.Flags&NoSignedWrap == 0 || v.Op != OpAdd && v.Op != OpSub || v.Args[1].Op != OpConst {
				continue
			}
			step := v.Args[1].Int
			if v.Op == OpSub {
				step = -step
			}
			if -longestWalk < step && step < longestWalk && (tested(v, step) || walks(v)) {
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
	if v.Type.Bits < walkerBits || v.Args[0].Op != OpPhi || v.Block.Loop == nil {
		return false
	}
	for b, n := v.Block, 0; b != nil && n < nearBlocks; b, n = b.Idom, n+1 {
		if slices.ContainsFunc(b.Values, func(access *Value) bool {
			return access.Flags&Access != 0 && subscripted(access.Args[0], v)
		}) {
			return true
		}
	}
	return false
}

func subscripted(addr, step *Value) bool {
	for n := 0; n < addressDepth && (addr.Op == OpField || addr.Op == OpIndex); addr, n = addr.Args[0], n+1 {
		if addr.Op != OpIndex || addr.Size == 0 {
			continue
		}
		i := addr.Args[1]
		if i.Op == OpSExt {
			i = i.Args[0]
		}
		if i != step.Args[0] && (i.Op == OpAdd || i.Op == OpSub) && i.Args[1].Op == OpConst && max(i.Args[1].Int, -i.Args[1].Int) < longestWalk {
			i = i.Args[0]
		}
		if i == step.Args[0] {
			return true
		}
	}
	return false
}
