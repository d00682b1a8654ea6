package autofix

import (
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"fencepost/analysis"
	"fencepost/internal/textfile"
)

// trial is the state of the files with a batch of fixes applied.
type trial struct {
	edits   map[string][]udiff.Edit
	sources textfile.Sources
	report  *analysis.Report
}

// fault is something wrong with a trial, and the fixes that may have caused it.
type fault struct {
	reason   string
	suspects []candidate
}

// group is a set of findings that can be counted before and after a change.
type group struct {
	file, function, code string
	hint                 bool
}

func groupOf(f analysis.Finding) group {
	return group{f.File, f.Function, f.Code, f.Severity == analysis.Hint}
}

func grouped(findings []analysis.Finding) map[group][]analysis.Finding {
	groups := map[group][]analysis.Finding{}
	for _, f := range findings {
		groups[groupOf(f)] = append(groups[groupOf(f)], f)
	}
	return groups
}

// faults compares the trial with the state before it.
func (t *trial) faults(before *Result, batch []candidate) []fault {
	var faults []fault
	for _, e := range t.report.Errors {
		if !slices.ContainsFunc(before.Report.Errors, func(old analysis.FileError) bool { return old.File == e.File }) {
			faults = append(faults, fault{"with it, " + e.File + " " + e.Message, suspects(batch, e.File, "")})
		}
	}
	if len(faults) > 0 {
		return faults // the findings of such a file are missing, not gone
	}
	old, now := grouped(before.Report.Findings), grouped(t.report.Findings)
	for _, c := range batch {
		g := groupOf(c.finding)
		if len(now[g]) >= len(old[g]) || t.remains(c.finding, before.Sources, now[g]) {
			faults = append(faults, fault{"it does not remove the finding", []candidate{c}})
		}
	}
	for _, f := range t.report.Findings {
		if g := groupOf(f); !g.hint && len(now[g]) > len(old[g]) && !t.uncovered(f, batch) {
			faults = append(faults, fault{"it brings a new finding: " + f.Message, suspects(batch, f.File, f.Function)})
		}
	}
	return faults
}

// uncovered reports whether a new finding may have been hidden behind one that is
// now mended: it is about the same object, and in text that no fix has written.
func (t *trial) uncovered(f analysis.Finding, batch []candidate) bool {
	lines := t.sources.Get(f.File)
	start, end := lines.Offset(f.Line, f.Column), lines.Offset(f.EndLine, f.EndColumn)
	growth := 0
	for _, e := range t.edits[f.File] {
		if start <= e.Start+growth+len(e.New) && e.Start+growth <= end {
			return false
		}
		growth += len(e.New) - (e.End - e.Start)
	}
	return len(f.Related) > 0 && slices.ContainsFunc(batch, func(c candidate) bool {
		old := c.finding
		return old.File == f.File && old.Function == f.Function && len(old.Related) > 0 &&
			old.Related[0].Message == f.Related[0].Message && subject(old) != subject(f)
	})
}

// subject returns the expression that a finding's message starts with.
func subject(f analysis.Finding) string {
	text, _, _ := strings.Cut(f.Message, "' ")
	return text
}

// remains reports whether one of the findings is f, at the place that f has moved to.
func (t *trial) remains(f analysis.Finding, before textfile.Sources, findings []analysis.Finding) bool {
	was, is := before.Get(f.File), t.sources.Get(f.File)
	start, end := follow(t.edits[f.File], was.Offset(f.Line, f.Column), was.Offset(f.EndLine, f.EndColumn))
	return slices.ContainsFunc(findings, func(g analysis.Finding) bool {
		from, to := is.Offset(g.Line, g.Column), is.Offset(g.EndLine, g.EndColumn)
		return start <= from && to <= end && g.Message == f.Message
	})
}

// suspects returns the fixes in a function, or else those in its file, or else all.
func suspects(batch []candidate, file, function string) []candidate {
	var inFile []candidate
	for _, c := range batch {
		if c.finding.File == file {
			if function != "" && c.finding.Function == function {
				return []candidate{c}
			}
			inFile = append(inFile, c)
		}
	}
	if len(inFile) > 0 {
		return inFile
	}
	return slices.Clone(batch)
}
