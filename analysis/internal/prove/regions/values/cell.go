package values

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
)

// CellKind says what a cell holds.
type CellKind uint8

const (
	IntegerCell CellKind = iota
	PointerCell
	LengthCell // a ghost cell: the length of the string of Size-byte characters
)

// A Cell is something that can be read from memory.
type Cell struct {
	Obj    *Object
	Off    sym.Expr
	Base   sym.Expr // where the array that it is in starts
	Size   int64
	Kind   CellKind
	Signed bool
	Born   int32 // the number of the latest scope that its address depends on
	Path   *Path
	Load   *ir.Value // the first instruction that read it
}

// Bits returns the width of the cell.
func (c *Cell) Bits() int { return 8 * int(c.Size) }

// Lengths returns the lengths that a string can have on the target.
func (ev *Evaluator) Lengths() sym.Range {
	return sym.Range{Hi: sym.Pow2(min(ev.PointerBits()-1, 58)).Plus(-2)}
}
