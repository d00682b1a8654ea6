package proof

import (
	"slices"

	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// Need is an obligation as users read it, such as When "n > 0" and
// Then "p needs 4*n bytes". It is empty if it goes without saying, or cannot be said.
type Need struct {
	When []string // C conditions that all hold; none if always
	// Either Pointer and Bytes are set, or Then is.
	Pointer string
	Bytes   string // from the pointer on; before it if Before is set
	Count   string // Bytes in elements of the pointer's type; empty if they do not divide
	Elem    string
	Before  bool
	NoWrap  string // the condition under which Bytes does not wrap below zero; empty if it cannot
	Index   string // the subscript of the farthest element, if Count is set
	Then    string // a C condition
}

// need words an obligation in the names that hold on entry.
func (f *Function) need(o obligation) Need {
	words := f.WordingAt(f.IR.Blocks[0].Values[0])
	for a := range o[0].E.Atoms() {
		if f.World.Atom(a).Extent {
			return f.needOfRoom(words, o, a)
		}
	}
	if then := f.condition(words, o[0].Not()); then != "" {
		return Need{When: f.conditions(words, o[1:], sym.Cond{E: sym.Invalid}), Then: then}
	}
	return Need{}
}

// needOfRoom words an obligation on the extent of an object.
func (f *Function) needOfRoom(words regions.Wording, o obligation, extent sym.Atom) Need {
	origin, bytes := f.OriginOf(extent), o[0].E.Add(extent.Expr()).Plus(1)
	some := sym.Below(sym.Expr{}, bytes).Reduced()
	need := Need{Pointer: f.ObjectName(origin.Measures()), Bytes: words.Text(bytes), Before: origin.Facet == flow.Before}
	coef, linear := o[0].E.Coef(extent)
	if coef != -1 || !linear || need.Pointer == "" || need.Bytes == "" || f.World.Global(bytes).Hi.Sign() <= 0 ||
		slices.ContainsFunc(o[1:], func(c sym.Cond) bool { return implies(c, some.Not()) }) {
		return Need{}
	}
	need.When = f.conditions(words, o[1:], some)
	for a := range bytes.Atoms() {
		d := f.World.Atom(a).Def
		whole := sym.Cond{E: d.X}
		if d.Op == ranges.WrapUnsigned && d.X.Const.Sign() < 0 && !slices.ContainsFunc(o[1:], func(c sym.Cond) bool {
			return implies(c, whole) || c.Rel == sym.NE && c.E.Equal(d.X.Plus(1))
		}) {
			need.NoWrap = f.condition(words, whole)
		}
	}
	if elem := f.ElementType(origin.Measures()); elem != nil && elem.Size > 0 {
		// Who touches a member needs the struct that it is in.
		count := Floor(f.Unwrapped(bytes).Plus(elem.Size-1), elem.Size)
		need.Elem, need.Count, need.Index = elem.Name, words.Text(count), words.Text(count.Plus(-1))
		if need.Before {
			need.Index = words.Text(count.Neg())
		}
	}
	return need
}

// implies reports whether d follows from c by their constants alone.
func implies(c, d sym.Cond) bool {
	gap := d.Reduced().E.Sub(c.Reduced().E)
	return c.Rel == sym.GE && d.Rel == sym.GE && gap.Valid() && gap.IsConst() && gap.Const.Sign() >= 0
}

// conditions returns as C those conditions that do not go without saying where given holds.
func (f *Function) conditions(words regions.Wording, conds []sym.Cond, given sym.Cond) (texts []string) {
	for i, c := range conds {
		if opposite := slices.IndexFunc(conds, sym.AtMost(c.E, sym.Expr{}).Equal); c.Rel == sym.GE && opposite > i {
			c.Rel = sym.EQ
		} else if c.Rel == sym.GE && opposite >= 0 {
			continue
		}
		holds, decided := c.Decided(f.World.Global(c.E))
		if text := f.condition(words, c); text != "" && (!holds || !decided) && !implies(given, c) && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return texts
}

// condition returns c as C, or "".
func (f *Function) condition(words regions.Wording, c sym.Cond) string {
	e := f.Unwrapped(c.E)
	var left, right sym.Expr
	for _, t := range e.Terms {
		if t.Coef > 0 {
			left.Terms = append(left.Terms, t)
		} else {
			right.Terms = append(right.Terms, sym.Term{Of: t.Of, Coef: -t.Coef})
		}
	}
	signs := map[sym.Rel][2]string{sym.GE: {" >= ", " <= "}, sym.EQ: {" == ", " == "}, sym.NE: {" != ", " != "}}[c.Rel]
	if c.Rel == sym.GE && (e.Const.Sign() < 0 || len(left.Terms) == 0) {
		signs, e = [2]string{" > ", " < "}, e.Plus(1)
	}
	sign := signs[0]
	if len(left.Terms) == 0 || len(right.Terms) > 0 && c.Rel == sym.GE {
		left, right, sign = right, left.Add(e.Const.Expr()), signs[1]
	} else {
		right = right.Sub(e.Const.Expr())
	}
	if x, y := words.Text(left), words.Text(right); x != "" && y != "" && len(e.Terms) > 0 {
		return x + sign + y
	}
	return ""
}
