// Package link groups files into programs by the names they define and use, as
// a linker would. It knows nothing else of them.
package link

import (
	"path/filepath"
	"slices"

	"fencepost/analysis/internal/ir"
)

// Main is the function that makes a file the start of a program.
const Main ir.Symbol = "main"

// File is a translation unit's external names.
type File struct {
	Path    string
	Object  string      // where the build puts its code; empty if that is not known
	Defines []ir.Symbol // no program holds two definitions of one of these
	Offers  []ir.Symbol // weak and tentative definitions, which may repeat
	Uses    []ir.Symbol // not defined here
}

// Program is a set of files that can be linked.
type Program struct {
	Files   []int // indices, ascending
	HasMain bool
	Missing []Use // names that none of the files defines
}

// Use is a name that a file needs.
type Use struct {
	File   int
	Symbol ir.Symbol
}

// Programs puts each file into at least one program. A file with main takes
// the files it needs, so a library may be in several. A file that none needs
// joins a program that it calls into, and the rest form programs without main.
//
// standard reports whether the C library has a name too.
func Programs(files []*File, standard func(ir.Symbol) bool) []Program {
	l := newLinker(files, standard)
	for _, f := range l.mains {
		l.grow(l.start(f), f)
	}
	l.adoptUsers()
	for f := range files {
		if len(l.homes[f]) == 0 {
			l.grow(l.start(f), f)
			l.adoptUsers()
		}
	}
	programs := make([]Program, len(l.groups))
	for i, g := range l.groups {
		programs[i] = l.finish(g)
	}
	return programs
}

type linker struct {
	files    []*File
	standard func(ir.Symbol) bool
	mains    []int
	definers map[ir.Symbol][]int
	offerers map[ir.Symbol][]int
	users    map[ir.Symbol][]int

	groups []*group
	homes  [][]*group // by file
	placed []int      // files whose users adoptUsers has yet to see
}

// group is a program under construction.
type group struct {
	seed    int
	files   []int
	paths   map[string]bool
	defined map[ir.Symbol]bool
	offered map[ir.Symbol]bool
}

func newLinker(files []*File, standard func(ir.Symbol) bool) *linker {
	l := &linker{files: files, standard: standard, homes: make([][]*group, len(files))}
	l.definers = l.filesBy(func(f *File) []ir.Symbol { return f.Defines })
	l.offerers = l.filesBy(func(f *File) []ir.Symbol { return f.Offers })
	l.users = l.filesBy(func(f *File) []ir.Symbol { return f.Uses })
	l.mains = l.definers[Main]
	return l
}

func (l *linker) filesBy(names func(*File) []ir.Symbol) map[ir.Symbol][]int {
	index := map[ir.Symbol][]int{}
	for i, f := range l.files {
		for _, name := range names(f) {
			index[name] = append(index[name], i)
		}
	}
	return index
}

func (l *linker) start(seed int) *group {
	g := &group{seed: seed, paths: map[string]bool{}, defined: map[ir.Symbol]bool{}, offered: map[ir.Symbol]bool{}}
	l.groups = append(l.groups, g)
	return g
}

// grow adds a file to g, and all that it needs. Names with a choice of files
// wait until the others are resolved, which often takes the choice away.
func (l *linker) grow(g *group, file int) {
	var plain, contested []Use
	add := func(f int) {
		l.place(g, f)
		for _, name := range l.files[f].Uses {
			if len(l.definers[name]) == 1 {
				plain = append(plain, Use{f, name})
			} else {
				contested = append(contested, Use{f, name})
			}
		}
	}
	for add(file); len(plain)+len(contested) > 0; {
		var use Use
		if len(plain) > 0 {
			use, plain = plain[0], plain[1:]
		} else {
			use, contested = contested[0], contested[1:]
		}
		if f, ok := l.provider(g, use); ok {
			add(f)
		}
	}
}

func (l *linker) place(g *group, f int) {
	g.files = append(g.files, f)
	g.paths[l.files[f].Path] = true
	for _, name := range l.files[f].Defines {
		g.defined[name] = true
	}
	for _, name := range l.files[f].Offers {
		g.offered[name] = true
	}
	if len(l.homes[f]) == 0 {
		l.placed = append(l.placed, f)
	}
	l.homes[f] = append(l.homes[f], g)
}

