// Package regions evaluates one function symbolically: each integer becomes a
// polynomial, each pointer an object and an offset, and each load the value
// that was stored, where aliasing allows.
//
// Evaluation is one pass in dominator order and never runs the prover: what it
// cannot settle by constant bounds it leaves to package ranges as a choice.
//
// This package is the walk. It follows the control flow, decides how each call
// is treated, and hands each instruction to one of the packages below it. Each
// of those imports only ones from earlier rows:
//
//	values            integers, pointers, objects and loop variables
//	alias, constants  what may overlap, and who holds an address; the initialisers of globals
//	memory            what a cell holds, and what the function may write
//	strs, lifetime    the lengths of strings; what may be freed
//	library, calls    a call by its model; a call by its summary
//	export, names     the function's own summary; values in the user's words
//	assume            what the contracts add, once the proofs are done
//
// None of them knows what a verdict is.
package regions

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/calls"
	"fencepost/analysis/internal/prove/regions/constants"
	"fencepost/analysis/internal/prove/regions/library"
	"fencepost/analysis/internal/prove/regions/lifetime"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/names"
	"fencepost/analysis/internal/prove/regions/strs"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/whole/pointsto"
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

// Function is an evaluated function.
type Function struct {
	IR    *ir.Func
	World *ranges.World
	Calls []*Call // those with a summary
	memory.Log
	*names.Namer

	env   Env
	vals  *values.Evaluator
	alias *alias.Analysis
	mem   *memory.History
	strs  *strs.Lengths
	frees *lifetime.Tracker
	lib   *library.Models
	calls *calls.Caller

	exit *ir.Value
}

// stepsPerValue sets the budget: the solver may run this often for each value, on average.
const (
	stepsPerValue = 12
	leastSteps    = 6000
)

// Evaluate evaluates fn.
func Evaluate(fn *ir.Func, env Env) *Function {
	f := newFunction(fn, env)
	f.mem.Start(f.strs, loopCalls{f})
	f.vals.BindParams()
	for _, b := range fn.Blocks {
		f.enter(b)
		for _, v := range b.Values {
			f.vals.Tick()
			f.vals.Reach(v)
			f.step(v)
		}
		f.vals.Leave(b)
	}
	f.vals.CloseLoops()
	return f
}

func newFunction(fn *ir.Func, env Env) *Function {
	f := &Function{IR: fn, World: ranges.NewWorld(leastSteps + stepsPerValue*len(fn.Values)), env: env}
	consts := &constants.Reader{BigEndian: fn.Target.BigEndian}
	f.vals = values.New(fn, f.World, env)
	f.alias = alias.New(f.vals, env, f.allTargets)
	f.mem = memory.New(f.vals, f.alias, consts)
	f.strs = strs.New(f.vals, f.mem, consts)
	f.frees = lifetime.New(f.vals, f.alias, env)
	f.lib = library.New(library.Parts{
		Values: f.vals, Aliases: f.alias, Constants: consts, Memory: f.mem, Strings: f.strs, Lifetimes: f.frees, Log: &f.Log,
	}, env)
	f.calls = calls.New(f.vals, f.mem, f.strs, f.frees, &f.Log)
	f.Namer = names.New(f.vals, f.mem)
	return f
}
