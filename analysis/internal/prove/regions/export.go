package regions

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// Exporter writes values of a function into its summary. What does not fit
// becomes an unknown with the bounds that the prover finds for it.
type Exporter struct {
	Summary *summary.Summary
	Spoilt  []*Object // overrun already, so that the strings in them are not worth telling

	f       *Function
	atoms   map[sym.Atom]sym.Atom
	objects map[*Object]int32
	choices []*ranges.Choice
	bounds  [][][]summary.Guard // by choice and arm: what is known there of its unknowns
	room    int
}

const (
	exportRoom   = 24
	maxExitArms  = 6
	maxArmGuards = 4
	maxEnsures   = 6
)

// NewExporter returns an exporter with an empty summary.
func (f *Function) NewExporter() *Exporter {
	return &Exporter{Summary: &summary.Summary{}, f: f, atoms: map[sym.Atom]sym.Atom{}, objects: map[*Object]int32{}}
}

// Finish adds the results and effects, and returns the summary.
func (x *Exporter) Finish() *summary.Summary {
	f, sum := x.f, x.Summary
	if f.exit == nil {
		sum.NoReturn = true
		return sum
	}
	exit := f.points[f.exit.ID]
	x.room = exportRoom
	for _, v := range f.exit.Args {
		value := x.value(x.alive(f.Value(v), exit), exit.scope, &sum.Ensures)
		value.Bits = v.Type.Bits
		sum.Results = append(sum.Results, value)
	}
	x.exportCells(exit)
	x.exportEffects()
	sum.Ensures = append(sum.Ensures, x.guards(exit.scope.Since(nil, 4*maxEnsures), maxEnsures, nil)...)
	for i := 0; i < len(x.choices); i++ {
		x.finishChoice(i, exit)
	}
	return sum
}

// alive hides the extent of an object that may be freed, and of a local.
func (x *Exporter) alive(p Value, exit point) Value {
	if p.Obj != nil && p.Obj.Kind != Entry && len(x.f.releases) > 0 && x.f.mayBeFreed(p.Obj, exit) {
		x.Summary.FreesMore = true // so that the caller asks whether this pointer dangles
		return Value{Obj: &Object{Kind: Unseen}}
	}
	return p
}

// exportCells tells what the cells that the function stores hold on return.
// A new object's cells are told once a result or another cell leads to it.
func (x *Exporter) exportCells(exit point) {
	f, sum := x.f, x.Summary
	left := slices.Clone(f.exitCells)
	for again := true; again; {
		again = false
		left = slices.DeleteFunc(left, func(c *cell) bool {
			if c.obj.Kind == Heap && x.objects[c.obj] == 0 {
				return false
			}
			v := x.alive(f.fetch(exit, c), exit)
			if len(sum.Cells) < maxExitCells && x.room > 0 && x.worthTelling(c, v, exit.scope) {
				at := summary.Value{Object: x.Object(c.obj), E: c.off}
				sum.Cells = append(sum.Cells, summary.Cell{At: at, Size: c.size, Length: c.kind == lengthCell, Value: x.value(v, exit.scope, &sum.Ensures)})
				again = true
			}
			return true
		})
	}
}

// worthTelling reports whether the value v of c says more on return than that it is unknown.
// A function that fails leaves no string and no new object, and says so by its result.
func (x *Exporter) worthTelling(c *cell, v Value, s *ranges.Scope) bool {
	if c.kind == lengthCell && slices.Contains(x.Spoilt, c.obj) {
		return false
	}
	if at := x.f.World.Atom(v.E.Atom()); c.kind == lengthCell || c.obj.Kind == Heap {
		if v.Obj != nil && v.Obj.Kind == Merged {
			return slices.ContainsFunc(v.Obj.Arms, func(arm Value) bool { return arm.Obj.Kind != Null && x.informative(arm, s, 1) })
		} else if v.Obj == nil && at != nil && at.Kind == ranges.Merged {
			return true
		}
	}
	return x.informative(v, s, 2)
}

