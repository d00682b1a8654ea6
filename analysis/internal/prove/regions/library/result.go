package library

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/strs"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
)

// result returns what the model says that the call returns.
func (c *call) result() values.Value {
	r := c.model.Result
	c.returned = sym.Invalid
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
		return values.Value{Obj: c.newObject(r)}
	}
	return c.vals.Opaque(c.v, c.before)
}

func (c *call) writesTo(b libc.Buffer) bool { return b.Write && c.arg(b.Arg).Obj.Kind != values.Null }

// A conversion is a call whose result depends only on its arguments, and on memory if it reads any.
type conversion struct {
	call   *ir.Value
	mem    values.Version
	result values.Value
}

// maxConversions bounds the earlier calls that a conversion is compared with.
const maxConversions = 8

// converted gives a call the result of the same one before it, so that a check of one covers the other.
func (c *call) converted(r libc.Result) values.Value {
	now := conversion{call: c.v}
	if len(c.model.Buffers) > 0 {
		now.mem = c.before.Mem
	}
	same := func(a, b *ir.Value) bool {
		return a == b || a.Type == b.Type && c.vals.Value(a).E.Valid() && c.vals.Value(a).Same(c.vals.Value(b))
	}
	for _, old := range c.conversions[max(0, len(c.conversions)-maxConversions):] {
		if old.mem == now.mem && old.call.Type == c.v.Type && c.vals.PointAt(old.call).Scope.Dominates(c.before.Scope) && slices.EqualFunc(old.call.Args, c.v.Args, same) {
			c.returned = old.result.E
			return old.result
		}
	}
	now.result = c.provided(r.When, c.number(r))
	c.conversions = append(c.conversions, now)
	return now.result
}

// order returns the result of a comparison, and notes what it says of the strings' lengths.
func (c *call) order(r libc.Result) values.Value {
	s, limit, zero := c.before.Scope, c.quantity(r.Size), sym.Expr{}
	a, b := c.lengthOf(r.Arg), c.lengthOf(r.Other)
	if a.IsConst() {
		a, b = b, a
	}
	agree := sym.AtMost(c.world.Min(limit, b, s), a)
	if whole, decided := c.world.Decided(sym.Below(b, limit), s); r.Size == nil || whole && decided {
		agree = sym.Same(a, b)
	}
	if c.isPredicate() && agree.E.All(c.world.IsEntry) {
		return c.threeWay(agree)
	}
	x := c.vals.Opaque(c.v, c.before)
	c.world.Atom(x.E.Atom()).Owner = &values.Origin{Instr: c.v, Library: true}
	implies := []strs.Implication{{When: sym.Same(x.E, zero), Then: agree}}
	if b.Equal(zero) {
		implies = append(implies, strs.Implication{When: sym.Differ(x.E, zero), Then: sym.Below(zero, a)})
	}
	c.strs.Implies(x.E, implies...)
	return x
}

// isPredicate reports whether the function is so short that its callers likely test what it compares.
func (lib *Models) isPredicate() bool {
	const mostValues = 24
	return len(lib.fn.Values) <= mostValues && slices.ContainsFunc(lib.fn.Values, func(v *ir.Value) bool { return v.Op == ir.OpReturn && len(v.Args) > 0 })
}

// threeWay returns a result that is zero only if agree holds, in a form that a summary can carry.
func (c *call) threeWay(agree sym.Cond) values.Value {
	born, all := c.before.Scope.ID, sym.Machine(int(c.v.Type.Bits), true)
	less, _ := c.world.New(ranges.Unknown, sym.Range{Lo: all.Lo, Hi: sym.I(-1)}, born)
	more, _ := c.world.New(ranges.Unknown, sym.Range{Lo: sym.I(1), Hi: all.Hi}, born)
	choice := &ranges.Choice{Arms: []ranges.Arm{ranges.When(), ranges.When(agree), ranges.When()}, Born: born}
	return values.Value{E: c.world.Merge(choice, []sym.Expr{less.Expr(), {}, more.Expr()}, all), Fits: values.FitsSigned}
}

