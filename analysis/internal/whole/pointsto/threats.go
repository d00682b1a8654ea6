package pointsto

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// threat is who may change one object of an extent, or any of several if object is 0.
type threat struct {
	object int32 // a callee can only reach it through its arguments
	groups []int32
	actors []int32
}

// freed is the size of the extent that asks who may release a set.
const freed = -2

func (o *oracle) MayWrite(call ir.ID, e Extent) bool {
	v := o.view(e.Set)
	if !e.plain() {
		e = Extent{Set: e.Set, Size: Anywhere}
	}
	return v.changing || o.mayChange(call, e, writesEscaped, writesUnknown)
}

func (o *oracle) MayFree(call ir.ID, s Set) bool {
	v := o.view(s)
	return v.all || v.heap && o.mayChange(call, Extent{Set: s, Size: freed}, freesEscaped, freesUnknown)
}

func (o *oracle) mayChange(call ir.ID, e Extent, onEscaped, onUnknown marks) bool {
	if o.fn == nil {
		return true
	}
	i, found := o.fn.callAt(call)
	if !found || o.fn.body.Calls[i].Twice {
		return true
	}
	danger := o.dangerTo(e)
	var fatal marks
	if o.view(e.Set).unknown {
		fatal = onEscaped
	} else if danger.escaped {
		fatal = onUnknown
	}
	for _, id := range o.instances {
		if o.threatens(&o.sitesOf(&o.World.instances[id])[i], fatal, danger.threats) {
			return true
		}
	}
	return false
}

func (w *World) threatens(at *site, fatal marks, threats []threat) bool {
	// A call through a pointer that holds no function is not proved harmless by that.
	unseen := at.unseen || len(at.targets) == 0
	if unseen && w.reaches[unseenVertex].marks&fatal != 0 ||
		slices.ContainsFunc(at.callees, func(id int32) bool { return w.reaches[returningVertex(id)].marks&fatal != 0 }) ||
		slices.ContainsFunc(at.effects, func(e int32) bool { return w.groups[w.groupOf[e]].marks&fatal != 0 }) {
		return true
	}
	yields := w.depths[at.instance].aside &&
		(unseen || slices.ContainsFunc(at.callees, func(id int32) bool { return w.reaches[returningVertex(id)].marks&runsUnseen != 0 }))
	for i := range threats {
		t := &threats[i]
		hit := unseen && w.reaches[unseenVertex].includes(t.actors) || yields && w.mainThread.includes(t.actors) ||
			slices.ContainsFunc(at.callees, func(id int32) bool { return w.reaches[returningVertex(id)].includes(t.actors) }) ||
			slices.ContainsFunc(at.effects, func(e int32) bool {
				_, found := slices.BinarySearch(t.groups, w.groupOf[e])
				return found
			})
		if hit && (t.object == 0 || w.hands(at, t.object)) {
			return true
		}
	}
	return false
}

// hands reports whether a call may pass or return the address of an object.
func (w *World) hands(at *site, object int32) bool {
	in := &w.instances[at.instance]
	return w.holds(in.node(at.call.Result), object) || slices.ContainsFunc(at.call.Args, func(arg Operand) bool { return w.holds(in.node(arg.Term), object) })
}

// holds reports whether a node may point into an object.
func (w *World) holds(node, object int32) bool {
	_, found := slices.BinarySearchFunc(w.sets.lists[w.setOf(node)], object, func(l, object int32) int {
		return int(w.locations[l].object - object)
	})
	return found
}

// danger is who may change an extent.
type danger struct {
	escaped bool // unseen code may
	threats []threat
}

// maxThreats limits the objects of an extent that are told apart.
const maxThreats = 8

func (o *oracle) dangerTo(e Extent) danger {
	d, found := o.dangers[e]
	if found {
		return d
	}
	d.threats = []threat{{}}
	for _, l := range o.view(e.Set).locations {
		id := o.locations[l].object
		object := &o.objects[id]
		if object.constant || e.Size == freed && object.kind != heap {
			continue
		}
		d.escaped = d.escaped || o.escaped[id]
		t := &d.threats[0]
		if (object.kind == stack || object.kind == heap) && !object.held && !o.escaped[id] && len(d.threats) <= maxThreats {
			d.threats = append(d.threats, threat{object: id})
			t = &d.threats[len(d.threats)-1]
		}
		t.groups = o.appendGroups(t.groups, l, e)
	}
	for i := range d.threats {
		t := &d.threats[i]
		slices.Sort(t.groups)
		t.groups = slices.Compact(t.groups)
		for _, g := range t.groups {
			t.actors = append(t.actors, o.groups[g].actors...)
		}
		slices.Sort(t.actors)
		t.actors = slices.Compact(t.actors)
	}
	d.threats = slices.DeleteFunc(d.threats, func(t threat) bool { return len(t.groups) == 0 })
	if o.dangers == nil {
		o.dangers = map[Extent]danger{}
	}
	o.dangers[e] = d
	return d
}

// appendGroups appends the groups that may change e at one of its locations.
func (w *World) appendGroups(groups []int32, l int32, e Extent) []int32 {
	a := w.extent(l, e)
	for _, t := range w.touches[w.locations[l].object] {
		g := &w.groups[t.group]
		if (g.kind == frees) == (e.Size == freed) && (g.kind == frees || a.overlaps(w.locations[t.location].reach(0, g.size))) {
			groups = append(groups, t.group)
		}
	}
	return groups
}
