package unit

import (
	"bytes"
	"slices"
	"sort"

	"fencepost/analysis/internal/source"
)

// A block is the body of a function as it is written.
type block struct {
	name        string
	first, last int          // the lines of its name and of its closing brace
	inside      source.Range // between the braces
	alone       bool         // no other code shares those two lines
}

func blocksOf(file *source.File) []block {
	var blocks []block
	tokens := file.Tokens()
	line := func(offset int32) int { n, _ := file.Position(int(offset)); return n }
	for _, f := range file.Functions() {
		head, _ := file.TokenAt(f.Start)
		end, _ := file.TokenAt(f.End - 1)
		if end == len(tokens) || tokens[end].Match < 0 {
			continue
		}
		b := block{
			name: f.Name, first: line(int32(f.NameAt.Start)), last: line(tokens[end].Start),
			inside: source.Range{Start: int(tokens[tokens[end].Match].End), End: f.End - 1},
		}
		b.alone = (head == 0 || line(tokens[head-1].Start) < b.first) && (end+1 == len(tokens) || line(tokens[end+1].Start) > b.last)
		blocks = append(blocks, b)
	}
	return blocks
}

// An edit is a change to the bodies of some functions, and to nothing else in their file.
type edit struct {
	before, after []block // pairwise
	changed       []bool
}

// editBetween returns nil if more than bodies has changed, or if they can affect the code after them.
func editBetween(base *baseline, file *source.File) *edit {
	old := base.file
	e := &edit{before: base.blocks, after: blocksOf(file), changed: make([]bool, len(base.blocks))}
	if len(e.after) != len(e.before) {
		return nil
	}
	from, to := 0, 0
	for i, a := range e.before {
		b := e.after[i]
		if a.inside.Start < from || b.inside.Start < to || !bytes.Equal(old.Text[from:a.inside.Start], file.Text[to:b.inside.Start]) {
			return nil
		}
		from, to = a.inside.End, b.inside.End
		e.changed[i] = !bytes.Equal(old.Text[a.inside.Start:from], file.Text[b.inside.Start:to]) ||
			a.first != b.first && base.inside[i]&tellsLine != 0
		if a.last != b.last && base.after[i]&tellsLine != 0 {
			return nil
		}
		if e.changed[i] && (!a.alone || (base.inside[i]|base.traitsOf(file, b.inside))&reachesOut != 0 ||
			!slices.EqualFunc(directivesIn(old, a.inside), directivesIn(file, b.inside), func(d, same source.Directive) bool {
				return bytes.Equal(old.Text[d.Start:d.End], file.Text[same.Start:same.End])
			})) {
			return nil
		}
	}
	if !bytes.Equal(old.Text[from:], file.Text[to:]) {
		return nil
	}
	return e
}

// codeIn spells the tokens in a stretch of a file, but for those of directives.
func codeIn(file *source.File, r source.Range) (words []string) {
	tokens := file.Tokens()
	for k, _ := file.TokenAt(r.Start); k < len(tokens) && int(tokens[k].End) <= r.End; k++ {
		words = append(words, file.Spell(k))
	}
	return words
}

func directivesIn(file *source.File, r source.Range) []source.Directive {
	all := file.Directives()
	from := func(offset int) int { return sort.Search(len(all), func(i int) bool { return all[i].Start >= offset }) }
	return all[from(r.Start):max(from(r.Start), from(r.End))]
}

// blockAt returns the index of the last block that starts on or before a line, or -1.
func blockAt(blocks []block, line int) int {
	return sort.Search(len(blocks), func(i int) bool { return blocks[i].first > line }) - 1
}

// touches reports whether a line is in a changed function; blocks is e.before or e.after.
func (e *edit) touches(blocks []block, line int) bool {
	i := blockAt(blocks, line)
	return i >= 0 && e.changed[i] && line <= blocks[i].last
}

// moved returns where a line outside the changed functions now is.
func (e *edit) moved(line int) int {
	if i := blockAt(e.before, line); i >= 0 {
		return line + e.after[i].last - e.before[i].last
	}
	return line
}

// emptied returns text without the code in the unchanged blocks that may be emptied.
// Directives stay, and so does the position of everything.
func (e *edit) emptied(file *source.File, blocks []block, text []byte, may []bool) []byte {
	text = slices.Clone(text)
	tokens := file.Tokens()
	for i, b := range blocks {
		if e.changed[i] || !may[i] {
			continue
		}
		for k, _ := file.TokenAt(b.inside.Start); int(tokens[k].End) <= b.inside.End; k++ {
			for at := tokens[k].Start; at < tokens[k].End; at++ {
				if text[at] != '\n' && text[at] != '\r' {
					text[at] = ' '
				}
			}
		}
	}
	return text
}
