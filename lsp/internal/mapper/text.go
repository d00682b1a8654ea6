// Package mapper owns all conversion between positions.
//
// The analysis counts lines and bytes in the file that clang read. An editor
// counts UTF-16 or UTF-8 units in a buffer that it decoded from that file and
// that the user has edited since. An Anchor ties the two together.
package mapper

import (
	"bytes"
	"slices"
	"unicode/utf16"
	"unicode/utf8"
)

// Unit is what a Position's Character counts.
type Unit int

// The units.
const (
	UTF16 Unit = iota
	UTF8
)

// Position is a place in an editor's buffer. Both numbers start at 0.
type Position struct{ Line, Character uint32 }

// Text is the immutable content of a file or buffer.
type Text struct {
	bytes  []byte
	starts []int // of each line
}

var bom = []byte("\uFEFF")

// NewText takes ownership of b. Lines end in LF, CRLF or CR, for clang and
// editors alike.
func NewText(b []byte) *Text {
	starts := make([]int, 1, bytes.Count(b, []byte{'\n'})+1)
	return &Text{b, appendStarts(starts, b, 0, len(b))}
}

// appendStarts adds the start of each line whose terminator ends in b[from:to].
func appendStarts(starts []int, b []byte, from, to int) []int {
	for i := from; i < to; i++ {
		if b[i] == '\n' || b[i] == '\r' && (i+1 == len(b) || b[i+1] != '\n') {
			starts = append(starts, i+1)
		}
	}
	return starts
}

// splice returns t with a replacement. It runs on every keystroke, so it looks
// for lines only in the new text and the byte before, which may be half a CRLF.
func (t *Text) splice(start, end int, with string) *Text {
	b := slices.Concat(t.bytes[:start], []byte(with), t.bytes[end:])
	from := max(start-1, 0)
	starts := append(make([]int, 0, len(t.starts)+1), t.starts[:t.lineAt(from)+1]...)
	starts = appendStarts(starts, b, from, start+len(with))
	for _, old := range t.starts[t.lineAt(end)+1:] {
		starts = append(starts, old+len(b)-len(t.bytes))
	}
	return &Text{b, starts}
}

// Bytes returns the content, which must not be changed.
func (t *Text) Bytes() []byte { return t.bytes }

// Offset returns the byte offset of p. A position past the end of its line or
// of the text means that end, and one inside a character means its start.
func (t *Text) Offset(p Position, unit Unit) int {
	if int64(p.Line) >= int64(len(t.starts)) {
		return len(t.bytes)
	}
	at, end := t.starts[p.Line], t.lineEnd(int(p.Line))
	for left := int64(p.Character); at < end; {
		size, units := measure(t.bytes[at:end], unit)
		if left -= int64(units); left < 0 {
			break
		}
		at += size
	}
	return at
}

// Position is the inverse of Offset.
func (t *Text) Position(offset int, unit Unit) Position {
	line := t.lineAt(offset)
	character := 0
	for at, end := t.starts[line], min(offset, t.lineEnd(line)); at < end; {
		size, units := measure(t.bytes[at:], unit)
		at += size
		character += units
	}
	return Position{uint32(line), uint32(character)}
}

// measure returns the length of b's first character in bytes and in units.
func measure(b []byte, unit Unit) (size, units int) {
	r, size := utf8.DecodeRune(b)
	if unit == UTF8 {
		return size, size
	}
	return size, utf16.RuneLen(r)
}

func (t *Text) lineAt(offset int) int {
	line, found := slices.BinarySearch(t.starts, offset)
	if !found {
		line--
	}
	return line
}

// lineEnd returns the offset of the line's terminator.
func (t *Text) lineEnd(line int) int {
	if line+1 == len(t.starts) {
		return len(t.bytes)
	}
	start := t.starts[line]
	return start + len(bytes.TrimRight(t.bytes[start:t.starts[line+1]], "\r\n"))
}

// line returns a line without byte-order mark and terminator, and its offset.
// Lines past the last are empty.
func (t *Text) line(n int) (content []byte, offset int) {
	if n >= len(t.starts) {
		return nil, len(t.bytes)
	}
	offset = t.starts[n]
	if n == 0 && bytes.HasPrefix(t.bytes, bom) {
		offset = len(bom)
	}
	return t.bytes[offset:t.lineEnd(n)], offset
}

// newline returns the terminator of the line at offset, or of the line before
// if it has none.
func (t *Text) newline(offset int) string {
	line := min(t.lineAt(offset), len(t.starts)-2)
	if line < 0 {
		return "\n"
	}
	return string(t.bytes[t.lineEnd(line):t.starts[line+1]])
}
