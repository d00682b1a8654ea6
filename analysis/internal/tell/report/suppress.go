package report

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

var ignoreComment = regexp.MustCompile(diag.IgnoreMark + `\[([^\]]*)\]`)

// suppressed reports whether a comment turns a code off on the line where a
// finding starts, or where the statement that it is in does.
func (r *Reporter) suppressed(at spot, code string) bool {
	if at.text == nil {
		return false
	}
	ignored := r.suppressions.get(at.file, func() map[int][]string { return ignoredCodes(at.text) })
	starts := []int{at.Start}
	if at.node != nil && at.node.Statement() != nil {
		starts = append(starts, at.node.Statement().Start)
	}
	return slices.ContainsFunc(starts, func(offset int) bool {
		line, _ := at.text.Position(offset)
		return slices.Contains(ignored[line], code)
	})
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
