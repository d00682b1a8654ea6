package memory

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Parsed returns some value within r that is parsed from the text at p: input, if that is.
// If the text is still as the caller left it, its object is returned too, since only the caller can tell.
func (h *History) Parsed(at values.Point, p values.Value, path *values.Path, r sym.Range) (sym.Expr, *values.Object) {
	first := h.CellAt(p, 1, values.IntegerCell, true, path)
	a, atom := h.world.New(ranges.Unknown, r, at.Scope.ID)
	byte := h.Read(at, first).E
	if source := h.world.Taint(byte); source != nil {
		atom.Kind, atom.Source = ranges.Input, source
	} else if first.Obj.Kind == values.Entry && byte.All(h.world.IsEntry) && !byte.IsConst() {
		return a.Expr(), first.Obj
	}
	return a.Expr(), nil
}

// Read returns the value of c at a point.
func (h *History) Read(at values.Point, c *values.Cell) values.Value {
	outer := h.fuel
	h.fuel = walkFuel
	x := h.lookup(h.nodes[at.Mem], c)
	h.fuel = outer
	return x
}

// IntAt returns the integer of size bytes at p as a signed or unsigned number.
func (h *History) IntAt(at values.Point, p values.Value, size int64, signed bool, path *values.Path) sym.Expr {
	return h.vals.Reduce(h.Read(at, h.CellAt(p, size, values.IntegerCell, signed, path)), 8*int(size), signed, at.Scope)
}

// PointerAt returns the pointer that is stored at p.
func (h *History) PointerAt(at values.Point, p values.Value, path *values.Path) values.Value {
	return h.Read(at, h.CellAt(p, h.fn.Target.Pointer, values.PointerCell, false, path))
}

// Holds returns where the input comes in that p points to before an instruction, or nil.
func (h *History) Holds(p values.Value, at *ir.Value) *evidence.Step {
	return h.world.Taint(h.Read(h.vals.PointAt(at), h.CellAt(p, 1, values.IntegerCell, true, p.Obj.Path.Plus(p.E))).E)
}

// Load returns what a load reads, and the cell. A volatile load, or one of a type that is not followed, has none.
func (h *History) Load(v *ir.Value) (values.Value, *values.Cell) {
	whole := v.Type.Kind == ir.Ptr || v.Type.Kind == ir.Int && int64(v.Type.Bits) == 8*v.Size
	if v.Flags&ir.Volatile != 0 || !whole {
		return h.vals.Opaque(v, h.vals.Here), nil
	}
	kind := values.IntegerCell
	if v.Type.Kind == ir.Ptr {
		kind = values.PointerCell
	}
	p := h.vals.Pointer(v.Args[0])
	c := h.CellAt(p, v.Size, kind, !h.vals.IsUnsigned(v), values.PathOf(v.Args[0]))
	if c.Load == nil {
		c.Load = v
	}
	x := h.Read(h.vals.Here, c)
	if kind == values.IntegerCell {
		h.boundTableEntries(x.E, 2)
	}
	if x.Obj != nil && x.Obj.From == c {
		h.vals.SetOrigin(x.Obj, values.Origin{Instr: v})
	} else if a := x.E.Atom(); a != 0 && x.Obj == nil {
		if origin := h.vals.OriginOf(a); origin != nil && origin.Cell == c && origin.Instr == nil {
			origin.Instr = v
		}
	}
	return x, c
}
