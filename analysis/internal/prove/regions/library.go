package regions

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// A libraryCall is a call that is evaluated by its model.
type libraryCall struct {
	*Function
	v         *ir.Value
	symbol    ir.Symbol
	model     *libc.Model
	before    point
	unit      int64
	returned  sym.Expr
	formatted sym.Expr
	line      sym.Expr
	total     sym.Expr
	trusted   bool       // what it reads in are the system's own records
	succeeds  sym.Cond   // invalid if it always does
	hasZeros  bool       // the formatted text may hold a zero character
	left      []sym.Expr // by buffer: of the string that the call leaves there
}

func (f *Function) library(v *ir.Value, symbol ir.Symbol, m *libc.Model) {
	c := &libraryCall{
		Function: f, v: v, symbol: symbol, model: m, before: f.here, unit: 1,
		formatted: sym.Invalid, line: sym.Invalid, total: sym.Invalid, succeeds: sym.Cond{E: sym.Invalid},
	}
	if m.Wide {
		c.unit = f.IR.Target.WChar
	}
	c.trusted = c.readsRecords()
	writes := c.vectors()
	printed := len(f.Accesses)
	if m.Format != nil && !m.Format.Scan {
		c.printf()
	}
	result := c.result()
	if m.Success != nil {
		c.succeeds = sym.Same(c.returned, c.quantity(m.Success))
	}
	first := len(f.Accesses)
	for _, b := range m.Buffers {
		if w := c.buffer(b); w != nil {
			writes = append(writes, w)
		}
	}
	c.listCopies(printed, first)
	lengths := c.newStrings()
	for _, i := range m.Frees {
		f.release(release{instr: v, callee: m.Name, ptr: c.arg(i), where: c.where(i), always: m.Result.Kind != libc.New, unless: result})
	}
	c.hiddenEffects()
	for _, w := range writes {
		f.record(w)
	}
	for i, b := range m.Buffers {
		c.afterwards(b, lengths[i])
	}
	if m.Format != nil && m.Format.Scan {
		c.scanf()
	}
	if o := result.Essential().Obj; o != nil && o.Site == v && (o.Kind == Heap || o.Kind == Foreign || o.source != nil || o.length.Valid()) {
		f.push(&node{kind: birthNode, object: o})
	}
	if m.Result.Member != "" && result.Obj != nil {
		c.nameInRecord(result.Obj)
	}
	if m.Sets != "" {
		c.pointAtInput(ir.Symbol(m.Sets))
	}
	f.set(v, result)
	if m.Assumes {
		f.here.scope = f.World.After(f.here.scope)
		f.assume(f.truth(v.Args[1], f.here.scope), f.Place(v.Args[1]))
	}
}

// listCopies pairs the accesses that must not overlap: those of the buffers start at first, those of printed strings before.
func (c *libraryCall) listCopies(printed, first int) {
	own := c.Accesses[first:]
	if c.model.Disjoint && len(own) == 2 && own[0].Write != own[1].Write {
		c.Copies = append(c.Copies, Copy{first, first + 1})
	}
	for i := printed; i < first && len(own) > 0 && own[0].Write; i++ {
		if c.Accesses[i].Ptr.same(own[0].Ptr) {
			c.Copies = append(c.Copies, Copy{first, i})
		}
	}
}

// leave records that the pointer at p leads to o, which is new, if the conditions hold.
func (c *libraryCall) leave(p Value, where *handle, o *Object, when ...sym.Cond) {
	o.Site, o.Place = c.v, c.Place(c.v)
	c.push(&node{kind: birthNode, object: o})
	c.learn(c.cellAt(p, c.IR.Target.Pointer, pointerCell, false, where), Value{Obj: o}, c.all(when...))
}

// all returns a condition that holds if the valid ones of conds do; an invalid one if they always do.
func (c *libraryCall) all(conds ...sym.Cond) sym.Cond {
	both := sym.Cond{E: sym.Invalid}
	for _, cond := range conds {
		switch holds, decided := c.World.Decided(cond, c.before.scope); {
		case !cond.E.Valid() || holds && decided:
		case both.E.Valid():
			both = sym.Differ(c.either(both, c.derive(ranges.Test, cond.E, sym.Expr{}, int64(cond.Rel)), sym.Expr{}), sym.Expr{})
		default:
			both = cond
		}
	}
	return both
}

