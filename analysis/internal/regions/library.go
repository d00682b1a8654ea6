package regions

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/ranges"
	"fencepost/analysis/internal/sym"
)

// A libraryCall is a call that is evaluated by its model.
type libraryCall struct {
	*Function
	v         *ir.Value
	model     *libc.Model
	before    point
	unit      int64
	returned  sym.Expr
	formatted sym.Expr
	line      sym.Expr
	succeeds  sym.Cond // invalid if it always does
}

// opensMemory reports whether a model may do more than its buffers say.
func opensMemory(m *libc.Model) bool {
	return m.Callback != nil && !m.Callback.Later || len(m.Keeps) > 0 || m.Format != nil && m.Format.Scan && m.Format.List
}

func (f *Function) library(v *ir.Value, m *libc.Model) {
	c := &libraryCall{Function: f, v: v, model: m, before: f.here, unit: 1, formatted: sym.Invalid, line: sym.Invalid, succeeds: sym.Cond{E: sym.Invalid}}
	if m.Wide {
		c.unit = f.IR.Target.WChar
	}
	if m.Format != nil && !m.Format.Scan {
		c.printf()
	}
	result := c.result()
	var writes []*write
	first := len(f.Accesses)
	for _, b := range m.Buffers {
		if w := c.buffer(b); w != nil {
			writes = append(writes, w)
		}
	}
	if m.Disjoint && len(f.Accesses) == first+2 && f.Accesses[first].Write != f.Accesses[first+1].Write {
		f.Copies = append(f.Copies, Copy{first, first + 1})
	}
	lengths := make([]sym.Expr, len(m.Buffers))
	for i, b := range m.Buffers {
		lengths[i] = c.newString(b)
	}
	for _, i := range m.Frees {
		f.release(release{instr: v, callee: m.Name, ptr: c.arg(i), where: c.where(i), always: m.Result.Kind != libc.New, unless: result})
	}
	if opensMemory(m) {
		f.push(&node{kind: callNode, call: &Call{Instr: v}})
		f.writesMore = true
	}
	if m.Callback != nil && !m.Callback.Later {
		f.release(release{instr: v})
	}
	for _, w := range writes {
		f.record(w)
	}
	for i, b := range m.Buffers {
		c.afterwards(b, lengths[i])
	}
	if m.Format != nil && m.Format.Scan {
		c.scanf()
	}
	if o := result.Essential().Obj; o != nil && o.Site == v && (o.Kind == Heap || o.Kind == Foreign) {
		f.push(&node{kind: birthNode, object: o})
	}
	f.set(v, result)
	if m.Assumes {
		f.here.scope = f.World.After(f.here.scope)
		f.assume(f.truth(v.Args[1], f.here.scope), f.Place(v.Args[1]))
	}
}

func (c *libraryCall) arg(i int) Value     { return c.pointerAt(c.v.Args[i+1], c.before) }
func (c *libraryCall) where(i int) *handle { return c.handleOf(c.v.Args[i+1]) }

func (c *libraryCall) source() *evidence.Step {
	return &evidence.Step{Kind: evidence.Input, Place: c.Place(c.v), Callee: c.model.Name}
}

// quantity evaluates an expression of the model; nil is invalid.
func (c *libraryCall) quantity(e *libc.Expr) sym.Expr {
	if e == nil {
		return sym.Invalid
	}
	s := c.before.scope
	switch e.Op {
	case libc.Const:
		return sym.N(e.N)
	case libc.Arg, libc.SignedArg:
		return c.Number(c.v.Args[e.N+1], e.Op == libc.SignedArg, s)
	case libc.Len:
		return c.length(c.before, c.arg(int(e.N)), c.unit, c.where(int(e.N)))
	case libc.Returned:
		return c.returned
	case libc.Formatted:
		if !c.formatted.Valid() {
			a, _ := c.newLength(s.ID, nil)
			c.formatted = a.Expr()
		}
		return c.formatted
	case libc.Line:
		if !c.line.Valid() {
			a, _ := c.newLength(s.ID, c.source())
			c.line = a.Expr()
		}
		return c.line
	}
	x, y := c.quantity(e.X), c.quantity(e.Y)
	switch e.Op {
	case libc.Add:
		return x.Add(y)
	case libc.Sub:
		return x.Sub(y)
	case libc.Mul:
		return x.Mul(y)
	case libc.Min:
		return c.World.Min(x, y, s)
	}
	return c.World.Max(x, y, s)
}