// informative reports whether a value says more in s than that it is unknown, on every path.
func (x *Exporter) informative(v Value, s *ranges.Scope, depth int) bool {
	w := x.f.World
	if v.Obj != nil {
		return v.Obj.Kind < Unseen && v.Obj.Kind != Stack || v.Obj.Kind == Merged && depth > 0 &&
			!slices.ContainsFunc(v.Obj.Arms, func(arm Value) bool { return !x.informative(arm, s, depth-1) })
	}
	return v.E.All(func(a sym.Atom) bool {
		at := w.Atom(a)
		if at.Kind != ranges.Merged {
			return at.Kind != ranges.Unknown || len(at.Facts) > 0 || !w.Unguarded(a, s)
		}
		for i, e := range at.Arms {
			if depth == 0 || !x.informative(Value{E: e}, cmp.Or(at.Choice.Arms[i].Scope, s), depth-1) {
				return false
			}
		}
		return true
	})
}

// value exports v as it is in s, and adds what is known there of its unknowns to bounds.
func (x *Exporter) value(v Value, s *ranges.Scope, bounds *[]summary.Guard) summary.Value {
	if !v.E.Valid() {
		return summary.Value{E: sym.Invalid}
	}
	if v.Obj != nil && byValue(v.Obj) {
		v = Value{Obj: &Object{Kind: Unseen}} // the copy ends with the call
	}
	out := summary.Value{E: x.bounded(v.E, s, bounds), Fits: uint8(v.Fits)}
	if v.Obj != nil {
		out.Object = x.Object(v.Obj)
		for p := v.Part; p != nil; p = p.Outer {
			out.Parts = append(out.Parts, summary.Part{Start: x.Expr(p.Start), Size: x.Expr(p.Size), Name: p.Name, Tacit: p.Tacit})
		}
	}
	return out
}

func (x *Exporter) bounded(e sym.Expr, s *ranges.Scope, bounds *[]summary.Guard) sym.Expr {
	w, out := x.f.World, x.Expr(e)
	for a := range e.Atoms() {
		at := w.Atom(a)
		if s == nil || at.Kind < ranges.Derived || x.Summary.Atoms[x.atoms[a]-1].Kind != summary.Local || len(*bounds) > 2*maxArmGuards {
			continue
		}
		v, self := w.Interval(a.Expr(), s, w.IsEntry), x.atoms[a].Expr()
		add := func(c sym.Cond, limit sym.Expr) {
			if limit.Const.Abs().Less(sym.Pow2(30)) {
				*bounds = append(*bounds, summary.Guard{Cond: c})
			}
		}
		for _, lo := range v.Lo.Common(1, w.Ranges()) {
			add(sym.AtMost(x.Expr(lo), self), lo)
		}
		for _, hi := range v.Hi.Common(-1, w.Ranges()) {
			add(sym.AtMost(self, x.Expr(hi)), hi)
		}
		// A count is at most n only if n is not negative.
		if len(v.Hi) == 2 && len(v.Hi[0]) > 0 && len(v.Hi[1]) > 0 {
			p, q := symbolic(v.Hi[0]), symbolic(v.Hi[1])
			if hi := w.Max(p, q, x.f.start.scope); !hi.IsConst() && max(len(p.Terms), len(q.Terms)) > 0 {
				add(sym.AtMost(self, x.Expr(hi)), p.Add(q))
			}
		}
	}
	return out
}

// symbolic returns one of the bounds, and if it can one that is no constant.
func symbolic(bounds []sym.Expr) sym.Expr {
	return slices.MaxFunc(bounds, func(a, b sym.Expr) int { return min(len(a.Terms), 1) - min(len(b.Terms), 1) })
}

// Expr exports a polynomial.
func (x *Exporter) Expr(e sym.Expr) sym.Expr {
	return e.Map(func(a sym.Atom) sym.Expr { return x.atom(a).Expr() })
}

