package regions

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/ranges"
	"fencepost/analysis/internal/sym"
)

// names ties values to the user's variables. It is filled when first needed.
type names struct {
	vars      []*ir.Var // by ID: the variable that a value was first given to
	atomNames map[sym.Atom]string
	holders   map[*Object]*ir.Value // the first named pointer to the start of an object
}

func (f *Function) nameValues() {
	if f.vars != nil {
		return
	}
	f.vars, f.atomNames, f.holders = make([]*ir.Var, len(f.values)), map[sym.Atom]string{}, map[*Object]*ir.Value{}
	name := func(v *ir.Value, to *ir.Var) {
		if to == nil || f.vars[v.ID] != nil || v.Op == ir.OpConst || v.Op == ir.OpNull {
			return
		}
		if f.vars[v.ID] = to; !f.known[v.ID] {
			return
		}
		x := f.values[v.ID]
		if a := x.E.Atom(); x.Obj == nil && a != 0 && f.atomNames[a] == "" {
			f.atomNames[a] = to.Name
		}
		for _, p := range []Value{x, x.Essential()} {
			if p.Obj != nil && p.E.Equal(sym.Expr{}) && f.holders[p.Obj] == nil {
				f.holders[p.Obj] = v
			}
		}
	}
	for _, v := range f.IR.Params {
		name(v, v.Var)
	}
	for _, v := range f.IR.Values {
		name(v, v.Var)
	}
	for _, u := range f.IR.Uses {
		name(u.Value, u.Var)
	}
}

// Spell returns v as the user could write it, or "".
func (f *Function) Spell(v *ir.Value) string {
	f.nameValues()
	if to := f.vars[v.ID]; to != nil && v.Op != ir.OpGlobal {
		return to.Name
	}
	switch v.Op {
	case ir.OpConst:
		return strconv.FormatInt(v.Int, 10)
	case ir.OpGlobal:
		return v.Global.Name
	case ir.OpSExt, ir.OpZExt, ir.OpTrunc:
		return f.Spell(v.Args[0])
	case ir.OpLoad:
		return f.SpellPlace(v.Args[0])
	case ir.OpField:
		if v.Member != nil && v.Member.Array {
			return f.SpellPlace(v)
		}
	case ir.OpIndex:
		if v.Int >= 0 && v.Args[1].Op == ir.OpConst && v.Args[1].Int == 0 {
			return f.spellArray(v.Args[0])
		}
	}
	return ""
}

func (f *Function) spellArray(v *ir.Value) string {
	if v.Op == ir.OpIndex || v.Op == ir.OpField {
		return f.SpellPlace(v)
	}
	return f.Spell(v)
}

// SpellPlace returns the lvalue at addr, or "".
func (f *Function) SpellPlace(addr *ir.Value) string {
	f.nameValues()
	join := func(parts ...string) string {
		if slices.Contains(parts, "") {
			return ""
		}
		return strings.Join(parts, "")
	}
	switch {
	case addr.Op == ir.OpAlloca || addr.Op == ir.OpGlobal || addr.Op == ir.OpParam && addr.Flags&ir.ByValue != 0:
		return f.spellVariable(addr)
	case addr.Op == ir.OpField && addr.Member != nil:
		if base := f.SpellPlace(addr.Args[0]); strings.HasPrefix(base, "*") {
			return join(base[1:], "->", addr.Member.Name)
		} else if base != "" {
			return join(base, ".", addr.Member.Name)
		}
		return ""
	case addr.Op == ir.OpIndex && f.vars[addr.ID] == nil:
		if addr.Int >= 0 {
			return join(f.spellArray(addr.Args[0]), "[", f.Spell(addr.Args[1]), "]")
		}
		return join(f.Spell(addr.Args[0]), "[", f.Spell(addr.Args[1]), "]")
	}
	return join("*", f.Spell(addr))
}

func (f *Function) spellVariable(v *ir.Value) string {
	if v.Op == ir.OpGlobal {
		return v.Global.Name
	} else if v.Var != nil {
		return v.Var.Name
	}
	return ""
}

// ObjectName returns the variable that an object is, or the pointer that holds it; or "".
func (f *Function) ObjectName(o *Object) string {
	f.nameValues()
	switch {
	case o.Global != nil:
		return o.Global.Name
	case f.holders[o] != nil:
		return f.Spell(f.holders[o])
	case o.from != nil:
		return f.cellName(o.from)
	}
	return ""
}

