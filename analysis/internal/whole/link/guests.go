package link

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// findVisitors lists for each file the uses of its names that may run in a program that does not need the user.
func (l *linker) findVisitors() {
	l.visitors = make([][]Use, len(l.files))
	for host, file := range l.files {
		for _, name := range slices.Concat(file.Defines, file.Offers) {
			for _, users := range [][]int{l.users[name], l.offerers[name]} {
				for _, f := range users {
					// Some code out of view calls a file that no program needs. A library is judged apart for that.
					spare := len(l.neededBy[f]) == 0 && !(l.library[f] && l.library[host]) && !l.libc.Has(name)
					if !l.isMain(f) && (spare || l.running[f] || l.files[f].Unseen) {
						l.visitors[host] = append(l.visitors[host], Use{f, name})
					}
				}
			}
		}
	}
}

// adoptGuests adds the files that g does not need, but that may be linked in and then act on its names.
func (l *linker) adoptGuests(g *group) {
	for i := 0; i < len(g.files); i++ {
		host := g.files[i]
		for _, use := range l.visitors[host] {
			if f := use.File; !g.paths[l.files[f].Path] && l.mayJoin(g, f, host) && !l.belongsElsewhere(g, f) && l.variant(g, f) == f {
				l.adopt(g, f, use.Symbol)
			}
		}
	}
}

func (l *linker) mayJoin(g *group, f, host int) bool {
	// That an unseen file uses the same library does not make it a part of the program.
	stranger := l.files[f].Unseen && l.library[host] && !l.sameTarget(g, f) && !inFolderOf(l.files[f].Path, l.files[g.seed].Path)
	return l.running[f] || !l.omitted(g, f) && !stranger
}

func (l *linker) adopt(g *group, f int, name ir.Symbol) {
	if !l.fits(g, f) {
		// It may take the place of another guest, but not of a file that is needed.
		g.open = g.open || !slices.ContainsFunc(l.files[f].Defines, func(name ir.Symbol) bool {
			at, taken := g.defined[name]
			return g.barred[name] || taken && at < g.needed
		})
		return
	}
	if !l.sameTarget(g, f) && l.hasRivals(name) {
		// It may mean another definition, so only the fallback takes it.
		if g.guesses[f] = true; !g.cautious {
			return
		}
	}
	if len(l.neededBy[f]) == 0 {
		g.guests = append(g.guests, f)
	}
	l.grow(g, f)
}

// hasRivals reports whether several source files define a name.
func (l *linker) hasRivals(name ir.Symbol) bool { return l.several(l.definers[name]) }

// unique reports whether a program without main can have a name from one source file only.
func (l *linker) unique(name ir.Symbol) bool {
	return !l.libc.Has(name) && !(l.hasRivals(name) && l.several(filter(l.definers[name], func(f int) bool { return !l.isMain(f) })))
}

// several reports whether files, which ascend, are of more than one source file.
func (l *linker) several(files []int) bool {
	return len(files) > 1 && l.files[files[0]].Path != l.files[files[len(files)-1]].Path
}

// contested reports whether something else may stand for one of f's definitions.
func (l *linker) contested(f int) bool {
	return slices.ContainsFunc(l.files[f].Defines, func(name ir.Symbol) bool {
		return l.libc.Has(name) || slices.ContainsFunc(slices.Concat(l.definers[name], l.offerers[name]), func(other int) bool {
			return l.files[other].Path != l.files[f].Path && !l.isMain(other)
		})
	})
}

// gather adds to a program without main the pending files that use it, so that
// a library is analysed in one piece. That must not settle a choice of definitions.
func (l *linker) gather(g *group) {
	if l.contested(g.seed) {
		return
	}
	for i := 0; i < len(g.files); i++ {
		host := l.files[g.files[i]]
		for _, name := range slices.Concat(host.Defines, host.Offers) {
			if !l.unique(name) {
				continue
			}
			for _, f := range l.users[name] {
				// A test's files would bring in its stubs.
				if l.pending(f) && l.fits(g, f) && l.variant(g, f) == f && !l.contested(f) && !l.files[f].Unseen &&
					l.files[f].Unlisted == l.files[g.seed].Unlisted && !IsTrial(l.files[f].Path, l.files[g.seed].Path) && !l.isStub(g.seed, f) {
					l.grow(g, f)
				}
			}
		}
	}
}

// findRunning marks the files with constructors or interrupt handlers, and all that they need.
func (l *linker) findRunning() {
	for f, file := range l.files {
		unused := func(name ir.Symbol) bool { return len(l.users[name]) == 0 }
		l.running[f] = !l.isMain(f) && (file.Starts || !l.library[f] && !file.Unlisted && slices.ContainsFunc(file.Handlers, unused))
	}
	l.spread(l.running)
}

// spread marks the only definers of what the marked files use.
func (l *linker) spread(marked []bool) {
	var queue []int
	for f, is := range marked {
		if is {
			queue = append(queue, f)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, name := range l.files[queue[0]].Uses {
			if !l.unique(name) {
				continue
			}
			for _, f := range l.definers[name] {
				if !marked[f] && !l.isMain(f) {
					marked[f], queue = true, append(queue, f)
				}
			}
		}
	}
}
