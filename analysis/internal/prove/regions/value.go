package regions

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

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
	fitsSigned Fits = 1 << iota
	fitsUnsigned
	fitsBoth = fitsSigned | fitsUnsigned
)

func fitting(signed bool) Fits {
	if signed {
		return fitsSigned
	}
	return fitsUnsigned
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

	object  *Object // that it measures, or is the address of
	cell    *cell   // that it was read from
	any     bool    // it stands for any element of the cell's object
	library bool    // Instr is a library call, of which the whole program says nothing
}

// OriginOf returns the origin of an atom, or nil.
func (f *Function) OriginOf(a sym.Atom) *Origin {
	o, _ := f.World.Atom(a).Owner.(*Origin)
	return o
}

// Measures returns the object whose extent the atom is, or whose address.
func (o *Origin) Measures() *Object { return o.object }

// IsLength reports whether the atom is the length of a string.
func (o *Origin) IsLength() bool { return o != nil && o.cell != nil && o.cell.kind == lengthCell }

// DependsOnContents reports whether an atom is read from an object, or returned by a call that was given it.
func (f *Function) DependsOnContents(a sym.Atom, o *Object) bool {
	call, _ := f.World.Atom(a).Owner.(*ir.Value)
	if origin := f.OriginOf(a); origin != nil && origin.cell != nil {
		return origin.cell.obj == o
	} else if origin != nil {
		call = origin.Instr
	}
	return call != nil && f.Passes(call, o)
}

// Passes reports whether an instruction is a call with an argument into o.
func (f *Function) Passes(instr *ir.Value, o *Object) bool {
	return instr.Op == ir.OpCall && o != nil && slices.ContainsFunc(instr.Args[1:], func(arg *ir.Value) bool {
		return arg.Type.Kind == ir.Ptr && f.Value(arg).Essential().Obj == o
	})
}

// Flows reports whether the whole program may know bounds of the atom.
func (o *Origin) Flows() bool { return o != nil && (o.Param != nil || o.Instr != nil && !o.library) }

func (v Value) same(w Value) bool { return v.Obj == w.Obj && v.Part.same(w.Part) && v.E.Equal(w.E) }

// Value returns the value of v, which must dominate the places where it is used.
func (f *Function) Value(v *ir.Value) Value {
	if !f.known[v.ID] {
		f.set(v, f.late(v))
	}
	return f.values[v.ID]
}

// late computes the values that are not evaluated in order.
func (f *Function) late(v *ir.Value) Value {
	switch v.Op {
	case ir.OpConst:
		if v.Type.Bits == 1 {
			return Value{E: sym.N(v.Int), Fits: fitsUnsigned}
		}
		return Value{E: sym.N(v.Int), Fits: fitsSigned}
	case ir.OpNull:
		return f.nullPointer()
	case ir.OpGlobal:
		return Value{Obj: f.namedObject(v.Global.Symbol, v.Global)}
	case ir.OpFunc:
		return Value{Obj: f.namedObject(v.Callee.Symbol, nil)}
	case ir.OpCmp:
		s := f.points[v.ID].scope
		if c := f.comparison(v, s); c.E.Valid() && !s.Dead {
			return Value{E: f.World.Derive(ranges.Definition{Op: ranges.Test, X: c.E, N: int64(c.Rel)}, s), Fits: fitsUnsigned}
		}
	}
	at := f.points[v.ID]
	if at.scope == nil {
		at = point{scope: f.points[f.IR.Blocks[0].Values[0].ID].scope, block: f.IR.Blocks[0]}
	}
	return f.opaque(v, at)
}

// opaque returns a value for v of which only its type is known.
func (f *Function) opaque(v *ir.Value, at point) Value {
	switch v.Type.Kind {
	case ir.Ptr:
		o := f.unseenObject(Unseen, at, f.handleOf(v))
		o.Site = v
		return Value{Obj: o}
	case ir.Int:
		x := f.unknownInt(int(v.Type.Bits), !f.unsigned[v.ID], at.scope.ID)
		for _, arg := range v.Args {
			if f.known[arg.ID] {
				f.dependOn(x.E.Atom(), f.values[arg.ID].E)
			}
		}
		return x
	}
	return Value{E: sym.Invalid}
}