func (c *libraryCall) arg(i int) Value {
	if i >= libc.Indirect {
		if i -= libc.Indirect; c.arg(i).Obj.Kind == Null {
			return c.nullPointer()
		}
		return c.fetch(c.before, c.cellAt(c.arg(i), c.IR.Target.Pointer, pointerCell, false, c.where(i)))
	}
	return c.pointerAt(c.v.Args[i+1], c.before)
}

func (c *libraryCall) where(i int) *handle {
	if i >= libc.Indirect {
		return c.where(i - libc.Indirect).pointee()
	}
	return c.handleOf(c.v.Args[i+1])
}

func (c *libraryCall) lengthOf(i int) sym.Expr {
	return c.length(c.before, c.arg(i), c.unit, c.where(i))
}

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
		return c.lengthOf(int(e.N))
	case libc.Bits:
		return sym.N(int64(c.v.Type.Bits))
	case libc.Loaded:
		return c.sizeAt(c.arg(int(e.N)), c.where(int(e.N)))
	case libc.Total:
		return c.total
	case libc.Inet:
		return c.addressSize(c.v.Args[e.N+1])
	case libc.Word:
		return sym.N(c.IR.Target.Pointer)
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
	if b.Arg >= libc.Indirect && b.Size == nil {
		return nil // points-to knows what it may be
	}
	p, where := c.arg(b.Arg), c.where(b.Arg)
	if p.Obj.Kind == Null && b.Optional {
		return nil
	}
	if b.Offset != nil {
		off := c.quantity(b.Offset).Times(c.unit)
		p, where = p.plus(off), where.plus(off)
	}
	size := c.quantity(b.Size)
	if !b.Write && c.flagged(b.Unless) {
		size = sym.Invalid
	}
	if !b.Implicit {
		size = c.stopped(b.Arg, size).Times(c.unit)
		c.list(b.Arg%libc.Indirect, b.Write, b.Partial, p, size, b.Size)
	}
	if !b.Write {
		return nil
	}
	w := &write{to: p, size: size, where: where, partial: b.Partial || b.Implicit, text: b.Length != nil, unit: c.unit}
	w.partial = w.partial || b.Optional && p.Obj.Kind != Stack && p.Obj.Kind != Static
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
		if c.bringsInput(b) {
			w.source = c.source()
		}
	case libc.Arbitrary:
		if b.Length != nil {
			w.source = c.World.Taint(c.quantity(b.Length))
		}
	}
	return w
}

func (c *libraryCall) bringsInput(b libc.Buffer) bool {
	return b.Content == libc.Input && !c.trusted && !c.flagged(b.Unless)
}

