package autofix

import (
	"slices"

	"github.com/aymanbagabas/go-udiff"

	"fencepost/analysis"
	"fencepost/internal/textfile"
)

func offsets(lines *textfile.Lines, edits []analysis.Edit) []udiff.Edit {
	out := make([]udiff.Edit, len(edits))
	for i, e := range edits {
		out[i] = udiff.Edit{Start: lines.Offset(e.Line, e.Column), End: lines.Offset(e.EndLine, e.EndColumn), New: e.NewText}
	}
	return out
}

// merge adds the edits of one fix to those of others, and fails if they touch.
// An edit that both have, such as a new #include, is made once.
func merge(taken, edits []udiff.Edit) ([]udiff.Edit, bool) {
	merged := slices.Clone(taken)
	for _, e := range edits {
		if slices.Contains(taken, e) {
			continue
		}
		if slices.ContainsFunc(taken, func(t udiff.Edit) bool { return e.Start <= t.End && t.Start <= e.End }) {
			return nil, false
		}
		merged = append(merged, e)
	}
	udiff.SortEdits(merged)
	return merged, true
}

// follow returns where the text from start to end lies after the sorted edits.
// An edit that cuts into it becomes a part of it.
func follow(edits []udiff.Edit, start, end int) (newStart, newEnd int) {
	before, inside := 0, 0
	for _, e := range edits {
		growth := len(e.New) - (e.End - e.Start)
		switch {
		case e.End <= start:
			before += growth
		case e.Start < end:
			start, end, inside = min(start, e.Start), max(end, e.End), inside+growth
		}
	}
	return start + before, end + before + inside
}
