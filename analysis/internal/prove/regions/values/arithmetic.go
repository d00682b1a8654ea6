package values

import (
	"math/bits"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// Compute evaluates an instruction that neither touches memory nor branches.
func (ev *Evaluator) Compute(v *ir.Value) Value {
	x := Value{E: sym.Invalid}
	if n, ok := v.Folded(); ok {
		x.E = sym.N(n)
	} else if ev.tracked(v) {
		x = ev.operate(v)
	}
	if x.Obj == nil && x.E.IsConst() {
		x.E, x.Fits = x.E.Const.Wrap(int(v.Type.Bits), v.Type.Bits > 1).Expr(), Fitting(v.Type.Bits > 1)
	}
	if !x.E.Valid() {
		return ev.Opaque(v, ev.Here)
	}
	return x
}

func (ev *Evaluator) tracked(v *ir.Value) bool {
	for _, arg := range v.Args {
		if arg.Type.Kind != ir.Int && arg.Type.Kind != ir.Ptr {
			return false
		}
	}
	return v.Type.Kind == ir.Int || v.Type.Kind == ir.Ptr
}

func (ev *Evaluator) signed(v *ir.Value) sym.Expr { return ev.Number(v, true, ev.Here.Scope) }

// Unsigned returns the integer v as an unsigned number at the current point.
func (ev *Evaluator) Unsigned(v *ir.Value) sym.Expr { return ev.Number(v, false, ev.Here.Scope) }

// Derive returns the result of an operation that is no polynomial, at the current point.
func (ev *Evaluator) Derive(op ranges.Op, x, y sym.Expr, n int64) sym.Expr {
	return ev.World.Derive(ranges.Definition{Op: op, X: x, Y: y, N: n}, ev.Here.Scope)
}

func (ev *Evaluator) operate(v *ir.Value) Value {
	switch v.Op {
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpShl:
		return ev.ring(v)
	case ir.OpSDiv, ir.OpSRem, ir.OpAShr:
		return Value{E: ev.division(v, ev.signed), Fits: FitsSigned}
	case ir.OpUDiv, ir.OpURem, ir.OpLShr:
		return Value{E: ev.division(v, ev.Unsigned), Fits: FitsUnsigned}
	case ir.OpAnd, ir.OpOr, ir.OpXor:
		x := Value{E: ev.bitwise(v)}
		if m := v.Args[1]; v.Op == ir.OpAnd && m.Op == ir.OpConst && m.Int < 0 && m.Int&-m.Int == -m.Int && -m.Int > 0 {
			// Rounding down to a multiple stays within the type.
			x.Fits = ev.Value(v.Args[0]).Fits
		}
		return x
	case ir.OpTrunc:
		return Value{E: ev.Value(v.Args[0]).E}
	case ir.OpZExt:
		return Value{E: ev.Unsigned(v.Args[0]), Fits: FitsBoth}
	case ir.OpSExt:
		return Value{E: ev.signed(v.Args[0]), Fits: FitsSigned}
	case ir.OpPtrToInt:
		p := ev.Pointer(v.Args[0])
		if int(v.Type.Bits) > ev.PointerBits() {
			return Value{E: ev.Unsigned(v.Args[0]), Fits: FitsBoth}
		}
		return Value{E: p.Obj.Addr.Add(p.E)}
	case ir.OpIntToPtr:
		x := ev.Value(v.Args[0])
		if int(v.Args[0].Type.Bits) < ev.PointerBits() {
			x.E = ev.Unsigned(v.Args[0])
		}
		return ev.ToPointer(x, ev.Here, func() *Path { return PathOf(v) })
	case ir.OpSelect:
		return ev.selection(v)
	}
	return Value{E: sym.Invalid}
}

func (ev *Evaluator) combine(v *ir.Value, x, y sym.Expr, s *ranges.Scope) sym.Expr {
	switch v.Op {
	case ir.OpAdd:
		return x.Add(y)
	case ir.OpSub:
		return x.Sub(y)
	case ir.OpShl:
		y = ev.World.Derive(ranges.Definition{Op: ranges.Power, X: ev.Number(v.Args[1], ev.Signed(v.Args[1], s), s), N: int64(v.Type.Bits)}, s)
	}
	return x.Mul(y)
}

func (ev *Evaluator) ring(v *ir.Value) Value {
	s := ev.Here.Scope
	if v.Flags&ir.NoSignedWrap != 0 {
		e := ev.combine(v, ev.signed(v.Args[0]), ev.signed(v.Args[1]), s)
		if v.Flags&ir.InRange == 0 {
			e = ev.Derive(ranges.Overflow, e, sym.Expr{}, int64(v.Type.Bits))
		}
		return Value{E: e, Fits: FitsSigned}
	}
	x := Value{E: ev.combine(v, ev.Value(v.Args[0]).E, ev.Value(v.Args[1]).E, s)}
	if v.Op == ir.OpSub && v.Args[0].Op == ir.OpPtrToInt && v.Args[1].Op == ir.OpPtrToInt && int(v.Type.Bits) == ev.PointerBits() {
		// Objects are smaller than half the address space, and on wide targets lie in one half.
		p, q := ev.Pointer(v.Args[0].Args[0]), ev.Pointer(v.Args[1].Args[0])
		if p.Obj != q.Obj && v.Type.Bits == 64 && ev.near(p) && ev.near(q) {
			x.Fits = FitsSigned
		}
	}
	return x
}

// near reports whether a pointer's offset is far from wrapping.
func (ev *Evaluator) near(p Value) bool {
	return ev.World.RangeOf(p.E, ev.Here.Scope).Within(sym.Machine(ev.PointerBits()-2, true))
}

func (ev *Evaluator) division(v *ir.Value, read func(*ir.Value) sym.Expr) sym.Expr {
	x, y := read(v.Args[0]), read(v.Args[1])
	if v.Op != ir.OpAShr && v.Op != ir.OpLShr {
		defer ev.assumeDivisor(y)
	}
	switch v.Op {
	case ir.OpSDiv, ir.OpUDiv:
		if n, ok := y.Int64(); ok && n > 0 && v.Flags&ir.Exact != 0 {
			return ev.Derive(ranges.Quot, x, sym.Expr{}, n)
		}
		return ev.Derive(ranges.Div, x, y, 0)
	case ir.OpSRem, ir.OpURem:
		return ev.Derive(ranges.Rem, x, y, 0)
	}
	if n, ok := y.Int64(); ok && 0 <= n && n < min(int64(v.Type.Bits), 63) {
		return ev.Derive(ranges.Quot, x, sym.Expr{}, 1<<n)
	} else if ok && n == 63 && v.Type.Bits == 64 {
		return ev.Derive(ranges.Quot, ev.Derive(ranges.Quot, x, sym.Expr{}, 1<<62), sym.Expr{}, 2)
	}
	if ev.World.RangeOf(x, ev.Here.Scope).Lo.Sign() < 0 {
		return sym.Invalid
	}
	return ev.Derive(ranges.Div, x, ev.Derive(ranges.Power, y, sym.Expr{}, int64(v.Type.Bits)), 0)
}

// assumeDivisor records that y is not zero from here on, since a division by zero does not return.
func (ev *Evaluator) assumeDivisor(y sym.Expr) {
	if r := ev.World.RangeOf(y, ev.Here.Scope); y.Valid() && r.Has(sym.Int{}) && r.Lo != r.Hi {
		ev.Here.Scope = ev.World.After(ev.Here.Scope)
		ev.World.Assume(ev.Here.Scope, ranges.Guard{Cond: sym.Differ(y, sym.Expr{})})
	}
}

func (ev *Evaluator) bitwise(v *ir.Value) sym.Expr {
	a, b := v.Args[0], v.Args[1]
	if ev.Value(a).E.IsConst() {
		a, b = b, a
	}
	if m, ok := ev.signed(b).Int64(); ok {
		if e := ev.withMask(v.Op, ev.Value(a).E, m); e.Valid() {
			return e
		}
	}
	s := ev.Here.Scope
	x, y := ev.Unsigned(a), ev.Unsigned(b)
	rx, ry := ev.World.RangeOf(x, s), ev.World.RangeOf(y, s)
	flag := sym.Between(0, 1)
	switch {
	case v.Op != ir.OpAnd && (disjointBits(x, ry) || disjointBits(y, rx)):
		return x.Add(y)
	case !rx.Within(flag) || !ry.Within(flag):
		return ev.Derive(map[ir.Op]ranges.Op{ir.OpAnd: ranges.And, ir.OpOr: ranges.Or, ir.OpXor: ranges.Xor}[v.Op], x, y, 0)
	case v.Op == ir.OpAnd:
		return ev.Either(sym.Differ(x, sym.Expr{}), y, sym.N(0))
	case v.Op == ir.OpOr:
		return ev.Either(sym.Differ(x, sym.Expr{}), sym.N(1), y)
	}
	return ev.Either(sym.Differ(x, sym.Expr{}), sym.N(1).Sub(y), y)
}

// Either returns yes where c holds, and no elsewhere.
func (ev *Evaluator) Either(c sym.Cond, yes, no sym.Expr) sym.Expr {
	if holds, decided := ev.World.Decided(c, ev.Here.Scope); decided && holds {
		return yes
	} else if decided {
		return no
	}
	choice := &ranges.Choice{Arms: []ranges.Arm{ranges.When(c), ranges.When(c.Not())}, Born: ev.Here.Scope.ID}
	return ev.World.Merge(choice, []sym.Expr{yes, no}, sym.Everything)
}

// disjointBits reports whether all set bits of x lie above those of a value in low.
func disjointBits(x sym.Expr, low sym.Range) bool {
	all := uint64(x.Content()) | x.Const.Lo
	return low.Lo.Sign() >= 0 && (all == 0 || low.Hi.Less(sym.Pow2(bits.TrailingZeros64(all))))
}

// withMask applies a constant to x, which is known modulo its width, where that is arithmetic.
func (ev *Evaluator) withMask(op ir.Op, x sym.Expr, m int64) sym.Expr {
	if x.IsConst() {
		n := int64(x.Const.Lo)
		return sym.N(map[ir.Op]int64{ir.OpAnd: n & m, ir.OpOr: n | m, ir.OpXor: n ^ m}[op])
	}
	low := func(e sym.Expr, size int64) sym.Expr { return ev.Derive(ranges.Mod, e, sym.Expr{}, size) }
	unit := m & -m
	run := m > 0 && m+unit > 0 && (m+unit)&m == 0
	switch {
	case op == ir.OpXor && m == -1:
		return sym.N(-1).Sub(x)
	case op == ir.OpXor && m == 1 && ev.World.RangeOf(x, ev.Here.Scope).Within(sym.Between(0, 1)):
		return sym.N(1).Sub(x)
	case op == ir.OpAnd && m == 0:
		return sym.Expr{}
	case op == ir.OpAnd && m == -unit && unit > 0:
		return x.Sub(low(x, unit))
	case op == ir.OpAnd && run:
		return low(ev.Derive(ranges.Quot, x, sym.Expr{}, unit), m/unit+1).Times(unit)
	case op == ir.OpOr && run && unit == 1:
		return x.Sub(low(x, m+1)).Plus(m)
	}
	return sym.Invalid
}

func (ev *Evaluator) selection(v *ir.Value) Value {
	c := ev.Truth(v.Args[0], ev.Here.Scope)
	if holds, decided := ev.World.Decided(c, ev.Here.Scope); decided && holds {
		return ev.Value(v.Args[1])
	} else if decided {
		return ev.Value(v.Args[2])
	}
	choice := &ranges.Choice{Arms: []ranges.Arm{ranges.When(c), ranges.When(c.Not())}, Born: ev.Here.Scope.ID}
	for i := range choice.Arms {
		for _, g := range choice.Arms[i].Conds {
			g.Place = ev.Place(v.Args[0])
		}
	}
	return ev.Merge(v, choice, []Value{ev.Value(v.Args[1]), ev.Value(v.Args[2])}, ev.Here)
}

// Truth returns the condition that the integer v is not zero.
func (ev *Evaluator) Truth(v *ir.Value, s *ranges.Scope) sym.Cond {
	if v.Op == ir.OpCmp {
		return ev.comparison(v, s)
	}
	return sym.Cond{E: ev.Number(v, ev.Signed(v, s), s), Rel: sym.NE}
}

// comparison returns the condition of an OpCmp, with its operands read in s.
func (ev *Evaluator) comparison(v *ir.Value, s *ranges.Scope) sym.Cond {
	a, b := v.Args[0], v.Args[1]
	var x, y sym.Expr
	switch signed := ir.SLT <= v.Pred && v.Pred <= ir.SGE; {
	case !ev.tracked(v):
		return sym.Cond{E: sym.Invalid}
	case a.Type.Kind == ir.Ptr && !signed:
		x, y = ev.addresses(ev.Value(a), ev.Value(b), v.Pred, s)
	case v.Pred <= ir.NE:
		width := int(a.Type.Bits)
		signed = ev.Fits(ev.Value(a), width, true, s) && ev.Fits(ev.Value(b), width, true, s) && width > 1 ||
			!(ev.Fits(ev.Value(a), width, false, s) && ev.Fits(ev.Value(b), width, false, s)) && !ev.unsigned[a.ID] && !ev.unsigned[b.ID]
		fallthrough
	default:
		x, y = ev.Number(a, signed, s), ev.Number(b, signed, s)
	}
	c := compare(v.Pred, x, y)
	if a.Type.Kind == ir.Ptr {
		return ev.inSteps(c, s)
	}
	return c
}

func compare(pred ir.Pred, x, y sym.Expr) sym.Cond {
	switch pred {
	case ir.EQ:
		return sym.Same(x, y)
	case ir.NE:
		return sym.Differ(x, y)
	case ir.SLT, ir.ULT:
		return sym.Below(x, y)
	case ir.SLE, ir.ULE:
		return sym.AtMost(x, y)
	case ir.SGT, ir.UGT:
		return sym.Below(y, x)
	}
	return sym.AtMost(y, x)
}
