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
	Version  int      `json:"version"`
	Findings []Record `json:"findings"`

	dir string // where the names of files start
}

// Record stands for one finding. Older baselines have only its Entry.
type Record struct {
	Entry
	Severity analysis.Severity `json:"severity,omitempty"`
	Access   Access            `json:"access,omitzero"` // if the finding stands elsewhere
}

// Access is the read or write that a finding leads to.
type Access struct {
	Function   string `json:"function"`
	Expression string `json:"expression"`
}

// Entry is what a finding is known by.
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
		slices.ContainsFunc(b.Findings, func(e Record) bool { return e.File == "" || e.Code == "" }):
		return nil, fmt.Errorf("%s is not a baseline: name a new file to --write-baseline to get one", path)
	}
	return b, nil
}

// Write records the findings of a report. An existing file must be a baseline;
// what it says of files that could not be analysed is kept.
func Write(path string, report *analysis.Report, sources textfile.Sources) error {
	b, err := Load(path)
	if errors.Is(err, fs.ErrNotExist) {
		b, err = &Baseline{Version: formatVersion, Findings: []Record{}, dir: resolve(filepath.Dir(path))}, nil
	}
	if err != nil {
		return err
	}
	failed := map[string]bool{}
	for _, e := range report.Errors {
		failed[b.name(e.File)] = true
	}
	b.Findings = slices.DeleteFunc(b.Findings, func(e Record) bool { return !failed[e.File] })
	for _, f := range report.Findings {
		b.Findings = append(b.Findings, Record{b.entry(f, sources), f.Severity, accessOf(f, sources)})
	}
	slices.SortFunc(b.Findings, func(x, y Record) int {
		return cmp.Or(cmp.Compare(x.File, y.File), cmp.Compare(x.Function, y.Function), cmp.Compare(x.Code, y.Code),
			cmp.Compare(x.Expression, y.Expression), cmp.Compare(x.Line, y.Line), cmp.Compare(x.Severity, y.Severity),
			cmp.Compare(x.Access.Function, y.Access.Function), cmp.Compare(x.Access.Expression, y.Access.Expression))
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

// accessOf returns the access that a finding leads to; zero if it stands there.
func accessOf(f analysis.Finding, sources textfile.Sources) Access {
	for _, a := range slices.Backward(f.Aliases) {
		if a.Relation == analysis.Inner {
			return Access{a.Function, Describe(movedTo(a), sources).Expression}
		}
	}
	return Access{}
}

func movedTo(a analysis.Alias) analysis.Finding {
	return analysis.Finding{File: a.File, Span: a.Span, Function: a.Function}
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
