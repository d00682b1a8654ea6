package proof

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// Limited describes what l is a limit of, for an access through p.
func (f *Function) Limited(a *regions.Access, l Limit, p regions.Value) evidence.Object {
	width, _ := a.Size.Int64()
	if a.Callee != "" {
		width = 0
	}
	if l.Subscript == nil {
		if !l.Part {
			p.Part = nil
		}
		return f.Describe(p, width)
	}
	v, array := l.Subscript, l.Subscript.Args[0]
	out := evidence.Object{Storage: evidence.Row, Name: f.SpellPlace(array)}
	switch base := f.Value(array); {
	case array.Op == ir.OpField && array.Member != nil:
		if out.Storage = evidence.Member; out.Name == "" {
			out.Name = array.Member.Name
		}
	case base.Obj.After.Equal(sym.N(v.Int*v.Size)) && base.E.Equal(sym.Expr{}):
		return f.Describe(base, v.Size)
	}
	f.locate(&out, p.Obj)
	f.measure(&out, sym.N(v.Int*v.Size), f.elementOf(array), v.Size)
	return out
}

// elementOf returns the type of the elements of the array at v, or nil.
func (f *Function) elementOf(v *ir.Value) *ir.CType {
	array := f.Pointee(v)
	if v.Member != nil {
		array = v.Member.Type
	}
	if array == nil || array.Kind != ir.CArray {
		return nil
	}
	return array.Elem
}

// Describe returns the array member that p is confined to, or else its object.
// Its elements have width bytes if their type is not known.
func (f *Function) Describe(p regions.Value, width int64) evidence.Object {
	o := p.Obj
	var out evidence.Object
	f.locate(&out, o)
	if part := p.Member(); part != nil {
		var elem *ir.CType
		if part.Field != nil {
			out.Name, elem = f.SpellPlace(part.Field), f.elementOf(part.Field)
		}
		if out.Storage = evidence.Member; out.Name == "" {
			out.Name = part.Name
		}
		f.measure(&out, part.Size, elem, width)
		return out
	}
	switch out.Name = f.ObjectName(o); {
	case o.Kind == regions.Stack && o.Site.Var != nil:
		out.Storage = evidence.Local
	case o.Kind == regions.Heap || o.Kind == regions.Stack:
		out.Storage = evidence.Heap
	case o.Global != nil && o.Global.Name == "":
		out.Storage = evidence.Literal
	case o.Global != nil:
		out.Storage = evidence.Static
	}
	size := o.After
	if !o.Before.Equal(sym.Expr{}) {
		size = sym.Invalid
	}
	elem := f.ElementType(o)
	if out.Storage == evidence.Literal && len(o.Global.Init) > 0 && o.Global.Init[0].Bytes != "" {
		elem = &ir.CType{Name: "char", Size: 1}
	}
	f.measure(&out, size, elem, width)
	return out
}

// locate says where an object is declared or allocated.
func (f *Function) locate(out *evidence.Object, o *regions.Object) {
	switch {
	case o.Global != nil:
		out.Global = o.Symbol
	case o.Kind == regions.Stack && o.Site.Var != nil:
		out.Place = evidence.Place{Func: f.IR.Decl.Symbol, At: o.Site.Var.Loc}
	case o.Site != nil && (o.Kind == regions.Heap || o.Kind == regions.Stack || o.Place.At != 0):
		out.Place = f.Place(o.Site)
	}
}

func (f *Function) measure(out *evidence.Object, size sym.Expr, elem *ir.CType, width int64) {
	if elem != nil && elem.Size > 0 {
		out.Elem, width = elem.Name, elem.Size
	}
	if out.Bytes, out.ElemSize = f.Text(size), width; width > 0 {
		out.Count = f.Text(f.Unwrapped(size).Over(width))
	}
}

// Floor returns e / d rounded down for d > 0, if that is a polynomial.
func Floor(e sym.Expr, d int64) sym.Expr {
	if q, r := e.Split(d); e.Valid() && r.IsConst() {
		return q
	}
	return sym.Invalid
}
