package verdict

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/run/story"
	"fencepost/analysis/internal/sym"
)

// A need is an obligation of a callee that a call may break: by making goal zero or more where all of given hold.
type need struct {
	goal   sym.Expr // of the summary
	given  []sym.Cond
	object int32 // whose room it speaks of, or 0
	below  bool
	index  int // of the obligation
}

// needsOf returns those of a call that are about the argument arg; for -1, about no object of the caller.
func (j *judge) needsOf(c *regions.Call, arg int) (needs []need) {
	record := slices.IndexFunc(j.Settled, func(s proof.Call) bool { return s.At == c.Instr.ID && s.Callee == c.Callee })
	for i, o := range c.Summary.Obligations {
		if record < 0 || j.Settled[record].Never || j.Settled[record].Proofs[i].Done || o[0].Rel != sym.GE {
			continue
		}
		n := need{goal: o[0].E, given: o[1:], index: i}
		for a := range n.goal.Atoms() {
			atom := &c.Summary.Atoms[a-1]
			if atom.Kind == summary.Before || atom.Kind == summary.After {
				n.object, n.below = atom.Object, atom.Kind == summary.Before
				break
			}
			coef, _ := n.goal.Coef(a)
			n.below = coef < 0
		}
		if n.object == 0 && arg < 0 || n.object != 0 && c.Summary.Objects[n.object-1].Kind == summary.Argument && int(c.Summary.Objects[n.object-1].N) == arg {
			needs = append(needs, n)
		}
	}
	return needs
}

// addCallOperand adds to the finding of a call the argument that decides, with the limits that the callee's obligations set.
// The call passes p, if that has an object.
func (j *judge) addCallOperand(f *Finding, call *ir.Value, p regions.Value, told story.Story) {
	f.Remedy = j.remedy(noOperand, regions.Value{}, regions.Value{}, sym.Invalid, j.ScopeAt(call))
	k := slices.IndexFunc(j.Calls, func(c *regions.Call) bool { return c.Instr == call && c.Sure && c.Summary != nil })
	if k < 0 {
		return
	}
	c := j.Calls[k]
	needs := j.needsOf(c, f.Arg)
	deciding := func(n need) operand {
		if o := j.decidingArgument(c, n); o.Known && (o.Length && (o.Arg != f.Arg || !f.Write) || slices.Contains(told.Arguments, o.Arg)) {
			return o
		}
		return noOperand
	}
	slices.SortStableFunc(needs, func(a, b need) int { return int(bit(deciding(b).Known) - bit(deciding(a).Known)) })
	i := slices.IndexFunc(needs, func(n need) bool { return n.below == f.Below })
	if i < 0 {
		return
	}
	n, o := needs[i], deciding(needs[i])
	for _, m := range needs {
		switch other := deciding(m); {
		case !o.Known || o.Length || o.BothSides || m.below == n.below || !other.Known || other.Arg != o.Arg:
		case m.below && other.min.Valid() && !j.Implied(c.Scope, sym.AtMost(other.min, o.value)):
			o.min, o.BothSides = other.min, true
		case !m.below && other.max.Valid() && !j.Implied(c.Scope, sym.AtMost(o.value, other.max)):
			o.max, o.BothSides = other.max, true
		}
	}
	f.Operand, f.Remedy = j.worded(o), j.callRemedy(c, n, o, p)
	if p.Obj != nil && p.Member() == nil {
		f.Offset = j.exactly(j.WordingAt(call), p.E, c.Scope)
	}
}

func (j *judge) decidingArgument(c *regions.Call, n need) operand {
	for a := range n.goal.Atoms() {
		atom := &c.Summary.Atoms[a-1]
		coef, linear := n.goal.Coef(a)
		if !linear || (coef < 0) != n.below {
			continue
		}
		o := noOperand
		switch {
		case atom.Kind == summary.Parameter && c.Argument(atom.N) != nil && c.Argument(atom.N).Type.Kind == ir.Int:
			o = j.operandFor(c.Argument(atom.N), int(atom.N), c.Scope)
		case atom.Kind == summary.Length && c.Summary.Objects[atom.Object-1].Kind == summary.Argument && atom.X.Equal(sym.Expr{}):
			o.Operand = Operand{Known: true, Arg: int(c.Summary.Objects[atom.Object-1].N), Length: true, Unsigned: true}
			o.value = c.Expr(a.Expr())
		default:
			continue
		}
		slack := j.Unwrapped(c.Expr(sym.Combine(-1, n.goal, coef, a.Expr()))).Plus(-1)
		if coef > 0 {
			o.max = proof.Floor(slack, coef)
		} else {
			o.min = proof.Floor(slack, -coef).Neg()
		}
		return o
	}
	return noOperand
}

func (j *judge) callRemedy(c *regions.Call, n need, o operand, p regions.Value) Remedy {
	whole, size := regions.Value{}, sym.Invalid
	if n.object != 0 && !n.below {
		whole = c.Object(n.object)
		for a := range n.goal.Atoms() {
			if coef, _ := n.goal.Coef(a); c.Summary.Atoms[a-1].Kind == summary.After && coef == -1 {
				size = c.Expr(n.goal.Add(a.Expr()).Plus(1))
			}
		}
	}
	if whole.Obj == nil {
		p = whole
	}
	r := j.remedy(o, whole, p, size, c.Scope)
	if o.Known {
		r.Volatile = readsVolatile(c.Argument(int64(o.Arg)))
	}
	// The callee's conditions on the operand itself only say where the fault begins.
	r.LimitsOnlyOnSomeRuns = r.LimitsOnlyOnSomeRuns || slices.ContainsFunc(c.Conds(n.given), func(g sym.Cond) bool {
		holds, decided := j.World.Decided(g, c.Scope)
		return !(holds && decided) && !g.E.All(o.value.Has)
	})
	return r
}
