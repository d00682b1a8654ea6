package pointsto

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/base/scc"
)

// Effects are not gathered for each function, which would take quadratic room.
// The parts of the call graph that have any are numbered, each part knows the
// numbers that it reaches as a few intervals, and each object knows who changes it.

// maxSpans limits the intervals of a part. Beyond it, the closest are joined.
const maxSpans = 96

type span struct{ first, last int32 }

// reach is what a call may run.
type reach struct {
	spans []span
	marks marks
}

// marks are effects on memory that unseen code can reach.
type marks uint8

const (
	writesEscaped marks = 1 << iota // some escaped object
	writesUnknown                   // any escaped object
	freesEscaped
	freesUnknown
	runsUnseen // it calls unseen code, during which another thread may run
)

// group is the effects that do the same to the same locations.
type group struct {
	action  // addr and from are sets
	marks   marks
	shared  bool // some effect is not private
	effects []int32
	actors  []int32 // the numbers of the parts of the call graph, ascending
}

// touch says that a group acts on a location.
type touch struct{ location, group int32 }

func (w *World) groupEffects() {
	index := map[action]int32{}
	w.touches = make([][]touch, len(w.objects))
	w.groupOf = make([]int32, len(w.effects))
	for _, site := range w.sites {
		for _, e := range site.effects {
			w.effects[e].at = site.call.At
		}
	}
	for i, e := range w.effects {
		a := e.action
		a.addr, a.from = int32(w.setOf(a.addr)), int32(w.setOf(a.from))
		id, found := index[a]
		if !found {
			id = int32(len(w.groups))
			index[a] = id
			w.groups = append(w.groups, group{action: a, marks: w.spread(a, id)})
		}
		w.groups[id].effects = append(w.groups[id].effects, int32(i))
		w.groupOf[i], w.groups[id].shared = id, w.groups[id].shared || e.unfelt != Private
	}
}

// spread tells the objects of an action about its group.
func (w *World) spread(a action, id int32) (m marks) {
	for _, l := range w.sets.lists[a.addr] {
		object := w.locations[l].object
		o := &w.objects[object]
		switch {
		case object == unknown:
			m |= writesEscaped | writesUnknown
		case o.constant || a.kind == frees && o.kind != heap:
		default:
			if w.escaped[object] {
				m |= writesEscaped
			}
			w.touches[object] = append(w.touches[object], touch{l, id})
		}
	}
	if a.kind == frees {
		return m * (freesEscaped / writesEscaped)
	}
	return m
}

// The call graph has two vertices for an instance: what it does on the ways to
// its return, and all that it does. Only another thread, and a function that
// catches a longjmp, see the second.
const unseenVertex = 0

func returningVertex(instance int32) int32 { return 1 + 2*instance }

func wholeVertex(instance int32) int32 { return 2 + 2*instance }

func instanceOf(vertex int32) int32 { return (vertex - 1) / 2 }

func (w *World) successors(list []int32, v int32) []int32 {
	if v == unseenVertex {
		for _, f := range w.funcs {
			if state := &w.states[f.id]; state.callable {
				list = append(list, wholeVertex(state.shared-1))
			}
		}
		return list
	}
	id := instanceOf(v)
	in, whole := &w.instances[id], v == wholeVertex(id)
	if whole {
		list = append(list, returningVertex(id))
	} else if in.fn.body.Catches {
		list = append(list, wholeVertex(id), unseenVertex) // a signal handler may jump to it too
	}
	for _, site := range w.sitesOf(in) {
		if !whole && site.call.Unfelt == Doomed {
			continue
		}
		if site.unseen {
			list = append(list, unseenVertex)
		}
		for _, callee := range site.callees {
			list = append(list, v+2*(callee-id))
		}
	}
	return list
}

func (s *solver) sitesOf(in *instance) []site { return s.sites[in.sites:][:len(in.fn.body.Calls)] }

func (w *World) findReaches() {
	w.reaches = make([]reach, 1+2*len(w.instances))
	own := make([][]int32, len(w.reaches))
	for i, e := range w.effects {
		v := returningVertex(e.instance)
		if e.unfelt == Doomed {
			v = wholeVertex(e.instance)
		}
		if g := w.groupOf[i]; e.unfelt != Private && (len(own[v]) == 0 || own[v][len(own[v])-1] != g) {
			own[v] = append(own[v], g)
		}
	}
	var number int32
	var callees []int32
	var spans []span
	finder := scc.Finder{Successors: w.successors, Component: func(members []int32) {
		var marks marks
		callees, spans = callees[:0], spans[:0]
		for _, v := range members {
			callees = w.successors(callees, v)
			if v == unseenVertex {
				marks = writesEscaped | writesUnknown | freesEscaped | freesUnknown | runsUnseen
			}
			for _, id := range own[v] {
				g := &w.groups[id]
				if marks |= g.marks; len(g.actors) == 0 || g.actors[len(g.actors)-1] != number {
					g.actors = append(g.actors, number)
				}
				spans = append(spans[:0], span{number, number})
			}
		}
		number += int32(len(spans))
		slices.Sort(callees)
		for _, v := range slices.Compact(callees) {
			spans, marks = append(spans, w.reaches[v].spans...), marks|w.reaches[v].marks
		}
		r := reach{slices.Clone(joinSpans(spans)), marks}
		for _, v := range members {
			w.reaches[v] = r
		}
	}}
	for id := range w.instances {
		finder.Search(returningVertex(int32(id)))
	}
	finder.Search(unseenVertex)
	if main := w.function(mainSymbol); main != nil {
		v := wholeVertex(w.states[main.id].shared - 1)
		finder.Search(v)
		w.mainThread = w.reaches[v]
	}
}

// joinSpans returns at most maxSpans ascending intervals that cover the given ones.
func joinSpans(spans []span) []span {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	for gap := int32(1); ; gap *= 2 {
		joined := spans[:0]
		for _, s := range spans {
			if n := len(joined); n > 0 && s.first <= joined[n-1].last+gap {
				joined[n-1].last = max(joined[n-1].last, s.last)
			} else {
				joined = append(joined, s)
			}
		}
		if spans = joined; len(spans) <= maxSpans {
			return spans
		}
	}
}

// includes reports whether r reaches one of the actors.
func (r *reach) includes(actors []int32) bool {
	for spans := r.spans; len(spans) > 0 && len(actors) > 0; {
		if actors[0] > spans[0].last {
			spans = spans[1:]
			continue
		}
		i, _ := slices.BinarySearch(actors, spans[0].first)
		if actors = actors[i:]; len(actors) > 0 && actors[0] <= spans[0].last {
			return true
		}
	}
	return false
}
