package textfile

import "bytes"

// Lines gives access to a text by lines and byte columns, both from 1. As in
// clang, "\n", "\r\n" and "\r" end a line, and a byte-order mark is three columns.
type Lines struct {
	Text   []byte
	starts []int
}

// NewLines indexes text.
func NewLines(text []byte) *Lines {
	l := &Lines{Text: text, starts: []int{0}}
	for i, c := range text {
		if c == '\n' || c == '\r' && !bytes.HasPrefix(text[i:], []byte("\r\n")) {
			l.starts = append(l.starts, i+1)
		}
	}
	return l
}

// Count returns the number of lines.
func (l *Lines) Count() int { return len(l.starts) }

// Line returns a line without its end, or nil if there is no such line.
func (l *Lines) Line(line int) []byte {
	if line < 1 || line > len(l.starts) {
		return nil
	}
	end := len(l.Text)
	if line < len(l.starts) {
		end = l.starts[line]
	}
	return bytes.TrimRight(l.Text[l.starts[line-1]:end], "\r\n")
}

// Offset returns the offset of a position, or of the nearest one that exists.
func (l *Lines) Offset(line, column int) int {
	switch {
	case line < 1:
		return 0
	case line > len(l.starts):
		return len(l.Text)
	}
	return l.starts[line-1] + max(0, min(column-1, len(l.Line(line))))
}

// Between returns the text from one position up to another.
func (l *Lines) Between(line, column, endLine, endColumn int) []byte {
	start := l.Offset(line, column)
	return l.Text[start:max(start, l.Offset(endLine, endColumn))]
}

// Sources holds C files by path, each read once.
type Sources map[string]*Lines

// Get returns the lines of a file; none, if it cannot be read.
func (s Sources) Get(path string) *Lines {
	if s[path] == nil {
		text, _ := ReadBytes(path, MaxSource)
		s[path] = NewLines(text)
	}
	return s[path]
}
