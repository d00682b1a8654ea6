package program

import (
	"context"
	"slices"
	"sync"

	"fencepost/analysis/internal/diag"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/report"
	"fencepost/analysis/internal/verdict"
)

// keptBodies is how many functions stay ready for the next hover.
const keptBodies = 4

// Explorer answers questions about the functions of one file. It shares no lock
// with a running analysis, and is safe for concurrent use.
type Explorer struct {
	path      string
	functions []*report.Function
	homes     map[*report.Function]home

	mu     sync.Mutex // an inspector is for one goroutine
	recent []inspected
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

// Explore returns an explorer of the file at path, from views that are all in the ledger.
func (l *Ledger) Explore(path string, views []*View) *Explorer {
	e := &Explorer{path: views[0].unit.Text(path).Path, homes: map[*report.Function]home{}}
	seen := map[definition]bool{}
	for _, v := range views {
		for _, f := range v.functions {
			key := definitionOf(f.Function)
			t := l.tallies[key]
			if f.Pos.File != e.path || seen[key] || t.live && !v.program.live(f) {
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
	var body report.Body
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

// inspect calls use with the function's body, which it works out if none is given.
// After a fault there is nothing to say.
func (h home) inspect(body report.Body, use func(report.Body)) {
	var err error
	if body.IR != nil {
		err = h.pipeline.contain(h.f.Name, func() { use(body) })
	} else if h.f.outcome.Summary != nil {
		err = h.pipeline.withBody(context.Background(), h.f.unit, h.f.index, false, func(fn *ir.Func) {
			use(report.Body{IR: fn, Inspector: verdict.Inspect(fn, world{h.program, h.f}.env())})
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
