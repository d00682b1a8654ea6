package regions

import (
	"math/bits"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// compute evaluates an instruction that neither touches memory nor branches.
func (f *Function) compute(v *ir.Value) Value {
	x := Value{E: sym.Invalid}
	if f.tracked(v) {
		x = f.operate(v)
	}
	if x.Obj == nil && x.E.IsConst() {
		x.E, x.Fits = x.E.Const.Wrap(int(v.Type.Bits), v.Type.Bits > 1).Expr(), fitting(v.Type.Bits > 1)
	}
	if !x.E.Valid() {
		return f.opaque(v, f.here)
	}
	return x
}

func (f *Function) tracked(v *ir.Value) bool {
	for _, arg := range v.Args {
		if arg.Type.Kind != ir.Int && arg.Type.Kind != ir.Ptr {
			return false
		}
	}
	return v.Type.Kind == ir.Int || v.Type.Kind == ir.Ptr
}

func (f *Function) signed(v *ir.Value) sym.Expr  { return f.Number(v, true, f.here.scope) }
func (f *Function) natural(v *ir.Value) sym.Expr { return f.Number(v, false, f.here.scope) }

func (f *Function) derive(op ranges.Op, x, y sym.Expr, n int64) sym.Expr {
	return f.World.Derive(ranges.Definition{Op: op, X: x, Y: y, N: n}, f.here.scope)
}

func (f *Function) operate(v *ir.Value) Value {
	switch v.Op {
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpShl:
		return f.ring(v)
	case ir.OpSDiv, ir.OpSRem, ir.OpAShr:
		return Value{E: f.division(v, f.signed), Fits: fitsSigned}
	case ir.OpUDiv, ir.OpURem, ir.OpLShr:
		return Value{E: f.division(v, f.natural), Fits: fitsUnsigned}
	case ir.OpAnd, ir.OpOr, ir.OpXor:
		x := Value{E: f.bitwise(v)}
		if m := v.Args[1]; v.Op == ir.OpAnd && m.Op == ir.OpConst && m.Int < 0 && m.Int&-m.Int == -m.Int && -m.Int > 0 {
			// Rounding down to a multiple stays within the type.
			x.Fits = f.Value(v.Args[0]).Fits
		}
		return x
	case ir.OpTrunc:
		return Value{E: f.Value(v.Args[0]).E}
	case ir.OpZExt:
		return Value{E: f.natural(v.Args[0]), Fits: fitsBoth}
	case ir.OpSExt:
		return Value{E: f.signed(v.Args[0]), Fits: fitsSigned}
	case ir.OpPtrToInt:
		p := f.pointer(v.Args[0])
		if int(v.Type.Bits) > f.pointerBits() {
			return Value{E: f.natural(v.Args[0]), Fits: fitsBoth}
		}
		return Value{E: p.Obj.Addr.Add(p.E)}
	case ir.OpIntToPtr:
		x := f.Value(v.Args[0])
		if int(v.Args[0].Type.Bits) < f.pointerBits() {
			x.E = f.natural(v.Args[0])
		}
		return f.toPointer(x, f.here, func() *handle { return f.handleOf(v) })
	case ir.OpSelect:
		return f.selection(v)
	}
	return Value{E: sym.Invalid}
}

// Exact returns the result of a sum, difference, product or left shift in s
// before it is reduced, with its operands read as signed or unsigned.
func (f *Function) Exact(v *ir.Value, signed bool, s *ranges.Scope) sym.Expr {
	return f.combine(v, f.Number(v.Args[0], signed, s), f.Number(v.Args[1], signed, s), s)
}

func (f *Function) combine(v *ir.Value, x, y sym.Expr, s *ranges.Scope) sym.Expr {
	switch v.Op {
	case ir.OpAdd:
		return x.Add(y)
	case ir.OpSub:
		return x.Sub(y)
	case ir.OpShl:
		y = f.World.Derive(ranges.Definition{Op: ranges.Power, X: f.Number(v.Args[1], f.Signed(v.Args[1], s), s), N: int64(v.Type.Bits)}, s)
	}
	return x.Mul(y)
}

func (f *Function) ring(v *ir.Value) Value {
	s := f.here.scope
	if v.Flags&ir.NoSignedWrap != 0 {
		e := f.Exact(v, true, s)
		if v.Flags&ir.InRange == 0 {
			e = f.derive(ranges.Overflow, e, sym.Expr{}, int64(v.Type.Bits))
		}
		return Value{E: e, Fits: fitsSigned}
	}
	x := Value{E: f.combine(v, f.Value(v.Args[0]).E, f.Value(v.Args[1]).E, s)}
	if v.Op == ir.OpSub && v.Args[0].Op == ir.OpPtrToInt && v.Args[1].Op == ir.OpPtrToInt && int(v.Type.Bits) == f.pointerBits() {
		// Objects are smaller than half the address space, and on wide targets lie in one half.
		p, q := f.pointer(v.Args[0].Args[0]), f.pointer(v.Args[1].Args[0])
		if p.Obj != q.Obj && v.Type.Bits == 64 && f.near(p) && f.near(q) {
			x.Fits = fitsSigned
		}
	}
	return x
}

// near reports whether a pointer's offset is far from wrapping.
func (f *Function) near(p Value) bool {
	return f.World.RangeOf(p.E, f.here.scope).Within(sym.Machine(f.pointerBits()-2, true))
}

func (f *Function) division(v *ir.Value, read func(*ir.Value) sym.Expr) sym.Expr {
	x, y := read(v.Args[0]), read(v.Args[1])
	if v.Op != ir.OpAShr && v.Op != ir.OpLShr {
		defer f.assumeDivisor(y)
	}
	switch v.Op {
	case ir.OpSDiv, ir.OpUDiv:
		if n, ok := y.Int64(); ok && n > 0 && v.Flags&ir.Exact != 0 {
			return f.derive(ranges.Quot, x, sym.Expr{}, n)
		}
		return f.derive(ranges.Div, x, y, 0)
	case ir.OpSRem, ir.OpURem:
		return f.derive(ranges.Rem, x, y, 0)
	}
	if n, ok := y.Int64(); ok && 0 <= n && n < min(int64(v.Type.Bits), 63) {
		return f.derive(ranges.Quot, x, sym.Expr{}, 1<<n)
	} else if ok && n == 63 && v.Type.Bits == 64 {
		return f.derive(ranges.Quot, f.derive(ranges.Quot, x, sym.Expr{}, 1<<62), sym.Expr{}, 2)
	}
	if f.World.RangeOf(x, f.here.scope).Lo.Sign() < 0 {
		return sym.Invalid
	}
	return f.derive(ranges.Div, x, f.derive(ranges.Power, y, sym.Expr{}, int64(v.Type.Bits)), 0)
}

// assumeDivisor records that y is not zero from here on, since a division by zero does not return.
func (f *Function) assumeDivisor(y sym.Expr) {
	if r := f.World.RangeOf(y, f.here.scope); y.Valid() && r.Has(sym.Int{}) && r.Lo != r.Hi {
		f.here.scope = f.World.After(f.here.scope)
		f.World.Assume(f.here.scope, ranges.Guard{Cond: sym.Differ(y, sym.Expr{})})
	}
}

func (f *Function) bitwise(v *ir.Value) sym.Expr {
	a, b := v.Args[0], v.Args[1]
	if f.Value(a).E.IsConst() {
		a, b = b, a
	}
	if m, ok := f.signed(b).Int64(); ok {
		if e := f.withMask(v.Op, f.Value(a).E, m); e.Valid() {
			return e
		}
	}
	s := f.here.scope
	x, y := f.natural(a), f.natural(b)
	rx, ry := f.World.RangeOf(x, s), f.World.RangeOf(y, s)
	flag := sym.Between(0, 1)
	switch {
	case v.Op != ir.OpAnd && (disjointBits(x, ry) || disjointBits(y, rx)):
		return x.Add(y)
	case !rx.Within(flag) || !ry.Within(flag):
		return f.derive(map[ir.Op]ranges.Op{ir.OpAnd: ranges.And, ir.OpOr: ranges.Or, ir.OpXor: ranges.Xor}[v.Op], x, y, 0)
	case v.Op == ir.OpAnd:
		return f.either(sym.Differ(x, sym.Expr{}), y, sym.N(0))
	case v.Op == ir.OpOr:
		return f.either(sym.Differ(x, sym.Expr{}), sym.N(1), y)
	}
	return f.either(sym.Differ(x, sym.Expr{}), sym.N(1).Sub(y), y)
}

func (f *Function) either(c sym.Cond, yes, no sym.Expr) sym.Expr {
	if holds, decided := f.World.Decided(c, f.here.scope); decided && holds {
		return yes
	} else if decided {
		return no
	}
	choice := &ranges.Choice{Arms: []ranges.Arm{ranges.When(c), ranges.When(c.Not())}, Born: f.here.scope.ID}
	return f.World.Merge(choice, []sym.Expr{yes, no}, sym.Everything)
}

// disjointBits reports whether all set bits of x lie above those of a value in low.
func disjointBits(x sym.Expr, low sym.Range) bool {
	all := uint64(x.Content()) | x.Const.Lo
	return low.Lo.Sign() >= 0 && (all == 0 || low.Hi.Less(sym.Pow2(bits.TrailingZeros64(all))))
}

// withMask applies a constant to x, which is known modulo its width, where that is arithmetic.
func (f *Function) withMask(op ir.Op, x sym.Expr, m int64) sym.Expr {
	if x.IsConst() {
		n := int64(x.Const.Lo)
		return sym.N(map[ir.Op]int64{ir.OpAnd: n & m, ir.OpOr: n | m, ir.OpXor: n ^ m}[op])
	}
	low := func(e sym.Expr, size int64) sym.Expr { return f.derive(ranges.Mod, e, sym.Expr{}, size) }
	unit := m & -m
	run := m > 0 && m+unit > 0 && (m+unit)&m == 0
	switch {
	case op == ir.OpXor && m == -1:
		return sym.N(-1).Sub(x)
	case op == ir.OpXor && m == 1 && f.World.RangeOf(x, f.here.scope).Within(sym.Between(0, 1)):
		return sym.N(1).Sub(x)
	case op == ir.OpAnd && m == 0:
		return sym.Expr{}
	case op == ir.OpAnd && m == -unit && unit > 0:
		return x.Sub(low(x, unit))
	case op == ir.OpAnd && run:
		return low(f.derive(ranges.Quot, x, sym.Expr{}, unit), m/unit+1).Times(unit)
	case op == ir.OpOr && run && unit == 1:
		return x.Sub(low(x, m+1)).Plus(m)
	}
	return sym.Invalid
}

func (f *Function) selection(v *ir.Value) Value {
	c := f.truth(v.Args[0], f.here.scope)
	if holds, decided := f.World.Decided(c, f.here.scope); decided && holds {
		return f.Value(v.Args[1])
	} else if decided {
		return f.Value(v.Args[2])
	}
	choice := &ranges.Choice{Arms: []ranges.Arm{ranges.When(c), ranges.When(c.Not())}, Born: f.here.scope.ID}
	for i := range choice.Arms {
		choice.Arms[i].Place = f.Place(v)
		for _, g := range choice.Arms[i].Conds {
			g.Place, g.Edge = f.Place(v.Args[0]), true
		}
	}
	return f.mergeAs(v, choice, []Value{f.Value(v.Args[1]), f.Value(v.Args[2])}, f.here)
}

// truth returns the condition that the integer v is not zero.
func (f *Function) truth(v *ir.Value, s *ranges.Scope) sym.Cond {
	if v.Op == ir.OpCmp {
		return f.comparison(v, s)
	}
	return sym.Cond{E: f.Number(v, f.Signed(v, s), s), Rel: sym.NE}
}

// comparison returns the condition of an OpCmp, with its operands read in s.
func (f *Function) comparison(v *ir.Value, s *ranges.Scope) sym.Cond {
	a, b := v.Args[0], v.Args[1]
	var x, y sym.Expr
	switch signed := ir.SLT <= v.Pred && v.Pred <= ir.SGE; {
	case !f.tracked(v):
		return sym.Cond{E: sym.Invalid}
	case a.Type.Kind == ir.Ptr && !signed:
		x, y = f.addresses(f.Value(a), f.Value(b), v.Pred, s)
	case v.Pred <= ir.NE:
		width := int(a.Type.Bits)
		signed = f.fits(f.Value(a), width, true, s) && f.fits(f.Value(b), width, true, s) && width > 1 ||
			!(f.fits(f.Value(a), width, false, s) && f.fits(f.Value(b), width, false, s)) && !f.unsigned[a.ID] && !f.unsigned[b.ID]
		fallthrough
	default:
		x, y = f.Number(a, signed, s), f.Number(b, signed, s)
	}
	c := compare(v.Pred, x, y)
	if a.Type.Kind == ir.Ptr {
		return f.inSteps(c, s)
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
