package unit

import (
	"bytes"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// A baseline is code that clang compiled whole, with what it takes to patch it.
type baseline struct {
	*code
	file      *source.File
	blocks    []block
	mayEmpty  []bool // by block
	reach     *reach
	late      map[ir.Symbol]int // the last line at which a name that the unit does not define may be declared
	globalAt  map[ir.Symbol]int
	funcAt    map[ir.Symbol]int
	mentioned map[ir.Symbol]int // how often, by functions and by the contents of globals
	types     map[codec.Sum]bool
	structs   func() map[codec.Sum]bool // that the debug info describes

	inside, after []traits // by block: of its body, and of what stands between it and the next

	lastControl struct {
		sync.Mutex
		changed []bool
		legacy  *legacy
	}
}

// newBaseline returns nil for code that is not worth patching, or not safe to patch.
func (c *code) newBaseline() *baseline {
	const leastInstructions = 1500 // below that, clang's time is mostly its start and the headers
	if c.shelf.resident == nil || c.pack == nil || c.Instructions() < leastInstructions ||
		slices.ContainsFunc(c.Funcs, isOutlined) {
		return nil
	}
	b := &baseline{
		code: c, file: c.shelf.resident.source(c.Texts[0].Path), globalAt: map[ir.Symbol]int{}, funcAt: map[ir.Symbol]int{},
		mentioned: map[ir.Symbol]int{}, types: map[codec.Sum]bool{},
		structs: sync.OnceValue(c.shelf.resident.module.DescribedStructs),
	}
	for i, g := range c.Globals {
		if g.Name == "" && strings.Contains(string(g.Symbol), "#") { // equal literals are numbered as they are emitted
			return nil
		}
		b.globalAt[g.Symbol] = i
		for _, cell := range g.Init {
			b.mentioned[cell.Target]++
		}
	}
	for i, f := range c.shelf.resident.module.Funcs {
		b.funcAt[f.Decl.Symbol] = i
		for _, symbol := range f.Mentions().Symbols {
			b.mentioned[symbol]++
		}
		for _, t := range f.Mentions().Types {
			b.types[t] = true
		}
	}
	b.blocks = blocksOf(b.file)
	b.findTraits()
	b.findLateDeclarations()
	b.findEmptiable()
	return b
}

// isOutlined reports whether clang made f from a part of a body. It numbers such functions across the file.
func isOutlined(f Function) bool {
	return strings.Contains(f.Name, ".") || strings.Contains(f.Name, "_block_invoke")
}

// findEmptiable picks the blocks that clang agrees are one function, that mean nothing to the others, and that include no file.
func (b *baseline) findEmptiable() {
	definitions := make([]int, len(b.blocks))
	b.mayEmpty = make([]bool, len(b.blocks))
	for k, f := range b.Funcs {
		if i := blockAt(b.blocks, f.Pos.Line); f.Pos.File == b.Texts[0].Path && i >= 0 && f.Pos.Line <= b.blocks[i].last {
			definitions[i]++
			b.mayEmpty[i] = definitions[i] == 1 && f.Pos.Line == b.blocks[i].first && b.blocks[i].alone &&
				b.inside[i]&reachesOut == 0 && !b.usesEarly(b.shelf.resident.module.Funcs[k], f.Pos.Line)
		}
	}
	for _, d := range b.file.Directives() {
		line, _ := b.file.Position(d.Start)
		if i := blockAt(b.blocks, line); i >= 0 && line <= b.blocks[i].last && (isInclude(d) || d.Name == "embed" || d.Name == "pragma") {
			b.mayEmpty[i] = false
		}
	}
}

func (b *baseline) findTraits() {
	b.reach = &reach{macros: b.macros(b.shelf.resident.flags), functions: map[string]bool{}, known: map[string]traits{}}
	for _, f := range b.Funcs {
		b.reach.functions[f.Name] = true
	}
	for _, symbol := range b.Link.Uses {
		_, variable := b.globalAt[symbol]
		b.reach.functions[string(symbol)] = !variable
	}
	b.reach.ownAssert = slices.ContainsFunc(b.reach.macros[:len(b.Texts)], func(s *macroSet) bool { return s.byName["assert"] != nil })
	for i, block := range b.blocks {
		b.inside = append(b.inside, b.traitsOf(b.file, block.inside))
		b.after = append(b.after, b.traitsOf(b.file, b.gapAfter(i)))
	}
}

// traitsOf returns those of a stretch of a file, with its conditions and what it includes.
func (b *baseline) traitsOf(file *source.File, r source.Range) traits {
	all := b.reach.of(codeIn(file, r))
	for _, d := range directivesIn(file, r) {
		switch included := b.includedBy(file, d); {
		case d.Name == "if" || d.Name == "elif" || d.Name == "pragma":
			if b.reach.of(wordsOf(file.Text[d.Start:d.End]))&(tellsLine|reachesOut) != 0 { // it may choose other directives
				all |= tellsLine | reachesOut
			}
		case isInclude(d) && included == nil:
			all |= reachesOut
		default:
			for _, text := range included {
				whole := source.Range{End: len(text.Bytes)}
				if all |= b.reach.of(codeIn(text.Source(), whole)) &^ tellsLine; slices.ContainsFunc(text.Source().Directives(), isInclude) {
					all |= reachesOut
				}
			}
		}
	}
	return all
}

func isInclude(d source.Directive) bool {
	return strings.HasPrefix(d.Name, "include") || d.Name == "import"
}

// includedBy returns the user's files that a directive may include.
func (b *baseline) includedBy(file *source.File, d source.Directive) (texts []*Text) {
	if !isInclude(d) || len(d.Tokens) == 0 {
		return nil
	}
	name := path.Base(strings.Trim(string(file.Text[d.Tokens[0].Start:d.End]), `"<>`))
	for _, text := range b.Texts {
		if filepath.Base(text.Path) == name {
			texts = append(texts, text)
		}
	}
	return texts
}

// findLateDeclarations looks below the first body. The IR declares a name as it stands at its first use.
func (b *baseline) findLateDeclarations() {
	b.late = map[ir.Symbol]int{}
	note := func(words []string, line int) {
		for _, word := range words {
			if _, undefined := slices.BinarySearch(b.Link.Uses, ir.Symbol(word)); undefined {
				b.late[ir.Symbol(word)] = line
			}
		}
	}
	for i, block := range b.blocks {
		gap := b.gapAfter(i)
		note(outerCode(codeIn(b.file, gap)), block.last)
		for _, d := range directivesIn(b.file, gap) {
			if isInclude(d) { // it may repeat what the file has declared by hand
				note(outerCode(codeIn(b.file, source.Range{End: gap.Start})), block.last)
			}
			for _, text := range b.includedBy(b.file, d) {
				note(outerCode(codeIn(text.Source(), source.Range{End: len(text.Bytes)})), block.last)
			}
		}
	}
}

// outerCode leaves out what stands in braces.
func outerCode(words []string) (outer []string) {
	for i := 0; i < len(words); i++ {
		if words[i] == "{" {
			i = groupEnd(words, i) - 1
		} else {
			outer = append(outer, words[i])
		}
	}
	return outer
}

// usesEarly reports whether a function that the baseline has at a line uses a name that may be declared again below it.
func (b *baseline) usesEarly(f *llvm.Func, line int) bool {
	return slices.ContainsFunc(f.Mentions().Symbols, func(symbol ir.Symbol) bool { return b.late[symbol] >= line })
}

// hasWord reports whether the user's code may have a name.
func (b *baseline) hasWord(name string) bool {
	return b.mentioned[ir.Symbol(name)] > 0 || slices.ContainsFunc(b.Texts, func(t *Text) bool { return bytes.Contains(t.Bytes, []byte(name)) })
}

// gapAfter returns what lies between a block and the next.
func (b *baseline) gapAfter(i int) source.Range {
	gap := source.Range{Start: b.blocks[i].inside.End, End: len(b.file.Text)}
	if i+1 < len(b.blocks) {
		gap.End = b.blocks[i+1].inside.Start
	}
	return gap
}
