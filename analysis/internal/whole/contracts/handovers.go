package contracts

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
)

// This file observes the stores and calls that give a slot a pointer, with the integers that go with it.

// A store assigns a slot.
type store struct {
	*ir.Value
	to place
}

// A companion is what a sibling of a pointer's slot gets.
type companion struct {
	slot    contract.Slot
	value   sym.Expr
	pointer bool
	near    bool // it is close enough for equal constants to mean something
}

func (o *observer) call(v *ir.Value) {
	for _, arg := range v.Args[1:] {
		o.expose(arg)
	}
	if m := modelOf(v); m != nil {
		o.libraryCall(v, m)
		return
	}
	if isAllocation(v) && strings.Contains(strings.ToLower(calleeName(v)), "calloc") {
		o.cleared(v, sym.Invalid)
	}
	const mostArguments = 16
	if v.Callee == nil || len(v.Args) > mostArguments {
		return
	}
	slot := func(i int) contract.Slot {
		return contract.Slot{Kind: contract.Param, Of: string(v.Callee.Symbol), At: int64(i)}
	}
	for i, p := range v.Args[1:] {
		if p.Type.IsFloat() {
			o.number(v, &place{Var: contract.Var{Slot: slot(i)}}, p)
		}
		if p.Type.Kind != ir.Ptr || p.Op == ir.OpNull || p.Op == ir.OpFunc {
			continue
		}
		// An element that is handed on is as good as read.
		if p.Op == ir.OpIndex && p.Size > 1 && p.Args[1].Op != ir.OpConst {
			if root, _ := o.split(p); root != nil && root.isPointer() && root.ctype.Elem != nil && root.ctype.Elem.Kind == ir.CStruct {
				o.access(v, p, sym.N(p.Size), false)
			}
		}
		var others []companion
		for j, x := range v.Args[1:] {
			if j != i && (x.Type.Kind == ir.Int || x.Type.Kind == ir.Ptr) {
				others = append(others, companion{slot(j), o.of(x), x.Type.Kind == ir.Ptr, j == i+1 || j == i-1})
			}
		}
		o.handover(v, &place{Var: contract.Var{Slot: slot(i)}}, p, others)
	}
}

// stored observes a store, once all of them are listed.
func (o *observer) stored(s *store) {
	if s.to.isInteger() {
		o.change(s)
	}
	p := s.Args[1]
	if p.Type.IsFloat() {
		o.number(s.Value, &s.to, p)
	}
	if !s.to.isPointer() || p.Type.Kind != ir.Ptr || p.Op == ir.OpNull || p.Op == ir.OpFunc {
		return
	}
	if root, _ := o.split(p); root != nil && root.Slot == s.to.Slot && root.base == s.to.base {
		o.note(&s.to, isMoved, s.Loc)
		return
	}
	var others []companion
	later := map[contract.Slot]bool{}
	for i := range o.stores {
		if other := &o.stores[i]; s.to.beside(&other.to) && (other.to.isInteger() || other.to.isPointer()) && related(s.Block, other.Block) && !readsAfter(p, other, 8) {
			o.note(&other.to, 0, other.Loc)
			others = append(others, companion{other.to.Slot, o.of(other.Args[1]), other.to.isPointer(), true})
			later[other.to.Slot] = later[other.to.Slot] || other.Loc > s.Loc
		}
	}
	room, _ := o.room(p)
	for _, by := range o.siblings(room, &s.to) {
		if !later[by.Slot] && by.isInteger() {
			o.note(&by.place, 0, s.Loc)
			others = append(others, companion{slot: by.Slot, value: by.atom.Expr()})
		}
	}
	o.handover(s.Value, &s.to, p, others)
}

// number observes a floating-point number that a slot gets.
func (o *observer) number(v *ir.Value, to *place, x *ir.Value) {
	traits := varies
	if l := o.leafOf(o.of(x)); l != nil && l.Kind != 0 {
		o.note(&l.place, 0, v.Loc)
		o.addHandover(Handover{To: to.Slot, From: l.Slot, At: v.Loc})
	} else if x.Op == ir.OpCall && x.Callee != nil && slices.Contains([]string{"strtod", "atof"}, x.Callee.Name) {
		traits |= isParsed
	}
	o.note(to, traits, v.Loc)
}

