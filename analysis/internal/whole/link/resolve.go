package link

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// group is a program under construction.
type group struct {
	seed     int
	round    int    // which variant it takes of a file, where nothing tells
	build    string // if set, the flags or the target whose variants it takes instead
	cautious bool   // it takes no definition on a guess

	files   []int
	needed  int // how many of the files the seed needs
	guests  []int
	paths   map[string]bool
	folders map[string]bool
	defined map[ir.Symbol]int // the definer's place in files
	offered map[ir.Symbol]bool
	barred  map[ir.Symbol]bool // it is to stay without a definition
	open    bool

	variants int          // the most that it had to choose from
	choices  map[int]bool // the variants that it had to choose from
	narrowed bool         // it left variants out, as those of other builds than its seed's
	guesses  map[int]bool // the files that may or may not be linked in
	rivals   []int        // the candidates for names that have several
}

func newGroup(seed, round int, build string, cautious bool) *group {
	return &group{
		seed: seed, round: round, build: build, choices: map[int]bool{}, cautious: cautious, paths: map[string]bool{}, folders: map[string]bool{},
		defined: map[ir.Symbol]int{}, offered: map[ir.Symbol]bool{}, barred: map[ir.Symbol]bool{}, guesses: map[int]bool{},
	}
}

func (g *group) defines(name ir.Symbol) bool {
	_, ok := g.defined[name]
	return ok
}

func (g *group) has(name ir.Symbol) bool { return g.defines(name) || g.offered[name] }

func (l *linker) place(g *group, f int) {
	file := l.files[f]
	for _, name := range file.Defines {
		if !g.defines(name) {
			g.defined[name] = len(g.files)
		}
	}
	for _, name := range file.Offers {
		g.offered[name] = true
	}
	g.files, g.paths[file.Path] = append(g.files, f), true
	addFolders(g.folders, file.Path)
}

// fits reports whether f can join g. The names of an unseen file may be under a false #if, so they clash with none.
func (l *linker) fits(g *group, f int) bool {
	file := l.files[f]
	return !g.paths[file.Path] && !l.isMain(f) && !slices.ContainsFunc(file.Defines, func(name ir.Symbol) bool {
		at, taken := g.defined[name]
		return g.barred[name] || taken && !file.Unseen && !l.files[g.files[at]].Unseen
	})
}

// grow adds a file to g, and all that it needs. Names with a choice of files wait
// until the others are resolved, which often takes the choice away; guesses come last.
func (l *linker) grow(g *group, file int) {
	const plain, contested, guessed = 0, 1, 2
	var queues [3][]Use
	add := func(f int) {
		l.place(g, f)
		// What a file only offers, another may override.
		for _, name := range slices.Concat(l.files[f].Uses, l.files[f].Offers) {
			if g.defines(name) {
				continue
			}
			switch definers := len(l.definers[name]); {
			case definers == 1:
				queues[plain] = append(queues[plain], Use{f, name})
			case definers > 1 || !g.offered[name] && len(l.offerers[name]) > 0:
				queues[contested] = append(queues[contested], Use{f, name})
			}
		}
	}
	for add(file); ; {
		q := slices.IndexFunc(queues[:], func(queue []Use) bool { return len(queue) > 0 })
		if q < 0 {
			return
		}
		use := queues[q][0]
		queues[q] = queues[q][1:]
		switch candidates, sure := l.providers(g, use); {
		case len(candidates) == 0:
		case sure:
			add(candidates[0])
		case q != guessed:
			queues[guessed] = append(queues[guessed], use)
		default:
			if f, ok := l.guess(g, use, candidates); ok {
				add(f)
			}
		}
	}
}

