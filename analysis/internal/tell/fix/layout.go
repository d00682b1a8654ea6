package fix

import (
	"bytes"
	"strings"

	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

// lineAt returns the line that holds the byte at offset, without a byte-order mark.
func lineAt(file *source.File, offset int) source.Range {
	number, _ := file.Position(offset)
	line := file.Line(number)
	if line.Start == 0 && bytes.HasPrefix(file.Text, []byte("\uFEFF")) {
		line.Start = len("\uFEFF")
	}
	return line
}

// indentation returns the blanks that the line at offset starts with.
func indentation(file *source.File, offset int) string {
	line := lineAt(file, offset)
	text := file.Text[line.Start:line.End]
	return string(text[:len(text)-len(bytes.TrimLeft(text, " \t"))])
}

func startsLine(file *source.File, offset int) bool {
	return lineAt(file, offset).Start+len(indentation(file, offset)) == offset
}

// lineEnd returns the line end in use at offset.
func lineEnd(file *source.File, offset int) string {
	number, _ := file.Position(offset)
	for _, n := range []int{number, number - 1} {
		if end := file.Text[file.Line(n).End:file.Line(n+1).Start]; n > 0 && len(end) > 0 {
			return string(end)
		}
	}
	return "\n"
}

// layout is how the code around a statement is laid out.
type layout struct {
	statement *source.Node
	inline    bool   // the statement does not start its line
	newline   string // a line end and the statement's indentation
	step      string // one level of indentation
	braces    bool   // the function puts braces under every if
	ownLine   bool   // and gives an opening brace a line of its own
}

func layoutOf(statement *source.Node) layout {
	file := statement.File
	l := layout{statement: statement, inline: !startsLine(file, statement.Start), step: "    "}
	l.newline = lineEnd(file, statement.Start) + indentation(file, statement.Start)
	function := statement.Function()
	if first := function.Body().Kids[0]; startsLine(file, first.Start) && indentation(file, first.Start) != "" {
		l.step = indentation(file, first.Start)
	}
	bare := false
	for n := range function.All() {
		if n.Is(source.Block) && (n.Parent.Is(source.If) || n.Parent.IsLoop()) {
			l.ownLine = startsLine(file, n.Start)
		}
		if n.Is(source.If) {
			l.braces, bare = true, bare || !n.Kids[1].Is(source.Block)
		}
	}
	l.braces = l.braces && !bare
	return l
}

// conditional lays out an if with its statements, which may be of several lines already.
func (l layout) conditional(condition string, statements ...string) string {
	head := "if (" + condition + ")"
	braces := l.braces || len(statements) > 1
	inner := l.newline + l.step
	switch {
	case l.inline && braces:
		return head + " { " + strings.Join(statements, " ") + " }"
	case l.inline:
		return head + " " + statements[0]
	case !braces:
		return head + inner + statements[0]
	case l.ownLine:
		return head + l.newline + "{" + inner + strings.Join(statements, inner) + l.newline + "}"
	}
	return head + " {" + inner + strings.Join(statements, inner) + l.newline + "}"
}

// before puts statements in front of the statement.
func (l layout) before(statements ...string) []Edit {
	separator := l.newline
	if l.inline {
		separator = " "
	}
	return l.braced(insert(l.statement.Start, strings.Join(statements, separator)+separator))
}

// after puts a statement behind the statement.
func (l layout) after(statement string) []Edit {
	if l.inline {
		return l.braced(insert(l.end(), " "+statement))
	}
	return l.braced(insert(l.end(), l.newline+statement))
}

// under makes the statement depend on a condition.
func (l layout) under(condition string) []Edit {
	// The statement's own bytes are left alone, since its comments may be in any encoding.
	head, tail, _ := strings.Cut(l.conditional(condition, "\x00"), "\x00")
	file := l.statement.File
	edits := []Edit{insert(l.statement.Start, head)}
	first, _ := file.Position(l.statement.Start)
	last, _ := file.Position(l.statement.End)
	for number := first + 1; number <= last && !l.inline; number++ {
		if line := file.Line(number); line.Start < line.End && !spliced(file, line.Start) {
			edits = append(edits, insert(line.Start+len(indentation(file, line.Start)), l.step))
		}
	}
	if tail != "" {
		edits = append(edits, insert(l.end(), tail))
	}
	return l.braced(edits...)
}

// end returns where a closing brace can follow the statement: after a comment that trails it.
func (l layout) end() int {
	if l.inline {
		return l.statement.End
	}
	return afterComments(l.statement.File, l.statement.End)
}

// braced adds braces to edits around the statement if it stands bare under an if, an else or a loop.
func (l layout) braced(edits ...Edit) []Edit {
	s := l.statement
	for s.Parent.Is(source.Labelled) {
		s = s.Parent
	}
	if s.Parent.Is(source.Block) {
		return edits
	}
	if l.inline {
		return append(append([]Edit{insert(s.Start, "{ ")}, edits...), insert(s.End, " }"))
	}
	file := s.File
	index, _ := file.TokenAt(s.Start)
	head := file.Tokens()[index-1]
	outer := s.Parent.Start
	if file.Spell(index-1) == "else" {
		outer = int(head.Start)
	}
	newline := lineEnd(file, s.Start) + indentation(file, outer)
	opening, closing := insert(int(head.End), " {"), insert(l.end(), newline+"}")
	next, _ := file.TokenAt(s.End)
	switch {
	case l.ownLine:
		opening = insert(lineAt(file, s.Start).Start, indentation(file, outer)+"{"+lineEnd(file, s.Start))
	case s.End < s.Parent.End && startsLine(file, int(file.Tokens()[next].Start)):
		closing = insert(int(file.Tokens()[next].Start), "} ") // before else, or the while of a do
	}
	return append(append([]Edit{opening}, edits...), closing)
}

// spliced reports whether the line that starts at offset continues the one before.
func spliced(file *source.File, offset int) bool {
	if offset == 0 {
		return false
	}
	previous := lineAt(file, offset-1)
	return bytes.HasSuffix(bytes.TrimRight(file.Text[previous.Start:previous.End], " \t"), []byte(`\`))
}

// hasDirective reports whether the preprocessor has a say inside a statement, or just before it
// where it stands bare, so that its text is not all that is compiled there.
func hasDirective(statement *source.Node) bool {
	r := statement.Range
	if !statement.Parent.Is(source.Block) {
		r.Start = statement.Parent.Start
	}
	for _, d := range statement.File.Directives() {
		if r.Contains(d.Start) {
			return true
		}
	}
	return false
}

// Suppress returns the fix that puts a comment above the line at offset, which
// turns a code off there. It returns false where no line can be put in.
func Suppress(file *source.File, offset int, code string) (Fix, bool) {
	line, indent := lineAt(file, offset), indentation(file, offset)
	_, onToken := file.TokenAt(line.Start + len(indent))
	if spliced(file, line.Start) || !onToken && !bytes.HasPrefix(file.Text[line.Start+len(indent):], []byte("/*")) {
		return Fix{}, false
	}
	comment := indent + "// " + diag.IgnoreMark + "[" + code + "]: reason" + lineEnd(file, offset)
	return Fix{Title: "Suppress this finding with a comment", Edits: []Edit{insert(line.Start, comment)}}, true
}