// readsAfter reports whether v is computed from what a store has left, so that its slot stands for that.
func readsAfter(v *ir.Value, s *store, depth int) bool {
	if v.Op == ir.OpLoad {
		slot, _ := contract.At(v.Args[0])
		return slot == s.to.Slot && s.to.isInteger() && (v.Block != s.Block && s.Block.Index < v.Block.Index || v.Block == s.Block && s.ID < v.ID)
	}
	return depth > 0 && v.Op != ir.OpPhi && slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return readsAfter(arg, s, depth-1) })
}

// related reports whether two blocks may well run together: one of them, or the test that it is an arm of, leads to the other.
func related(a, b *ir.Block) bool {
	return a.Dominates(b) || b.Dominates(a) || a.Idom.Dominates(b) && len(b.Preds) > 1 && a.Index < b.Index || b.Idom.Dominates(a) && len(a.Preds) > 1 && b.Index < a.Index
}

func (o *observer) handover(v *ir.Value, to *place, p *ir.Value, others []companion) {
	root, offset := o.split(p)
	if root != nil && root.value.Op == ir.OpGlobal && root.value.Global.Constant {
		o.note(to, 0, v.Loc)
	} else {
		o.note(to, varies, v.Loc)
	}
	room, exact := o.room(p)
	for _, c := range others {
		h := Handover{To: to.Slot, By: c.slot, At: v.Loc}
		if c.pointer {
			c.value = c.value.Sub(o.of(p))
		}
		if h.measure(room, exact, c) || h.measure(o.stringRoom(p), true, c) || root != nil && !inArray(p) && o.link(&h, root, offset, c) {
			o.addHandover(h)
		}
	}
	switch h, array := (Handover{To: to.Slot, At: v.Loc}), o.arrayAt(p); {
	case root != nil && root.isPointer() && root.unit() == 1 && !inArray(p):
		o.note(&root.place, 0, v.Loc)
		h.From = root.Slot
		o.addHandover(h)
	case array.Kind != 0 && array.unit() == 1:
		o.note(&array, 0, v.Loc)
		h.From = array.Slot
		o.addHandover(h)
	case to.Kind != contract.Param:
		h.Measured = exact
		o.addHandover(h)
	}
}

func (o *observer) addHandover(h Handover) {
	if !slices.ContainsFunc(o.Handovers, func(old Handover) bool { old.At = h.At; return old == h }) {
		o.Handovers = append(o.Handovers, h)
	}
}

// measure completes h if the room of its pointer is a constant away from a multiple of a count.
func (h *Handover) measure(room sym.Expr, exact bool, c companion) bool {
	var ok bool
	switch count := c.value; {
	case !room.Valid() || !count.Valid() || room.IsConst() != count.IsConst():
	case count.IsConst():
		h.Count, _ = count.Int64()
		h.Spare, _ = room.Int64()
		if ok = h.Count > 0 && (c.near || c.pointer); c.pointer {
			h.Unit, h.Spare, h.Count = 1, h.Spare-h.Count, 0
		}
	case room.Terms[0].Coef/count.Terms[0].Coef > 0:
		h.Unit = room.Terms[0].Coef / count.Terms[0].Coef
		h.Spare, ok = room.Sub(count.Times(h.Unit)).Int64()
	}
	if h.Measured, h.Exact = ok, ok && exact; !ok {
		h.Unit, h.Spare, h.Count = 0, 0, 0
	}
	return ok
}

