// Package batch checks a set of files together, once.
package batch

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/drive/project"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/tell/diag"
	"fencepost/analysis/internal/tell/report"
)

// Checker runs checks. It is safe for concurrent use.
type Checker struct {
	Pipeline   program.Pipeline
	Project    *project.Project
	WorkDir    string
	Strictness report.Strictness
	Remember   bool // there is a cache to read and to fill

	mu   sync.Mutex
	last map[unit.Key]*unit.Unit // of the latest check, for trying out edits to it
}

// Request says what to check.
type Request struct {
	Paths         []string
	Accesses      bool
	Callers       bool
	Contracts     bool
	Shard, Shards int // Shard counts from 1; 0 of 0 is everything
	Progress      func(done, total int)
	Overlay       unit.Overlay
}

// Result names files as the request does, or else relative to the working folder if they are below it.
type Result struct {
	Findings  []diag.Finding
	Accesses  []diag.Access
	Contracts []diag.Contract
	Failures  []Failure
	Stats     program.Stats

	Mismatches []program.Mismatch
}

// Failure says why a file could not be analysed.
type Failure struct{ File, Message string }

// run is one check.
type run struct {
	*Checker
	Request
	scan     *project.Scan
	names    *names
	targets  []*target // by path
	nearby   []string  // the files of any language in the folders that were named
	progress *progress
	listing  *program.Listing // nil unless contracts are asked for
}

// Check returns an error only if ctx ends, or for a fault while debugging.
func (c *Checker) Check(ctx context.Context, req Request) (*Result, error) {
	r := &run{Checker: c, Request: req, scan: c.Project.Scan(), names: newNames(c.WorkDir)}
	r.findTargets()
	r.progress = newProgress(req.Progress, len(r.targets))
	units, err := r.load(ctx)
	if err != nil {
		return nil, err
	}
	scope := r.newScope()
	totals := program.NewTotals(program.Options{Strictness: c.Strictness, Accesses: req.Accesses, Callers: req.Callers, Shows: scope.shows})
	if req.Contracts {
		r.listing = &program.Listing{Shows: scope.shows}
	}
	if err := r.analyse(ctx, units, scope, totals); err != nil {
		return nil, err
	}
	if len(req.Overlay) == 0 {
		err = c.Pipeline.Pool.Each(ctx, len(units), func(i int) error { units[i].Save(); return nil })
	}
	result := &Result{Mismatches: totals.Mismatches(r.names.of)}
	result.Findings, result.Accesses = totals.Results(r.names.of)
	if r.listing != nil {
		result.Contracts = r.listing.Contracts(r.names.of)
	}
	var files int
	result.Failures, files = r.failures(scope)
	for _, m := range unit.Misfits(units, units) {
		if r.Shard <= 1 {
			result.Failures = append(result.Failures, Failure{r.names.of(m.Path), m.Error()})
		}
	}
	result.Stats = totals.Stats(files)
	r.progress.finish()
	return result, err
}

// analyse takes the programs that have something to show through the pipeline.
func (r *run) analyse(ctx context.Context, units []*unit.Unit, scope *scope, totals *program.Totals) error {
	groups := slices.DeleteFunc(r.Pipeline.Groups(r.files(units), ""), func(g program.Group) bool { return !slices.ContainsFunc(g.Units, scope.wants) })
	for _, g := range groups {
		functions, _ := g.Size()
		r.progress.expect(functions)
	}
	var mu sync.Mutex
	return r.Pipeline.Pool.Spread(ctx, len(groups), func(ctx context.Context, i int) error {
		wanted := slices.DeleteFunc(slices.Clone(groups[i].Units), func(u *unit.Unit) bool { return !scope.wants(u) })
		prog, err := r.Pipeline.Analyse(ctx, groups[i], r.progress.analysed)
		for _, u := range wanted {
			if err == nil {
				_, err = r.Pipeline.Review(ctx, prog, u, totals)
			}
		}
		if err == nil && r.listing != nil {
			err = r.Pipeline.List(ctx, prog, r.listing)
		}
		if err == nil || ctx.Err() != nil || r.Pipeline.Debug {
			return cmp.Or(ctx.Err(), err)
		}
		mu.Lock()
		defer mu.Unlock()
		for _, u := range wanted {
			for _, t := range scope.targetsOf[u] {
				t.err = cmp.Or(t.err, err)
			}
		}
		return nil
	})
}

// failures lists the files of this shard that could not be analysed, and counts the others.
func (r *run) failures(scope *scope) (failures []Failure, files int) {
	reported := map[string]bool{}
	for i, t := range r.targets {
		_, rejected := errors.AsType[*unit.Rejection](t.err)
		switch {
		case !r.owns(i):
		case t.err == nil:
			files++
		case rejected && !t.named && scope.included[unit.RealPath(t.path)]:
			// It is a fragment, and was checked where it is included.
		case t.unresolved && reported[t.err.Error()]:
			// One wrong line in the configuration is not repeated for every file.
		default:
			reported[t.err.Error()] = true
			failures = append(failures, Failure{r.names.of(t.path), t.err.Error()})
		}
	}
	slices.SortStableFunc(failures, func(a, b Failure) int { return cmp.Compare(a.File, b.File) })
	return failures, files
}
