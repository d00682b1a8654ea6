package report

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/tell/diag"
)

// An event is a note as a part of a run.
type event struct {
	diag.Note
	in ir.Symbol
}

// flow puts the notes of d, and d itself, into the order of execution. It ends at the access.
func (f finding) flow(fn *Function, d diag.Finding) (flow []diag.Note) {
	rest := slices.Clone(d.Related)
	pick := func(test func(diag.Note) bool) (note diag.Note, found bool) {
		i := slices.IndexFunc(rest, test)
		if i >= 0 {
			note = rest[i]
			rest = slices.Delete(rest, i, i+1)
		}
		return note, i >= 0
	}
	origin, hasOrigin := pick(func(n diag.Note) bool {
		return f.object.found() && n.File == f.object.file && n.Span == f.object.span()
	})
	var events, descent []event
	for i, step := range f.Steps {
		at := f.steps[i]
		message, span := f.explain(step, at).String(), at.span()
		note, told := pick(func(n diag.Note) bool {
			return n.Message == message && n.File == at.file && span.Line <= n.Line && n.Line <= span.EndLine
		})
		switch e := (event{note, cmp.Or(step.Place.Func, fn.Symbol)}); {
		case !told:
		case step.Kind == evidence.Calls || step.Kind == evidence.Accessed:
			descent = append(descent, e)
		default:
			events = append(events, e)
		}
	}
	if hasOrigin && f.Object.Storage == evidence.Heap {
		events = insertInSourceOrder(events, event{origin, cmp.Or(f.Object.Place.Func, fn.Symbol)}, !isNumber(f.Object.Bytes))
	}
	self := event{diag.Note{File: d.File, Span: d.Span, Message: d.Message}, fn.Symbol}
	if f.Problem == verdict.SizeOverflow && len(descent) > 0 {
		events = slices.Concat(insertInSourceOrder(events, self, true), descent)
	} else {
		// The notes that are left are remarks on the finding's own expression.
		var remarks []event
		for _, note := range rest {
			remarks = append(remarks, event{note, fn.Symbol})
		}
		events = interleave(events, slices.Concat(remarks, []event{self}, descent))
	}
	for _, e := range events {
		flow = append(flow, e.Note)
	}
	return flow
}

// insertInSourceOrder places an event whose time is not known among those of its function.
// If it is computed, a first event in another function is taken to be the input that feeds it.
func insertInSourceOrder(events []event, e event, computed bool) []event {
	at := 0
	for i, other := range events {
		switch {
		case other.in != e.in:
			if computed && i == 0 {
				at = 1
			}
		case cmp.Or(other.Line-e.Line, other.EndLine-e.EndLine, other.EndColumn-e.EndColumn) < 0:
			at = i + 1
		}
	}
	return slices.Insert(events, at, e)
}

// interleave puts each call of a descent, which ends at the access, before what happens inside that call.
func interleave(events, descent []event) (all []event) {
	for k, call := range descent[:len(descent)-1] {
		among := func(frames []event, e event) bool {
			return slices.ContainsFunc(frames, func(frame event) bool { return frame.in == e.in })
		}
		inside := len(events)
		for i, e := range slices.Backward(events) {
			if among(descent[:k+1], e) {
				break
			}
			if among(descent[k+1:], e) {
				inside = i
			}
		}
		all, events = append(append(all, events[:inside]...), call), events[inside:]
	}
	return append(append(all, events...), descent[len(descent)-1])
}