// link completes h if its pointer and count are two slots, both moved on by the same.
func (o *observer) link(h *Handover, root *leaf, offset sym.Expr, c companion) bool {
	if !root.isPointer() {
		return false
	}
	for _, by := range o.siblings(c.value, &root.place) {
		count, unit := by.atom.Expr(), root.unit()
		if by.isPointer() {
			count = count.Sub(root.atom.Expr())
		}
		if by.isPointer() || c.pointer && c.value.Content()%unit != 0 {
			unit = 1
		}
		given := c.value
		if !c.pointer {
			given = given.Times(unit)
		}
		if less, ok := count.Times(unit).Sub(offset).Sub(given).Int64(); ok && less%unit == 0 {
			o.note(&root.place, 0, h.At)
			o.note(&by.place, 0, h.At)
			h.From, h.FromBy, h.Less = root.Slot, by.Slot, less/unit
			return true
		}
	}
	return false
}

// room returns how many bytes are seen to follow a pointer, and whether there are no more. It is invalid if none are.
func (o *observer) room(p *ir.Value) (sym.Expr, bool) {
	for array := p; array.Op == ir.OpIndex || array.Op == ir.OpField; array = array.Args[0] {
		if array.Op == ir.OpField {
			if array.Member == nil || !array.Member.Array || array.Flexible() {
				return sym.Invalid, false
			}
			return o.of(array).Plus(array.Size).Sub(o.of(p)), true
		}
	}
	root, offset := o.split(p)
	if root == nil {
		return sym.Invalid, false
	}
	switch v := root.value; {
	case v.Op == ir.OpAlloca && len(v.Args) > 0:
		return o.of(v.Args[0]).Times(v.Size).Sub(offset), true
	case v.Op == ir.OpAlloca:
		return sym.N(v.Size).Sub(offset), true
	case v.Op == ir.OpGlobal && v.Global.Extent() > 0:
		return sym.N(v.Global.Size).Sub(offset), true
	case v.Op == ir.OpCall:
		return o.allocated(v).Sub(offset), isAllocation(v)
	}
	return sym.Invalid, false
}

// stringRoom returns the room of a string whose length the function measures, or an invalid one.
func (o *observer) stringRoom(p *ir.Value) sym.Expr {
	if length := o.reads[read{o.of(p).Hash(), 0}]; length != 0 {
		return length.Expr().Plus(1)
	}
	return sym.Invalid
}

// allocated returns the size that a call may have given its result: the product of its integer arguments.
func (o *observer) allocated(call *ir.Value) sym.Expr {
	if m := modelOf(call); m != nil {
		return o.quantity(call, m.Result.Size)
	}
	size := sym.Invalid
	for _, arg := range call.Args[1:] {
		if arg.Type.Kind == ir.Int && size.Valid() {
			size = size.Mul(o.of(arg))
		} else if arg.Type.Kind == ir.Int {
			size = o.of(arg)
		}
	}
	if size.IsConst() && !isAllocation(call) {
		return sym.Invalid
	}
	return size
}

// calleeName returns the name of a function, or of the member or variable that it is called through.
func calleeName(call *ir.Value) string {
	switch f := call.Args[0]; {
	case call.Callee != nil:
		return call.Callee.Name
	case f.Op == ir.OpLoad && f.Args[0].Op == ir.OpField && f.Args[0].Member != nil:
		return f.Args[0].Member.Name
	case f.Op == ir.OpLoad && f.Args[0].Op == ir.OpGlobal:
		return f.Args[0].Global.Name
	}
	return ""
}

func isAllocation(call *ir.Value) bool {
	return call.Type.Kind == ir.Ptr && strings.Contains(strings.ToLower(calleeName(call)), "alloc")
}

// cleared notes the structs that are seen at a pointer to size zeros. An invalid size covers them all.
func (o *observer) cleared(p *ir.Value, size sym.Expr) {
	start := o.of(p)
	for _, v := range o.fn.Values {
		if v.Op != ir.OpField || v.Member == nil || slices.Contains(o.Zeroed, v.Member.Struct) {
			continue
		}
		if at, fixed := o.of(v.Args[0]).Sub(start).Int64(); fixed && at >= 0 && (!size.IsConst() || at < size.Const.Clamp()) {
			o.Zeroed = append(o.Zeroed, v.Member.Struct)
		}
	}
}
