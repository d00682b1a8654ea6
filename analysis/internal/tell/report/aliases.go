package report

// A fault that a user has accepted must stay accepted when its finding changes its
// code, or moves between a call and the access. This file says where else it may
// have stood, for comments and baselines alike.

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/tell/diag"
)

// overrunCodes differ only in the evidence for one fault.
var overrunCodes = []string{codes.Unchecked, codes.Possible, codes.OutOfBounds}

type alias struct {
	diag.Alias
	at    spot
	taken bool // a comment there is for another finding
}

func newAlias(fn *Function, at spot, relation diag.Relation, named ...string) alias {
	return alias{Alias: diag.Alias{File: at.file, Span: at.span(), Function: fn.Name, Relation: relation, Codes: named}, at: at}
}

// aliases returns those of a finding, the Outer ones last.
func (r *Reporter) aliases(fn *Function, f finding) (all []alias) {
	own, _ := f.classify()
	kin := []string{own}
	if f.Problem == verdict.Overrun {
		// An access that is only unproved has no fault to accept.
		if f.Verdict == verdict.Unknown {
			return nil
		}
		kin = overrunCodes
		same := newAlias(fn, f.at, diag.Same, kin...)
		same.Hinted = f.replacesHint(fn)
		all = append(all, same)
	}
	// What needs no run to be found has always stood where it does.
	if f.Script == nil {
		return all
	}
	if f.Problem == verdict.SizeOverflow {
		return r.innerAliases(fn, f, slices.Concat(kin, overrunCodes))
	}
	return slices.Concat(all, r.innerAliases(fn, f, kin), r.otherBlame(fn, f), r.outerAliases(fn, f, kin))
}

// replacesHint reports whether the access would have a hint if no run had been found.
func (f finding) replacesHint(fn *Function) bool {
	return f.Verdict == verdict.Possible && f.Access >= 0 && len(fn.Result.Accesses[f.Access].Proof.Needs) > 0 &&
		f.Operand.Known && f.Object.Storage != evidence.Unseen && fn.Name != "main"
}

// innerAliases returns the calls on the way down to the access, and the access.
func (r *Reporter) innerAliases(fn *Function, f finding, kin []string) (inner []alias) {
	// The steps leave out the first call, since most findings stand there.
	if goal := f.Script.Goal; f.Problem == verdict.SizeOverflow && goal.Through != 0 && goal.Func != fn.Symbol {
		call := r.place(fn, evidence.Place{At: r.program.Locate(fn.Symbol, goal.Through)}).called("")
		inner = append(inner, newAlias(fn, call, diag.Inner, kin...))
	}
	for i, step := range f.Steps {
		if step.Kind != evidence.Calls && step.Kind != evidence.Accessed || !f.steps[i].found() {
			continue
		}
		in := r.program.Function(cmp.Or(step.Place.Func, fn.Symbol))
		if in == nil {
			continue
		}
		a := newAlias(in, f.steps[i], diag.Inner, kin...)
		// Input that comes in there is what a warning of that code would have been about.
		ownInput := slices.ContainsFunc(f.Steps, func(s evidence.Step) bool { return s.Kind == evidence.Input && s.Place.Func == step.Place.Func })
		a.Hinted = !ownInput && slices.ContainsFunc(in.Result.Findings, func(g verdict.Finding) bool {
			return g.OnlyIfOpen && r.locate(in, g).at.sharesComment(a.at)
		})
		inner = append(inner, a)
	}
	return inner
}

// otherBlame returns where the fault of a run may have been taken for one of another kind.
func (r *Reporter) otherBlame(fn *Function, f finding) (blamed []alias) {
	if f.Problem == verdict.UseAfterFree {
		return []alias{newAlias(fn, f.at, diag.Reblamed, overrunCodes...)}
	}
	if f.Problem != verdict.Overrun {
		return nil
	}
	var suspects []spot // of a wrap
	if f.Object.Storage == evidence.Heap {
		blamed, suspects = append(blamed, newAlias(fn, f.at, diag.Reblamed, codes.UseAfterFree)), append(suspects, f.object)
	}
	for i, step := range f.Steps {
		if step.Kind != evidence.Input && step.Kind != evidence.Calls && step.Kind != evidence.Accessed && cmp.Or(step.Place.Func, fn.Symbol) == fn.Symbol {
			suspects = append(suspects, f.steps[i])
		}
	}
	for _, at := range suspects {
		stillBlamed := slices.ContainsFunc(fn.Result.Findings, func(g verdict.Finding) bool {
			return g.Problem == verdict.SizeOverflow && r.locate(fn, g).at.sharesComment(at)
		})
		if at.found() && !stillBlamed {
			blamed = append(blamed, newAlias(fn, at, diag.Reblamed, codes.SizeOverflow))
		}
	}
	return blamed
}

// outerAliases returns the calls of the function, and those of the callers that hand its needs on.
func (r *Reporter) outerAliases(fn *Function, f finding, kin []string) (outer []alias) {
	if f.isSelfContained(fn) {
		return nil
	}
	seen := map[ir.Symbol]bool{fn.Symbol: true}
	for queue := []*Function{fn}; len(queue) > 0; queue = queue[1:] {
		for _, caller := range r.program.Callers(queue[0].Symbol) {
			if caller.HandsOn && !seen[caller.Symbol] {
				seen[caller.Symbol], queue = true, append(queue, caller.Function)
			}
			// Finding the calls costs time, which a file with no comment need not pay.
			if file := caller.Position.File; r.options.Callers || len(r.ignored(file, r.program.Source(file))) > 0 {
				outer = append(outer, r.quietCalls(caller, queue[0].Name, kin)...)
			}
		}
	}
	return outer
}

// isSelfContained reports whether no caller has a say in the fault, so that none can have been blamed for it.
func (f finding) isSelfContained(fn *Function) bool {
	return f.Access >= 0 && len(fn.Result.Accesses[f.Access].Proof.Needs) == 0 && len(f.Seen.With) == 0 &&
		(f.Object.Storage == evidence.Local || f.Object.Storage == evidence.Static)
}

// quietCalls returns the calls that have no finding: what is accepted at the others is their own.
func (r *Reporter) quietCalls(caller Caller, callee string, kin []string) (calls []alias) {
	var others []spot
	for _, g := range r.standing(caller.Function) {
		others = append(others, r.locate(caller.Function, g).at)
	}
	for _, loc := range caller.Calls() {
		at := r.place(caller.Function, evidence.Place{At: loc}).called(callee)
		if !slices.ContainsFunc(others, func(s spot) bool { return s.file == at.file && s.Range == at.Range }) {
			a := newAlias(caller.Function, at, diag.Outer, kin...)
			a.taken = slices.ContainsFunc(others, at.sharesComment)
			calls = append(calls, a)
		}
	}
	return calls
}
