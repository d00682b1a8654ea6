// Package verdict judges the accesses of one function: by the proofs of package
// proof, and by the runs of package search.
//
// No run, no warning. The one exception is an access that the prover shows, within its
// function, to fail whenever it is reached. One cause gives one finding.
//
// It must not know lines or files: a finding names instructions.
package verdict

import (
	"errors"
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/run/search"
)

// Env is everything outside its body that a function's result depends on.
type Env interface {
	proof.Env
	contract.Claims
	// Body and Model are as in package machine, and Describe is the Callee of package search.
	Body(f ir.Symbol) *ir.Func
	Describe(f ir.Symbol) Callee
	// Operations returns the functions that initialisers of external globals put into a struct, by [ir.Member.Struct].
	Operations(owner string) []Operation
}

// Operation is a function in a table: the member at an offset of a struct.
type Operation struct {
	At   int64
	Func ir.Symbol
}

// A judge holds the work on one function.
type judge struct {
	*proof.Function
	env      Env
	result   *Result
	causes   []cause              // by finding
	confined []*ir.Value          // the open accesses and calls in objects of a known size
	given    *regions.Assumptions // nil until the contracts are assumed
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
	f := proof.Prove(fn, env)
	j := &judge{Function: f, env: env, result: &Result{Result: f.Result, Accesses: make([]Access, len(f.Accesses))}}
	for i, state := range f.States {
		a := &f.Accesses[i]
		j.result.Accesses[i] = Access{Site: proof.SiteOf(a), Instr: a.Instr.ID, Verdict: verdictOf(state), Proof: state.Proof, Reason: state.Reason}
	}
	dead := j.deadFailures()
	for i, state := range f.States {
		if a := &j.result.Accesses[i]; state.Status == proof.Outside && slices.Contains(dead, f.Accesses[i].Instr) {
			a.Verdict = Unknown
		} else if state.Status >= proof.Open {
			j.Ask()
			j.reportProved(i)
		}
	}
	j.reportProvedOverlaps()
	req := j.request()
	j.search(req)
	j.search(j.freeRequest(req))
	for i, a := range j.result.Accesses {
		if a.Verdict == Conditional && f.OnlyParameters(i) {
			j.Ask()
			j.hint(i)
		}
	}
	j.useContracts()
	slices.Sort(j.result.Fails)
	return j.result, f.Summary
}

func (j *judge) search(req search.Request) {
	if len(req.Likely)+len(req.Wraps) > 0 {
		for _, run := range search.Find(req) {
			j.Ask()
			j.reportRun(run)
		}
	}
}

func verdictOf(s proof.State) Verdict {
	if s.Status == proof.Open && len(s.Proof.Needs) > 0 {
		return Conditional
	}
	return [...]Verdict{proof.Never: Unreachable, proof.Inside: Safe, proof.Open: Unknown, proof.Outside: OutOfBounds}[s.Status]
}

// GiveUp returns the result of a function that cannot be analysed.
func GiveUp(fn *ir.Func) *Result {
	result := &Result{Result: proof.Result{OverBudget: true}, Open: true}
	add := func(site proof.Site) {
		result.Accesses = append(result.Accesses, Access{Site: site, Verdict: Unknown, Reason: proof.Budget})
	}
	for _, b := range fn.Blocks {
		for _, v := range b.Values {
			if v.Flags&ir.Access != 0 {
				add(proof.Site{At: v.Loc, Arg: -1, Write: v.Op != ir.OpLoad})
			}
			if v.Flags&ir.SourceAccess != 0 {
				add(proof.Site{At: v.Loc, Arg: 1})
			}
		}
	}
	return result
}
