package regions

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// Kind classifies an object.
type Kind uint8

// The kinds of object. Two different objects of the kinds up to Code never overlap.
const (
	Null Kind = iota
	Stack
	Heap
	Static
	Code
	Entry   // behind a parameter, or behind a pointer that was in memory on entry
	Foreign // of a known size, but the library's or the system's
	Unseen  // behind a pointer that was not followed
	Merged  // one of Arms
	Carried // behind a pointer that a loop moves from object to object
)

// Object is what pointers point into. Offsets count from Addr, and those from
// -Before up to After are inside.
type Object struct {
	Kind                Kind
	Addr, Before, After sym.Expr

	Site   *ir.Value // the instruction that made or loaded it
	Param  *ir.Value
	Global *ir.Global
	Symbol ir.Symbol
	Place  evidence.Place // of an allocation inside a callee
	Arms   []Value

	point      // where it came to be
	choice     *ranges.Choice
	armEnd     []point   // where each arm leaves for the merge
	leaves     []*Object // once they are asked for
	carry      func() ([]Value, []point)
	where      *handle
	from       *cell // that its pointer was read from
	likely     func() Value
	filledWith *Object // what a loop likely put in its place
	granted    bool    // an unseen allocator returned it
	depth      int     // how many pointers lie between it and a parameter or global

	// Its first contents.
	zeroed   bool
	constant bool
	moved    *transfer
	length   sym.Expr       // of the string that it starts with, or invalid
	source   *evidence.Step // where it comes in, if it is input
	strings  bool           // it is argv
}

// boundless is the room on both sides of a null pointer, whose use is not our question.
var boundless = sym.Pow2(100).Expr()

// Boundless reports whether r is the room of a null pointer.
func Boundless(r sym.Range) bool { return sym.Pow2(90).Less(r.Lo) }

func (f *Function) nullPointer() Value {
	if f.null == nil {
		f.null = &Object{Kind: Null, Before: boundless, After: boundless, length: sym.Invalid}
	}
	return Value{Obj: f.null}
}

func (f *Function) address(o *Object, r sym.Range, kind ranges.Kind) {
	a, at := f.World.New(kind, r, o.scope.ID)
	at.Address, at.Owner = true, &Origin{object: o}
	o.Addr = a.Expr()
	if o.Kind <= Code {
		// Evidence must not rest on two objects having one address.
		const spacing = 1 << 16
		at.Likely = func() sym.Expr { return sym.Invalid }
		if f.pointerBits() == 64 && o.Kind != Heap {
			at.Likely = func() sym.Expr { return sym.N(int64(a) * spacing * spacing) }
		}
	}
}

// sizedObject returns a new object of size bytes; an invalid size is unknown.
func (f *Function) sizedObject(kind Kind, size sym.Expr, at point, where *handle) *Object {
	o := &Object{Kind: kind, After: size, point: at, where: where, length: sym.Invalid}
	r := sym.Machine(f.pointerBits(), false)
	if kind == Stack {
		r.Lo = sym.I(1)
	}
	f.address(o, r, ranges.Unknown)
	if !size.Valid() {
		o.After = f.extent(o, flow.After, ranges.Unknown)
	}
	return o
}

// unseenObject returns a new object of which not even the start is known.
func (f *Function) unseenObject(kind Kind, at point, where *handle) *Object {
	o := &Object{Kind: kind, point: at, where: where, length: sym.Invalid}
	atoms := ranges.Unknown
	if kind == Entry {
		atoms = ranges.Entry
	}
	f.address(o, sym.Machine(f.pointerBits(), false), atoms)
	o.Before, o.After = f.extent(o, flow.Before, atoms), f.extent(o, flow.After, atoms)
	return o
}

func (f *Function) extent(o *Object, facet flow.Facet, kind ranges.Kind) sym.Expr {
	a, at := f.World.New(kind, sym.Everything, o.scope.ID)
	at.Extent, at.Owner = true, &Origin{object: o, Facet: facet}
	return a.Expr()
}

// setOrigin ties the extents of o to a parameter, load or call, unless they are tied.
func (f *Function) setOrigin(o *Object, to Origin) {
	for _, e := range []sym.Expr{o.Before, o.After} {
		if a := e.Atom(); a != 0 {
			if origin := f.OriginOf(a); origin != nil && origin.object == o && origin.Param == nil && origin.Instr == nil {
				origin.Param, origin.Instr = to.Param, to.Instr
			}
		}
	}
}