// providers returns the files that may give g a name, and whether there is just one, which surely does.
func (l *linker) providers(g *group, use Use) (candidates []int, sure bool) {
	name := use.Symbol
	if g.defines(name) || g.barred[name] {
		return nil, false
	}
	standard := l.libc.Has(name)
	strong, weak := l.definers[name], l.offerers[name]
	if g.offered[name] {
		weak = nil
	}
	candidates = l.plausible(g, slices.Concat(strong, weak), standard || g.offered[name])
	if len(candidates) == 0 {
		// The linker may yet take a file that seems to clash.
		g.rivals = append(g.rivals, filter(strong, func(f int) bool {
			return !standard && !g.has(name) && !g.paths[l.files[f].Path] && !l.isMain(f)
		})...)
		return nil, false
	}
	f := candidates[0]
	// A library does not come with the stubs of its tests.
	stub := !l.isMain(g.seed) && IsTrial(l.files[f].Path, l.files[use.File].Path)
	if l.sameTarget(g, f) {
		// The target holds them all, so the strong one wins.
		own := filter(candidates, func(f int) bool { return slices.Contains(strong, f) })
		return candidates, len(own) < 2 && !(stub && l.onTrialSide(f, use.File))
	}
	return candidates, len(candidates) == 1 && !g.offered[name] && !l.omitted(g, f) && !stub && !(standard && l.libc.Declares(use))
}

// plausible keeps the candidates that nothing speaks against. Unless g can do
// without them, an objection to all is none.
func (l *linker) plausible(g *group, candidates []int, optional bool) []int {
	candidates = filter(candidates, func(f int) bool { return l.fits(g, f) && l.variant(g, f) == f })
	if own := filter(candidates, func(f int) bool { return l.sameTarget(g, f) }); len(own) > 0 {
		return own
	}
	for _, objection := range []func(*group, int) bool{l.omitted, l.belongsElsewhere} {
		if rest := filter(candidates, func(f int) bool { return !objection(g, f) }); len(rest) > 0 || optional {
			candidates = rest
		}
	}
	return candidates
}

// guess returns the candidate nearest to the program's start, then to the user, and
// an override before a default. It does not choose between equals.
func (l *linker) guess(g *group, use Use, candidates []int) (int, bool) {
	if strong := filter(candidates, func(f int) bool { return slices.Contains(l.definers[use.Symbol], f) }); len(strong) > 0 {
		candidates = strong
	}
	best, bestScore, tied := -1, []int(nil), false
	for _, f := range candidates {
		g.guesses[f] = true
		path := l.files[f].Path
		score := []int{SharedFolders(path, l.files[g.seed].Path), SharedFolders(path, l.files[use.File].Path)}
		if order := slices.Compare(score, bestScore); order >= 0 {
			best, bestScore, tied = f, score, order == 0
		}
	}
	if len(candidates) > 1 {
		g.rivals = append(g.rivals, candidates...)
	}
	if g.cautious || tied {
		g.barred[use.Symbol] = true
		return 0, false
	}
	return best, true
}

// sameTarget reports whether f is compiled for everything that g's seed is.
func (l *linker) sameTarget(g *group, f int) bool {
	targets := l.files[g.seed].Targets
	return len(targets) > 0 && !slices.ContainsFunc(targets, func(t string) bool { return !slices.Contains(l.files[f].Targets, t) })
}

// omitted reports whether the build that has g's seed leaves f out.
func (l *linker) omitted(g *group, f int) bool {
	return l.files[f].Unlisted && !l.files[g.seed].Unlisted
}

// belongsElsewhere reports whether f is another program's. Unless the build tells,
// that is so if a folder holds f and a main, but nothing of g.
func (l *linker) belongsElsewhere(g *group, f int) bool {
	if len(l.files[f].Targets) > 0 && len(l.files[g.seed].Targets) > 0 {
		return l.ofOtherExecutables(g, f)
	}
	for folder := range folders(l.files[f].Path) {
		if l.mainFolders[folder] {
			return !g.folders[folder]
		}
	}
	return false
}

func (l *linker) ofOtherExecutables(g *group, f int) bool {
	targets := l.files[f].Targets
	return len(targets) > 0 && !slices.ContainsFunc(targets, func(t string) bool {
		return !l.mainTargets[t] || slices.Contains(l.files[g.seed].Targets, t)
	})
}

func filter(files []int, keep func(int) bool) (kept []int) {
	for _, f := range files {
		if keep(f) {
			kept = append(kept, f)
		}
	}
	return kept
}
