package report

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

var ignoreComment = regexp.MustCompile(diag.IgnoreMark + `\[([^\]]*)\]`)

// suppressed reports whether a comment turns a code off on the line where a
// finding starts, or where the statement that it is in does.
func (r *Reporter) suppressed(at spot, code string) bool {
	return slices.ContainsFunc(at.lines(), func(line int) bool { return slices.Contains(r.ignored(at.file, at.text)[line], code) })
}

// accepts reports whether a comment at an alias covers the finding.
func (r *Reporter) accepts(a alias) bool {
	return !a.taken && slices.ContainsFunc(a.Codes, func(code string) bool {
		return (code != codes.Unchecked || !a.Hinted) && r.suppressed(a.at, code)
	})
}

func (r *Reporter) ignored(file string, text *source.File) map[int][]string {
	if text == nil {
		return nil
	}
	return r.suppressions.get(file, func() map[int][]string { return ignoredCodes(text) })
}

// lines returns those on which a comment covers s.
func (s spot) lines() []int {
	if s.text == nil {
		return nil
	}
	own, _ := s.text.Position(s.Start)
	if s.node == nil || s.node.Statement() == nil {
		return []int{own}
	}
	first, _ := s.text.Position(s.node.Statement().Start)
	return []int{own, first}
}

// sharesComment reports whether one comment can cover both spots.
func (s spot) sharesComment(other spot) bool {
	return s.file == other.file && slices.ContainsFunc(s.lines(), func(line int) bool { return slices.Contains(other.lines(), line) })
}

// ignoredCodes returns the codes that comments turn off, by line. A comment
// covers its own line and, unless it trails a finished statement, the next one
// that is no comment.
func ignoredCodes(text *source.File) map[int][]string {
	if !bytes.Contains(text.Text, []byte(diag.IgnoreMark)) {
		return nil
	}
	ignored := map[int][]string{}
	var pending []string // for the line after the last comment
	lastLine, finished := 0, false
	scanner := source.NewScanner(text.Text)
	for t := scanner.Next(); t.Kind != source.EOF; t = scanner.Next() {
		if t.Kind != source.Comment {
			pending, finished = nil, text.Text[t.Start] == ';' || text.Text[t.Start] == '}'
			continue
		}
		span := spanOf(text, t.Range())
		if span.Line > lastLine+1 {
			pending = nil
		}
		lastLine = span.EndLine
		var named []string
		for _, match := range ignoreComment.FindAllSubmatch(text.Text[t.Start:t.End], -1) {
			named = append(named, strings.Fields(strings.ReplaceAll(string(match[1]), ",", " "))...)
		}
		ignored[span.Line] = append(ignored[span.Line], named...)
		if t.First || !finished {
			pending = append(pending, named...)
			slices.Sort(pending)
			pending = slices.Compact(pending)
			ignored[lastLine+1] = append(ignored[lastLine+1], pending...)
		}
	}
	return ignored
}