// Conds exports conditions.
func (x *Exporter) Conds(conds []sym.Cond) []sym.Cond {
	out := make([]sym.Cond, len(conds))
	for i, c := range conds {
		out[i] = sym.Cond{E: x.Expr(c.E), Rel: c.Rel}
	}
	return out
}

func (x *Exporter) atom(a sym.Atom) sym.Atom {
	if x.atoms[a] == 0 {
		x.Summary.Atoms = append(x.Summary.Atoms, summary.Atom{})
		n := sym.Atom(len(x.Summary.Atoms))
		x.atoms[a] = n
		described := x.describe(a)
		x.Summary.Atoms[n-1] = described
	}
	return x.atoms[a]
}

func (x *Exporter) describe(a sym.Atom) summary.Atom {
	f := x.f
	at, origin := f.World.Atom(a), f.OriginOf(a)
	if !f.World.IsEntry(a) {
		x.room--
	}
	switch {
	case origin != nil && origin.object != nil && origin.object.Kind < Merged:
		kind := map[flow.Facet]summary.AtomKind{flow.Before: summary.Before, flow.After: summary.After}[origin.Facet]
		if at.Address {
			kind = summary.Address
		}
		if origin.object.Kind != Heap && origin.object.Kind != Foreign || at.Address {
			return summary.Atom{Kind: kind, Object: x.Object(origin.object)}
		}
	case at.Kind == ranges.Entry:
		return x.entryAtom(at, origin)
	case at.Kind == ranges.Derived && (x.room > 0 || f.World.IsEntry(a)):
		return summary.Atom{Kind: summary.Derived, Op: uint8(at.Def.Op), X: x.Expr(at.Def.X), Y: x.Expr(at.Def.Y), N: at.Def.N}
	case at.Kind == ranges.Merged && x.fits(at.Choice):
		out := summary.Atom{Kind: summary.Merged, Choice: x.choice(at.Choice), Range: at.Range}
		for i, arm := range at.Arms {
			var bounds []summary.Guard
			out.Arms = append(out.Arms, x.bounded(arm, at.Choice.Arms[i].Scope, &bounds))
			x.bounds[out.Choice-1][i] = append(x.bounds[out.Choice-1][i], bounds...)
		}
		return out
	case at.Kind == ranges.Unknown && at.Likely != nil && len(at.Facts) == 0 && origin != nil && origin.library:
		if likely := f.World.LikelyValue(a).Atom(); likely != 0 {
			return x.entryAtom(f.World.Atom(likely), f.OriginOf(likely))
		}
	}
	out := summary.Atom{Kind: summary.Local, Range: at.Range}
	if at.Kind == ranges.Input {
		out.Source = at.Source
	}
	if at.Kind <= ranges.Input && x.room > 0 {
		out.Facts = x.guards(slices.Values(at.Facts), maxArmGuards, nil)
	}
	return out
}

func (x *Exporter) entryAtom(at *ranges.Atom, origin *Origin) summary.Atom {
	c := origin.cell
	switch {
	case origin.Param != nil:
		return summary.Atom{Kind: summary.Parameter, N: origin.Param.Int, Bits: origin.Param.Type.Bits, Signed: origin.Facet == flow.Signed}
	case origin.any:
		return summary.Atom{Kind: summary.Element, Object: x.Object(c.obj), Range: at.Range}
	case c.kind == lengthCell:
		return summary.Atom{Kind: summary.Length, Object: x.Object(c.obj), X: x.Expr(c.off), N: c.size}
	}
	return summary.Atom{Kind: summary.Loaded, Object: x.Object(c.obj), X: x.Expr(c.off), Bits: uint8(c.bits()), Signed: c.signed}
}

func (x *Exporter) fits(c *ranges.Choice) bool { return x.room > 0 && len(c.Arms) <= maxExitArms }

// Object exports an object.
func (x *Exporter) Object(o *Object) int32 {
	if x.objects[o] == 0 {
		x.Summary.Objects = append(x.Summary.Objects, summary.Object{})
		n := int32(len(x.Summary.Objects))
		x.objects[o] = n
		described := x.describeObject(o)
		x.Summary.Objects[n-1] = described
	}
	return x.objects[o]
}

