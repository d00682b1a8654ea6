package regions

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
)

// result returns what the model says that the call returns.
func (c *libraryCall) result() Value {
	r := c.model.Result
	c.returned, r.Input = sym.Invalid, r.Input && !c.trusted
	switch {
	case c.v.Type.Kind == ir.Int && r.Kind == libc.Order:
		return c.order(r)
	case c.v.Type.Kind == ir.Int && r.Parses && !slices.ContainsFunc(c.model.Buffers, c.writesTo):
		return c.converted(r)
	case c.v.Type.Kind == ir.Int && (r.Kind == libc.Number || r.Kind == libc.Class || r.Kind == libc.Absolute):
		return c.provided(r.When, c.number(r))
	case c.v.Type.Kind != ir.Ptr:
	case r.Kind == libc.Into:
		return c.into(r)
	case r.Kind == libc.New || r.Kind == libc.Static:
		return Value{Obj: c.newObject(r)}
	}
	return c.opaque(c.v, c.before)
}

func (c *libraryCall) writesTo(b libc.Buffer) bool { return b.Write && c.arg(b.Arg).Obj.Kind != Null }

// A conversion is a call whose result depends only on its arguments, and on memory if it reads any.
type conversion struct {
	call   *ir.Value
	mem    *node
	result Value
}

// maxConversions bounds the earlier calls that a conversion is compared with.
const maxConversions = 8

// converted gives a call the result of the same one before it, so that a check of one covers the other.
func (c *libraryCall) converted(r libc.Result) Value {
	now := conversion{call: c.v}
	if len(c.model.Buffers) > 0 {
		now.mem = c.before.mem
	}
	same := func(a, b *ir.Value) bool {
		return a == b || a.Type == b.Type && c.Value(a).E.Valid() && c.Value(a).same(c.Value(b))
	}
	for _, old := range c.conversions[max(0, len(c.conversions)-maxConversions):] {
		if old.mem == now.mem && old.call.Type == c.v.Type && c.ScopeAt(old.call).Dominates(c.before.scope) && slices.EqualFunc(old.call.Args, c.v.Args, same) {
			c.returned = old.result.E
			return old.result
		}
	}
	now.result = c.provided(r.When, c.number(r))
	c.conversions = append(c.conversions, now)
	return now.result
}

// order returns the result of a comparison, and notes what it says of the strings' lengths.
func (c *libraryCall) order(r libc.Result) Value {
	s, limit, zero := c.before.scope, c.quantity(r.Size), sym.Expr{}
	a, b := c.lengthOf(r.Arg), c.lengthOf(r.Other)
	if a.IsConst() {
		a, b = b, a
	}
	agree := sym.AtMost(c.World.Min(limit, b, s), a)
	if whole, decided := c.World.Decided(sym.Below(b, limit), s); r.Size == nil || whole && decided {
		agree = sym.Same(a, b)
	}
	if c.isPredicate() && agree.E.All(c.World.IsEntry) {
		return c.threeWay(agree)
	}
	x := c.opaque(c.v, c.before)
	c.World.Atom(x.E.Atom()).Owner = &Origin{Instr: c.v, library: true}
	implies := []implication{{sym.Same(x.E, zero), agree}}
	if b.Equal(zero) {
		implies = append(implies, implication{sym.Differ(x.E, zero), sym.Below(zero, a)})
	}
	c.watch(x.E, terminator{implies: implies})
	return x
}

// isPredicate reports whether the function is so short that its callers likely test what it compares.
func (f *Function) isPredicate() bool {
	const mostValues = 24
	return len(f.IR.Values) <= mostValues && slices.ContainsFunc(f.IR.Values, func(v *ir.Value) bool { return v.Op == ir.OpReturn && len(v.Args) > 0 })
}

