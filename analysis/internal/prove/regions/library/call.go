package library

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/lifetime"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// A call is one that is evaluated by its model.
type call struct {
	*Models
	v         *ir.Value
	symbol    ir.Symbol
	model     *libc.Model
	before    values.Point
	unit      int64
	returned  sym.Expr
	formatted sym.Expr
	line      sym.Expr
	total     sym.Expr
	succeeds  sym.Cond   // invalid if it always does
	hasZeros  bool       // the formatted text may hold a zero character
	left      []sym.Expr // by buffer: of the string that the call leaves there
}

func (lib *Models) newCall(v *ir.Value, symbol ir.Symbol, m *libc.Model) *call {
	c := &call{
		Models: lib, v: v, symbol: symbol, model: m, before: lib.vals.Here, unit: 1,
		formatted: sym.Invalid, line: sym.Invalid, total: sym.Invalid, succeeds: sym.Cond{E: sym.Invalid},
	}
	if m.Wide {
		c.unit = lib.fn.Target.WChar
	}
	return c
}

// Call evaluates a call by its model: it lists the accesses, records the effects and sets the result.
func (lib *Models) Call(v *ir.Value, symbol ir.Symbol, m *libc.Model) {
	c := lib.newCall(v, symbol, m)
	writes := c.vectors()
	printed := len(lib.log.Accesses)
	if m.Format != nil && !m.Format.Scan {
		c.printf()
	}
	result := c.result()
	if m.Success != nil {
		c.succeeds = sym.Same(c.returned, c.quantity(m.Success))
	}
	first := len(lib.log.Accesses)
	for _, b := range m.Buffers {
		if w := c.buffer(b); w != nil {
			writes = append(writes, w)
		}
	}
	c.listCopies(printed, first)
	lengths := c.newStrings()
	for _, i := range m.Frees {
		lib.frees.Record(lifetime.Release{Instr: v, Callee: m.Name, Ptr: c.arg(i), Path: c.path(i), Always: m.Result.Kind != libc.New, Unless: result})
	}
	c.hiddenEffects()
	for _, w := range writes {
		lib.mem.Record(w)
	}
	for i, b := range m.Buffers {
		c.afterwards(b, lengths[i])
	}
	if m.Format != nil && m.Format.Scan {
		c.scanf()
	}
	if o := result.Essential().Obj; o != nil && o.Site == v && (o.Kind == values.Heap || o.Kind == values.Foreign || o.Input != nil || o.Length.Valid()) {
		lib.mem.Allocate(o)
	}
	if m.Result.Member != "" && result.Obj != nil {
		c.nameInRecord(result.Obj)
	}
	if m.Sets != "" {
		c.pointAtInput(ir.Symbol(m.Sets))
	}
	lib.vals.Set(v, result)
}

// listCopies pairs the accesses that must not overlap: those of the buffers start at first, those of printed strings before.
func (c *call) listCopies(printed, first int) {
	own := c.log.Accesses[first:]
	if c.model.Disjoint && len(own) == 2 && own[0].Write != own[1].Write {
		c.log.Copies = append(c.log.Copies, memory.Copy{To: first, From: first + 1})
	}
	for i := printed; i < first && len(own) > 0 && own[0].Write; i++ {
		if c.log.Accesses[i].Ptr.Same(own[0].Ptr) {
			c.log.Copies = append(c.log.Copies, memory.Copy{To: first, From: i})
		}
	}
}

// leave records that the pointer at p leads to o, which is new, if the conditions hold.
func (c *call) leave(p values.Value, path *values.Path, o *values.Object, when ...sym.Cond) {
	o.Site, o.Place = c.v, c.vals.Place(c.v)
	c.mem.Allocate(o)
	c.mem.Learn(c.mem.CellAt(p, c.fn.Target.Pointer, values.PointerCell, false, path), values.Value{Obj: o}, c.all(when...))
}

// all returns a condition that holds if the valid ones of conds do; an invalid one if they always do.
func (c *call) all(conds ...sym.Cond) sym.Cond {
	both := sym.Cond{E: sym.Invalid}
	for _, cond := range conds {
		switch holds, decided := c.world.Decided(cond, c.before.Scope); {
		case !cond.E.Valid() || holds && decided:
		case both.E.Valid():
			both = sym.Differ(c.vals.Either(both, c.vals.Derive(ranges.Test, cond.E, sym.Expr{}, int64(cond.Rel)), sym.Expr{}), sym.Expr{})
		default:
			both = cond
		}
	}
	return both
}

func (c *call) arg(i int) values.Value {
	if i >= libc.Indirect {
		if i -= libc.Indirect; c.arg(i).Obj.Kind == values.Null {
			return c.vals.NullPointer()
		}
		return c.mem.PointerAt(c.before, c.arg(i), c.path(i))
	}
	return c.vals.PointerIn(c.v.Args[i+1], c.before)
}

func (c *call) path(i int) *values.Path {
	if i >= libc.Indirect {
		return c.path(i - libc.Indirect).Deref()
	}
	return values.PathOf(c.v.Args[i+1])
}

