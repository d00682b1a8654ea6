package unit

import (
	"bytes"
	"slices"
	"strings"

	"fencepost/analysis/internal/codec"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// A baseline is code that clang compiled whole, with what it takes to patch it.
type baseline struct {
	*code
	file      *source.File
	blocks    []block
	mayEmpty  []bool // by block
	lineUses  []int  // the offsets of the words that expand to a line number
	globalAt  map[ir.Symbol]int
	funcAt    map[ir.Symbol]int
	mentioned map[ir.Symbol]int // how often, by functions and by the contents of globals
	types     map[codec.Sum]bool
}

// newBaseline returns nil for code that is not worth patching, or not safe to patch.
func (c *code) newBaseline() *baseline {
	const leastInstructions = 1500 // below that, clang's time is mostly its start and the headers
	if c.shelf.resident == nil || c.pack == nil || c.Instructions() < leastInstructions ||
		slices.ContainsFunc(c.Texts, func(t *Text) bool { return bytes.Contains(t.Bytes, []byte("__COUNTER__")) }) {
		return nil
	}
	b := &baseline{
		code: c, file: c.shelf.resident.source(c.Texts[0].Path), globalAt: map[ir.Symbol]int{}, funcAt: map[ir.Symbol]int{},
		mentioned: map[ir.Symbol]int{}, types: map[codec.Sum]bool{},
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
	b.findEmptiable()
	b.findLineUses()
	return b
}

// findEmptiable picks the blocks that clang agrees are one function, and that include no file.
func (b *baseline) findEmptiable() {
	definitions := make([]int, len(b.blocks))
	b.mayEmpty = make([]bool, len(b.blocks))
	for _, f := range b.Funcs {
		if i := blockAt(b.blocks, f.Pos.Line); f.Pos.File == b.Texts[0].Path && i >= 0 && f.Pos.Line <= b.blocks[i].last {
			definitions[i]++
			b.mayEmpty[i] = definitions[i] == 1 && f.Pos.Line == b.blocks[i].first && b.blocks[i].alone
		}
	}
	for _, d := range b.file.Directives() {
		line, _ := b.file.Position(d.Start)
		if i := blockAt(b.blocks, line); i >= 0 && line <= b.blocks[i].last && (strings.HasPrefix(d.Name, "include") || d.Name == "embed" || d.Name == "pragma") {
			b.mayEmpty[i] = false
		}
	}
}

// findLineUses follows __LINE__ through the user's macros.
func (b *baseline) findLineUses() {
	words := map[string]bool{"__LINE__": true, "__builtin_LINE": true}
	if !slices.ContainsFunc(b.Texts, func(t *Text) bool { return bytes.Contains(t.Bytes, []byte("_LINE")) }) {
		return
	}
	usedBy := map[string][]string{}
	for _, text := range b.Texts {
		for _, d := range b.shelf.resident.source(text.Path).Directives() {
			for i := 1; i < len(d.Tokens) && d.Name == "define"; i++ {
				word := d.Tokens[i].Spell(text.Bytes)
				usedBy[word] = append(usedBy[word], d.Tokens[0].Spell(text.Bytes))
			}
		}
	}
	for queue := []string{"__LINE__", "__builtin_LINE"}; len(queue) > 0; queue = queue[1:] {
		for _, macro := range usedBy[queue[0]] {
			if !words[macro] {
				words[macro], queue = true, append(queue, macro)
			}
		}
	}
	for _, t := range b.file.Tokens() {
		if t.Kind == source.Name && words[string(b.file.Text[t.Start:t.End])] {
			b.lineUses = append(b.lineUses, int(t.Start))
		}
	}
}

// tellsLine reports whether the code of a stretch depends on its line numbers.
func (b *baseline) tellsLine(r source.Range) bool {
	i, _ := slices.BinarySearch(b.lineUses, r.Start)
	return i < len(b.lineUses) && b.lineUses[i] < r.End
}

// gapAfter returns what lies between a block and the next.
func (b *baseline) gapAfter(i int) source.Range {
	gap := source.Range{Start: b.blocks[i].inside.End, End: len(b.file.Text)}
	if i+1 < len(b.blocks) {
		gap.End = b.blocks[i+1].inside.Start
	}
	return gap
}
