package link

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// adoptGuests adds the files that g does not need, but that may be linked in and then act on its names.
func (l *linker) adoptGuests(g *group) {
	for i := 0; i < len(g.files); i++ {
		host := g.files[i]
		for _, name := range slices.Concat(l.files[host].Defines, l.files[host].Offers) {
			for _, f := range slices.Concat(l.users[name], l.offerers[name]) {
				if !g.paths[l.files[f].Path] && l.acts(g, f, host, name) && !l.belongsElsewhere(g, f) && l.variant(g, f) == f {
					l.adopt(g, f, name)
				}
			}
		}
	}
}

// acts reports whether f's use of one of the host's names may run in g.
func (l *linker) acts(g *group, f, host int, name ir.Symbol) bool {
	switch {
	case l.isMain(f):
		return false
	case l.running[f]:
		return true
	case l.files[f].Unseen:
		// That it uses the same library does not make it a part of the program.
		return !l.library[host] || l.sameTarget(g, f) || inFolderOf(l.files[f].Path, l.files[g.seed].Path)
	}
	// Some code out of view calls a file that no program needs. A library is judged apart for that.
	return len(l.neededBy[f]) == 0 && !l.omitted(g, f) && !(l.library[f] && l.library[host]) && !l.libc.Has(name)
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
func (l *linker) hasRivals(name ir.Symbol) bool {
	definers := l.definers[name]
	return len(definers) > 1 && l.files[definers[0]].Path != l.files[definers[len(definers)-1]].Path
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
			if l.libc.Has(name) || l.hasRivals(name) {
				continue
			}
			for _, f := range l.users[name] {
				// A test's files would bring in its stubs.
				if l.pending(f) && l.fits(g, f) && l.variant(g, f) == f && !l.contested(f) && !l.files[f].Unseen &&
					l.files[f].Unlisted == l.files[g.seed].Unlisted && !IsTrial(l.files[f].Path, l.files[g.seed].Path) {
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
			if l.libc.Has(name) || l.hasRivals(name) {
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
