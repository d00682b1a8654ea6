package llvm

import (
	"cmp"
	"slices"
	"strconv"
)

// Text returns the definition as clang wrote it. An [ir.Loc] counts its lines.
func (f *Func) Text() string { return f.text }

// spell writes a name after its sigil, in a form that LLVM reads back.
func spell(sigil, name string) string {
	if _, end := number(name, 0); end == len(name) {
		return sigil + name
	}
	return sigil + `"` + name + `"`
}

// Spellings returns how each local is written, by its number.
func (b *Body) Spellings() []string {
	names := make([]string, b.Locals)
	for name, n := range b.named {
		names[n] = spell("%", name)
	}
	for written, n := range b.numbered {
		if n > 0 {
			names[n-1] = "%" + strconv.Itoa(written)
		}
	}
	return names
}

// Spelling returns how the symbol is written.
func (s *Symbol) Spelling() string { return spell("@", s.name) }

// Text returns the symbol's declaration or definition as clang wrote it.
func (s *Symbol) Text() string { return s.text }

// Variables returns the symbols of the variables and literals, by name.
func (m *Module) Variables() (list []*Symbol) {
	for _, sym := range m.symbols {
		if sym.Global != nil {
			list = append(list, sym)
		}
	}
	slices.SortFunc(list, func(a, b *Symbol) int { return cmp.Compare(a.name, b.name) })
	return list
}
