package verdict

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/pointsto"
	"fencepost/analysis/internal/summary"
)

// Env is everything outside its body that a function's result depends on.
type Env interface {
	pointsto.Oracle
	// Callee says how calls of a function are to be treated. Both are nil for
	// unseen code, and for a call that closes a cycle of the call graph.
	Callee(f ir.Symbol) (*summary.Summary, *libc.Model)
	// Global returns the program's definition of a global, else its
	// declaration; nil if the symbol is a function.
	Global(g ir.Symbol) *ir.Global
}