// isLiteral reports whether v is a string literal as written, which no library call can overrun by reading it as a string.
func (f *Function) isLiteral(v *ir.Value) bool {
	for v.Op == ir.OpIndex && v.Args[1].Op == ir.OpConst && v.Args[1].Int == 0 {
		v = v.Args[0]
	}
	return v.Op == ir.OpGlobal && v.Global.Name == ""
}

// buffer lists the access of a buffer, and returns the write, if it is one.
func (c *libraryCall) buffer(b libc.Buffer) *write {
	p, where := c.arg(b.Arg), c.where(b.Arg)
	if p.Obj.Kind == Null && b.Optional {
		return nil
	}
	if b.Offset != nil {
		off := c.quantity(b.Offset).Times(c.unit)
		p, where = p.plus(off), where.plus(off)
	}
	size := c.quantity(b.Size)
	if !b.Implicit {
		size = size.Times(c.unit)
		c.list(b.Arg, b.Write, b.Partial, p, size, b.Size)
	}
	if !b.Write {
		return nil
	}
	w := &write{to: p, size: size, where: where, partial: b.Partial || b.Implicit, text: b.Length != nil, unit: c.unit}
	switch b.Content {
	case libc.Copied, libc.CopiedText:
		w.content, w.transfer = copied, &transfer{from: c.arg(b.From), at: c.before, where: c.where(b.From)}
		if b.Content == libc.CopiedText {
			w.content = padded
		}
	case libc.Filled:
		w.content, w.value = repeated, Value{E: c.World.Wrap(c.Value(c.v.Args[b.From+1]).E, 8*int(c.unit), true, c.before.scope)}
	case libc.Zeroed:
		w.content = repeated
	case libc.Input:
		w.source = c.source()
	case libc.Arbitrary:
		if b.Length != nil {
			w.source = c.World.Taint(c.quantity(b.Length))
		}
	}
	return w
}

// list adds an access through argument i. A literal that is read as a string is none.
func (c *libraryCall) list(i int, write, partial bool, p Value, size sym.Expr, sizeOf *libc.Expr) {
	addr := c.v.Args[i+1]
	if !write && c.isLiteral(addr) && size.Equal(p.Obj.After) && sizeOf != nil && sizeOf.Op == libc.Add && !c.model.Disjoint {
		return
	}
	c.Accesses = append(c.Accesses, Access{
		Instr: c.v, Arg: i, Write: write, Partial: partial, Addr: addr, Ptr: p, Size: size,
		Scope: c.before.scope, Callee: c.model.Name, SizeOf: sizeOf,
	})
}

// newString returns the length of the string that a buffer is left with, or an invalid one.
func (c *libraryCall) newString(b libc.Buffer) sym.Expr {
	n := c.quantity(b.Length)
	if !b.AtMost || !n.Valid() {
		return n
	}
	var source *evidence.Step
	if b.Content == libc.Input {
		source = c.source()
	}
	return c.lengthUpTo(n, source)
}

// lengthUpTo returns a length of at most n, or 0. Input is taken to reach n.
func (c *libraryCall) lengthUpTo(n sym.Expr, source *evidence.Step) sym.Expr {
	s := c.before.scope
	a, at := c.newLength(s.ID, source)
	n = c.World.Max(n, sym.Expr{}, s)
	at.Range.Hi = sym.Min(at.Range.Hi, c.World.RangeOf(n, s).Hi)
	at.Constrain(sym.AtMost(a.Expr(), n), source != nil)
	return a.Expr()
}

