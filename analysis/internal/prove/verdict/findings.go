package verdict

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// A cause is what a finding is about, so that it is not told twice.
type cause struct {
	problem Problem
	hint    bool
	object  *regions.Object
	goal    sym.Expr
	scope   *ranges.Scope
	inner   evidence.Place // the access in a callee, if the arguments play no part
}

// add records a finding, unless one that always comes before it has the same cause.
func (j *judge) add(f Finding, c cause) {
	c.problem, c.hint = f.Problem, f.OnlyIfOpen
	if f.Problem == Overrun && !c.hint {
		j.faults = append(j.faults, fault{c, f.Verdict == OutOfBounds, f.Write})
	}
	// All accesses at fixed offsets share the fault of an allocation that is too small.
	if c.object != nil && c.object.Kind == regions.Heap && c.goal.IsConst() && !f.Below && f.Operand.Arg < 0 && !f.Operand.Known {
		c.goal = sym.Expr{}
	}
	for i, old := range j.causes {
		if c.inner.At != 0 && old.inner == c.inner {
			return
		}
		if old.problem != c.problem || old.hint != c.hint || old.object != c.object || !old.goal.Equal(c.goal) || !old.scope.Dominates(c.scope) {
			continue
		}
		// Constant subscripts are slips of their own, and a write says more than the read beside it.
		if earlier := &j.result.Findings[i]; c.goal.IsConst() && f.Operand.Known || f.Write && !earlier.Write && old.scope == c.scope && f.At-earlier.At < sameStatement {
			continue
		}
		return
	}
	j.causes, j.result.Findings = append(j.causes, c), append(j.result.Findings, f)
}

// sameStatement is how many lines of LLVM text a read and a write may be apart to be told together.
const sameStatement = 12

func witnessVerdict(input *evidence.Step, definite bool) Verdict {
	switch {
	case definite:
		return OutOfBounds
	case input != nil:
		return Unchecked
	}
	return Possible
}

// reportOverrun records that a witness takes access i past l, one of its open limits.
func (j *judge) reportOverrun(i int, l limit, open []limit, w *ranges.Witness) {
	a := &j.Accesses[i]
	verdict := witnessVerdict(w.Input, j.definite(a, l))
	j.result.Accesses[i].Verdict = verdict
	p := a.Ptr.Under(w)
	o := j.operandOf(a, l, p)
	f := Finding{
		Site: siteOf(a), Verdict: verdict, Access: i, Callee: a.Callee, Object: j.limited(a, l, p), Below: l.below,
		Operand: j.worded(o, w), Steps: j.steps(w, w.Input, l.goal, a.Scope),
	}
	if verdict != OutOfBounds && j.blameWrap(f, a.Scope, w, a.Ptr.E.Add(a.Size), p.Obj.After) {
		return
	}
	j.sides(&f, o, open, a.Scope)
	f.Remedy = j.accessRemedy(a, o, p)
	start := j.startOf(a, l)
	if l.subscript == nil && !l.part {
		start = p.E
	}
	j.footprint(&f, w, start, a.Size)
	if excess, ok := w.Value(p.E.Add(a.Size).Sub(p.Obj.After)).Int64(); ok && excess > 0 && p.Member() == nil {
		f.Excess = excess
	}
	j.add(f, cause{object: p.Obj, goal: l.goal, scope: a.Scope})
	// The finding speaks for the other side as well.
	for _, other := range open {
		if other.below != l.below && verdict == Unchecked {
			j.faults = append(j.faults, fault{cause: cause{object: p.Obj, goal: other.goal, scope: a.Scope}})
		}
	}
}

