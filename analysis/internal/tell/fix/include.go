package fix

import (
	"bytes"
	"slices"
	"strings"

	"fencepost/analysis/internal/source"
)

// include returns the edit that makes the file include a header before a node.
// It returns none if the file includes that header, or one of those that do as well.
func include(at *source.Node, header string, alternatives ...string) []Edit {
	file := at.File
	limit := at.Function().Start
	var after *source.Directive
	for _, d := range file.Directives() {
		if d.Start > limit {
			break
		}
		if d.Name != "include" || len(d.Tokens) == 0 {
			continue
		}
		name := strings.Trim(string(file.Text[d.Tokens[0].Start:d.End]), `<>" `)
		if name == header || slices.Contains(alternatives, name) {
			return nil
		}
		if file.NodeAt(d.Start) == nil && (after == nil || d.Depth <= after.Depth) && stillOpen(file, d, limit) {
			after = &d
		}
	}
	line := "#include <" + header + ">"
	if after != nil {
		return []Edit{insert(afterComments(file, after.End), lineEnd(file, after.End)+line)}
	}
	// After the macros at the top, which may choose what the header declares.
	start := lineAt(file, 0).Start
	newline := lineEnd(file, start)
	for _, d := range file.Directives() {
		if d.Start < int(file.Tokens()[0].Start) && stillOpen(file, d, limit) && !strings.HasPrefix(d.Name, "if") {
			after = &d
		}
	}
	if after != nil {
		return []Edit{insert(afterComments(file, after.End), newline+line)}
	}
	if first := source.NewScanner(file.Text).Next(); first.Kind == source.Comment && isHeading(file, first) {
		return []Edit{insert(int(first.End), newline+newline+line)}
	}
	return []Edit{insert(start, line+newline+newline)}
}

// stillOpen reports whether the code at offset is compiled only if the directive d is.
func stillOpen(file *source.File, d source.Directive, offset int) bool {
	depth := d.Depth
	if d.Name == "endif" {
		depth--
	}
	for _, e := range file.Directives() {
		if d.Start < e.Start && e.Start < offset && e.Depth <= depth && (e.Name == "endif" || strings.HasPrefix(e.Name, "el")) {
			return false
		}
	}
	return true
}

// afterComments returns the end of the comments that follow offset on its line.
func afterComments(file *source.File, offset int) int {
	scanner, end := source.NewScanner(file.Text[offset:]), 0
	for t := scanner.Next(); t.Kind == source.Comment && !bytes.ContainsAny(file.Text[offset+end:offset+int(t.Start)], "\r\n"); t = scanner.Next() {
		end = int(t.End)
	}
	return offset + end
}

// isHeading reports whether a blank line sets a comment apart from what follows.
func isHeading(file *source.File, comment source.Token) bool {
	number, _ := file.Position(int(comment.End))
	next := file.Line(number + 1)
	return file.Line(number).End == int(comment.End) && next.Start == next.End
}

// includeStddef declares NULL and size_t.
func includeStddef(at *source.Node) []Edit {
	return include(at, "stddef.h", "stdlib.h", "stdio.h", "string.h", "time.h", "unistd.h", "wchar.h")
}
