package autofix

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff/lcs"
)

// Diff returns the changes as a patch for `git apply` or `patch -p1`, run in dir.
func (r *Result) Diff(dir string) string {
	var b strings.Builder
	for _, file := range r.files() {
		before, after := string(r.original[file]), string(r.Sources[file].Text)
		if name := patchPath(dir, file); before != after {
			fmt.Fprintf(&b, "--- %s\n+++ %s\n", quotePath("a/"+name), quotePath("b/"+name))
			writeHunks(&b, slices.Collect(strings.Lines(before)), slices.Collect(strings.Lines(after)))
		}
	}
	return b.String()
}

// patchPath names the file that [Result.Write] would change: from dir, or from the
// root if it is outside dir. Git patches nothing through a symbolic link or "..".
func patchPath(dir, file string) string {
	if rel, err := filepath.Rel(resolve(dir), resolve(file)); err == nil && filepath.IsLocal(rel) {
		return filepath.ToSlash(rel)
	}
	return strings.TrimPrefix(filepath.ToSlash(resolve(file)), "/")
}

func resolve(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// quotePath spells a name so that git and patch both know where it ends.
func quotePath(name string) string {
	var b strings.Builder
	for _, c := range []byte(name) {
		switch {
		case c == '"' || c == '\\':
			b.Write([]byte{'\\', c})
		case c < ' ' || c == 0x7f:
			fmt.Fprintf(&b, `\%03o`, c)
		default:
			b.WriteByte(c)
		}
	}
	switch {
	case b.Len() > len(name) || strings.HasSuffix(name, " "):
		return `"` + b.String() + `"`
	case strings.Contains(name, " "):
		return name + "\t"
	}
	return name
}

// contextLines is how many unchanged lines stand on each side of a change.
const contextLines = 3

// writeHunks writes the differences between two lists of lines in the unified format.
// The library's own writer miscounts the lines between changes that share a hunk.
func writeHunks(b *strings.Builder, before, after []string) {
	write := func(mark string, lines []string) {
		for _, line := range lines {
			b.WriteString(mark + line)
			if !strings.HasSuffix(line, "\n") {
				b.WriteString("\n\\ No newline at end of file\n")
			}
		}
	}
	for changes := lcs.DiffLines(before, after); len(changes) > 0; {
		n := 1
		for n < len(changes) && changes[n].Start-changes[n-1].End <= 2*contextLines {
			n++
		}
		first, last := changes[0], changes[n-1]
		lead, trail := min(contextLines, first.Start), min(contextLines, len(before)-last.End)
		fmt.Fprintf(b, "@@ -%s +%s @@\n", lineRange(first.Start-lead, last.End+trail), lineRange(first.ReplStart-lead, last.ReplEnd+trail))
		at := first.Start - lead
		for _, c := range changes[:n] {
			write(" ", before[at:c.Start])
			write("-", before[c.Start:c.End])
			write("+", after[c.ReplStart:c.ReplEnd])
			at = c.End
		}
		write(" ", before[at:at+trail])
		changes = changes[n:]
	}
}

// lineRange spells the lines from start up to end, counted from 0. An empty range names the line before it.
func lineRange(start, end int) string {
	switch end - start {
	case 0:
		return fmt.Sprintf("%d,0", start)
	case 1:
		return fmt.Sprint(end)
	}
	return fmt.Sprintf("%d,%d", start+1, end-start)
}
