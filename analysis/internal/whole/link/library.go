package link

import (
	"path/filepath"
	"slices"

	"fencepost/analysis/internal/ir"
)

// findLibraries marks the files whose users are not all in view. Either the build
// says so, or only tests and examples use the file, or it shows two of three signs,
// each of which an application's file may show alone:
//
//   - it stands apart: it has not just one program, or lies outside that one's folder;
//   - it has a header that is written for other projects;
//   - it has a function in a header that only tests call, if anything does; or it lies beside a library's file.
func (l *linker) findLibraries() {
	if len(l.mains) == 0 {
		return
	}
	libraryFolders := map[string]bool{}
	var undecided []int // those with one of the first two signs
	for f, file := range l.files {
		if l.isMain(f) || file.Unseen {
			continue
		}
		apart := l.standsApart(f)
		oneSign := apart || file.Public
		if l.builtAsLibrary(f) || l.onlyTried(f) || apart && file.Public || oneSign && l.hasSpare(f) {
			l.library[f], libraryFolders[filepath.Dir(file.Path)] = true, true
		} else if oneSign {
			undecided = append(undecided, f)
		}
	}
	for _, f := range undecided {
		l.library[f] = l.library[f] || libraryFolders[filepath.Dir(l.files[f].Path)]
	}
	l.spread(l.library)
}

func (l *linker) builtAsLibrary(f int) bool {
	file, users := l.files[f], l.neededBy[f]
	// Some builds compile everything with -fPIC.
	return file.Exports || file.PIC && slices.ContainsFunc(users, func(main int) bool { return !l.files[main].PIC }) ||
		slices.ContainsFunc(file.Targets, func(target string) bool { return !l.mainTargets[target] })
}

// onlyTried reports whether all the programs that need f are tests or examples of it.
func (l *linker) onlyTried(f int) bool {
	return len(l.neededBy[f]) > 0 && l.allTrials(l.neededBy[f], f)
}

// onTrialSide reports whether f belongs to the tests or examples, and another file does not.
func (l *linker) onTrialSide(f, other int) bool {
	return IsTrial(l.files[f].Path, l.files[other].Path) && !IsTrial(l.files[other].Path, l.files[f].Path)
}

// isStub reports whether f belongs to the tests of a file, and defines a name that other code than those uses.
func (l *linker) isStub(f, of int) bool {
	return l.onTrialSide(f, of) && slices.ContainsFunc(l.files[f].Defines, func(name ir.Symbol) bool { return !l.allTrials(l.users[name], of) })
}

func (l *linker) allTrials(files []int, of int) bool {
	return !slices.ContainsFunc(files, func(f int) bool { return !IsTrial(l.files[f].Path, l.files[of].Path) })
}

func (l *linker) standsApart(f int) bool {
	users := l.neededBy[f]
	return len(users) == 0 || l.several(users) || !inFolderOf(l.files[f].Path, l.files[users[0]].Path)
}

func (l *linker) hasSpare(f int) bool {
	return slices.ContainsFunc(l.files[f].Spare, func(name ir.Symbol) bool { return l.allTrials(l.users[name], f) })
}
