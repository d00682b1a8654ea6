// Package alias tells whether two spans of memory may overlap.
//
//	void f(char *in, struct pair *p) {
//		char buf[8];  // apart from *in, which is older
//		p->a; p->b;   // apart, by their offsets
//		in[0]; p->a;  // only points-to can tell
//	}
//
// The kinds and ages of objects answer first, and the points-to oracle is asked
// only if they cannot: each question becomes part of the key of the cached result.
//
// The package must not know what memory holds, or what a call does beyond what the oracle says and which arguments it keeps.
package alias

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
)

// Analysis answers the alias questions of one function.
type Analysis struct {
	fn    *ir.Func
	world *ranges.World
	vals  *values.Evaluator
	env   pointsto.Oracle

	// Of custody.
	targets   func(call *ir.Value) []Target
	own       map[*values.Object]bool
	custodies map[*ir.Value]*custody
	users     [][]*ir.Value // by ID
	order     []int32       // by ID: the place in its block
	catches   bool          // a call may return twice, so the blocks do not show all paths
}

// A Target is a function that a call may run. Both fields are nil for unseen code.
type Target struct {
	Summary *summary.Summary
	Model   *libc.Model
}

// New returns the analysis for the function that vals evaluates. targets returns none if not all are known.
func New(vals *values.Evaluator, oracle pointsto.Oracle, targets func(call *ir.Value) []Target) *Analysis {
	return &Analysis{fn: vals.IR, world: vals.World, vals: vals, env: oracle, targets: targets, own: map[*values.Object]bool{}}
}

// A Span is some bytes of memory, for alias questions. Its object may be nil.
type Span struct {
	Obj  *values.Object
	Path *values.Path
	Size int64 // 0 if not known
}

// MayOverlap reports whether two spans of different objects, or of ones that are not known, may share a byte.
func (an *Analysis) MayOverlap(a, b Span) bool {
	if a.Obj != nil && b.Obj != nil && !mayShare(a.Obj, b.Obj) {
		return false
	}
	// Two structs of one type are the same or apart.
	if ma, x := a.Path.Member(); ma != nil && a.Size > 0 && b.Size > 0 {
		mb, y := b.Path.Member()
		if mb != nil && ma.Struct == mb.Struct && max(x+a.Size, y+b.Size) <= ma.StructSize && (x+a.Size <= y || y+b.Size <= x) {
			return false
		}
	}
	return a.Path == nil || b.Path == nil || an.env.Overlap(an.ExtentOf(a.Path, a.Size), an.ExtentOf(b.Path, b.Size))
}

// mayShare reports whether two objects may be the same, as far as their kinds and ages tell.
func mayShare(a, b *values.Object) bool {
	if b.Kind == values.Merged {
		a, b = b, a
	}
	if a.Kind == values.Merged && a != b {
		return slices.ContainsFunc(a.Leaves(), func(leaf *values.Object) bool { return leaf == nil || mayShare(leaf, b) })
	}
	if a.Kind > b.Kind {
		a, b = b, a
	}
	switch {
	case a.Kind == values.Null || a.Kind == values.Code || a.Constant:
		return false
	case a == b:
		return true
	case a.Kind == values.Static && b.Kind == values.Static:
		// Linker symbols of unknown size may mark parts of other objects.
		return !a.After.IsConst() || !b.After.IsConst()
	case b.Kind <= values.Code:
		return false
	case a.Kind == values.Stack || a.Kind == values.Heap:
		return b.Kind != values.Entry && b.Kind != values.Foreign && b.Born.Time >= a.Born.Time
	}
	return true
}

// Disjoint reports whether aSize bytes at a and bSize bytes at b never overlap
// while both pointers have their latest values. Pointers into one object are
// compared by their offsets, which is the local test of Paisante et al. and,
// through the guards and invariants of each, their global test.
func (an *Analysis) Disjoint(a *ir.Value, aSize int64, b *ir.Value, bSize int64) bool {
	p, q := an.vals.Value(a), an.vals.Value(b)
	if p.Obj == nil || q.Obj == nil {
		return false
	}
	if p, q = p.Essential(), q.Essential(); p.Obj.Constant || q.Obj.Constant {
		if p.Obj.Kind > values.Code || q.Obj.Kind > values.Code {
			return !an.env.Overlap(an.ExtentOf(values.PathOf(a), aSize), an.ExtentOf(values.PathOf(b), bSize))
		}
	}
	if p.Obj != q.Obj {
		return !an.MayOverlap(Span{Obj: p.Obj, Path: values.PathOf(a), Size: aSize}, Span{Obj: q.Obj, Path: values.PathOf(b), Size: bSize})
	}
	d := q.E.Sub(p.E)
	if StridesApart(d, aSize, bSize) {
		return true
	}
	s, t := an.scopeOf(a), an.scopeOf(b)
	if t.Dominates(s) {
		t = s
	} else if !s.Dominates(t) {
		x, y := an.world.Bounds(p.E, s), an.world.Bounds(q.E, t)
		return x.Hi.Plus(aSize-1).Less(y.Lo) || y.Hi.Plus(bSize-1).Less(x.Lo)
	}
	return an.world.Refute(t, sym.Below(d, sym.N(aSize)), sym.Below(d.Neg(), sym.N(bSize))) != ranges.Open
}

func (an *Analysis) scopeOf(v *ir.Value) *ranges.Scope {
	if s := an.vals.PointAt(v).Scope; s != nil {
		return s
	}
	return an.vals.Root
}

// StridesApart reports whether, for every value of d, the bytes from 0 to aSize and from d to d+bSize are apart.
func StridesApart(d sym.Expr, aSize, bSize int64) bool {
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

// ExtentOf returns what points-to knows of size bytes at a path, or of its whole object for a size of 0 or less.
func (an *Analysis) ExtentOf(path *values.Path, size int64) pointsto.Extent {
	return path.Extent(an.env, an.fn.Target.Pointer, size)
}

// MayWrite reports whether a call may change a byte of s, at any depth.
func (an *Analysis) MayWrite(call *ir.Value, s Span) bool {
	return (s.Path == nil || an.env.MayWrite(call.ID, an.ExtentOf(s.Path, s.Size))) && !an.Untouched(s.Obj, call)
}
