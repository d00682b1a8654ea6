package verdict

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/script"
	"fencepost/analysis/internal/run/search"
)

// Runnable returns the code that the runs from fn execute.
func Runnable(fn *ir.Func, env Env) machine.Program { return program{env, fn} }

// RunTo returns the script of a finding of result. For one that rests on a proof it searches now, and may return nil.
func RunTo(fn *ir.Func, env Env, result *Result, f Finding) *script.Script {
	if f.Script != nil {
		return f.Script
	}
	var goals []*ir.Value
	others := slices.DeleteFunc(slices.Clone(result.Fails), func(id ir.ID) bool {
		v := fn.Values[id]
		if v.Loc == f.At {
			goals = append(goals, v)
		}
		return v.Loc == f.At
	})
	if goals == nil {
		return nil
	}
	j := &judge{Function: proof.Prove(fn, env), env: env, result: &Result{Accesses: result.Accesses, Fails: others}}
	req := j.request()
	req.Open, req.Likely, req.Wraps, req.Debts = goals, goals, nil, nil
	req.AtEdge = func(*ir.Value, int, bool) bool { return true } // the proof is the evidence
	var found *script.Script
	for _, run := range search.Find(req) {
		if found == nil || run.Fault.Arg == f.Arg {
			found = run.Script
		}
	}
	return found
}
