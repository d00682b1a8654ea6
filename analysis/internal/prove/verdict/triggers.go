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

// A trigger is evidence that a caller may complete, against an access or against a call.
type trigger struct {
	ranges.Trigger
	scope *ranges.Scope
	below bool

	access *regions.Access
	limit  limit

	call  *regions.Call
	inner *summary.Trigger
}

// The bounds on a summary's triggers. Plain ones are many and seldom fire, so they have their own.
const (
	maxPlainTriggers = 10
	maxOtherTriggers = 16
	maxTriggerSteps  = 8
)

// covered reports whether a trigger that there is fires whenever one for a plain goal in s would.
func (j *judge) covered(goal sym.Expr, s *ranges.Scope) bool {
	if !j.plain(goal) || !goal.All(j.World.IsEntry) {
		return false
	}
	return slices.ContainsFunc(j.triggers, func(t trigger) bool {
		return slices.Equal(t.Goal.Terms, goal.Terms) && !t.Goal.Const.Less(goal.Const) && (t.scope.Dominates(s) || len(t.Given) == 0)
	})
}

func (j *judge) offer(t trigger) {
	plain := j.plain(t.Goal)
	// Which members a struct has may be told by a test that the caller cannot see.
	if plain && t.Unsure && len(t.Steps) == 0 && t.access != nil && t.access.Addr.Op == ir.OpField {
		return
	}
	if t.inner != nil && len(t.inner.Steps)+len(t.Steps) >= maxTriggerSteps {
		return
	}
	alike := 0
	for i, old := range j.triggers {
		if slices.Equal(old.Goal.Terms, t.Goal.Terms) && slices.EqualFunc(old.Given, t.Given, sym.Cond.Equal) {
			if old.Goal.Const.Less(t.Goal.Const) {
				j.triggers[i] = t
			}
			return
		}
		if j.plain(old.Goal) == plain {
			alike++
		}
	}
	if plain && alike < maxPlainTriggers || !plain && alike < maxOtherTriggers {
		j.triggers = append(j.triggers, t)
	}
}

func (j *judge) exportTriggers(x *regions.Exporter) {
	portable := func(e sym.Expr) sym.Expr {
		if !e.All(j.World.IsEntry) {
			return sym.Invalid
		}
		return x.Expr(e)
	}
	for _, t := range j.triggers {
		out := summary.Trigger{
			Goal: x.Expr(t.Goal), Given: x.Conds(t.Given), Doubt: t.Doubt, Sure: !t.Unsure, Below: t.below, Source: t.Input,
			Start: portable(t.Values[0]), Bytes: portable(t.Values[1]),
		}
		for i, step := range t.Steps {
			out.Steps = append(out.Steps, j.step(step, t.Values[2+i]))
		}
		var p regions.Value
		if a := t.access; a != nil {
			p, out.Write, out.Sure = a.Ptr.Essential(), a.Write, out.Sure && !a.Partial
			out.Steps = append(out.Steps, evidence.Step{Kind: evidence.Accessed, Place: j.Place(a.Instr), Callee: a.Callee})
		} else {
			out.Write, out.Sure, out.Own = t.inner.Write, out.Sure && t.inner.Sure, t.inner.Own
			out.Steps = append(append(out.Steps, t.call.Step()), t.inner.Steps...)
			if out.Source == nil {
				out.Source = t.inner.Source
			}
			if t.inner.Object != 0 {
				p = t.call.Object(t.inner.Object).Essential()
			}
		}
		switch o := j.measured(t.Goal); {
		case o != nil:
			out.Object = x.Object(o)
		case t.access != nil:
			out.Own = j.limited(t.access, t.limit, p)
		case p.Obj != nil:
			out.Own = j.describe(p, 0)
		}
		x.Summary.Triggers = append(x.Summary.Triggers, out)
	}
}

// exportPromises lets callers check the parameters written `T a[static N]`, on which the function relies.
func (j *judge) exportPromises(x *regions.Exporter) {
	for _, p := range j.IR.Params {
		if p.Type.Kind != ir.Ptr || p.Size <= 0 || p.Flags&ir.ByValue != 0 || p.Var == nil {
			continue
		}
		o := j.Value(p).Obj
		x.Summary.Triggers = append(x.Summary.Triggers, summary.Trigger{
			Goal: x.Expr(sym.Below(o.After, sym.N(p.Size)).E), Object: x.Object(o), Bytes: sym.N(p.Size),
			Steps: []evidence.Step{{Kind: evidence.Accessed, Place: evidence.Place{Func: j.IR.Decl.Symbol, At: p.Var.Loc}}},
		})
	}
}

// measured returns the object whose extent is in e, or nil.
func (j *judge) measured(e sym.Expr) *regions.Object {
	for a := range e.Atoms() {
		if j.World.Atom(a).Extent {
			return j.OriginOf(a).Measures()
		}
	}
	return nil
}
