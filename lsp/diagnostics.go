package lsp

import (
	"bytes"
	"maps"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"fencepost/analysis"
	"fencepost/lsp/internal/mapper"
)

var severities = map[analysis.Severity]protocol.DiagnosticSeverity{
	analysis.Error:   protocol.DiagnosticSeverityError,
	analysis.Warning: protocol.DiagnosticSeverityWarning,
	analysis.Hint:    protocol.DiagnosticSeverityHint,
}

// placed is a finding at its present place.
type placed struct {
	diagnostic protocol.Diagnostic
	finding    *analysis.Finding
	result     *result // that has it
	view       *mapper.View
}

// target is a source as one URI shows it.
type target struct {
	uri  uri.URI
	view *mapper.View
}

// layout places the findings of all open documents.
type layout struct {
	*server
	targets map[*source][]target
	files   map[uri.URI][]placed
	seen    map[findingKey]bool
}

// findingKey is the same for a finding in a header that several files report.
type findingKey struct {
	uri  uri.URI
	at   protocol.Range
	code string
}

// place returns, by the editor's URI, the findings whose text has not changed.
func (s *server) place() map[uri.URI][]placed {
	l := layout{s, map[*source][]target{}, map[uri.URI][]placed{}, map[findingKey]bool{}}
	docs := slices.DeleteFunc(s.openDocuments(), func(d *document) bool { return d.result == nil })
	// A file's own analysis goes first: it has the last word on its findings.
	for _, own := range []bool{true, false} {
		for _, d := range docs {
			l.addResult(d, own)
		}
	}
	return l.files
}

func (l *layout) addResult(d *document, own bool) {
	r := d.result
	var keys []findingKey
	for i := range r.findings {
		f := &r.findings[i]
		src := r.sources[f.File]
		if own != (src == r.own) {
			continue
		}
		var targets []target
		if own {
			targets = l.targetsOf(src, d)[:1]
		} else if !l.superseded(src) {
			targets = l.targetsOf(src, nil)
		}
		for _, t := range targets {
			at, ok := l.locate(t.view, f.Span)
			if key := (findingKey{t.uri, at, f.Code}); ok && !l.seen[key] {
				keys = append(keys, key)
				l.files[t.uri] = append(l.files[t.uri], placed{l.diagnostic(d, f, at, t.view), f, r, t.view})
			}
		}
	}
	// Only now, since one analysis may find two things in one macro's use.
	for _, key := range keys {
		l.seen[key] = true
	}
}

// superseded reports whether another text of src has an analysis of its own.
func (l *layout) superseded(src *source) bool {
	return slices.ContainsFunc(l.documentsAt(src.real), func(d *document) bool {
		return d.result != nil && !bytes.Equal(d.result.own.bytes, src.bytes)
	})
}

// targetsOf lists where src is shown: in owner if that is not nil, else in the
// documents that have it open, else in the closed file.
func (l *layout) targetsOf(src *source, owner *document) []target {
	if l.targets[src] != nil {
		return l.targets[src]
	}
	docs := []*document{owner}
	if owner == nil {
		docs = l.documentsAt(src.real)
	}
	var targets []target
	for _, d := range docs {
		targets = append(targets, target{d.uri, src.view(d)})
	}
	if targets == nil {
		targets = []target{{src.uri, src.view(nil)}}
	}
	l.targets[src] = targets
	return targets
}

func (l *layout) diagnostic(d *document, f *analysis.Finding, at protocol.Range, v *mapper.View) protocol.Diagnostic {
	diagnostic := protocol.Diagnostic{
		Range:    at,
		Severity: severities[f.Severity],
		Code:     protocol.String(f.Code),
		Source:   protocol.NewOptional("fencepost"),
		Message:  protocol.String(v.Charset().Readable(f.Message)),
	}
	for _, note := range f.Related {
		src, owner := d.result.sources[note.File], d
		if src != d.result.own {
			owner = nil
		}
		t := l.targetsOf(src, owner)[0]
		if at, ok := l.locate(t.view, note.Span); ok && src.bytes != nil {
			diagnostic.RelatedInformation = append(diagnostic.RelatedInformation, protocol.DiagnosticRelatedInformation{
				Location: protocol.Location{URI: t.uri, Range: at},
				Message:  t.view.Charset().Readable(note.Message),
			})
		}
	}
	return diagnostic
}

// shown is what the client has been told.
type shown struct {
	diagnostics map[uri.URI]string // as JSON; no entry for a file with none
	status      string
	inlays      repeater // of requests to refresh them
	lenses      repeater
}

// resend in shown.diagnostics has a file's diagnostics sent even if they are
// the same, or none: that is how a client learns that an analysis has ended.
const resend = "resend"

// publish sends the diagnostics and the status that differ from those last sent.
func (s *server) publish() {
	if s.placed == nil {
		s.placed = s.place()
		s.publishDiagnostics()
	}
	s.publishStatus()
}

func (s *server) publishDiagnostics() {
	old := s.shown.diagnostics
	s.shown.diagnostics = map[uri.URI]string{}
	uris := slices.AppendSeq(slices.Collect(maps.Keys(old)), maps.Keys(s.placed))
	slices.Sort(uris)
	for _, u := range slices.Compact(uris) {
		params := &protocol.PublishDiagnosticsParams{URI: u, Diagnostics: []protocol.Diagnostic{}}
		for _, p := range s.placed[u] {
			params.Diagnostics = append(params.Diagnostics, p.diagnostic)
		}
		content := string(raw(params))
		if len(params.Diagnostics) > 0 {
			s.shown.diagnostics[u] = content
		}
		if content == old[u] {
			continue
		}
		if key, err := uri.Parse(string(u)); err == nil && s.docs[key] != nil {
			params.Version = protocol.NewOptional(s.docs[key].version)
		}
		s.notify(protocol.MethodTextDocumentPublishDiagnostics, params)
	}
}
