package regions

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
)

// names ties values to the user's variables. It is filled when first needed.
type names struct {
	vars     []*ir.Var // by ID: the variable that a value was first given to
	atomVars map[sym.Atom]*ir.Var
	holders  map[*Object]*ir.Value // the first named pointer to the start of an object
	homes    map[*Object]*ir.Value // the first address where a pointer to the start of an object is stored
}

func (f *Function) nameValues() {
	if f.vars != nil {
		return
	}
	f.vars, f.atomVars = make([]*ir.Var, len(f.values)), map[sym.Atom]*ir.Var{}
	f.holders, f.homes = map[*Object]*ir.Value{}, map[*Object]*ir.Value{}
	name := func(v *ir.Value, to *ir.Var) {
		if to == nil || f.vars[v.ID] != nil || v.Op == ir.OpConst || v.Op == ir.OpNull {
			return
		}
		if f.vars[v.ID] = to; !f.known[v.ID] {
			return
		}
		x := f.values[v.ID]
		if a := x.E.Atom(); x.Obj == nil && a != 0 && f.atomVars[a] == nil {
			f.atomVars[a] = to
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
		if v.Op == ir.OpStore && f.known[v.Args[1].ID] {
			if p := f.values[v.Args[1].ID].Essential(); p.Obj != nil && p.Obj.Kind == Heap && p.E.Equal(sym.Expr{}) && f.homes[p.Obj] == nil {
				f.homes[p.Obj] = v.Args[0]
			}
		}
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
			return f.SpellArray(v.Args[0])
		}
	}
	return ""
}

// SpellArray returns the array at v, or "".
func (f *Function) SpellArray(v *ir.Value) string {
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
			return join(postfixable(base[1:]), "->", addr.Member.Name)
		} else if base != "" {
			return join(base, ".", addr.Member.Name)
		}
		return ""
	case addr.Op == ir.OpIndex && f.vars[addr.ID] == nil:
		base, index := f.Spell(addr.Args[0]), f.Spell(addr.Args[1])
		if addr.Int >= 0 {
			base = f.SpellArray(addr.Args[0])
		}
		if index == "" && f.known[addr.Args[1].ID] {
			index = f.Text(f.values[addr.Args[1].ID].E)
		}
		return join(postfixable(base), "[", index, "]")
	}
	return join("*", f.Spell(addr))
}

func postfixable(text string) string {
	if strings.HasPrefix(text, "*") {
		return "(" + text + ")"
	}
	return text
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
	case f.homes[o] != nil:
		return f.SpellPlace(f.homes[o])
	}
	return ""
}

// ElementType returns the type of what an object is declared or used to hold, or nil.
func (f *Function) ElementType(o *Object) *ir.CType {
	f.nameValues()
	switch {
	case o.Global != nil:
		return elementOrSelf(o.Global.Type)
	case o.Kind == Stack && o.Site.Var != nil:
		return elementOrSelf(o.Site.Var.Type)
	case f.holders[o] != nil:
		return f.Pointee(f.holders[o])
	case o.from != nil && o.from.load != nil:
		return f.Pointee(o.from.load)
	case f.homes[o] != nil:
		return elementOf(f.Pointee(f.homes[o]))
	}
	return nil
}

// Pointee returns the type that a pointer points to by the declarations that it comes from, or nil.
func (f *Function) Pointee(v *ir.Value) *ir.CType {
	f.nameValues()
	switch {
	case v.Op == ir.OpGlobal:
		return v.Global.Type
	case v.Op == ir.OpAlloca && v.Var != nil && len(v.Args) == 0:
		return v.Var.Type
	case f.vars[v.ID] != nil:
		return elementOf(f.vars[v.ID].Type)
	case v.Op == ir.OpField && v.Member != nil:
		return v.Member.Type
	case v.Op == ir.OpLoad || v.Op == ir.OpIndex && v.Int >= 0:
		return elementOf(f.Pointee(v.Args[0]))
	case v.Op == ir.OpIndex:
		if t := f.Pointee(v.Args[0]); t != nil && t.Size == v.Size {
			return t
		}
	}
	return nil
}

// Declared returns the type of the variable or the lvalue that v is the value of, or nil.
func (f *Function) Declared(v *ir.Value) *ir.CType {
	f.nameValues()
	if to := f.vars[v.ID]; to != nil {
		return to.Type
	} else if v.Op == ir.OpLoad {
		return f.Pointee(v.Args[0])
	}
	return nil
}

func elementOf(t *ir.CType) *ir.CType {
	if t == nil {
		return nil
	}
	return t.Elem
}

func elementOrSelf(t *ir.CType) *ir.CType {
	if t != nil && t.Kind == ir.CArray {
		return t.Elem
	}
	return t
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
