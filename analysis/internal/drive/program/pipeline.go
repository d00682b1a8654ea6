// Package program takes compiled files through the analyses to what users are
// told. This file holds the whole pipeline, in order:
//
//	compile -> read -> constraints        [Pipeline.Load], for each file
//	group the files into programs         [Pipeline.Groups]
//	points-to -> contracts -> verdicts    [Pipeline.Analyse], for each program
//	report                                [Pipeline.Review], for each file in each program
//
// It must not know how any pass reaches its result, nor what a result holds
// beyond the proofs that are left to settle.
package program

import (
	"context"
	"slices"
	"sync/atomic"

	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/contracts"
	"fencepost/analysis/internal/whole/pointsto"
)

// Pipeline runs the stages on a pool. It is safe for concurrent use.
type Pipeline struct {
	Loader *unit.Loader
	Pool   *work.Pool
	Debug  bool // verify the IR, and fail on a panic in place of giving the function up

	solutions   *solutions
	listings    *build.Listings
	sketches    *sketches
	lastLinkage *atomic.Pointer[linkage]
}

// New returns a pipeline.
func New(loader *unit.Loader, pool *work.Pool, debug bool) Pipeline {
	return Pipeline{loader, pool, debug, new(solutions), new(build.Listings), new(sketches), new(atomic.Pointer[linkage])}
}

// Load compiles a file and prepares it.
func (p Pipeline) Load(ctx context.Context, req unit.Request) (*unit.Unit, error) {
	u, err := p.Loader.Load(ctx, p.Pool, req)
	if err != nil {
		return nil, err
	}
	return u, p.Prepare(ctx, u)
}

// Prepare generates the points-to constraints and the observations of the functions that are not remembered.
func (p Pipeline) Prepare(ctx context.Context, u *unit.Unit) error {
	var missing []int
	for i, entry := range u.Entries {
		if _, known := entry.Constraints(); !known {
			missing = append(missing, i)
		}
	}
	slices.SortStableFunc(missing, func(a, b int) int { return u.Funcs[b].Instructions - u.Funcs[a].Instructions })
	return p.Pool.Each(ctx, len(missing), func(k int) error {
		var constraints *pointsto.Constraints
		var observed *contracts.Observations
		err := p.withBody(ctx, u, missing[k], true, func(fn *ir.Func) {
			constraints = pointsto.Generate(fn)
			observed = contracts.Observe(fn)
		})
		if err == nil {
			u.Entries[missing[k]].SetConstraints(constraints, observed)
		}
		return err
	})
}

// Analyse judges every access of a program. It calls step, if not nil, after each function.
func (p Pipeline) Analyse(ctx context.Context, g Group, step func()) (*Program, error) {
	prog := newProgram(g)
	err := p.Pool.Do(ctx, func() error { return p.contain("the points-to analysis", func() { prog.solve(ctx, p.solutions) }) })
	if err != nil {
		return nil, err
	}
	if err := p.Pool.Do(ctx, func() error { return p.contain("the inference of contracts", prog.infer) }); err != nil {
		return nil, err
	}
	if err := p.bottomUp(ctx, prog, step); err != nil {
		return nil, err
	}
	return prog, p.Pool.Do(ctx, func() error {
		return p.contain("the settling of obligations", prog.solveBounds)
	})
}

// Review reports on one of a program's units, into totals.
func (p Pipeline) Review(ctx context.Context, prog *Program, u *unit.Unit, totals *Totals) (*View, error) {
	v := newView(p, prog, u, totals.options)
	totals.enterMismatch(v)
	return v, p.Pool.Each(ctx, len(v.functions), func(i int) error {
		return p.contain("the report on "+v.functions[i].Name, func() { totals.enter(v, i) })
	})
}
