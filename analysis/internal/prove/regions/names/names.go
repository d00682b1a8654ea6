// Package names writes values, objects and polynomials as C, in the user's names.
//
//	int n = v->len;
//	p = malloc(2 * n + 1);  // the object is named "p", and its size is "2 * n + 1"
//
// A name that would mislead is left out: a variable stands for an atom only
// where it still holds that atom. Questions must wait until the walk is over.
//
// The package must not know the source text or what a message says, and no proof may depend on it.
package names

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Namer ties the values of one function to its variables. It fills its tables when they are first needed.
type Namer struct {
	fn    *ir.Func
	world *ranges.World
	vals  *values.Evaluator
	mem   *memory.History

	vars     []*ir.Var // by ID: the variable that a value was first given to
	atomVars map[sym.Atom]*ir.Var
	holders  map[*values.Object]*ir.Value // the first named pointer to the start of an object
	homes    map[*values.Object]*ir.Value // the first address where a pointer to the start of an object is stored
}

// New returns the namer for the function that vals evaluates.
func New(vals *values.Evaluator, mem *memory.History) *Namer {
	return &Namer{fn: vals.IR, world: vals.World, vals: vals, mem: mem}
}

func (nm *Namer) nameValues() {
	if nm.vars != nil {
		return
	}
	nm.vars, nm.atomVars = make([]*ir.Var, len(nm.fn.Values)), map[sym.Atom]*ir.Var{}
	nm.holders, nm.homes = map[*values.Object]*ir.Value{}, map[*values.Object]*ir.Value{}
	name := func(v *ir.Value, to *ir.Var) {
		if to == nil || nm.vars[v.ID] != nil || v.Op == ir.OpConst || v.Op == ir.OpNull {
			return
		}
		x, known := nm.vals.Peek(v)
		if nm.vars[v.ID] = to; !known {
			return
		}
		if a := x.E.Atom(); x.Obj == nil && a != 0 && nm.atomVars[a] == nil {
			nm.atomVars[a] = to
		}
		for _, p := range []values.Value{x, x.Essential()} {
			if p.Obj != nil && p.E.Equal(sym.Expr{}) && nm.holders[p.Obj] == nil {
				nm.holders[p.Obj] = v
			}
		}
	}
	for _, v := range nm.fn.Params {
		name(v, v.Var)
	}
	for _, v := range nm.fn.Values {
		name(v, v.Var)
		if v.Op == ir.OpStore {
			stored, _ := nm.vals.Peek(v.Args[1])
			if p := stored.Essential(); p.Obj != nil && p.Obj.Kind == values.Heap && p.E.Equal(sym.Expr{}) && nm.homes[p.Obj] == nil {
				nm.homes[p.Obj] = v.Args[0]
			}
		}
	}
	for _, u := range nm.fn.Uses {
		name(u.Value, u.Var)
	}
}

// Spell returns v as the user could write it, or "".
func (nm *Namer) Spell(v *ir.Value) string {
	nm.nameValues()
	if to := nm.vars[v.ID]; to != nil && v.Op != ir.OpGlobal {
		return to.Name
	}
	switch v.Op {
	case ir.OpConst:
		return strconv.FormatInt(v.Int, 10)
	case ir.OpGlobal:
		return v.Global.Name
	case ir.OpSExt, ir.OpZExt, ir.OpTrunc:
		return nm.Spell(v.Args[0])
	case ir.OpLoad:
		return nm.SpellPlace(v.Args[0])
	case ir.OpField:
		if v.Member != nil && v.Member.Array {
			return nm.SpellPlace(v)
		}
	case ir.OpIndex:
		if v.Int >= 0 && v.Args[1].Op == ir.OpConst && v.Args[1].Int == 0 {
			return nm.SpellArray(v.Args[0])
		}
	}
	return ""
}

// SpellArray returns the array at v, or "".
func (nm *Namer) SpellArray(v *ir.Value) string {
	if v.Op == ir.OpIndex || v.Op == ir.OpField {
		return nm.SpellPlace(v)
	}
	return nm.Spell(v)
}

