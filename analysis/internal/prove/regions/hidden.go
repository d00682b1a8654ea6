package regions

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
)

// This file has the effects of library calls on memory that no argument points to.

// opensMemory reports whether a call may write more than its model can name, so that points-to must be asked.
func (f *Function) opensMemory(v *ir.Value, symbol ir.Symbol, m *libc.Model) bool {
	switch {
	case f.runsCode(symbol, m), len(m.Keeps) > 0, m.Result.Reuses, m.ChangesThrough, m.Format != nil && m.Format.Scan && m.Format.List:
		return true
	case m.PrintsList():
		list, _ := f.directives(v, m)
		return libc.Counts(list) || m.Wide || pointsto.Entangled(f.env, symbol)
	}
	return slices.ContainsFunc(m.Buffers, func(b libc.Buffer) bool { return b.Write && b.Arg >= libc.Indirect })
}

// runsCode reports whether functions of the program may run during a call.
func (f *Function) runsCode(symbol ir.Symbol, m *libc.Model) bool {
	return m.Callback != nil && !m.Callback.Later || m.Uses != nil && pointsto.Entangled(f.env, symbol)
}

// writesOnlyArguments reports whether the operands of a call that does not open memory show all that it writes.
func (f *Function) writesOnlyArguments(m *libc.Model) bool {
	return len(f.changedGlobals(m)) == 0 && !slices.ContainsFunc(m.Buffers, func(b libc.Buffer) bool { return b.Reuses })
}

func (f *Function) changedGlobals(m *libc.Model) (objects []*Object) {
	for _, name := range m.Globals() {
		if f.env.Global(ir.Symbol(name)) != nil {
			objects = append(objects, f.namedObject(ir.Symbol(name), nil))
		}
	}
	return objects
}

func (c *libraryCall) hiddenEffects() {
	if c.opensMemory(c.v, c.symbol, c.model) {
		c.push(&node{kind: callNode, call: &Call{Instr: c.v}})
		c.writesMore = true
	}
	if c.runsCode(c.symbol, c.model) {
		c.release(release{instr: c.v})
	}
	for _, g := range c.changedGlobals(c.model) {
		c.record(&write{to: Value{Obj: g}, size: sym.Invalid, where: g.where, partial: true})
	}
}

// pointAtInput lets a global, if the program declares it, point to a string of input.
// That may be one which an argument that the call keeps leads to.
func (c *libraryCall) pointAtInput(global ir.Symbol) {
	if c.env.Global(global) == nil {
		return
	}
	holder := c.namedObject(global, nil)
	newString := c.foreignString
	if len(c.model.Keeps) > 0 && !c.isUntouchedArgv(c.arg(c.model.Keeps[0]).Obj) {
		newString = c.sharedString
	}
	c.leave(Value{Obj: holder}, holder.where, newString(c.here, holder.where.pointee(), c.source()))
}

// sharedString is like foreignString for a string that may lie in any object of the program.
func (f *Function) sharedString(at point, where *handle, source *evidence.Step) *Object {
	o := f.unseenObject(Unseen, at, where)
	n, atom := f.newLength(at.scope.ID, source)
	o.length, o.source = n.Expr(), source
	atom.Owner = &Origin{cell: f.cellAt(Value{Obj: o}, 1, lengthCell, false, where)}
	f.holdsAtLeast(o, o.length.Plus(1))
	return o
}

// holdsAtLeast records that size bytes of an unseen object follow its pointer.
func (f *Function) holdsAtLeast(o *Object, size sym.Expr) {
	after := f.World.Atom(o.After.Atom())
	f.World.Atom(o.Before.Atom()).Range.Lo, after.Range.Lo = sym.Int{}, f.World.Global(size).Lo
	after.Constrain(sym.AtMost(size, o.After), false)
}

// isUntouchedArgv reports whether o is the argv of main, and nothing can have put a pointer of the program into it.
func (c *libraryCall) isUntouchedArgv(o *Object) bool {
	if !o.strings {
		return false
	}
	// Only a loop leads back to an earlier block.
	last := c.v.Block.Index
	for l := c.v.Block.Loop; l != nil; l = l.Parent {
		last = max(last, l.Blocks[len(l.Blocks)-1].Index)
	}
	derived := map[*ir.Value]bool{o.Site: true}
	for _, b := range c.IR.Blocks[:last+1] {
		for _, v := range b.Values {
			if !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return derived[arg] }) {
				continue
			}
			switch {
			case v.Op == ir.OpIndex:
				derived[v] = true
			case v.Op == ir.OpLoad, v.Op == ir.OpCmp, v.Op == ir.OpCall && v.Callee != nil && v.Callee.Symbol == c.symbol:
			case v.Op == ir.OpCall && (v.Flags&ir.NoReturn != 0 || b == c.v.Block && b.Loop == nil && c.points[v.ID].scope == nil):
			default:
				return false
			}
		}
	}
	return true
}

// countTargets returns the operands that a variadic function of the program may
// store through with "%n", which its summary does not show. It has none if a
// literal without "%n" is the format of exactly the arguments after it.
func (f *Function) countTargets(v *ir.Value, sum *summary.Summary) (targets []*ir.Value) {
	if sum.WritesMore || v.Callee == nil || !v.Callee.Variadic {
		return nil
	}
	var pointers []*ir.Value
	for i, arg := range v.Args[1:] {
		if arg.Type.Kind != ir.Ptr {
			continue
		}
		if list, ok := f.formatAt(arg, 1, libc.ParsePrintf); ok && !libc.Counts(list) && libc.Operands(list) == len(v.Args)-i-2 {
			return nil
		}
		pointers = append(pointers, arg)
	}
	for i, arg := range pointers {
		if i > 0 && !f.isLiteral(arg) && f.env.MayWrite(v.ID, f.extentOf(f.handleOf(arg), 1)) {
			targets = append(targets, arg)
		}
	}
	return targets
}
