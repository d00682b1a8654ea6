package pointsto

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"fencepost/analysis/internal/ir"
)

//go:embed standard.txt
var standardText string

var standardNames = sync.OnceValues(func() (names map[string]bool, prefixes []string) {
	names = map[string]bool{}
	for line := range strings.Lines(standardText) {
		line, _, _ = strings.Cut(line, "#")
		for word := range strings.FieldsSeq(line) {
			if prefix, ok := strings.CutSuffix(word, "*"); ok {
				prefixes = append(prefixes, prefix)
			} else {
				names[word] = true
			}
		}
	}
	return names, prefixes
})

// Standard reports whether a name that has no model belongs to the C library,
// which knows none of a program's names. Any other undefined name shows that
// files of the program are missing.
func Standard(s ir.Symbol) bool {
	names, prefixes := standardNames()
	return names[string(s)] || slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(string(s), p) })
}

// replacesLibrary reports whether the C library or the compiler calls a
// program's own function of this name.
func replacesLibrary(s ir.Symbol) bool {
	switch s {
	case "malloc", "calloc", "realloc", "free", "memalign", "aligned_alloc", "posix_memalign", "sbrk", "memcpy", "memmove", "memset":
		return true
	}
	return strings.HasPrefix(string(s), "_")
}
