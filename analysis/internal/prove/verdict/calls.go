package verdict

import (
	"slices"

	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// judgeCalls settles the obligations of callees, and completes their triggers.
// Recursive calls come last and add no obligation, so that recursion converges.
func (j *judge) judgeCalls() {
	for _, recursive := range []bool{false, true} {
		for _, c := range j.Calls {
			if (c.Callee == j.IR.Decl.Symbol) != recursive {
				continue
			}
			settled := j.settle(c, recursive)
			if c.Sure && !c.Scope.Dead {
				j.fire(c, settled, recursive)
			}
		}
	}
}

// settle records how a call meets the callee's obligations, and reports whether it is seen to meet them all.
func (j *judge) settle(c *regions.Call, recursive bool) bool {
	record := Call{At: c.Instr.ID, Callee: c.Callee, Never: c.Scope.Dead}
	if len(c.Summary.Obligations) == 0 {
		return false
	}
	if !record.Never {
		record.Proofs = make([]Proof, len(c.Summary.Obligations))
	}
	for i := range record.Proofs {
		o := c.Summary.Obligations[i]
		if slices.ContainsFunc(o, func(cond sym.Cond) bool { return j.measuresFreed(c, cond.E) }) {
			continue
		}
		conds := slices.DeleteFunc(c.Conds(o), func(cond sym.Cond) bool {
			holds, decided := j.World.Decided(cond, c.Scope)
			return !cond.E.Valid() || holds && decided
		})
		switch {
		case len(conds) == 0:
		case j.World.Refute(c.Scope, conds...) != ranges.Open:
			record.Proofs[i].Done = true
		default:
			j.graph.now = c.Instr
			record.Proofs[i] = j.handOn(c.Scope, recursive, conds)
		}
	}
	j.result.Calls = append(j.result.Calls, record)
	return !slices.ContainsFunc(record.Proofs, func(p Proof) bool { return !p.Done })
}

// measuresFreed reports whether e, of the callee's summary, speaks of the room of an object that may be freed.
func (j *judge) measuresFreed(c *regions.Call, e sym.Expr) bool {
	for a := range e.Atoms() {
		switch atom := &c.Summary.Atoms[a-1]; atom.Kind {
		case summary.Before, summary.After:
			if j.graph.stale(c.Object(atom.Object), c.Instr) {
				return true
			}
		case summary.Derived:
			if j.measuresFreed(c, atom.X) || j.measuresFreed(c, atom.Y) {
				return true
			}
		}
	}
	return false
}

// fire reports the first trigger of the callee that the call completes, or passes them on.
func (j *judge) fire(c *regions.Call, settled, recursive bool) {
	var offers []trigger
	for i := range c.Summary.Triggers {
		t := &c.Summary.Triggers[i]
		if t.Object != 0 && j.findFreedArgument(c, t) {
			return
		}
		if settled && len(c.Summary.Obligations) < maxObligations && t.Object != 0 && t.Sure {
			continue
		}
		if !t.Write && t.Object != 0 && (measuresLength(c.Summary, t.Goal) && j.spoilt(c.Object(t.Object), c.Scope) || j.Rewritten(c.Object(t.Object), c.Instr)) {
			continue
		}
		if t.Below && t.Object != 0 && t.Start.IsConst() && c.Object(t.Object).Essential().Part != nil {
			// A fixed step back from a member is how C finds the struct around it.
			continue
		}
		goal := c.Expr(t.Goal)
		if j.World.RangeOf(goal, c.Scope).Hi.Sign() < 0 || j.World.Hopeless(goal) || j.covered(goal, c.Scope) {
			continue
		}
		given, start := c.Conds(t.Given), c.Expr(t.Start)
		if t.Object != 0 {
			start = start.Add(c.Object(t.Object).E)
		}
		if slices.ContainsFunc(given, func(g sym.Cond) bool { return !g.E.Valid() }) ||
			j.World.Refute(c.Scope, append([]sym.Cond{{E: goal}}, given...)...) != ranges.Open {
			continue
		}
		w, triggers := j.World.Find(ranges.Hunt{
			Scope: c.Scope, Goal: goal, Given: given, Watch: []sym.Expr{start, c.Expr(t.Bytes)},
			Doubt: t.Doubt, Without: j.told(j.objectOf(c, t), c.Instr, goal),
		})
		if w != nil {
			j.reportCall(c, t, w, t.Sure && j.implied(c.Scope, append(given, sym.Cond{E: goal})...))
			return
		}
		for _, passed := range triggers {
			offers = append(offers, trigger{Trigger: passed, scope: c.Scope, below: t.Below, call: c, inner: t})
		}
	}
	for _, t := range offers {
		if !recursive {
			j.offer(t)
		}
	}
}

// objectOf returns the caller's object that a trigger is about, or nil.
func (j *judge) objectOf(c *regions.Call, t *summary.Trigger) *regions.Object {
	if t.Object == 0 {
		return nil
	}
	return c.Object(t.Object).Essential().Obj
}
