package verdict

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// This is the overflow analysis of Nazaré et al., section 4.2, with a search for
// a witness in place of a check at run time.

const maxSliceDepth = 6

// findSizeOverflows reports the operations that wrap on the way to the size of an allocation.
func (j *judge) findSizeOverflows() {
	for _, size := range j.Sizes {
		j.findOverflowIn(size.Value, size.Scope, 0)
	}
}

// findOverflowIn reports the first operation in v that wraps while s is still reached.
func (j *judge) findOverflowIn(v *ir.Value, s *ranges.Scope, depth int) bool {
	switch v.Op {
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpShl, ir.OpTrunc, ir.OpZExt, ir.OpSExt:
	default:
		return false
	}
	if depth == maxSliceDepth {
		return false
	}
	found := slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return j.findOverflowIn(arg, s, depth+1) })
	exact, signed := j.exact(v, s), v.Flags&ir.NoSignedWrap != 0
	goal := sym.Below(sym.Machine(int(v.Type.Bits), signed).Hi.Expr(), exact).E
	if !exact.Valid() || j.measuresString(j.Unwrapped(exact)) && v.Type.Bits >= 32 || j.World.Refute(s, sym.Cond{E: goal}) != ranges.Open {
		return found
	}
	if !found {
		w, _ := j.World.Find(ranges.Hunt{Scope: s, Goal: goal})
		if w == nil {
			return false
		}
		j.reportWrap(v, exact, signed, w, Finding{Steps: j.steps(w, w.Input, goal, s)})
	}
	j.faults = append(j.faults, fault{cause: cause{problem: SizeOverflow, goal: goal, scope: s}})
	return true
}

// exact returns what v would be without a limit on its bits, or an invalid value
// if it cannot make a size too small. A sum that overflows a signed type gives a
// size that no allocation grants, and so does a difference below zero.
func (j *judge) exact(v *ir.Value, s *ranges.Scope) sym.Expr {
	unsigned := func(v *ir.Value) bool {
		return (v.Op == ir.OpAdd || v.Op == ir.OpMul) && v.Flags&ir.NoSignedWrap == 0 && v.Args[0].Op != ir.OpSExt && v.Args[1].Op != ir.OpSExt
	}
	number := func(i int) sym.Expr {
		arg := v.Args[i]
		return j.Number(arg, arg.Op == ir.OpSExt || !unsigned(v) && !unsigned(arg) && j.Signed(arg, s), s)
	}
	switch {
	case v.Op == ir.OpMul:
		return number(0).Mul(number(1))
	case v.Op == ir.OpAdd && v.Flags&ir.NoSignedWrap == 0 && (v.Args[1].Op != ir.OpConst || v.Args[1].Int > 0):
		return number(0).Add(number(1))
	case v.Op == ir.OpShl && v.Args[1].Op == ir.OpConst && v.Args[1].Int >= 0 && v.Args[1].Int < int64(v.Type.Bits):
		return number(0).Mul(sym.Pow2(int(v.Args[1].Int)).Expr())
	case v.Op == ir.OpTrunc && (v.Type.Bits < 32 || v.Args[0].Op == ir.OpMul):
		return number(0)
	}
	return sym.Invalid
}

func (j *judge) reportWrap(op *ir.Value, exact sym.Expr, signed bool, w *ranges.Witness, about Finding) {
	if slices.Contains(j.overflows, op) {
		return
	}
	j.overflows = append(j.overflows, op)
	f := Finding{
		Site: Site{At: op.Loc, Arg: -1}, Problem: SizeOverflow, Verdict: witnessVerdict(w.Input, false), Access: -1,
		Object: about.Object, Bits: int(op.Type.Bits), Steps: about.Steps,
	}
	r := w.Range(exact)
	if value := r.Lo; value.Finite() && r.Lo == r.Hi || !sym.Machine(f.Bits, signed).Has(value) && value.Sign() > 0 && value.Finite() && len(exact.Terms) == 1 {
		if stride := exact.Content(); stride > 1 {
			_, up := exact.Const.Sub(value).Floor(stride)
			value = value.Plus(up)
		}
		f.Exact, f.Wrapped = value.String(), value.Wrap(f.Bits, signed).String()
	}
	j.add(f, cause{goal: sym.Invalid, scope: j.World.Scope(0)})
}

// blameWrap reports an overrun f as the wrap of its object's size, or of a guard
// in s, if the witness needs one. A wrap in what is touched stays with the access.
func (j *judge) blameWrap(f Finding, s *ranges.Scope, w *ranges.Witness, touched, size sym.Expr) bool {
	suspects := []sym.Expr{size}
	for g := range s.Since(nil, 8) {
		suspects = append(suspects, g.E)
	}
	for _, e := range suspects {
		for a := range e.Atoms() {
			at := j.World.Atom(a)
			if !at.Def.IsWrap() || at.Def.Unintended() || touched.Has(a) {
				continue
			}
			op, exact := j.wrapping(a), at.Def.X
			if op != nil && j.exact(op, s).Valid() {
				exact = j.exact(op, s)
			}
			if op != nil && w.Range(exact).Meet(at.Range).Empty() {
				f.Steps = slices.DeleteFunc(slices.Clone(f.Steps), func(step evidence.Step) bool { return step.Place == j.Place(op) })
				f.Steps = append(f.Steps, evidence.Step{Kind: evidence.Accessed, Place: evidence.Place{Func: j.IR.Decl.Symbol, At: f.At}, Callee: f.Callee})
				j.reportWrap(op, exact, at.Def.Op == ranges.WrapSigned, w, f)
				return true
			}
		}
	}
	return false
}

// wrapping returns the operation whose result the atom a reduces, or nil if it is a mere change of sign.
func (j *judge) wrapping(a sym.Atom) *ir.Value {
	d := j.World.Atom(a).Def
	for _, v := range j.IR.Values {
		wraps := v.Op == ir.OpTrunc || (v.Op == ir.OpAdd || v.Op == ir.OpSub || v.Op == ir.OpMul || v.Op == ir.OpShl) && v.Flags&ir.NoSignedWrap == 0
		if wraps && int64(v.Type.Bits) == d.N && !j.ScopeAt(v).Dead && j.Unwrapped(j.Value(v).E).Equal(j.Unwrapped(d.X)) {
			return v
		}
	}
	return nil
}
