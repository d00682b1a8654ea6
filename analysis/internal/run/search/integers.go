package search

import (
	"math/bits"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// A value is an integer, a pointer e bytes into obj, or a float.
//
// An integer of n bits is e modulo 2^n, and is reduced where it is compared, divided or widened.
// One that was made from a pointer keeps its object. Values of 64 bits are always read as signed.
type value struct {
	e      solve.Lin
	obj    *object
	member *member
	test   *test // if set, the value is 1 where that holds and else 0
	taint  taint
	fits   bool // as a signed number it needs no reduction, or the program would have overflowed
	whole  bool // a float that is the number e; else e is its bits
	set    bool // in a frame: its instruction has run
}

func number(n int64) value { return value{e: solve.N(n)} }

// widest bounds the variables of 64 bits, so that sums of their multiples stay exact.
const widest = 1 << 40

var tame = solve.Range{Lo: -1 << 60, Hi: 1 << 60}

func rangeOf(width uint8, signed bool) solve.Range {
	switch {
	case width == 64:
		return solve.Range{Lo: -widest, Hi: widest}
	case signed && width > 1:
		return solve.Range{Lo: -1 << (width - 1), Hi: 1<<(width-1) - 1}
	}
	return solve.Range{Hi: 1<<width - 1}
}

func cut(n int64, width uint8, signed bool) int64 {
	t := ir.Type{Kind: ir.Int, Bits: width}
	if signed && width > 1 {
		return t.Signed(n)
	}
	return int64(t.Unsigned(n))
}

// read returns x as the number that it is in a type.
func (w *walk) read(x value, width uint8, signed bool) value {
	x = w.force(x)
	r, want := w.system.Range(x.e), rangeOf(width, signed)
	switch {
	case x.e.IsConst() || !r.Within(tame):
		x = w.pin(x)
		x.e.Const = cut(x.e.Const, width, signed)
	case width == 64 || r.Within(want) || signed && x.fits:
	case width >= 32 && w.untrusted(x.e) && w.prefer(w.open(solve.AtMost(solve.N(want.Lo), x.e), solve.AtMost(x.e, solve.N(want.Hi)))...):
	default:
		if width >= 32 && w.untrusted(x.e) {
			x.taint = x.taint.and(unfounded)
		}
		x.e = w.remainder(x.e.Plus(-want.Lo), 1<<width, field).Plus(want.Lo)
	}
	x.fits = signed
	return x
}

// open returns the conditions that are not known to hold.
func (w *walk) open(conds ...solve.Cond) []solve.Cond {
	open := conds[:0]
	for _, c := range conds {
		if holds, decided := w.system.Decided(c); !holds || !decided {
			open = append(open, c)
		}
	}
	return open
}

// quotient returns e / n rounded down, for n > 0.
func (w *walk) quotient(e solve.Lin, n int64) solve.Lin {
	if q, exact := e.Over(n); exact {
		return q
	}
	r := w.system.Range(e)
	return w.define(solve.Def{Op: solve.Quot, X: e, N: n}, solve.Range{Lo: solve.FloorDiv(r.Lo, n), Hi: solve.FloorDiv(r.Hi, n)}, written)
}

// remainder returns e modulo n, for n > 0.
func (w *walk) remainder(e solve.Lin, n int64, l limit) solve.Lin {
	if q, exact := e.Over(n); exact {
		return e.AddTimes(q, -n)
	}
	r := w.system.Range(e)
	if q := solve.FloorDiv(r.Lo, n); q == solve.FloorDiv(r.Hi, n) && (l == field || !w.untrusted(e)) {
		return e.Plus(-q * n)
	}
	return w.define(solve.Def{Op: solve.Mod, X: e, Y: w.quotient(e, n), N: n}, solve.Range{Hi: n - 1}, l)
}

// masked returns e & m, or false if the mask is too ragged.
func (w *walk) masked(e solve.Lin, m int64, l limit) (solve.Lin, bool) {
	const mostRuns = 4
	if m < 0 {
		rest, ok := w.masked(e, ^m, field)
		return e.Sub(rest), ok
	}
	if m >= 1<<56 || bits.OnesCount64(uint64(m&^(m<<1))) > mostRuns {
		return e, false
	}
	if cases := w.tableOf(e); cases != nil {
		return w.mapped(cases, func(n int64) int64 { return n & m }), true
	}
	var sum solve.Lin
	for m != 0 {
		shift := bits.TrailingZeros64(uint64(m))
		length := bits.TrailingZeros64(^uint64(m >> shift))
		if shift > 0 || length%8 == 0 {
			l = field
		}
		sum = sum.AddTimes(w.bitField(e, shift, length, l), 1<<shift)
		m &^= 1<<(shift+length) - 1
	}
	return sum, true
}

// bitField returns length bits of e, from bit shift on. Flags are cheaper to solve as bits than as remainders.
func (w *walk) bitField(e solve.Lin, shift, length int, l limit) solve.Lin {
	word, from := e, shift
	if v, ok := e.Var(); ok {
		if def := w.system.Declared(v).Def; def != nil && def.Op == solve.Quot && def.N&(def.N-1) == 0 {
			word, from = def.X, shift+bits.TrailingZeros64(uint64(def.N))
		}
	}
	if r := w.system.Range(word); from == 0 && length > 1 || !w.untrusted(word) && len(word.Terms) > 1 || r.Lo>>from == r.Hi>>from {
		return w.remainder(w.quotient(e, 1<<shift), 1<<length, l)
	}
	return w.define(solve.Def{Op: solve.Bits, X: word, N: (1<<length - 1) << from}, solve.Range{Hi: 1<<length - 1}, l)
}

// arithmetic computes an operation on two integers.
func (w *walk) arithmetic(v *ir.Value, x, y value) value {
	x, y = w.force(x), w.force(y)
	width := v.Type.Bits
	out := value{taint: x.taint.and(y.taint)}
	if (x.obj == nil) != (y.obj == nil) && (v.Op == ir.OpAdd || v.Op == ir.OpSub || v.Op == ir.OpAnd) {
		if out.obj = x.obj; v.Op == ir.OpAdd && y.obj != nil {
			out.obj = y.obj
		}
	}
	if x.e.IsConst() && y.e.IsConst() {
		n, defined := compute(v.Op, x.e.Const, y.e.Const, width)
		if !defined {
			w.end()
		}
		out.e, out.fits = solve.N(n), v.Flags&ir.NoSignedWrap != 0
		return out
	}
	if out.fits = v.Flags&ir.NoSignedWrap != 0; out.fits {
		x, y = w.read(x, width, true), w.read(y, width, true)
	}
	if v.Op == ir.OpUDiv || v.Op == ir.OpURem || v.Op == ir.OpLShr {
		x = w.read(x, width, false)
	}
	out.taint = out.taint.and(x.taint)
	const mostTerms = 8
	e, ok := w.linear(v, x, y)
	if !ok || len(e.Terms) > mostTerms || !w.system.Range(e).Within(tame) {
		e = w.opaque(v.Op, width, x, y)
	}
	out.e = e
	return out
}

// linear returns the result of an operation as a sum, if it can.
func (w *walk) linear(v *ir.Value, x, y value) (solve.Lin, bool) {
	width := v.Type.Bits
	if x.e.IsConst() && (v.Op == ir.OpMul || v.Op >= ir.OpAnd) {
		x, y = y, x
	}
	k, fixed := cut(y.e.Const, width, true), y.e.IsConst()
	const steepest = 1 << 32
	switch op := v.Op; {
	case op == ir.OpAdd:
		return x.e.Add(y.e), true
	case op == ir.OpSub:
		return x.e.Sub(y.e), true
	case op == ir.OpMul && fixed:
		return x.e.Times(k), w.system.Range(x.e).Times(solve.Range{Lo: k, Hi: k}).Within(tame)
	case op == ir.OpMul:
		signed := v.Flags&ir.NoSignedWrap != 0
		return w.product(w.read(x, width, signed).e, w.read(y, width, signed).e), true
	case op == ir.OpOr && !fixed:
		return x.e.Add(y.e), w.apart(x.e, y.e) || w.apart(y.e, x.e)
	case !fixed:
		return solve.Lin{}, false
	case op == ir.OpShl && k >= 0 && k < 62:
		return x.e.Times(1 << k), w.system.Range(x.e).Times(solve.Range{Lo: 1 << k, Hi: 1 << k}).Within(tame)
	case (op == ir.OpLShr || op == ir.OpAShr) && k >= 0 && k <= 56:
		e := w.read(x, width, op == ir.OpAShr).e
		return w.quotient(e, 1<<k), op == ir.OpAShr || width < 64 || w.usually(solve.Cond{E: e})
	case op >= ir.OpSDiv && op <= ir.OpURem && k > 0 && k <= steepest:
		return w.divide(v, x, k)
	case op == ir.OpAnd:
		return w.masked(x.e, k, maskKind(v))
	case op == ir.OpOr || op == ir.OpXor:
		common, ok := w.masked(x.e, k, field)
		return x.e.Plus(k).AddTimes(common, -1-bit(op == ir.OpXor)), ok
	}
	return solve.Lin{}, false
}

func maskKind(and *ir.Value) limit {
	word := and.Args[0].Uncast()
	if word.Op == ir.OpLShr || word.Op == ir.OpAShr {
		return field
	}
	return mask
}

func (w *walk) product(x, y solve.Lin) solve.Lin {
	switch {
	case x.IsConst():
		return y.Times(x.Const)
	case y.IsConst():
		return x.Times(y.Const)
	case x.Terms[0].Var > y.Terms[0].Var:
		x, y = y, x
	}
	const largest = widest << 8
	r := w.system.Range(x).Times(w.system.Range(y))
	return w.define(solve.Def{Op: solve.Product, X: x, Y: y}, solve.Range{Lo: max(r.Lo, -largest), Hi: min(r.Hi, largest)}, written)
}

// apart reports whether all bits of low lie below those of high.
func (w *walk) apart(high, low solve.Lin) bool {
	all := high.Const
	for _, t := range high.Terms {
		all |= t.Coef
	}
	return w.system.Range(low).Within(solve.Range{Hi: all&-all - 1})
}

func (w *walk) divide(v *ir.Value, x value, k int64) (solve.Lin, bool) {
	signed, sign := v.Op == ir.OpSDiv || v.Op == ir.OpSRem, int64(1)
	e := w.read(x, v.Type.Bits, signed).e
	if q, exact := e.Over(k); exact && v.Op == ir.OpSDiv && e.Const%k == 0 {
		return q, true
	}
	if v.Flags&ir.Exact != 0 {
		w.require(implied, solve.Same(e, w.quotient(e, k).Times(k)))
	} else if !w.usually(solve.Cond{E: e}) {
		if !signed {
			return e, false
		}
		e, sign = e.Times(-1), -1
	}
	if v.Op == ir.OpSDiv || v.Op == ir.OpUDiv {
		return w.quotient(e, k).Times(sign), true
	}
	return w.remainder(e, k, written).Times(sign), true
}

// opaque returns a variable for an operation that the solver can only try values on.
func (w *walk) opaque(op ir.Op, width uint8, x, y value) solve.Lin {
	divides := op >= ir.OpSDiv && op <= ir.OpURem
	if divides {
		y = w.read(y, width, op == ir.OpSDiv || op == ir.OpSRem)
		w.require(chosen, solve.Below(solve.Lin{}, y.e))
	}
	if op == ir.OpURem || op == ir.OpSRem {
		// The solver can count through the rounds in which a remainder is its dividend.
		if x = w.read(x, width, op == ir.OpSRem); !w.untrusted(x.e) && !w.fromOutside(x.e) && w.fromOutside(y.e) && w.prefer(solve.Cond{E: x.e}, solve.Below(x.e, y.e)) {
			return x.e
		}
	}
	domain := rangeOf(width, true)
	if op == ir.OpURem {
		domain = rangeOf(width, false)
	}
	e := w.define(solve.Def{Op: solve.Other, X: x.e, Y: y.e, N: int64(op)<<8 | int64(width), Eval: func(a, b int64) int64 {
		n, _ := compute(op, a, b, width)
		return cut(n, width, op != ir.OpURem)
	}}, domain, written)
	if op == ir.OpURem && y.e.Const < widest || op == ir.OpSRem {
		w.assume(implied, solve.Below(e, y.e))
	}
	return e
}

// compute returns an operation on constants, which need not be reduced, unless that is undefined.
func compute(op ir.Op, a, b int64, width uint8) (n int64, defined bool) {
	t := ir.Type{Kind: ir.Int, Bits: width}
	return t.Eval(op, t.Cut(a), t.Cut(b))
}

// tableOf returns the definition of e if it is an element of a table, or nil.
func (w *walk) tableOf(e solve.Lin) *solve.Def {
	if v, ok := e.Var(); ok {
		if def := w.system.Declared(v).Def; def != nil && def.Op == solve.Table {
			return def
		}
	}
	return nil
}

// mapped returns the element of a table whose values went through f.
func (w *walk) mapped(table *solve.Def, f func(int64) int64) solve.Lin {
	var cases []solve.Case
	for _, c := range table.Cases {
		cases = addCase(cases, c.Range, f(c.Value))
	}
	return w.lookup(table.X, cases)
}

func addCase(cases []solve.Case, r solve.Range, n int64) []solve.Case {
	if last := len(cases) - 1; last >= 0 && cases[last].Value == n {
		cases[last].Hi = r.Hi
		return cases
	}
	return append(cases, solve.Case{Range: r, Value: n})
}

// lookup returns the value of the case that holds index.
func (w *walk) lookup(index solve.Lin, cases []solve.Case) solve.Lin {
	domain := solve.Range{Lo: cases[0].Value, Hi: cases[0].Value}
	for _, c := range cases {
		if index.IsConst() && c.Lo <= index.Const && index.Const <= c.Hi {
			return solve.N(c.Value)
		}
		domain = solve.Range{Lo: min(domain.Lo, c.Value), Hi: max(domain.Hi, c.Value)}
	}
	if len(cases) == 1 {
		return solve.N(domain.Lo)
	}
	return w.define(solve.Def{Op: solve.Table, X: index, Cases: cases}, domain, written)
}
