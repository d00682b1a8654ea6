// Package calls instantiates the summary of a callee at a call: the callee's
// parameters become the arguments, and what it read on entry is read from the
// caller's memory.
//
//	char *make(int n) { return malloc(n + 1); }  // summary: a fresh object of n + 1 bytes
//	p = make(7);                                 // a new heap object of 8 bytes
//
// Atoms and objects are translated when they are first needed, so a call costs
// little more than the parts of the summary that the caller uses.
//
// The package must not know the callee's body, library models, how a summary is
// made, or whether its obligations are met.
package calls

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/lifetime"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/strs"
	"fencepost/analysis/internal/prove/regions/values"
)

// Caller applies summaries in one function.
type Caller struct {
	world *ranges.World
	vals  *values.Evaluator
	mem   *memory.History
	strs  *strs.Lengths
	frees *lifetime.Tracker
	log   *memory.Log

	results map[*ir.Value][]values.Value // of the calls that have several
}

// New returns the caller for the function that vals evaluates.
func New(vals *values.Evaluator, mem *memory.History, lengths *strs.Lengths, frees *lifetime.Tracker, log *memory.Log) *Caller {
	return &Caller{world: vals.World, vals: vals, mem: mem, strs: lengths, frees: frees, log: log}
}