// promise records that a parameter has size bytes: exactly, if it is the function's own copy.
func (o *Object) promise(w *ranges.World, size int64, own bool) {
	if own {
		o.Before, o.After = sym.Expr{}, sym.N(size)
		return
	}
	w.Atom(o.Before.Atom()).Range.Lo = sym.Int{}
	w.Atom(o.After.Atom()).Range.Lo = sym.I(size)
}

// namedObject returns a global or a function. A declaration in the file is used if the program has no better.
func (f *Function) namedObject(symbol ir.Symbol, declared *ir.Global) *Object {
	if o := f.named[symbol]; o != nil {
		return o
	}
	g := f.env.Global(symbol)
	if g == nil {
		g = declared
	}
	start, where := point{scope: f.start.scope, block: f.IR.Blocks[0]}, &handle{global: symbol}
	var o *Object
	switch {
	case g == nil:
		o = f.unseenObject(Code, start, where)
	case g.Size < 0 || g.Size == 0 && !g.Defined:
		o = f.unseenObject(Static, start, where)
	default:
		o = f.sizedObject(Static, sym.N(g.Size), start, where)
	}
	// Every caller sees the same address.
	at := f.World.Atom(o.Addr.Atom())
	if f.World.MakeEntry(o.Addr.Atom()); g != nil && g.Defined && !slices.Contains(f.optional, symbol) {
		at.Range.Lo = sym.I(1)
	}
	o.Global, o.Symbol = g, symbol
	o.constant = g != nil && g.Defined && (g.Constant || f.env.NeverWritten(symbol))
	f.named[symbol] = o
	return o
}

func (f *Function) alloca(v *ir.Value) {
	size := sym.N(v.Size)
	if len(v.Args) > 0 {
		size = f.World.Wrap(size.Mul(f.natural(v.Args[0])), f.pointerBits(), false, f.here.scope)
		f.Sizes = append(f.Sizes, Size{v.Args[0], f.here.scope})
	}
	o := f.sizedObject(Stack, size, f.here, f.handleOf(v))
	o.Site = v
	// What is made before anything else runs needs no mark in memory's history.
	if f.here.mem != f.start.mem {
		f.push(&node{kind: birthNode, object: o})
	}
	f.set(v, Value{Obj: o})
}

// Subscript returns the index of an OpIndex. It is known only modulo the address space, and reduced if it has surely wrapped.
func (f *Function) Subscript(v *ir.Value) sym.Expr {
	i, s := f.Value(v.Args[1]).E, f.ScopeAt(v)
	if s != nil && f.World.RangeOf(i, s).Meet(sym.Machine(f.pointerBits(), true)).Empty() {
		return f.World.Wrap(i, f.pointerBits(), true, s)
	}
	return i
}

// rebases reports whether a count leads to a new block from another, as in `p += grown - old`.
func (f *Function) rebases(count *ir.Value) bool {
	p, q := count.Difference()
	if p == nil {
		return false
	}
	to, from := f.pointer(p).Essential(), f.pointer(q).Essential()
	return to.Obj.Kind == Heap && to.E.Equal(sym.Expr{}) && from.Obj != to.Obj
}

func (f *Function) index(v *ir.Value) Value {
	if f.rebases(v.Args[1]) {
		return f.opaque(v, f.here)
	}
	p := f.pointer(v.Args[0])
	switch array := v.Args[0]; {
	case v.Flags&ir.MayBeMember != 0:
		p = inArray(p, sym.N(v.Size))
	case v.Int > 1 && (array.Op != ir.OpField || array.Member == nil || !array.Member.Array):
		p = inArray(p, sym.N(v.Int).Times(v.Size))
	}
	if p.E = sym.Combine(1, p.E, v.Size, f.Subscript(v)); !p.E.Valid() {
		p.E = f.unknownInt(f.pointerBits(), true, f.here.scope.ID).E
	}
	if v.Flags&ir.Row != 0 {
		p = inArray(p, f.natural(v.Args[1].Args[1]).Times(v.Size))
	}
	return p
}

