package memory

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/prove/regions/values"
)

// ModSet is what the function may write that a caller can notice.
type ModSet struct {
	Effects []Effect
	Cells   []*values.Cell // whose values on return may be worth telling
	More    bool           // it may write more than Effects has
}

// ModSet returns the mod set of the events so far.
func (h *History) ModSet() ModSet { return h.mod }

// An Effect is Size bytes at Off; any of the object for a Size of 0.
type Effect struct {
	Obj       *values.Object
	Off, Size int64
	Input     *evidence.Step
}

// The mod set keeps more than a summary has room for, since much of it is dropped or joined on export.
const (
	maxModEffects = 64
	maxModCells   = 40
)

// visible reports whether a caller can name an object.
func visible(o *values.Object) bool {
	return o.Kind == values.Heap || o.Kind == values.Static || o.Kind == values.Entry && !o.ByValue()
}

func (h *History) noteWrite(w *Write) {
	targets := w.To.Targets()
	h.mod.More = h.mod.More || targets == nil
	for _, p := range targets {
		off, fixed := p.E.Int64()
		size, sized := w.Size.Int64()
		if !fixed || !sized || size <= 0 {
			off, size = 0, 0
		}
		switch {
		case visible(p.Obj) && size == 0 && w.Input != nil && p.Member() != nil:
			h.noteMemberInput(p, w.Input)
		case visible(p.Obj):
			h.noteEffect(Effect{p.Obj, off, size, w.Input})
		case p.Obj.Kind > values.Entry:
			h.mod.More = true
		}
		if size == 0 || len(targets) > 1 {
			continue
		}
		switch {
		case w.Content == Stored && w.Value.Obj != nil:
			h.noteCell(h.CellAt(p, size, values.PointerCell, false, w.Path))
		case w.Content == Stored || w.Input != nil && size <= 8 && size&(size-1) == 0:
			h.noteCell(h.CellAt(p, size, values.IntegerCell, w.Value.Fits != values.FitsUnsigned, w.Path))
		case w.Content == Copied:
			h.noteCopiedCells(p, w, size)
		}
	}
}

// noteMemberInput records a write that may go anywhere, and brings input to the member that p is in.
func (h *History) noteMemberInput(p values.Value, source *evidence.Step) {
	off, fixed := p.Member().Start.Int64()
	if size, sized := p.Member().Size.Int64(); fixed && sized && size > 0 {
		h.noteEffect(Effect{p.Obj, off, size, source})
	}
	h.noteEffect(Effect{Obj: p.Obj})
}

// noteCopiedCells offers the cells that a struct copy brings from a local, as when a struct is returned.
func (h *History) noteCopiedCells(to values.Value, w *Write, size int64) {
	from := w.From.Ptr
	for n, left := h.nodes[w.From.At.Mem], walkFuel; n != nil && n.kind != mergeNode && left > 0 && from.Obj.Kind == values.Stack; n, left = n.prev, left-1 {
		if n.kind != writeNode || n.write.To.Obj != from.Obj || n.write.Content != Stored {
			continue
		}
		width, _ := n.write.Size.Int64()
		if off, ok := n.write.To.E.Sub(from.E).Int64(); ok && off >= 0 && off+width <= size {
			kind := values.IntegerCell
			if n.write.Value.Obj != nil {
				kind = values.PointerCell
			}
			to := values.Value{Obj: to.Obj, E: to.E.Plus(off)}
			h.noteCell(h.CellAt(to, width, kind, n.write.Value.Fits != values.FitsUnsigned, w.Path.Offset(off)))
		}
	}
}

func (h *History) noteEffect(e Effect) {
	for i, old := range h.mod.Effects {
		if old.Obj == e.Obj && (old.Size == 0 || old.Off <= e.Off && e.Size > 0 && e.Off+e.Size <= old.Off+old.Size) {
			if old.Input == nil && e.Size == old.Size {
				h.mod.Effects[i].Input = e.Input
			} else if old.Input == nil && e.Input != nil && len(h.mod.Effects) < maxModEffects {
				// The first write that may hit a cell says whether it is input.
				h.mod.Effects = slices.Insert(h.mod.Effects, i, e)
			}
			return
		}
	}
	if len(h.mod.Effects) < maxModEffects {
		h.mod.Effects = append(h.mod.Effects, e)
	} else {
		h.mod.More = true
	}
}

// noteCell offers a cell whose value on return may be worth telling.
func (h *History) noteCell(c *values.Cell) {
	if visible(c.Obj) && c.Off.IsConst() && len(h.mod.Cells) < maxModCells && !slices.Contains(h.mod.Cells, c) {
		h.mod.Cells = append(h.mod.Cells, c)
	}
}
