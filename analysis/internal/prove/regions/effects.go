package regions

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/prove/summary"
)

// effects are the writes that a caller may notice.
type effects struct {
	changed    []effect
	exitCells  []*cell
	writesMore bool
	mayEnd     bool
}

// An effect is size bytes at off; any of the object for a size of 0.
type effect struct {
	obj       *Object
	off, size int64
	source    *evidence.Step
}

const (
	maxEffects   = 16
	maxExitCells = 10
)

// visible reports whether a caller can name an object.
func visible(o *Object) bool {
	return o.Kind == Heap || o.Kind == Static || o.Kind == Entry && !byValue(o)
}

func (f *Function) noteWrite(w *write) {
	targets := w.to.Targets()
	f.writesMore = f.writesMore || targets == nil
	for _, p := range targets {
		off, fixed := p.E.Int64()
		size, sized := w.size.Int64()
		if !fixed || !sized || size <= 0 {
			off, size = 0, 0
		}
		switch {
		case visible(p.Obj) && size == 0 && w.source != nil && p.Member() != nil:
			f.noteMemberInput(p, w.source)
		case visible(p.Obj):
			f.noteEffect(effect{p.Obj, off, size, w.source})
		case p.Obj.Kind > Entry:
			f.writesMore = true
		}
		if size == 0 || len(targets) > 1 {
			continue
		}
		switch {
		case w.content == stored && w.value.Obj != nil:
			f.noteCell(f.cellAt(p, size, pointerCell, false, w.where))
		case w.content == stored || w.source != nil && size <= 8 && size&(size-1) == 0:
			f.noteCell(f.cellAt(p, size, integerCell, w.value.Fits != fitsUnsigned, w.where))
		case w.content == copied:
			f.noteCopiedCells(p, w, size)
		}
	}
}

// noteMemberInput records a write that may go anywhere, and brings input to the member that p is in.
func (f *Function) noteMemberInput(p Value, source *evidence.Step) {
	off, fixed := p.Member().Start.Int64()
	if size, sized := p.Member().Size.Int64(); fixed && sized && size > 0 {
		f.noteEffect(effect{p.Obj, off, size, source})
	}
	f.noteEffect(effect{obj: p.Obj})
}

// noteCopiedCells offers the cells that a struct copy brings from a local, as when a struct is returned.
func (f *Function) noteCopiedCells(to Value, w *write, size int64) {
	from := w.transfer.from
	for n, left := w.transfer.at.mem, walkFuel; n != nil && n.kind != mergeNode && left > 0 && from.Obj.Kind == Stack; n, left = n.prev, left-1 {
		if n.kind != writeNode || n.write.to.Obj != from.Obj || n.write.content != stored {
			continue
		}
		width, _ := n.write.size.Int64()
		if off, ok := n.write.to.E.Sub(from.E).Int64(); ok && off >= 0 && off+width <= size {
			kind := integerCell
			if n.write.value.Obj != nil {
				kind = pointerCell
			}
			to := Value{Obj: to.Obj, E: to.E.Plus(off)}
			f.noteCell(f.cellAt(to, width, kind, n.write.value.Fits != fitsUnsigned, w.where.moved(off)))
		}
	}
}

func (f *Function) noteEffect(e effect) {
	for i, old := range f.changed {
		if old.obj == e.obj && (old.size == 0 || old.off <= e.off && e.size > 0 && e.off+e.size <= old.off+old.size) {
			if old.source == nil && e.size == old.size {
				f.changed[i].source = e.source
			} else if old.source == nil && e.source != nil && len(f.changed) < 4*maxEffects {
				// The first write that may hit a cell says whether it is input.
				f.changed = slices.Insert(f.changed, i, e)
			}
			return
		}
	}
	if len(f.changed) < 4*maxEffects {
		f.changed = append(f.changed, e)
	} else {
		f.writesMore = true
	}
}

// noteCell offers a cell whose value on return may be worth telling.
func (f *Function) noteCell(c *cell) {
	if visible(c.obj) && c.off.IsConst() && len(f.exitCells) < 4*maxExitCells && !slices.Contains(f.exitCells, c) {
		f.exitCells = append(f.exitCells, c)
	}
}

func (f *Function) noteCall(c *Call) {
	if f.writesMore = f.writesMore || c.Summary.WritesMore; !f.writesMore {
		for _, w := range c.mayWrite() {
			f.noteWrite(w)
		}
	}
}

// exportEffects adds what the function may write and free.
func (x *Exporter) exportEffects() {
	f, sum := x.f, x.Summary
	sum.WritesMore, sum.MayEnd = f.writesMore, f.mayEnd
	effects := slices.DeleteFunc(slices.Clone(f.changed), func(e effect) bool { return e.obj.Kind == Heap && x.objects[e.obj] == 0 })
	if len(effects) > maxEffects {
		effects = wholeObjects(effects)
	}
	if sum.WritesMore = sum.WritesMore || len(effects) > maxEffects; !sum.WritesMore {
		for _, e := range effects {
			sum.Writes = append(sum.Writes, summary.Write{Object: x.Object(e.obj), Offset: e.off, Size: e.size, Source: e.source})
		}
	}
	for i := range f.releases {
		x.exportRelease(&f.releases[i])
	}
}

// wholeObjects joins the effects on each object into one.
func wholeObjects(effects []effect) []effect {
	var out []effect
	for _, e := range effects {
		i := slices.IndexFunc(out, func(o effect) bool { return o.obj == e.obj })
		switch {
		case i < 0:
			out = append(out, e)
		case e.size == 0 || out[i].size == 0:
			out[i] = effect{obj: e.obj}
		default:
			off := min(e.off, out[i].off)
			out[i] = effect{obj: e.obj, off: off, size: max(e.off+e.size, out[i].off+out[i].size) - off}
		}
	}
	return out
}

func (x *Exporter) exportRelease(r *release) {
	f, sum := x.f, x.Summary
	var targets []Value
	if r.ptr.Obj != nil {
		targets = r.ptr.Targets()
	}
	sum.FreesMore = sum.FreesMore || targets == nil
	for _, p := range targets {
		if p.Obj.Kind != Entry {
			// A new object that escaped and is freed can only be reached as a dangling pointer.
			sum.FreesMore = sum.FreesMore || p.Obj.Kind > Entry
			continue
		}
		always := f.freedBy(p, f.points[f.exit.ID]) != nil || r.always && r.through == nil && len(targets) == 1 && f.onlyIfNull(r)
		i := slices.IndexFunc(sum.Frees, func(old summary.Free) bool { return old.Object == x.objects[p.Obj] })
		switch {
		case i >= 0:
			sum.Frees[i].Always = sum.Frees[i].Always || always
		case len(sum.Frees) == maxEffects:
			sum.FreesMore = true
		default:
			sum.Frees = append(sum.Frees, summary.Free{Object: x.Object(p.Obj), Always: always})
		}
	}
}

// onlyIfNull reports whether a release is skipped only where its pointer is null.
func (f *Function) onlyIfNull(r *release) bool {
	n := 0
	for g := range r.at.scope.Since(nil, 2) {
		if n++; g.E.Atom() == 0 || !g.E.Equal(r.ptr.Obj.Addr) {
			return false
		}
	}
	b := r.at.block
	return n == 1 && r.at.scope.Loop == nil && len(b.Preds) == 1 && len(b.Idom.Preds) == 0
}
