// Package link groups files into programs by the names they define and use, as
// a linker would. Where it cannot know how they are linked, the programs that it
// returns cover the plausible ways. It knows nothing of the files' code.
package link

import (
	"maps"
	"slices"

	"fencepost/analysis/internal/ir"
)

// Main is the function that makes a file the start of a program.
const Main ir.Symbol = "main"

// Names are a translation unit's external names, sorted.
type Names struct {
	Defines []ir.Symbol // no program holds two definitions of one of these
	Offers  []ir.Symbol // weak and tentative definitions, which may repeat
	Uses    []ir.Symbol // not defined here
}

// File is one way to compile a source file.
type File struct {
	Names
	Path   string
	Unseen bool // it is not compiled, and its names are guessed from its text

	// What the build says.
	Builds   []string // the flags of each command that gives this code, joined
	Unlisted bool     // there is a database, and it omits the file
	Targets  []string // the executables and libraries that it is compiled for, if they are known
	PIC      bool     // it is fit for a shared library
	Exports  bool     // it is compiled to give its names to other modules

	// What the code says.
	Starts   bool        // it has code that runs without a call, such as a constructor
	Handlers []ir.Symbol // the external functions without parameters that it does not use itself
	Spare    []ir.Symbol // the external functions that a header declares and that it does not use itself
	Public   bool        // a header that is written for other projects declares some of its names
}

// Library tells the names of the C library.
type Library struct {
	Has      func(ir.Symbol) bool
	Declares func(Use) bool // the file includes a system header that declares it
}

// Program is a set of files that can be linked.
type Program struct {
	Files   []int // indices, ascending
	Guests  []int // those that nothing needs, so their callers are not in the program
	Main    int   // the file with main, or -1
	Missing []Use // names that none of the files defines
	Open    bool  // further files may be linked in
	// Absent are files that may be linked in too, in any combination. Their code counts as unseen.
	Absent []int
	// Fallback marks a less likely way to link the files of another program.
	// Proofs must hold in it, but no finding may rest on it.
	Fallback bool
}

// Use is a name that a file needs.
type Use struct {
	File   int
	Symbol ir.Symbol
}

// Programs takes files that are sorted by path, and puts each one that is seen into
// a program that is no fallback. A file with main takes the files that it needs, and
// those that may be linked in beside them. The rest form programs without main, and
// so do the files of libraries, since the programs in view are not all their users.
func Programs(files []*File, libc Library) []Program {
	l := newLinker(files, libc)
	for _, main := range l.mains {
		l.noteNeeds(main)
	}
	l.findLibraries()
	l.findRunning()
	l.findVisitors()
	var programs []Program
	for _, main := range l.mains {
		if !files[main].Unseen {
			programs = append(programs, l.ways(main, l.adoptGuests)...)
		}
	}
	// A file that has rivals or variants comes last, to be taken by the files that need it.
	for _, late := range []bool{false, true} {
		for f, file := range files {
			if !file.Unseen && l.pending(f) && (l.contested(f) || l.varies(f)) == late {
				programs = append(programs, l.ways(f, l.gather)...)
			}
		}
	}
	// An unseen file matters for the files that it uses, unless unseen callers are already allowed for.
	for f, file := range files {
		if file.Unseen && !l.placed[f] && (!file.Unlisted || l.isMain(f)) && l.opensMore(f) {
			programs = append(programs, l.ways(f, func(*group) {})...)
		}
	}
	return programs
}

func (l *linker) opensMore(seed int) bool {
	return slices.ContainsFunc(l.attempts(seed, func(*group) {}), func(g *group) bool {
		return slices.ContainsFunc(g.files, func(f int) bool { return !l.files[f].Unseen && !l.opened[f] })
	})
}

type linker struct {
	files    []*File
	libc     Library
	mains    []int
	definers map[ir.Symbol][]int
	offerers map[ir.Symbol][]int
	users    map[ir.Symbol][]int
	variants map[string][]int // by path

	mainFolders map[string]bool // those with a main in or below them
	mainTargets map[string]bool

	// By file.
	neededBy [][]int // the mains
	visitors [][]Use // see findVisitors
	library  []bool  // it has users out of view
	running  []bool  // it may run though nothing in a program calls it
	placed   []bool  // it is in some program
	opened   []bool  // it is in a program whose main, if any, is unseen
}

