package mapper

import (
	"bytes"
	"slices"
	"strings"

	udiff "github.com/aymanbagabas/go-udiff"
)

// Revision is one state of a buffer. It leads to the edits made after it and
// not to those before, so history is freed with the last Revision that needs it.
type Revision struct {
	*Text
	after *entry
}

// entry is a place in the log of edits. The last one is still empty.
type entry struct {
	edits []edit
	next  *entry
}

// edit replaces the bytes from start to end with length others.
type edit struct {
	start, end, length int
	blank              bool // only white space came and went
}

// Open returns the first revision of a buffer.
func Open(content string) Revision {
	return Revision{NewText([]byte(content)), new(entry)}
}

// Replace returns the revision after r, which must be the buffer's latest.
func (r Revision) Replace(start, end int, with string) Revision {
	edits := difference(string(r.bytes[start:end]), with, start)
	if len(edits) == 0 {
		return r
	}
	r.after.edits, r.after.next = edits, new(entry)
	return Revision{r.splice(start, end, with), r.after.next}
}

// difference returns small edits that turn before, found at offset, into after.
// Formatters and some clients replace far more than they change.
// The last comes first, so that none moves the next.
func difference(before, after string, offset int) []edit {
	if before == "" || after == "" {
		return appendTrimmed(nil, before, after, offset)
	}
	var edits []edit
	for _, hunk := range udiff.Lines(before, after) {
		old, at := before[hunk.Start:hunk.End], offset+hunk.Start
		oldLines, newLines := strings.SplitAfter(old, "\n"), strings.SplitAfter(hunk.New, "\n")
		if len(oldLines) != len(newLines) {
			oldLines, newLines = []string{old}, []string{hunk.New}
		}
		for i, line := range oldLines {
			edits = appendTrimmed(edits, line, newLines[i], at)
			at += len(line)
		}
	}
	slices.Reverse(edits)
	return edits
}

// appendTrimmed adds the edit that leaves the common start and end alone.
func appendTrimmed(edits []edit, before, after string, offset int) []edit {
	if before == after {
		return edits
	}
	for before != "" && after != "" && before[0] == after[0] {
		before, after, offset = before[1:], after[1:], offset+1
	}
	for before != "" && after != "" && before[len(before)-1] == after[len(after)-1] {
		before, after = before[:len(before)-1], after[:len(after)-1]
	}
	blank := strings.TrimSpace(before) == "" && strings.TrimSpace(after) == ""
	return append(edits, edit{offset, offset + len(before), len(after), blank})
}

// inverse returns the edit that undoes e.
func (e edit) inverse() edit {
	return edit{e.start, e.start + e.length, e.end - e.start, e.blank}
}

// move returns where the stretch from start to end is after e. Text typed at
// either edge stays outside. It fails if e replaces all of the stretch.
func (e edit) move(start, end int) (newStart, newEnd int, ok bool) {
	growth := e.length - (e.end - e.start)
	switch {
	case e.end <= start:
		return start + growth, end + growth, true
	case e.start >= end:
		return start, end, true
	case e.start <= start && e.end >= end:
		return 0, 0, false
	}
	return min(start, e.start), max(end, e.end) + growth, true
}

// Same reports whether two revisions have the same content.
func (r Revision) Same(other Revision) bool {
	return bytes.Equal(r.bytes, other.bytes)
}
