// Package export writes the summary of an evaluated function: its results, what
// it leaves in memory, and what it may write and free, in terms that a caller can read.
//
//	int put(struct buf *b, int n) {
//		b->len = n;    // a write of 4 bytes to argument 0, and a cell that holds parameter 1
//		return n + 1;  // a result: parameter 1, plus 1
//	}
//
// The package must not know the callers, library models or verdicts. Whoever
// judges the function adds its obligations through the [Exporter].
package export

import (
	"cmp"
	"iter"
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/lifetime"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// Function is a function whose walk is over.
type Function struct {
	Values    *values.Evaluator
	Aliases   *alias.Analysis
	Memory    *memory.History
	Lifetimes *lifetime.Tracker
	Exit      *ir.Value // the instruction that returns, or nil
}

// New returns an exporter with an empty summary.
func New(f Function) *Exporter {
	return &Exporter{Summary: &summary.Summary{}, f: &f, atoms: map[sym.Atom]sym.Atom{}, objects: map[*values.Object]int32{}}
}

// Exporter writes values of a function into its summary. What does not fit
// becomes an unknown with the bounds that the prover finds for it.
type Exporter struct {
	Summary *summary.Summary

	f       *Function
	atoms   map[sym.Atom]sym.Atom
	objects map[*values.Object]int32
	choices []*ranges.Choice
	bounds  [][][]summary.Guard // by choice and arm: what is known there of its unknowns
	room    int
}

const (
	exportRoom   = 24
	maxExitArms  = 6
	maxArmGuards = 4
	maxEnsures   = 6
	maxEffects   = 16
	maxExitCells = 10
)

// Finish adds the results and effects, and returns the summary.
func (x *Exporter) Finish() *summary.Summary {
	f, sum := x.f, x.Summary
	if f.Exit == nil {
		sum.NoReturn = true
		return sum
	}
	exit := f.Values.PointAt(f.Exit)
	sum.Variadic = f.Values.IR.Decl.Variadic
	x.room = exportRoom
	for _, v := range f.Exit.Args {
		value := x.value(x.alive(f.Values.Value(v), exit), exit.Scope, &sum.Ensures)
		value.Bits = v.Type.Bits
		sum.Results = append(sum.Results, value)
	}
	x.exportCells(exit)
	x.exportEffects()
	ensures, _ := x.guards(exit.Scope.Since(nil, 4*maxEnsures), maxEnsures)
	sum.Ensures = append(sum.Ensures, ensures...)
	for i := 0; i < len(x.choices); i++ {
		x.finishChoice(i, exit)
	}
	return sum
}

// alive hides the extent of an object that may be freed, and of a local.
func (x *Exporter) alive(p values.Value, exit values.Point) values.Value {
	if p.Obj != nil && p.Obj.Kind != values.Entry && x.f.Lifetimes.Any() && x.f.Lifetimes.MayBeFreed(p.Obj, exit) {
		x.Summary.FreesMore = true // so that the caller asks whether this pointer dangles
		return values.Value{Obj: &values.Object{Kind: values.Unseen}}
	}
	return p
}

// exportCells tells what the cells that the function stores hold on return.
// A new object's cells are told once a result or another cell leads to it.
func (x *Exporter) exportCells(exit values.Point) {
	f, sum := x.f, x.Summary
	left := slices.Clone(f.Memory.ModSet().Cells)
	for again := true; again; {
		again = false
		left = slices.DeleteFunc(left, func(c *values.Cell) bool {
			if c.Obj.Kind == values.Heap && x.objects[c.Obj] == 0 {
				return false
			}
			v := x.alive(f.Memory.Read(exit, c), exit)
			if len(sum.Cells) < maxExitCells && x.room > 0 && x.worthTelling(c, v, exit.Scope) {
				at := summary.Value{Object: x.Object(c.Obj), E: c.Off}
				sum.Cells = append(sum.Cells, summary.Cell{At: at, Size: c.Size, Length: c.Kind == values.LengthCell, Value: x.value(v, exit.Scope, &sum.Ensures)})
				again = true
			}
			return true
		})
	}
}

// worthTelling reports whether the value v of c says more on return than that it is unknown.
// A function that fails leaves no string and no new object, and says so by its result.
func (x *Exporter) worthTelling(c *values.Cell, v values.Value, s *ranges.Scope) bool {
	if at := x.f.Values.World.Atom(v.E.Atom()); c.Kind == values.LengthCell || c.Obj.Kind == values.Heap {
		if v.Obj != nil && v.Obj.Kind == values.Merged {
			return slices.ContainsFunc(v.Obj.Arms, func(arm values.Value) bool { return arm.Obj.Kind != values.Null && x.informative(arm, s, 1) })
		} else if v.Obj == nil && at != nil && at.Kind == ranges.Merged {
			return true
		}
	}
	return x.informative(v, s, 2)
}

// informative reports whether a value says more in s than that it is unknown, on every path.
func (x *Exporter) informative(v values.Value, s *ranges.Scope, depth int) bool {
	w := x.f.Values.World
	if v.Obj != nil {
		return v.Obj.Kind < values.Unseen && v.Obj.Kind != values.Stack || v.Obj.Kind == values.Merged && depth > 0 &&
			!slices.ContainsFunc(v.Obj.Arms, func(arm values.Value) bool { return !x.informative(arm, s, depth-1) })
	}
	return v.E.All(func(a sym.Atom) bool {
		at := w.Atom(a)
		if at.Kind != ranges.Merged {
			return at.Kind != ranges.Unknown || len(at.Facts) > 0 || !w.Unguarded(a, s)
		}
		for i, e := range at.Arms {
			if depth == 0 || !x.informative(values.Value{E: e}, cmp.Or(at.Choice.Arms[i].Scope, s), depth-1) {
				return false
			}
		}
		return true
	})
}

// value exports v as it is in s, and adds what is known there of its unknowns to bounds.
func (x *Exporter) value(v values.Value, s *ranges.Scope, bounds *[]summary.Guard) summary.Value {
	if !v.E.Valid() {
		return summary.Value{E: sym.Invalid}
	}
	if v.Obj != nil && v.Obj.ByValue() {
		v = values.Value{Obj: &values.Object{Kind: values.Unseen}} // the copy ends with the call
	}
	out := summary.Value{E: x.bounded(v.E, s, bounds), Fits: uint8(v.Fits)}
	if v.Obj != nil {
		out.Object = x.Object(v.Obj)
		for p := v.Part; p != nil; p = p.Outer {
			out.Parts = append(out.Parts, summary.Part{Start: x.Expr(p.Start), Size: x.Expr(p.Size), Name: p.Name, Tacit: p.Tacit, NoRow: p.NoRow})
		}
	}
	return out
}

func (x *Exporter) bounded(e sym.Expr, s *ranges.Scope, bounds *[]summary.Guard) sym.Expr {
	w, out := x.f.Values.World, x.Expr(e)
	for a := range e.Atoms() {
		at := w.Atom(a)
		if at.Def.Op == ranges.Pack && x.Summary.Atoms[x.atoms[a]-1].Kind == summary.Derived {
			x.bounded(at.Def.X, s, bounds)
			x.bounded(at.Def.Y, s, bounds)
		}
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
			if hi := w.Max(p, q, x.f.Values.Root); !hi.IsConst() && max(len(p.Terms), len(q.Terms)) > 0 {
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
	at, origin := f.Values.World.Atom(a), f.Values.OriginOf(a)
	if !f.Values.World.IsEntry(a) {
		x.room--
	}
	switch {
	case origin != nil && origin.Measures() != nil && origin.Measures().Kind < values.Merged:
		kind := map[flow.Facet]summary.AtomKind{flow.Before: summary.Before, flow.After: summary.After}[origin.Facet]
		if at.Address {
			kind = summary.Address
		}
		if origin.Measures().Kind != values.Heap && origin.Measures().Kind != values.Foreign || at.Address {
			return summary.Atom{Kind: kind, Object: x.Object(origin.Measures())}
		}
	case at.Kind == ranges.Entry:
		return x.entryAtom(origin)
	case at.Kind == ranges.Derived && (x.room > 0 || f.Values.World.IsEntry(a)):
		return summary.Atom{Kind: summary.Derived, Op: uint8(at.Def.Op), X: x.Expr(at.Def.X), Y: x.Expr(at.Def.Y), N: at.Def.N}
	case at.Kind == ranges.Merged && x.fits(at.Choice):
		out := summary.Atom{Kind: summary.Merged, Choice: x.choice(at.Choice), Range: at.Range}
		for i, arm := range at.Arms {
			var bounds []summary.Guard
			out.Arms = append(out.Arms, x.bounded(arm, at.Choice.Arms[i].Scope, &bounds))
			x.bounds[out.Choice-1][i] = append(x.bounds[out.Choice-1][i], bounds...)
		}
		return out
	case at.Kind == ranges.Unknown && len(at.Facts) == 0 && origin != nil && origin.ParsedFrom != nil:
		return summary.Atom{Kind: summary.Parsed, Object: x.Object(origin.ParsedFrom), Range: at.Range}
	}
	out := summary.Atom{Kind: summary.Local, Range: at.Range}
	if at.Kind == ranges.Input {
		out.Source = at.Source
	}
	if at.Kind <= ranges.Input && x.room > 0 {
		out.Facts, _ = x.guards(slices.Values(at.Facts), maxArmGuards)
	}
	return out
}

func (x *Exporter) entryAtom(origin *values.Origin) summary.Atom {
	c := origin.Cell
	switch {
	case origin.Param != nil:
		return summary.Atom{Kind: summary.Parameter, N: origin.Param.Int, Bits: origin.Param.Type.Bits, Signed: origin.Facet == flow.Signed}
	case origin.Aggregate != nil:
		return summary.Atom{Kind: summary.Passed, N: origin.Aggregate.Int, X: sym.N(origin.Offset), Bits: uint8(c.Bits()), Signed: c.Signed}
	case c.Kind == values.LengthCell:
		return summary.Atom{Kind: summary.Length, Object: x.Object(c.Obj), X: x.Expr(c.Off), N: c.Size}
	}
	return summary.Atom{Kind: summary.Loaded, Object: x.Object(c.Obj), X: x.Expr(c.Off), Bits: uint8(c.Bits()), Signed: c.Signed}
}

func (x *Exporter) fits(c *ranges.Choice) bool { return x.room > 0 && len(c.Arms) <= maxExitArms }

// Object exports an object.
func (x *Exporter) Object(o *values.Object) int32 {
	if x.objects[o] == 0 {
		x.Summary.Objects = append(x.Summary.Objects, summary.Object{})
		n := int32(len(x.Summary.Objects))
		x.objects[o] = n
		described := x.describeObject(o)
		x.Summary.Objects[n-1] = described
	}
	return x.objects[o]
}

func (x *Exporter) describeObject(o *values.Object) summary.Object {
	switch {
	case o.Kind == values.Null:
		return summary.Object{Kind: summary.Null}
	case o.Kind == values.Static || o.Kind == values.Code:
		return summary.Object{Kind: summary.Named, Symbol: o.Symbol}
	case o.Kind == values.Entry && o.Param != nil:
		return summary.Object{Kind: summary.Argument, N: o.Param.Int}
	case o.Kind == values.Entry:
		return summary.Object{Kind: summary.Pointee, From: x.Object(o.From.Obj), X: x.Expr(o.From.Off)}
	case o.Kind == values.Heap || o.Kind == values.Foreign && !o.IsArgv():
		x.room--
		out := summary.Object{Kind: summary.Fresh, X: x.Expr(o.After), Zeroed: o.Zeroed, Place: o.Place, Length: x.Expr(o.Length), Source: o.Input}
		if o.Kind == values.Foreign {
			out.Kind = summary.Foreign
		}
		return out
	case o.Kind == values.Merged && x.fits(o.Choice):
		x.room--
		out := summary.Object{Kind: summary.OneOf, Choice: x.choice(o.Choice)}
		for i, arm := range o.Arms {
			var bounds []summary.Guard
			out.Arms = append(out.Arms, x.value(arm, o.Choice.Arms[i].Scope, &bounds))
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
func (x *Exporter) finishChoice(n int, exit values.Point) {
	c := x.choices[n]
	out := summary.Choice{Always: x.f.Values.World.Scope(c.Born).Dominates(exit.Scope) && c.Outer != nil}
	for i, arm := range c.Arms {
		guards, cut := x.guards(c.Guards(i, 4*maxArmGuards), maxArmGuards)
		out.Arms = append(out.Arms, summary.Arm{Guards: append(guards, x.bounds[n][i]...), Unlikely: arm.Unlikely || cut})
	}
	x.Summary.Choices = append(x.Summary.Choices, out)
}

// guards exports up to most of the guards that the caller can read. It reports
// whether one that may depend on the caller is left out.
func (x *Exporter) guards(all iter.Seq[*ranges.Guard], most int) (out []summary.Guard, cut bool) {
	for g := range all {
		switch readable := g.E.All(x.readable); {
		case readable && len(out) < most:
			out = append(out, summary.Guard{Cond: sym.Cond{E: x.Expr(g.E), Rel: g.Rel}, Place: g.Place})
		case readable || g.Choice != nil || !g.E.All(func(a sym.Atom) bool { return x.f.Values.World.Atom(a).Kind != ranges.Merged }):
			cut = true
		}
	}
	return out, cut
}

// readable reports whether a can be exported without adding an unknown.
func (x *Exporter) readable(a sym.Atom) bool {
	w := x.f.Values.World
	at, origin := w.Atom(a), x.f.Values.OriginOf(a)
	if at.Kind == ranges.Derived && x.room > 0 {
		return at.Def.X.All(x.readable) && at.Def.Y.All(x.readable)
	}
	return x.atoms[a] != 0 || w.IsEntry(a) || at.Address && origin.Measures().Kind < values.Merged && x.objects[origin.Measures()] != 0
}