// afterwards records what a buffer is known to hold after the call.
func (c *libraryCall) afterwards(b libc.Buffer, length sym.Expr) {
	if !b.Write {
		return
	}
	p, where, always := c.arg(b.Arg), c.where(b.Arg), sym.Cond{E: sym.Invalid}
	pointer := func(x Value) {
		c.learn(c.cellAt(p, c.IR.Target.Pointer, pointerCell, false, where), x, always)
	}
	switch {
	case length.Valid():
		holds := c.succeeds
		if b.Partial {
			some := sym.Below(sym.Expr{}, c.quantity(b.Size))
			if sure, decided := c.World.Decided(some, c.before.scope); !sure || !decided {
				if holds.E.Valid() {
					// Both must hold; the product of two positive numbers would say so, but is not linear.
					return
				}
				holds = some
			}
		}
		c.learn(c.cellAt(p, c.unit, lengthCell, false, where), Value{E: length, Fits: fitsBoth}, holds)
	case b.Content == libc.PointerInto:
		a, at := c.newLength(c.before.scope.ID, nil)
		at.Constrain(sym.AtMost(a.Expr(), c.length(c.before, c.arg(b.From), c.unit, c.where(b.From))), false)
		pointer(c.arg(b.From).plus(a.Expr().Times(c.unit)))
	case b.Content == libc.Allocated && b.Reuses:
		old := c.fetch(c.before, c.cellAt(p, c.IR.Target.Pointer, pointerCell, false, where))
		c.record(&write{to: Value{Obj: old.Essential().Obj, E: sym.Invalid}, size: sym.Invalid, where: where.pointee()})
		c.release(release{instr: c.v, callee: c.model.Name, ptr: old, where: where.pointee()})
		o := c.unseenObject(Unseen, c.here, where.pointee())
		o.source = c.source()
		c.push(&node{kind: birthNode, object: o})
		pointer(Value{Obj: o})
	case b.Content == libc.Allocated && b.From >= 0 && c.returned.Valid():
		o := c.sizedObject(Heap, c.Number(c.v.Args[b.From+1], false, c.before.scope), c.here, where.pointee())
		o.Site, o.Place = c.v, c.Place(c.v)
		c.push(&node{kind: birthNode, object: o})
		always = sym.Same(c.returned, sym.Expr{})
		pointer(Value{Obj: o})
	}
}

func (c *libraryCall) result() Value {
	r := c.model.Result
	c.returned = sym.Invalid
	switch {
	case c.v.Type.Kind == ir.Int && (r.Kind == libc.Number || r.Kind == libc.Class || r.Kind == libc.Absolute):
		return c.number(r)
	case c.v.Type.Kind != ir.Ptr:
	case r.Kind == libc.Into:
		return c.into(r)
	case r.Kind == libc.New || r.Kind == libc.Static:
		return Value{Obj: c.newObject(r)}
	}
	return c.opaque(c.v, c.before)
}

func (c *libraryCall) number(r libc.Result) Value {
	s, bits := c.before.scope, int(c.v.Type.Bits)
	if r.Kind == libc.Absolute {
		x := c.Number(c.v.Args[r.Arg+1], true, s)
		return Value{E: c.World.Max(x, x.Neg(), s)}
	}
	least, most := c.quantity(r.Min), c.quantity(r.Max)
	if r.Kind == libc.Number && least.Equal(most) {
		c.returned = least
		return Value{E: least}
	}
	limits := sym.Range{Lo: c.World.RangeOf(least, s).Lo, Hi: c.World.RangeOf(most, s).Hi}
	signed := limits.Lo.Sign() < 0 && (limits.Lo.Finite() || !c.unsigned[c.v.ID]) || !c.unsigned[c.v.ID] && bits < 64 || r.Kind == libc.Class
	x := c.unknownInt(bits, signed, s.ID)
	if r.Parses && c.v.Args[r.Arg+1].Type.Kind == ir.Ptr {
		x.E = c.elementOf(c.before, c.arg(r.Arg), c.where(r.Arg), sym.Machine(bits, signed))
	}
	a := x.E.Atom()
	at := c.World.Atom(a)
	c.returned, at.Owner = x.E, &Origin{Instr: c.v, library: true}
	for _, arg := range c.v.Args[1:] {
		if arg.Type.Kind == ir.Int && !r.Input {
			c.dependOn(a, c.Value(arg).E)
		}
	}
	switch {
	case r.Kind == libc.Class:
		arg, no := c.Number(c.v.Args[r.Arg+1], true, s), sym.Same(x.E, sym.Expr{})
		yes := ranges.When(no.Not(), sym.AtMost(least, arg), sym.AtMost(arg, most))
		at.Deps = nil
		c.World.Attach(a, &ranges.Choice{Arms: []ranges.Arm{ranges.When(), yes}, Born: s.ID}, []sym.Expr{{}, sym.Invalid})
		return x
	case r.Input || c.model.Format != nil && c.model.Format.Scan && c.model.Format.Source < 0:
		at.Kind, at.Tainted, at.Source = ranges.Input, true, c.source()
	case r.Parses && len(at.Deps) == 1 && c.World.Atom(at.Deps[0]).Kind == ranges.Input && !most.Valid() && c.World.Unguarded(at.Deps[0], s):
		at.Kind, at.Deps = ranges.Input, nil
	}
	if within := at.Range.Meet(limits); !within.Empty() {
		at.Range = within
	}
	at.Constrain(sym.AtMost(least, x.E), r.Random || r.Input && r.Max != nil)
	at.Constrain(sym.AtMost(x.E, most), r.Random || r.Input)
	return x
}

