package values

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// IsLiteral reports whether v is a string literal as written, which no library call can overrun by reading it as a string.
func IsLiteral(v *ir.Value) bool {
	v = v.Unstepped()
	return v.Op == ir.OpGlobal && v.Global.Name == ""
}

// Value is a pointer E bytes into Obj, or with no Obj an integer.
//
// An integer of n bits is known only modulo 2^n, so that wrapping arithmetic
// stays polynomial; it is reduced to a signed or unsigned number where it is
// compared, divided or widened.
type Value struct {
	E    sym.Expr
	Obj  *Object
	Part *Part
	Fits Fits
}

// Fits says under which readings an integer needs no reduction.
type Fits uint8

const (
	FitsSigned Fits = 1 << iota
	FitsUnsigned
	FitsBoth = FitsSigned | FitsUnsigned
)

// Fitting returns the Fits of one reading.
func Fitting(signed bool) Fits {
	if signed {
		return FitsSigned
	}
	return FitsUnsigned
}

// IntFacet returns the facet for a reading of an integer.
func IntFacet(signed bool) flow.Facet {
	if signed {
		return flow.Signed
	}
	return flow.Unsigned
}

// Origin ties an atom to the parameter, load or call that it is a facet of.
type Origin struct {
	Param, Instr *ir.Value
	Facet        flow.Facet

	object     *Object // that it measures, or is the address of
	Cell       *Cell   // that it was read from
	ParsedFrom *Object // the caller's object whose text it was parsed from, so that input there taints it
	Library    bool    // Instr is a library call, of which the whole program says nothing

	// The atom is what an aggregate parameter holds Offset bytes in.
	Aggregate *ir.Value
	Offset    int64
}

// OriginOf returns the origin of an atom, or nil.
func (ev *Evaluator) OriginOf(a sym.Atom) *Origin {
	o, _ := ev.World.Atom(a).Owner.(*Origin)
	return o
}

// Measures returns the object whose extent the atom is, or whose address.
func (o *Origin) Measures() *Object { return o.object }

// Flows reports whether the whole program may know bounds of the atom.
func (o *Origin) Flows() bool { return o != nil && (o.Param != nil || o.Instr != nil && !o.Library) }

// Same reports whether two values are written alike. Values that are not may still be equal.
func (p Value) Same(q Value) bool { return p.Obj == q.Obj && p.Part.same(q.Part) && p.E.Equal(q.E) }

// Value returns the value of v, which must dominate the places where it is used.
func (ev *Evaluator) Value(v *ir.Value) Value {
	if !ev.known[v.ID] {
		ev.Set(v, ev.late(v))
	}
	return ev.values[v.ID]
}

// late computes the values that are not evaluated in order.
func (ev *Evaluator) late(v *ir.Value) Value {
	switch v.Op {
	case ir.OpConst:
		if v.Type.Bits == 1 {
			return Value{E: sym.N(v.Int), Fits: FitsUnsigned}
		}
		return Value{E: sym.N(v.Int), Fits: FitsSigned}
	case ir.OpNull:
		return ev.NullPointer()
	case ir.OpGlobal:
		return Value{Obj: ev.NamedObject(v.Global.Symbol, v.Global)}
	case ir.OpFunc:
		return Value{Obj: ev.NamedObject(v.Callee.Symbol, nil)}
	case ir.OpCmp:
		s := ev.points[v.ID].Scope
		if c := ev.comparison(v, s); c.E.Valid() && !s.Dead {
			return Value{E: ev.World.Derive(ranges.Definition{Op: ranges.Test, X: c.E, N: int64(c.Rel)}, s), Fits: FitsUnsigned}
		}
	}
	at := ev.points[v.ID]
	if at.Scope == nil {
		at = Point{Scope: ev.points[ev.IR.Blocks[0].Values[0].ID].Scope, Block: ev.IR.Blocks[0]}
	}
	return ev.Opaque(v, at)
}

