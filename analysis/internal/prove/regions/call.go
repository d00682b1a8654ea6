package regions

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// Call is a call of one target, with the means to read its summary in the caller's terms.
type Call struct {
	Instr   *ir.Value
	Callee  ir.Symbol
	Name    string
	Summary *summary.Summary // nil for unseen code
	Scope   *ranges.Scope
	Sure    bool // the call has no other target

	f       *Function
	before  point
	atoms   []sym.Expr
	objects []Value
	choices []*liveChoice
	writes  []*write
	listed  bool
}

const maxTargets = 8

// callee returns how a call of a function is treated.
func (f *Function) callee(v *ir.Value, symbol ir.Symbol) (*summary.Summary, *libc.Model) {
	sum, model := f.env.Callee(symbol)
	if model == nil {
		return sum, nil
	}
	model = model.For(len(v.Args)-1, func(i int) int {
		if v.Args[i+1].Type.Kind == ir.Ptr {
			return f.pointerBits()
		}
		return 0
	})
	if model == nil {
		return nil, nil
	}
	return sum, model
}

func (f *Function) targets(v *ir.Value) (targets []ir.Symbol, complete bool) {
	if v.Callee != nil {
		return []ir.Symbol{v.Callee.Symbol}, true
	}
	targets, complete = f.env.Targets(v.ID)
	if f.here.scope.Dead {
		return targets, complete
	}
	if p := f.pointer(v.Args[0]).Essential(); p.Obj.Kind == Code && slices.Contains(targets, p.Obj.Symbol) {
		return []ir.Symbol{p.Obj.Symbol}, true
	}
	return targets, complete
}

func (f *Function) newCall(v *ir.Value, symbol ir.Symbol, sum *summary.Summary) *Call {
	c := &Call{Instr: v, Callee: symbol, Name: calleeName(v, symbol), Summary: sum, Scope: f.here.scope, f: f, before: f.here}
	if sum != nil {
		f.Calls = append(f.Calls, c)
	}
	return c
}

func (f *Function) call(v *ir.Value) {
	targets, complete := f.targets(v)
	var sum *summary.Summary
	var model *libc.Model
	if complete && len(targets) == 1 {
		sum, model = f.callee(v, targets[0])
	} else if len(targets) <= maxTargets {
		for _, symbol := range targets {
			sum, _ := f.callee(v, symbol)
			f.newCall(v, symbol, sum)
		}
	}
	switch {
	case model != nil:
		f.library(v, targets[0], model)
	case sum != nil:
		c := f.newCall(v, targets[0], sum)
		c.Sure = true
		for _, arg := range f.countTargets(v, sum) {
			f.record(&write{to: f.pointer(arg), size: sym.Invalid, where: f.handleOf(arg), partial: true})
		}
		c.apply()
	default:
		f.unseenCall(v)
		f.shareRounds(v)
	}
	if v.Flags&ir.ReturnsTwice != 0 {
		f.push(&node{kind: havocNode})
		f.writesMore = true
		f.release(release{instr: v, anything: true})
	}
	if v.Flags&ir.NoReturn != 0 || sum != nil && sum.NoReturn || model != nil && model.NoReturn {
		f.here.scope = f.World.After(f.here.scope)
		f.here.scope.Dead, f.mayEnd = true, true
	}
	if x := f.values[v.ID]; f.known[v.ID] && model == nil {
		f.tieResult(v, x)
	}
}

// tieResult makes the call the origin of a result that is new.
func (f *Function) tieResult(v *ir.Value, x Value) {
	since := f.points[v.ID].time
	if x.Obj != nil && x.Obj.time >= since && x.E.Equal(sym.Expr{}) {
		f.setOrigin(x.Obj, Origin{Instr: v})
	} else if a := x.E.Atom(); a != 0 && x.Obj == nil {
		if at := f.World.Atom(a); at.Owner == v && x.Fits != 0 && at.Range.Within(sym.Machine(int(v.Type.Bits), x.Fits&fitsSigned != 0)) {
			at.Owner = &Origin{Instr: v, Facet: IntFacet(x.Fits&fitsSigned != 0)}
		}
	}
}