func (f *Function) unknownInt(bits int, signed bool, born int32) Value {
	a, _ := f.World.New(ranges.Unknown, sym.Machine(bits, signed), born)
	return Value{E: a.Expr(), Fits: fitting(signed)}
}

// dependOn records that a is computed from e in an untracked way, so that a test
// of a may be a check of the input in e.
func (f *Function) dependOn(a sym.Atom, e sym.Expr) {
	at := f.World.Atom(a)
	for b := range e.Atoms() {
		if f.World.Atom(b).Tainted && len(at.Deps) < 4 {
			at.Deps = append(at.Deps, b)
			f.World.Inherit(at, b.Expr())
		}
	}
}

// read returns an integer of some bits as a signed or unsigned number in s.
func (f *Function) read(x Value, bits int, signed bool, s *ranges.Scope) sym.Expr {
	if x.Obj != nil {
		x = Value{E: x.Obj.Addr.Add(x.E)}
	}
	if x.Fits&fitting(signed) != 0 {
		return x.E
	}
	return f.World.Wrap(x.E, bits, signed, s)
}

// Number returns the integer v as a signed or unsigned number in s.
func (f *Function) Number(v *ir.Value, signed bool, s *ranges.Scope) sym.Expr {
	if v.Type.Kind != ir.Int && v.Type.Kind != ir.Ptr {
		return sym.Invalid
	}
	return f.read(f.Value(v), int(v.Type.Bits), signed, s)
}

// Signed reports which reading suits the integer v in s: the one that its C
// type suggests, unless only the other needs no reduction.
func (f *Function) Signed(v *ir.Value, s *ranges.Scope) bool {
	signed := !f.unsigned[v.ID]
	return signed == (f.fits(f.Value(v), int(v.Type.Bits), signed, s) || !f.fits(f.Value(v), int(v.Type.Bits), !signed, s))
}

func (f *Function) fits(x Value, bits int, signed bool, s *ranges.Scope) bool {
	return x.Fits&fitting(signed) != 0 || x.E.IsConst() || f.World.RangeOf(x.E, s).Within(sym.Machine(bits, signed))
}

func (f *Function) pointerBits() int { return 8 * int(f.IR.Target.Pointer) }

// pointer returns v as a pointer, even if it is an integer passed for one.
func (f *Function) pointer(v *ir.Value) Value { return f.pointerAt(v, f.here) }

func (f *Function) pointerAt(v *ir.Value, at point) Value {
	x := f.Value(v)
	if x.Obj == nil && int(v.Type.Bits) != f.pointerBits() {
		x.E = sym.Invalid
	}
	return f.toPointer(x, at, func() *handle { return nil })
}

// toPointer returns the pointer whose address is the integer x.
func (f *Function) toPointer(x Value, at point, where func() *handle) Value {
	if x.Obj != nil {
		return x
	}
	e := x.E
	for a := range x.E.Atoms() {
		if d := f.World.Atom(a).Def; d.IsWrap() && int(d.N) == f.pointerBits() {
			e = e.Replace(a, d.X)
		}
	}
	if e.Equal(sym.Expr{}) {
		return f.nullPointer()
	}
	var base *Object
	bases := 0
	for a := range e.Atoms() {
		if origin := f.OriginOf(a); f.World.Atom(a).Address {
			if coef, linear := e.Coef(a); origin != nil && coef == 1 && linear {
				base = origin.object
			}
			bases++
		}
	}
	if base != nil && bases == 1 {
		return Value{Obj: base, E: e.Sub(base.Addr)}
	}
	o := f.unseenObject(Unseen, at, where())
	if e.IsConst() {
		o.Addr = e.Const.Wrap(f.pointerBits(), false).Expr()
	}
	return Value{Obj: o}
}

// Rewritten reports whether p may point into a string from outside that something
// may have changed before an instruction. Tests of its characters then say nothing of its size.
func (f *Function) Rewritten(p Value, at *ir.Value) bool {
	return slices.ContainsFunc(p.Targets(), func(t Value) bool {
		o := t.Obj
		for o.likely != nil {
			o = o.likely().Essential().Obj
		}
		return o.Kind == Foreign && o.length.Valid() && !f.length(f.points[at.ID], Value{Obj: o}, 1, o.where).Equal(o.length)
	})
}
