package verdict

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// One cause gives one finding: what goes wrong only on runs that have already
// gone wrong in the same object is not told again.

// A fault is an overrun that has been found.
type fault struct {
	cause
	definite, write bool
}

const maxFaults = 6

// precedes reports whether every run to s passes the fault, or the loop that it is in.
func (f fault) precedes(s *ranges.Scope) bool {
	from := f.scope
	for l := from.Loop; l != nil && !l.Contains(s); l = l.Parent {
		from = l.Entry
	}
	return from.Dominates(s)
}

// told returns the conditions of the earlier faults that an overrun of o by an instruction may follow from.
func (j *judge) told(o *regions.Object, instr *ir.Value, goal sym.Expr) []sym.Cond {
	var conds []sym.Cond
	s := j.ScopeAt(instr)
	if o != nil && o.Kind == regions.Heap && !o.After.IsConst() {
		// No allocation of half the address space is granted.
		conds = append(conds, sym.AtMost(sym.Pow2(8*int(j.IR.Target.Pointer)-1).Expr(), o.After))
	}
	for _, f := range slices.Backward(j.faults) {
		if f.definite || !f.goal.Valid() || len(conds) == maxFaults {
			continue
		}
		related, text := j.World.Related(f.goal, goal), j.measuresString(f.goal)
		if !related && !text {
			continue
		}
		if f.problem == SizeOverflow || (f.object == o || related) && f.precedes(s) || text && f.write && f.object != o && j.Passes(instr, f.object) {
			conds = append(conds, sym.Cond{E: f.goal})
		}
	}
	return conds
}

func (j *judge) measuresString(e sym.Expr) bool {
	return !e.All(func(a sym.Atom) bool { return !j.World.Atom(a).Modest && !j.OriginOf(a).IsLength() })
}

// spoilt reports whether an earlier write has overrun the object of p, so that the string in it says nothing new.
func (j *judge) spoilt(p regions.Value, s *ranges.Scope) bool {
	return p.Obj != nil && len(j.faults) > 0 && slices.ContainsFunc(p.Targets(), func(target regions.Value) bool {
		return slices.ContainsFunc(j.faults, func(f fault) bool { return f.write && f.object == target.Obj && f.scope.ID <= s.ID })
	})
}

// spread marks as overrun what the call of access i, which reads a spoilt string, writes.
func (j *judge) spread(i int) {
	for k := i - 1; k >= 0 && j.Accesses[k].Instr == j.Accesses[i].Instr; k-- {
		if to := &j.Accesses[k]; to.Write && j.result.Accesses[k].Verdict > Safe {
			j.faults = append(j.faults, fault{cause: cause{object: to.Ptr.Essential().Obj, goal: sym.Invalid, scope: to.Scope}, write: true})
		}
	}
}

// measuresLength reports whether e, of a summary, holds the length of a string.
func measuresLength(sum *summary.Summary, e sym.Expr) bool {
	return !e.All(func(a sym.Atom) bool { return sum.Atoms[a-1].Kind != summary.Length })
}

// usesArguments reports whether e, of a summary, depends on what a call passes.
func usesArguments(sum *summary.Summary, e sym.Expr) bool {
	return !e.All(func(a sym.Atom) bool {
		atom := &sum.Atoms[a-1]
		for o := atom.Object; o != 0; o = sum.Objects[o-1].From {
			if sum.Objects[o-1].Kind == summary.Argument {
				return false
			}
		}
		return atom.Kind != summary.Parameter && (atom.Kind != summary.Derived || !usesArguments(sum, atom.X) && !usesArguments(sum, atom.Y))
	})
}

// continuesString reports whether an access depends on the string that its own buffer holds.
func (j *judge) continuesString(a *regions.Access) bool {
	if a.Write {
		return a.Callee != "" && !a.Ptr.E.Equal(j.Value(a.Addr).E)
	}
	return a.Callee != "" && (a.SizeOf == nil || readsLength(a.SizeOf))
}
