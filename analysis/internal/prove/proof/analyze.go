// Package proof proves the accesses of one function, and summarises it for its callers.
//
// Each access has limits that it must not pass. A limit is proved, or handed on: to
// the callers as an obligation, and to package flow as a condition on constant bounds.
//
// It speaks of every execution, and knows nothing of runs or findings.
package proof

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
)

// Env is everything outside its body that the proofs of a function depend on.
type Env = regions.Env

// Function is a function with its proofs. It is not safe for concurrent use.
type Function struct {
	*regions.Function
	Result
	States  []State // by Accesses
	Summary *summary.Summary

	graph       graph
	obligations []obligation
}

// Prove proves what it can of fn. It panics with [ranges.ErrTooLarge] if that is too large to evaluate.
func Prove(fn *ir.Func, env Env) *Function {
	f := &Function{Function: regions.Evaluate(fn, env)}
	f.graph.Function = f.Function

	// Proofs come first, so that handing on cannot use up their budget.
	f.proveAccesses()
	for i := range f.States {
		f.pursue(i)
	}
	f.settleCalls()
	f.graph.addSinks(env)

	f.Flow, f.OverBudget = f.graph.Graph, f.World.Budget <= 0
	x := f.NewExporter()
	f.exportObligations(x)
	f.Summary = x.Finish()
	return f
}

// Ask renews the budget for questions, so that their answers do not depend on their order.
func (f *Function) Ask() { f.World.Budget = questionBudget }
