// Package strs follows the lengths of strings.
//
// The length of a string is the number of characters before the first zero,
// whether or not that is inside the object. Reading the string is then an access
// of length + 1 characters like any other. A length is one more cell of memory:
// package memory finds the event that decides it, and this package says what
// the event makes of it.
//
//	strcpy(s, "abcde");   // 5
//	s[2] = 0;             // 2, and s + 1 has 1
//	if (t[i] != 0) ...    // here i is not the length of t
//
// The package must not know library functions or summaries, nor how the history is kept.
package strs

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/constants"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Lengths follows the strings of one function. It is the [memory.Strings] of its history.
type Lengths struct {
	fn     *ir.Func
	world  *ranges.World
	vals   *values.Evaluator
	mem    *memory.History
	consts *constants.Reader

	sentinels map[sym.Atom]sentinel
}

// New returns the lengths of the strings in mem.
func New(vals *values.Evaluator, mem *memory.History, consts *constants.Reader) *Lengths {
	return &Lengths{fn: vals.IR, world: vals.World, vals: vals, mem: mem, consts: consts}
}
