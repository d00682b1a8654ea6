package values

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// Leaves returns the objects that a merged one may be; a nil one if they are too many.
func (o *Object) Leaves() []*Object {
	if o.leaves == nil {
		targets := Value{Obj: o}.Targets()
		if o.leaves = make([]*Object, 0, len(targets)); targets == nil {
			o.leaves = append(o.leaves, nil)
		}
		for _, t := range targets {
			if !slices.Contains(o.leaves, t.Obj) {
				o.leaves = append(o.leaves, t.Obj)
			}
		}
	}
	return o.leaves
}

// ByValue reports whether o is a function's own copy of an argument.
func (o *Object) ByValue() bool { return o.Param != nil && o.Param.Flags&ir.ByValue != 0 }

// HoldsAtLeast records that size bytes of an unseen object follow its pointer.
func (ev *Evaluator) HoldsAtLeast(o *Object, size sym.Expr) {
	after := ev.World.Atom(o.After.Atom())
	ev.World.Atom(o.Before.Atom()).Range.Lo, after.Range.Lo = sym.Int{}, ev.World.Global(size).Lo
	after.Constrain(sym.AtMost(size, o.After))
}

// Plus returns the pointer e bytes further on.
func (p Value) Plus(e sym.Expr) Value {
	p.E = p.E.Add(e)
	return p
}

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

	Born   Point
	Path   *Path          // of its address
	Choice *ranges.Choice // that selects one of Arms
	From   *Cell          // that its pointer was read from
	Depth  int            // how many pointers lie between it and a parameter or global

	Allocated bool // an unseen allocator returned it

	// Its first contents.
	Zeroed   bool
	Constant bool
	Argc     sym.Atom       // how many strings it points to, if it is argv
	CopyOf   *Source        // if it is reallocated
	Length   sym.Expr       // of the string that it starts with, or invalid
	Input    *evidence.Step // where it comes in, if it is input

	armEnd []Point   // where each arm leaves for the merge
	leaves []*Object // once they are asked for
	carry  func() ([]Value, []Point)
}

// boundless is the room on both sides of a null pointer, whose use is not our question.
var boundless = sym.Pow2(100).Expr()

// Boundless reports whether r is the room of a null pointer.
func Boundless(r sym.Range) bool { return sym.Pow2(90).Less(r.Lo) }

// NullPointer returns the pointer to the one null object.
func (ev *Evaluator) NullPointer() Value {
	if ev.null == nil {
		ev.null = &Object{Kind: Null, Before: boundless, After: boundless, Length: sym.Invalid}
	}
	return Value{Obj: ev.null}
}

func (ev *Evaluator) address(o *Object, r sym.Range, kind ranges.Kind) {
	a, at := ev.World.New(kind, r, o.Born.Scope.ID)
	at.Address, at.Owner = true, &Origin{object: o}
	o.Addr = a.Expr()
}

// SizedObject returns a new object of size bytes; an invalid size is unknown.
func (ev *Evaluator) SizedObject(kind Kind, size sym.Expr, at Point, path *Path) *Object {
	o := &Object{Kind: kind, After: size, Born: at, Path: path, Length: sym.Invalid}
	r := sym.Machine(ev.PointerBits(), false)
	if kind == Stack {
		r.Lo = sym.I(1)
	}
	ev.address(o, r, ranges.Unknown)
	if !size.Valid() {
		o.After = ev.extent(o, flow.After, ranges.Unknown)
	}
	return o
}

// UnseenObject returns a new object of which not even the start is known.
func (ev *Evaluator) UnseenObject(kind Kind, at Point, path *Path) *Object {
	o := &Object{Kind: kind, Born: at, Path: path, Length: sym.Invalid}
	atoms := ranges.Unknown
	if kind == Entry {
		atoms = ranges.Entry
	}
	ev.address(o, sym.Machine(ev.PointerBits(), false), atoms)
	o.Before, o.After = ev.extent(o, flow.Before, atoms), ev.extent(o, flow.After, atoms)
	return o
}

func (ev *Evaluator) extent(o *Object, facet flow.Facet, kind ranges.Kind) sym.Expr {
	a, at := ev.World.New(kind, sym.Everything, o.Born.Scope.ID)
	at.Extent, at.Owner = true, &Origin{object: o, Facet: facet}
	return a.Expr()
}