// findsTerminator reports whether the call searches a block for zero, and so stops at the end of a string.
func (c *call) findsTerminator() bool {
	r := c.model.Result
	return r.Finds != nil && !r.Max.Uses(libc.Len) && c.quantity(r.Finds).Equal(sym.Expr{})
}

// stopped returns how much of size a call reads through an argument, if a terminator can stop it earlier.
func (c *call) stopped(arg int, size sym.Expr) sym.Expr {
	switch r := c.model.Result; {
	case c.findsTerminator() && arg == r.Arg:
		return c.world.Min(size, c.lengthOf(arg).Plus(1), c.before.Scope)
	case r.Kind == libc.Order && (arg == r.Arg || arg == r.Other) && !values.IsLiteral(c.v.Args[arg+1]):
		// What callers must supply stays a whole string.
		if other := c.lengthOf(r.Arg + r.Other - arg); other.IsConst() && !c.lengthOf(arg).All(c.world.IsEntry) {
			return c.world.Min(size, other.Plus(1), c.before.Scope)
		}
	}
	return size
}

// flagged reports whether any of the bits may be set.
func (c *call) flagged(m *libc.Mask) bool {
	if m == nil {
		return false
	}
	flags, known := c.vals.Value(c.v.Args[m.Arg+1]).E.Int64()
	return !known || flags&m.Bits != 0
}

// provided returns x where the model's condition holds, and an unknown integer elsewhere.
func (c *call) provided(condition *libc.Expr, x values.Value) values.Value {
	if condition == nil {
		return x
	}
	s, cond := c.before.Scope, sym.Differ(c.quantity(condition), sym.Expr{})
	if holds, decided := c.world.Decided(cond, s); holds && decided {
		return x
	}
	met, broken := ranges.When(cond), ranges.When(cond.Not())
	broken.Unlikely = true
	other := c.vals.UnknownInt(int(c.v.Type.Bits), x.Fits&values.FitsSigned != 0, s.ID)
	x.E = c.world.Merge(&ranges.Choice{Arms: []ranges.Arm{met, broken}, Born: s.ID}, []sym.Expr{x.E, other.E}, sym.Everything)
	c.returned = x.E
	return x
}

