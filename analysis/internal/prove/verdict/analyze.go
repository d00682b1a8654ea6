// Package verdict judges the accesses of one function and summarises it for its callers.
//
// Each access has limits that it must not pass. A limit is proved, or broken by
// a witness, or handed on: to the callers as an obligation and as a trigger, and
// to package flow as a condition on constant bounds.
package verdict

import (
	"errors"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
)

// Env is everything outside its body that a function's result depends on.
type Env = regions.Env

// A judge holds the work on one function.
type judge struct {
	*regions.Function
	env    Env
	result *Result
	graph  graph

	obligations []obligation
	triggers    []trigger
	causes      []cause
	faults      []fault
	overflows   []*ir.Value
}

// Analyze returns the result and the summary of fn.
func Analyze(fn *ir.Func, env Env) (result *Result, sum *summary.Summary) {
	defer func() {
		if cause := recover(); cause != nil {
			if err, ok := cause.(error); !ok || !errors.Is(err, ranges.ErrTooLarge) {
				panic(cause)
			}
			result, sum = GiveUp(fn), nil
		}
	}()
	j := &judge{Function: regions.Evaluate(fn, env), env: env, result: &Result{}}
	j.graph.Function = j.Function

	// Proofs come first, so that a search for evidence cannot use up their budget.
	open := j.proveAccesses()
	j.findSizeOverflows()
	j.findOverlaps()
	for i, limits := range open {
		j.pursue(i, limits)
	}
	j.judgeCalls()
	j.graph.addSinks(env)

	j.result.Flow, j.result.OverBudget = j.graph.Graph, j.World.Budget <= 0
	x := j.NewExporter()
	for _, f := range j.faults {
		if f.write {
			x.Spoilt = append(x.Spoilt, f.object)
		}
	}
	j.exportObligations(x)
	j.exportTriggers(x)
	j.exportPromises(x)
	return j.result, x.Finish()
}

// GiveUp returns the result of a function that cannot be analysed.
func GiveUp(fn *ir.Func) *Result {
	result := &Result{OverBudget: true}
	add := func(site Site) {
		result.Accesses = append(result.Accesses, Access{Site: site, Verdict: Unknown, Reason: Budget})
	}
	for _, b := range fn.Blocks {
		for _, v := range b.Values {
			if v.Flags&ir.Access != 0 {
				add(Site{At: v.Loc, Arg: -1, Write: v.Op != ir.OpLoad})
			}
			if v.Flags&ir.SourceAccess != 0 {
				add(Site{At: v.Loc, Arg: 1})
			}
		}
	}
	return result
}
