package pointsto

import (
	"slices"

	"fencepost/analysis/internal/base/scc"
)

// The address of a local outlives its function in two ways: it is returned, or it
// is stored in memory that lasts longer. The room of such a pointer says nothing.
//
//	char *name(void) { char text[8]; return text; }
//	void enter(void) { struct state s; current = &s; }

// depth places an instance in the call graph: whatever it may call has no greater rank.
type depth struct {
	rank      int32
	recursive bool
	aside     bool // unseen code may call it, and so it may run beside main
}

func (w *World) rankInstances() {
	w.depths = make([]depth, len(w.instances))
	var rank int32
	aside := true
	finder := scc.Finder{Successors: w.successors, Component: func(members []int32) {
		rank++
		for _, v := range members {
			if v != unseenVertex && v == wholeVertex(instanceOf(v)) {
				id := instanceOf(v)
				w.depths[id] = depth{rank, len(members) > 1 || slices.Contains(w.successors(nil, v), v), aside}
			}
		}
	}}
	finder.Search(unseenVertex)
	aside = false
	for id := range w.instances {
		finder.Search(wholeVertex(int32(id)))
	}
}

// findEscapedLocals lists the locals that the unknown location may stand for.
func (w *World) findEscapedLocals() {
	for id := range w.objects {
		if o := &w.objects[id]; o.kind == stack && w.escaped[id] {
			w.escapedLocals = append(w.escapedLocals, int32(id))
		}
	}
}

// anyLocal reports whether one of the locations may be in a local for which is holds.
func (w *World) anyLocal(locations []int32, is func(local int32) bool) bool {
	return slices.ContainsFunc(locations, func(l int32) bool {
		id := w.locations[l].object
		return w.objects[id].kind == stack && is(id) || id == unknown && slices.ContainsFunc(w.escapedLocals, is)
	})
}

func (w *World) ownerOf(local int32) *symbol { return w.instances[w.objects[local].frame].fn }

// returnsLocal reports whether f may return the address of one of its own locals.
func (w *World) returnsLocal(f *symbol) bool {
	return w.anyLocal(w.gather(nil, f, f.body.Return), func(local int32) bool { return w.ownerOf(local) == f })
}

// keepsLocal reports whether a cell may still hold the address of a local whose function has
// returned: of main, which only code that runs aside sees return, or of any other.
func (w *World) keepsLocal(c Cell, ofMain bool) bool {
	// What a function puts into its own frame is at least as old as that.
	if !slices.ContainsFunc(w.touches[c.object], func(t touch) bool {
		g := &w.groups[t.group]
		return g.shared && c.area.overlaps(w.locations[t.location].area(g.size))
	}) {
		return false
	}
	return slices.ContainsFunc(w.objects[c.object].writes, func(held cell) bool {
		return held.overlaps(c.area) && w.anyLocal(w.sets.lists[w.setOf(held.node)], func(local int32) bool {
			return (w.ownerOf(local).name == mainSymbol) == ofMain && w.outlasts(c.object, local)
		})
	})
}

// outlasts reports whether an object may be alive after the function of a local has returned.
func (w *World) outlasts(object, local int32) bool {
	o, frame := &w.objects[object], w.objects[local].frame
	switch {
	case o.kind != stack:
		return true
	case o.frame != frame:
		return w.depths[o.frame].rank >= w.depths[frame].rank
	}
	// The two are of one call, unless an inner call can get at the object.
	in := &w.instances[frame]
	return w.depths[frame].recursive && (o.held || slices.ContainsFunc(in.fn.body.Params, func(p Param) bool {
		return p.ByValue == 0 && w.holds(in.node(p.Term), object)
	}))
}
