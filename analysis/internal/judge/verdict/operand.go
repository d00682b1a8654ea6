package verdict

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// Operand is what a bounds check would test.
type Operand struct {
	Known    bool
	Arg      int    // the call's argument, or -1 for the subscript of the access
	Length   bool   // the length of the string at Arg, not its value
	Unsigned bool   // its C type is
	Bits     int    // of its C type
	Sized    bool   // it is the subscript of an array whose type has a length there
	Of       ir.ID  // the OpIndex that it is the subscript of
	Value    string // if it is the same on every run
	Min, Max string // the values that keep the access inside; Max is inclusive
	End      string // Max + 1

	BothSides bool        // the callee lets it out on the other side too
	Others    []Subscript // of the same access, and not proved either
}

// Subscript is an index of an array of arrays.
type Subscript struct {
	Array                string
	Length               int64
	Unsigned             bool
	OpenBelow, OpenAbove bool
}

// An operand is the subscript or argument that a bounds check would test.
type operand struct {
	Operand
	value    sym.Expr
	min, max sym.Expr
	of       *ir.Value // the OpIndex that it is the subscript of
}

var noOperand = operand{value: sym.Invalid, min: sym.Invalid, max: sym.Invalid}

func (j *judge) operandFor(v *ir.Value, arg int, s *ranges.Scope) operand {
	o := noOperand
	o.Known, o.Arg, o.value, o.Unsigned = true, arg, j.Number(v, j.Signed(v, s), s), j.writtenUnsigned(v, s)
	for (v.Op == ir.OpSExt || v.Op == ir.OpZExt) && j.Declared(v) == nil {
		v = v.Args[0]
	}
	o.Bits = int(v.Type.Bits)
	return o
}

// writtenUnsigned reports whether the expression that gives v has an unsigned type.
func (j *judge) writtenUnsigned(v *ir.Value, s *ranges.Scope) bool {
	if t := j.Declared(v); t != nil && (t.Kind == ir.CSigned || t.Kind == ir.CUnsigned) {
		return t.Kind == ir.CUnsigned
	}
	switch v.Op {
	case ir.OpZExt, ir.OpUDiv, ir.OpURem, ir.OpLShr:
		return true
	case ir.OpSExt, ir.OpConst, ir.OpSDiv, ir.OpSRem, ir.OpAShr:
		return false
	case ir.OpAdd, ir.OpSub, ir.OpMul:
		return v.Flags&(ir.NoSignedWrap|ir.PointerDifference) == 0
	}
	size := int64(v.Type.Bits) == 8*j.IR.Target.Pointer && j.World.Global(j.Value(v).E).Lo.Sign() >= 0
	return v.Flags&ir.Unsigned != 0 || size || !j.Signed(v, s)
}

// operandOf returns what decides whether an access through p keeps to the object of l.
func (j *judge) operandOf(a *regions.Access, l proof.Limit, p regions.Value) operand {
	if v := l.Subscript; v != nil {
		o := j.operandFor(v.Args[1], -1, a.Scope)
		o.min, o.max, o.Sized, o.of = sym.Expr{}, sym.N(v.Int-1), true, v
		return o
	}
	before, after := p.Obj.Before.Add(p.E), p.Obj.After.Sub(p.E)
	if l.Part && p.Member() != nil {
		before = p.E.Sub(p.Member().Start)
		after = p.Member().Size.Sub(before)
	}
	before, after = j.Unwrapped(before), j.Unwrapped(after)
	if a.Callee == "" {
		return j.indexOperand(a, before, after)
	}
	if j.Value(a.Addr).Essential().Obj != a.Ptr.Essential().Obj { // the argument only leads to the pointer
		return noOperand
	}
	if index := j.indexOperand(a, before, after); a.Size.IsConst() && index.Known && !index.value.IsConst() {
		return index
	}
	return j.lengthOperand(a, a.SizeOf, after)
}

