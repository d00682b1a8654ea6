package lsp

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"fencepost/analysis"
	"fencepost/lsp/internal/mapper"
)

func (s *server) codeActions(ctx context.Context, p *protocol.CodeActionParams) ([]protocol.CodeAction, error) {
	return append(s.findingActions(p), s.contractActions(ctx, p)...), nil
}

// wants reports whether a request asks for a kind of action, or for one that includes it.
func wants(p *protocol.CodeActionParams, kind protocol.CodeActionKind) bool {
	return len(p.Context.Only) == 0 || slices.ContainsFunc(p.Context.Only, func(only protocol.CodeActionKind) bool {
		return only == "" || strings.HasPrefix(string(kind)+".", string(only)+".")
	})
}

// findingActions returns the fixes of the findings that a request concerns, and their reproducers.
func (s *server) findingActions(p *protocol.CodeActionParams) []protocol.CodeAction {
	s.mu.Lock()
	defer s.mu.Unlock()
	actions := []protocol.CodeAction{}
	d := s.docs[p.TextDocument.URI]
	if d == nil || !wants(p, protocol.CodeActionKindQuickFix) {
		return actions
	}

	index := map[string]int{} // by edit, since one fix may mend several findings
	for _, f := range s.placed[d.uri] {
		if !concerns(p, &f.diagnostic) {
			continue
		}
		for _, fix := range f.finding.Fixes {
			edits, ok := s.textEdits(f.view, fix)
			if !ok {
				continue
			}
			key := string(raw(edits))
			if _, ok := index[key]; !ok {
				index[key] = len(actions)
				actions = append(actions, protocol.CodeAction{
					Title: f.view.Charset().Readable(fix.Title),
					Kind:  new(protocol.CodeActionKindQuickFix),
					Edit:  s.workspaceEdit(d.uri, new(d.version), edits),
				})
			}
			action := &actions[index[key]]
			action.Diagnostics = append(action.Diagnostics, f.diagnostic)
			if fix.Preferred {
				action.IsPreferred = new(true)
			}
		}
	}
	rank := map[bool]int{true: 0, false: 1}
	slices.SortStableFunc(actions, func(a, b protocol.CodeAction) int {
		return rank[value(a.IsPreferred)] - rank[value(b.IsPreferred)]
	})
	if wants(p, "") {
		actions = append(actions, s.reproduceActions(p, d)...)
	}
	return actions
}

// concerns reports whether the request touches d or names it, as editors do
// for the diagnostics of the cursor's line.
func concerns(p *protocol.CodeActionParams, d *protocol.Diagnostic) bool {
	return touches(p.Range, d.Range) || slices.ContainsFunc(p.Context.Diagnostics, func(named protocol.Diagnostic) bool {
		return named.Range == d.Range && named.Code == d.Code
	})
}

func touches(a, b protocol.Range) bool {
	after := func(p, q protocol.Position) bool {
		return cmp.Or(cmp.Compare(p.Line, q.Line), cmp.Compare(p.Character, q.Character)) > 0
	}
	return !after(a.Start, b.End) && !after(b.Start, a.End)
}

// textEdits fails if any part of the fix no longer applies.
func (s *server) textEdits(v *mapper.View, fix analysis.Fix) ([]protocol.TextEdit, bool) {
	edits := make([]protocol.TextEdit, len(fix.Edits))
	for i, e := range fix.Edits {
		start, end, text, ok := v.Rewrite(mapper.Span(e.Span), e.NewText)
		if !ok {
			return nil, false
		}
		edits[i] = protocol.TextEdit{Range: s.rangeOf(v.Now, start, end), NewText: text}
	}
	return edits, true
}

// workspaceEdit names the version if the client can check it, so that a fix is
// not applied to a buffer that has changed meanwhile. A file that is not open has none.
func (s *server) workspaceEdit(file uri.URI, version *int32, edits []protocol.TextEdit) *protocol.WorkspaceEdit {
	if !s.client.versionedEdits {
		return &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{file: edits}}
	}
	return &protocol.WorkspaceEdit{DocumentChanges: []protocol.DocumentChange{documentEdit(file, version, edits)}}
}

func documentEdit(file uri.URI, version *int32, edits []protocol.TextEdit) *protocol.TextDocumentEdit {
	change := &protocol.TextDocumentEdit{}
	change.TextDocument.URI, change.TextDocument.Version = file, version
	for i := range edits {
		change.Edits = append(change.Edits, &edits[i])
	}
	return change
}
