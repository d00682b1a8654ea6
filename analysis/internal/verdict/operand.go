package verdict

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/ranges"
	"fencepost/analysis/internal/regions"
	"fencepost/analysis/internal/summary"
	"fencepost/analysis/internal/sym"
)

// Operand is what a bounds check would test.
type Operand struct {
	Known    bool
	Arg      int    // the call's argument, or -1 for the subscript of the access
	Length   bool   // the length of the string at Arg, not its value
	Unsigned bool   // its C type is
	Value    string // under the evidence
	Min, Max string // the values that keep the access inside; Max is inclusive
	End      string // Max + 1
}

// An operand is the subscript or argument that a bounds check would test.
type operand struct {
	Operand
	value    sym.Expr
	min, max sym.Expr
}

var noOperand = operand{value: sym.Invalid, min: sym.Invalid, max: sym.Invalid}

// floor returns e / d rounded down for d > 0, if that is a polynomial.
func floor(e sym.Expr, d int64) sym.Expr {
	if q, r := e.Split(d); e.Valid() && r.IsConst() {
		return q
	}
	return sym.Invalid
}

func (j *judge) operandFor(v *ir.Value, arg int, s *ranges.Scope) operand {
	o := noOperand
	o.Known, o.Arg, o.value = true, arg, j.Number(v, j.Signed(v, s), s)
	written := v
	if v.Op == ir.OpSExt || v.Op == ir.OpZExt {
		written = v.Args[0]
	}
	o.Unsigned = v.Op == ir.OpZExt || v.Op != ir.OpSExt && j.World.Global(o.value).Lo.Sign() >= 0 && written.Op != ir.OpConst && !j.Signed(written, s)
	return o
}

// operandOf returns what decides whether an access through p keeps to the object of l.
func (j *judge) operandOf(a *regions.Access, l limit, p regions.Value) operand {
	if v := l.subscript; v != nil {
		o := j.operandFor(v.Args[1], -1, a.Scope)
		o.min, o.max = sym.Expr{}, sym.N(v.Int-1)
		return o
	}
	before, after := p.Obj.Before.Add(p.E), p.Obj.After.Sub(p.E)
	if l.part && p.Part != nil {
		before = p.E.Sub(p.Part.Start)
		after = p.Part.Size.Sub(before)
	}
	before, after = j.Unwrapped(before), j.Unwrapped(after)
	if a.Callee != "" {
		return j.lengthOperand(a, a.SizeOf, after)
	}
	for v := a.Addr; v.Op == ir.OpField || v.Op == ir.OpIndex; v = v.Args[0] {
		decays := v.Op == ir.OpIndex && v.Int >= 0 && v.Args[1].Op == ir.OpConst && v != a.Addr
		if v.Op == ir.OpIndex && v.Size > 0 && !decays {
			o, index := j.operandFor(v.Args[1], -1, a.Scope), j.Unwrapped(j.Value(v.Args[1]).E)
			o.min, o.max = index.Sub(floor(before, v.Size)), index.Add(floor(after.Sub(a.Size), v.Size))
			return o
		}
	}
	return noOperand
}

// lengthOperand returns the argument that decides the size e of a library call's access.
func (j *judge) lengthOperand(a *regions.Access, e *libc.Expr, room sym.Expr) operand {
	if e == nil {
		return noOperand
	}
	size := j.Unwrapped(a.Size)
	switch e.Op {
	case libc.Const, libc.Returned, libc.Formatted, libc.Line:
		return noOperand
	case libc.Len:
		o := noOperand
		if a.SizeOf.Op == libc.Add && a.SizeOf.Y.Op == libc.Const && size.Content() <= 1 {
			o.Operand = Operand{Known: true, Arg: int(e.N), Length: true, Unsigned: true}
			o.value, o.max = size.Plus(-a.SizeOf.Y.N), room.Plus(-a.SizeOf.Y.N)
		}
		return o
	case libc.Arg, libc.SignedArg:
		o := j.operandFor(a.Instr.Args[e.N+1], int(e.N), a.Scope)
		if unit := ratio(size, j.Unwrapped(o.value)); unit > 0 {
			o.max = floor(room, unit)
		} else if a.SizeOf.Op == libc.Min || a.SizeOf.Op == libc.Max {
			o.max = room
		}
		o.min = sym.Expr{}
		return o
	}
	x, y := j.lengthOperand(a, e.X, room), j.lengthOperand(a, e.Y, room)
	if !x.Known || y.Known && x.value.IsConst() && (!y.value.IsConst() || e.Op == libc.Mul && !y.value.Equal(sym.N(1))) || x.Length && y.Known && e.Op == libc.Min {
		return y
	}
	return x
}