// skipCall lists a call that never runs.
func (f *Function) skipCall(v *ir.Value) {
	targets, complete := f.targets(v)
	for _, symbol := range targets[:min(len(targets), maxTargets)] {
		sum, model := f.callee(v, symbol)
		if f.newCall(v, symbol, sum); model == nil || !complete || len(targets) > 1 {
			continue
		}
		for _, b := range model.Buffers {
			if i := b.Arg % libc.Indirect; !b.Implicit && !f.isLiteral(v.Args[1+i]) {
				f.Accesses = append(f.Accesses, Access{Instr: v, Arg: i, Write: b.Write, Addr: v.Args[1+i], Scope: f.here.scope, Callee: model.Name})
			}
		}
	}
}

// unseenCall evaluates a call of which only points-to knows anything.
func (f *Function) unseenCall(v *ir.Value) {
	if v.Flags&ir.NoReturn != 0 {
		return
	}
	f.openMemory(v)
	if v.Type.Kind == ir.Ptr && v.Op == ir.OpCall && v.Callee != nil && len(v.Callee.AllocSize) > 0 {
		f.set(v, f.allocatedByAttribute(v))
		return
	}
	x := f.opaque(v, f.here)
	if a := x.E.Atom(); a != 0 {
		f.World.Atom(a).Owner = v
	}
	f.set(v, x)
}

// openMemory lets a call write and free whatever points-to says.
func (f *Function) openMemory(v *ir.Value) {
	f.push(&node{kind: callNode, call: &Call{Instr: v}})
	f.writesMore = true
	f.release(release{instr: v})
}

// allocatedByAttribute returns the result of a function with alloc_size, which need not be new.
func (f *Function) allocatedByAttribute(v *ir.Value) Value {
	size := sym.N(1)
	for _, i := range v.Callee.AllocSize {
		if i+1 >= len(v.Args) {
			return f.opaque(v, f.here)
		}
		size = size.Mul(f.natural(v.Args[i+1]))
		f.Sizes = append(f.Sizes, Size{v.Args[i+1], f.here.scope})
	}
	o := f.sizedObject(Unseen, size, f.here, f.handleOf(v))
	o.Site, o.Place, o.granted = v, f.Place(v), true
	return Value{Obj: o}
}

func (f *Function) result(v *ir.Value) Value {
	if all := f.results[v.Args[0]]; int(v.Int) < len(all) && all[v.Int].E.Valid() && (all[v.Int].Obj != nil) == (v.Type.Kind == ir.Ptr) {
		return all[v.Int]
	}
	return f.opaque(v, f.here)
}

func (f *Function) callMayWrite(call *ir.Value, c *cell) bool {
	if call.Flags&ir.ReturnsTwice != 0 {
		return true
	}
	return c.where == nil || f.env.MayWrite(call.ID, f.extentOf(c.where, c.span().size))
}

// unconcerned reports whether a call is given no way to c, which it can then reach only through some global.
func (f *Function) unconcerned(call *ir.Value, c *cell) bool {
	named := c.obj.Kind == Heap || c.obj.Kind == Entry && c.obj.Param != nil
	return named && call.Op == ir.OpCall && call.Callee != nil && call.Flags&ir.ReturnsTwice == 0 &&
		!slices.ContainsFunc(call.Args[1:], func(arg *ir.Value) bool { return arg.Type.Kind == ir.Ptr && !f.isLiteral(arg) })
}

// afterCall returns what the call at n makes of c, or false if it leaves c alone.
func (f *Function) afterCall(n *node, c *cell) (Value, bool) {
	call := n.call
	if call.Summary == nil && f.unconcerned(call.Instr, c) && f.callMayWrite(call.Instr, c) {
		return f.doubtful(n, c), true
	}
	if call.Summary == nil || call.Summary.WritesMore {
		// The callee's own new object is written before the caller's pointer names it.
		return unknownValue, f.callMayWrite(call.Instr, c) || c.obj.Kind == Heap && c.obj.time > call.before.time && call.Summary != nil
	}
	doubt := false
	for _, w := range call.mayWrite() {
		size, _ := w.size.Int64()
		if gap := w.to.E.Sub(c.off); w.to.Obj != c.obj {
			doubt = doubt || f.mayOverlap(w.span(), c.span())
		} else if size == 0 || c.kind == lengthCell && f.World.RangeOf(gap.Plus(size), n.at.scope).Hi.Sign() > 0 || c.kind != lengthCell && !stridesApart(gap, c.size, size) {
			if c.kind == lengthCell {
				return unknownValue, true
			}
			return f.fresh(n, c, w.sourceOf(c)), true
		}
	}
	if !doubt || !f.callMayWrite(call.Instr, c) {
		return Value{}, false
	}
	return f.aliased(n, nil, c), true
}

