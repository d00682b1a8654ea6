package lsp

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"fencepost/lsp/internal/mapper"
)

// document is an open C file, or an open configuration.
type document struct {
	key  uri.URI // canonical
	uri  uri.URI // as the editor spells it
	path string  // of uri
	real string  // with links resolved

	version int32
	now     mapper.Revision
	saved   mapper.Revision // when last opened or saved
	charset mapper.Charset  // when buffer and file last agreed
	timer   *time.Timer     // waits for a pause in the typing

	runs      repeater
	busy      bool               // an analysis is wanted or running
	cancel    context.CancelFunc // of the running analysis
	seen      int                // server.changes when the last analysis began
	refreshes int                // since the last change anywhere

	result  *result // the last good one
	failure string  // why the latest analysis gave none
	told    bool    // the user has been shown a failure since the last result
}

// didOpenParams keeps the URI as it was written, which package protocol does
// not. Some clients compare URIs as strings.
type didOpenParams struct {
	TextDocument struct {
		URI        string `json:"uri"`
		LanguageID string `json:"languageId"`
		Version    int32  `json:"version"`
		Text       string `json:"text"`
	} `json:"textDocument"`
}

func (s *server) didOpen(p *didOpenParams) {
	item := p.TextDocument
	key, _ := uri.ParseStrict(item.URI) // what is no URI has no path
	path := pathOf(key, platform)
	text := mapper.Open(item.Text)
	d := &document{
		key: key, uri: uri.URI(item.URI), path: path, real: realPath(path),
		version: item.Version, now: text, saved: text,
	}
	if name := filepath.Base(path); name == ".fencepost.yaml" || name == ".fencepost.yml" {
		s.configurations[key] = d
		return
	}
	if ext := filepath.Ext(path); path == "" || isReproducer(path) || item.LanguageID != "c" && ext != ".c" && ext != ".h" {
		return
	}
	if old := s.docs[key]; old != nil {
		s.close(old)
	}
	s.docs[key], s.placed = d, nil
	s.analyse(d)
}

func (s *server) didChange(p *protocol.DidChangeTextDocumentParams) {
	if d := s.configurations[p.TextDocument.URI]; d != nil {
		s.applyChanges(d, p)
		d.saved = d.now // lets go of the history
	}
	d := s.docs[p.TextDocument.URI]
	if d == nil {
		return
	}
	s.applyChanges(d, p)
	s.placed = nil
	d.stopTimer()
	d.timer = time.AfterFunc(time.Duration(s.config.analyseDelay)*time.Millisecond, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.spawn(func() { s.paused(d) })
	})
}

func (s *server) applyChanges(d *document, p *protocol.DidChangeTextDocumentParams) {
	d.version = p.TextDocument.Version
	for _, change := range p.ContentChanges {
		switch c := change.(type) {
		case *protocol.TextDocumentContentChangePartial:
			start, end := s.offsets(d.now.Text, c.Range)
			d.now = d.now.Replace(start, end, c.Text)
		case *protocol.TextDocumentContentChangeWholeDocument:
			d.replaceAll(c.Text)
		}
	}
}

// paused runs when the typing stops. A buffer that now equals its file counts as
// saved: that is all an editor tells us when it reloads a file after a checkout.
func (s *server) paused(d *document) {
	var (
		now   mapper.Revision
		timer *time.Timer
	)
	s.update(func() { now, timer = d.now, d.timer })
	if timer == nil {
		return
	}
	file := s.readFile(d.path)
	_, reloaded := mapper.Match(file, now.Text)
	s.update(func() {
		switch {
		case d.timer != timer: // typed on, saved or closed
		case reloaded && file != nil:
			s.markSaved(d)
		case s.config.analyseOnType:
			s.analyse(d)
		}
	})
}

func (s *server) didSave(p *protocol.DidSaveTextDocumentParams) {
	d := s.docs[p.TextDocument.URI]
	if d == nil {
		s.filesChanged() // it may be the database or the configuration
		return
	}
	if p.Text != nil {
		d.replaceAll(*p.Text)
		s.placed = nil
	}
	s.markSaved(d)
}

func (s *server) markSaved(d *document) {
	d.stopTimer()
	d.saved = d.now
	s.filesChanged()
	s.analyse(d)
}

func (s *server) didClose(p *protocol.DidCloseTextDocumentParams) {
	delete(s.configurations, p.TextDocument.URI)
	if d := s.docs[p.TextDocument.URI]; d != nil {
		s.close(d)
	}
}

func (s *server) close(d *document) {
	delete(s.docs, d.key)
	d.stopTimer()
	d.result, s.placed = nil, nil
	for _, other := range s.docs {
		if other.result != nil {
			other.result.release(d)
		}
	}
	s.analyse(d)
}

func (d *document) replaceAll(text string) {
	d.now = d.now.Replace(0, len(d.now.Bytes()), text)
}

func (d *document) stopTimer() {
	if d.timer != nil {
		d.timer.Stop()
		d.timer = nil
	}
}

// openDocuments lists the documents in a fixed order.
func (s *server) openDocuments() []*document {
	docs := make([]*document, 0, len(s.docs))
	for _, key := range slices.Sorted(maps.Keys(s.docs)) {
		docs = append(docs, s.docs[key])
	}
	return docs
}

// documentsAt lists the documents that show a file: several, if links to it are open.
func (s *server) documentsAt(resolved string) []*document {
	return slices.DeleteFunc(s.openDocuments(), func(d *document) bool { return d.real != resolved })
}

// offsets returns the bytes of text that r covers.
func (s *server) offsets(text *mapper.Text, r protocol.Range) (start, end int) {
	a := text.Offset(mapper.Position(r.Start), s.client.unit)
	b := text.Offset(mapper.Position(r.End), s.client.unit)
	return min(a, b), max(a, b)
}

// rangeOf is the inverse of offsets.
func (s *server) rangeOf(text *mapper.Text, start, end int) protocol.Range {
	return protocol.Range{
		Start: protocol.Position(text.Position(start, s.client.unit)),
		End:   protocol.Position(text.Position(end, s.client.unit)),
	}
}
