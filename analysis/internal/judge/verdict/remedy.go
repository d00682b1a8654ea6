package verdict

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// Remedy is what a fix must know of an overrun, and cannot read from the source.
type Remedy struct {
	// The outcome of a test of the operand against its limits, if that is fixed at the access.
	NeverFits            bool // unless a sum wraps
	NeverLow, NeverHigh  bool
	OneBelow, OneAbove   bool // at most, on every run
	LimitMayBeNegative   bool // Operand.Max, which then wraps if it is computed unsigned
	LimitMayBeUnsigned   bool // Operand.Max is made of a value that no int holds
	LimitsOnlyOnSomeRuns bool // others use another object, or do not get to the callee's access

	Shortfall   string // by how many bytes the object is too short on every run
	SizeMayWrap bool   // input can make its size so large that no more can be added
	Volatile    bool   // two evaluations of the operand may differ

	Returns      ReturnType
	PointerBytes int64
}

// ReturnType is the type of a function's result, with macros expanded.
type ReturnType struct {
	Void bool
	Kind ir.CKind
	Name string
}

// remedy returns the facts on an access of size bytes through the pointer whole, which is p in the run.
func (j *judge) remedy(o operand, whole, p regions.Value, size sym.Expr, s *ranges.Scope) Remedy {
	j.Ask()
	r := Remedy{Returns: ReturnType{Void: true}, PointerBytes: j.IR.Target.Pointer}
	if t := j.IR.Result; t != nil {
		r.Returns = ReturnType{Kind: t.Kind, Name: t.Name}
	}
	if o.Known {
		low, high := sym.AtMost(o.min, o.value), sym.AtMost(o.value, o.max)
		r.NeverLow, r.NeverHigh = j.Implied(s, low), j.Implied(s, high)
		r.OneBelow, r.OneAbove = j.Implied(s, sym.AtMost(o.min.Plus(-1), o.value)), j.Implied(s, sym.AtMost(o.value, o.max.Plus(1)))
		r.NeverFits = j.excluded(s, low, high)
		r.LimitMayBeNegative = !j.Implied(s, sym.Cond{E: o.max})
		ints := sym.Machine(8*int(min(r.PointerBytes, 4)), true)
		r.LimitMayBeUnsigned = !o.max.All(func(a sym.Atom) bool { at := j.World.Atom(a); return at.Range.Lo.Sign() < 0 || at.Range.Within(ints) })
		r.Volatile = o.of != nil && readsVolatile(o.of.Args[1])
	}
	if p.Obj == nil {
		return r
	}
	r.LimitsOnlyOnSomeRuns = !o.Sized && whole.Essential().Obj.Kind == regions.Merged && !sameSize(whole, p)
	largest := sym.Pow2(8 * int(r.PointerBytes)).Plus(-1)
	r.SizeMayWrap = j.World.Taint(p.Obj.After) != nil && !j.Implied(s, sym.Below(p.Obj.After, largest.Expr()))
	if excess := j.withoutWraps(p.E.Add(size).Sub(p.Obj.After)); p.Member() == nil && excess.Valid() && !excess.Equal(sym.Expr{}) && j.Implied(s, sym.Cond{E: excess}) {
		r.Shortfall = j.Text(excess)
		r.NeverFits = r.NeverFits || excess.IsConst()
	}
	return r
}

func (j *judge) accessRemedy(a *regions.Access, o operand, p regions.Value) Remedy {
	r := j.remedy(o, a.Ptr, p, a.Size, a.Scope)
	if o.Known && o.Arg >= 0 {
		r.Volatile = readsVolatile(a.Instr.Args[o.Arg+1])
	}
	return r
}

// sameSize reports whether every object that a pointer may point into is as large as that of p.
func sameSize(whole, p regions.Value) bool {
	targets := whole.Targets()
	return len(targets) > 0 && !slices.ContainsFunc(targets, func(t regions.Value) bool { return !t.Obj.After.Equal(p.Obj.After) })
}

// excluded reports whether the conditions never hold together in s, or only through a wrap.
func (j *judge) excluded(s *ranges.Scope, conds ...sym.Cond) bool {
	conds = slices.DeleteFunc(conds, func(c sym.Cond) bool { return !c.E.Valid() })
	plain := make([]sym.Cond, len(conds))
	for i, c := range conds {
		plain[i] = sym.Cond{E: j.withoutWraps(c.E)}
	}
	return len(conds) > 0 && (j.World.Refute(s, conds...) != ranges.Open || j.World.Refute(s, plain...) != ranges.Open)
}

// withoutWraps returns e as it is if nothing wraps, even where a variable holds the wrapped value.
func (j *judge) withoutWraps(e sym.Expr) sym.Expr {
	for a := range e.Atoms() {
		if d := j.World.Atom(a).Def; d.IsWrap() {
			return j.withoutWraps(e.Replace(a, d.X))
		}
	}
	return e
}

// readsVolatile reports whether v is computed from a volatile cell, in few enough steps to be one expression.
func readsVolatile(v *ir.Value) bool {
	const depth = 6
	var reads func(v *ir.Value, left int) bool
	reads = func(v *ir.Value, left int) bool {
		return v != nil && left > 0 && v.Op != ir.OpPhi &&
			(v.Flags&ir.Volatile != 0 || slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return reads(arg, left-1) }))
	}
	return reads(v, depth)
}
