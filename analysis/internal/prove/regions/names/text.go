package names

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Wording writes polynomials as C, with the variables that hold their atoms at one instruction.
type Wording struct {
	nm *Namer
	at *ir.Value // nil: with the variable that each atom was first given to
}

// WordingAt returns the wording just before an instruction.
func (nm *Namer) WordingAt(at *ir.Value) Wording { return Wording{nm, at} }

// Text returns e as C in the user's names, or "".
func (nm *Namer) Text(e sym.Expr) string { return Wording{nm: nm}.Text(e) }

// variable returns the name of the variable that holds an atom, or "".
func (w Wording) variable(a sym.Atom) string {
	nm := w.nm
	nm.nameValues()
	v := nm.atomVars[a]
	if v == nil {
		return ""
	}
	if w.at != nil {
		now := nm.valueOf(v, w.at)
		if now == nil {
			return ""
		}
		if x, known := nm.vals.Peek(now); !known || x.E.Atom() != a || !w.readsAs(now, v.Type) {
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
	return w.nm.vals.Fits(w.nm.vals.Value(v), int(v.Type.Bits), t.Kind == ir.CSigned, w.nm.vals.PointAt(w.at).Scope)
}

// holds reports whether a cell still holds the atom that was read from it.
func (w Wording) holds(c *values.Cell, a sym.Atom) bool {
	if w.at == nil || w.at == w.nm.fn.Blocks[0].Values[0] {
		return true
	}
	here := w.nm.vals.PointAt(w.at)
	return w.nm.world.Scope(c.Born).Dominates(here.Scope) && w.nm.mem.Read(here, c).E.Atom() == a
}

// valueOf returns what a variable holds just before an instruction, or nil.
func (nm *Namer) valueOf(v *ir.Var, at *ir.Value) *ir.Value {
	var nearest *ir.Value
	in, end := -1, slices.Index(at.Block.Values, at)
	see := func(value *ir.Value, b *ir.Block) {
		if b.Index >= in && b.Dominates(at.Block) {
			nearest, in = value, b.Index
		}
	}
	for _, value := range nm.fn.Values {
		switch {
		case value.Var == nil || value.Var.Name != v.Name:
		case value.Op == ir.OpAlloca && at != nm.fn.Blocks[0].Values[0]:
			return nil // it lives in memory, where its changes are no Uses
		case value.Var == v && value.Op == ir.OpParam && nearest == nil:
			nearest = value
		case value.Var == v && value.Op == ir.OpPhi:
			see(value, value.Block)
		}
	}
	for _, u := range nm.fn.Uses {
		if u.Var == v && (u.Block != at.Block || slices.Index(u.Block.Values, u.Next) <= end) {
			see(u.Value, u.Block)
		}
	}
	return nearest
}

func (w Wording) atomName(a sym.Atom) string {
	nm := w.nm
	if name := w.variable(a); name != "" {
		return name
	}
	at := nm.world.Atom(a)
	switch origin := nm.vals.OriginOf(a); {
	case at.Address:
		return nm.ObjectName(origin.Measures())
	case origin != nil && origin.Cell != nil && w.holds(origin.Cell, a):
		return nm.cellName(origin.Cell)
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
func (nm *Namer) Unwrapped(e sym.Expr) sym.Expr {
	for a := range e.Atoms() {
		if d := nm.world.Atom(a).Def; d.IsWrap() && (Wording{nm: nm}).variable(a) == "" {
			return nm.Unwrapped(e.Replace(a, d.X))
		}
	}
	return e
}

// Text returns e as C in the user's names, or "".
func (w Wording) Text(e sym.Expr) string {
	if e = w.nm.Unwrapped(e); !e.Valid() {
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