// threeWay returns a result that is zero only if agree holds, in a form that a summary can carry.
func (c *libraryCall) threeWay(agree sym.Cond) Value {
	born, all := c.before.scope.ID, sym.Machine(int(c.v.Type.Bits), true)
	less, _ := c.World.New(ranges.Unknown, sym.Range{Lo: all.Lo, Hi: sym.I(-1)}, born)
	more, _ := c.World.New(ranges.Unknown, sym.Range{Lo: sym.I(1), Hi: all.Hi}, born)
	choice := &ranges.Choice{Arms: []ranges.Arm{ranges.When(), ranges.When(agree), ranges.When()}, Born: born}
	return Value{E: c.World.Merge(choice, []sym.Expr{less.Expr(), {}, more.Expr()}, all), Fits: fitsSigned}
}

// findsTerminator reports whether the call searches a block for zero, and so stops at the end of a string.
func (c *libraryCall) findsTerminator() bool {
	r := c.model.Result
	return r.Finds != nil && !r.Max.Uses(libc.Len) && c.quantity(r.Finds).Equal(sym.Expr{})
}

// stopped returns how much of size a call reads through an argument, if a terminator can stop it earlier.
func (c *libraryCall) stopped(arg int, size sym.Expr) sym.Expr {
	switch r := c.model.Result; {
	case c.findsTerminator() && arg == r.Arg:
		return c.World.Min(size, c.lengthOf(arg).Plus(1), c.before.scope)
	case r.Kind == libc.Order && (arg == r.Arg || arg == r.Other) && !c.isLiteral(c.v.Args[arg+1]):
		// What callers must supply stays a whole string.
		if other := c.lengthOf(r.Arg + r.Other - arg); other.IsConst() && !c.lengthOf(arg).All(c.World.IsEntry) {
			return c.World.Min(size, other.Plus(1), c.before.scope)
		}
	}
	return size
}

// flagged reports whether any of the bits may be set.
func (c *libraryCall) flagged(m *libc.Mask) bool {
	if m == nil {
		return false
	}
	flags, known := c.Value(c.v.Args[m.Arg+1]).E.Int64()
	return !known || flags&m.Bits != 0
}

// provided returns x where the model's condition holds, and an unknown integer elsewhere.
func (c *libraryCall) provided(condition *libc.Expr, x Value) Value {
	if condition == nil {
		return x
	}
	s, cond := c.before.scope, sym.Differ(c.quantity(condition), sym.Expr{})
	if holds, decided := c.World.Decided(cond, s); holds && decided {
		return x
	}
	met, broken := ranges.When(cond), ranges.When(cond.Not())
	broken.Weak = true
	other := c.unknownInt(int(c.v.Type.Bits), x.Fits&fitsSigned != 0, s.ID)
	x.E = c.World.Merge(&ranges.Choice{Arms: []ranges.Arm{met, broken}, Born: s.ID}, []sym.Expr{x.E, other.E}, sym.Everything)
	c.returned = x.E
	return x
}

// isSigned returns the reading of the result under which its limits hold. The IR
// does not tell the function's type, so one that may set the top bit is unsigned.
func (c *libraryCall) isSigned(r libc.Result, limits sym.Range) bool {
	bits, hint := int(c.v.Type.Bits), !c.unsigned[c.v.ID]
	switch {
	case r.Signed || r.Kind == libc.Class:
		return true
	case r.Min == nil && r.Max == nil:
		return hint
	case limits.Lo.Sign() < 0:
		return true
	case r.Max != nil && !limits.Within(sym.Machine(bits, true)):
		return false
	}
	return hint && bits < 64
}