// Essential returns p as it is if it is not null: with one target that is not null, a pointer into that.
func (p Value) Essential() Value {
	for p.Obj != nil && p.Obj.Kind == Merged {
		only := -1
		for i, arm := range p.Obj.Arms {
			if arm.Obj.Kind != Null && only >= 0 && !arm.same(p.Obj.Arms[only]) {
				return p
			} else if arm.Obj.Kind != Null {
				only = i
			}
		}
		if only < 0 {
			break
		}
		p = p.through(only)
	}
	return p
}

// through returns p where its merged object is arm i.
func (p Value) through(i int) Value {
	arm := p.Obj.Arms[i]
	arm.E, arm.Part = arm.E.Add(p.E), p.Part.inside(arm.E, arm.Part)
	return arm
}

// Under returns p in the object that it points into under a witness.
func (p Value) Under(w *ranges.Witness) Value {
	for range maxMergeArms {
		switch p = p.Essential(); {
		case p.Obj.Kind == Merged && w.Arm(p.Obj.choice) >= 0:
			p = p.through(w.Arm(p.Obj.choice))
		case p.Obj.likely != nil:
			part := p.Part
			if p = p.Obj.likely().plus(p.E); part != nil && p.Part == nil {
				p.Part = part
			}
		case p.Obj.filledWith != nil:
			p.Obj = p.Obj.filledWith
		default:
			return p
		}
	}
	return p
}

// Targets returns p in each object that it may point into, null left out, or nil if there are too many.
func (p Value) Targets() []Value {
	const most = 24
	out, work := []Value{}, []Value{p}
	for n := 0; len(work) > 0; n++ {
		p, work = work[0], work[1:]
		switch {
		case n > most:
			return nil
		case p.Obj.Kind == Merged:
			for i := range p.Obj.Arms {
				work = append(work, p.through(i))
			}
		case p.Obj.Kind != Null && !slices.ContainsFunc(out, p.same):
			out = append(out, p)
		}
	}
	return out
}

// mergePointers returns the pointer that is arms[i] where arm i of c is taken.
func (f *Function) mergePointers(c *ranges.Choice, arms []Value, at point, ends []point, where *handle) Value {
	first := arms[0]
	if !slices.ContainsFunc(arms, func(p Value) bool { return p.Obj != first.Obj || !p.Part.same(first.Part) }) {
		// The merged offset counts in the arms' common stride, so that the stride is not lost.
		var stride int64
		for _, p := range arms {
			stride = strideOf(stride, p.E.Sub(first.E))
		}
		if stride == 0 {
			return first
		}
		_, rest := first.E.Split(stride)
		steps := make([]sym.Expr, len(arms))
		for i, p := range arms {
			steps[i] = p.E.Sub(rest).Over(stride)
		}
		first.E = sym.Combine(1, rest, stride, f.World.Merge(c, steps, sym.Everything))
		return first
	}
	o := &Object{Kind: Merged, Arms: arms, point: at, choice: c, armEnd: ends, where: where, length: sym.Invalid}
	n := len(arms)
	all := make([]sym.Expr, 3*n)
	for i, p := range arms {
		s := c.Arms[i].Scope
		if s == nil {
			s = at.scope
		}
		all[i] = f.addressOf(p, s)
		all[n+i], all[2*n+i] = f.Room(p, s)
	}
	o.Addr = f.mergeFacet(o, c, all[:n:n], 0)
	o.Before, o.After = f.mergeFacet(o, c, all[n:2*n:2*n], flow.Before), f.mergeFacet(o, c, all[2*n:], flow.After)
	return Value{Obj: o}
}

func (f *Function) mergeFacet(o *Object, c *ranges.Choice, arms []sym.Expr, facet flow.Facet) sym.Expr {
	e := f.World.Merge(c, arms, sym.Everything)
	if a := e.Atom(); a != 0 && !e.Equal(arms[0]) {
		at := f.World.Atom(a)
		at.Address, at.Extent, at.Owner = facet == 0, facet != 0, &Origin{object: o, Facet: facet}
	}
	return e
}

// strideOf returns the greatest number that divides stride and every value of e.
func strideOf(stride int64, e sym.Expr) int64 {
	n, ok := e.Const.Int64()
	if !ok {
		return 1
	}
	return sym.GCD(sym.GCD(stride, e.Content()), n)
}