func newLinker(files []*File, libc Library) *linker {
	n := len(files)
	l := &linker{
		files: files, libc: libc, variants: map[string][]int{}, mainFolders: map[string]bool{}, mainTargets: map[string]bool{},
		neededBy: make([][]int, n), library: make([]bool, n), running: make([]bool, n), placed: make([]bool, n), opened: make([]bool, n),
	}
	l.definers = l.filesBy(func(f *File) []ir.Symbol { return f.Defines })
	l.offerers = l.filesBy(func(f *File) []ir.Symbol { return f.Offers })
	l.users = l.filesBy(func(f *File) []ir.Symbol { return f.Uses })
	l.mains = l.definers[Main]
	for i, f := range files {
		l.variants[f.Path] = append(l.variants[f.Path], i)
	}
	for _, main := range l.mains {
		addFolders(l.mainFolders, files[main].Path)
		for _, target := range files[main].Targets {
			l.mainTargets[target] = true
		}
	}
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

func (l *linker) isMain(f int) bool {
	_, found := slices.BinarySearch(l.mains, f)
	return found
}

// pending reports whether a file still needs a program without main.
func (l *linker) pending(f int) bool { return !l.placed[f] || l.library[f] && !l.opened[f] }

// attempts links seed in the likeliest way, and then in those that cover the
// others: with each variant of the files, with the variants that are built
// together, and without what is only guessed.
func (l *linker) attempts(seed int, extend func(*group)) (groups []*group) {
	rounds, choices := 1, map[int]bool{}
	attempt := func(round int, build string) {
		for _, cautious := range []bool{false, true} {
			g := newGroup(seed, round, build, cautious)
			l.grow(g, seed)
			g.needed = len(g.files)
			extend(g)
			maps.Copy(choices, g.choices)
			if groups, rounds = append(groups, g), max(rounds, g.variants); len(g.guesses) == 0 {
				break
			}
		}
	}
	for round := 0; round < rounds; round++ {
		attempt(round, "")
	}
	for _, build := range l.sharedBuilds(choices) {
		attempt(0, build)
	}
	return groups
}

func (l *linker) noteNeeds(main int) {
	for _, g := range l.attempts(main, func(*group) {}) {
		for _, f := range g.files {
			if by := l.neededBy[f]; len(by) == 0 || by[len(by)-1] != main {
				l.neededBy[f] = append(by, main)
			}
		}
		// A file that lost a guess may have this program's calls, in whichever programs it ends up.
		for _, f := range g.rivals {
			l.library[f] = true
		}
	}
}

// ways returns the programs that start from seed.
func (l *linker) ways(seed int, extend func(*group)) (programs []Program) {
	groups := l.attempts(seed, extend)
	for i, g := range groups {
		p := l.finish(g)
		if g.cautious && len(g.guesses) > 1 {
			l.coverGuesses(&p, g, groups[i-1])
		}
		if same := slices.IndexFunc(programs, func(known Program) bool { return slices.Equal(known.Files, p.Files) }); same >= 0 {
			programs[same].Open = programs[same].Open || p.Open
			programs[same].Absent = append(programs[same].Absent, p.Absent...)
		} else {
			p.Fallback = i > 0
			programs = append(programs, p)
		}
	}
	narrowed := l.varies(seed) || slices.ContainsFunc(groups, func(g *group) bool { return g.narrowed })
	for _, f := range groups[0].files {
		// A file must still meet the variants of its other builds, and be judged without the stubs of its tests.
		if l.isMain(seed) || (!narrowed || l.builtOnlyWith(f, seed)) && !l.isStub(seed, f) {
			l.placed[f], l.opened[f] = true, l.opened[f] || !l.isMain(seed) || l.files[seed].Unseen
		}
	}
	return programs
}

func (l *linker) finish(g *group) Program {
	p := Program{Files: slices.Sorted(slices.Values(g.files)), Guests: g.guests, Main: -1, Open: g.open}
	if l.isMain(g.seed) {
		p.Main, p.Open = g.seed, p.Open || l.files[g.seed].Exports
	}
	for _, f := range p.Files {
		p.Open = p.Open || l.files[f].Unseen
		for _, name := range l.files[f].Uses {
			if !g.has(name) {
				p.Missing = append(p.Missing, Use{f, name})
			}
		}
	}
	return p
}

// coverGuesses makes the program of a cautious group stand for every mix of it and the
// bold one. Two programs cover one guess; of more, any may be right and the others wrong.
func (l *linker) coverGuesses(p *Program, cautious, bold *group) {
	absent := filter(bold.files, func(f int) bool { return !slices.Contains(cautious.files, f) })
	// A mix must not have room for a file that is in neither group.
	admitsMore := func(host int) bool {
		return slices.ContainsFunc(l.visitors[host], func(use Use) bool {
			return !slices.Contains(bold.files, use.File) && l.mayJoin(bold, use.File, host) && !l.belongsElsewhere(bold, use.File)
		})
	}
	guesses := slices.Concat(slices.Collect(maps.Keys(cautious.guesses)), slices.Collect(maps.Keys(bold.guesses)))
	if p.Main < 0 || l.finish(bold).Open || len(cautious.files)+len(absent) != len(bold.files) || slices.ContainsFunc(absent, admitsMore) ||
		slices.ContainsFunc(guesses, func(f int) bool { return !slices.Contains(absent, f) }) {
		p.Open = true
		return
	}
	p.Absent = slices.Sorted(slices.Values(absent))
}
