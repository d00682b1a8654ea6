package lower

import (
	"strings"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

func (l *lowering) call(in *llvm.Instr) local {
	callee, offset := in.Args[0].Constant()
	if callee != nil && (callee.Decl == nil || offset != 0) {
		callee = nil
	}
	if callee != nil && strings.HasPrefix(callee.Decl.Name, "llvm.") {
		if x, ok := l.intrinsic(in, callee); ok {
			return x
		}
	}
	var buf [8]*ir.Value
	args := append(buf[:0], l.address(&in.Args[0], use{role: unspelled}).value)
	// Where the result goes is no argument in the source.
	u := use{role: asArgument, arity: len(in.Args) - 1}
	if len(in.Args) > 1 && in.Args[1].Result {
		u.arity--
	}
	for i := range in.Args[1:] {
		switch o := &in.Args[1+i]; {
		case o.Result:
			args = append(args, l.address(o, use{role: unspelled}).value)
			continue
		case o.ByVal != nil:
			args = append(args, l.byValue(o))
		default:
			args = append(args, l.valueFor(o, u))
		}
		u.role++
	}
	v := l.emit(ir.OpCall, l.typeOf(in.Type), args...)
	v.Flags = in.Flags
	x := local{value: v}
	if callee != nil && args[0].Op == ir.OpFunc {
		v.Callee = callee.Decl
		v.Flags |= callee.Flags | unsignedHint(callee.Result)
		x.pointee = pointeeOf(callee.Result)
	}
	for i, s := range flatten(in.Type) {
		part := l.emit(ir.OpResult, l.typeOf(s.typ), v)
		part.Int, x.parts = int64(i), append(x.parts, part)
	}
	return x
}

var extremes = map[string]ir.Pred{"smin": ir.SLT, "smax": ir.SGT, "umin": ir.ULT, "umax": ir.UGT}

// intrinsic lowers the intrinsics that need no library model.
func (l *lowering) intrinsic(in *llvm.Instr, callee *llvm.Symbol) (local, bool) {
	name, args, t := strings.TrimPrefix(callee.Decl.Name, "llvm."), in.Args[1:], l.typeOf(in.Type)
	integers := t.Kind == ir.Int && len(args) == 2
	switch name {
	case "lifetime.start", "lifetime.end", "stackrestore", "prefetch", "var.annotation", "donothing", "fake.use",
		"experimental.noalias.scope.decl":
		return local{}, true
	case "stacksave", "objectsize", "is.constant":
		return local{value: l.emit(ir.OpOpaque, t)}, true
	case "expect", "expect.with.probability", "annotation", "ptr.annotation":
		if len(args) > 0 {
			return l.operand(&args[0]), true
		}
	case "threadlocal.address":
		if len(args) > 0 && args[0].Symbol != nil && args[0].Symbol.Global != nil {
			return l.variable(args[0].Symbol).local, true
		}
	case "memcpy", "memcpy.inline", "memmove", "memset", "memset.inline":
		if op := ir.OpCopy; len(args) == 4 {
			if strings.HasPrefix(name, "memset") {
				op = ir.OpFill
			}
			l.transfer(op, args)
			return local{}, true
		}
	case "smin", "smax", "umin", "umax":
		if integers {
			a, b := l.value(&args[0]), l.value(&args[1])
			return local{value: l.emit(ir.OpSelect, t, l.compare(extremes[name], a, b), a, b)}, true
		}
	case "modf":
		if len(args) == 1 && len(flatten(in.Type)) == 2 {
			x := l.value(&args[0])
			return local{parts: []*ir.Value{l.float(ir.FFraction, x.Type, x), l.float(ir.FTrunc, x.Type, x)}}, true
		}
	case "abs":
		if integers {
			a, zero := l.value(&args[0]), l.Const(t, 0)
			negated := l.emit(ir.OpSub, t, zero, a)
			if args[1].Int != 0 {
				negated.Flags = ir.NoSignedWrap
			}
			return local{value: l.emit(ir.OpSelect, t, l.compare(ir.SLT, a, zero), negated, a)}, true
		}
	case "sadd.with.overflow", "uadd.with.overflow", "ssub.with.overflow", "usub.with.overflow", "smul.with.overflow", "umul.with.overflow":
		if len(args) == 2 && l.typeOf(args[0].Type).Kind == ir.Int {
			return l.checked(name, l.value(&args[0]), l.value(&args[1])), true
		}
	}
	// No model could say anything of a float or a vector.
	if callee.Pure && t.Kind == ir.Other {
		return local{value: l.float(floatIntrinsics[name], t, l.values(args)...)}, true
	}
	return local{}, false
}

func (l *lowering) compare(pred ir.Pred, a, b *ir.Value) *ir.Value {
	v := l.emit(ir.OpCmp, truth, a, b)
	v.Pred = pred
	return v
}

// checked lowers an operation that also tells whether it overflowed.
func (l *lowering) checked(name string, a, b *ir.Value) local {
	op := map[string]ir.Op{"add": ir.OpAdd, "sub": ir.OpSub, "mul": ir.OpMul}[name[1:4]]
	extend, wide := ir.OpZExt, ir.Type{Kind: ir.Int, Bits: 64}
	if name[0] == 's' {
		extend = ir.OpSExt
	}
	result := l.emit(op, a.Type, a, b)
	var overflow *ir.Value
	switch {
	case extend == ir.OpZExt && op == ir.OpAdd:
		overflow = l.compare(ir.ULT, result, a)
	case extend == ir.OpZExt && op == ir.OpSub:
		overflow = l.compare(ir.ULT, a, b)
	case 2*a.Type.Bits <= wide.Bits:
		exact := l.emit(op, wide, l.resize(a, wide, extend), l.resize(b, wide, extend))
		overflow = l.compare(ir.NE, exact, l.resize(result, wide, extend))
	default:
		overflow = l.emit(ir.OpOpaque, truth, a, b)
		overflow.Int, overflow.Flags = int64(op), ir.Overflow
		if extend == ir.OpZExt {
			overflow.Flags |= ir.Unsigned
		}
	}
	return local{parts: []*ir.Value{result, overflow}}
}