// SetOrigin ties the extents of o to a parameter, load or call, unless they are tied.
func (ev *Evaluator) SetOrigin(o *Object, to Origin) {
	for _, e := range []sym.Expr{o.Before, o.After} {
		if a := e.Atom(); a != 0 {
			if origin := ev.OriginOf(a); origin != nil && origin.object == o && origin.Param == nil && origin.Instr == nil {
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

// NamedObject returns a global or a function. A declaration in the file is used if the program has no better.
func (ev *Evaluator) NamedObject(symbol ir.Symbol, declared *ir.Global) *Object {
	if o := ev.named[symbol]; o != nil {
		return o
	}
	g := ev.env.Global(symbol)
	if g == nil {
		g = declared
	}
	start, path := Point{Scope: ev.Root, Block: ev.IR.Blocks[0]}, &Path{global: symbol}
	var o *Object
	switch {
	case g == nil:
		o = ev.UnseenObject(Code, start, path)
	case g.Size < 0 || g.Size == 0 && !g.Defined:
		o = ev.UnseenObject(Static, start, path)
	default:
		o = ev.SizedObject(Static, sym.N(g.Size), start, path)
	}
	// Every caller sees the same address.
	at := ev.World.Atom(o.Addr.Atom())
	if ev.World.MakeEntry(o.Addr.Atom()); g != nil && g.Defined && !slices.Contains(ev.optional, symbol) {
		at.Range.Lo = sym.I(1)
	}
	o.Global, o.Symbol = g, symbol
	o.Constant = g != nil && g.Defined && (g.Constant || ev.env.NeverWritten(symbol))
	ev.named[symbol] = o
	return o
}

// Subscript returns the index of an OpIndex. It is known only modulo the address space, and reduced if it has surely wrapped.
func (ev *Evaluator) Subscript(v *ir.Value) sym.Expr {
	i, s := ev.Value(v.Args[1]).E, ev.PointAt(v).Scope
	if s != nil && ev.World.RangeOf(i, s).Meet(sym.Machine(ev.PointerBits(), true)).Empty() {
		return ev.World.Wrap(i, ev.PointerBits(), true, s)
	}
	return i
}

// rebases reports whether a count leads to a new block from another, as in `p += grown - old`.
func (ev *Evaluator) rebases(count *ir.Value) bool {
	p, q := count.Difference()
	if p == nil {
		return false
	}
	to, from := ev.Pointer(p).Essential(), ev.Pointer(q).Essential()
	return to.Obj.Kind == Heap && to.E.Equal(sym.Expr{}) && from.Obj != to.Obj
}

// Index returns the pointer to an element.
func (ev *Evaluator) Index(v *ir.Value) Value {
	if ev.rebases(v.Args[1]) {
		return ev.Opaque(v, ev.Here)
	}
	p := ev.Pointer(v.Args[0])
	switch array := v.Args[0]; {
	case v.Flags&ir.MayBeMember != 0:
		p = inArray(p, sym.N(v.Size))
	case v.Int > 1 && (array.Op != ir.OpField || array.Member == nil || !array.Member.Array):
		p = inArray(p, sym.N(v.Int).Times(v.Size))
	}
	if p.E = sym.Combine(1, p.E, v.Size, ev.Subscript(v)); !p.E.Valid() {
		p.E = ev.UnknownInt(ev.PointerBits(), true, ev.Here.Scope.ID).E
	}
	if v.Flags&ir.Row != 0 {
		p = inArray(p, ev.Unsigned(v.Args[1].Args[1]).Times(v.Size))
	}
	return p
}

// Essential returns p as it is if it is not null: with one target that is not null, a pointer into that.
func (p Value) Essential() Value {
	for p.Obj != nil && p.Obj.Kind == Merged {
		only := -1
		for i, arm := range p.Obj.Arms {
			if arm.Obj.Kind != Null && only >= 0 && !arm.Same(p.Obj.Arms[only]) {
				return p
			} else if arm.Obj.Kind != Null {
				only = i
			}
		}
		if only < 0 {
			break
		}
		p = p.Through(only)
	}
	return p
}

// Through returns p where its merged object is arm i.
func (p Value) Through(i int) Value {
	arm := p.Obj.Arms[i]
	arm.E, arm.Part = arm.E.Add(p.E), p.Part.inside(arm.E, arm.Part)
	return arm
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
				work = append(work, p.Through(i))
			}
		case p.Obj.Kind != Null && !slices.ContainsFunc(out, p.Same):
			out = append(out, p)
		}
	}
	return out
}

// IsArgv reports whether o is the argv of main.
func (o *Object) IsArgv() bool { return o.Argc != 0 }

// Incoming returns the pointers that a merged or carried object may be, and where
// each leaves for the merge. The points are nil if the arms are not paths of the function.
func (o *Object) Incoming() ([]Value, []Point) {
	if o.Kind == Carried {
		return o.carry()
	}
	return o.Arms, o.armEnd
}

// A Source is what a copy reads, with the state of memory then.
type Source struct {
	Ptr  Value
	At   Point
	Path *Path
	Size sym.Expr // of a reallocated object: how much is kept
}