// ElementType returns the type of what an object is declared or used to hold, or nil.
func (f *Function) ElementType(o *Object) *ir.CType {
	f.nameValues()
	var declared *ir.CType
	switch {
	case o.Global != nil:
		declared = o.Global.Type
	case o.Kind == Stack && o.Site.Var != nil:
		declared = o.Site.Var.Type
	case f.holders[o] != nil && f.vars[f.holders[o].ID].Type != nil:
		return f.vars[f.holders[o].ID].Type.Elem
	case o.from != nil && o.from.load != nil:
		if m := o.from.load.Args[0].Member; m != nil && m.Type != nil {
			return m.Type.Elem
		}
	}
	if declared != nil && declared.Kind == ir.CArray {
		return declared.Elem
	}
	return declared
}

func (f *Function) cellName(c *cell) string {
	switch {
	case c.load != nil:
		return f.SpellPlace(c.load.Args[0])
	case c.kind == lengthCell:
		name := f.ObjectName(c.obj)
		if c.where != nil && c.where.value != nil && f.Spell(c.where.value) != "" {
			name = f.Spell(c.where.value)
		} else if !c.off.Equal(sym.Expr{}) {
			return ""
		}
		if name != "" {
			return map[bool]string{true: "strlen(", false: "wcslen("}[c.size == 1] + name + ")"
		}
	case c.obj.Global != nil && c.off.Equal(sym.Expr{}) && c.obj.Global.Size == c.size:
		return c.obj.Global.Name
	}
	return ""
}

// AtomName returns the C expression that an atom is the value of, or "".
func (f *Function) AtomName(a sym.Atom) string {
	f.nameValues()
	if name := f.atomNames[a]; name != "" {
		return name
	}
	at := f.World.Atom(a)
	switch origin := f.OriginOf(a); {
	case at.Address:
		return f.ObjectName(origin.object)
	case origin != nil && origin.cell != nil && !origin.any:
		return f.cellName(origin.cell)
	case at.Kind == ranges.Derived:
		return f.spellDefinition(at.Def)
	}
	return ""
}

func (f *Function) spellDefinition(d ranges.Definition) string {
	x, y := f.Text(d.X), f.Text(d.Y)
	operand := func(e sym.Expr, text string) string {
		if e.Atom() == 0 && !e.IsConst() || strings.Contains(text, " ") {
			return "(" + text + ")"
		}
		return text
	}
	if d.Op == ranges.Quot || d.Op == ranges.Mod {
		d.Y = sym.N(d.N)
		y = f.Text(d.Y)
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
		if d := f.World.Atom(a).Def; d.IsWrap() && f.nameOfVariable(a) == "" {
			return f.Unwrapped(e.Replace(a, d.X))
		}
	}
	return e
}

func (f *Function) nameOfVariable(a sym.Atom) string {
	f.nameValues()
	return f.atomNames[a]
}

// Text returns e as C in the user's names, or "".
func (f *Function) Text(e sym.Expr) string {
	if e = f.Unwrapped(e); !e.Valid() {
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
				factors = append(factors, f.AtomName(a))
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
	if e.Atom() != 0 && strings.HasPrefix(text, "(") && f.nameOfVariable(e.Atom()) == "" {
		return text[1 : len(text)-1]
	}
	return text
}

func isMember(addr *ir.Value) bool {
	return addr.Op == ir.OpField && addr.Member != nil && !addr.Member.Array
}

// isWideChar reports whether a load reads an element of a wchar_t string.
func (f *Function) isWideChar(load *ir.Value) bool {
	v := load.Args[0]
	for v.Op == ir.OpIndex {
		v = v.Args[0]
	}
	return v.Var != nil && v.Var.Type != nil && v.Var.Type.Elem != nil && strings.Contains(v.Var.Type.Elem.Name, "wchar_t")
}

// calleeName returns the C name of a call's target.
func calleeName(v *ir.Value, symbol ir.Symbol) string {
	if v.Callee != nil {
		return v.Callee.Name
	}
	return string(symbol[strings.LastIndexByte(string(symbol), ':')+1:])
}
