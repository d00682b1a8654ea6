package verdict

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// reportFreed reports access i if its object is freed on every path to it.
func (j *judge) reportFreed(i int) bool {
	a := &j.Accesses[i]
	freed := j.Freed(a.Ptr, a.Instr)
	if freed == nil || !j.Implied(a.Scope, sym.Below(sym.Expr{}, a.Size)) || !j.World.Reachable(a.Scope) {
		return false
	}
	p := regions.Value{Obj: a.Ptr.Essential().Obj}
	j.result.Accesses[i].Verdict, j.result.Fails = OutOfBounds, append(j.result.Fails, a.Instr.ID)
	j.add(Finding{
		Site: proof.SiteOf(a), Problem: UseAfterFree, Verdict: OutOfBounds, Access: i, Callee: a.Callee,
		Object: j.Describe(p, 0), Steps: []evidence.Step{*freed},
	}, cause{object: p.Obj, scope: a.Scope})
	return true
}

// overlap returns the conditions under which the buffers of a copy overlap, or nil if they lie in different objects.
func (j *judge) overlap(c regions.Copy) []sym.Cond {
	x, y := &j.Accesses[c.To], &j.Accesses[c.From]
	p, q := x.Ptr.Essential(), y.Ptr.Essential()
	gap, zero := q.E.Sub(p.E), sym.Expr{}
	if p.Obj != q.Obj || p.Obj.Kind == regions.Null || j.result.Accesses[c.To].Verdict == Unreachable || !gap.Valid() {
		return nil
	}
	return []sym.Cond{sym.Below(gap, x.Size), sym.Below(gap.Neg(), y.Size), sym.Below(zero, x.Size), sym.Below(zero, y.Size)}
}

func (j *judge) mayOverlap(c regions.Copy) bool {
	j.Ask()
	overlap := j.overlap(c)
	return overlap != nil && j.World.Refute(j.Accesses[c.To].Scope, overlap...) == ranges.Open
}

// reportProvedOverlaps reports the copies whose buffers always overlap.
func (j *judge) reportProvedOverlaps() {
	for _, c := range j.Copies {
		if x := &j.Accesses[c.To]; !x.Partial && !j.Accesses[c.From].Partial && j.mayOverlap(c) && j.Implied(x.Scope, j.overlap(c)...) {
			j.result.Fails = append(j.result.Fails, x.Instr.ID)
			j.add(Finding{
				Site: proof.SiteOf(x), Problem: OverlappingCopy, Verdict: OutOfBounds, Access: -1, Callee: x.Callee, Object: j.Describe(x.Ptr.Essential(), 0),
			}, cause{})
		}
	}
}
