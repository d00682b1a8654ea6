// Package baseline records the findings that a project has accepted for now, so
// that only new ones are reported. It knows a finding by its file, function, code
// and source text, never by its position, and so survives lines that move.
package baseline

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"fencepost/analysis"
	"fencepost/internal/textfile"
)

const formatVersion = 1

// Baseline is a set of accepted findings.
type Baseline struct {
	Version  int     `json:"version"`
	Findings []Entry `json:"findings"`

	dir string // where the names of files start
}

// Entry stands for one finding.
type Entry struct {
	File       string `json:"file"`
	Function   string `json:"function"`
	Code       string `json:"code"`
	Expression string `json:"expression"` // without white space
	Line       string `json:"line"`       // its text, to tell equal expressions apart
}

// Load reads a baseline.
func Load(path string) (*Baseline, error) {
	const maxSize = 256 << 20
	text, err := textfile.Read(path, maxSize)
	if err != nil {
		return nil, err
	}
	b := &Baseline{dir: resolve(filepath.Dir(path))}
	err = json.Unmarshal(text, b)
	syntax, damaged := errors.AsType[*json.SyntaxError](err)
	switch {
	case damaged:
		line, _ := textfile.Position(text, int(syntax.Offset)-1)
		return nil, fmt.Errorf("%s:%d: the baseline is damaged: %w", path, line, err)
	case b.Version > formatVersion:
		return nil, fmt.Errorf("%s is a baseline of version %d, and this Fencepost reads %d: upgrade it", path, b.Version, formatVersion)
	case err != nil || b.Version != formatVersion || b.Findings == nil ||
		slices.ContainsFunc(b.Findings, func(e Entry) bool { return e.File == "" || e.Code == "" }):
		return nil, fmt.Errorf("%s is not a baseline: name a new file to --write-baseline to get one", path)
	}
	return b, nil
}

// Write records the findings of a report. An existing file must be a baseline;
// what it says of files that could not be analysed is kept.
func Write(path string, report *analysis.Report, sources textfile.Sources) error {
	b, err := Load(path)
	if errors.Is(err, fs.ErrNotExist) {
		b, err = &Baseline{Version: formatVersion, Findings: []Entry{}, dir: resolve(filepath.Dir(path))}, nil
	}
	if err != nil {
		return err
	}
	failed := map[string]bool{}
	for _, e := range report.Errors {
		failed[b.name(e.File)] = true
	}
	b.Findings = slices.DeleteFunc(b.Findings, func(e Entry) bool { return !failed[e.File] })
	for _, f := range report.Findings {
		b.Findings = append(b.Findings, b.entry(f, sources))
	}
	slices.SortFunc(b.Findings, func(x, y Entry) int {
		return cmp.Or(cmp.Compare(x.File, y.File), cmp.Compare(x.Function, y.Function), cmp.Compare(x.Code, y.Code),
			cmp.Compare(x.Expression, y.Expression), cmp.Compare(x.Line, y.Line))
	})
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(b); err != nil {
		return err
	}
	return textfile.Write(path, text.Bytes())
}

// Filter returns the findings that are not in the baseline. Each entry accepts one.
func (b *Baseline) Filter(findings []analysis.Finding, sources textfile.Sources) []analysis.Finding {
	exact, loose := map[Entry]int{}, map[Entry]int{}
	for _, e := range b.Findings {
		exact[e]++
		loose[e.anyLine()]++
	}
	// Findings on unchanged lines claim their entries first, so that the one left over is the new one.
	var changed []analysis.Finding
	for _, f := range findings {
		if e := b.entry(f, sources); exact[e] > 0 {
			exact[e]--
			loose[e.anyLine()]--
		} else {
			changed = append(changed, f)
		}
	}
	fresh := []analysis.Finding{}
	for _, f := range changed {
		if e := b.entry(f, sources).anyLine(); loose[e] > 0 {
			loose[e]--
		} else {
			fresh = append(fresh, f)
		}
	}
	return fresh
}

func (e Entry) anyLine() Entry {
	e.Line = ""
	return e
}

// Describe returns what a finding is known by. File is left as the finding has it.
func Describe(f analysis.Finding, sources textfile.Sources) Entry {
	lines := sources.Get(f.File)
	squeeze := func(text []byte, gap string) string {
		const longest = 200
		text = bytes.TrimPrefix(text, []byte("\uFEFF"))
		s := strings.Join(strings.Fields(string(text)), gap)
		return strings.ToValidUTF8(s[:min(len(s), longest)], "?")
	}
	return Entry{
		File: f.File, Function: f.Function, Code: f.Code,
		Expression: squeeze(lines.Between(f.Line, f.Column, f.EndLine, f.EndColumn), ""),
		Line:       squeeze(lines.Line(f.Line), " "),
	}
}

func (b *Baseline) entry(f analysis.Finding, sources textfile.Sources) Entry {
	e := Describe(f, sources)
	e.File = b.name(f.File)
	return e
}

// name is the same for a file wherever the project lies and the check is run.
func (b *Baseline) name(file string) string {
	file = resolve(file)
	if rel, err := filepath.Rel(b.dir, file); err == nil {
		file = rel
	}
	return strings.ToValidUTF8(filepath.ToSlash(file), "?")
}

func resolve(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}
