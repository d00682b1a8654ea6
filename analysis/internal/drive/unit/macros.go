package unit

import (
	"maps"
	"slices"
	"strings"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/source"
	"fencepost/internal/textfile"
)

// A macro is one #define, under whatever #if it stands.
type macro struct {
	parameters  []string
	replacement string
}

// macroSet holds the macros of one version of a file.
type macroSet struct {
	version codec.Sum
	byName  map[string][]macro
	names   []string // sorted
}

func readMacros(file *source.File, version codec.Sum) *macroSet {
	set := &macroSet{version: version, byName: map[string][]macro{}}
	for _, d := range file.Directives() {
		if d.Name != "define" || len(d.Tokens) == 0 {
			continue
		}
		var m macro
		name, rest := d.Tokens[0], d.Tokens[1:]
		if len(rest) > 0 && rest[0].Start == name.End && file.Text[name.End] == '(' {
			for ; len(rest) > 0 && file.Text[rest[0].Start] != ')'; rest = rest[1:] {
				if rest[0].Kind == source.Name {
					m.parameters = append(m.parameters, rest[0].Spell(file.Text))
				}
			}
			rest = rest[min(1, len(rest)):]
		}
		if len(rest) > 0 {
			m.replacement = string(file.Text[rest[0].Start:d.End])
		}
		set.byName[name.Spell(file.Text)] = append(set.byName[name.Spell(file.Text)], m)
	}
	set.names = slices.Sorted(maps.Keys(set.byName))
	return set
}

// macroSet reads each version of a file once.
func (l *Loader) macroSet(path string, version codec.Sum, read func() *source.File) *macroSet {
	known, ok := l.macroSets.Load(path)
	if !ok || known.(*macroSet).version != version {
		known = readMacros(read(), version)
		l.macroSets.Store(path, known)
	}
	return known.(*macroSet)
}

// macros returns those of all the unit's files, the system's too, and of its flags.
func (c *code) macros(flags []string) (sets []*macroSet) {
	for _, text := range c.Texts {
		sets = append(sets, c.loader.macroSet(text.Path, text.Sum, text.Source))
	}
	survey := c.loader.Survey(nil)
	for _, path := range c.SystemHeaders {
		sets = append(sets, c.loader.macroSet(path, survey.systemSum([]string{path}), func() *source.File {
			text, _ := textfile.ReadBytes(path, c.loader.texts.limit) // if it has gone, no patch is tried
			return source.New(text)
		}))
	}
	var defines strings.Builder
	for _, flag := range flags {
		if definition, ok := strings.CutPrefix(flag, "-D"); ok {
			defines.WriteString("#define " + strings.Replace(definition, "=", " ", 1) + "\n")
		}
	}
	return append(sets, readMacros(source.New([]byte(defines.String())), codec.Sum{}))
}

// startingWith returns the names in the set that are longer than prefix.
func (s *macroSet) startingWith(prefix string) []string {
	from, found := slices.BinarySearch(s.names, prefix)
	if found {
		from++
	}
	to := from
	for to < len(s.names) && strings.HasPrefix(s.names[to], prefix) {
		to++
	}
	return s.names[from:to]
}
