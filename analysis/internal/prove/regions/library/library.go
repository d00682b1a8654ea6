// Package library evaluates a call of the C library by its model from package libc.
//
//	n = strlen(s);            // reads length(s) + 1 bytes of s; n is length(s)
//	p = malloc(n + 1);        // a new heap object of n + 1 bytes
//	sprintf(p, "%s!", s);     // writes length(s) + 2 bytes of p, and leaves a string there
//
// A call becomes accesses in the log, writes and known cells in the history, releases, and a result.
//
// The package must not know which function a call reaches, what a summary is, or whether an access is safe.
package library

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/constants"
	"fencepost/analysis/internal/prove/regions/lifetime"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/strs"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/whole/pointsto"
)

// Env is what a model may ask about the whole program.
type Env interface {
	pointsto.Oracle
	// Global returns the program's definition of a global, else its declaration, else nil.
	Global(g ir.Symbol) *ir.Global
}

// Parts are the parts of the evaluation that a call reads and changes.
type Parts struct {
	Values    *values.Evaluator
	Aliases   *alias.Analysis
	Constants *constants.Reader
	Memory    *memory.History
	Strings   *strs.Lengths
	Lifetimes *lifetime.Tracker
	Log       *memory.Log
}

// Models evaluates the library calls of one function.
type Models struct {
	fn     *ir.Func
	world  *ranges.World
	env    Env
	vals   *values.Evaluator
	alias  *alias.Analysis
	consts *constants.Reader
	mem    *memory.History
	strs   *strs.Lengths
	frees  *lifetime.Tracker
	log    *memory.Log

	conversions []conversion
}

// New returns the models for the function that p.Values evaluates.
func New(p Parts, env Env) *Models {
	return &Models{
		fn: p.Values.IR, world: p.Values.World, env: env, vals: p.Values, alias: p.Aliases,
		consts: p.Constants, mem: p.Memory, strs: p.Strings, frees: p.Lifetimes, log: p.Log,
	}
}
