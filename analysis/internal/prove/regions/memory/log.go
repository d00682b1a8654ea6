package memory

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Log is what the evaluation leaves to be judged.
type Log struct {
	Accesses []Access
	Sizes    []Size
	Copies   []Copy
}

// Access is a read or write of Size bytes. An invalid Size has no bound.
type Access struct {
	Instr   *ir.Value
	Arg     int // of a call; 1 for the source of a copy; else -1
	Write   bool
	Partial bool      // it may touch less
	Addr    *ir.Value // the pointer as written
	Ptr     values.Value
	Size    sym.Expr
	Scope   *ranges.Scope
	Callee  string
	SizeOf  *libc.Expr // how the arguments give Size
}

// Size is an integer that sizes an allocation, and the scope of that.
type Size struct {
	Value *ir.Value
	Instr *ir.Value // that allocates
	Scope *ranges.Scope
}

// Copy is a call whose two buffers must not overlap, by their indices in Accesses.
type Copy struct{ To, From int }
