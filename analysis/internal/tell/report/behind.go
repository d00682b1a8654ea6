package report

import (
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/tell/diag"
)

// Behind returns the finding of fn that a diagnostic words, if there is one.
func (r *Reporter) Behind(fn *Function, d diag.Finding) (found verdict.Finding, ok bool) {
	for _, f := range r.standing(fn) {
		worded := r.diagnostic(fn, r.locate(fn, f))
		if worded.Span == d.Span && worded.Code == d.Code && (!ok || worded.Message == d.Message) {
			found, ok = f, true
		}
	}
	return found, ok
}
