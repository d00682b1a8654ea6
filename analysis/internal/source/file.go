// Package source reads C as it is written, before the preprocessor: it leads
// from a debug location, which is only a line and a column, to the expression
// or statement that stands there.
//
// It accepts any bytes and never fails: what it cannot make sense of stays an
// opaque run of tokens. Lines and columns are counted as clang counts them.
package source

import (
	"bytes"
	"slices"
	"sync"
)

const byteOrderMark = "\xef\xbb\xbf"

// File is the text of a C file. It does its work on first use and is safe for
// concurrent use.
type File struct {
	Text []byte

	lines  func() []int32
	tokens func() *tokenized
	items  func() []item
	macros func() map[string][]Directive

	memberIndex func() map[memberKey][]Declared
}

// New returns a File for text, which must not change afterwards.
func New(text []byte) *File {
	f := &File{
		Text:   text,
		lines:  sync.OnceValue(func() []int32 { return lineStarts(text) }),
		tokens: sync.OnceValue(func() *tokenized { return tokenize(text) }),
	}
	f.items, f.macros = sync.OnceValue(f.outline), sync.OnceValue(f.defines)
	f.memberIndex = sync.OnceValue(f.indexMembers)
	return f
}

// Range is the bytes of a file from Start up to End.
type Range struct{ Start, End int }

// Contains reports whether the byte at offset is in r.
func (r Range) Contains(offset int) bool { return r.Start <= offset && offset < r.End }

// Covers reports whether all of s is in r.
func (r Range) Covers(s Range) bool { return r.Start <= s.Start && s.End <= r.End }

func lineStarts(text []byte) []int32 {
	starts := make([]int32, 1, bytes.Count(text, []byte{'\n'})+1)
	ends := "\r\n"
	if bytes.IndexByte(text, '\r') < 0 {
		ends = "\n"
	}
	for at := 0; ; {
		n := bytes.IndexAny(text[at:], ends)
		if n < 0 {
			return starts
		}
		at += n + lineEndLength(text, at+n)
		starts = append(starts, int32(at))
	}
}

// lineEndLength returns the length of the line end at offset, or 0 for none.
func lineEndLength(text []byte, offset int) int {
	switch {
	case offset >= len(text):
		return 0
	case text[offset] == '\r' && offset+1 < len(text) && text[offset+1] == '\n':
		return 2
	case text[offset] == '\r' || text[offset] == '\n':
		return 1
	}
	return 0
}

// Line returns a line, counted from 1, without its end. A line that the file
// does not have is empty and lies at the file's nearer end.
func (f *File) Line(line int) Range {
	starts := f.lines()
	switch {
	case line < 1:
		return Range{}
	case line > len(starts):
		return Range{len(f.Text), len(f.Text)}
	case line == len(starts):
		return Range{int(starts[line-1]), len(f.Text)}
	}
	start := int(starts[line-1])
	return Range{start, start + len(bytes.TrimRight(f.Text[start:starts[line]], "\r\n"))}
}

// Offset returns the offset of a line and byte column, both from 1, or that of
// the nearest place on the line. A byte-order mark takes up three columns.
func (f *File) Offset(line, column int) int {
	r := f.Line(line)
	return r.Start + min(max(column, 1)-1, r.End-r.Start)
}

// Position is the inverse of Offset.
func (f *File) Position(offset int) (line, column int) {
	starts := f.lines()
	line, exact := slices.BinarySearch(starts, int32(offset))
	if exact {
		line++
	}
	return line, offset - int(starts[line-1]) + 1
}

// Tokens returns the tokens of the code. It leaves out comments, directives
// and whatever stands under `#if 0`.
func (f *File) Tokens() []Token { return f.tokens().code }

// TokenAt returns the index in Tokens of the one that covers the byte at offset.
// If none does, it returns that of the next one and false.
func (f *File) TokenAt(offset int) (index int, ok bool) {
	return slices.BinarySearchFunc(f.Tokens(), offset, func(t Token, offset int) int {
		return t.Range().compare(offset)
	})
}

func (r Range) compare(offset int) int {
	switch {
	case r.End <= offset:
		return -1
	case r.Start > offset:
		return 1
	}
	return 0
}

// Spell returns the text of the token at an index, without line splices, or
// "" if there is no such token.
func (f *File) Spell(index int) string {
	tokens := f.Tokens()
	if index < 0 || index >= len(tokens) {
		return ""
	}
	return tokens[index].Spell(f.Text)
}
