package verdict

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/ranges"
	"fencepost/analysis/internal/regions"
	"fencepost/analysis/internal/sym"
)

// Description is what is known of a value at a point.
type Description struct {
	Pointer  bool
	Min, Max string         // of an integer; empty if only its type bounds it
	Stride   int64          // its values are Min plus multiples of this; 0 if not known
	Input    *evidence.Step // where it, or what it points to, comes in from outside

	Targets []Target // of a pointer; several if it depends on the path
	Freed   *evidence.Step
}

// Target is an object that a pointer may point into.
type Target struct {
	Object             evidence.Object
	Min, Max           string // the pointer's index in it; in bytes if InBytes
	InBytes            bool
	ValidMin, ValidMax string // the subscripts of the pointer that are proved inside
}

// Inspector answers questions about the values of a function. It is not safe for concurrent use.
type Inspector struct{ j judge }

// questionBudget is how often the solver may run for one question.
const questionBudget = 2000

// Inspect evaluates fn for questions.
func Inspect(fn *ir.Func, env Env) *Inspector {
	return &Inspector{judge{Function: regions.Evaluate(fn, env), env: env}}
}

func (in *Inspector) ask() *judge {
	in.j.World.Budget = questionBudget
	return &in.j
}

// Disjoint reports whether aSize bytes at a and bSize bytes at b never overlap.
func (in *Inspector) Disjoint(a *ir.Value, aSize int64, b *ir.Value, bSize int64) bool {
	return in.ask().Function.Disjoint(a, aSize, b, bSize)
}

// Guards returns the written tests that the proof of an access rests on.
func (in *Inspector) Guards(site Site) []evidence.Step {
	j := in.ask()
	var steps []evidence.Step
	for i := range j.Accesses {
		a := &j.Accesses[i]
		if siteOf(a) != site || a.Scope.Dead {
			continue
		}
		for _, l := range limitsOf(nil, j.Function, a, a.Ptr) {
			for _, g := range j.World.Explain(a.Scope, sym.Cond{E: l.goal}) {
				if step := (evidence.Step{Kind: evidence.Guarded, Place: g.Place}); !slices.Contains(steps, step) {
					steps = append(steps, step)
				}
			}
		}
	}
	return steps
}

// Value describes v just before the instruction next, or at the end of its block.
func (in *Inspector) Value(v *ir.Value, at *ir.Block, next *ir.Value) Description {
	j := in.ask()
	if next == nil {
		next = at.Values[len(at.Values)-1]
	}
	s := j.ScopeAt(next)
	switch {
	case s.Dead:
		return Description{Pointer: v.Type.Kind == ir.Ptr}
	case v.Type.Kind == ir.Ptr:
		return j.pointerAt(j.Value(v), next)
	case v.Type.Kind != ir.Int:
		return Description{}
	}
	signed := j.Signed(v, s)
	e := j.Number(v, signed, s)
	d := Description{Input: j.World.Taint(e)}
	lower, upper := j.bounds(e, s, sym.Machine(int(v.Type.Bits), signed))
	d.Min, d.Max = j.extreme("max", lower), j.extreme("min", upper)
	if stride := j.World.Stride(e); stride > 1 && len(lower) == 1 && lower[0].IsConst() && len(e.Terms) == 1 {
		d.Stride = stride
	}
	return d
}

func (j *judge) pointerAt(p regions.Value, next *ir.Value) Description {
	s := j.ScopeAt(next)
	d := Description{Pointer: true, Freed: j.Freed(p, next)}
	for _, t := range p.Targets() {
		if d.Input == nil {
			d.Input = j.Holds(t, next)
		}
		out := Target{Object: j.describe(t, 0)}
		start, size := t.E, t.Obj.After
		if t.Part != nil {
			start, size = start.Sub(t.Part.Start), t.Part.Size
		}
		unit := out.Object.ElemSize
		if unit == 0 || !start.Over(unit).Valid() {
			unit, out.InBytes = 1, true
		}
		lower, upper := j.bounds(start.Over(unit), s, sym.Everything)
		out.Min, out.Max = j.extreme("max", lower), j.extreme("min", upper)
		if out.Object.Bytes != "" && !out.InBytes && len(lower) > 0 && len(upper) > 0 {
			out.ValidMin = j.Text(lower[0].Neg())
			out.ValidMax = j.Text(floor(j.Unwrapped(size), unit).Sub(upper[0]).Plus(-1))
		}
		if out.Object.Storage != evidence.Unseen || out.Object.Bytes != "" || !t.E.Equal(sym.Expr{}) && out.Object.Name != "" {
			d.Targets = append(d.Targets, out)
		}
	}
	return d
}

// bounds returns the lower and upper bounds of e in s that the user can read, less the limits of its type.
func (j *judge) bounds(e sym.Expr, s *ranges.Scope, limits sym.Range) (lower, upper []sym.Expr) {
	w := j.World
	readable := func(a sym.Atom) bool {
		at := w.Atom(a)
		steady := at.Kind <= ranges.Input || !e.Has(a) && at.Born < w.Born(e) && at.Kind != ranges.Derived
		return steady && a != e.Atom() && !at.Address && w.Scope(at.Born).Dominates(s) && j.AtomName(a) != ""
	}
	if e.IsConst() {
		return []sym.Expr{e}, []sym.Expr{e}
	}
	v := w.Interval(e, s, readable)
	r := v.Range(w.Ranges()).Meet(w.RangeOf(e, s)).Meet(limits)
	if r.Lo == r.Hi {
		return []sym.Expr{r.Lo.Expr()}, []sym.Expr{r.Lo.Expr()}
	}
	side := func(all []sym.Expr, end, limit sym.Int, side int64) (kept []sym.Expr) {
		tight := end.Abs().Less(sym.Pow2(30)) && (end != limit || end.Sign() == 0) || end.Finite() && !limit.Finite() && len(all) == 1 && all[0].IsConst()
		for _, bound := range all {
			if !bound.IsConst() && len(kept) < 2 && len(bound.Terms) <= 3 && bound.Const.Abs().Less(sym.Pow2(30)) {
				kept = append(kept, bound)
				// A constant that only follows from a symbolic bound says nothing new.
				tight = tight && w.RangeOf(end.Expr().Sub(bound).Times(side), s).Hi.Sign() > 0
			}
		}
		if tight && end.Abs().Less(sym.Pow2(30)) {
			kept = append(kept[:min(len(kept), 1)], end.Expr())
		}
		return kept
	}
	return side(v.Lo.Common(1, w.Ranges()), r.Lo, limits.Lo, 1), side(v.Hi.Common(-1, w.Ranges()), r.Hi, limits.Hi, -1)
}

// extreme returns the text of the greatest or least of some bounds.
func (j *judge) extreme(function string, bounds []sym.Expr) string {
	var texts []string
	for _, e := range bounds {
		if text := j.Text(e); text != "" {
			texts = append(texts, text)
		}
	}
	if len(texts) < 2 {
		return strings.Join(texts, "")
	}
	return function + "(" + strings.Join(texts, ", ") + ")"
}