// into returns a pointer into an argument.
func (c *libraryCall) into(r libc.Result) Value {
	p, s := c.arg(r.Arg), c.before.scope
	for _, b := range c.model.Buffers {
		if b.Arg == r.Arg && b.Optional && c.World.RangeOf(p.Obj.Addr.Add(p.E), s).Has(sym.Int{}) {
			return c.opaque(c.v, c.before)
		}
	}
	least, most := c.quantity(r.Min), c.quantity(r.Max)
	off, found := least, ranges.When()
	if r.Min == nil && r.Max == nil {
		off = sym.Expr{}
	} else if !least.Equal(most) {
		a, at := c.newLength(s.ID, nil)
		off, found = a.Expr(), ranges.When(sym.AtMost(least, a.Expr()), sym.AtMost(a.Expr(), most))
		if !r.Nullable {
			at.Facts = found.Conds
		}
	}
	p = p.plus(off.Times(c.unit))
	if !r.Nullable {
		return p
	}
	choice := &ranges.Choice{Arms: []ranges.Arm{ranges.When(), found}, Born: s.ID}
	result := c.mergeAs(c.v, choice, []Value{c.nullPointer(), p}, c.before)
	c.succeeds = sym.Differ(result.Obj.Addr, sym.Expr{})
	if a := result.Obj.Addr.Atom(); a != 0 && result.Obj.choice == choice && len(c.model.Buffers) > 0 && c.model.Buffers[0].Content == libc.Input {
		at := c.World.Atom(a)
		at.Tainted, at.Source = true, c.source()
	}
	return result
}

// newObject returns an object that the call allocates or owns. It may be null, which its address says.
func (c *libraryCall) newObject(r libc.Result) *Object {
	var source *evidence.Step
	if r.Input {
		source = c.source()
	}
	at, where, size := c.before, c.handleOf(c.v), c.quantity(r.Size).Times(c.unit)
	var o *Object
	switch {
	case r.Kind == libc.New:
		o = c.sizedObject(Heap, size, at, where)
		c.noteSize(r.Size)
	case r.String && r.Size == nil && c.unit == 1:
		o = c.foreignString(at, where, source)
	case r.Size == nil:
		o = c.unseenObject(Unseen, at, where)
	default:
		o = c.sizedObject(Foreign, size, at, where)
	}
	o.Site, o.Place, o.zeroed, o.source = c.v, c.Place(c.v), r.Zeroed, source
	if r.Length != nil && c.unit == 1 {
		o.length = c.quantity(r.Length)
	}
	if r.Moves {
		from := c.arg(r.Arg)
		_, kept := c.Room(from, at.scope)
		o.moved = &transfer{from: from, at: at, where: c.where(r.Arg), size: kept}
	}
	return o
}

func (c *libraryCall) noteSize(e *libc.Expr) {
	if e == nil {
		return
	}
	if e.Op == libc.Arg {
		c.Sizes = append(c.Sizes, Size{c.v.Args[e.N+1], c.before.scope})
	}
	c.noteSize(e.X)
	c.noteSize(e.Y)
}