// sizeAt returns the size_t that p points to before the call.
func (c *libraryCall) sizeAt(p Value, where *handle) sym.Expr {
	return c.read(c.fetch(c.before, c.cellAt(p, c.IR.Target.Pointer, integerCell, false, where)), c.pointerBits(), false, c.before.scope)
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

// newStrings returns the length of the string that each buffer is left with, or an invalid one.
func (c *libraryCall) newStrings() []sym.Expr {
	if c.left == nil {
		for _, b := range c.model.Buffers {
			n := c.quantity(b.Length)
			switch {
			case !n.Valid():
			case c.bringsInput(b) && b.AtMost:
				n = c.lengthUpTo(n, c.source())
			case b.AtMost && b.Length.Uses(libc.Len):
				n = c.lengthUpTo(n, c.World.Taint(n))
			case b.AtMost || c.hasZeros:
				n = c.lengthUpTo(n, nil)
			}
			c.left = append(c.left, n)
		}
	}
	return c.left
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
	if !b.Write || b.Arg >= libc.Indirect && !length.Valid() {
		return
	}
	p, where, zero := c.arg(b.Arg), c.where(b.Arg), sym.Expr{}
	if p.Obj.Kind == Null {
		return
	}
	given := sym.Cond{E: sym.Invalid}
	if b.Optional && (p.Obj.Kind == Merged || p.Obj.Kind == Entry && (!b.Partial || c.succeeds.E.Valid())) {
		given = sym.Differ(p.Obj.Addr.Add(p.E), zero)
	}
	switch {
	case length.Valid():
		if c.model.Success != nil && !c.succeeds.E.Valid() {
			return
		}
		conds := []sym.Cond{given, c.succeeds}
		if b.Length.Uses(libc.Returned) {
			conds = append(conds, sym.Below(zero, c.returned))
		} else if b.Partial && (!c.succeeds.E.Valid() || c.model.Success != nil) {
			conds = append(conds, sym.Below(zero, c.quantity(b.Size)))
		}
		c.learn(c.cellAt(p, c.unit, lengthCell, false, where), Value{E: length, Fits: fitsBoth}, c.all(conds...))
	case b.Content == libc.PointerInto:
		most := c.quantity(b.Span)
		if b.Span == nil {
			most = c.lengthOf(b.From)
		}
		a, at := c.newLength(c.before.scope.ID, nil)
		at.Constrain(sym.AtMost(a.Expr(), most), false)
		c.learn(c.cellAt(p, c.IR.Target.Pointer, pointerCell, false, where), c.arg(b.From).plus(a.Expr().Times(c.unit)), c.all(given, c.isRadix(b.Radix)))
	case b.Content == libc.Lowered:
		x := c.unknownInt(c.pointerBits(), false, c.before.scope.ID)
		c.World.Atom(x.E.Atom()).Constrain(sym.AtMost(x.E, c.sizeAt(p, where)), false)
		c.learn(c.cellAt(p, c.IR.Target.Pointer, integerCell, false, where), x, c.all(given))
	case b.Content == libc.Allocated && b.Reuses:
		c.readLine(p, where)
	case b.Content != libc.Allocated || !c.returned.Valid():
	case b.From >= 0:
		size := c.Number(c.v.Args[b.From+1], false, c.before.scope)
		c.leave(p, where, c.sizedObject(Heap, size, c.here, where.pointee()), given, sym.Same(c.returned, zero))
	case c.formatted.Valid():
		o := c.sizedObject(Heap, c.formatted.Plus(1), c.here, where.pointee())
		if o.length = c.formatted; c.hasZeros {
			o.length = c.lengthUpTo(c.formatted, nil)
		}
		c.leave(p, where, o, given, sym.AtMost(zero, c.returned))
	}
}

// isRadix returns the condition that strtol takes a base; an invalid one for nil.
func (c *libraryCall) isRadix(e *libc.Expr) sym.Cond {
	const largest = 36
	base := c.quantity(e)
	return c.all(sym.AtMost(base, sym.N(largest)), sym.Differ(base, sym.N(1)))
}

// readLine replaces the block that p leads to by one that holds as many characters of input as the call returns.
func (c *libraryCall) readLine(p Value, where *handle) {
	old := c.fetch(c.before, c.cellAt(p, c.IR.Target.Pointer, pointerCell, false, where))
	c.record(&write{to: Value{Obj: old.Essential().Obj, E: sym.Invalid}, size: sym.Invalid, where: where.pointee()})
	c.release(release{instr: c.v, callee: c.model.Name, ptr: old, where: where.pointee()})
	if c.returned.Atom() == 0 {
		return
	}
	size, at := c.newLength(c.before.scope.ID, nil)
	at.Constrain(sym.Below(c.returned, size.Expr()), false)
	c.World.Atom(c.returned.Atom()).Modest = true
	o := c.sizedObject(Heap, size.Expr(), c.here, where.pointee())
	o.source = c.source()
	c.leave(p, where, o)
	length := Value{E: c.lengthUpTo(c.returned, o.source), Fits: fitsBoth}
	c.learn(c.cellAt(Value{Obj: o}, 1, lengthCell, false, o.where), length, sym.AtMost(sym.Expr{}, c.returned))
}
