package lsp

import (
	"context"
	"fmt"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

func (s *server) inlayHints(ctx context.Context, p *protocol.InlayHintParams) ([]protocol.InlayHint, error) {
	hints := []protocol.InlayHint{}
	r := s.read(p.TextDocument)
	if r == nil || !r.inlayHints {
		return hints, nil
	}
	jsonrpc2.Async(ctx) // the first request goes through every function; a hover must not wait for it
	for _, inlay := range r.inlays() {
		at, ok := s.locate(r.view, inlay.Span)
		if ok && touches(p.Range, protocol.Range{Start: at.End, End: at.End}) {
			label := protocol.String(r.view.Charset().Readable(inlay.Label))
			hints = append(hints, protocol.InlayHint{Position: at.End, Label: label, PaddingLeft: new(true)})
		}
	}
	return hints, nil
}

func (s *server) codeLenses(ctx context.Context, p *protocol.CodeLensParams) ([]protocol.CodeLens, error) {
	lenses := []protocol.CodeLens{}
	r := s.read(p.TextDocument)
	if r == nil || !r.codeLens {
		return lenses, nil
	}
	jsonrpc2.Async(ctx)
	for _, f := range r.functions() {
		if at, ok := s.locate(r.view, f.Span); ok && f.Proved+f.Open > 0 {
			title := fmt.Sprintf("accesses: %d proved, %d by contract, %d open", f.Proved, f.ByContract, f.Open-f.ByContract)
			lenses = append(lenses, protocol.CodeLens{Range: at, Command: protocol.Command{Title: title}})
		}
	}
	return lenses, nil
}

// refreshAnnotations has the client ask again for inlay hints, code lenses or both.
func (s *server) refreshAnnotations(inlays, lenses bool) {
	if s.phase != initialized {
		return
	}
	refresh := func(r *repeater, method string) {
		s.repeat(r, func() {
			ctx, cancel := context.WithTimeout(s.ctx, answerTime)
			defer cancel()
			s.call(ctx, method, nil, nil)
		})
	}
	if inlays && s.client.inlayRefresh {
		refresh(&s.shown.inlays, protocol.MethodWorkspaceInlayHintRefresh)
	}
	if lenses && s.client.lensRefresh {
		refresh(&s.shown.lenses, protocol.MethodWorkspaceCodeLensRefresh)
	}
}
