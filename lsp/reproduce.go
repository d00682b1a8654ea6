package lsp

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"fencepost/analysis"
)

const (
	reproduceCommand = "fencepost.reproduce"
	reproduceTitle   = "Open a program that reproduces this"

	// Each program gets a new folder with this prefix, so that none replaces a file.
	reproducerFolder = "fencepost-reproducer-"
)

// findingRef is the argument of the command.
type findingRef struct {
	URI     string         `json:"uri"` // as the editor spells it, which a uri.URI would not keep
	Range   protocol.Range `json:"range"`
	Message string         `json:"message"`
}

func (f placed) ref(in uri.URI) findingRef {
	return findingRef{string(in), f.diagnostic.Range, f.view.Charset().Readable(f.finding.Message)}
}

// isReproducer reports whether the server wrote a file. It is not analysed, since it repeats the file that it includes.
func isReproducer(path string) bool {
	return strings.HasPrefix(filepath.Base(filepath.Dir(path)), reproducerFolder)
}

// reproduceActions offers the command for each error and warning that a request concerns. It needs the lock.
func (s *server) reproduceActions(p *protocol.CodeActionParams, d *document) (actions []protocol.CodeAction) {
	for _, f := range s.placed[d.uri] {
		if f.result.reproduce == nil || f.finding.Severity == analysis.Hint || f.finding.Code == "unproved-access" || !concerns(p, &f.diagnostic) {
			continue
		}
		ref := raw(f.ref(d.uri))
		actions = append(actions, protocol.CodeAction{
			Title: reproduceTitle, Diagnostics: []protocol.Diagnostic{f.diagnostic},
			Command: protocol.Command{Title: reproduceTitle, Command: reproduceCommand, Arguments: []protocol.LSPAny{ref}},
		})
	}
	return actions
}

// executeCommand answers at once, since a search for a run must not hold up other requests.
func (s *server) executeCommand(_ context.Context, p *protocol.ExecuteCommandParams) (any, error) {
	var ref findingRef
	if p.Command != reproduceCommand || len(p.Arguments) != 1 || json.Unmarshal(p.Arguments[0], &ref) != nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "the only command is %s, with the argument that a code action gives it", reproduceCommand)
	}
	s.update(func() {
		findings := s.place()[uri.URI(ref.URI)]
		i := slices.IndexFunc(findings, func(f placed) bool {
			return f.ref(uri.URI(ref.URI)) == ref && f.result.reproduce != nil
		})
		if i < 0 {
			s.warn("that finding is no longer there.")
			return
		}
		s.spawn(func() {
			if err := s.showReproducer(findings[i]); err != nil && s.ctx.Err() == nil {
				s.warn("cannot reproduce this finding: " + err.Error() + ".")
			}
		})
	})
	return nil, nil
}

func (s *server) showReproducer(f placed) error {
	if own := f.result.own; !bytes.Equal(s.readFile(own.real), own.bytes) {
		return errors.New("the program includes the file on disk, so save it first")
	}
	r, err := f.result.reproduce(s.ctx, *f.finding)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", reproducerFolder)
	if err != nil {
		return err
	}
	path := filepath.Join(dir, "r.c")
	if err := os.WriteFile(path, []byte(r.Text), 0o600); err != nil {
		return err
	}
	var shown protocol.ShowDocumentResult
	params := &protocol.ShowDocumentParams{URI: uri.File(path), TakeFocus: new(true)}
	if !s.client.showDocument || !s.call(s.ctx, protocol.MethodWindowShowDocument, params, &shown) || !shown.Success {
		s.notify(protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{
			Type: protocol.MessageTypeInfo, Message: fmt.Sprintf("Fencepost: the program is in %s", path),
		})
	}
	return nil
}
