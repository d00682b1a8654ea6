package program

import (
	"maps"
	"slices"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/whole/link"
	"fencepost/analysis/internal/whole/pointsto"
)

// Group is the units of one program.
type Group struct {
	Units []*unit.Unit

	missing  []need                // only of a group with main
	foreign  map[ir.Symbol]bool    // what the program's unseen files define
	entries  map[ir.Symbol]bool    // functions with callers out of view, though the program may be complete
	shared   []ir.Symbol           // the names of files that may be linked in too, sorted
	partial  bool                  // it is, or may be, only a part of a program
	fallback bool                  // see [link.Program]
	judged   map[*unit.Unit][]bool // by function; nil for all
	shares   bool                  // some unit is in another group too
}

type need struct {
	user *unit.Unit
	name ir.Symbol
}

// Groups puts files into programs. Those that assume least come first, so that hovers use them.
// Units of the file focus, if there is one, have all their functions judged.
func (p Pipeline) Groups(all Files, focus string) []Group {
	e := p.gatherEvidence(all)
	var units []*unit.Unit
	for _, m := range e.members {
		if m.unit != nil {
			units = append(units, m.unit)
		}
	}
	programs, homes := e.link(), make([]int, len(e.members))
	for _, p := range programs {
		for _, f := range p.Files {
			homes[f]++
		}
	}
	var open, rest []Group
	judged := chooseCopies(units, focus)
	for _, p := range programs {
		g := e.group(p)
		g.judged, g.shares = judged, slices.ContainsFunc(p.Files, func(f int) bool { return homes[f] > 1 })
		switch {
		case len(g.Units) == 0:
		case g.partial && !g.fallback:
			open = append(open, g)
		default:
			rest = append(rest, g)
		}
	}
	return append(open, rest...)
}

func inLibc(name ir.Symbol) bool { return libc.Lookup(string(name)) != nil || pointsto.Standard(name) }

func (e *evidence) group(p link.Program) Group {
	g := Group{partial: p.Open || p.Main < 0 || e.overflow, fallback: p.Fallback, foreign: map[ir.Symbol]bool{}, entries: map[ir.Symbol]bool{}}
	for _, f := range p.Files {
		m := e.members[f]
		if m.unit == nil {
			addAll(g.foreign, m.Defines)
			continue
		}
		if g.Units = append(g.Units, m.unit); p.Main >= 0 {
			e.exposeIncluded(&g, m.unit)
		}
		if slices.Contains(p.Guests, f) {
			addAll(g.entries, m.Defines)
		}
	}
	for _, use := range p.Missing {
		if u := e.members[use.File].unit; u != nil && p.Main >= 0 {
			g.missing = append(g.missing, need{u, use.Symbol})
		}
	}
	e.allowForAbsent(&g, p)
	return g
}

// allowForAbsent gives unseen code the names that the files use which may be linked in too.
func (e *evidence) allowForAbsent(g *Group, p link.Program) {
	if len(p.Absent) == 0 {
		return
	}
	defined := map[ir.Symbol]bool{}
	for _, f := range slices.Concat(p.Files, p.Absent) {
		addAll(defined, slices.Concat(e.members[f].Defines, e.members[f].Offers))
	}
	for _, f := range p.Absent {
		m := e.members[f]
		g.shared = slices.Concat(g.shared, m.Defines, m.Offers, m.Uses)
		g.partial = g.partial || m.unit.Assembly || m.Starts || m.unit.Entrances().Assembles
		for _, name := range m.Uses {
			if n := (need{m.unit, name}); !defined[name] {
				g.missing, g.partial = append(g.missing, n), g.partial || !inLibc(name) && !n.installed()
			}
		}
	}
	slices.Sort(g.shared)
}

func addAll(set map[ir.Symbol]bool, names []ir.Symbol) {
	for _, name := range names {
		set[name] = true
	}
}

// exposeIncluded deals with a library that a test includes in place of linking it.
// Other users may include it too, unless it is a C file that is also judged by itself.
func (e *evidence) exposeIncluded(g *Group, u *unit.Unit) {
	if !link.IsTrial(u.Path(), "") {
		return
	}
	for i, f := range u.Funcs {
		switch {
		case f.System || u.Unused(i) || !link.IsTrial(u.Path(), f.Pos.File) || link.IsTrial(f.Pos.File, u.Path()):
		case f.External && !f.Inline:
			g.partial = g.partial || !e.compiled[unit.RealPath(f.Pos.File)]
		case build.IsHeader(f.Pos.File):
			g.entries[f.Symbol] = true
		}
	}
}

// Stamp differs between groups that may give other results for the file at path, if its own units are the same.
func (g Group) Stamp(path string) codec.Sum {
	all := struct {
		units                    []codec.Sum
		foreign, entries, shared []ir.Symbol
		partial, fallback        bool
	}{nil, slices.Sorted(maps.Keys(g.foreign)), slices.Sorted(maps.Keys(g.entries)), g.shared, g.partial, g.fallback}
	for _, u := range g.Units {
		if u.Path() != path {
			all.units = append(all.units, u.Stamp())
		}
	}
	return codec.Hash(&all)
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

func (n need) installed() bool {
	return !slices.Contains(loaders, n.name) && n.user.FromSystem(string(n.name))
}

// libraryNames returns the missing names that an installed library defines. Any
// other means a file of the user's that is not seen, and that may call anything.
func (g Group) libraryNames() (names []ir.Symbol) {
	for _, n := range g.missing {
		known := inLibc(n.name) || slices.Contains(names, n.name)
		if !known && n.installed() {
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