// provider returns the file that g should take for a name, if it needs one.
func (l *linker) provider(g *group, use Use) (int, bool) {
	if g.defined[use.Symbol] {
		return 0, false
	}
	if f, ok := l.choose(g, use, l.definers[use.Symbol]); ok || g.offered[use.Symbol] {
		return f, ok
	}
	return l.choose(g, use, l.offerers[use.Symbol])
}

// choose picks the candidate nearest to the program's start, then to the user.
// It does not guess between different files that are equally near.
func (l *linker) choose(g *group, use Use, candidates []int) (int, bool) {
	best, bestScore, tied := -1, []int(nil), false
	for _, f := range candidates {
		if !l.fits(g, f) || slices.Contains(l.files[f].Defines, Main) || l.standard(use.Symbol) && l.belongsElsewhere(g, f) {
			continue
		}
		score := []int{l.nearness(f, g.seed), l.nearness(f, use.File)}
		switch order := slices.Compare(score, bestScore); {
		case order > 0:
			best, bestScore, tied = f, score, false
		case order == 0 && l.files[f].Path != l.files[best].Path:
			tied = true
		}
	}
	return best, best >= 0 && !tied
}

func (l *linker) fits(g *group, f int) bool {
	return !g.paths[l.files[f].Path] && !slices.ContainsFunc(l.files[f].Defines, func(name ir.Symbol) bool { return g.defined[name] })
}

// belongsElsewhere reports whether another program starts nearer to f than g
// does. One program's own getline is then not taken for the C library's in another.
func (l *linker) belongsElsewhere(g *group, f int) bool {
	own := l.nearness(f, g.seed)
	return slices.ContainsFunc(l.mains, func(main int) bool { return l.nearness(f, main) > own })
}

// nearness counts the folders that two files share. Those of their object files
// weigh more, since build systems keep a folder for each target.
func (l *linker) nearness(f, g int) int {
	const objectWeight = 1 << 16
	a, b := l.files[f], l.files[g]
	return objectWeight*SharedFolders(a.Object, b.Object) + SharedFolders(a.Path, b.Path)
}

// SharedFolders counts the folders that two paths start with.
func SharedFolders(a, b string) (shared int) {
	for i := 0; i < min(len(a), len(b)) && a[i] == b[i]; i++ {
		if a[i] == '/' || a[i] == filepath.Separator {
			shared++
		}
	}
	return shared
}

// adoptUsers places every homeless file that uses a placed one, since its calls
// count as well.
func (l *linker) adoptUsers() {
	for len(l.placed) > 0 {
		f := l.files[l.placed[0]]
		l.placed = l.placed[1:]
		for _, name := range slices.Concat(f.Defines, f.Offers) {
			for _, user := range l.users[name] {
				if len(l.homes[user]) == 0 {
					l.adopt(user)
				}
			}
		}
	}
}

// adopt adds a file to the nearest program that defines a name it uses.
func (l *linker) adopt(file int) {
	var best *group
	seen := map[*group]bool{}
	for _, name := range l.files[file].Uses {
		if l.standard(name) {
			continue
		}
		for _, provider := range slices.Concat(l.definers[name], l.offerers[name]) {
			for _, g := range l.homes[provider] {
				if !seen[g] && l.fits(g, file) && l.mayChoose(file, name, provider) &&
					(best == nil || l.nearness(file, g.seed) > l.nearness(file, best.seed)) {
					best, seen[g] = g, true
				}
			}
		}
	}
	if best != nil {
		l.grow(best, file)
	}
}

// mayChoose reports whether provider is the one nearest definition of a name that file uses.
func (l *linker) mayChoose(file int, name ir.Symbol, provider int) bool {
	own := l.nearness(file, provider)
	return !slices.ContainsFunc(l.definers[name], func(rival int) bool {
		return l.files[rival].Path != l.files[provider].Path && l.nearness(file, rival) >= own
	})
}

func (l *linker) finish(g *group) Program {
	slices.Sort(g.files)
	p := Program{Files: g.files, HasMain: g.defined[Main]}
	for _, f := range g.files {
		for _, name := range l.files[f].Uses {
			if !g.defined[name] && !g.offered[name] {
				p.Missing = append(p.Missing, Use{f, name})
			}
		}
	}
	return p
}
