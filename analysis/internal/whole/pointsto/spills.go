package pointsto

import (
	"cmp"
	"slices"
)

// A write that leaves its array member lands in the members beside it. Whether one
// stays inside is for the prover to say, so this package only names the writes in question.

// spills reports whether an access of some size at l could leave its array member for another part of the object.
func (l *location) spills(size int64) bool { return l.area(size) != l.reach(0, size) }

// MemberWrites returns the writes that are taken to stay inside an array member, sorted.
// Those of functions that never run are left out.
func (s *Solution) MemberWrites() []Site {
	w := s.live
	var sites []Site
	for id := range w.groups {
		g := &w.groups[id]
		if g.kind != frees && slices.ContainsFunc(w.sets.lists[g.addr], func(l int32) bool { return w.locations[l].spills(g.size) }) {
			sites = append(sites, w.Sites(Stores(id))...)
		}
	}
	slices.SortFunc(sites, func(a, b Site) int { return cmp.Or(cmp.Compare(a.Func, b.Func), cmp.Compare(a.At, b.At)) })
	return slices.Compact(sites)
}
