package verdict

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

func siteOf(a *regions.Access) Site { return Site{At: a.Instr.Loc, Arg: a.Arg, Write: a.Write} }

// proveAccesses gives each access a first verdict, and returns the limits that are not proved.
func (j *judge) proveAccesses() [][]limit {
	j.result.Accesses = make([]Access, len(j.Accesses))
	open := make([][]limit, len(j.Accesses))
	for i := range j.Accesses {
		a, out := &j.Accesses[i], &j.result.Accesses[i]
		*out = Access{Site: siteOf(a), Instr: a.Instr.ID, Verdict: Unknown}
		switch {
		case a.Scope.Dead:
			out.Verdict = Unreachable
		case a.Size.Equal(sym.Expr{}):
			out.Verdict = Safe
		case a.Ptr.Essential().Obj.Kind == regions.Null || a.Ptr.Obj.Kind == regions.Code:
			out.Reason = ForeignPointer
		default:
			open[i], out.Verdict = j.prove(a)
			if out.Verdict != Unreachable && j.MayBeFreed(a.Ptr, a.Instr) {
				out.Verdict, out.Reason = Unknown, MaybeFreed
			}
		}
		out.Proof.Done = out.Verdict <= Safe
	}
	return open
}

// prove returns the limits of an access that it may pass.
func (j *judge) prove(a *regions.Access) ([]limit, Verdict) {
	var room [8]limit
	if p := a.Ptr.Essential(); p.Obj != a.Ptr.Obj && !slices.ContainsFunc(limitsOf(room[:0], j.Function, a, p), func(l limit) bool {
		return j.World.RangeOf(l.goal, a.Scope).Hi.Sign() >= 0
	}) {
		return nil, Safe
	}
	var open []limit
	for _, l := range limitsOf(room[:0], j.Function, a, a.Ptr) {
		switch j.World.Refute(a.Scope, l.broken()...) {
		case ranges.Vacuous:
			return nil, Unreachable
		case ranges.Open:
			open = append(open, l)
		}
	}
	if open == nil {
		return nil, Safe
	}
	return open, Unknown
}

// pursue looks for evidence against access i, and else hands its open limits on.
func (j *judge) pursue(i int, limits []limit) {
	a, out := &j.Accesses[i], &j.result.Accesses[i]
	if out.Reason == MaybeFreed && j.findUseAfterFree(i) || len(limits) == 0 {
		return
	}
	found := j.findOverrun(i, limits)
	if out.Reason == MaybeFreed {
		out.Reason = j.reason(a, limits)
		return
	}
	if out.Verdict == OutOfBounds || out.Verdict == Unchecked {
		return
	}
	open := make([][]sym.Cond, len(limits))
	for k, l := range limits {
		open[k] = l.broken()
	}
	j.graph.now = a.Instr
	out.Proof, out.Reason = j.handOn(a.Scope, false, open...), j.reason(a, limits)
	if !found && len(out.Proof.Needs) > 0 {
		out.Verdict = Conditional
		j.hint(i, limits)
	}
}

// findOverrun reports the first limit of access i that a witness passes.
func (j *judge) findOverrun(i int, limits []limit) bool {
	a := &j.Accesses[i]
	if j.continuesString(a) && j.spoilt(a.Ptr, a.Scope) {
		j.spread(i)
		return false
	}
	if !a.Write && j.Rewritten(a.Ptr, a.Instr) {
		return false
	}
	var offers []trigger
	for _, l := range limits {
		if l.tacit || j.covered(l.goal, a.Scope) || j.loose(a, l) {
			continue
		}
		start := j.startOf(a, l)
		w, triggers := j.World.Find(ranges.Hunt{
			Scope: a.Scope, Goal: l.goal, Given: l.given, Watch: []sym.Expr{start, a.Size},
			Within: func(b sym.Atom) bool { return j.DependsOnContents(b, a.Ptr.Essential().Obj) },
			Slips:  slipsOf(a, l), Without: j.told(a.Ptr.Essential().Obj, a.Instr, l.goal),
		})
		if w != nil && !j.flattens(l, w) {
			j.reportOverrun(i, l, limits, w)
			return true
		}
		for _, t := range triggers {
			offers = append(offers, trigger{Trigger: t, scope: a.Scope, below: l.below, access: a, limit: l})
		}
	}
	for _, t := range offers {
		j.offer(t)
	}
	return false
}

// startOf returns where an access starts in what l is a limit of.
func (j *judge) startOf(a *regions.Access, l limit) sym.Expr {
	switch {
	case l.subscript != nil:
		return a.Ptr.E.Sub(j.Value(l.subscript.Args[0]).E)
	case l.part:
		return a.Ptr.E.Sub(a.Ptr.Member().Start)
	}
	return a.Ptr.E
}

// definite reports whether an access that a witness takes out is outside on every execution.
func (j *judge) definite(a *regions.Access, l limit) bool {
	// An index is known only modulo its width, so one that may reach that may be small.
	if v := a.Addr; v.Op == ir.OpIndex && !j.World.RangeOf(j.Value(v.Args[1]).E, a.Scope).Hi.Less(sym.Pow2(int(v.Args[1].Type.Bits))) &&
		!j.implied(a.Scope, sym.Below(j.Value(v.Args[1]).E, sym.Pow2(int(v.Args[1].Type.Bits)).Expr())) {
		return false
	}
	if a.Partial || !j.implied(a.Scope, l.given...) {
		return false
	}
	if p := a.Ptr.Essential(); p.Obj != a.Ptr.Obj && l.subscript == nil && !l.part {
		limits := slices.DeleteFunc(limitsOf(nil, j.Function, a, p), func(m limit) bool { return m.tacit })
		l = limits[len(limits)-1]
	}
	return l.goal.Valid() && l.other.Valid() &&
		j.World.Refute(a.Scope, sym.Cond{E: l.goal}.Not(), sym.Cond{E: l.other}.Not()) == ranges.Proved
}

// implied reports whether the conditions hold whenever s is reached.
func (j *judge) implied(s *ranges.Scope, conds ...sym.Cond) bool {
	return !slices.ContainsFunc(conds, func(c sym.Cond) bool { return !c.E.Valid() || j.World.Refute(s, c.Not()) != ranges.Proved })
}

func (j *judge) reason(a *regions.Access, limits []limit) Reason {
	o := a.Ptr.Essential().Obj
	measured := !slices.ContainsFunc(limits, func(l limit) bool { return j.hasExtent(l.goal) })
	switch {
	case j.World.Budget <= 0:
		return Budget
	case a.SizeOf != nil && readsLength(a.SizeOf) || a.Callee != "" && a.SizeOf == nil:
		return UnknownString
	case measured:
		return UnknownIndex
	case o.Kind >= regions.Merged:
		return MergedPointer
	case o.Param != nil:
		return CallersPointer
	case o.Kind < regions.Entry:
		return UnknownSize
	case o.Site == nil:
		return LoadedPointer
	case o.Site.Op == ir.OpCall:
		return ReturnedPointer
	}
	return ForeignPointer
}

func (j *judge) hasExtent(e sym.Expr) bool {
	return !e.All(func(a sym.Atom) bool {
		at := j.World.Atom(a)
		return !at.Extent && (at.Def.Op != ranges.Least || !j.hasExtent(at.Def.X) && !j.hasExtent(at.Def.Y))
	})
}