func (c *call) lengthOf(i int) sym.Expr {
	return c.strs.At(c.before, c.arg(i), c.unit, c.path(i))
}

func (c *call) source() *evidence.Step {
	return &evidence.Step{Kind: evidence.Input, Place: c.vals.Place(c.v), Callee: c.model.Name}
}

// quantity evaluates an expression of the model; nil is invalid.
func (c *call) quantity(e *libc.Expr) sym.Expr {
	if e == nil {
		return sym.Invalid
	}
	s := c.before.Scope
	switch e.Op {
	case libc.Const:
		return sym.N(e.N)
	case libc.Arg, libc.SignedArg:
		return c.vals.Number(c.v.Args[e.N+1], e.Op == libc.SignedArg, s)
	case libc.Len:
		return c.lengthOf(int(e.N))
	case libc.Bits:
		return sym.N(int64(c.v.Type.Bits))
	case libc.Loaded:
		return c.sizeAt(c.arg(int(e.N)), c.path(int(e.N)))
	case libc.Total:
		return c.total
	case libc.Inet:
		return c.addressSize(c.v.Args[e.N+1])
	case libc.Word:
		return sym.N(c.fn.Target.Pointer)
	case libc.Returned:
		return c.returned
	case libc.Formatted:
		if !c.formatted.Valid() {
			a, _ := c.strs.NewAtom(s.ID, nil)
			c.formatted = a.Expr()
		}
		return c.formatted
	case libc.Line:
		if !c.line.Valid() {
			a, _ := c.strs.NewAtom(s.ID, c.source())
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
		return c.world.Min(x, y, s)
	}
	return c.world.Max(x, y, s)
}

// buffer lists the access of a buffer, and returns the write, if it is one.
func (c *call) buffer(b libc.Buffer) *memory.Write {
	if b.Arg >= libc.Indirect && b.Size == nil {
		return nil // points-to knows what it may be
	}
	p, path := c.arg(b.Arg), c.path(b.Arg)
	if p.Obj.Kind == values.Null && b.Optional {
		return nil
	}
	if b.Offset != nil {
		off := c.quantity(b.Offset).Times(c.unit)
		p, path = p.Plus(off), path.Plus(off)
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
	w := &memory.Write{To: p, Size: size, Path: path, Partial: b.Partial || b.Implicit, Text: b.Length != nil, Unit: c.unit}
	w.Partial = w.Partial || b.Optional && p.Obj.Kind != values.Stack && p.Obj.Kind != values.Static
	switch b.Content {
	case libc.Copied, libc.CopiedText:
		w.Content, w.From = memory.Copied, &values.Source{Ptr: c.arg(b.From), At: c.before, Path: c.path(b.From)}
		if b.Content == libc.CopiedText {
			w.Content = memory.Padded
		}
	case libc.Filled:
		w.Content, w.Value = memory.Repeated, values.Value{E: c.world.Wrap(c.vals.Value(c.v.Args[b.From+1]).E, 8*int(c.unit), true, c.before.Scope)}
	case libc.Zeroed:
		w.Content = memory.Repeated
	case libc.Input:
		if c.bringsInput(b) {
			w.Input = c.source()
		}
	case libc.Arbitrary:
		if b.Length != nil {
			w.Input = c.world.Taint(c.quantity(b.Length))
		}
	}
	return w
}

func (c *call) bringsInput(b libc.Buffer) bool {
	return b.Content == libc.Input && !c.flagged(b.Unless)
}

// sizeAt returns the size_t that p points to before the call.
func (c *call) sizeAt(p values.Value, path *values.Path) sym.Expr {
	return c.mem.IntAt(c.before, p, c.fn.Target.Pointer, false, path)
}

// list adds an access through argument i. A literal that is read as a string is none.
func (c *call) list(i int, write, partial bool, p values.Value, size sym.Expr, sizeOf *libc.Expr) {
	addr := c.v.Args[i+1]
	if !write && values.IsLiteral(addr) && size.Equal(p.Obj.After) && sizeOf != nil && sizeOf.Op == libc.Add && !c.model.Disjoint {
		return
	}
	c.log.Accesses = append(c.log.Accesses, memory.Access{
		Instr: c.v, Arg: i, Write: write, Partial: partial, Addr: addr, Ptr: p, Size: size,
		Scope: c.before.Scope, Callee: c.model.Name, SizeOf: sizeOf,
	})
}

// newStrings returns the length of the string that each buffer is left with, or an invalid one.
func (c *call) newStrings() []sym.Expr {
	if c.left == nil {
		for _, b := range c.model.Buffers {
			n := c.quantity(b.Length)
			switch {
			case !n.Valid():
			case c.bringsInput(b) && b.AtMost:
				n = c.lengthUpTo(n, c.source())
			case b.AtMost && b.Length.Uses(libc.Len):
				n = c.lengthUpTo(n, c.world.Taint(n))
			case b.AtMost || c.hasZeros:
				n = c.lengthUpTo(n, nil)
			}
			c.left = append(c.left, n)
		}
	}
	return c.left
}

// lengthUpTo returns a length of at most n, or 0.
func (c *call) lengthUpTo(n sym.Expr, source *evidence.Step) sym.Expr {
	s := c.before.Scope
	a, at := c.strs.NewAtom(s.ID, source)
	n = c.world.Max(n, sym.Expr{}, s)
	at.Range.Hi = sym.Min(at.Range.Hi, c.world.RangeOf(n, s).Hi)
	at.Constrain(sym.AtMost(a.Expr(), n))
	return a.Expr()
}

// afterwards records what a buffer is known to hold after the call.
func (c *call) afterwards(b libc.Buffer, length sym.Expr) {
	if !b.Write || b.Arg >= libc.Indirect && !length.Valid() {
		return
	}
	p, path, zero := c.arg(b.Arg), c.path(b.Arg), sym.Expr{}
	if p.Obj.Kind == values.Null {
		return
	}
	given := sym.Cond{E: sym.Invalid}
	if b.Optional && (p.Obj.Kind == values.Merged || p.Obj.Kind == values.Entry && (!b.Partial || c.succeeds.E.Valid())) {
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
		c.strs.Learn(p, c.unit, path, length, c.all(conds...))
	case b.Content == libc.PointerInto:
		most := c.quantity(b.Span)
		if b.Span == nil {
			most = c.lengthOf(b.From)
		}
		a, at := c.strs.NewAtom(c.before.Scope.ID, nil)
		at.Constrain(sym.AtMost(a.Expr(), most))
		c.mem.Learn(c.mem.CellAt(p, c.fn.Target.Pointer, values.PointerCell, false, path), c.arg(b.From).Plus(a.Expr().Times(c.unit)), c.all(given, c.isRadix(b.Radix)))
	case b.Content == libc.Lowered:
		x := c.vals.UnknownInt(c.vals.PointerBits(), false, c.before.Scope.ID)
		c.world.Atom(x.E.Atom()).Constrain(sym.AtMost(x.E, c.sizeAt(p, path)))
		c.mem.Learn(c.mem.CellAt(p, c.fn.Target.Pointer, values.IntegerCell, false, path), x, c.all(given))
	case b.Content == libc.Allocated && b.Reuses:
		c.readLine(p, path)
	case b.Content != libc.Allocated || !c.returned.Valid():
	case b.From >= 0:
		size := c.vals.Number(c.v.Args[b.From+1], false, c.before.Scope)
		c.leave(p, path, c.vals.SizedObject(values.Heap, size, c.vals.Here, path.Deref()), given, sym.Same(c.returned, zero))
	case c.formatted.Valid():
		o := c.vals.SizedObject(values.Heap, c.formatted.Plus(1), c.vals.Here, path.Deref())
		if o.Length = c.formatted; c.hasZeros {
			o.Length = c.lengthUpTo(c.formatted, nil)
		}
		c.leave(p, path, o, given, sym.AtMost(zero, c.returned))
	}
}

// isRadix returns the condition that strtol takes a base; an invalid one for nil.
func (c *call) isRadix(e *libc.Expr) sym.Cond {
	const largest = 36
	base := c.quantity(e)
	return c.all(sym.AtMost(base, sym.N(largest)), sym.Differ(base, sym.N(1)))
}

// readLine replaces the block that p leads to by one that holds as many characters of input as the call returns.
func (c *call) readLine(p values.Value, path *values.Path) {
	old := c.mem.PointerAt(c.before, p, path)
	c.mem.Record(&memory.Write{To: values.Value{Obj: old.Essential().Obj, E: sym.Invalid}, Size: sym.Invalid, Path: path.Deref()})
	c.frees.Record(lifetime.Release{Instr: c.v, Callee: c.model.Name, Ptr: old, Path: path.Deref()})
	if c.returned.Atom() == 0 {
		return
	}
	size, at := c.strs.NewAtom(c.before.Scope.ID, nil)
	at.Constrain(sym.Below(c.returned, size.Expr()))
	o := c.vals.SizedObject(values.Heap, size.Expr(), c.vals.Here, path.Deref())
	o.Input = c.source()
	c.leave(p, path, o)
	c.strs.Learn(values.Value{Obj: o}, 1, o.Path, c.lengthUpTo(c.returned, o.Input), sym.AtMost(sym.Expr{}, c.returned))
}

// ListWrites lists what a direct call in a loop may write, if its operands show all of it. It reports whether they do.
func (lib *Models) ListWrites(v *ir.Value, model *libc.Model, to memory.Footprint) bool {
	if lib.opensMemory(v, v.Callee.Symbol, model) || !lib.writesOnlyArguments(model) || v.Flags&ir.ReturnsTwice != 0 {
		return false
	}
	for _, b := range model.Buffers {
		if b.Write {
			to.Through(v.Args[1+b.Arg], 0, 0)
		}
	}
	if model.Format != nil {
		for _, arg := range lib.formatTargets(v, model) {
			to.Through(arg, 0, 0)
		}
	}
	return true
}
