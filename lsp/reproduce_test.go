//go:build unix

package lsp

import (
	"os"
	"strings"
	"testing"

	"go.lsp.dev/uri"

	"fencepost/internal/testonly/clangtest"
)

// reproduce carries out the last action on some text, which must be the one that reproduces.
func (e *editor) reproduce(name, on string) {
	e.t.Helper()
	type command struct {
		Kind    string
		Command struct {
			Command   string
			Arguments []any
		}
	}
	a := last(call[[]command](e, "textDocument/codeAction", object{"textDocument": e.id(name), "range": e.find(name, on), "context": object{}}))
	equal(e.t, "the kind and command", []string{a.Kind, a.Command.Command}, []string{"", reproduceCommand})
	call[any](e, "workspace/executeCommand", object{"command": a.Command.Command, "arguments": a.Command.Arguments})
}

func (e *editor) awaitMessage(part string) {
	e.t.Helper()
	e.await("a message with "+part, func() bool {
		return strings.Contains(last(sent[struct{ Message string }](e, "window/showMessage")).Message, part)
	})
}

func TestReproduceOpensANewFileEachTime(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	capabilities := capable()
	capabilities["window"] = object{"showDocument": object{"support": true}}
	s := start(t, clangtest.Newest(t), capabilities, object{})
	s.create("t.c", overrun)
	s.expect("t.c", "v[i]")
	for _, a := range s.actions("t.c", "v[i]", object{"only": []string{"quickfix"}}) {
		equal(t, "the kind of "+a.Title, a.Kind, "quickfix")
	}

	type shown struct{ URI uri.URI }
	for n := 1; n <= 2; n++ {
		s.reproduce("t.c", "v[i]")
		s.await("a document", func() bool { return len(sent[shown](s.editor, "window/showDocument")) == n })
	}
	documents := sent[shown](s.editor, "window/showDocument")
	if documents[0] == documents[1] {
		t.Errorf("both programs are in %s", documents[0].URI)
	}
	text, err := os.ReadFile(pathOf(documents[0].URI, platform))
	must(t, err)
	contains(t, "the program", string(text), `t.c"`, "total();")

	s.notify("textDocument/didOpen", object{"textDocument": object{"uri": documents[0].URI, "languageId": "c", "version": 1, "text": string(text)}})
	s.sync()
	equal(t, "the files that are analysed", len(s.status().Files), 1)
}

func TestReproduceSaysWhereOrWhyNot(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	s := startCapable(t)
	s.create("t.c", overrun)
	s.expect("t.c", "v[i]")
	s.reproduce("t.c", "v[i]")
	s.awaitMessage("the program is in " + os.TempDir())

	s.writeFile("t.c", "\n"+overrun)
	s.reproduce("t.c", "v[i]")
	s.awaitMessage("save it first")

	call[any](s.editor, "workspace/executeCommand", object{"command": reproduceCommand, "arguments": []any{object{"uri": s.uri("t.c")}}})
	s.awaitMessage("no longer there")
}
