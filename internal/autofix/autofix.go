// Package autofix applies the preferred fixes of a report, and keeps only those
// that a new check confirms: the files still compile, the finding is gone, and no
// error or warning has come in its place.
package autofix

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/aymanbagabas/go-udiff"

	"fencepost/analysis"
	"fencepost/internal/baseline"
	"fencepost/internal/textfile"
)

// Check checks the same files again, with texts in place of some, by absolute path.
type Check func(overlay map[string][]byte) (*analysis.Report, error)

// Select chooses the findings to fix.
type Select func([]analysis.Finding, textfile.Sources) []analysis.Finding

// Result is a set of confirmed changes. Nothing is written until [Result.Write].
type Result struct {
	Applied  int
	Rejected []Rejection
	Report   *analysis.Report // on the changed texts
	Sources  textfile.Sources // the texts that Report is about

	original map[string][]byte // of the changed files, by their names in the report
}

// Rejection says why a fix was left out.
type Rejection struct {
	File, Function, Title, Reason string
}

// maxRounds bounds the number of fixes in one function.
const maxRounds = 200

// Plan works out the changes for a report that check gave without an overlay.
//
// A round takes one fix in each function, and the next starts from a new report.
// So fixes that overlap are never mixed, and one that mends two findings is not
// followed by a needless second.
func Plan(report *analysis.Report, choose Select, check Check) (*Result, error) {
	r := &Result{Report: report, Sources: textfile.Sources{}, original: map[string][]byte{}}
	rejected := map[identity]bool{}
	for range maxRounds {
		batch := r.propose(choose(r.Report.Findings, r.Sources), rejected)
		if len(batch) == 0 {
			break
		}
		if err := r.round(batch, check, rejected); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// identity names a fix from one round to the next.
type identity struct {
	baseline.Entry
	title string
}

// candidate is the preferred fix of a finding.
type candidate struct {
	finding analysis.Finding
	id      identity
	edits   []udiff.Edit
}

func (r *Result) propose(findings []analysis.Finding, rejected map[identity]bool) []candidate {
	// The fix of an error often settles a hint beside it.
	findings = slices.Clone(findings)
	rank := map[analysis.Severity]int{analysis.Warning: 1, analysis.Hint: 2}
	slices.SortStableFunc(findings, func(a, b analysis.Finding) int { return rank[a.Severity] - rank[b.Severity] })

	var batch []candidate
	busy := map[[2]string]bool{}
	taken := map[string][]udiff.Edit{}
	for _, f := range findings {
		function := [2]string{f.File, f.Function}
		if len(f.Fixes) == 0 || !f.Fixes[0].Preferred || busy[function] {
			continue
		}
		c := candidate{f, identity{baseline.Describe(f, r.Sources), f.Fixes[0].Title}, offsets(r.Sources.Get(f.File), f.Fixes[0].Edits)}
		if merged, ok := merge(taken[f.File], c.edits); ok && !rejected[c.id] {
			batch, taken[f.File], busy[function] = append(batch, c), merged, true
		}
	}
	return batch
}

// round shrinks the batch until what is left is confirmed. It applies or rejects at least one fix.
func (r *Result) round(batch []candidate, check Check, rejected map[identity]bool) error {
	for len(batch) > 0 {
		t, err := r.try(batch, check)
		if err != nil {
			return err
		}
		faults := t.faults(r, batch)
		if len(faults) == 0 {
			r.accept(t, len(batch))
			return nil
		}
		out := map[identity]bool{}
		for _, fault := range faults {
			if c := fault.suspects[0]; len(fault.suspects) == 1 && !rejected[c.id] {
				rejected[c.id] = true
				if why := (Rejection{c.finding.File, c.finding.Function, c.id.title, fault.reason}); !slices.Contains(r.Rejected, why) {
					r.Rejected = append(r.Rejected, why)
				}
			}
		}
		for _, fault := range faults {
			// Of several suspects, half wait for a later round, unless one is known to be at fault.
			if !slices.ContainsFunc(fault.suspects, func(c candidate) bool { return rejected[c.id] || out[c.id] }) {
				for _, c := range fault.suspects[len(fault.suspects)/2:] {
					out[c.id] = true
				}
			}
		}
		batch = slices.DeleteFunc(batch, func(c candidate) bool { return rejected[c.id] || out[c.id] })
	}
	return nil
}

func (r *Result) try(batch []candidate, check Check) (*trial, error) {
	t := &trial{edits: map[string][]udiff.Edit{}, sources: maps.Clone(r.Sources)}
	for _, c := range batch {
		t.edits[c.finding.File], _ = merge(t.edits[c.finding.File], c.edits)
	}
	for file, edits := range t.edits {
		text, err := udiff.ApplyBytes(r.Sources.Get(file).Text, edits)
		if err != nil {
			return nil, fmt.Errorf("cannot fix %s: %w", file, err)
		}
		t.sources[file] = textfile.NewLines(text)
	}
	overlay := map[string][]byte{}
	for _, file := range slices.Concat(slices.Collect(maps.Keys(t.edits)), r.files()) {
		path, err := filepath.Abs(file)
		if err != nil {
			return nil, err
		}
		overlay[path] = t.sources[file].Text
	}
	var err error
	t.report, err = check(overlay)
	return t, err
}

func (r *Result) accept(t *trial, fixes int) {
	for file := range t.edits {
		if r.original[file] == nil {
			r.original[file] = r.Sources[file].Text
		}
	}
	r.Report, r.Sources, r.Applied = t.report, t.sources, r.Applied+fixes
}

func (r *Result) files() []string { return slices.Sorted(maps.Keys(r.original)) }

// Write replaces each changed file in one step, unless someone else has changed it since.
func (r *Result) Write() error {
	var errs []error
	for _, file := range r.files() {
		now, err := textfile.ReadBytes(file, textfile.MaxSource)
		if err == nil && !bytes.Equal(now, r.original[file]) {
			err = fmt.Errorf("%s changed during the check, so it was left alone", file)
		}
		if err == nil {
			err = textfile.Write(file, r.Sources[file].Text)
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}
