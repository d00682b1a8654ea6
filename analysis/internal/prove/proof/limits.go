package proof

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// Limit is one end of an object, an array member or a row. The access passes
// it if Goal is zero or more and all of Given hold.
type Limit struct {
	Goal      sym.Expr
	Other     sym.Expr // the goal of the other end
	Given     []sym.Cond
	Below     bool
	Part      bool
	Tacit     bool      // it limits proofs, though programs pass it on purpose
	Subscript *ir.Value // the OpIndex whose array it ends, if it is one of a subscript
}

func (l Limit) broken() []sym.Cond { return append([]sym.Cond{{E: l.Goal}}, l.Given...) }

// limitsOf appends the limits of an access through p, innermost array first.
func limitsOf(limits []Limit, f *regions.Function, a *regions.Access, p regions.Value) []Limit {
	var given []sym.Cond
	if !a.Size.IsConst() {
		given = []sym.Cond{sym.Below(sym.Expr{}, a.Size)}
	}
	add := func(l Limit, start, size, room sym.Expr) {
		under, over := sym.Below(start, sym.Expr{}).Reduced().E, sym.Below(room, size).Reduced().E
		for i, goal := range [2]sym.Expr{over, under} {
			if l.Tacit && i == 0 && !room.Valid() {
				continue // an array that may go on has only a start
			}
			if l.Goal, l.Other, l.Below = goal, [2]sym.Expr{under, over}[i], i == 1; !slices.ContainsFunc(limits, func(m Limit) bool { return m.Goal.Equal(goal) }) {
				limits = append(limits, l)
			}
		}
	}
	for v := a.Addr; a.Callee == "" && (v.Op == ir.OpField || v.Op == ir.OpIndex && v.Int >= 0); v = v.Args[0] {
		if v.Op == ir.OpIndex && bounded(f, v) {
			index := f.Subscript(v)
			add(Limit{Subscript: v}, index, sym.N(1), sym.N(v.Int).Sub(index))
		}
	}
	addPart := func(l Limit, part *regions.Part) {
		inside := p.E.Sub(part.Start)
		add(l, inside, a.Size, part.Size.Sub(inside))
	}
	member := p.Member()
	if member != nil {
		addPart(Limit{Given: given, Part: true}, member)
	}
	add(Limit{Given: given}, p.Obj.Before.Add(p.E), a.Size, p.Obj.After.Sub(p.E))
	for part := p.Part; part != nil; part = part.Outer {
		if part != member && !spansRows(a, p, part) {
			addPart(Limit{Given: given, Tacit: true}, part)
		}
	}
	return limits
}

// spansRows reports whether a call such as memset covers a whole number of rows like part, from its start.
func spansRows(a *regions.Access, p regions.Value, part *regions.Part) bool {
	row, fixed := part.Size.Int64()
	return a.SizeOf != nil && !ReadsLength(a.SizeOf) && part.Tacit && part.Field == nil && !part.NoRow && fixed && row > 1 &&
		part.Start.Equal(p.E) && a.Size.Over(row).Valid()
}

// bounded reports whether the length of its array limits a subscript. An array of
// one element that is no variable is how old code writes a flexible one.
func bounded(f *regions.Function, v *ir.Value) bool {
	array := v.Args[0]
	if v.Args[1].Op == ir.OpConst && v.Args[1].Int == 0 {
		return false
	}
	if array.Op == ir.OpField && array.Member != nil {
		return v.Int > 0 && array.Member.CountedBy == nil && !f.OpenEnded(array)
	}
	return v.Int > 1
}

// Meant reports whether l is a limit that the program means to keep. Some go on behind the last array
// of a struct, and behind a variable that only marks a place for the linker.
func (f *Function) Meant(a *regions.Access, l Limit) bool {
	switch g := a.Ptr.Essential().Obj.Global; {
	case l.Tacit || l.Subscript == nil && !l.Part && g != nil && g.Extent() < 0:
		return false
	case l.Below:
		return true
	case l.Subscript != nil:
		return !f.MayBeOpenEnded(l.Subscript.Args[0])
	}
	return !l.Part || !f.MayBeOpenEnded(a.Ptr.Member().Field)
}

// ReadsLength reports whether a size of a model depends on the length of a string.
func ReadsLength(e *libc.Expr) bool { return e.Uses(libc.Len) || e.Uses(libc.Formatted) }

// AtEdge reports whether an access is proved to pass the limits on one side by its own width at most.
func (f *Function) AtEdge(access int, below bool) bool { return f.passesBy(access, below, true) }

// ByOne is the same for one step of its offset, which is less for a wide access to bytes.
func (f *Function) ByOne(access int, below bool) bool { return f.passesBy(access, below, false) }

func (f *Function) passesBy(access int, below, whole bool) bool {
	a, asked := &f.Accesses[access], false
	for _, l := range f.States[access].Limits {
		if l.Below != below || !f.Meant(a, l) || f.HasExtent(l.Goal) && a.Ptr.Essential().Obj.Kind < regions.Merged {
			continue
		}
		// The goal counts from the first position outside, in the largest steps that its terms allow.
		step := int64(1)
		if width, fixed := a.Size.Int64(); whole && fixed && l.Subscript == nil && a.Callee == "" {
			step = max(width/max(a.Ptr.E.Content(), 1), 1)
		}
		if asked = true; !f.Implied(a.Scope, sym.Below(l.Goal, sym.N(step))) {
			return false
		}
	}
	return asked
}