// isSigned returns the reading of the result under which its limits hold. The IR
// does not tell the function's type, so one that may set the top bit is unsigned.
func (c *call) isSigned(r libc.Result, limits sym.Range) bool {
	bits, hint := int(c.v.Type.Bits), !c.vals.IsUnsigned(c.v)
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

func (c *call) number(r libc.Result) values.Value {
	s, bits := c.before.Scope, int(c.v.Type.Bits)
	if r.Kind == libc.Absolute {
		x := c.vals.Number(c.v.Args[r.Arg+1], true, s)
		return values.Value{E: c.world.Max(x, x.Neg(), s)}
	}
	least, most := c.quantity(r.Min), c.quantity(r.Max)
	if c.flagged(r.Unless) {
		most = sym.Invalid
	}
	if r.Kind == libc.Number && least.Equal(most) {
		c.returned = least
		return values.Value{E: least}
	}
	if least.Valid() && least.IsConst() && most.Valid() && c.world.RangeOf(most, s).Lo.Less(least.Const) {
		// The call returns all the same if an argument leaves no value between them.
		most = c.world.Max(most, least, s)
	}
	limits := sym.Range{Lo: c.world.RangeOf(least, s).Lo, Hi: c.world.RangeOf(most, s).Hi}
	signed := c.isSigned(r, limits)
	x, origin := c.vals.UnknownInt(bits, signed, s.ID), &values.Origin{Instr: c.v, Library: true}
	if r.Parses && c.v.Args[r.Arg+1].Type.Kind == ir.Ptr {
		x.E, origin.ParsedFrom = c.mem.Parsed(c.before, c.arg(r.Arg), c.path(r.Arg), sym.Machine(bits, signed))
		for _, p := range c.arg(r.Arg).Targets() {
			if at, source := c.world.Atom(x.E.Atom()), strs.ArgumentSource(p.Obj); source != nil {
				at.Kind, at.Source = ranges.Input, source
			}
		}
	}
	a := x.E.Atom()
	at := c.world.Atom(a)
	c.returned, at.Owner = x.E, origin
	for _, arg := range c.v.Args[1:] {
		if arg.Type.Kind == ir.Int && !r.Input {
			c.world.Inherit(at, c.vals.Value(arg).E)
		}
	}
	switch {
	case r.Kind == libc.Class:
		arg, no := c.vals.Number(c.v.Args[r.Arg+1], true, s), sym.Same(x.E, sym.Expr{})
		yes := ranges.When(no.Not(), sym.AtMost(least, arg), sym.AtMost(arg, most))
		if r.Min == nil {
			yes = ranges.When(no.Not(), sym.Differ(arg, sym.Expr{}))
		}
		c.world.Attach(a, &ranges.Choice{Arms: []ranges.Arm{ranges.When(), yes}, Born: s.ID}, []sym.Expr{{}, sym.Invalid})
		return x
	case r.Input || c.model.Format != nil && c.model.Format.Scan && c.model.Format.Source < 0:
		at.Kind, at.Source = ranges.Input, c.source()
	case r.Parses && at.Source != nil:
		at.Kind = ranges.Input
	}
	if within := at.Range.Meet(limits); !within.Empty() {
		at.Range = within
	}
	at.Constrain(sym.AtMost(least, x.E))
	at.Constrain(sym.AtMost(x.E, most))
	if r.Max.Uses(libc.Len) {
		c.world.Inherit(at, most)
	}
	return x
}

// into returns a pointer into an argument.
func (c *call) into(r libc.Result) values.Value {
	p, s := c.arg(r.Arg), c.before.Scope
	for _, b := range c.model.Buffers {
		if b.Arg == r.Arg && b.Optional && b.Arg < libc.Indirect && c.world.RangeOf(p.Obj.Addr.Add(p.E), s).Has(sym.Int{}) {
			return c.elsewhere()
		}
	}
	off, found := c.position(r)
	p = p.Plus(off.Times(c.unit))
	if !r.Nullable {
		return p
	}
	choice := &ranges.Choice{Arms: []ranges.Arm{ranges.When(), found}, Born: s.ID}
	result := c.vals.Merge(c.v, choice, []values.Value{c.vals.NullPointer(), p}, c.before)
	c.succeeds = sym.Differ(result.Obj.Addr, sym.Expr{})
	if a := result.Obj.Addr.Atom(); a != 0 && result.Obj.Choice == choice && len(c.model.Buffers) > 0 && c.model.Buffers[0].Content == libc.Input {
		c.world.Atom(a).Source = c.source()
	}
	return result
}

// elsewhere returns the result of a call whose optional argument may be null. If the
// function keeps that argument, the result is input if the string that it got last is.
func (c *call) elsewhere() values.Value {
	p, s := c.vals.Opaque(c.v, c.before), c.before.Scope
	for _, a := range slices.Backward(c.log.Accesses) {
		if len(c.model.Keeps) == 0 || a.Callee != c.model.Name || !a.Write || !a.Scope.Dominates(s) {
			continue
		}
		p.Obj.Input = c.world.Taint(a.Size)
		break
	}
	return p
}

// position returns how far into its argument the result is, and what holds if there is one.
func (c *call) position(r libc.Result) (sym.Expr, ranges.Arm) {
	s, least, most := c.before.Scope, c.quantity(r.Min), c.quantity(r.Max)
	if r.When != nil && c.world.RangeOf(c.quantity(r.When), s).Has(sym.Int{}) {
		least, most = sym.Invalid, sym.Invalid
	}
	if least.Equal(most) && least.Valid() {
		return least, ranges.When()
	}
	if r.Finds != nil && r.Max.Uses(libc.Len) && !c.world.RangeOf(c.world.Wrap(c.quantity(r.Finds), 8*int(c.unit), false, s), s).Has(sym.Int{}) {
		most = most.Plus(-1)
	}
	// A token ends where the call cuts the string.
	if i := slices.IndexFunc(c.model.Buffers, func(b libc.Buffer) bool { return b.Arg == r.Arg && b.AtMost }); i >= 0 && r.Max.Uses(libc.Len) {
		most = c.newStrings()[i].Plus(-1)
	}
	a, at := c.strs.NewAtom(s.ID, nil)
	if lowest := c.world.RangeOf(least, s).Lo; lowest.Sign() < 0 {
		at.Range.Lo = lowest
	}
	found := ranges.When(sym.AtMost(least, a.Expr()), sym.AtMost(a.Expr(), most))
	if c.findsTerminator() {
		found = ranges.When(sym.Same(a.Expr(), c.lengthOf(r.Arg)), sym.AtMost(c.lengthOf(r.Arg), most))
	}
	if r.Max.Uses(libc.Len) {
		// Input decides where a character is found.
		c.world.Inherit(at, most)
	}
	if r.Finds != nil {
		c.world.Inherit(at, c.quantity(r.Finds))
	}
	if !r.Nullable {
		at.Facts = append(at.Facts, found.Conds...)
	}
	return a.Expr(), found
}

// newObject returns an object that the call allocates or owns. It may be null, which its address says.
func (c *call) newObject(r libc.Result) *values.Object {
	var source *evidence.Step
	if r.Input {
		source = c.source()
	}
	at, path, size := c.before, values.PathOf(c.v), c.quantity(r.Size).Times(c.unit)
	var o *values.Object
	switch {
	case r.Kind == libc.New && r.OrArg:
		o = c.vals.SizedObject(values.Unseen, size, at, path)
		o.Allocated = true
		c.noteSize(r.Size)
	case r.Kind == libc.New:
		o = c.vals.SizedObject(values.Heap, size, at, path)
		c.noteSize(r.Size)
	case r.String && r.Size == nil && c.unit == 1:
		o = c.staticString(r, source)
		source = o.Input
	case r.Size == nil:
		o = c.vals.UnseenObject(values.Unseen, at, path)
	default:
		o = c.vals.SizedObject(values.Foreign, size, at, path)
	}
	o.Site, o.Place, o.Zeroed, o.Input = c.v, c.vals.Place(c.v), r.Zeroed, source
	if r.Kind == libc.New && r.Length != nil && c.unit == 1 {
		o.Length = c.quantity(r.Length)
	}
	if r.Moves {
		from := c.arg(r.Arg)
		_, kept := c.vals.Room(from, at.Scope)
		// A null pointer brings no contents along. What is known of a plain block was stored, so it is not null.
		if old := from.Obj; r.Length == nil && (old.Kind > values.Code || old.Kind == values.Heap && (old.Zeroed || old.CopyOf != nil)) {
			kept = c.vals.Either(sym.Differ(old.Addr.Add(from.E), sym.Expr{}), kept, sym.Expr{})
		}
		o.CopyOf = &values.Source{Ptr: from, At: at, Path: c.path(r.Arg), Size: kept}
	}
	return o
}

// staticString returns a string that is the library's own, unless the model says otherwise.
func (c *call) staticString(r libc.Result, source *evidence.Step) *values.Object {
	most, newString := c.quantity(r.Length), c.strs.Foreign
	if r.OrArg || r.OrKept != "" && pointsto.Entangled(c.env, c.symbol) {
		newString = c.strs.Shared
	}
	if source == nil && most.Valid() {
		source = c.world.Taint(most)
	}
	o := newString(c.before, values.PathOf(c.v), source)
	c.world.Atom(o.Length.Atom()).Constrain(sym.AtMost(o.Length, most))
	return o
}

func (c *call) noteSize(e *libc.Expr) {
	if e == nil {
		return
	}
	if e.Op == libc.Arg {
		c.log.Sizes = append(c.log.Sizes, memory.Size{Value: c.v.Args[e.N+1], Instr: c.v, Scope: c.before.Scope})
	}
	c.noteSize(e.X)
	c.noteSize(e.Y)
}
