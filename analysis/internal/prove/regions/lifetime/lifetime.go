// Package lifetime tells where an object may have been freed, and where it surely has.
//
//	p = malloc(n);
//	if (c) free(p);
//	p[0] = 0;        // may be freed
//	free(p);
//	p[1] = 0;        // freed
//
// The first is a forward data-flow problem, like reaching definitions, and is solved
// for an object when it is first asked about. So questions must wait until the walk is over.
//
// The package must not know what memory holds, or which functions free: it is told of each [Release].
package lifetime

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
)

// Tracker holds the releases of one function.
type Tracker struct {
	fn    *ir.Func
	world *ranges.World
	vals  *values.Evaluator
	alias *alias.Analysis
	env   pointsto.Oracle

	releases []Release
	byObject map[*values.Object]*reach
	bySet    map[pointsto.Set]*reach
	checking []*values.Object // the merged objects that the current question is inside of
}

// New returns a tracker with no releases.
func New(vals *values.Evaluator, aliases *alias.Analysis, oracle pointsto.Oracle) *Tracker {
	return &Tracker{fn: vals.IR, world: vals.World, vals: vals, alias: aliases, env: oracle}
}

// A Release is a call that may free memory: the object of Ptr, or with no Ptr whatever points-to says.
type Release struct {
	Instr    *ir.Value
	Callee   string
	Ptr      values.Value
	Path     *values.Path
	Always   bool         // it releases Ptr whenever it runs
	Anything bool         // whatever is freed anywhere, as before the second return of setjmp
	Unless   values.Value // a result that is null if nothing was released

	at      values.Point
	through *values.Object // the pointer as written, if it may be null instead
}

// A reach is the releases that may hit an object, and the blocks that they reach.
type reach struct {
	releases []*Release
	entered  []bool // by block: one can have happened before it starts
}

// Record records a call that may free memory.
func (t *Tracker) Record(r Release) {
	if r.Ptr.Obj != nil {
		written := r.Ptr.Obj
		if r.Ptr = r.Ptr.Essential(); r.Ptr.Obj.Kind == values.Null {
			return
		}
		if written != r.Ptr.Obj {
			r.through = written
		}
	}
	r.at = t.vals.PointAt(r.Instr)
	t.releases = append(t.releases, r)
}

// SureReleases returns, for each object, the calls that free or reallocate a pointer which is seen to lead to it.
func (t *Tracker) SureReleases() map[*values.Object][]*ir.Value {
	calls := map[*values.Object][]*ir.Value{}
	for i := range t.releases {
		if r := &t.releases[i]; r.Always || r.Unless.Obj != nil {
			for _, p := range append(r.Ptr.Targets(), r.Ptr) {
				calls[p.Obj] = append(calls[p.Obj], r.Instr)
			}
		}
	}
	return calls
}

// maxNesting bounds the merged pointers that one question follows into each other.
const maxNesting = 12

// MayBeFreed reports whether o may have been released in the function before a point.
func (t *Tracker) MayBeFreed(o *values.Object, at values.Point) bool {
	// A point with no block is the start of the function.
	if o.Kind != values.Heap && o.Kind < values.Entry || at.Block == nil {
		return false
	}
	if a := t.reachOf(o); a != nil {
		// Until the object is born in this block, its name is that of an earlier round.
		born := o.Born.Block == at.Block && renewed(o)
		if a.entered[at.Block.Index] && !born || slices.ContainsFunc(a.releases, func(r *Release) bool {
			return r.at.Block == at.Block && r.at.Time < at.Time && !(born && r.at.Time <= o.Born.Time)
		}) {
			return true
		}
	}
	if o.Kind < values.Merged || slices.Contains(t.checking, o) {
		return false
	}
	if len(t.checking) == maxNesting {
		return true
	}
	t.checking = append(t.checking, o)
	defer func() { t.checking = t.checking[:len(t.checking)-1] }()
	arms, ends := o.Incoming()
	for i, arm := range arms {
		end := o.Born
		if ends != nil {
			end = ends[i]
		}
		if end.Time++; t.MayBeFreed(arm.Obj, end) {
			return true
		}
	}
	return false
}

