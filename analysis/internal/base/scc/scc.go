// Package scc finds the strongly connected components of a graph that may be
// discovered as it is searched (Tarjan, "Depth-First Search and Linear Graph
// Algorithms").
package scc

import "math"

const finished = math.MaxInt32

// Finder searches one graph, whose vertices are small numbers.
type Finder struct {
	// Successors appends the vertices that v leads to. It is called once for each v.
	Successors func(list []int32, v int32) []int32
	// Component receives each component after all that it leads to. It must not keep members.
	Component func(members []int32)

	place []int32 // 0 if unseen, else the place on the stack from 1, or finished
	stack []int32
	edges []int32
	calls []frame
}

// frame is a vertex under search. Its successors are edges[first:], and those
// before next have been followed.
type frame struct{ vertex, low, first, next int32 }

// Search reports the components that root reaches and no earlier search did.
func (f *Finder) Search(root int32) {
	if f.placeOf(root) != 0 {
		return
	}
	for f.enter(root); len(f.calls) > 0; {
		top := &f.calls[len(f.calls)-1]
		if int(top.next) == len(f.edges) {
			f.leave()
			continue
		}
		w := f.edges[top.next]
		top.next++
		if place := f.placeOf(w); place == 0 {
			f.enter(w)
		} else {
			top.low = min(top.low, place)
		}
	}
}

func (f *Finder) placeOf(v int32) int32 {
	if missing := int(v) + 1 - len(f.place); missing > 0 {
		f.place = append(f.place, make([]int32, missing)...)
	}
	return f.place[v]
}

func (f *Finder) enter(v int32) {
	f.stack = append(f.stack, v)
	f.place[v] = int32(len(f.stack))
	first := int32(len(f.edges))
	f.calls = append(f.calls, frame{v, f.place[v], first, first})
	f.edges = f.Successors(f.edges, v)
}

func (f *Finder) leave() {
	top := f.calls[len(f.calls)-1]
	f.calls, f.edges = f.calls[:len(f.calls)-1], f.edges[:top.first]
	if top.low < f.place[top.vertex] {
		caller := &f.calls[len(f.calls)-1]
		caller.low = min(caller.low, top.low)
		return
	}
	members := f.stack[top.low-1:]
	for _, v := range members {
		f.place[v] = finished
	}
	f.Component(members)
	f.stack = f.stack[:top.low-1]
}