// SpellPlace returns the lvalue at addr, or "".
func (nm *Namer) SpellPlace(addr *ir.Value) string {
	nm.nameValues()
	join := func(parts ...string) string {
		if slices.Contains(parts, "") {
			return ""
		}
		return strings.Join(parts, "")
	}
	switch {
	case addr.Op == ir.OpAlloca || addr.Op == ir.OpGlobal || addr.Op == ir.OpParam && addr.Flags&ir.ByValue != 0:
		return nm.spellVariable(addr)
	case addr.Op == ir.OpField && addr.Member != nil:
		if base := nm.SpellPlace(addr.Args[0]); strings.HasPrefix(base, "*") {
			return join(postfixable(base[1:]), "->", addr.Member.Name)
		} else if base != "" {
			return join(base, ".", addr.Member.Name)
		}
		return ""
	case addr.Op == ir.OpIndex && nm.vars[addr.ID] == nil:
		base, index := nm.Spell(addr.Args[0]), nm.Spell(addr.Args[1])
		if addr.Int >= 0 {
			base = nm.SpellArray(addr.Args[0])
		}
		if x, known := nm.vals.Peek(addr.Args[1]); index == "" && known {
			index = nm.Text(x.E)
		}
		return join(postfixable(base), "[", index, "]")
	}
	return join("*", nm.Spell(addr))
}

func postfixable(text string) string {
	if strings.HasPrefix(text, "*") {
		return "(" + text + ")"
	}
	return text
}

func (nm *Namer) spellVariable(v *ir.Value) string {
	if v.Op == ir.OpGlobal {
		return v.Global.Name
	} else if v.Var != nil {
		return v.Var.Name
	}
	return ""
}

// ObjectName returns the variable that an object is, or the pointer that holds it; or "".
func (nm *Namer) ObjectName(o *values.Object) string {
	nm.nameValues()
	switch {
	case o.Global != nil:
		return o.Global.Name
	case nm.holders[o] != nil:
		return nm.Spell(nm.holders[o])
	case o.From != nil:
		return nm.cellName(o.From)
	case nm.homes[o] != nil:
		return nm.SpellPlace(nm.homes[o])
	}
	return ""
}

// ElementType returns the type of what an object is declared or used to hold, or nil.
func (nm *Namer) ElementType(o *values.Object) *ir.CType {
	nm.nameValues()
	switch {
	case o.Global != nil:
		return elementOrSelf(o.Global.Type)
	case o.Kind == values.Stack && o.Site.Var != nil:
		return elementOrSelf(o.Site.Var.Type)
	case nm.holders[o] != nil:
		return nm.Pointee(nm.holders[o])
	case o.From != nil && o.From.Load != nil:
		return nm.Pointee(o.From.Load)
	case nm.homes[o] != nil:
		return elementOf(nm.Pointee(nm.homes[o]))
	}
	return nil
}

// Pointee returns the type that a pointer points to by the declarations that it comes from, or nil.
func (nm *Namer) Pointee(v *ir.Value) *ir.CType {
	nm.nameValues()
	switch {
	case v.Op == ir.OpGlobal:
		return v.Global.Type
	case v.Op == ir.OpAlloca && v.Var != nil && len(v.Args) == 0:
		return v.Var.Type
	case nm.vars[v.ID] != nil:
		return elementOf(nm.vars[v.ID].Type)
	case v.Op == ir.OpField && v.Member != nil:
		return v.Member.Type
	case v.Op == ir.OpLoad || v.Op == ir.OpIndex && v.Int >= 0:
		return elementOf(nm.Pointee(v.Args[0]))
	case v.Op == ir.OpIndex:
		if t := nm.Pointee(v.Args[0]); t != nil && t.Size == v.Size {
			return t
		}
	}
	return nil
}

// Declared returns the type of the variable or the lvalue that v is the value of, or nil.
func (nm *Namer) Declared(v *ir.Value) *ir.CType {
	nm.nameValues()
	if to := nm.vars[v.ID]; to != nil {
		return to.Type
	} else if v.Op == ir.OpLoad {
		return nm.Pointee(v.Args[0])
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

func (nm *Namer) cellName(c *values.Cell) string {
	switch {
	case c.Load != nil:
		return nm.SpellPlace(c.Load.Args[0])
	case c.Kind == values.LengthCell:
		name := nm.ObjectName(c.Obj)
		if p := c.Path.Pointer(); p != nil && nm.Spell(p) != "" {
			name = nm.Spell(p)
		} else if !c.Off.Equal(sym.Expr{}) {
			return ""
		}
		if name != "" {
			return map[bool]string{true: "strlen(", false: "wcslen("}[c.Size == 1] + name + ")"
		}
	case c.Obj.Global != nil && c.Off.Equal(sym.Expr{}) && c.Obj.Global.Size == c.Size:
		return c.Obj.Global.Name
	}
	return ""
}
