package verdict

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// limited describes what l is a limit of, for an access through p.
func (j *judge) limited(a *regions.Access, l limit, p regions.Value) evidence.Object {
	width, _ := a.Size.Int64()
	if a.Callee != "" {
		width = 0
	}
	if l.subscript == nil {
		if !l.part {
			p.Part = nil
		}
		return j.describe(p, width)
	}
	v, array := l.subscript, l.subscript.Args[0]
	out := evidence.Object{Storage: evidence.Row, Name: j.SpellPlace(array)}
	switch base := j.Value(array); {
	case array.Op == ir.OpField && array.Member != nil:
		if out.Storage = evidence.Member; out.Name == "" {
			out.Name = array.Member.Name
		}
	case base.Obj.After.Equal(sym.N(v.Int*v.Size)) && base.E.Equal(sym.Expr{}):
		return j.describe(base, v.Size)
	}
	j.locate(&out, p.Obj)
	j.measure(&out, sym.N(v.Int*v.Size), j.elementOf(array), v.Size)
	return out
}

// elementOf returns the type of the elements of the array at v, or nil.
func (j *judge) elementOf(v *ir.Value) *ir.CType {
	array := j.Pointee(v)
	if v.Member != nil {
		array = v.Member.Type
	}
	if array == nil || array.Kind != ir.CArray {
		return nil
	}
	return array.Elem
}

// describe returns the array member that p is confined to, or else its object.
// Its elements have width bytes if their type is not known.
func (j *judge) describe(p regions.Value, width int64) evidence.Object {
	o := p.Obj
	var out evidence.Object
	j.locate(&out, o)
	if part := p.Member(); part != nil {
		var elem *ir.CType
		if part.Field != nil {
			out.Name, elem = j.SpellPlace(part.Field), j.elementOf(part.Field)
		}
		if out.Storage = evidence.Member; out.Name == "" {
			out.Name = part.Name
		}
		j.measure(&out, part.Size, elem, width)
		return out
	}
	switch out.Name = j.ObjectName(o); {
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
	elem := j.ElementType(o)
	if out.Storage == evidence.Literal && len(o.Global.Init) > 0 && o.Global.Init[0].Bytes != "" {
		elem = &ir.CType{Name: "char", Size: 1}
	}
	j.measure(&out, size, elem, width)
	return out
}

// locate says where an object is declared or allocated.
func (j *judge) locate(out *evidence.Object, o *regions.Object) {
	switch {
	case o.Global != nil:
		out.Global = o.Symbol
	case o.Kind == regions.Stack && o.Site.Var != nil:
		out.Place = evidence.Place{Func: j.IR.Decl.Symbol, At: o.Site.Var.Loc}
	case o.Site != nil && (o.Kind == regions.Heap || o.Kind == regions.Stack || o.Place.At != 0):
		out.Place = j.Place(o.Site)
	}
}

func (j *judge) measure(out *evidence.Object, size sym.Expr, elem *ir.CType, width int64) {
	if elem != nil && elem.Size > 0 {
		out.Elem, width = elem.Name, elem.Size
	}
	if out.Bytes, out.ElemSize = j.Text(size), width; width > 0 {
		out.Count = j.Text(j.Unwrapped(size).Over(width))
	}
}
