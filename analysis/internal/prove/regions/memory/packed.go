package memory

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Clang passes and returns a small struct by reading it as whole registers, and
// the other side writes those back. So an integer cell may cover several members:
//
//	e.rows = n;
//	e.cols = 9;
//	return e;   // one load of 8 bytes, which is cut where the last store begins

// seam returns where a write of size bytes, gap bytes past c, begins or ends inside that integer; or 0.
func seam(c *values.Cell, gap sym.Expr, size int64) int64 {
	start, fixed := gap.Int64()
	switch {
	case !fixed || size <= 0 || c.Kind != values.IntegerCell || c.Size > 8 || start >= c.Size:
		return 0
	case start > 0:
		return start
	case 0 < start+size && start+size < c.Size:
		return start + size
	}
	return 0
}

// packed returns the value of c after n, from its first cut bytes and the rest.
func (h *History) packed(n *node, c *values.Cell, cut int64) values.Value {
	half := func(off, size int64) values.Value {
		return h.lookup(n, h.CellAt(values.Value{Obj: c.Obj, E: c.Off.Plus(off)}, size, c.Kind, c.Signed, c.Path.Offset(off)))
	}
	low, high, lowBits := half(0, cut), half(cut, c.Size-cut), 8*int(cut)
	if h.fn.Target.BigEndian {
		low, high, lowBits = high, low, c.Bits()-lowBits
	}
	top := h.vals.Reduce(high, c.Bits()-lowBits, c.Signed, n.at.Scope)
	e := h.world.Derive(ranges.Definition{Op: ranges.Pack, X: low.E, Y: top, N: int64(lowBits)}, n.at.Scope)
	return values.Value{E: e, Fits: values.Fitting(c.Signed)}
}

// passed returns the value of c, which lies off bytes into an aggregate parameter.
func (h *History) passed(param *ir.Value, c *values.Cell, off sym.Expr) values.Value {
	n, fixed := off.Int64()
	if !fixed || c.Kind != values.IntegerCell {
		return unknownValue
	}
	a, at := h.world.New(ranges.Entry, sym.Machine(c.Bits(), c.Signed), 0)
	at.Owner = &values.Origin{Cell: c, Facet: values.IntFacet(c.Signed), Aggregate: param, Offset: n}
	return values.Value{E: a.Expr(), Fits: values.Fitting(c.Signed)}
}
