package mapper

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"
)

// Span is a stretch of the analysed bytes. Lines and byte columns start at 1,
// and the end is exclusive.
type Span struct{ Line, Column, EndLine, EndColumn int }

// Anchor ties the bytes that were analysed to a revision of a buffer.
type Anchor struct {
	analysed *Text
	charset  Charset
	base     *Text  // the analysed bytes as the editor would hold them, line for line
	edits    []edit // from base to the revision
	after    *entry
}

// NewAnchor ties analysed to rev. Where the two differ in substance, the
// difference counts as edits, and guess is the charset.
func NewAnchor(analysed []byte, rev Revision, guess Charset) *Anchor {
	a := &Anchor{analysed: rev.Text, base: rev.Text, after: rev.after}
	if bytes.Equal(analysed, rev.bytes) {
		return a
	}
	a.analysed = NewText(analysed)
	var ok bool
	if a.charset, ok = match(a.analysed, rev.Text); !ok {
		a.charset, a.base = guess, Read(analysed, guess).Text
		a.edits = difference(string(a.base.bytes), string(rev.bytes), 0)
	}
	return a
}

// Read returns the buffer that an editor would make of a file.
func Read(file []byte, c Charset) Revision {
	file = bytes.TrimPrefix(file, bom)
	if !utf8.Valid(file) {
		file = c.decode(file)
	}
	return Revision{NewText(file), new(entry)}
}

// At returns the view from the anchor to now, a revision of the same buffer
// that is not older. It must not run at the same time as Replace; the view may.
func (a *Anchor) At(now Revision) *View {
	edits := slices.Clip(a.edits)
	for e := a.after; e != now.after; e = e.next {
		edits = append(edits, e.edits...)
	}
	return &View{a, edits, now.Text}
}

// offset returns where a place in the analysed bytes is in base.
func (a *Anchor) offset(line, column int) int {
	line = max(line, 1) - 1
	from, fromStart := a.analysed.line(line)
	to, toStart := a.base.line(line)
	if len(from) == 0 {
		return toStart
	}
	n := min(max(a.analysed.starts[line]+column-1-fromStart, 0), len(from))
	if !bytes.Equal(from, to) {
		n = min(len(a.charset.decode(from[:n])), len(to))
	}
	return toStart + n
}

// place is the inverse of offset.
func (a *Anchor) place(offset int) (line, column int) {
	line = a.base.lineAt(offset)
	from, fromStart := a.base.line(line)
	to, toStart := a.analysed.line(line)
	if line >= len(a.analysed.starts) {
		return line + 1, 1
	}
	n := min(max(offset-fromStart, 0), len(from))
	if !bytes.Equal(from, to) {
		n = a.charset.consumed(to, n)
	}
	return line + 1, toStart - a.analysed.starts[line] + n + 1
}

// View maps between the analysed bytes and byte offsets in a buffer's text.
type View struct {
	anchor *Anchor
	edits  []edit
	Now    *Text
}

// Charset returns the charset of the analysed bytes.
func (v *View) Charset() Charset { return v.anchor.charset }

// Edited reports whether more than white space has changed since the analysis.
func (v *View) Edited() bool {
	return slices.ContainsFunc(v.edits, func(e edit) bool { return !e.blank }) &&
		!bytes.Equal(v.anchor.base.bytes, v.Now.bytes)
}

// Find returns where s is now. It fails if the text of s has changed.
func (v *View) Find(s Span) (start, end int, ok bool) {
	was, wasEnd := v.bounds(s)
	if start, end, ok = v.follow(was, wasEnd); !ok {
		return 0, 0, false
	}
	// A character that was deleted at one edge and typed again lies outside.
	old, now := v.anchor.base.bytes, v.Now.bytes
	for _, at := range [...]int{start, end - (wasEnd - was)} {
		atEnd := at + wasEnd - was
		if at >= 0 && bytes.HasPrefix(now[at:], old[was:wasEnd]) &&
			inWord(now, at) == inWord(old, was) && inWord(now, atEnd) == inWord(old, wasEnd) {
			return at, atEnd, true
		}
	}
	return 0, 0, false
}

// Line returns the number that a line has now, from 1. It fails if the line is gone.
func (v *View) Line(line int) (int, bool) {
	content, offset := v.anchor.base.line(max(line, 1) - 1)
	indent := len(content) - len(bytes.TrimLeft(content, " \t"))
	start, _, ok := v.follow(offset+indent, offset+len(content))
	return v.Now.lineAt(start) + 1, ok
}

// Place returns the line and column in the analysed bytes of the character that
// is now at offset. It fails if that character was typed since.
func (v *View) Place(offset int) (line, column int, ok bool) {
	for _, e := range slices.Backward(v.edits) {
		if offset, _, ok = e.inverse().move(offset, offset+1); !ok {
			return 0, 0, false
		}
	}
	line, column = v.anchor.place(offset)
	return line, column, true
}

// Rewrite turns a replacement of s into one for the buffer, with the buffer's
// line ends and in UTF-8. It fails if the user has since changed that place,
// which includes having made this very replacement.
func (v *View) Rewrite(s Span, with string) (start, end int, text string, ok bool) {
	was, wasEnd := v.bounds(s)
	text = strings.ReplaceAll(v.Charset().Readable(with), "\r\n", "\n")
	text = strings.ReplaceAll(text, "\n", v.anchor.base.newline(was))
	if was < wasEnd {
		start, end, ok = v.Find(s)
		return start, end, text, ok
	}
	// An insertion goes with the character after it.
	old, now := v.anchor.base.bytes, v.Now.bytes
	if start, _, ok = v.follow(was, min(was+1, len(old))); !ok {
		return 0, 0, "", false
	}
	if startsLine(old, was) {
		made := bytes.HasSuffix(now[:start], []byte(text)) && !bytes.HasSuffix(old[:was], []byte(text))
		return start, start, text, startsLine(now, start) && !made
	}
	_, before, ok := v.follow(was-1, was)
	return start, start, text, ok && before == start
}

func (v *View) bounds(s Span) (start, end int) {
	start = v.anchor.offset(s.Line, s.Column)
	return start, max(start, v.anchor.offset(s.EndLine, s.EndColumn))
}

func (v *View) follow(start, end int) (newStart, newEnd int, ok bool) {
	for _, e := range v.edits {
		if start, end, ok = e.move(start, end); !ok {
			return 0, 0, false
		}
	}
	return start, end, true
}

func startsLine(b []byte, offset int) bool {
	return offset == 0 || b[offset-1] == '\n' || b[offset-1] == '\r'
}

// inWord reports whether offset is in the middle of a name or number.
func inWord(b []byte, offset int) bool {
	word := func(c byte) bool {
		return c == '_' || c >= utf8.RuneSelf || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
	}
	return offset > 0 && offset < len(b) && word(b[offset-1]) && word(b[offset])
}