// indexOperand returns the last subscript on the way to an access, which has some room on both sides.
func (j *judge) indexOperand(a *regions.Access, before, after sym.Expr) operand {
	for v := a.Addr; v.Op == ir.OpField || v.Op == ir.OpIndex; v = v.Args[0] {
		decays := v.Op == ir.OpIndex && v.Int >= 0 && v.Args[1].Op == ir.OpConst && (v != a.Addr || a.Callee != "")
		if v.Op == ir.OpIndex && v.Size > 0 && !decays {
			o, index := j.operandFor(v.Args[1], -1, a.Scope), j.Unwrapped(j.Value(v.Args[1]).E)
			o.min, o.max = index.Sub(proof.Floor(before, v.Size)), index.Add(proof.Floor(after.Sub(a.Size), v.Size))
			o.of = v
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
	case libc.Const, libc.Returned, libc.Formatted, libc.Line, libc.Word, libc.Bits, libc.Loaded, libc.Total, libc.Inet:
		return noOperand
	case libc.Len:
		o := noOperand
		if e.N < libc.Indirect && a.SizeOf.Op == libc.Add && a.SizeOf.Y.Op == libc.Const && size.Content() <= 1 {
			o.Operand = Operand{Known: true, Arg: int(e.N), Length: true, Unsigned: true}
			o.value, o.max = size.Plus(-a.SizeOf.Y.N), room.Plus(-a.SizeOf.Y.N)
		}
		return o
	case libc.Arg, libc.SignedArg:
		o := j.operandFor(a.Instr.Args[e.N+1], int(e.N), a.Scope)
		if unit := ratio(size, j.Unwrapped(o.value)); unit > 0 {
			o.max = proof.Floor(room, unit)
		} else if a.SizeOf.Op == libc.Min || a.SizeOf.Op == libc.Max {
			o.max = room
		}
		o.min = sym.Expr{}
		return o
	}
	x, y := j.lengthOperand(a, e.X, room), j.lengthOperand(a, e.Y, room)
	if m := libc.Lookup(a.Callee); e.Op == libc.Mul && m != nil && m.Callback != nil {
		return x // the count of a sort or search: no check can mend the size of an element
	}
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

// worded returns the operand as text.
func (j *judge) worded(o operand) Operand {
	if o.of != nil {
		o.Of = o.of.ID
	}
	o.Min, o.Max, o.End = j.Text(o.min), j.Text(o.max), j.Text(o.max.Plus(1))
	// A limit that only a wrap can break is no use to a reader.
	if room := j.Unwrapped(o.max.Sub(o.value)); !o.value.IsConst() && room.Valid() && room.IsConst() && room.Const.Sign() >= 0 {
		o.Max, o.End = "", ""
	}
	return o.Operand
}

// sides says which sides a check of the operand would have to cover.
func (j *judge) sides(f *Finding, o operand, open []proof.Limit, s *ranges.Scope) {
	for _, l := range open {
		f.OpenBelow, f.OpenAbove = f.OpenBelow || l.Below, f.OpenAbove || !l.Below
		if v := l.Subscript; v != nil && v != o.of && o.Known {
			f.Operand.addOther(Subscript{Array: j.SpellArray(v.Args[0]), Length: v.Int, Unsigned: j.writtenUnsigned(v.Args[1], s)}, l.Below)
		}
	}
	switch {
	case !o.Known:
	case o.Arg >= 0:
		// A length that is negative as it is written becomes huge.
		f.OpenBelow = f.Below || !o.Length && !j.Implied(s, sym.AtMost(sym.Expr{}, o.value))
		f.OpenAbove = f.OpenAbove && (!f.OpenBelow || !j.Implied(s, sym.AtMost(o.value, o.max)))
	case o.min.Valid() && o.max.Valid():
		f.OpenBelow = f.OpenBelow && !j.Implied(s, sym.AtMost(o.min, o.value))
		f.OpenAbove = f.OpenAbove && !j.Implied(s, sym.AtMost(o.value, o.max))
	}
}

func (o *Operand) addOther(s Subscript, below bool) {
	if n := len(o.Others); n == 0 || o.Others[n-1].Array != s.Array {
		o.Others = append(o.Others, s)
	}
	last := &o.Others[len(o.Others)-1]
	last.OpenBelow, last.OpenAbove = last.OpenBelow || below, last.OpenAbove || !below
}

// Unterminated reports whether the finding is of a call that reads a string in search of its end.
func (f *Finding) Unterminated() bool {
	return f.Seen.Unterminated || f.Script == nil && !f.Write && f.Operand.Length && f.Operand.Arg == f.Arg
}
