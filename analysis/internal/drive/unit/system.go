package unit

import (
	"slices"

	"fencepost/analysis/internal/source"
	"fencepost/internal/textfile"
)

// FromSystem reports whether a name that the unit leaves undefined belongs to
// an installed library, and so not to a file of the user's.
// The IR does not say where a function was declared, so the headers are searched.
func (u *Unit) FromSystem(name string) bool {
	return slices.ContainsFunc(u.SystemHeaders, func(path string) bool {
		return remember(&u.loader.systemNames, path, func() map[string]bool { return u.loader.declaredIn(path) })[name]
	})
}

// declaredIn returns the words of a header that stand outside all braces, where members do not.
func (l *Loader) declaredIn(path string) map[string]bool {
	text, _ := textfile.ReadBytes(path, l.texts.limit) // without it, the program only counts as incomplete
	return outerWords(source.New(text))
}

func outerWords(file *source.File) map[string]bool {
	names, tokens := map[string]bool{}, file.Tokens()
	for i := 0; i < len(tokens); i++ {
		if tokens[i].Kind == source.Name {
			names[file.Spell(i)] = true
		} else if file.Spell(i) == "{" && file.Spell(i-1) != `"C"` {
			i = max(i, int(tokens[i].Match))
		}
	}
	// A header may rename what it declares, as with `#define open open64`.
	for _, d := range file.Directives() {
		if d.Name == "define" && len(d.Tokens) == 2 && d.Tokens[1].Kind == source.Name && names[d.Tokens[0].Spell(file.Text)] {
			names[d.Tokens[1].Spell(file.Text)] = true
		}
	}
	return names
}