// Opaque returns a value for v of which only its type is known.
func (ev *Evaluator) Opaque(v *ir.Value, at Point) Value {
	switch v.Type.Kind {
	case ir.Ptr:
		o := ev.UnseenObject(Unseen, at, PathOf(v))
		o.Site = v
		return Value{Obj: o}
	case ir.Int:
		x := ev.UnknownInt(int(v.Type.Bits), !ev.unsigned[v.ID], at.Scope.ID)
		for _, arg := range v.Args {
			if ev.known[arg.ID] {
				ev.World.Inherit(ev.World.Atom(x.E.Atom()), ev.values[arg.ID].E)
			}
		}
		return x
	}
	return Value{E: sym.Invalid}
}

// UnknownInt returns a new integer that belongs to the scope numbered born.
func (ev *Evaluator) UnknownInt(bits int, signed bool, born int32) Value {
	a, _ := ev.World.New(ranges.Unknown, sym.Machine(bits, signed), born)
	return Value{E: a.Expr(), Fits: Fitting(signed)}
}

// Reduce returns an integer of some bits as a signed or unsigned number in s.
func (ev *Evaluator) Reduce(x Value, bits int, signed bool, s *ranges.Scope) sym.Expr {
	if x.Obj != nil {
		x = Value{E: x.Obj.Addr.Add(x.E)}
	}
	if x.Fits&Fitting(signed) != 0 {
		return x.E
	}
	return ev.World.Wrap(x.E, bits, signed, s)
}

// Number returns the integer v as a signed or unsigned number in s.
func (ev *Evaluator) Number(v *ir.Value, signed bool, s *ranges.Scope) sym.Expr {
	if v.Type.Kind != ir.Int && v.Type.Kind != ir.Ptr {
		return sym.Invalid
	}
	return ev.Reduce(ev.Value(v), int(v.Type.Bits), signed, s)
}

// Signed reports which reading suits the integer v in s: the one that its C
// type suggests, unless only the other needs no reduction.
func (ev *Evaluator) Signed(v *ir.Value, s *ranges.Scope) bool {
	signed := !ev.unsigned[v.ID]
	return signed == (ev.Fits(ev.Value(v), int(v.Type.Bits), signed, s) || !ev.Fits(ev.Value(v), int(v.Type.Bits), !signed, s))
}

// Fits reports whether x needs no reduction in s to be a signed or unsigned number of some bits.
func (ev *Evaluator) Fits(x Value, bits int, signed bool, s *ranges.Scope) bool {
	return x.Fits&Fitting(signed) != 0 || x.E.IsConst() || ev.World.RangeOf(x.E, s).Within(sym.Machine(bits, signed))
}

// PointerBits returns the width of a pointer on the target.
func (ev *Evaluator) PointerBits() int { return 8 * int(ev.IR.Target.Pointer) }

// Pointer returns v as a pointer, even if it is an integer passed for one.
func (ev *Evaluator) Pointer(v *ir.Value) Value { return ev.PointerIn(v, ev.Here) }

// PointerIn is Pointer at another point than the current one.
func (ev *Evaluator) PointerIn(v *ir.Value, at Point) Value {
	x := ev.Value(v)
	if x.Obj == nil && int(v.Type.Bits) != ev.PointerBits() {
		x.E = sym.Invalid
	}
	return ev.ToPointer(x, at, func() *Path { return nil })
}

// ToPointer returns the pointer whose address is the integer x.
func (ev *Evaluator) ToPointer(x Value, at Point, path func() *Path) Value {
	if x.Obj != nil {
		return x
	}
	e := x.E
	for a := range x.E.Atoms() {
		if d := ev.World.Atom(a).Def; d.IsWrap() && int(d.N) == ev.PointerBits() {
			e = e.Replace(a, d.X)
		}
	}
	if e.Equal(sym.Expr{}) {
		return ev.NullPointer()
	}
	var base *Object
	bases := 0
	for a := range e.Atoms() {
		if origin := ev.OriginOf(a); ev.World.Atom(a).Address {
			if coef, linear := e.Coef(a); origin != nil && coef == 1 && linear {
				base = origin.object
			}
			bases++
		}
	}
	if base != nil && bases == 1 {
		return Value{Obj: base, E: e.Sub(base.Addr)}
	}
	o := ev.UnseenObject(Unseen, at, path())
	if e.IsConst() {
		o.Addr = e.Const.Wrap(ev.PointerBits(), false).Expr()
	}
	return Value{Obj: o}
}
