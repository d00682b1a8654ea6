package library

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/lifetime"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
)

// This file has the effects of library calls on memory that no argument points to.

// opensMemory reports whether a call may write more than its model can name, so that points-to must be asked.
func (lib *Models) opensMemory(v *ir.Value, symbol ir.Symbol, m *libc.Model) bool {
	switch {
	case lib.runsCode(symbol, m), len(m.Keeps) > 0, m.Result.Reuses, m.ChangesThrough, m.Format != nil && m.Format.Scan && m.Format.List:
		return true
	case m.PrintsList():
		list, _ := lib.directives(v, m)
		return libc.Counts(list) || m.Wide || pointsto.Entangled(lib.env, symbol)
	}
	return slices.ContainsFunc(m.Buffers, func(b libc.Buffer) bool { return b.Write && b.Arg >= libc.Indirect })
}

// runsCode reports whether functions of the program may run during a call.
func (lib *Models) runsCode(symbol ir.Symbol, m *libc.Model) bool {
	return m.Callback != nil && !m.Callback.Later || m.Uses != nil && pointsto.Entangled(lib.env, symbol)
}

// writesOnlyArguments reports whether the operands of a call that does not open memory show all that it writes.
func (lib *Models) writesOnlyArguments(m *libc.Model) bool {
	return len(lib.changedGlobals(m)) == 0 && !slices.ContainsFunc(m.Buffers, func(b libc.Buffer) bool { return b.Reuses })
}

func (lib *Models) changedGlobals(m *libc.Model) (objects []*values.Object) {
	for _, name := range m.Globals() {
		if lib.env.Global(ir.Symbol(name)) != nil {
			objects = append(objects, lib.vals.NamedObject(ir.Symbol(name), nil))
		}
	}
	return objects
}

func (c *call) hiddenEffects() {
	if c.opensMemory(c.v, c.symbol, c.model) {
		c.mem.UnseenCall(c.v)
	}
	if c.runsCode(c.symbol, c.model) {
		c.frees.Record(lifetime.Release{Instr: c.v})
	}
	for _, g := range c.changedGlobals(c.model) {
		c.mem.Record(&memory.Write{To: values.Value{Obj: g}, Size: sym.Invalid, Path: g.Path, Partial: true})
	}
}

// pointAtInput lets a global, if the program declares it, point to a string of input.
// That may be one which an argument that the call keeps leads to.
func (c *call) pointAtInput(global ir.Symbol) {
	if c.env.Global(global) == nil {
		return
	}
	holder := c.vals.NamedObject(global, nil)
	newString := c.strs.Foreign
	if len(c.model.Keeps) > 0 && !c.isUntouchedArgv(c.arg(c.model.Keeps[0]).Obj) {
		newString = c.strs.Shared
	}
	c.leave(values.Value{Obj: holder}, holder.Path, newString(c.vals.Here, holder.Path.Deref(), c.source()))
}

// isUntouchedArgv reports whether o is the argv of main, and nothing can have put a pointer of the program into it.
func (c *call) isUntouchedArgv(o *values.Object) bool {
	if !o.IsArgv() {
		return false
	}
	// Only a loop leads back to an earlier block.
	last := c.v.Block.Index
	for l := c.v.Block.Loop; l != nil; l = l.Parent {
		last = max(last, l.Blocks[len(l.Blocks)-1].Index)
	}
	derived := map[*ir.Value]bool{o.Site: true}
	for _, b := range c.fn.Blocks[:last+1] {
		for _, v := range b.Values {
			if !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return derived[arg] }) {
				continue
			}
			switch {
			case v.Op == ir.OpIndex:
				derived[v] = true
			case v.Op == ir.OpLoad, v.Op == ir.OpCmp, v.Op == ir.OpCall && v.Callee != nil && v.Callee.Symbol == c.symbol:
			case v.Op == ir.OpCall && (v.Flags&ir.NoReturn != 0 || b == c.v.Block && b.Loop == nil && c.vals.PointAt(v).Scope == nil):
			default:
				return false
			}
		}
	}
	return true
}

// CountTargets returns the operands that a variadic function of the program may
// store through with "%n", which its summary does not show. It has none if a
// literal without "%n" is the format of exactly the arguments after it.
func (lib *Models) CountTargets(v *ir.Value) (targets []*ir.Value) {
	if v.Callee == nil || !v.Callee.Variadic {
		return nil
	}
	var pointers []*ir.Value
	for i, arg := range v.Args[1:] {
		if arg.Type.Kind != ir.Ptr {
			continue
		}
		if list, ok := lib.formatAt(arg, 1, libc.ParsePrintf); ok && !libc.Counts(list) && libc.Operands(list) == len(v.Args)-i-2 {
			return nil
		}
		pointers = append(pointers, arg)
	}
	for i, arg := range pointers {
		if i > 0 && !values.IsLiteral(arg) && lib.alias.MayWrite(v, alias.Span{Path: values.PathOf(arg), Size: 1}) {
			targets = append(targets, arg)
		}
	}
	return targets
}
