package search

import (
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

type objectKind uint8

const (
	made  objectKind = iota // by the run: a local, or the result of a library call
	named                   // a global or a function
	given                   // by the caller or by unseen code
	null
	fixed // all fixed addresses
)

// An object is something that pointers point into.
type object struct {
	store
	kind            objectKind
	size            solve.Lin
	sized           bool
	taint           taint // of its size
	symbol          ir.Symbol
	global          *ir.Global // nil for a function
	number          int
	maker           *frame
	madeIn, freedIn *ir.Block

	address    solve.Lin
	hasAddress bool

	// Of a given object. Whether there is one is decided when the code asks.
	nonNull, isNull bool
	readFrom        *object
	parameter       bool
	input           bool
	claim           *contract.Claim // that it keeps
	cursor          cursor
	scanned         *ir.Value // the last call that has read it as a string
	truncated       bool      // a call has cut a text to fit it, and returned the whole length

	textMember string // the array member that holds a string of input

	onHeap   bool
	escaped  bool // unseen code may hold a pointer to it
	dead     bool
	doubtful bool // only an unknown value has let it die
	damaged  bool // a fault in it was stepped over

	consultedIn *ir.Value // the last call of the first function in which a callee has read an unknown member of it
}

// knownNull reports whether pointers into o are null, as far as the walk has decided that.
func (o *object) knownNull() bool { return o.kind == null || o.isNull }

// A member is the array member that a pointer is confined to.
type member struct {
	start, size solve.Lin
	taint       taint
}

// heap is the objects of a walk.
type heap struct {
	objects   []*object
	globals   map[ir.Symbol]*object
	special   [2]*object // null and fixed
	capped    map[string]solve.Lin
	statics   map[string]value
	links     []link
	kept      []kept
	freed     *object // last
	aliases   bool    // it has asked whether two given objects are one, and keeps them apart even if so
	unsettled bool    // code that was not stepped into may have written the globals
}

func (w *walk) newObject(kind objectKind) *object {
	o := &object{kind: kind, number: len(w.objects) + 1}
	w.objects = append(w.objects, o)
	w.steps++
	return o
}

func (w *walk) specialPointer(kind objectKind) value {
	o := &w.special[kind-null]
	if *o == nil {
		*o = &object{kind: kind, hasAddress: true}
	}
	return value{obj: *o}
}

func (w *walk) null() value { return w.specialPointer(null) }

func (w *walk) givenObject(o origin) *object {
	obj := w.newObject(given)
	obj.base, obj.input = newSource(o), o == outside
	return obj
}

// global returns the object of a global or a function. A declaration stands in for one that the program lacks.
func (w *walk) global(symbol ir.Symbol, declared *ir.Global) *object {
	return cached(&w.globals, symbol, func() *object {
		o := w.newObject(named)
		if o.symbol, o.global = symbol, w.Program.Global(symbol); o.global == nil {
			o.global = declared
		}
		g := o.global
		if g == nil {
			return o
		}
		o.size, o.sized = solve.N(g.Extent()), g.Extent() >= 0
		o.constant = g.Defined && (g.Constant || w.Program.NeverWritten(symbol))
		if o.escaped = !o.constant && g.External; o.constant || g.Defined && w.First && w.start.Index == 0 && !w.unsettled {
			o.initial = g
		} else {
			o.base = newSource(unknown)
		}
		return o
	})
}

// allocate makes an object of a size, or of an unknown one, whose contents nothing has set.
func (w *walk) allocate(size value, sized bool, a *answer) *object {
	o := w.newObject(made)
	o.size, o.sized, o.taint, o.base = size.e, sized, size.taint, newSource(unknown)
	o.base.taint, a.object, o.maker, o.madeIn, o.onHeap = unfounded, o, w.frame, w.instr.Block, w.instr.Op == ir.OpCall
	if w.frame == w.first && w.start.Index > 0 && !w.start.Dominates(w.instr.Block) {
		o.base.taint = 0 // it has been set before the start
	}
	return o
}

func (w *walk) alloca(v *ir.Value) value {
	size := number(v.Size)
	if len(v.Args) > 0 {
		size = w.read(w.operand(v.Args[0]), v.Args[0].Type.Bits, false)
		w.require(chosen, solve.Cond{E: size.e})
		size.e = size.e.Times(v.Size)
	}
	o := w.allocate(size, true, w.answer(v))
	w.frame.locals = append(w.frame.locals, o)
	return value{obj: o}
}

// isNull decides whether a pointer is null. A callee's test of a parameter is taken for mere caution.
func (w *walk) isNull(p value) bool {
	o := p.obj
	if o.kind == given && !o.nonNull && !o.isNull {
		o.isNull = p.e.Is(0) && (!o.parameter || w.frame == w.first) && w.choose(choice{ways: 2, rank: w.nullRank(p)}) == 1
		o.nonNull = !o.isNull
	}
	return o.knownNull() && p.e.Is(0)
}

// nullRank ranks "not null" and "null" by where the branch that asks leads.
func (w *walk) nullRank(p value) func(int) int {
	v := w.instr
	if v.Op != ir.OpBranch {
		return nil
	}
	t := w.operand(v.Args[0]).test
	if t == nil || t.x.obj != p.obj && t.y.obj != p.obj {
		return nil
	}
	return func(way int) int { return w.rank(v.Block.Succs[bit((t.pred == ir.EQ) != (way == 1))]) }
}

// address returns a pointer as an integer. That of a given object is unknown, so that two may lie at any distance.
func (w *walk) address(p value) solve.Lin {
	o := p.obj
	if o.isNull {
		return p.e
	}
	if !o.hasAddress {
		o.address, o.hasAddress, o.nonNull = solve.N(w.usualAddress(o)), true, true
		if o.kind == given {
			w.variables = append(w.variables, variable{origin: unknown})
			domain := solve.Range{Lo: w.usualAddress(&object{kind: given}), Hi: rangeOf(uint8(8*w.Func.Target.Pointer), true).Hi}
			o.address = w.system.New(solve.Variable{Domain: domain, Preferred: o.address.Const}).Lin()
		}
	}
	return o.address.Add(p.e)
}

func (w *walk) usualAddress(o *object) int64 {
	gap := int64(1) << min(4*w.Func.Target.Pointer-2, 16)
	return (int64(o.number) + 16 + 128*bit(o.kind != given)) * gap
}

// pointerTo returns the pointer that an integer is.
func (w *walk) pointerTo(x value) value {
	switch x = w.force(x); {
	case x.obj != nil:
		return value{obj: x.obj, e: x.e.Sub(w.address(value{obj: x.obj})), taint: x.taint, member: x.member}
	case x.e.Is(0):
		return w.null()
	}
	return value{obj: w.specialPointer(fixed).obj, e: x.e, taint: x.taint}
}

// field selects a member, and confines the pointer to it if that is an array with bounds of its own.
func (w *walk) field(v *ir.Value) value {
	p, m := w.operand(v.Args[0]), v.Member
	base := p
	w.keepSlot(v, base)
	if p.member != nil && p.member.size.IsConst() && p.member.size.Const < m.StructSize {
		p.member = nil
	}
	p.e = p.e.Plus(v.Int)
	if o := p.obj; o.textMember != "" && o.textMember == m.Name {
		length := w.newVariable(outside, solve.Range{Lo: 1, Hi: max(v.Size-1, 1)})
		o.base.writes, o.textMember = append(o.base.writes, stringOf(newText(outside, 1), p.e, value{e: length})...), ""
	}
	switch o := p.obj; {
	case !m.Array || o.knownNull():
	case m.CountedBy != nil && m.Type != nil && m.Type.Elem != nil:
		c := cell{ir.IntOf(m.CountedBy.Size), m.CountedBy.Unsigned}
		count := w.read(w.fetch(&o.store, base.e.Plus(m.CountedBy.Offset), c), c.Bits, !c.unsigned)
		p.member = &member{p.e, count.e.Times(m.Type.Elem.Size), count.taint}
	case v.Flexible(), v.Extensible() && !o.sized && w.frame == w.first && w.HasTail(v):
	case v.Extensible() && o.sized && w.prefer(solve.Below(base.e.Plus(m.StructSize), o.size)):
	default:
		p.member = &member{start: p.e, size: solve.N(v.Size)}
	}
	return p
}