// mayWrite returns the writes of the summary in the caller's terms.
func (c *Call) mayWrite() []*write {
	if !c.listed {
		c.listed = true
		for _, w := range c.Summary.Writes {
			p, where := c.Object(w.Object), c.handle(w.Object)
			out := &write{to: p.plus(sym.N(w.Offset)).Essential(), size: sym.N(w.Size), where: where.moved(w.Offset), source: w.Source}
			if w.Size == 0 {
				out.to.E, out.size = sym.Invalid, sym.Invalid
			}
			if out.to.Obj.Kind != Null {
				c.writes = append(c.writes, out)
			}
		}
	}
	return c.writes
}

// apply evaluates the call by its summary.
func (c *Call) apply() {
	f, sum, v := c.f, c.Summary, c.Instr
	results := make([]Value, len(sum.Results))
	for i, r := range sum.Results {
		if len(results) == 1 {
			results[i] = c.value(r, f.handleOf(v))
		} else {
			results[i] = c.value(r, nil)
		}
	}
	cells, values := make([]*cell, len(sum.Cells)), make([]Value, len(sum.Cells))
	for i, cell := range sum.Cells {
		cells[i], values[i] = c.cell(cell)
	}
	ensures := c.guards(sum.Ensures)
	c.release()
	for i, o := range sum.Objects {
		if o.Kind == summary.Fresh || o.Kind == summary.Foreign {
			f.push(&node{kind: birthNode, object: c.Object(int32(i + 1)).Obj})
		}
	}
	if len(sum.Writes) > 0 || sum.WritesMore {
		f.push(&node{kind: callNode, call: c})
		f.noteCall(c)
	}
	for i, cell := range cells {
		if cell != nil {
			f.learn(cell, values[i], sym.Cond{E: sym.Invalid})
		}
	}
	c.bind(results)
	for i, choice := range c.choices {
		if choice != nil && sum.Choices[i].Always && len(choice.arms) == 1 {
			ensures = append(ensures, choice.Arms[0].Conds...)
		}
	}
	if len(ensures) > 0 {
		f.here.scope = f.World.After(f.here.scope)
		for _, g := range ensures {
			f.World.Assume(f.here.scope, *g)
		}
	}
}

// bind gives the call its result.
func (c *Call) bind(results []Value) {
	f, v := c.f, c.Instr
	for i := range results {
		// The arms of a merged result are read as memory is after the call.
		if o := results[i].Obj; o != nil && o.Kind == Merged && o.time > c.before.time {
			o.time = f.here.time
		}
	}
	switch {
	case v.Type.Kind == ir.Other:
		if f.results == nil {
			f.results = map[*ir.Value][]Value{}
		}
		f.results[v] = results
	case len(results) == 1 && results[0].E.Valid() && (results[0].Obj != nil) == (v.Type.Kind == ir.Ptr) && (v.Type.Kind == ir.Ptr || c.Summary.Results[0].Bits == v.Type.Bits):
		if o := results[0].Obj; o != nil && o.Site == nil && o.time > c.before.time {
			o.Site = v
		}
		f.set(v, results[0])
	default:
		f.set(v, f.opaque(v, f.here))
	}
}

func (c *Call) release() {
	f, sum := c.f, c.Summary
	if sum.FreesMore {
		f.release(release{instr: c.Instr, callee: c.Name})
	}
	for _, free := range sum.Frees {
		f.release(release{instr: c.Instr, callee: c.Name, ptr: c.Object(free.Object), where: c.handle(free.Object), always: free.Always})
	}
}

// Step returns the piece of evidence that the call passes something on.
func (c *Call) Step() evidence.Step {
	return evidence.Step{Kind: evidence.Calls, Place: c.f.Place(c.Instr), Callee: c.Name}
}
