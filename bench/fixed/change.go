package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"fencepost/bench/internal/corpus"
)

// change is what a fix does to one file. The zero value leaves every line where it is.
type change struct {
	before, after string // the code
	hunks         []hunk
}

// hunk replaces lines. An empty side ends just before it starts.
type hunk struct{ removed, added span }

var hunkHeader = regexp.MustCompile(`(?m)^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@`)

// readChange compares a file in two trees. Changes of white space alone do not count.
func readChange(ctx context.Context, before, after, file string) (change, error) {
	before, after = filepath.Join(before, file), filepath.Join(after, file)
	old, errOld := os.ReadFile(before)
	fixed, errFixed := os.ReadFile(after)
	if errOld != nil || errFixed != nil {
		return change{}, nil // an installed header, or one that only one of the trees has
	}
	cmd := exec.CommandContext(ctx, "git", "diff", "--no-index", "--no-color", "--no-ext-diff", "--text", "--ignore-all-space",
		"--unified=0", "--inter-hunk-context=0", "--diff-algorithm=histogram", before, after)
	out, err := cmd.CombinedOutput()
	if err != nil && cmd.ProcessState.ExitCode() != 1 {
		return change{}, fmt.Errorf("comparing %s: %s", file, cause(out, err))
	}
	c := change{before: corpus.Code(old), after: corpus.Code(fixed)}
	for _, m := range hunkHeader.FindAllStringSubmatch(string(out), -1) {
		c.hunks = append(c.hunks, hunk{hunkSide(m[1], m[2]), hunkSide(m[3], m[4])})
	}
	return c, nil
}

func hunkSide(start, count string) span {
	first, _ := strconv.Atoi(start)
	n, _ := strconv.Atoi(cmp.Or(count, "1"))
	if n == 0 {
		first++
	}
	return span{first, first + n - 1}
}

// becomes says whether a line before the fix may be a line after it. One that
// the fix removes may be any that takes its place, or that is new in its function.
func (c change) becomes(before, after int) bool {
	shift := 0
	for _, h := range c.hunks {
		if h.removed.has(before) {
			isNew := slices.ContainsFunc(c.hunks, func(h hunk) bool { return h.added.has(after) })
			return h.added.has(after) || isNew && functionAt(c.before, before) == functionAt(c.after, after)
		}
		if h.removed.last < before {
			shift = h.added.last - h.removed.last
		}
	}
	return before+shift == after
}

// functionHead starts in the first column, perhaps with a macro around the type. It needs
// no braces, which the branches of an #if leave unpaired.
var functionHead = regexp.MustCompile(`(?m)^(?:\w+\([^()\n]*\)[ \t]+)?(?:\w[\w \t*]*?)??\b(\w+)[ \t]*\(`)

// functionAt names the last function that starts on a line or above it. The peers do not name it.
func functionAt(code string, line int) (name string) {
	for _, at := range functionHead.FindAllStringSubmatchIndex(code, -1) {
		if corpus.Line(code, at[0]) > line {
			break
		}
		name = code[at[2]:at[3]]
	}
	return name
}
