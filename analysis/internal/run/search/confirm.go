package search

import (
	"slices"
	"sort"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/script"
	"fencepost/analysis/internal/run/solve"
)

// avoid looks for a run to a fault, and then assumes the condition under which there is none.
// If that cannot hold, the walk steps over a fault that is reported, and avoid returns false.
// Any other fault is taken as a sign that the program never takes this path.
func (w *walk) avoid(f fault, safe solve.Cond) bool {
	reported := w.recall(func() bool { return w.pursue(f) })
	if w.possible(safe) {
		w.assume(chosen, safe)
		return true
	}
	if !reported && (f.at.obj == nil || !f.at.obj.damaged) {
		w.end()
	}
	if f.at.obj != nil {
		f.at.obj.damaged = true
	}
	if site := w.site(w.instr); !slices.Contains(w.passed, site) {
		w.passed = append(w.passed, site)
	}
	return false
}

// An aim is one buffer of a goal.
type aim struct {
	script.Goal
	arg int
}

// pursue reports whether there is a run to a fault, or to another of the same instruction.
func (w *walk) pursue(f fault) bool {
	goal := aim{script.Goal{Site: w.site(w.instr), Through: w.first.at.ID}, f.arg}
	if f.wrap != nil {
		goal.Wraps = f.wrap.ID
	}
	if f.owes != nil {
		goal.Owes = *f.owes
	}
	t := w.byInstr[w.first.at]
	switch {
	case w.found[goal] != nil:
		w.measure(w.found[goal], f)
		return true
	case f.owes == nil && w.failsAnyway():
		return true
	case t == nil || f.at.obj != nil && f.at.obj.damaged || w.rejected[goal] >= maxRejections || t.found && w.frame != w.first:
		return t != nil && t.found
	case !w.solvable(f.conds...) || !w.hasEvidence(f):
		return false
	case !w.thorough:
		if w.thorough, w.budget = true, w.budget+confirmBudget; w.hasty {
			w.relearn()
			w.end()
		}
		// The rest of the tree was made without the small callees.
		w.relearn()
	}
	if !w.settle(f) {
		return false
	}
	s := w.script(goal.Goal)
	if s != nil {
		outcome := machine.Play(w.Program, s, w.replayLimit())
		if w.system.Work += min(outcome.Steps/4, walkSteps/4); outcome.Reached {
			run := &Run{Script: s, Outcome: outcome, Claims: w.restsOn(f)}
			w.runs, w.found[goal], t.found = append(w.runs, run), run, true
			w.budget += foundBudget
			w.measure(run, f)
			return true
		}
	}
	w.rejected[goal]++
	if l := w.lastLeap; l != nil {
		w.unleapable[l] = true
		w.relearn()
		w.giveUp()
	}
	return false
}

// replayLimit returns how many steps the machine gets: one that needs far more than the walk foresees has left its path.
func (w *walk) replayLimit() int {
	steps := int64(leastReplay)
	for _, l := range w.leapsMade {
		steps += min(w.system.Value(l.count), mostReplay) * int64(2*l.steps)
	}
	return int(min(steps, mostReplay))
}

// measure raises the Farthest of a run to that of a fault.
func (w *walk) measure(run *Run, f fault) {
	reaches := func(n int64) bool { return w.solvable(append(f.conds, solve.AtMost(solve.N(n), f.excess))...) }
	if f.taint != 0 && w.solvable(f.conds...) {
		run.Farthest = Far // other paths may go further
	}
	if f.elem == 0 || f.below != run.Fault.Below || run.Farthest == Far || !reaches(run.Farthest+1) {
		return
	}
	run.Farthest = int64(sort.Search(Far, func(n int) bool { return !reaches(int64(n) + 1) }))
}

// failsAnyway reports whether the prover, or the search from a callee, has found the fault that the walk is at.
func (w *walk) failsAnyway() bool {
	for f := w.frame; f != w.first; f = f.caller {
		if slices.Contains(w.failing(f.fn), f.at.ID) {
			return true
		}
	}
	return slices.Contains(w.Failed, w.first.at.ID)
}

func (w *walk) failing(fn *ir.Func) []ir.ID {
	if fn != w.Func {
		return w.Program.Callee(fn.Decl.Symbol).Fails
	}
	ids := slices.Clone(w.Failed)
	for _, t := range w.targets {
		if t.found {
			ids = append(ids, t.instr.ID)
		}
	}
	return ids
}

// settle gives all variables values for a fault. It prefers one that is just outside an object of some size, which is easy to follow.
func (w *walk) settle(f fault) bool {
	if !w.system.SettleAll() {
		return false
	}
	with := func(more ...solve.Cond) bool { return w.system.Settle(solve.Lin{}, slices.Concat(f.conds, more)...) }
	near, some := solve.AtMost(f.excess, solve.N(f.elem)), solve.AtMost(solve.N(f.elem), f.room)
	return f.elem > 0 && (with(near, some) || with(near)) || with()
}
