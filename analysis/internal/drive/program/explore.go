package program

import (
	"context"
	"slices"
	"sync"

	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/tell/diag"
	"fencepost/analysis/internal/tell/report"
)

const (
	// keptBodies is how many of the functions last hovered over stay ready for the next hover.
	keptBodies = 4

	// A function of slowBody instructions takes some 5 ms to get ready. The largest few are made so ahead.
	slowBody       = 1000
	preparedBodies = 10
)

// Explorer answers questions about the functions of one file. It shares no lock
// with a running analysis, and is safe for concurrent use.
type Explorer struct {
	path      string
	views     []*View
	functions []*report.Function
	homes     map[*report.Function]home

	annotations sync.Map // contract.Claim -> *unit.Annotation

	mu       sync.Mutex // an inspector is for one goroutine
	recent   []inspected
	prepared map[*report.Function]report.Body
}

// home is the view in which a function is explored.
type home struct {
	*View
	f *function
}

type inspected struct {
	fn   *report.Function
	body report.Body
}

// Explore returns an explorer of the file at path, from views that are all in the totals.
func (l *Totals) Explore(path string, views []*View) *Explorer {
	e := &Explorer{path: views[0].unit.Text(path).Path, views: views, homes: map[*report.Function]home{}, prepared: map[*report.Function]report.Body{}}
	seen := map[definition]bool{}
	for _, v := range views {
		for _, f := range v.functions {
			key := definitionOf(f.Function)
			t := l.tallies[key]
			if f.Pos.File != e.path || seen[key] || v.program.fallback || t.live && !v.program.live(f) {
				continue
			}
			fn := *v.function(f)
			if worst := t.verdictsLike(fn.Verdicts); worst != nil {
				fn.Verdicts = worst
			}
			seen[key], e.functions, e.homes[&fn] = true, append(e.functions, &fn), home{v, f}
		}
	}
	slices.SortStableFunc(e.functions, func(a, b *report.Function) int { return a.Position.Line - b.Position.Line })
	return e
}

// Hover says what is known at a position, or returns nil.
func (e *Explorer) Hover(line, column int) (hover *diag.Hover) {
	if len(e.functions) == 0 {
		return nil
	}
	fn := e.homes[e.functions[0]].reporter.FunctionAt(e.path, line, column, e.functions)
	if fn == nil {
		return nil
	}
	h := e.homes[fn]
	e.mu.Lock()
	defer e.mu.Unlock()
	body := e.prepared[fn]
	if i := slices.IndexFunc(e.recent, func(known inspected) bool { return known.fn == fn }); i >= 0 {
		body = e.recent[i].body
		e.recent = slices.Delete(e.recent, i, i+1)
	}
	h.inspect(body, func(body report.Body) {
		hover = h.reporter.Hover(fn, body, e.path, line, column)
		e.recent = slices.Insert(e.recent[:min(len(e.recent), keptBodies-1)], 0, inspected{fn, body})
	})
	return hover
}

// Prepare gets the largest functions ready for hovers, until ctx ends.
func (e *Explorer) Prepare(ctx context.Context, pool *work.Pool) {
	size := func(fn *report.Function) int { return e.homes[fn].f.Instructions }
	large := slices.DeleteFunc(slices.Clone(e.functions), func(fn *report.Function) bool { return size(fn) < slowBody })
	slices.SortStableFunc(large, func(a, b *report.Function) int { return size(b) - size(a) })
	_ = pool.Each(ctx, min(len(large), preparedBodies), func(i int) error { // it fails only if ctx ends
		fn, h := large[i], e.homes[large[i]]
		h.inspect(report.Body{}, func(body report.Body) {
			// The first hover also builds the reporter's tables for the function.
			if accesses := h.reporter.Accesses(fn); len(accesses) > 0 {
				h.reporter.Hover(fn, body, accesses[0].File, accesses[0].Line, accesses[0].Column)
			}
			e.mu.Lock()
			defer e.mu.Unlock()
			e.prepared[fn] = body
		})
		return nil
	})
}

// inspect calls use with the function's body, which it works out if none is given.
// After a fault there is nothing to say.
func (h home) inspect(body report.Body, use func(report.Body)) {
	var err error
	if body.IR != nil {
		err = h.pipeline.contain(h.f.Name, func() { use(body) })
	} else if h.f.outcome.Summary != nil {
		err = h.pipeline.withBody(context.Background(), h.f.unit, h.f.index, false, func(fn *ir.Func) {
			use(report.Body{IR: fn, Inspector: proof.Inspect(fn, world{program: h.program, self: h.f}.env())})
		})
	}
	if err != nil && h.pipeline.Debug {
		panic(err)
	}
}

// Inlays returns the ranges of the variables of all the functions.
func (e *Explorer) Inlays() (inlays []diag.Inlay) {
	for _, fn := range e.functions {
		h := e.homes[fn]
		h.inspect(report.Body{}, func(body report.Body) { inlays = append(inlays, h.reporter.Inlays(fn, body)...) })
	}
	return inlays
}

// Functions counts the accesses of each function.
func (e *Explorer) Functions() []diag.Function {
	counts := make([]diag.Function, len(e.functions))
	for i, fn := range e.functions {
		counts[i] = e.homes[fn].reporter.Counts(fn)
	}
	return counts
}
