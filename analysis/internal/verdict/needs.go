package verdict

import (
	"slices"

	"fencepost/analysis/internal/flow"
	"fencepost/analysis/internal/sym"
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
	Then    string // a C condition
}

// need words an obligation.
func (j *judge) need(o obligation) Need {
	var need Need
	for _, c := range o[1:] {
		if text := j.condition(c); text != "" && !slices.Contains(need.When, text) {
			need.When = append(need.When, text)
		}
	}
	for a := range o[0].E.Atoms() {
		coef, linear := o[0].E.Coef(a)
		if !j.World.Atom(a).Extent {
			continue
		}
		origin, bytes := j.OriginOf(a), o[0].E.Add(a.Expr()).Plus(1)
		need.Pointer, need.Bytes, need.Before = j.ObjectName(origin.Measures()), j.Text(bytes), origin.Facet == flow.Before
		if coef != -1 || !linear || need.Pointer == "" || need.Bytes == "" || bytes.IsConst() && bytes.Const.Sign() <= 0 {
			return Need{}
		}
		if elem := j.ElementType(origin.Measures()); elem != nil && elem.Size > 0 {
			need.Elem, need.Count = elem.Name, j.Text(bytes.Over(elem.Size))
		}
		return need
	}
	if need.Then = j.condition(o[0].Not()); need.Then == "" {
		return Need{}
	}
	return need
}

// condition returns c as C, or "".
func (j *judge) condition(c sym.Cond) string {
	e := j.Unwrapped(c.E)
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
	if x, y := j.Text(left), j.Text(right); x != "" && y != "" && len(e.Terms) > 0 {
		return x + sign + y
	}
	return ""
}
