package proof

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// Description is what is known of a value at a point.
type Description struct {
	Pointer  bool
	Exact    string         // an integer in other variables, if it is a sum of them
	Min, Max string         // of an integer; empty if only its type bounds it
	Stride   int64          // its values are Min plus multiples of this; 0 if not known
	Input    *evidence.Step // where it, or what it points to, comes in from outside

	Targets   []Target // of a pointer; several if it depends on the path
	Elsewhere bool     // it may also point where nothing is known
	Freed     *evidence.Step
}

// Target is an object that a pointer may point into.
type Target struct {
	Object             evidence.Object
	Min, Max           string // the pointer's index in it; in bytes if InBytes
	InBytes            bool
	ValidMin, ValidMax string // the subscripts of the pointer that are proved inside
}

// Inspector answers questions about the values of a function. It is not safe for concurrent use.
type Inspector struct{ f Function }

// questionBudget is how often the solver may run for one question.
const questionBudget = 150

// Inspect evaluates fn for questions.
func Inspect(fn *ir.Func, env Env) *Inspector {
	return &Inspector{Function{Function: regions.Evaluate(fn, env)}}
}

func (in *Inspector) ask() *Function {
	in.f.Ask()
	return &in.f
}

// Disjoint reports whether aSize bytes at a and bSize bytes at b never overlap.
func (in *Inspector) Disjoint(a *ir.Value, aSize int64, b *ir.Value, bSize int64) bool {
	return in.ask().Disjoint(a, aSize, b, bSize)
}

// Grounds are what the proof of an access rests on.
type Grounds struct {
	Guards  []evidence.Step // the written tests
	Targets []Target        // where it starts
	Bytes   string          // the most that it touches
}

// Grounds returns the grounds of a safe access.
func (in *Inspector) Grounds(site Site) (grounds Grounds) {
	f := in.ask()
	for i := range f.Accesses {
		a := &f.Accesses[i]
		if SiteOf(a) != site || a.Scope.Dead {
			continue
		}
		for _, l := range limitsOf(nil, f.Function, a, a.Ptr) {
			for _, g := range f.World.Explain(a.Scope, sym.Cond{E: l.Goal}) {
				if step := (evidence.Step{Kind: evidence.Guarded, Place: g.Place}); !slices.Contains(grounds.Guards, step) {
					grounds.Guards = append(grounds.Guards, step)
				}
			}
		}
		v := f.viewAt(a.Instr)
		if d := v.pointer(a.Ptr, f.Pointee(a.Addr)); !d.Elsewhere {
			grounds.Targets = d.Targets
		}
		if a.Size.Valid() {
			_, upper := v.extremes(a.Size)
			grounds.Bytes = v.extreme("min", upper)
		}
	}
	return grounds
}

// Value describes v just before the instruction next, or at the end of its block.
// Its type in C is declared, or nil if that is not known.
func (in *Inspector) Value(v *ir.Value, declared *ir.CType, at *ir.Block, next *ir.Value) Description {
	if next == nil {
		next = at.Values[len(at.Values)-1]
	}
	view := in.ask().viewAt(next)
	switch {
	case view.scope.Dead:
		return Description{Pointer: v.Type.Kind == ir.Ptr}
	case v.Type.Kind == ir.Int:
		return view.integer(v, declared)
	case v.Type.Kind != ir.Ptr:
		return Description{}
	case declared != nil:
		return view.pointer(view.Value(v), declared.Elem)
	}
	pointee := view.Pointee(v)
	if pointee != nil && pointee.Kind == ir.CArray && v.Op != ir.OpLoad {
		pointee = pointee.Elem
	}
	return view.pointer(view.Value(v), pointee)
}

// A view is what is known just before one instruction.
type view struct {
	*Function
	at    *ir.Value
	scope *ranges.Scope
	words regions.Wording
	names map[sym.Atom]bool // the answers of named
}

func (f *Function) viewAt(at *ir.Value) view {
	return view{f, at, f.ScopeAt(at), f.WordingAt(at), map[sym.Atom]bool{}}
}

