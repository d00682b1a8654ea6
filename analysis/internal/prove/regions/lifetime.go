package regions

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
)

// A release is a call that may free memory: the object of ptr, or with no ptr whatever points-to says.
type release struct {
	instr    *ir.Value
	at       point
	ptr      Value
	through  *Object // the pointer as written, if it may be null instead
	where    *handle
	callee   string
	always   bool
	anything bool  // whatever is freed anywhere, as before the second return of setjmp
	unless   Value // a result that is null if nothing was released
}

type lifetimes struct {
	releases []release
	byObject map[*Object]*aftermath
	bySet    map[pointsto.Set]*aftermath
	checking []*Object
}

// An aftermath is where the releases that may hit an object can have happened.
type aftermath struct {
	releases []*release
	entered  []bool // by block: one can have happened before it starts
}

func (f *Function) release(r release) {
	if r.ptr.Obj != nil {
		written := r.ptr.Obj
		if r.ptr = r.ptr.Essential(); r.ptr.Obj.Kind == Null {
			return
		}
		if written != r.ptr.Obj {
			r.through = written
		}
	}
	r.at = f.points[r.instr.ID]
	f.releases = append(f.releases, r)
}

// MayBeFreed reports whether the object of p may have been released in the function before an instruction.
func (f *Function) MayBeFreed(p Value, at *ir.Value) bool {
	return len(f.releases) > 0 && f.mayBeFreed(p.Obj, f.points[at.ID])
}

// SureReleases returns, for each object, the calls that free or reallocate a pointer which is seen to lead to it.
func (f *Function) SureReleases() map[*Object][]*ir.Value {
	calls := map[*Object][]*ir.Value{}
	for i := range f.releases {
		if r := &f.releases[i]; r.always || r.unless.Obj != nil {
			for _, p := range append(r.ptr.Targets(), r.ptr) {
				calls[p.Obj] = append(calls[p.Obj], r.instr)
			}
		}
	}
	return calls
}

func (f *Function) mayBeFreed(o *Object, at point) bool {
	// A point with no block is the start of the function.
	if o.Kind != Heap && o.Kind < Entry || at.block == nil {
		return false
	}
	if a := f.aftermathOf(o); a != nil {
		// Until the object is born in this block, its name is that of an earlier round.
		born := o.block == at.block && renewed(o)
		if a.entered[at.block.Index] && !born || slices.ContainsFunc(a.releases, func(r *release) bool {
			return r.at.block == at.block && r.at.time < at.time && !(born && r.at.time <= o.time)
		}) {
			return true
		}
	}
	if o.Kind < Merged || slices.Contains(f.checking, o) {
		return false
	}
	if len(f.checking) == maxMergeArms {
		return true
	}
	f.checking = append(f.checking, o)
	defer func() { f.checking = f.checking[:len(f.checking)-1] }()
	arms, ends := o.Arms, o.armEnd
	if o.Kind == Carried {
		arms, ends = o.carry()
	}
	for i, arm := range arms {
		end := o.point
		if ends != nil {
			end = ends[i]
		}
		if end.time++; f.mayBeFreed(arm.Obj, end) {
			return true
		}
	}
	return false
}

// renewed reports whether releases before an object's birth are known not to hit it, or are judged by its arms.
func renewed(o *Object) bool { return o.Kind == Heap || o.Kind >= Merged || o.granted }

func (f *Function) aftermathOf(o *Object) *aftermath {
	a, done := f.byObject[o]
	if done {
		return a
	}
	if f.byObject == nil {
		f.byObject, f.bySet = map[*Object]*aftermath{}, map[pointsto.Set]*aftermath{}
	}
	// Objects of which only points-to knows share one answer.
	if o.Kind == Unseen && o.where != nil && !o.granted {
		set := f.extentOf(o.where, 0).Set
		if a, done = f.bySet[set]; !done {
			a = f.spread(o, &Object{Kind: Unseen, point: point{time: f.clock}, where: o.where})
			f.bySet[set] = a
		}
	} else {
		a = f.spread(o, o)
	}
	f.byObject[o] = a
	return a
}

// spread finds the releases that may hit like, and the blocks that follow them before o is born again.
func (f *Function) spread(o, like *Object) *aftermath {
	if o.where != nil && !f.env.Releasable(f.extentOf(o.where, 0).Set) && o.Kind != Heap {
		return nil
	}
	a := &aftermath{}
	var work []*ir.Block
	for i := range f.releases {
		r := &f.releases[i]
		if !f.mayRelease(r, like) {
			continue
		}
		if a.releases = append(a.releases, r); !renewed(o) || o.block != r.at.block || o.time < r.at.time {
			work = append(work, r.at.block)
		}
	}
	if len(a.releases) == 0 {
		return nil
	}
	a.entered = make([]bool, len(f.blocks))
	for len(work) > 0 {
		b := work[len(work)-1]
		if work = work[:len(work)-1]; f.blocks[b.Index].end.scope.Dead {
			continue
		}
		for _, next := range b.Succs {
			if !a.entered[next.Index] && (!renewed(o) || next != o.block) {
				work = append(work, next)
			}
			a.entered[next.Index] = true
		}
	}
	return a
}

func (f *Function) mayRelease(r *release, o *Object) bool {
	if r.ptr.Obj != nil {
		return r.ptr.Obj == o || f.mayOverlap(span{r.ptr.Obj, r.where, 0}, span{o, o.where, 0})
	}
	if r.anything {
		return o.where == nil || f.env.Releasable(f.extentOf(o.where, 0).Set)
	}
	return o.where == nil || f.env.MayFree(r.instr.ID, f.extentOf(o.where, 0).Set)
}

// Freed returns the call that has released the object of p on every path to an instruction, or nil.
func (f *Function) Freed(p Value, at *ir.Value) *evidence.Step {
	if r := f.freedBy(p, f.points[at.ID]); r != nil {
		return &evidence.Step{Kind: evidence.Freed, Place: f.Place(r.instr), Callee: r.callee}
	}
	return nil
}

func (f *Function) freedBy(p Value, at point) *release {
	o := p.Essential().Obj
	for i := range f.releases {
		r := &f.releases[i]
		if r.ptr.Obj != o || r.at.time >= at.time || !r.at.scope.Dominates(at.scope) {
			continue
		}
		if r.through != nil && r.through != p.Obj && f.World.RangeOf(r.through.Addr, at.scope).Has(sym.Int{}) {
			continue
		}
		if r.always || r.unless.Obj != nil && !f.World.RangeOf(r.unless.Obj.Addr, at.scope).Has(sym.Int{}) {
			return r
		}
	}
	return nil
}

// Releases reports whether the function may free anything.
func (f *Function) Releases() bool { return len(f.releases) > 0 }
