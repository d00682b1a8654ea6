package regions

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
)

// A handle names an address to the points-to oracle, which is asked only when
// the function alone cannot tell. A nil handle may be any address.
type handle struct {
	value  *ir.Value
	global ir.Symbol
	parent *handle // the address is read from there
	base   *handle // or lies delta bytes past that
	delta  int64
	vague  bool // it lies anywhere in the same object

	set      pointsto.Set
	resolved bool
}

func (f *Function) handleOf(v *ir.Value) *handle {
	if v.Type.Kind != ir.Ptr {
		return nil
	}
	return &handle{value: v}
}

func (h *handle) moved(delta int64) *handle {
	if h == nil || delta == 0 {
		return h
	}
	return &handle{base: h, delta: delta}
}

func (h *handle) blurred() *handle {
	if h == nil {
		return nil
	}
	return &handle{base: h, vague: true}
}

func (h *handle) plus(e sym.Expr) *handle {
	if n, ok := e.Int64(); ok {
		return h.moved(n)
	}
	return h.blurred()
}

func (h *handle) pointee() *handle {
	if h == nil {
		return nil
	}
	return &handle{parent: h}
}

// extentOf returns size bytes at h, or its whole object for a size of 0 or less.
func (f *Function) extentOf(h *handle, size int64) pointsto.Extent {
	e := pointsto.Extent{Size: size}
	for ; h.base != nil; h = h.base {
		if e.Offset += h.delta; h.vague {
			e.Size = 0
		}
	}
	if !h.resolved {
		switch h.resolved = true; {
		case h.value != nil:
			h.set = f.env.Of(h.value.ID)
		case h.parent != nil:
			h.set = f.env.Deref(f.extentOf(h.parent, f.IR.Target.Pointer))
		default:
			h.set = f.env.OfGlobal(h.global)
		}
	}
	if e.Set = h.set; e.Size <= 0 {
		e.Offset, e.Size = 0, pointsto.Anywhere
	}
	return e
}

// A span is some bytes of memory, for alias questions. Its object may be nil.
type span struct {
	obj   *Object
	where *handle
	size  int64 // 0 if not known
}

// member returns the struct member that h was written as, and the offset in that struct.
func (h *handle) member() (*ir.Member, int64) {
	if h != nil && h.value != nil && h.value.Op == ir.OpField && h.value.Member != nil {
		return h.value.Member, h.value.Int
	}
	return nil, 0
}

// mayOverlap reports whether two spans of different objects, or of ones that are not known, may share a byte.
func (f *Function) mayOverlap(a, b span) bool {
	if a.obj != nil && b.obj != nil && !mayShare(a.obj, b.obj) {
		return false
	}
	// Two structs of one type are the same or apart.
	if ma, x := a.where.member(); ma != nil && a.size > 0 && b.size > 0 {
		mb, y := b.where.member()
		if mb != nil && ma.Struct == mb.Struct && max(x+a.size, y+b.size) <= ma.StructSize && (x+a.size <= y || y+b.size <= x) {
			return false
		}
	}
	return a.where == nil || b.where == nil || f.env.Overlap(f.extentOf(a.where, a.size), f.extentOf(b.where, b.size))
}

// mayShare reports whether two objects may be the same, as far as their kinds and ages tell.
func mayShare(a, b *Object) bool {
	if b.Kind == Merged {
		a, b = b, a
	}
	if a.Kind == Merged && a != b {
		return slices.ContainsFunc(a.leafObjects(), func(leaf *Object) bool { return leaf == nil || mayShare(leaf, b) })
	}
	if a.Kind > b.Kind {
		a, b = b, a
	}
	switch {
	case a.Kind == Null || a.Kind == Code || a.constant:
		return false
	case a == b:
		return true
	case a.Kind == Static && b.Kind == Static:
		// Linker symbols of unknown size may mark parts of other objects.
		return !a.After.IsConst() || !b.After.IsConst()
	case b.Kind <= Code:
		return false
	case a.Kind == Stack || a.Kind == Heap:
		return b.Kind != Entry && b.Kind != Foreign && b.time >= a.time
	}
	return true
}

// leafObjects returns the objects that a merged one may be; a nil one if they are too many.
func (o *Object) leafObjects() []*Object {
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

// Disjoint reports whether aSize bytes at a and bSize bytes at b never overlap
// while both pointers have their latest values. Pointers into one object are
// compared by their offsets, which is the local test of Paisante et al. and,
// through the guards and invariants of each, their global test.
func (f *Function) Disjoint(a *ir.Value, aSize int64, b *ir.Value, bSize int64) bool {
	p, q := f.Value(a), f.Value(b)
	if p.Obj == nil || q.Obj == nil {
		return false
	}
	if p, q = p.Essential(), q.Essential(); p.Obj.constant || q.Obj.constant {
		if p.Obj.Kind > Code || q.Obj.Kind > Code {
			return !f.env.Overlap(f.extentOf(f.handleOf(a), aSize), f.extentOf(f.handleOf(b), bSize))
		}
	}
	if p.Obj != q.Obj {
		return !f.mayOverlap(span{p.Obj, f.handleOf(a), aSize}, span{q.Obj, f.handleOf(b), bSize})
	}
	d := q.E.Sub(p.E)
	if stridesApart(d, aSize, bSize) {
		return true
	}
	s, t := f.scopeOf(a), f.scopeOf(b)
	if t.Dominates(s) {
		t = s
	} else if !s.Dominates(t) {
		x, y := f.World.Bounds(p.E, s), f.World.Bounds(q.E, t)
		return x.Hi.Plus(aSize-1).Less(y.Lo) || y.Hi.Plus(bSize-1).Less(x.Lo)
	}
	return f.World.Refute(t, sym.Below(d, sym.N(aSize)), sym.Below(d.Neg(), sym.N(bSize))) != ranges.Open
}

func (f *Function) scopeOf(v *ir.Value) *ranges.Scope {
	if s := f.points[v.ID].scope; s != nil {
		return s
	}
	return f.start.scope
}

// stridesApart reports whether, for every value of d, the bytes from 0 to aSize and from d to d+bSize are apart.
func stridesApart(d sym.Expr, aSize, bSize int64) bool {
	if n, ok := d.Int64(); ok {
		return n >= aSize || n <= -bSize
	}
	stride := d.Content()
	if stride == 0 || !d.Valid() {
		return false
	}
	_, rest := d.Const.Floor(stride)
	return rest >= aSize && rest+bSize <= stride
}
