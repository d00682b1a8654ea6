package proof

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// SiteOf names an access.
func SiteOf(a *regions.Access) Site { return Site{At: a.Instr.Loc, Arg: a.Arg, Write: a.Write} }

// proveAccesses gives each access a first status.
func (f *Function) proveAccesses() {
	f.States = make([]State, len(f.Accesses))
	for i := range f.Accesses {
		a, out := &f.Accesses[i], &f.States[i]
		switch {
		case a.Scope.Dead:
		case a.Size.Equal(sym.Expr{}):
			out.Status = Inside
		case a.Ptr.Essential().Obj.Kind == regions.Null || a.Ptr.Obj.Kind == regions.Code:
			out.Status, out.Reason = Open, ForeignPointer
		default:
			out.Limits, out.Status = f.prove(a)
			if out.Status != Never && f.MayBeFreed(a.Ptr, a.Instr) {
				out.Status, out.Reason = Open, MaybeFreed
			}
		}
		out.Proof.Done = out.Status <= Inside
	}
}

// pursue finds whether access i is always outside, and else hands its open limits on.
func (f *Function) pursue(i int) {
	a, out := &f.Accesses[i], &f.States[i]
	if len(out.Limits) == 0 {
		return
	}
	freed := out.Reason == MaybeFreed
	out.Reason = f.reason(a, out.Limits)
	if k := slices.IndexFunc(out.Limits, func(l Limit) bool { return f.definite(a, l) }); k >= 0 {
		out.Status, out.Limits[0], out.Limits[k] = Outside, out.Limits[k], out.Limits[0]
	}
	if freed || out.Status == Outside {
		return
	}
	open := make([][]sym.Cond, len(out.Limits))
	for k, l := range out.Limits {
		open[k] = l.broken()
	}
	f.graph.now = a.Instr
	out.Proof = f.handOn(a.Scope, false, open...)
}

// prove returns the limits of an access that it may pass.
func (f *Function) prove(a *regions.Access) ([]Limit, Status) {
	var room [8]Limit
	if p := a.Ptr.Essential(); p.Obj != a.Ptr.Obj && !slices.ContainsFunc(limitsOf(room[:0], f.Function, a, p), func(l Limit) bool {
		return f.World.RangeOf(l.Goal, a.Scope).Hi.Sign() >= 0
	}) {
		return nil, Inside
	}
	var open []Limit
	for _, l := range limitsOf(room[:0], f.Function, a, a.Ptr) {
		switch f.World.Refute(a.Scope, l.broken()...) {
		case ranges.Vacuous:
			return nil, Never
		case ranges.Open:
			open = append(open, l)
		}
	}
	if open == nil {
		return nil, Inside
	}
	return open, Open
}

// StartOf returns where an access starts in what l is a limit of.
func (f *Function) StartOf(a *regions.Access, l Limit) sym.Expr {
	switch {
	case l.Subscript != nil:
		return a.Ptr.E.Sub(f.Value(l.Subscript.Args[0]).E)
	case l.Part:
		return a.Ptr.E.Sub(a.Ptr.Member().Start)
	}
	return a.Ptr.E
}

// definite reports whether an access passes a limit on every execution.
func (f *Function) definite(a *regions.Access, l Limit) bool {
	p := a.Ptr.Essential()
	if a.Partial || !f.Meant(a, l) || p.Obj == a.Ptr.Obj && p.Obj.Kind < regions.Merged && f.HasExtent(l.Goal) {
		return false
	}
	// An index is known only modulo its width, so one that may reach that may be small.
	if v := a.Addr; v.Op == ir.OpIndex && !f.World.RangeOf(f.Value(v.Args[1]).E, a.Scope).Hi.Less(sym.Pow2(int(v.Args[1].Type.Bits))) &&
		!f.Implied(a.Scope, sym.Below(f.Value(v.Args[1]).E, sym.Pow2(int(v.Args[1].Type.Bits)).Expr())) {
		return false
	}
	if !f.Implied(a.Scope, l.Given...) {
		return false
	}
	if p.Obj != a.Ptr.Obj && l.Subscript == nil && !l.Part {
		limits := slices.DeleteFunc(limitsOf(nil, f.Function, a, p), func(m Limit) bool { return m.Tacit })
		l = limits[len(limits)-1]
	}
	return l.Goal.Valid() && l.Other.Valid() &&
		f.World.Refute(a.Scope, sym.Cond{E: l.Goal}.Not(), sym.Cond{E: l.Other}.Not()) == ranges.Proved
}

// Implied reports whether the conditions hold whenever s is reached.
func (f *Function) Implied(s *ranges.Scope, conds ...sym.Cond) bool {
	return !slices.ContainsFunc(conds, func(c sym.Cond) bool { return !c.E.Valid() || f.World.Refute(s, c.Not()) != ranges.Proved })
}

func (f *Function) reason(a *regions.Access, limits []Limit) Reason {
	o := a.Ptr.Essential().Obj
	measured := !slices.ContainsFunc(limits, func(l Limit) bool { return f.HasExtent(l.Goal) })
	switch {
	case f.World.Budget <= 0:
		return Budget
	case a.SizeOf != nil && ReadsLength(a.SizeOf) || a.Callee != "" && a.SizeOf == nil:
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

// HasExtent reports whether e speaks of the room in an object of unknown size.
func (f *Function) HasExtent(e sym.Expr) bool {
	return !e.All(func(a sym.Atom) bool {
		at := f.World.Atom(a)
		return !at.Extent && (at.Def.Op != ranges.Least || !f.HasExtent(at.Def.X) && !f.HasExtent(at.Def.Y))
	})
}
