package program

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/link"
	"fencepost/analysis/internal/pointsto"
	"fencepost/analysis/internal/unit"
)

// Group is the units of one program.
type Group struct {
	Units []*unit.Unit

	missing []need                // only of a group with main
	partial bool                  // it is known to be a part of a program
	judged  map[*unit.Unit][]bool // by function; nil for all
	shares  bool                  // some unit is in another group too
}

type need struct {
	user *unit.Unit
	name ir.Symbol
}

// Groups puts units, which are sorted by path, into programs. Of the ways to
// compile one file, those that repeat the code of another are left out.
// Units of the file focus, if there is one, have all their functions judged.
func Groups(units []*unit.Unit, focus string) []Group {
	units = slices.CompactFunc(slices.Clone(units), func(a, b *unit.Unit) bool { return a.Path() == b.Path() && a.SameCode(b) })
	files := make([]*link.File, len(units))
	for i, u := range units {
		files[i] = &u.Link
	}
	programs := link.Programs(files, func(name ir.Symbol) bool { return libc.Lookup(string(name)) != nil })
	homes := make([]int, len(units))
	for _, p := range programs {
		for _, f := range p.Files {
			homes[f]++
		}
	}
	groups, judged := make([]Group, len(programs)), chooseCopies(units, focus)
	for i, p := range programs {
		g := &groups[i]
		g.judged = judged
		for _, f := range p.Files {
			g.Units, g.shares = append(g.Units, units[f]), g.shares || homes[f] > 1
		}
		for _, use := range p.Missing {
			if p.HasMain {
				g.missing = append(g.missing, need{units[use.File], use.Symbol})
			}
		}
	}
	return groups
}

// chooseCopies keeps a header full of inline functions from costing every file
// that includes it. A unit leaves out the ones it does not use, unless it is the
// first to hold one that no unit uses.
func chooseCopies(units []*unit.Unit, focus string) map[*unit.Unit][]bool {
	covered, judged := map[definition]bool{}, map[*unit.Unit][]bool{}
	for _, u := range units {
		for i := range u.Funcs {
			if f := &u.Funcs[i]; f.Pos.File != u.Path() && !u.Unused(i) {
				covered[definitionOf(f)] = true
			}
		}
	}
	for _, u := range units {
		used, needed := make([]bool, len(u.Funcs)), u.Path() == focus
		for i := range u.Funcs {
			if used[i] = !u.Unused(i); !used[i] && !covered[definitionOf(&u.Funcs[i])] {
				covered[definitionOf(&u.Funcs[i])], needed = true, true
			}
		}
		if !needed {
			judged[u] = used
		}
	}
	return judged
}

func (g Group) hasAssembly() bool {
	return slices.ContainsFunc(g.Units, func(u *unit.Unit) bool { return u.Assembly })
}

// loaders bring in code, or find it by name, while the program runs.
var loaders = []ir.Symbol{
	"dlopen", "dlmopen", "fdlopen", "dlsym", "dlvsym", "lt_dlopen", "lt_dlopenext", "g_module_open",
	"LoadLibraryA", "LoadLibraryW", "LoadLibraryExA", "LoadLibraryExW", "GetProcAddress",
}

// libraryNames returns the missing names that an installed library defines. Any
// other means a file of the user's that is not seen, and that may call anything.
func (g Group) libraryNames() (names []ir.Symbol) {
	for _, n := range g.missing {
		known := libc.Lookup(string(n.name)) != nil || pointsto.Standard(n.name) || slices.Contains(names, n.name)
		if !known && !slices.Contains(loaders, n.name) && n.user.FromSystem(string(n.name)) {
			names = append(names, n.name)
		}
	}
	return names
}

// Size counts the group's functions and their instructions.
func (g Group) Size() (functions, instructions int) {
	for _, u := range g.Units {
		functions, instructions = functions+len(u.Funcs), instructions+u.Instructions()
	}
	return functions, instructions
}

// Around returns the part of g that u calls into, nearest first, as far as fits
// into a number of instructions. The rest of the program counts as unseen.
func (g Group) Around(u *unit.Unit, room int) Group {
	providers := map[ir.Symbol]*unit.Unit{}
	for _, other := range g.Units {
		for _, name := range other.Link.Defines {
			providers[name] = other
		}
	}
	taken := map[*unit.Unit]bool{u: true}
	for queue := []*unit.Unit{u}; len(queue) > 0; queue = queue[1:] {
		for _, name := range queue[0].Link.Uses {
			if other := providers[name]; other != nil && !taken[other] && other.Instructions() <= room {
				taken[other], queue, room = true, append(queue, other), room-other.Instructions()
			}
		}
	}
	return Group{partial: true, judged: g.judged, Units: slices.DeleteFunc(slices.Clone(g.Units), func(other *unit.Unit) bool { return !taken[other] })}
}