// renewed reports whether releases before an object's birth are known not to hit it, or are judged by its arms.
func renewed(o *values.Object) bool {
	return o.Kind == values.Heap || o.Kind >= values.Merged || o.Allocated
}

func (t *Tracker) reachOf(o *values.Object) *reach {
	a, done := t.byObject[o]
	if done {
		return a
	}
	if t.byObject == nil {
		t.byObject, t.bySet = map[*values.Object]*reach{}, map[pointsto.Set]*reach{}
	}
	// Objects of which only points-to knows share one answer.
	if o.Kind == values.Unseen && o.Path != nil && !o.Allocated && !t.alias.IsOwn(o) {
		set := t.alias.ExtentOf(o.Path, 0).Set
		if a, done = t.bySet[set]; !done {
			a = t.propagate(o, &values.Object{Kind: values.Unseen, Born: values.Point{Time: t.vals.Here.Time}, Path: o.Path})
			t.bySet[set] = a
		}
	} else {
		a = t.propagate(o, o)
	}
	t.byObject[o] = a
	return a
}

// propagate finds the releases that may hit like, and the blocks that follow them before o is born again.
func (t *Tracker) propagate(o, like *values.Object) *reach {
	if o.Path != nil && !t.env.Releasable(t.alias.ExtentOf(o.Path, 0).Set) && o.Kind != values.Heap {
		return nil
	}
	a := &reach{}
	var work []*ir.Block
	for i := range t.releases {
		r := &t.releases[i]
		if !t.mayRelease(r, like) || t.alias.Outlives(like, r.Instr) {
			continue
		}
		if a.releases = append(a.releases, r); !renewed(o) || o.Born.Block != r.at.Block || o.Born.Time < r.at.Time {
			work = append(work, r.at.Block)
		}
	}
	if len(a.releases) == 0 {
		return nil
	}
	a.entered = make([]bool, len(t.fn.Blocks))
	for len(work) > 0 {
		b := work[len(work)-1]
		if work = work[:len(work)-1]; t.vals.EndOf(b).Scope.Dead {
			continue
		}
		for _, next := range b.Succs {
			if !a.entered[next.Index] && (!renewed(o) || next != o.Born.Block) {
				work = append(work, next)
			}
			a.entered[next.Index] = true
		}
	}
	return a
}

func (t *Tracker) mayRelease(r *Release, o *values.Object) bool {
	if r.Ptr.Obj != nil {
		return r.Ptr.Obj == o || t.alias.MayOverlap(alias.Span{Obj: r.Ptr.Obj, Path: r.Path, Size: 0}, alias.Span{Obj: o, Path: o.Path, Size: 0})
	}
	if r.Anything {
		return o.Path == nil || t.env.Releasable(t.alias.ExtentOf(o.Path, 0).Set)
	}
	return o.Path == nil || t.env.MayFree(r.Instr.ID, t.alias.ExtentOf(o.Path, 0).Set)
}

// Freed returns the call that has released the object of p on every path to an instruction, or nil.
func (t *Tracker) Freed(p values.Value, at *ir.Value) *evidence.Step {
	if r := t.freedBy(p, t.vals.PointAt(at)); r != nil {
		return &evidence.Step{Kind: evidence.Freed, Place: t.vals.Place(r.Instr), Callee: r.Callee}
	}
	return nil
}

func (t *Tracker) freedBy(p values.Value, at values.Point) *Release {
	o := p.Essential().Obj
	for i := range t.releases {
		r := &t.releases[i]
		if r.Ptr.Obj != o || r.at.Time >= at.Time || !r.at.Scope.Dominates(at.Scope) {
			continue
		}
		if r.through != nil && r.through != p.Obj && t.world.RangeOf(r.through.Addr, at.Scope).Has(sym.Int{}) {
			continue
		}
		if r.Always || r.Unless.Obj != nil && !t.world.RangeOf(r.Unless.Obj.Addr, at.Scope).Has(sym.Int{}) {
			return r
		}
	}
	return nil
}

// Any reports whether the function may free anything.
func (t *Tracker) Any() bool { return len(t.releases) > 0 }
