package proof

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// Assume goes through what is not proved once more, with the contracts, and sets ByContract where that is enough.
// It comes last: what the function answers from then on rests on the contracts too.
func (f *Function) Assume(claims contract.Claims) *regions.Assumptions {
	given := f.Function.Assume(claims)
	f.eachOpen(func(a *regions.Access, state *State) {
		if len(given.Relied) > 0 && state.Limits != nil && !f.MayBeFreed(a.Ptr, a.Instr) {
			state.Proof.ByCounts = !slices.ContainsFunc(state.Limits, func(l Limit) bool { return !f.excluded(given, a.Scope, outside(a, l)) })
		}
	})
	f.Paid = given.Payments(f.graph.stale)
	f.Relied = given.Relied
	given.Complete()
	f.eachOpen(func(a *regions.Access, state *State) {
		if state.Proof.ByContract = state.Proof.ByCounts || f.byContract(given, a, state); state.Proof.ByContract {
			var goals []sym.Cond
			for _, l := range state.Limits {
				goals = append(goals, sym.Cond{E: l.Goal})
			}
			state.Rests = given.Slots(a.Ptr, goals)
		}
	})
	for _, record := range f.Settled {
		c := f.CallOf(record)
		for i := range record.Proofs {
			if p := &record.Proofs[i]; !p.Done {
				p.ByContract = f.metByContract(given, c, c.Summary.Obligations[i])
			}
		}
	}
	return given
}

func (f *Function) eachOpen(visit func(*regions.Access, *State)) {
	for i := range f.States {
		if state := &f.States[i]; state.Status == Open && !state.Proof.Done {
			visit(&f.Accesses[i], state)
		}
	}
}

// CallOf returns the call that a record is of.
func (f *Function) CallOf(record Call) *regions.Call {
	return f.Calls[slices.IndexFunc(f.Calls, func(c *regions.Call) bool { return c.Instr.ID == record.At && c.Callee == record.Callee })]
}

// excluded reports whether the contracts rule some conditions out.
func (f *Function) excluded(given *regions.Assumptions, s *ranges.Scope, conds []sym.Cond) bool {
	given.Update()
	return f.World.Refute(s, conds...) != ranges.Open || given.Update() && f.World.Refute(s, conds...) != ranges.Open
}

// outside returns the conditions under which an access breaks a limit. One through a null pointer is no matter of bounds.
func outside(a *regions.Access, l Limit) []sym.Cond {
	if o := a.Ptr.Obj; o != nil && o.Kind != regions.Null && o.Addr.Atom() != 0 {
		return append(l.broken(), sym.Differ(o.Addr, sym.Expr{}))
	}
	return l.broken()
}

func (f *Function) byContract(given *regions.Assumptions, a *regions.Access, state *State) bool {
	// The reason says that the object may be freed only where no limit is open.
	if state.Limits == nil && state.Reason != MaybeFreed || f.MayBeFreed(a.Ptr, a.Instr) && (f.graph.stale(a.Ptr, a.Instr) || given.Replaced(a.Ptr, a.Instr)) {
		return false
	}
	whole := f.staysInOne(given, a)
	return !slices.ContainsFunc(state.Limits, func(l Limit) bool {
		ofObject := l.Subscript == nil && !l.Part && !l.Tacit
		return !(ofObject && whole) && !f.excluded(given, a.Scope, outside(a, l))
	})
}

// staysInOne reports whether an access keeps to the one object or string that its pointer is taken to lead to.
func (f *Function) staysInOne(given *regions.Assumptions, a *regions.Access) bool {
	var start *ir.Value
	var size int64
	for v := a.Addr; v.Op == ir.OpField || v.Op == ir.OpIndex; v = v.Args[0] {
		if v.Op == ir.OpField && v.Member != nil {
			start, size = v.Args[0], v.Member.StructSize
			if t := v.Member.Type; v.Member.Trailing && v.Int > 0 && t != nil && t.Elem != nil && t.Size == t.Elem.Size {
				size = v.Int // it may be allocated with no element
			}
		} else if v.Int < 0 && (start != nil || v.Args[0].Op != ir.OpIndex || v.Args[0].Int < 0) {
			break
		}
	}
	bytes, fixed := a.Size.Int64()
	switch {
	case f.Value(a.Addr).Obj != a.Ptr.Obj:
		return false
	case start != nil:
		p := f.Value(start)
		inside := a.Ptr.E.Sub(p.E)
		return p.Obj == a.Ptr.Obj && given.HoldsOne(p, size, true, a.Scope) && f.Implied(a.Scope, sym.Cond{E: inside}, sym.AtMost(inside.Add(a.Size), sym.N(size)))
	case a.Callee == "":
		return fixed && given.HoldsOne(a.Ptr, bytes, false, a.Scope)
	case fixed:
		t := f.Pointee(a.Addr)
		return t != nil && bytes <= t.Size && given.HoldsOne(a.Ptr, bytes, false, a.Scope)
	}
	m := libc.Lookup(a.Callee)
	printed := a.SizeOf == nil && m != nil && m.Format != nil
	return !a.Write && (printed || readsString(a.SizeOf, a.Arg)) && given.HoldsString(a.Ptr, a.Scope)
}

// readsString reports whether a size of a model is at most that of the string at an argument.
func readsString(size *libc.Expr, arg int) bool {
	switch {
	case size == nil:
		return false
	case size.Op == libc.Min:
		return readsString(size.X, arg) || readsString(size.Y, arg)
	}
	return size.Op == libc.Add && size.X.Op == libc.Len && int(size.X.N) == arg && size.Y.Op == libc.Const && size.Y.N == 1
}

func (f *Function) metByContract(given *regions.Assumptions, c *regions.Call, o []sym.Cond) bool {
	conds := c.Conds(o)
	return conds[0].E.Valid() && !slices.ContainsFunc(o, func(cond sym.Cond) bool { return f.measuresFreed(c, cond.E) }) &&
		f.excluded(given, c.Scope, slices.DeleteFunc(conds, func(cond sym.Cond) bool { return !cond.E.Valid() }))
}
