package search

import (
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

func (w *walk) load(v *ir.Value) value {
	p := w.operand(v.Args[0])
	fits := w.touch(access{addr: v.Args[0], arg: -1, at: p, size: number(v.Size), judged: v.Flags&ir.Access != 0})
	switch {
	case p.obj.kind == fixed:
		x := w.fresh(v, unknown)
		w.answer(v).give(x, v.Type)
		return x
	case !fits || v.Type.Kind == ir.Other && !v.Type.IsFloat():
		x := w.recast(number(0), ir.IntOf(8), v.Type)
		x.taint = unfounded
		return x
	}
	if w.noteCharacter(v, p); v.Args[0].Op == ir.OpGlobal {
		w.keepSlot(v.Args[0], p)
	}
	x := w.fetch(&p.obj.store, p.e, cell{v.Type, unsigned(v)})
	if v.Type.IsFloat() {
		x = w.anyNumber(v.Args[0], p.obj, x)
	}
	// What is read where an unfounded pointer leads is no better, unless it is unknown anyway.
	if p.taint != 0 && !w.untrusted(x.e) && !w.fromOutside(x.e) && (x.obj == nil || x.obj.kind != given) {
		x.taint = x.taint.and(p.taint)
	}
	if v.Flags&ir.Volatile != 0 && p.obj.kind != made && !p.obj.constant && !w.untrusted(x.e) {
		x.taint = x.taint.and(unfounded)
	}
	if x.obj != nil && x.obj.kind == given && x.obj.readFrom == nil {
		x.obj.readFrom = p.obj
	}
	if x.obj != nil && x.obj.dead && w.relinked(x.obj, p.obj, v.Args[0]) {
		x.taint = x.taint.and(unfounded)
	}
	if w.frame != w.first && v.Args[0].Op == ir.OpField && (w.untrusted(x.e) || x.taint <= unfounded) {
		p.obj.consultedIn = w.first.at
	}
	return x
}

func (w *walk) store(v *ir.Value) {
	p, x, t := w.operand(v.Args[0]), w.operand(v.Args[1]), v.Args[1].Type
	if x.test != nil {
		x = w.force(x)
	}
	if !w.touch(access{addr: v.Args[0], arg: -1, write: true, at: p, size: number(v.Size), judged: v.Flags&ir.Access != 0}) || p.obj.kind == fixed {
		return
	}
	if sizeOf(t) != v.Size {
		lost := newSource(unknown)
		lost.taint = unfounded
		w.put(&p.obj.store, openTo(lost, p.e, number(v.Size)))
		return
	}
	w.putScalar(p, x, t)
	if x.obj != nil && p.obj.kind == given {
		w.links = append(w.links, link{p.obj, memberAt(v.Args[0]), len(w.objects)})
	}
	if x.obj != nil && p.obj.escaped {
		x.obj.escaped = true
	}
}

// transfer executes a copy or a fill.
func (w *walk) transfer(v *ir.Value) {
	to, from := w.operand(v.Args[0]), w.operand(v.Args[1])
	size := w.read(w.operand(v.Args[2]), v.Args[2].Type.Bits, false)
	fits := w.touch(access{addr: v.Args[0], arg: -1, write: true, at: to, size: size, judged: v.Flags&ir.Access != 0})
	if v.Op == ir.OpCopy {
		fits = w.touch(access{addr: v.Args[1], arg: 1, at: from, size: size, judged: v.Flags&ir.SourceAccess != 0}) && fits
	}
	switch {
	case !fits || to.obj.kind == fixed:
	case v.Op == ir.OpCopy:
		w.put(&to.obj.store, viewOf(from, to.e, size))
	default:
		w.fill(to, size, from, 1)
	}
}

// fill writes size bytes of characters.
func (w *walk) fill(p, size, char value, unit int64) {
	w.put(&p.obj.store, write{kind: repeated, off: p.e, size: size.e, val: w.force(char), typ: ir.IntOf(unit), stride: unit, taint: size.taint})
}

// An access is size bytes at a pointer, which the current instruction reads or writes.
type access struct {
	addr     *ir.Value // as written; nil for a call
	arg      int
	write    bool
	at, size value
	judged   bool            // the user wrote it
	owes     *contract.Claim // if it is no access, but what that asks for
}

// A bound is an array or an object, and where an access lies in it.
type bound struct {
	start, size, room solve.Lin
	elem              int64 // the size of the access if that is constant, else 1
	taint             taint
	whole             bool // it is the object
}

// touch looks for a fault of an access, and then assumes that there is none.
// It reports false if there must be one, and the walk steps over it.
func (w *walk) touch(a access) bool {
	o := a.at.obj
	switch {
	case a.size.e.Is(0):
		return true
	case o.knownNull() || o.kind == named && o.global == nil || a.write && o.global != nil && o.global.Constant:
		if !w.prefer(solve.Cond{E: a.size.e, Rel: solve.EQ}) {
			w.end()
		}
		return false
	case o.dead:
		return w.dangling(a)
	}
	if o.nonNull = true; !a.judged {
		return true
	}
	w.checkBlur(a.at.taint.and(a.size.taint))
	fits := true
	if a.addr != nil {
		a.addr.Subscripts(func(v *ir.Value) {
			array := w.operand(v.Args[0])
			if fits && (!v.Args[0].Extensible() || array.member != nil && array.member.start.Equal(array.e)) {
				i := w.read(w.operand(v.Args[1]), v.Type.Bits, true)
				fits = w.keepTo(a, bound{i.e.Times(v.Size), solve.N(v.Size), solve.N(v.Int * v.Size), v.Size, i.taint, false})
			}
		})
	}
	b := bound{size: a.size.e, elem: 1, taint: a.at.taint.and(a.size.taint)}
	if a.size.e.IsConst() {
		b.elem = a.size.e.Const
	}
	if m := a.at.member; m != nil && fits {
		inner := b
		inner.start, inner.room, inner.taint = a.at.e.Sub(m.start), m.size, b.taint.and(m.taint)
		fits = w.keepTo(a, inner)
	}
	if o.sized && fits {
		b.start, b.room, b.taint, b.whole = a.at.e, o.size, b.taint.and(o.taint), true
		fits = w.keepTo(a, b)
	}
	if fits && !a.size.e.IsConst() || a.size.e.Const < 0 && fits {
		w.require(chosen, solve.Cond{E: a.size.e})
	}
	return fits
}

// keepTo does the same for one bound.
func (w *walk) keepTo(a access, b bound) bool {
	over := b.start.Add(b.size).Sub(b.room)
	if over.IsConst() && b.start.IsConst() && b.size.IsConst() && over.Const <= 0 && b.start.Const >= 0 && b.size.Const >= 0 {
		return true
	}
	within := []solve.Cond{solve.AtMost(over, solve.Lin{}), {E: b.start}, {E: b.size}}
	for side, c := range within {
		if len(w.open(c)) == 0 {
			continue
		}
		f := fault{access: a, bound: b, excess: c.E.Times(-1), below: side > 0, wrapped: side == 2, within: within}
		if f.conds = []solve.Cond{c.Not()}; side < 2 {
			f.conds = append(f.conds, solve.Below(solve.Lin{}, b.size))
		}
		if !w.avoid(f, c) {
			return false
		}
	}
	return true
}

// dangling deals with an access to an object that is gone.
func (w *walk) dangling(a access) bool {
	f := fault{access: a, conds: []solve.Cond{solve.Below(solve.Lin{}, a.size.e)}, certain: true}
	if a.at.obj.doubtful || a.at.taint <= unfounded || !a.judged {
		w.end()
	}
	return w.avoid(f, solve.Cond{E: a.size.e, Rel: solve.EQ})
}

// disjoint looks for a run in which the buffers of a copy overlap.
func (w *walk) disjoint(to, from access) {
	if to.at.obj != from.at.obj || to.at.obj.kind == fixed {
		return
	}
	gap := from.at.e.Sub(to.at.e)
	f := fault{access: to, certain: gap.IsConst() && gap.Const != 0 && max(gap.Const, -gap.Const) == to.size.e.Content()}
	f.taint = to.at.taint.and(from.at.taint).and(to.size.taint)
	f.conds = []solve.Cond{solve.Below(gap, to.size.e), solve.Below(gap.Times(-1), from.size.e), solve.Below(solve.Lin{}, to.size.e)}
	safe := f.conds[bit(w.system.Range(gap).Hi < 0)].Not()
	f.within = []solve.Cond{safe}
	w.remember(func() int64 { return bit(w.pursue(f)) })
}

// wraps looks for runs in which the size that an allocation asks for has wrapped.
func (w *walk) wraps(allocation *ir.Value) {
	for _, wrap := range w.Wraps {
		if wrap.Allocation != allocation {
			continue
		}
		v := wrap.Op
		x := w.read(w.operand(v.Args[0]), v.Args[0].Type.Bits, wrap.Signed[0])
		exact, t := x.e, x.taint
		var y value
		if len(v.Args) > 1 {
			y = w.read(w.operand(v.Args[1]), v.Type.Bits, wrap.Signed[1])
			t = t.and(y.taint)
		}
		switch v.Op {
		case ir.OpAdd:
			exact = x.e.Add(y.e)
		case ir.OpShl:
			y.e = solve.N(1 << y.e.Const)
			fallthrough
		case ir.OpMul:
			exact = w.product(x.e, y.e)
		}
		fits := solve.AtMost(exact, solve.N(rangeOf(v.Type.Bits, v.Flags&ir.NoSignedWrap != 0).Hi))
		f := fault{access: access{arg: -1}, wrap: v, conds: []solve.Cond{fits.Not()}}
		if v.Type.Bits == 64 {
			// The largest numbers are those that read as negative.
			if x.e.IsConst() {
				x, y, wrap.Signed[0] = y, x, wrap.Signed[1]
			}
			if fits = (solve.Cond{E: x.e}); wrap.Signed[0] {
				continue
			}
			if f.conds = []solve.Cond{fits.Not(), solve.Below(solve.N(1), y.e)}; v.Op == ir.OpAdd {
				f.conds[1] = solve.Cond{E: exact}
			}
		}
		f.taint, f.within = t, []solve.Cond{fits}
		w.avoid(f, fits)
	}
}
