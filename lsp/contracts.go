package lsp

import (
	"bytes"
	"context"
	"os"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"fencepost/analysis"
	"fencepost/lsp/internal/mapper"
)

// saveCommand is the client's, if it sets the experimental capability fencepostSave. It saves
// the file with the URI that it is given, since only a configuration on disk has an effect.
const saveCommand = "fencepost.save"

// offer is a change that states or denies a contract.
type offer struct {
	analysis.Change
	from        *result
	diagnostics []protocol.Diagnostic // that rest on the contract
}

// contractActions offers changes for the findings that a request concerns, as quick
// fixes, and for the name at its start, as rewrites. It may run clang.
func (s *server) contractActions(ctx context.Context, p *protocol.CodeActionParams) (actions []protocol.CodeAction) {
	r := s.read(p.TextDocument)
	if r == nil || r.changesAt == nil {
		return nil
	}
	s.mu.Lock()
	editor := s.editor()
	findings := slices.Clone(s.placed[r.own.uri])
	s.mu.Unlock()
	jsonrpc2.Async(ctx)

	var offers []offer
	add := func(from *result, changes []analysis.Change, diagnostics ...protocol.Diagnostic) {
		for _, c := range changes {
			i := slices.IndexFunc(offers, func(o offer) bool { return o.File == c.File && o.Edit == c.Edit })
			if i < 0 {
				i, offers = len(offers), append(offers, offer{Change: c, from: from})
			}
			offers[i].diagnostics = append(offers[i].diagnostics, diagnostics...)
		}
	}
	for _, f := range findings {
		if wants(p, protocol.CodeActionKindQuickFix) && concerns(p, &f.diagnostic) {
			add(f.result, f.result.changesFor(ctx, *f.finding, editor), f.diagnostic)
		}
	}
	line, column, ok := r.view.Place(r.view.Now.Offset(mapper.Position(p.Range.Start), s.client.unit))
	if ok && wants(p, protocol.CodeActionKindRefactorRewrite) {
		add(r.result, r.changesAt(ctx, line, column, editor))
	}
	for _, o := range offers {
		if action, ok := s.actionFor(o); ok {
			actions = append(actions, action)
		}
	}
	return actions
}

// editor needs the lock, but what it returns does not.
func (s *server) editor() analysis.Editor {
	buffers := map[string][]byte{}
	for _, d := range s.configurations {
		buffers[d.real] = d.now.Bytes()
	}
	return analysis.Editor{Folders: slices.Clone(s.folders), Read: func(path string) ([]byte, bool) {
		if text, open := buffers[realPath(path)]; open {
			return text, true
		}
		_, err := os.Lstat(path)
		return s.readFile(path), err == nil
	}}
}

// actionFor fails if the place has changed since, or if the client cannot create the file.
func (s *server) actionFor(o offer) (action protocol.CodeAction, ok bool) {
	if o.Create && !s.client.createsFiles {
		return action, false
	}
	src := o.from.own
	if resolved := realPath(o.File); resolved != src.real {
		src = &source{
			real: resolved, uri: uri.File(editorPath(resolved, o.from.folders)),
			bytes: o.Text, charset: src.charset, anchors: map[*document]*mapper.Anchor{},
		}
	}
	onDisk := bytes.Equal(s.readFile(src.real), src.bytes)

	s.mu.Lock()
	defer s.mu.Unlock()
	d := s.showing(src)
	if d == nil && !onDisk {
		return action, false
	}
	view := src.view(d)
	edits, ok := s.textEdits(view, analysis.Fix{Edits: []analysis.Edit{o.Edit}})
	if !ok {
		return action, false
	}
	action = protocol.CodeAction{Title: view.Charset().Readable(o.Title), Kind: new(protocol.CodeActionKindRefactorRewrite), Diagnostics: o.diagnostics}
	if o.diagnostics != nil {
		action.Kind = new(protocol.CodeActionKindQuickFix)
	}
	file, version := src.uri, (*int32)(nil)
	if d != nil {
		file, version = d.uri, new(d.version)
	}
	if action.Edit = s.workspaceEdit(file, version, edits); o.Create {
		create := &protocol.CreateFile{Kind: "create", URI: file}
		action.Edit = &protocol.WorkspaceEdit{DocumentChanges: []protocol.DocumentChange{create, documentEdit(file, nil, edits)}}
	}
	if o.Configuration && s.client.saves {
		action.Command = protocol.Command{Title: "Save the configuration", Command: saveCommand, Arguments: []protocol.LSPAny{raw(string(file))}}
	}
	return action, true
}

// showing returns an open document of a source, by preference the one that was analysed, or nil.
func (s *server) showing(src *source) *document {
	docs := s.documentsAt(src.real)
	for _, d := range s.configurations {
		if d.real == src.real {
			docs = append(docs, d)
		}
	}
	if len(docs) == 0 {
		return nil
	}
	return docs[max(0, slices.IndexFunc(docs, func(d *document) bool { return d.uri == src.uri }))]
}