func (x *Exporter) describeObject(o *Object) summary.Object {
	switch {
	case o.Kind == Null:
		return summary.Object{Kind: summary.Null}
	case o.Kind == Static || o.Kind == Code:
		return summary.Object{Kind: summary.Named, Symbol: o.Symbol}
	case o.Kind == Entry && o.Param != nil:
		return summary.Object{Kind: summary.Argument, N: o.Param.Int}
	case o.Kind == Entry:
		return summary.Object{Kind: summary.Pointee, From: x.Object(o.from.obj), X: x.Expr(o.from.off)}
	case o.Kind == Heap || o.Kind == Foreign && !o.strings:
		x.room--
		out := summary.Object{Kind: summary.Fresh, X: x.Expr(o.After), Zeroed: o.zeroed, Place: o.Place, Length: x.Expr(o.length), Source: o.source}
		if o.Kind == Foreign {
			out.Kind = summary.Foreign
		}
		return out
	case o.Kind == Merged && x.fits(o.choice):
		x.room--
		out := summary.Object{Kind: summary.OneOf, Choice: x.choice(o.choice)}
		for i, arm := range o.Arms {
			var bounds []summary.Guard
			out.Arms = append(out.Arms, x.value(arm, o.choice.Arms[i].Scope, &bounds))
			x.bounds[out.Choice-1][i] = append(x.bounds[out.Choice-1][i], bounds...)
		}
		return out
	}
	return summary.Object{Kind: summary.Unseen}
}

func (x *Exporter) choice(c *ranges.Choice) int32 {
	if i := slices.Index(x.choices, c); i >= 0 {
		return int32(i + 1)
	}
	x.choices, x.bounds = append(x.choices, c), append(x.bounds, make([][]summary.Guard, len(c.Arms)))
	return int32(len(x.choices))
}

// finishChoice adds the guards of a choice, now that it is known which atoms the caller will see.
func (x *Exporter) finishChoice(n int, exit point) {
	c := x.choices[n]
	out := summary.Choice{Always: x.f.World.Scope(c.Born).Dominates(exit.scope) && c.Outer != nil}
	for i, arm := range c.Arms {
		var cut bool
		guards := x.guards(c.Guards(i, 4*maxArmGuards), maxArmGuards, func() { cut = true })
		out.Arms = append(out.Arms, summary.Arm{Guards: append(guards, x.bounds[n][i]...), Place: arm.Place, Weak: arm.Weak || cut})
	}
	x.Summary.Choices = append(x.Summary.Choices, out)
}

// guards exports up to most of the guards that the caller can read. It calls
// cut if one that depends on the caller is left out.
func (x *Exporter) guards(all func(yield func(*ranges.Guard) bool), most int, cut func()) []summary.Guard {
	var out []summary.Guard
	for g := range all {
		switch readable := g.E.All(x.readable); {
		case readable && len(out) < most:
			out = append(out, summary.Guard{Cond: sym.Cond{E: x.Expr(g.E), Rel: g.Rel}, Edge: g.Edge, Place: g.Place})
		case cut != nil && (readable || g.Choice != nil || !g.E.All(func(a sym.Atom) bool { return x.f.World.Atom(a).Kind != ranges.Merged })):
			cut()
		}
	}
	return out
}

// readable reports whether a can be exported without adding an unknown.
func (x *Exporter) readable(a sym.Atom) bool {
	w := x.f.World
	at, origin := w.Atom(a), x.f.OriginOf(a)
	if at.Kind == ranges.Derived && x.room > 0 {
		return at.Def.X.All(x.readable) && at.Def.Y.All(x.readable)
	}
	return x.atoms[a] != 0 || w.IsEntry(a) || at.Address && origin.object.Kind < Merged && x.objects[origin.object] != 0
}

// byValue reports whether o is a function's own copy of an argument.
func byValue(o *Object) bool { return o.Param != nil && o.Param.Flags&ir.ByValue != 0 }
