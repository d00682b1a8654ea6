package unit

import (
	"bytes"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"sync"
	"weak"

	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/link"
)

// Headers is what the user's headers say of a unit's external definitions.
type Headers struct {
	Declared map[ir.Symbol][]string // the headers' base names
	Public   bool                   // one of those is written for other projects
}

// Headers reads them on the first call.
func (u *Unit) Headers() Headers { return u.headers() }

var (
	exportWord    = regexp.MustCompile(`^(\w+(API|EXPORTS?|PUBLIC|DLL)|(API|EXPORT|DLL)_\w+|EXPORT|API|visibility|__visibility__|dllexport)$`)
	includeFolder = regexp.MustCompile(`(^|[/\\])include[/\\]`)
)

func (c *code) readHeaders() Headers {
	h, names := Headers{Declared: map[ir.Symbol][]string{}}, slices.Concat(c.Link.Defines, c.Link.Offers)
	for _, text := range c.Texts[1:] {
		if !build.IsHeader(text.Path) {
			continue
		}
		o, declares := outlineOf(text), false
		for _, name := range names {
			if o.words[string(name)] {
				h.Declared[name], declares = append(h.Declared[name], filepath.Base(text.Path)), true
			}
		}
		h.Public = h.Public || declares && (o.public || includeFolder.MatchString(link.Beyond(text.Path, c.Texts[0].Path)))
	}
	return h
}

// outline is what a header declares.
type outline struct {
	words  map[string]bool
	public bool // it is made ready for C++, or marks what it exports
}

// outlines spares each unit the reading of the headers that it shares with others.
var outlines sync.Map // weak.Pointer[Text] -> outline

func outlineOf(text *Text) outline {
	key := weak.Make(text)
	if known, ok := outlines.Load(key); ok {
		return known.(outline)
	}
	o := outline{outerWords(text.Source()), bytes.Contains(text.Bytes, []byte(`extern "C"`))}
	for word := range o.words {
		o.public = o.public || exportWord.MatchString(word)
	}
	if _, known := outlines.LoadOrStore(key, o); !known {
		runtime.AddCleanup(text, func(key weak.Pointer[Text]) { outlines.Delete(key) }, key)
	}
	return o
}
