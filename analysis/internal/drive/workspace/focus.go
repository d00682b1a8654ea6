package workspace

import (
	"slices"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/build"
)

// limits bound the time of a save and the memory of the index. Sizes are in instructions.
type limits struct {
	programs      int // that a file is judged in
	whole         int // the other files of those programs
	neighbourhood int // the callees that are taken in place of more than that
	index         int // all the indexed files
}

var defaultLimits = limits{programs: 4, whole: 500_000, neighbourhood: 100_000, index: 5_000_000}

// focus returns the programs in which a file is judged. If they are too much to
// go through on every save, it is the file and its nearest callees: that proves
// less, since the callers are then unknown, but is as sound.
func (l limits) focus(all []program.Group, path string) []program.Group {
	var groups []program.Group
	var own []*unit.Unit
	others := 0
	for _, g := range all {
		if i := slices.IndexFunc(g.Units, func(u *unit.Unit) bool { return u.Path() == path }); i >= 0 {
			_, size := g.Size()
			if groups, others = append(groups, g), others+size-g.Units[i].Instructions(); !slices.Contains(own, g.Units[i]) {
				own = append(own, g.Units[i])
			}
		}
	}
	if len(groups) <= l.programs && others <= l.whole {
		return groups
	}
	parts := make([]program.Group, len(own))
	for i, u := range own {
		parts[i] = program.Around(groups, u, l.neighbourhood/len(own))
	}
	return parts
}

// company is a hash of groups, but for the units of one file.
func company(groups []program.Group, path string) codec.Sum {
	stamps := make([]codec.Sum, len(groups))
	for i, g := range groups {
		stamps[i] = g.Stamp(path)
	}
	return codec.Hash(&stamps)
}

func (o *opened) isHeader() bool { return build.IsHeader(o.real) }

// Stale returns those of the analysed files that would now give another result for the same text.
func (w *Workspace) Stale(paths []string) (stale []string) {
	scan, world := w.project.Scan(), w.world()
	var shared []program.Group
	for _, path := range paths {
		w.mu.Lock()
		o := w.open[path]
		w.mu.Unlock()
		if o == nil {
			continue
		}
		jobs, err := scan.Jobs(o.route)
		survey := w.pipeline.Loader.Survey(o.overlay)
		if err != nil || o.excluded != scan.Excluded(path) || slices.ContainsFunc(o.units, func(u *unit.Unit) bool {
			return u.Variant >= len(jobs) || !survey.Current(u, jobs[u.Variant]) || u.Reuse(jobs[u.Variant]).Stamp() != u.Stamp()
		}) {
			stale = append(stale, path)
			continue
		}
		groups := shared
		if route := unit.RealPath(o.route); !slices.Equal(world[route].units, o.units) {
			groups = w.pipeline.Groups(world.with(route, o.file).linked(), "")
		} else if shared == nil {
			shared = w.pipeline.Groups(world.linked(), "")
			groups = shared
		}
		if company(w.limits.focus(groups, o.route), o.route) != o.company {
			stale = append(stale, path)
			w.mu.Lock()
			o.relink = true
			w.mu.Unlock()
		}
	}
	return stale
}