func (c *libraryCall) number(r libc.Result) Value {
	s, bits := c.before.scope, int(c.v.Type.Bits)
	if r.Kind == libc.Absolute {
		x := c.Number(c.v.Args[r.Arg+1], true, s)
		return Value{E: c.World.Max(x, x.Neg(), s)}
	}
	least, most := c.quantity(r.Min), c.quantity(r.Max)
	// A result with no known limit is no evidence of a huge one.
	if r.Max.Uses(libc.Total) && !most.Valid() {
		r.Input = false
	}
	if c.flagged(r.Unless) {
		most = sym.Invalid
	}
	if r.Kind == libc.Number && least.Equal(most) {
		c.returned = least
		return Value{E: least}
	}
	if least.Valid() && least.IsConst() && most.Valid() && c.World.RangeOf(most, s).Lo.Less(least.Const) {
		// The call returns all the same if an argument leaves no value between them.
		most = c.World.Max(most, least, s)
	}
	limits := sym.Range{Lo: c.World.RangeOf(least, s).Lo, Hi: c.World.RangeOf(most, s).Hi}
	signed := c.isSigned(r, limits)
	x := c.unknownInt(bits, signed, s.ID)
	if r.Parses && c.v.Args[r.Arg+1].Type.Kind == ir.Ptr {
		x.E = c.elementOf(c.before, c.arg(r.Arg), c.where(r.Arg), sym.Machine(bits, signed))
		for _, p := range c.arg(r.Arg).Targets() {
			if at, source := c.World.Atom(x.E.Atom()), argumentSource(p.Obj); source != nil {
				at.Kind, at.Tainted, at.Source = ranges.Input, true, source
			}
		}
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
		if r.Min == nil {
			// Which characters it lets through is not known, so the test stays one that is not understood.
			yes = ranges.When(no.Not(), sym.Differ(arg, sym.Expr{}))
		} else {
			at.Deps = nil
		}
		c.World.Attach(a, &ranges.Choice{Arms: []ranges.Arm{ranges.When(), yes}, Born: s.ID}, []sym.Expr{{}, sym.Invalid})
		return x
	case r.Input || c.model.Format != nil && c.model.Format.Scan && c.model.Format.Source < 0:
		at.Kind, at.Tainted, at.Source = ranges.Input, true, c.source()
	case r.Parses && len(at.Deps) == 1 && c.World.Atom(at.Deps[0]).Kind == ranges.Input && (!most.Valid() || most.IsConst()) && c.World.Unguarded(at.Deps[0], s):
		at.Kind, at.Deps = ranges.Input, nil
	}
	if within := at.Range.Meet(limits); !within.Empty() {
		at.Range = within
	}
	at.Constrain(sym.AtMost(least, x.E), r.Random || r.Input && r.Max != nil)
	spansInput := r.Max.Uses(libc.Len) && c.World.Taint(most) != nil
	if spansInput {
		c.World.Inherit(at, most)
	}
	at.Constrain(sym.AtMost(x.E, most), r.Random || r.Input || spansInput)
	return x
}

