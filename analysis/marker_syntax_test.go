package analysis_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"fencepost/analysis"
	"fencepost/analysis/internal/base/codes"
)

type markedFile struct {
	path    string
	lines   []string
	flags   []string
	markers []marker
}

type markerKind int

const (
	wantFinding markerKind = iota
	wantNoHint
	wantVerdict
	wantHover
)

// marker is one expectation of a "want:" comment.
type marker struct {
	kind         markerKind
	source       string
	line, column int
	word         string
	at           string
	texts        []string // parts of the message or the hover
	notes, fixes []string
	tolerant     bool // findings on its line, or that lead to it, are welcome
}

var (
	markerComment = regexp.MustCompile(`(?://|/\*)\s*(want|flags):(.*?)(?:\*/.*)?\r?$`)
	markerToken   = regexp.MustCompile("\"(?:[^\"\\\\]|\\\\.)*\"|`[^`]*`|;|[^\\s;]+")
	findingWords  = []string{
		"bug", "hint", codes.OutOfBounds, codes.Possible, codes.Unchecked,
		codes.SizeOverflow, codes.UseAfterFree, codes.OverlappingCopy,
	}
)

func parseMarkers(path, text string) (*markedFile, error) {
	file := &markedFile{path: path, lines: strings.Split(text, "\n")}
	for i, line := range file.lines {
		at := markerComment.FindStringSubmatchIndex(line)
		if at == nil {
			continue
		}
		code, key, body := line[:at[0]], line[at[2]:at[3]], line[at[4]:at[5]]
		if key == "flags" {
			file.flags = append(file.flags, strings.Fields(body)...)
			continue
		}
		for tokens := append(markerToken.FindAllString(body, -1), ";"); len(tokens) > 0; {
			end := slices.Index(tokens, ";")
			m, err := parseMarker(code, tokens[:end])
			if err != nil {
				return nil, fmt.Errorf("%s:%d: %w", path, i+1, err)
			}
			m.line = i + 1
			file.markers, tokens = append(file.markers, m), tokens[end+1:]
		}
	}
	return file, nil
}

func parseMarker(code string, tokens []string) (m marker, err error) {
	if len(tokens) == 0 {
		return m, errors.New("empty marker")
	}
	m = marker{source: strings.Join(tokens, " "), word: tokens[0]}
	rest := tokens[1:]
	switch {
	case slices.Contains(findingWords, m.word):
		return m, m.parseTexts(rest)
	case m.word == "hover" && len(rest) > 1, m.word == "no-hover" && len(rest) == 1:
		m.kind = wantHover
		m.column, err = columnOf(code, rest[0])
		return m, errors.Join(err, m.parseTexts(rest[1:]))
	case m.word == "no-hint" && len(rest) == 0:
		m.kind = wantNoHint
	case m.word == "overruns" && len(rest) == 0:
		m.kind, m.word, m.tolerant = wantVerdict, "unproved", true
	case verdictTests[m.word] != nil && len(rest) == 0:
		m.kind = wantVerdict
	default:
		err = fmt.Errorf("%q is no marker: see docs/contributing.md", m.source)
	}
	return m, err
}

func (m *marker) parseTexts(tokens []string) error {
	for i := 0; i < len(tokens); i++ {
		key := ""
		if m.kind == wantFinding && i+1 < len(tokens) && slices.Contains([]string{"at", "note", "fix"}, tokens[i]) {
			key = tokens[i]
			i++
		}
		text, err := strconv.Unquote(tokens[i])
		switch {
		case err != nil || text == "":
			return fmt.Errorf("expected quoted text, found %s", tokens[i])
		case key == "at":
			m.at = text
		case key == "note":
			m.notes = append(m.notes, text)
		case key == "fix":
			m.fixes = append(m.fixes, text)
		default:
			m.texts = append(m.texts, text)
		}
	}
	return nil
}

// columnOf finds a token in a line of code; "i#2" is the second "i".
func columnOf(code, token string) (int, error) {
	name, ordinal, _ := strings.Cut(token, "#")
	n, _ := strconv.Atoi(ordinal)
	pattern := regexp.QuoteMeta(name)
	if regexp.MustCompile(`^\w+$`).MatchString(name) {
		pattern = `\b` + pattern + `\b`
	}
	found := regexp.MustCompile(pattern).FindAllStringIndex(code, -1)
	if len(found) < max(n, 1) {
		return 0, fmt.Errorf("the line has no %s", token)
	}
	return found[max(n, 1)-1][0] + 1, nil
}

// The runner guards every other result, so each marker must be able to fail.
func TestMarkerComparison(t *testing.T) {
	const code = "a[i] = b[i];"
	path := filepath.Join(t.TempDir(), "t.c")
	report := &analysis.Report{
		Findings: []analysis.Finding{{
			File: path, Span: analysis.Span{Line: 1, Column: 8, EndLine: 1, EndColumn: 12},
			Code: codes.Possible, Severity: analysis.Warning, Message: "reads past the end",
			Related: []analysis.Note{{Message: "declared here"}}, Fixes: []analysis.Fix{{Title: "Use <"}},
		}},
		Accesses: []analysis.Access{
			{File: path, Line: 1, Kind: "write", Verdict: "safe"},
			{File: path, Line: 1, Kind: "read", Verdict: "possible"},
		},
	}
	hover := func(_, column int) string { return map[int]string{10: "i is 0 to 9"}[column] }
	for want, passes := range map[string]bool{
		`bug`: true, `overruns`: true,
		`possible-out-of-bounds "past" at "b[i]" note "declared" fix "Use"`:  true,
		`bug; safe-write; unproved; no-hint; hover i#2 "0 to 9"; no-hover i`: true,

		`unproved`: false, `bug; bug`: false, `out-of-bounds`: false, `bug; hint`: false,
		`bug "before"`: false, `bug at "a[i]"`: false, `bug note "freed"`: false, `bug fix "Add"`: false,
		`bug; safe`: false, `bug; safe-read`: false, `bug; unknown`: false, `bug; conditional`: false,
		`bug; unreachable`: false, `bug; no-access`: false, `bug; contract`: false,
		`bug; hover i "0 to 9"`: false, `bug; hover i#2 "10"`: false, `bug; no-hover i#2`: false,
	} {
		file, err := parseMarkers(path, code+" // want: "+want)
		if err != nil {
			t.Fatal(err)
		}
		if problems := file.compare(report, hover); (len(problems) == 0) != passes {
			t.Errorf("want: %s gives the problems %q", want, problems)
		}
	}
	for _, want := range []string{``, `save`, `safe "text"`, `bug at`, `bug past`, `hover i`, `hover k "0"`, `hover i#3 "0"`} {
		if _, err := parseMarkers(path, code+" /* want: "+want+" */"); err == nil {
			t.Errorf("want: %s is accepted", want)
		}
	}
}
