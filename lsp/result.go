package lsp

import (
	"path/filepath"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"fencepost/analysis"
	"fencepost/lsp/internal/mapper"
)

// result is one analysis of a document, with the files that it speaks of.
type result struct {
	*snapshot
	own     *source
	sources map[string]*source // by the name that findings and notes use
	folders []string           // by which the editor knows its files
}

// source is a file as it was analysed.
type source struct {
	real    string
	uri     uri.URI // for as long as it is not open
	bytes   []byte
	charset mapper.Charset

	// anchors tie bytes to each document that shows the file, and under nil to
	// the file as an editor would open it. They are made when first needed.
	anchors map[*document]*mapper.Anchor
	closed  mapper.Revision
}

// newResult reads the other files that snap speaks of, before they can change.
func (s *server) newResult(j *job, input []byte, snap *snapshot) *result {
	d := j.doc
	own := &source{real: d.real, uri: d.uri, bytes: input, charset: j.charset}
	own.anchors = map[*document]*mapper.Anchor{d: mapper.NewAnchor(input, j.text, j.charset)}
	r := &result{snap, own, map[string]*source{d.path: own}, append([]string{filepath.Dir(d.path)}, j.folders...)}

	byReal := map[string]*source{d.real: own}
	add := func(name string) {
		if r.sources[name] != nil {
			return
		}
		resolved := realPath(name)
		if byReal[resolved] == nil {
			byReal[resolved] = &source{
				real: resolved, uri: uri.File(editorPath(resolved, r.folders)),
				bytes: s.readFile(resolved), charset: j.charset, anchors: map[*document]*mapper.Anchor{},
			}
		}
		r.sources[name] = byReal[resolved]
	}
	for _, f := range snap.findings {
		add(f.File)
		for _, note := range f.Related {
			add(note.File)
		}
	}
	return r
}

// view returns the map from src to the text of d, or of the closed file if d is nil.
func (src *source) view(d *document) *mapper.View {
	if d == nil && src.closed.Text == nil {
		src.closed = mapper.Read(src.bytes, src.charset)
	}
	saved, now, charset := src.closed, src.closed, src.charset
	if d != nil {
		saved, now, charset = d.saved, d.now, d.charset
	}
	if src.anchors[d] == nil {
		src.anchors[d] = mapper.NewAnchor(src.bytes, saved, charset)
	}
	return src.anchors[d].At(now)
}

// release drops what r holds of a document that is closed.
func (r *result) release(d *document) {
	for _, src := range r.sources {
		delete(src.anchors, d)
	}
}

// locate returns where span is now. It fails if the text there has changed.
func (s *server) locate(v *mapper.View, span analysis.Span) (protocol.Range, bool) {
	start, end, ok := v.Find(mapper.Span(span))
	if !ok {
		return protocol.Range{}, false
	}
	return s.rangeOf(v.Now, start, end), true
}

// reading is what a request needs of a document. It is used without the lock.
type reading struct {
	*result
	settings
	view *mapper.View
}

// read returns nil if the document is not open or has no result yet.
func (s *server) read(id protocol.TextDocumentIdentifier) *reading {
	s.mu.Lock()
	defer s.mu.Unlock()
	d := s.docs[id.URI]
	if d == nil || d.result == nil {
		return nil
	}
	return &reading{d.result, s.config.settings, d.result.own.view(d)}
}
