package verdict

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// findUseAfterFree reports access i if its object is freed on every path to it.
func (j *judge) findUseAfterFree(i int) bool {
	a := &j.Accesses[i]
	freed := j.Freed(a.Ptr, a.Instr)
	if freed == nil || !j.World.Reachable(a.Scope) {
		return false
	}
	p, verdict := regions.Value{Obj: a.Ptr.Essential().Obj}, Possible
	if j.implied(a.Scope, sym.Below(sym.Expr{}, a.Size)) {
		verdict = OutOfBounds
	}
	j.result.Accesses[i].Verdict = verdict
	j.add(Finding{
		Site: siteOf(a), Problem: UseAfterFree, Verdict: verdict, Access: i, Callee: a.Callee,
		Object: j.describe(p, 0), Steps: []evidence.Step{*freed},
	}, cause{object: p.Obj, scope: a.Scope})
	return true
}

// findFreedArgument reports a call if the object that a trigger says the callee uses is freed.
func (j *judge) findFreedArgument(c *regions.Call, t *summary.Trigger) bool {
	if !j.Releases() {
		return false
	}
	p := regions.Value{Obj: c.Object(t.Object).Essential().Obj}
	freed, given := j.Freed(c.Object(t.Object), c.Instr), c.Conds(t.Given)
	if freed == nil || !j.World.Reachable(c.Scope) || j.World.Refute(c.Scope, given...) != ranges.Open {
		return false
	}
	j.add(Finding{
		Site: Site{At: c.Instr.Loc, Arg: -1, Write: t.Write}, Problem: UseAfterFree, Access: -1, Callee: c.Name,
		Verdict: witnessVerdict(nil, t.Sure && j.implied(c.Scope, given...)),
		Object:  j.describe(p, 0), Steps: append([]evidence.Step{*freed}, t.Steps...),
	}, cause{object: p.Obj, scope: c.Scope})
	return true
}

// findOverlaps reports the copies whose buffers overlap.
func (j *judge) findOverlaps() {
	for _, c := range j.Copies {
		x, y := &j.Accesses[c.To], &j.Accesses[c.From]
		p, q := x.Ptr.Essential(), y.Ptr.Essential()
		if p.Obj != q.Obj || p.Obj.Kind == regions.Null || j.result.Accesses[c.To].Verdict == Unreachable {
			continue
		}
		gap, zero := q.E.Sub(p.E), sym.Expr{}
		overlap := []sym.Cond{sym.Below(gap, x.Size), sym.Below(gap.Neg(), y.Size), sym.Below(zero, x.Size), sym.Below(zero, y.Size)}
		f := Finding{Site: siteOf(x), Problem: OverlappingCopy, Verdict: OutOfBounds, Access: -1, Callee: x.Callee, Object: j.describe(p, 0)}
		switch {
		case !gap.Valid() || j.World.Refute(x.Scope, overlap...) != ranges.Open:
			continue
		case !x.Partial && !y.Partial && j.implied(x.Scope, overlap...):
		case shifts(gap, x):
			f.Verdict = Possible
		default:
			w := j.overlapWitness(x.Scope, overlap)
			if w == nil {
				continue
			}
			f.Verdict, f.Steps = Possible, j.steps(w, w.Input, gap, x.Scope)
		}
		j.add(f, cause{goal: sym.Invalid, scope: x.Scope})
	}
}

// shifts reports whether a copy of varying length moves its elements by one
// place, which overlaps as soon as there are two.
func shifts(gap sym.Expr, a *regions.Access) bool {
	n, ok := gap.Int64()
	return ok && n != 0 && !a.Size.IsConst() && max(n, -n) == a.Size.Content()
}

func (j *judge) overlapWitness(s *ranges.Scope, overlap []sym.Cond) *ranges.Witness {
	for i := range 2 {
		if j.implied(s, overlap[1-i]) {
			w, _ := j.World.Find(ranges.Hunt{Scope: s, Goal: overlap[i].E, Given: overlap[2:]})
			return w
		}
	}
	return nil
}
