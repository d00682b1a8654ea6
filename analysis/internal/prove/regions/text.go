package regions

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// Wording writes polynomials as C, with the variables that hold their atoms at one instruction.
type Wording struct {
	f  *Function
	at *ir.Value // nil: with the variable that each atom was first given to
}

// WordingAt returns the wording just before an instruction.
func (f *Function) WordingAt(at *ir.Value) Wording { return Wording{f, at} }

// Text returns e as C in the user's names, or "".
func (f *Function) Text(e sym.Expr) string { return Wording{f: f}.Text(e) }

// AtomName returns the C expression that an atom is the value of, or "".
func (f *Function) AtomName(a sym.Atom) string { return f.Text(a.Expr()) }

// variable returns the name of the variable that holds an atom, or "".
func (w Wording) variable(a sym.Atom) string {
	f := w.f
	f.nameValues()
	v := f.atomVars[a]
	if v == nil {
		return ""
	}
	if w.at != nil {
		if now := f.valueOf(v, w.at); now == nil || !f.known[now.ID] || f.values[now.ID].E.Atom() != a || !w.readsAs(now, v.Type) {
			return ""
		}
	}
	return v.Name
}

// readsAs reports whether a variable of type t that holds v is the same number, and not only the same bits.
func (w Wording) readsAs(v *ir.Value, t *ir.CType) bool {
	if t == nil || t.Kind != ir.CSigned && t.Kind != ir.CUnsigned {
		return true
	}
	return w.f.fits(w.f.values[v.ID], int(v.Type.Bits), t.Kind == ir.CSigned, w.f.ScopeAt(w.at))
}

// holds reports whether a cell still holds the atom that was read from it.
func (w Wording) holds(c *cell, a sym.Atom) bool {
	if w.at == nil || w.at == w.f.IR.Blocks[0].Values[0] {
		return true
	}
	here := w.f.points[w.at.ID]
	return w.f.World.Scope(c.born).Dominates(here.scope) && w.f.fetch(here, c).E.Atom() == a
}

// valueOf returns what a variable holds just before an instruction, or nil.
func (f *Function) valueOf(v *ir.Var, at *ir.Value) *ir.Value {
	var nearest *ir.Value
	in, end := -1, slices.Index(at.Block.Values, at)
	see := func(value *ir.Value, b *ir.Block) {
		if b.Index >= in && b.Dominates(at.Block) {
			nearest, in = value, b.Index
		}
	}
	for _, value := range f.IR.Values {
		switch {
		case value.Var == nil || value.Var.Name != v.Name:
		case value.Op == ir.OpAlloca && at != f.IR.Blocks[0].Values[0]:
			return nil // it lives in memory, where its changes are no Uses
		case value.Var == v && value.Op == ir.OpParam && nearest == nil:
			nearest = value
		case value.Var == v && value.Op == ir.OpPhi:
			see(value, value.Block)
		}
	}
	for _, u := range f.IR.Uses {
		if u.Var == v && (u.Block != at.Block || slices.Index(u.Block.Values, u.Next) <= end) {
			see(u.Value, u.Block)
		}
	}
	return nearest
}

func (w Wording) atomName(a sym.Atom) string {
	f := w.f
	if name := w.variable(a); name != "" {
		return name
	}
	at := f.World.Atom(a)
	switch origin := f.OriginOf(a); {
	case at.Address:
		return f.ObjectName(origin.object)
	case origin != nil && origin.cell != nil && !origin.any && w.holds(origin.cell, a):
		return f.cellName(origin.cell)
	case at.Kind == ranges.Derived:
		return w.definition(at.Def)
	}
	return ""
}

func (w Wording) definition(d ranges.Definition) string {
	x, y := w.Text(d.X), w.Text(d.Y)
	operand := func(e sym.Expr, text string) string {
		if e.Atom() == 0 && !e.IsConst() || strings.Contains(text, " ") {
			return "(" + text + ")"
		}
		return text
	}
	if d.Op == ranges.Quot || d.Op == ranges.Mod {
		d.Y = sym.N(d.N)
		y = w.Text(d.Y)
	}
	symbol := map[ranges.Op]string{ranges.Quot: "/", ranges.Div: "/", ranges.Mod: "%", ranges.Rem: "%", ranges.And: "&", ranges.Or: "|", ranges.Xor: "^"}[d.Op]
	switch {
	case x == "" || y == "":
		return ""
	case d.IsWrap():
		return operand(d.X, x)
	case d.Op == ranges.Least:
		return "min(" + x + ", " + y + ")"
	case d.Op == ranges.Power:
		return "(1 << " + operand(d.X, x) + ")"
	case symbol != "":
		return "(" + operand(d.X, x) + " " + symbol + " " + operand(d.Y, y) + ")"
	}
	return ""
}

// Unwrapped returns e as if nothing in it wrapped, which is how the user reads it.
func (f *Function) Unwrapped(e sym.Expr) sym.Expr {
	for a := range e.Atoms() {
		if d := f.World.Atom(a).Def; d.IsWrap() && (Wording{f: f}).variable(a) == "" {
			return f.Unwrapped(e.Replace(a, d.X))
		}
	}
	return e
}

// Text returns e as C in the user's names, or "".
func (w Wording) Text(e sym.Expr) string {
	if e = w.f.Unwrapped(e); !e.Valid() {
		return ""
	}
	var plus, minus []string
	add := func(negative bool, text string) {
		if negative {
			minus = append(minus, text)
		} else {
			plus = append(plus, text)
		}
	}
	for _, t := range e.Terms {
		var factors []string
		if size := max(t.Coef, -t.Coef); size != 1 {
			factors = append(factors, strconv.FormatInt(size, 10))
		}
		all := t.Of.Factors()
		for _, a := range slices.Backward(all[:]) {
			if a != 0 {
				factors = append(factors, w.atomName(a))
			}
		}
		if slices.Contains(factors, "") {
			return ""
		}
		add(t.Coef < 0, strings.Join(factors, " * "))
	}
	if e.Const.Sign() != 0 || len(e.Terms) == 0 {
		add(e.Const.Sign() < 0, e.Const.Abs().String())
	}
	text := strings.Join(append([]string{strings.Join(plus, " + ")}, minus...), " - ")
	if len(plus) == 0 {
		return "-" + text[len(" - "):]
	}
	if e.Atom() != 0 && strings.HasPrefix(text, "(") && w.variable(e.Atom()) == "" {
		return text[1 : len(text)-1]
	}
	return text
}
