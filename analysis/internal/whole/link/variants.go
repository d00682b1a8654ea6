package link

import (
	"maps"
	"slices"
)

// varies reports whether there are other ways to compile f's source.
func (l *linker) varies(f int) bool { return len(l.variants[l.files[f].Path]) > 1 }

// variant returns the one of the ways to compile f's source that g takes.
func (l *linker) variant(g *group, f int) int {
	all, seed := l.variants[l.files[f].Path], l.files[g.seed]
	if len(all) == 1 || l.files[f].Path == seed.Path {
		return f
	}
	own := l.possibleVariants(g, all)
	g.variants, g.narrowed = max(g.variants, len(own)), g.narrowed || len(own) < len(all)
	if len(own) == 1 {
		return own[0]
	}
	for _, v := range own {
		g.choices[v] = true
	}
	if built := filter(own, func(v int) bool { return g.build != "" && slices.Contains(l.buildsOf(v), g.build) }); len(built) > 0 {
		own = built
	}
	return own[(slices.Index(l.variants[seed.Path], g.seed)+g.round)%len(own)]
}

// possibleVariants keeps those of a file's variants that g's seed may be built with.
func (l *linker) possibleVariants(g *group, all []int) []int {
	seed := l.files[g.seed]
	own := filter(all, func(v int) bool { return l.sameTarget(g, v) })
	if len(own) == 0 && l.varies(g.seed) && len(seed.Targets) == 0 {
		// The database holds several builds. Flags tell only if they do so for each of the seed's.
		for _, build := range seed.Builds {
			built := filter(all, func(v int) bool { return slices.Contains(l.files[v].Builds, build) })
			if len(built) == 0 {
				return all
			}
			own = append(own, built...)
		}
		slices.Sort(own)
		own = slices.Compact(own)
	}
	if len(own) == 0 {
		own = filter(all, func(v int) bool { return !l.ofOtherExecutables(g, v) })
	}
	if len(own) == 0 {
		return all
	}
	return own
}

func (l *linker) buildsOf(f int) []string {
	return slices.Concat(l.files[f].Builds, l.files[f].Targets)
}

// sharedBuilds returns the flags and targets that variants of different files have in common.
func (l *linker) sharedBuilds(variants map[int]bool) []string {
	holder, shared := map[string]string{}, map[string]bool{}
	for v := range variants {
		for _, build := range l.buildsOf(v) {
			if path, held := holder[build]; held && path != l.files[v].Path {
				shared[build] = true
			}
			holder[build] = l.files[v].Path
		}
	}
	return slices.Sorted(maps.Keys(shared))
}

// builtOnlyWith reports whether the variants that suit seed are all that f can meet.
func (l *linker) builtOnlyWith(f, seed int) bool {
	file, targets := l.files[f], l.files[seed].Targets
	if len(targets) == 0 {
		return l.varies(f) || !l.varies(seed)
	}
	return len(file.Targets) > 0 && !slices.ContainsFunc(file.Targets, func(t string) bool { return !slices.Contains(targets, t) })
}
