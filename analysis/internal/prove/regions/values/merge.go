package values

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// Merge merges values of the type of v.
func (ev *Evaluator) Merge(v *ir.Value, c *ranges.Choice, arms []Value, at Point, ends ...Point) Value {
	var x Value
	switch v.Type.Kind {
	case ir.Ptr:
		x = ev.MergePointers(c, arms, at, ends, PathOf(v))
		if x.Obj.Site == nil && x.Obj.Choice == c {
			x.Obj.Site = v
		}
	case ir.Int:
		x = ev.MergeInts(c, arms, int(v.Type.Bits), !ev.IsUnsigned(v), at.Scope)
	default:
		return Value{E: sym.Invalid}
	}
	if !x.E.Valid() {
		return ev.Opaque(v, at)
	}
	return x
}

// Common returns the value that all arms have. That it fits a type may be known on some paths only.
func Common(arms []Value) Value {
	x := arms[0]
	for _, arm := range arms[1:] {
		x.Fits &= arm.Fits
	}
	return x
}

// MergeInts returns the integer that is arms[i] where arm i of c is taken.
func (ev *Evaluator) MergeInts(c *ranges.Choice, arms []Value, bits int, signed bool, s *ranges.Scope) Value {
	if !slices.ContainsFunc(arms, func(x Value) bool { return !x.Same(arms[0]) }) {
		return Common(arms)
	}
	scope := func(i int) *ranges.Scope {
		if c.Arms[i].Scope != nil {
			return c.Arms[i].Scope
		}
		return s
	}
	allFit := func(signed bool) bool {
		for i, x := range arms {
			if !ev.Fits(x, bits, signed, scope(i)) {
				return false
			}
		}
		return true
	}
	if !allFit(signed) && allFit(!signed) {
		signed = !signed
	}
	list := make([]sym.Expr, len(arms))
	for i, x := range arms {
		list[i] = ev.Reduce(x, bits, signed, scope(i))
	}
	return Value{E: ev.World.Merge(c, list, sym.Machine(bits, signed)), Fits: Fitting(signed)}
}

// MergePointers returns the pointer that is arms[i] where arm i of c is taken.
func (ev *Evaluator) MergePointers(c *ranges.Choice, arms []Value, at Point, ends []Point, path *Path) Value {
	first := arms[0]
	if !slices.ContainsFunc(arms, func(p Value) bool { return p.Obj != first.Obj || !p.Part.same(first.Part) }) {
		// The merged offset counts in the arms' common stride, so that the stride is not lost.
		var stride int64
		for _, p := range arms {
			stride = strideOf(stride, p.E.Sub(first.E))
		}
		if stride == 0 {
			return first
		}
		_, rest := first.E.Split(stride)
		steps := make([]sym.Expr, len(arms))
		for i, p := range arms {
			steps[i] = p.E.Sub(rest).Over(stride)
		}
		first.E = sym.Combine(1, rest, stride, ev.World.Merge(c, steps, sym.Everything))
		return first
	}
	o := &Object{Kind: Merged, Arms: arms, Born: at, Choice: c, armEnd: ends, Path: path, Length: sym.Invalid}
	n := len(arms)
	all := make([]sym.Expr, 3*n)
	for i, p := range arms {
		s := c.Arms[i].Scope
		if s == nil {
			s = at.Scope
		}
		all[i] = ev.AddressOf(p, s)
		all[n+i], all[2*n+i] = ev.Room(p, s)
	}
	o.Addr = ev.mergeFacet(o, c, all[:n:n], 0)
	o.Before, o.After = ev.mergeFacet(o, c, all[n:2*n:2*n], flow.Before), ev.mergeFacet(o, c, all[2*n:], flow.After)
	return Value{Obj: o}
}

func (ev *Evaluator) mergeFacet(o *Object, c *ranges.Choice, arms []sym.Expr, facet flow.Facet) sym.Expr {
	e := ev.World.Merge(c, arms, sym.Everything)
	if a := e.Atom(); a != 0 && !e.Equal(arms[0]) {
		at := ev.World.Atom(a)
		at.Address, at.Extent, at.Owner = facet == 0, facet != 0, &Origin{object: o, Facet: facet}
	}
	return e
}

// strideOf returns the greatest number that divides stride and every value of e.
func strideOf(stride int64, e sym.Expr) int64 {
	n, ok := e.Const.Int64()
	if !ok {
		return 1
	}
	return sym.GCD(sym.GCD(stride, e.Content()), n)
}