// reportCall records that a witness completes a trigger of a callee.
func (j *judge) reportCall(c *regions.Call, t *summary.Trigger, w *ranges.Witness, definite bool) {
	input, goal := w.Input, c.Expr(t.Goal)
	if input == nil {
		input = t.Source
	}
	o := j.argumentOf(c, t)
	f := Finding{
		Site: Site{At: c.Instr.Loc, Arg: -1, Write: t.Write}, Verdict: witnessVerdict(input, definite), Access: -1, Callee: c.Name,
		Object: t.Own, Below: t.Below, OpenBelow: t.Below, OpenAbove: !t.Below, Operand: j.worded(o, w),
		Steps: append(j.steps(w, input, goal, c.Scope), t.Steps...),
	}
	start, about := c.Expr(t.Start), cause{goal: goal, scope: c.Scope}
	if t.Object != 0 {
		p := c.Object(t.Object).Under(w)
		width, _ := c.Expr(t.Bytes).Int64()
		if f.Object, about.object, start = j.describe(p, width), p.Obj, start.Add(p.E); p.Member() != nil {
			start = start.Sub(p.Member().Start)
		}
		if root := c.Summary.Objects[t.Object-1]; root.Kind == summary.Argument {
			f.Arg = int(root.N)
		}
		if !definite && j.blameWrap(f, c.Scope, w, start, p.Obj.After) {
			return
		}
	}
	if !usesArguments(c.Summary, t.Goal) {
		about.inner = t.Steps[len(t.Steps)-1].Place
	}
	if goal.IsConst() {
		about.goal = sym.Invalid
	}
	j.footprint(&f, w, start, c.Expr(t.Bytes))
	f.Remedy = j.callRemedy(c, t, o, w)
	j.add(f, about)
}

// steps returns the evidence of a witness for a goal in s, in the order of execution.
func (j *judge) steps(w *ranges.Witness, input *evidence.Step, goal sym.Expr, s *ranges.Scope) []evidence.Step {
	var steps []evidence.Step
	for _, step := range slices.Backward(w.Steps) {
		steps = append(steps, j.step(step, w.Value(step.Atom.Expr())))
	}
	for _, a := range w.Wraps {
		if op := j.wrapping(a); op != nil {
			steps = append(steps, evidence.Step{Kind: evidence.Wraps, Place: j.Place(op), Value: j.valueText(a.Expr(), w)})
		}
	}
	if input == nil {
		return steps
	}
	first := *input
	if name := j.inputName(goal, input, 3); name != "" {
		first.Name = name
	}
	for g := range s.Since(nil, 8) {
		if first.Name == "" {
			first.Name = j.inputName(g.E, input, 3)
		}
	}
	return append([]evidence.Step{first}, steps...)
}

// inputName returns the variable in e that holds what came in at source, or "".
func (j *judge) inputName(e sym.Expr, source *evidence.Step, depth int) string {
	for a := range e.Atoms() {
		at := j.World.Atom(a)
		if at.Source != source || at.Address {
			continue
		}
		if name := j.AtomName(a); name != "" && at.Kind == ranges.Input {
			return name
		} else if name := j.inputName(at.Def.X, source, depth-1); depth > 0 && name != "" {
			return name
		}
	}
	return ""
}

func (j *judge) step(step ranges.Step, value sym.Expr) evidence.Step {
	out := evidence.Step{Kind: step.Kind, Place: step.Place}
	if at := j.World.Atom(step.Atom); !at.Address && !at.Extent {
		out.Name, out.Value = j.AtomName(step.Atom), j.Text(value)
	}
	if out.Name == out.Value {
		out.Value = ""
	}
	return out
}

// hint records that only a parameter keeps access i, whose object is known, from being proved.
func (j *judge) hint(i int, limits []limit) {
	a, l := &j.Accesses[i], limits[0]
	if l.tacit {
		return
	}
	for _, n := range j.result.Accesses[i].Proof.Needs {
		if !j.obligations[n][0].E.All(j.isFreeParameter) {
			return
		}
	}
	p := a.Ptr.Essential()
	o := j.operandOf(a, l, p)
	f := Finding{
		Site: siteOf(a), Verdict: Conditional, Access: i, Callee: a.Callee, OnlyIfOpen: true,
		Object: j.limited(a, l, p), Below: l.below, Operand: j.worded(o, nil),
	}
	if j.sides(&f, o, limits, a.Scope); o.Known && f.Operand.Max != "" && f.Object.Bytes != "" && !o.value.IsConst() {
		f.Remedy = j.accessRemedy(a, o, p)
		// One check of a parameter serves the whole function.
		j.add(f, cause{object: p.Obj, goal: sym.Expr{Terms: l.goal.Terms}, scope: j.World.Scope(0)})
	}
}

// isFreeParameter reports whether a is an integer parameter that its type does not confine.
func (j *judge) isFreeParameter(a sym.Atom) bool {
	if at := j.World.Atom(a); at.Kind == ranges.Derived {
		return at.Def.X.All(j.isFreeParameter) && at.Def.Y.All(j.isFreeParameter)
	}
	if !j.isParameter(a) {
		return false
	}
	v := j.OriginOf(a).Param.Var
	return v != nil && (v.Type == nil || v.Type.Kind != ir.CEnum)
}
