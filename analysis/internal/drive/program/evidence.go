package program

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/link"
)

// maxSketches bounds the files that are read only to learn whether they matter.
// With more, no program is complete.
const maxSketches = 500

// Files is what there is to link.
type Files struct {
	Units  []*unit.Unit // sorted by path
	Failed []string     // the files that some command could not compile
	Nearby []string     // the other files in the folders that were asked for, in any language
}

// member is a file as the linker sees it.
type member struct {
	link.File
	unit *unit.Unit // nil if it is unseen
}

// evidence gathers what tells how files are linked.
type evidence struct {
	Pipeline
	listings map[string]build.Listing // by the database's path
	members  []*member
	compiled map[string]bool // the real paths of the units
	hasMain  bool
	overflow bool // there are unseen files that members lacks
}

func (p Pipeline) gatherEvidence(files Files) *evidence {
	e := &evidence{Pipeline: p, listings: map[string]build.Listing{}, compiled: map[string]bool{}}
	for _, u := range files.Units {
		e.compiled[u.RealPath()] = true
		if _, known := e.listings[u.Job.Command.Source]; !known && u.Job.Command.HasDatabase() {
			e.listings[u.Job.Command.Source] = p.listings.Of(u.Job.Command)
		}
	}
	for rest := files.Units; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Path() == rest[0].Path() {
			n++
		}
		e.addVariants(rest[:n])
		rest = rest[n:]
	}
	if e.hasMain = slices.ContainsFunc(e.members, func(m *member) bool { return slices.Contains(m.Defines, link.Main) }); e.hasMain {
		for _, m := range e.members {
			m.readHeaders()
		}
	}
	e.addUnseen(files)
	slices.SortStableFunc(e.members, func(a, b *member) int { return cmp.Compare(a.Path, b.Path) })
	return e
}

// linkage is the programs that some members form.
type linkage struct {
	sum      codec.Sum
	programs []link.Program
}

// link returns the members' programs, which are shared. Most edits change no name, and so keep the last ones.
func (e *evidence) link() []link.Program {
	var input struct {
		files  []*link.File
		system []codec.Sum
	}
	for _, m := range e.members {
		if input.files = append(input.files, &m.File); m.unit != nil {
			input.system = append(input.system, m.unit.SystemSum)
		}
	}
	sum := codec.Hash(&input)
	if last := e.lastLinkage.Load(); last != nil && last.sum == sum {
		return last.programs
	}
	programs := link.Programs(input.files, link.Library{Has: inLibc, Declares: func(use link.Use) bool {
		u := e.members[use.File].unit
		return u == nil || u.FromSystem(string(use.Symbol))
	}})
	e.lastLinkage.Store(&linkage{sum, programs})
	return programs
}

// addVariants adds the ways to compile one file, but for those that repeat the code of another.
func (e *evidence) addVariants(units []*unit.Unit) {
	var variants []*member
	byObject := map[string]*member{}
	for _, u := range units {
		cmd := u.Job.Command
		i := slices.IndexFunc(variants, func(m *member) bool { return m.unit.SameCode(u) })
		if i < 0 {
			entrances := u.Entrances()
			i, variants = len(variants), append(variants, &member{unit: u, File: link.File{
				Names: link.Names{Defines: u.Link.Defines, Offers: u.Link.Offers, Uses: entrances.Uses},
				Path:  u.Path(), Unlisted: cmd.Donor != "",
				Starts: entrances.Starts, Handlers: entrances.Handlers,
			}})
		}
		variants[i].Builds = append(variants[i].Builds, fmt.Sprintf("%q", cmd.Flags))
		variants[i].PIC = variants[i].PIC || slices.Contains(cmd.Flags, "-fPIC") || slices.Contains(cmd.Flags, "-fpic")
		byObject[cmd.Object] = variants[i]
	}
	for _, object := range e.listings[units[0].Job.Command.Source][units[0].RealPath()] {
		for _, m := range variants {
			// An entry that repeats another's flags has no unit, so it may be any of them.
			if owner := byObject[object.Path]; owner == nil || owner == m {
				m.addObject(object)
			}
		}
	}
	e.members = append(e.members, variants...)
}

