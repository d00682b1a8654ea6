package main

import (
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-shellwords"
)

// bug is a row of the table.
type bug struct {
	number         int // from 1
	repo, commit   string
	path           string
	flags, headers []string
	faultyFile     string
	faulty         span // in the parent of the commit
	function, kind string
}

// span is a range of numbers with both its ends.
type span struct{ first, last int }

func (s span) has(n int) bool { return s.first <= n && n <= s.last }

// parseSpan reads "3" or "3-5".
func parseSpan(text string) (s span, ok bool) {
	first, last, isRange := strings.Cut(text, "-")
	if !isRange {
		last = first
	}
	var errFirst, errLast error
	s.first, errFirst = strconv.Atoi(first)
	s.last, errLast = strconv.Atoi(last)
	return s, errFirst == nil && errLast == nil && 1 <= s.first && s.first <= s.last
}

var columns = []string{"repo", "fix_commit", "path", "flags", "empty_headers", "faulty_access", "function", "kind"}

func readTable(file string) (bugs []bug, err error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimPrefix(string(text), "\ufeff"), "\n")
	header := cells(lines[0])
	for _, name := range columns {
		if !slices.Contains(header, name) {
			return nil, fmt.Errorf("%s:1: no column %q: the first line must name these, with tabs between: %s", file, name, strings.Join(columns, ", "))
		}
	}
	for i, line := range lines {
		if i == 0 || strings.TrimSpace(line) == "" {
			continue
		}
		row := cells(line)
		if len(row) != len(header) {
			return nil, fmt.Errorf("%s:%d: %d tab-separated fields, but the first line has %d", file, i+1, len(row), len(header))
		}
		b, err := parseBug(func(name string) string { return row[slices.Index(header, name)] })
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, i+1, err)
		}
		b.number = len(bugs) + 1
		bugs = append(bugs, b)
	}
	if len(bugs) == 0 {
		return nil, fmt.Errorf("%s has no rows", file)
	}
	return bugs, nil
}

func cells(line string) []string {
	row := strings.Split(line, "\t")
	for i := range row {
		row[i] = strings.TrimSpace(row[i])
	}
	return row
}

var commitHash = regexp.MustCompile(`^[0-9a-fA-F]{7,64}$`)

func parseBug(cell func(column string) string) (b bug, err error) {
	b = bug{repo: cell("repo"), commit: cell("fix_commit"), path: path.Clean(cell("path")), function: cell("function"), kind: cell("kind")}
	if strings.Count(path.Clean(b.repo), "/") != 1 || !filepath.IsLocal(b.repo) {
		return b, fmt.Errorf("repo is %q: want owner/name", b.repo)
	}
	if !commitHash.MatchString(b.commit) {
		return b, fmt.Errorf("fix_commit is %q: want a hash of at least 7 digits", b.commit)
	}
	if !inTree(b.path) {
		return b, fmt.Errorf("path is %q: want a file inside the repository", cell("path"))
	}
	if flags := cell("flags"); flags != "-" {
		parser := shellwords.NewParser()
		if b.flags, err = parser.Parse(flags); err != nil || parser.Position >= 0 {
			return b, fmt.Errorf("flags is %q: quote it as for a shell, and close every quote", flags)
		}
	}
	if headers := cell("empty_headers"); headers != "-" {
		b.headers = strings.Fields(strings.ReplaceAll(headers, ",", " "))
	}
	for _, header := range b.headers {
		if !inTree(header) {
			return b, fmt.Errorf("empty_headers has %q: want a file inside the repository", header)
		}
	}
	file, lines, _ := strings.Cut(cell("faulty_access"), ":")
	var ok bool
	b.faultyFile = path.Clean(file)
	if b.faulty, ok = parseSpan(lines); !ok || !inTree(b.faultyFile) {
		return b, fmt.Errorf("faulty_access is %q: want FILE:LINE or FILE:FIRST-LAST", cell("faulty_access"))
	}
	return b, nil
}

func inTree(file string) bool {
	return filepath.IsLocal(file) && path.Clean(file) != "." && !strings.HasPrefix(file, "-")
}

// selectRows keeps the rows of a list such as "1,4-6", or all if it is empty.
func selectRows(bugs []bug, list string) ([]bug, error) {
	if list == "" {
		return bugs, nil
	}
	var spans []span
	for item := range strings.SplitSeq(list, ",") {
		s, ok := parseSpan(strings.TrimSpace(item))
		if !ok {
			return nil, errors.New("want row numbers from 1, as in 1,4-6")
		}
		if s.last > len(bugs) {
			return nil, fmt.Errorf("the table ends at row %d", len(bugs))
		}
		spans = append(spans, s)
	}
	return slices.DeleteFunc(slices.Clone(bugs), func(b bug) bool {
		return !slices.ContainsFunc(spans, func(s span) bool { return s.has(b.number) })
	}), nil
}
