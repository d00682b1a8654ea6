package llvm

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
)

// assemblyWords returns what may be the name of a symbol in assembly, with and
// without the underscore that some targets put before a C name.
func assemblyWords(text string) (words []string) {
	apart := func(r rune) bool {
		return r != '_' && r != '.' && r < 0x80 && !isDigit(byte(r)) && (r|0x20 < 'a' || r|0x20 > 'z')
	}
	for word := range strings.FieldsFuncSeq(unescape(text), apart) {
		if !isDigit(word[0]) {
			words = append(words, word, strings.TrimPrefix(word, "_"))
		}
	}
	slices.Sort(words)
	return slices.Compact(words)
}

// NamedBy returns the symbols that inline assembly may name: of this file, and of any other.
func (m *Module) NamedBy(template string) (symbols []ir.Symbol) {
	for _, word := range assemblyWords(template) {
		symbols = append(symbols, m.qualify(word, linkage{}), m.qualify(word, linkage{local: true}))
	}
	return symbols
}

// exposeToAssembly exposes what is named by assembly that no analysed function holds.
func (r *resolver) exposeToAssembly() {
	for _, text := range r.m.looseAssembly {
		for _, word := range assemblyWords(text) {
			r.exposeAll(Operand{Symbol: r.m.symbols[word]})
		}
	}
}