func (v view) integer(value *ir.Value, declared *ir.CType) (d Description) {
	signed := v.Signed(value, v.scope)
	if declared != nil && (declared.Kind == ir.CSigned || declared.Kind == ir.CUnsigned) {
		signed = declared.Kind == ir.CSigned
	}
	e := v.Number(value, signed, v.scope)
	lower, upper := v.bounds(e, sym.Machine(int(value.Type.Bits), signed))
	if len(lower) == 1 && len(upper) == 1 && lower[0].Equal(upper[0]) {
		if d.Exact = v.words.Text(lower[0]); lower[0].IsConst() {
			return d
		}
	} else if e.All(v.given) && (e.Atom() == 0 || v.World.IsEntry(e.Atom())) {
		d.Exact = v.words.Text(e)
	}
	d.Input, d.Min, d.Max = v.World.Taint(e), v.extreme("max", lower), v.extreme("min", upper)
	if stride := v.World.Stride(e); stride > 1 && len(lower) == 1 && lower[0].IsConst() && len(e.Terms) == 1 {
		first := e.Map(func(a sym.Atom) sym.Expr {
			if counter := v.World.Atom(a).Var; counter != nil {
				return counter.Init
			}
			return a.Expr()
		})
		if !first.Valid() {
			return d
		}
		_, up := first.Const.Sub(lower[0].Const).Floor(stride)
		d.Min, d.Stride = v.words.Text(lower[0].Plus(up)), stride
	} else if !signed && d.Min == "0" && d.Max == "" {
		d.Min = ""
	}
	return d
}

// pointer describes p, which points to a pointee; that is nil if it is not known.
func (v view) pointer(p regions.Value, pointee *ir.CType) Description {
	d := Description{Pointer: true, Freed: v.Freed(p, v.at)}
	for _, t := range p.Targets() {
		if d.Input == nil && v.World.Taint(t.E) == nil {
			d.Input = v.Holds(t, v.at)
		}
		out := v.target(t, pointee)
		tells := out.Object.Storage != evidence.Unseen || out.Object.Bytes != "" || !t.E.Equal(sym.Expr{}) && out.Object.Name != ""
		if !tells {
			d.Elsewhere = true
		} else if !slices.Contains(d.Targets, out) {
			d.Targets = append(d.Targets, out)
		}
	}
	return d
}

func (v view) target(t regions.Value, pointee *ir.CType) Target {
	out := Target{Object: v.Describe(t, 0)}
	start, size := t.E, t.Obj.After
	if t.Member() != nil {
		start, size = start.Sub(t.Member().Start), t.Member().Size
	}
	if out.Object.Elem == "" && out.Object.Bytes != "" {
		v.measure(&out.Object, size, pointee, 0)
	}
	unit := out.Object.ElemSize
	if unit == 0 || !start.Over(unit).Valid() {
		unit, out.InBytes = 1, true
	}
	lower, upper := v.extremes(start.Over(unit))
	out.Min, out.Max = v.extreme("max", lower), v.extreme("min", upper)
	if out.Object.Bytes != "" && pointee != nil && pointee.Size > 0 && len(lower) > 0 && len(upper) > 0 && len(size.Sub(upper[0].Times(unit)).Terms) <= 2 {
		out.ValidMin = v.words.Text(Floor(lower[0].Times(unit), pointee.Size).Neg())
		out.ValidMax = v.words.Text(Floor(v.Unwrapped(size).Sub(upper[0].Times(unit)), pointee.Size).Plus(-1))
	}
	return out
}

// readable bounds the constants that tell a reader more than the limits of a type do.
var readable = sym.Pow2(30)

// named reports whether an atom is a variable, a member or a length that a bound may be said in.
func (v view) named(a sym.Atom) bool {
	at := v.World.Atom(a)
	if at.Address || at.Kind == ranges.Derived || !v.World.Scope(at.Born).Dominates(v.scope) {
		return false
	}
	named, asked := v.names[a]
	if !asked {
		text := v.words.Text(a.Expr())
		named = text != "" && !strings.ContainsAny(text, "[*")
		v.names[a] = named
	}
	return named
}

// given reports whether an atom is named, and not computed by the function.
func (v view) given(a sym.Atom) bool { return v.World.Atom(a).Kind <= ranges.Input && v.named(a) }

// extremes returns e itself if it is made of given values, and else its bounds.
func (v view) extremes(e sym.Expr) (lower, upper []sym.Expr) {
	if e.All(v.given) {
		return []sym.Expr{e}, []sym.Expr{e}
	}
	return v.bounds(e, sym.Everything)
}