// ratio returns the n for which x is n times y, or 0.
func ratio(x, y sym.Expr) int64 {
	a, b := x.Const.Clamp(), y.Const.Clamp()
	if len(x.Terms) > 0 && len(y.Terms) > 0 {
		a, b = x.Terms[0].Coef, y.Terms[0].Coef
	}
	if b == 0 || !x.Equal(y.Times(a/b)) {
		return 0
	}
	return a / b
}

// argumentOf returns the integer argument that decides whether a trigger fires.
func (j *judge) argumentOf(c *regions.Call, t *summary.Trigger) operand {
	for a := range t.Goal.Atoms() {
		atom := &c.Summary.Atoms[a-1]
		coef, linear := t.Goal.Coef(a)
		if !linear || (coef < 0) != t.Below {
			continue
		}
		o := noOperand
		switch {
		case atom.Kind == summary.Parameter && c.Argument(atom.N) != nil && c.Argument(atom.N).Type.Kind == ir.Int:
			o = j.operandFor(c.Argument(atom.N), int(atom.N), c.Scope)
		case atom.Kind == summary.Length && c.Summary.Objects[atom.Object-1].Kind == summary.Argument && atom.X.Equal(sym.Expr{}):
			o.Operand = Operand{Known: true, Arg: int(c.Summary.Objects[atom.Object-1].N), Length: true, Unsigned: true}
			o.value = c.Expr(a.Expr())
		default:
			continue
		}
		slack := j.Unwrapped(c.Expr(sym.Combine(-1, t.Goal, coef, a.Expr()))).Plus(-1)
		if coef > 0 {
			o.max = floor(slack, coef)
		} else {
			o.min = floor(slack, -coef).Neg()
		}
		return o
	}
	return noOperand
}

// worded returns the operand as text, with its value under a witness if there is one.
func (j *judge) worded(o operand, w *ranges.Witness) Operand {
	if w != nil && o.Known {
		o.Value = j.valueText(o.value, w)
	}
	o.Min, o.Max, o.End = j.Text(o.min), j.Text(o.max), j.Text(o.max.Plus(1))
	return o.Operand
}

func readsLength(e *libc.Expr) bool {
	return e != nil && (e.Op == libc.Len || e.Op == libc.Formatted || readsLength(e.X) || readsLength(e.Y))
}

// sides says which sides a check of the operand would have to cover.
func (j *judge) sides(f *Finding, o operand, open []limit, s *ranges.Scope) {
	for _, l := range open {
		f.OpenBelow, f.OpenAbove = f.OpenBelow || l.below, f.OpenAbove || !l.below
	}
	switch {
	case !o.Known:
	case o.Arg >= 0:
		f.OpenBelow = f.Below || !o.Length && !j.implied(s, sym.AtMost(sym.Expr{}, o.value))
	case o.min.Valid() && o.max.Valid():
		f.OpenBelow = f.OpenBelow && !j.implied(s, sym.AtMost(o.min, o.value))
		f.OpenAbove = f.OpenAbove && !j.implied(s, sym.AtMost(o.value, o.max))
	}
}

// footprint says which bytes are touched under a witness.
func (j *judge) footprint(f *Finding, w *ranges.Witness, start, size sym.Expr) {
	f.Offset, f.Bytes = j.valueText(start, w), j.valueText(size, w)
	if n := f.Object.ElemSize; n > 0 && f.Offset != "" {
		f.Index = j.Text(floor(j.Unwrapped(w.Value(start)), n))
	}
}

// valueText returns e under a witness, or "" if input is free to choose it.
func (j *judge) valueText(e sym.Expr, w *ranges.Witness) string {
	if !e.Valid() {
		return ""
	}
	if e = w.Value(e); w.Input != nil && j.World.Taint(e) != nil {
		return ""
	}
	return j.Text(e)
}