func (m *member) readHeaders() {
	headers := m.unit.Headers()
	m.Public = headers.Public
	for _, name := range m.unit.Entrances().Idle {
		if len(headers.Declared[name]) > 0 {
			m.Spare = append(m.Spare, name)
		}
	}
}

func (m *member) addObject(object build.Object) {
	if m.Exports = m.Exports || object.Exports; object.Target != "" && !slices.Contains(m.Targets, object.Target) {
		m.Targets = append(m.Targets, object.Target)
	}
}

// unseenPaths returns the files that the build may link and that have no unit, or lack one of their units.
func (e *evidence) unseenPaths(files Files) []string {
	paths := map[string]string{} // by real path
	unlistedMain := slices.ContainsFunc(e.members, func(m *member) bool { return m.Unlisted && slices.Contains(m.Defines, link.Main) })
	// Only a program with main can be complete, so no other is worth reading the rest of the build for.
	if e.hasMain {
		for _, listing := range e.listings {
			for path := range listing {
				paths[path] = path
			}
		}
		for _, path := range files.Nearby {
			if real := unit.RealPath(path); unlistedMain || !e.unlisted(real) {
				paths[real] = path
			}
		}
	}
	maps.DeleteFunc(paths, func(real, _ string) bool { return e.compiled[real] })
	for _, path := range slices.Concat(files.Failed, misread(files.Units)) {
		if real := unit.RealPath(path); unlistedMain || !e.unlisted(real) {
			paths[real] = path
		}
	}
	maps.DeleteFunc(paths, func(_, path string) bool { return !build.IsLinked(path) })
	for i := 0; i < len(files.Units) && len(paths) > 0; i++ {
		for _, text := range files.Units[i].Texts[1:] {
			// A fragment is seen where it is included.
			if build.IsLinked(text.Path) {
				if real := unit.RealPath(text.Path); len(e.objects(real)) == 0 {
					delete(paths, real)
				}
			}
		}
	}
	return slices.Sorted(maps.Values(paths))
}

// misread returns the files whose units may lack names that their real code has, unless no unit has proofs to lose.
func misread(units []*unit.Unit) (paths []string) {
	for _, u := range units {
		if u.Mismatch != "" {
			paths = append(paths, u.Path())
		}
	}
	if len(paths) == len(units) {
		return nil
	}
	return paths
}

// unlisted trusts a database to list all the C files of its build, but not all assembly.
func (e *evidence) unlisted(realPath string) bool {
	return len(e.listings) > 0 && len(e.objects(realPath)) == 0 && !build.IsAssembly(realPath)
}

func (e *evidence) objects(realPath string) (objects []build.Object) {
	for _, source := range slices.Sorted(maps.Keys(e.listings)) {
		objects = append(objects, e.listings[source][realPath]...)
	}
	return objects
}

func (e *evidence) addUnseen(files Files) {
	paths := e.unseenPaths(files)
	if e.overflow = len(paths) > maxSketches; e.overflow || len(paths) == 0 {
		return
	}
	known, byHeader := map[ir.Symbol]bool{}, map[string][]ir.Symbol{}
	for _, m := range e.members {
		for _, name := range slices.Concat(m.Defines, m.Offers) {
			known[name] = true
		}
		for name, headers := range m.unit.Headers().Declared {
			for _, header := range headers {
				byHeader[header] = append(byHeader[header], name)
			}
		}
	}
	sketches := make([]*sketch, len(paths))
	for i, path := range paths {
		if sketches[i] = e.sketches.of(path); sketches[i] == nil {
			e.overflow = true
			return
		}
		for _, name := range sketches[i].defines {
			known[name] = true
		}
	}
	headers := e.newHeaderSketches(files.Units)
	for i, path := range paths {
		real := unit.RealPath(path)
		m := &member{File: link.File{Names: headers.expand(path, sketches[i]).names(known, byHeader), Path: path, Unseen: true, Unlisted: e.unlisted(real)}}
		for _, object := range e.objects(real) {
			m.addObject(object)
		}
		e.members = append(e.members, m)
	}
}
