package program

import (
	"maps"
	"slices"

	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
)

// Around returns the part that u calls into of the groups that hold it, nearest first,
// as far as they agree on it and it fits into a number of instructions. The rest counts as unseen.
func Around(groups []Group, u *unit.Unit, room int) Group {
	groups = slices.DeleteFunc(slices.Clone(groups), func(g Group) bool { return !slices.Contains(g.Units, u) })
	part := Group{partial: true, judged: groups[0].judged, foreign: map[ir.Symbol]bool{}, entries: map[ir.Symbol]bool{}}
	homes := map[*unit.Unit]int{}
	for _, g := range groups {
		maps.Copy(part.foreign, g.foreign)
		maps.Copy(part.entries, g.entries)
		for _, other := range g.Units {
			homes[other]++
		}
	}
	providers := map[ir.Symbol]*unit.Unit{}
	for _, other := range groups[0].Units {
		for _, name := range other.Link.Defines {
			providers[name] = other
		}
	}
	taken := map[*unit.Unit]bool{u: true}
	for queue := []*unit.Unit{u}; len(queue) > 0; queue = queue[1:] {
		for _, name := range slices.Concat(queue[0].Link.Uses, queue[0].Link.Offers) {
			if other := providers[name]; other != nil && !taken[other] && homes[other] == len(groups) && other.Instructions() <= room {
				taken[other], queue, room = true, append(queue, other), room-other.Instructions()
			}
		}
	}
	part.Units = slices.DeleteFunc(slices.Clone(groups[0].Units), func(other *unit.Unit) bool { return !taken[other] })
	// What is left out still replaces the C library's functions, and weak or tentative definitions.
	left := map[ir.Symbol]bool{}
	for other := range homes {
		if !taken[other] {
			addAll(left, other.Link.Defines)
		}
	}
	for _, other := range part.Units {
		for _, name := range slices.Concat(other.Link.Uses, other.Link.Offers) {
			if left[name] && !taken[providers[name]] {
				part.foreign[name] = true
			}
		}
	}
	return part
}