// bounds returns the lower and upper bounds of e that the user can read, less the limits of its type.
func (v view) bounds(e sym.Expr, limits sym.Range) (lower, upper []sym.Expr) {
	if e.IsConst() {
		return []sym.Expr{e}, []sym.Expr{e}
	}
	w := v.World
	interval := w.Interval(e, v.scope, func(a sym.Atom) bool {
		at := w.Atom(a)
		own := e.Has(a) && (len(e.Terms) == 1 || at.Kind > ranges.Input)
		return !own && (at.Kind <= ranges.Input || at.Born < w.Born(e)) && v.named(a)
	})
	r := interval.Range(w.Ranges()).Meet(w.RangeOf(e, v.scope)).Meet(limits)
	if r.Lo == r.Hi {
		return []sym.Expr{r.Lo.Expr()}, []sym.Expr{r.Lo.Expr()}
	}
	// The constants say best what a mask or a remainder gives.
	masked := !e.All(func(a sym.Atom) bool { return w.Atom(a).Kind != ranges.Derived })
	side := func(all []sym.Expr, end, limit sym.Int, side int64) (kept []sym.Expr) {
		tight := end.Abs().Less(readable) && (end != limit || end.Sign() == 0 || limits.Lo.Sign() == 0)
		for _, bound := range all {
			if isShort(bound) && !bound.Equal(e) && len(kept) < 2 && (!masked || !tight || v.isDivisor(e, bound)) {
				kept = append(kept, bound)
				// A constant that only follows from a symbolic bound says nothing new.
				tight = tight && w.RangeOf(end.Expr().Sub(bound).Times(side), v.scope).Hi.Sign() > 0
			}
		}
		if tight {
			kept = append(kept[:min(len(kept), 1)], end.Expr())
		}
		return kept
	}
	lower, upper = side(interval.Lo.Common(1, w.Ranges()), r.Lo, limits.Lo, 1), side(interval.Hi.Common(-1, w.Ranges()), r.Hi, limits.Hi, -1)
	if upper == nil {
		upper = v.boundByFactors(e)
	}
	return lower, upper
}

// isShort reports whether a bound is a sum of a few variables that owes nothing to the limits of their types.
func isShort(bound sym.Expr) bool {
	return !bound.IsConst() && len(bound.Terms) <= 3 && bound.Const.Abs().Less(readable) &&
		!slices.ContainsFunc(bound.Terms, func(t sym.Term) bool { return max(t.Coef, -t.Coef) > 1<<16 })
}

// isDivisor reports whether bound is in the terms of what a remainder in e divides by.
func (v view) isDivisor(e, bound sym.Expr) bool {
	return !e.All(func(a sym.Atom) bool { return !slices.Equal(v.World.Atom(a).Def.Y.Terms, bound.Terms) })
}

// boundByFactors bounds a sum of products such as r * cols + c from above, if nothing in it is negative.
func (v view) boundByFactors(e sym.Expr) []sym.Expr {
	if !slices.ContainsFunc(e.Terms, func(t sym.Term) bool { return t.Of.Atom() == 0 }) ||
		slices.ContainsFunc(e.Terms, func(t sym.Term) bool { return t.Coef < 0 }) {
		return nil
	}
	most := e.Map(func(a sym.Atom) sym.Expr {
		lower, upper := v.bounds(a.Expr(), sym.Everything)
		switch {
		case !slices.ContainsFunc(lower, func(b sym.Expr) bool { return b.IsConst() && b.Const.Sign() >= 0 }):
		case v.given(a):
			return a.Expr()
		case upper != nil:
			return upper[0]
		}
		return sym.Invalid
	})
	if !most.Valid() || most.Equal(e) || !most.Const.Less(readable) || !most.IsConst() && !isShort(most) {
		return nil
	}
	return []sym.Expr{most}
}

// extreme returns the text of the greatest or least of some bounds.
func (v view) extreme(function string, bounds []sym.Expr) string {
	var texts []string
	for _, e := range bounds {
		if text := v.words.Text(e); text != "" {
			texts = append(texts, text)
		}
	}
	if len(texts) < 2 {
		return strings.Join(texts, "")
	}
	return function + "(" + strings.Join(texts, ", ") + ")"
}