// into returns a pointer into an argument.
func (c *libraryCall) into(r libc.Result) Value {
	p, s := c.arg(r.Arg), c.before.scope
	for _, b := range c.model.Buffers {
		if b.Arg == r.Arg && b.Optional && b.Arg < libc.Indirect && c.World.RangeOf(p.Obj.Addr.Add(p.E), s).Has(sym.Int{}) {
			return c.elsewhere()
		}
	}
	off, found := c.position(r)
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

// elsewhere returns the result of a call whose optional argument may be null. If the
// function keeps that argument, the result is likely a part of the string that it got last.
func (c *libraryCall) elsewhere() Value {
	p, s := c.opaque(c.v, c.before), c.before.scope
	for _, a := range slices.Backward(c.Accesses) {
		if len(c.model.Keeps) == 0 || a.Callee != c.model.Name || !a.Write || !a.Scope.Dominates(s) {
			continue
		}
		if p.Obj.source = c.World.Taint(a.Size); p.Obj.source != nil && c.unit == 1 {
			length, at := c.newLength(s.ID, nil)
			likely := c.lengthUpTo(a.Size.Plus(-1), p.Obj.source)
			p.Obj.length, at.Likely = length.Expr(), func() sym.Expr { return likely }
			c.World.Inherit(c.World.Atom(p.Obj.Addr.Atom()), likely)
		}
		break
	}
	return p
}

// position returns how far into its argument the result is, and what holds if there is one.
func (c *libraryCall) position(r libc.Result) (sym.Expr, ranges.Arm) {
	s, least, most := c.before.scope, c.quantity(r.Min), c.quantity(r.Max)
	if r.When != nil && c.World.RangeOf(c.quantity(r.When), s).Has(sym.Int{}) {
		least, most = sym.Invalid, sym.Invalid
	}
	if least.Equal(most) && least.Valid() {
		return least, ranges.When()
	}
	if r.Finds != nil && r.Max.Uses(libc.Len) && !c.World.RangeOf(c.World.Wrap(c.quantity(r.Finds), 8*int(c.unit), false, s), s).Has(sym.Int{}) {
		most = most.Plus(-1)
	}
	// A token ends where the call cuts the string.
	if i := slices.IndexFunc(c.model.Buffers, func(b libc.Buffer) bool { return b.Arg == r.Arg && b.AtMost }); i >= 0 && r.Max.Uses(libc.Len) {
		most = c.newStrings()[i].Plus(-1)
	}
	a, at := c.newLength(s.ID, nil)
	if lowest := c.World.RangeOf(least, s).Lo; lowest.Sign() < 0 {
		at.Range.Lo = lowest
	}
	found := ranges.When(sym.AtMost(least, a.Expr()), sym.AtMost(a.Expr(), most))
	if c.findsTerminator() {
		found = ranges.When(sym.Same(a.Expr(), c.lengthOf(r.Arg)), sym.AtMost(c.lengthOf(r.Arg), most))
	}
	if source := c.World.Taint(most); source != nil && r.Max.Uses(libc.Len) {
		// Input decides where a character is found.
		at.Tainted, at.Source, found.Conds[len(found.Conds)-1].Edge = true, source, true
		at.Constrain(sym.AtMost(sym.Expr{}, a.Expr()), true)
	}
	if r.Finds != nil {
		c.dependOn(a, c.quantity(r.Finds))
	}
	if !r.Nullable {
		at.Facts = append(at.Facts, found.Conds...)
	}
	return a.Expr(), found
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
	case r.Kind == libc.New && r.OrArg:
		o = c.sizedObject(Unseen, size, at, where)
		o.granted = true
		c.noteSize(r.Size)
	case r.Kind == libc.New:
		o = c.sizedObject(Heap, size, at, where)
		c.noteSize(r.Size)
	case r.String && r.Size == nil && c.unit == 1:
		o = c.staticString(r, source)
		source = o.source
	case r.Size == nil:
		o = c.unseenObject(Unseen, at, where)
	default:
		o = c.sizedObject(Foreign, size, at, where)
	}
	o.Site, o.Place, o.zeroed, o.source = c.v, c.Place(c.v), r.Zeroed, source
	if r.Kind == libc.New && r.Length != nil && c.unit == 1 {
		o.length = c.quantity(r.Length)
	}
	if r.Moves {
		from := c.arg(r.Arg)
		_, kept := c.Room(from, at.scope)
		// A null pointer brings no contents along. What is known of a plain block was stored, so it is not null.
		if old := from.Obj; r.Length == nil && (old.Kind > Code || old.Kind == Heap && (old.zeroed || old.moved != nil)) {
			kept = c.either(sym.Differ(old.Addr.Add(from.E), sym.Expr{}), kept, sym.Expr{})
		}
		o.moved = &transfer{from: from, at: at, where: c.where(r.Arg), size: kept}
	}
	return o
}

// staticString returns a string that is the library's own, unless the model says otherwise.
func (c *libraryCall) staticString(r libc.Result, source *evidence.Step) *Object {
	most, newString := c.quantity(r.Length), c.foreignString
	if r.OrArg || r.OrKept != "" && pointsto.Entangled(c.env, c.symbol) {
		newString = c.sharedString
	}
	if source == nil && most.Valid() {
		source = c.World.Taint(most)
	}
	o := newString(c.before, c.handleOf(c.v), source)
	c.World.Atom(o.length.Atom()).Constrain(sym.AtMost(o.length, most), source != nil)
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
