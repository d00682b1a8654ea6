package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

type object = map[string]any

// message is anything that the server sends. The tests read it with the
// standard decoder, so that they see what is really on the wire.
type message struct {
	ID     *int
	Method string
	Params json.RawMessage
	Result json.RawMessage
	Error  *jsonrpc2.Error
}

type location struct {
	URI   string
	Range protocol.Range
}

type diagnostic struct {
	Range                 protocol.Range
	Severity              int
	Code, Source, Message string
	RelatedInformation    []note
}

type note struct {
	Location location
	Message  string
}

type publication struct {
	URI         string
	Version     *int
	Diagnostics []diagnostic
}

// editor is a client that keeps buffers, as an editor does.
type editor struct {
	t       *testing.T
	dir     string
	in      io.WriteCloser
	buffers map[string]string // by name below dir
	version int
	utf8    bool
	nextID  int

	mu       sync.Mutex
	received []message
	arrived  chan struct{}
	settings any  // the answer to workspace/configuration
	deaf     bool // answers no request
}

func newEditor(t *testing.T, in io.WriteCloser, out io.Reader) *editor {
	e := &editor{t: t, dir: t.TempDir(), in: in, buffers: map[string]string{}, arrived: make(chan struct{}, 1)}
	go e.listen(out)
	return e
}

func (e *editor) listen(out io.Reader) {
	frames := jsonrpc2.NewHeaderStream(struct {
		io.Reader
		io.WriteCloser
	}{Reader: out}).(interface {
		ReadFrame(context.Context) ([]byte, int64, error)
	})
	for {
		body, _, err := frames.ReadFrame(context.Background())
		if err != nil {
			return
		}
		var m message
		if err := json.Unmarshal(body, &m); err != nil {
			e.t.Errorf("the server sent %q: %v", body, err)
		}
		e.mu.Lock()
		e.received = append(e.received, m)
		answer, deaf := object{"id": m.ID, "result": nil}, e.deaf
		if m.Method == "workspace/configuration" {
			answer["result"] = []any{e.settings}
		}
		e.mu.Unlock()
		if m.ID != nil && m.Method != "" && !deaf {
			e.send(answer)
		}
		select {
		case e.arrived <- struct{}{}:
		default:
		}
	}
}

func frame(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }

// write ignores a server that has gone: the test then misses its answer.
func (e *editor) write(data string) { _, _ = io.WriteString(e.in, data) }

func (e *editor) send(m object) {
	m["jsonrpc"] = "2.0"
	body, err := json.Marshal(m)
	if err != nil {
		panic(err)
	}
	e.write(frame(string(body)))
}

func (e *editor) notify(method string, params any) {
	e.send(object{"method": method, "params": params})
}

func (e *editor) messages() []message {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.received
}

// await returns when ok holds.
func (e *editor) await(what string, ok func() bool) {
	e.t.Helper()
	for deadline := time.After(2 * time.Minute); !ok(); {
		select {
		case <-e.arrived:
		case <-time.After(50 * time.Millisecond):
		case <-deadline:
			all := e.messages()
			for _, m := range all[max(len(all)-10, 0):] {
				e.t.Logf("%s %s%s", m.Method, m.Params, m.Result)
			}
			e.t.Fatalf("waited in vain for %s", what)
		}
	}
}

// ask sends a request and returns what waits for its answer.
func (e *editor) ask(method string, params any) func() message {
	e.nextID++
	id, from := e.nextID, len(e.messages())
	e.send(object{"id": id, "method": method, "params": params})
	return func() (answer message) {
		e.t.Helper()
		e.await("the answer to "+method, func() bool {
			for _, answer = range e.messages()[from:] {
				if answer.Method == "" && answer.ID != nil && *answer.ID == id {
					return true
				}
			}
			return false
		})
		return answer
	}
}

func call[T any](e *editor, method string, params any) T {
	e.t.Helper()
	answer := e.ask(method, params)()
	if answer.Error != nil {
		e.t.Fatalf("%s: %v", method, answer.Error)
	}
	return decode[T](e.t, answer.Result)
}

func decode[T any](t *testing.T, data []byte) (v T) {
	t.Helper()
	if err := json.Unmarshal(data, &v); err != nil {
		t.Fatalf("%s: %v", data, err)
	}
	return v
}

// sent returns the parameters of each message of a method so far.
func sent[T any](e *editor, method string) (all []T) {
	for _, m := range e.messages() {
		if m.Method == method {
			var v T
			if m.Params != nil {
				v = decode[T](e.t, m.Params)
			}
			all = append(all, v)
		}
	}
	return all
}

// capable is a client with every capability that the server uses.
func capable() object {
	yes := func(key string) object { return object{key: true} }
	return object{
		"workspace": object{
			"configuration": true, "workspaceEdit": yes("documentChanges"), "didChangeWatchedFiles": yes("dynamicRegistration"),
			"inlayHint": yes("refreshSupport"), "codeLens": yes("refreshSupport"),
		},
		"textDocument": object{"hover": object{"contentFormat": []string{"markdown", "plaintext"}}},
		"window":       yes("workDoneProgress"),
		"experimental": yes("fencepostStatus"),
	}
}

func (e *editor) initialize(capabilities, options object) {
	e.t.Helper()
	result := call[struct {
		Capabilities struct{ PositionEncoding string }
	}](e, "initialize", object{
		"rootUri": uri.File(e.dir), "capabilities": capabilities, "initializationOptions": options,
	})
	e.utf8 = result.Capabilities.PositionEncoding == "utf-8"
	e.notify("initialized", object{})
}

func (e *editor) configure(settings object) {
	e.notify("workspace/didChangeConfiguration", object{"settings": object{"fencepost": settings}})
}

func (e *editor) path(name string) string { return filepath.Join(e.dir, name) }
func (e *editor) uri(name string) string  { return string(uri.File(e.path(name))) }
func (e *editor) id(name string) object   { return object{"uri": e.uri(name)} }

func (e *editor) writeFile(name, content string) {
	e.t.Helper()
	must(e.t, os.MkdirAll(filepath.Dir(e.path(name)), 0o755))
	must(e.t, os.WriteFile(e.path(name), []byte(content), 0o644))
}

// create writes a file and opens it.
func (e *editor) create(name, content string) {
	e.writeFile(name, content)
	e.open(name, content)
}

func (e *editor) open(name, text string) {
	e.buffers[name] = text
	e.notify("textDocument/didOpen", object{"textDocument": object{"uri": e.uri(name), "languageId": "c", "version": e.version, "text": text}})
}

// edit replaces the first old in a buffer.
func (e *editor) edit(name, old, with string) {
	e.t.Helper()
	e.change(name, e.find(name, old), with)
}

func (e *editor) change(name string, r protocol.Range, with string) {
	text := e.buffers[name]
	e.buffers[name] = text[:e.offset(text, r.Start)] + with + text[e.offset(text, r.End):]
	e.version++
	e.notify("textDocument/didChange", object{
		"textDocument":   object{"uri": e.uri(name), "version": e.version},
		"contentChanges": []object{{"range": r, "text": with}},
	})
}

func (e *editor) save(name string) {
	e.writeFile(name, e.buffers[name])
	e.notify("textDocument/didSave", object{"textDocument": e.id(name)})
}

func (e *editor) close(name string) {
	delete(e.buffers, name)
	e.notify("textDocument/didClose", object{"textDocument": e.id(name)})
}

// changedOnDisk writes a file as another program would, and tells the server as a watcher would.
func (e *editor) changedOnDisk(name, content string) {
	e.writeFile(name, content)
	e.notify("workspace/didChangeWatchedFiles", object{"changes": []object{{"uri": e.uri(name), "type": 2}}})
}

// text returns a file as the user sees it.
func (e *editor) text(name string) string {
	if text, ok := e.buffers[name]; ok {
		return text
	}
	content, err := os.ReadFile(e.path(name))
	must(e.t, err)
	return strings.TrimPrefix(string(content), "\uFEFF")
}

func (e *editor) position(before string) protocol.Position {
	last := before[strings.LastIndex(before, "\n")+1:]
	character := len(utf16.Encode([]rune(last)))
	if e.utf8 {
		character = len(last)
	}
	return protocol.Position{Line: uint32(strings.Count(before, "\n")), Character: uint32(character)}
}

func (e *editor) offset(text string, p protocol.Position) int {
	for at := range text + " " {
		if e.position(text[:at]) == p {
			return at
		}
	}
	e.t.Fatalf("%v is not in %q", p, text)
	return 0
}

func (e *editor) find(name, want string) protocol.Range {
	e.t.Helper()
	before, _, ok := strings.Cut(e.text(name), want)
	if !ok {
		e.t.Fatalf("no %q in %s", want, name)
	}
	return protocol.Range{Start: e.position(before), End: e.position(before + want)}
}

func (e *editor) covered(name string, r protocol.Range) string {
	text := e.text(name)
	return text[e.offset(text, r.Start):e.offset(text, r.End)]
}

func (e *editor) publications(name string) (all []publication) {
	for _, p := range sent[publication](e, "textDocument/publishDiagnostics") {
		if p.URI == e.uri(name) {
			all = append(all, p)
		}
	}
	return all
}

func (e *editor) diagnostics(name string) []diagnostic { return last(e.publications(name)).Diagnostics }

// underlined returns the text under each of a file's diagnostics.
func (e *editor) underlined(name string) (texts []string) {
	for _, d := range e.diagnostics(name) {
		texts = append(texts, e.covered(name, d.Range))
	}
	return texts
}

func (e *editor) warnings() (all []string) {
	for _, m := range sent[struct{ Message string }](e, "window/showMessage") {
		all = append(all, m.Message)
	}
	return all
}

func (e *editor) status() status { return last(sent[status](e, methodStatus)) }

type hover struct {
	Contents struct{ Kind, Value string }
	Range    protocol.Range
}

func (e *editor) hover(name, on string) *hover {
	e.t.Helper()
	return call[*hover](e, "textDocument/hover", object{"textDocument": e.id(name), "position": e.find(name, on).Start})
}

type action struct {
	Title, Kind string
	IsPreferred bool
	Diagnostics []diagnostic
	Edit        struct {
		Changes         map[string][]protocol.TextEdit
		DocumentChanges []struct {
			TextDocument struct {
				URI     string
				Version int
			}
			Edits []protocol.TextEdit
		}
	}
}

func (e *editor) actions(name, on string, context object) []action {
	e.t.Helper()
	return call[[]action](e, "textDocument/codeAction", object{"textDocument": e.id(name), "range": e.find(name, on), "context": context})
}

// apply makes the versioned edits of an action, which are in the order of the text.
func (e *editor) apply(name string, a action) {
	e.t.Helper()
	change := a.Edit.DocumentChanges[0]
	equal(e.t, "the edit's file", change.TextDocument.URI, e.uri(name))
	equal(e.t, "the edit's version", change.TextDocument.Version, e.version)
	for i := len(change.Edits) - 1; i >= 0; i-- {
		e.change(name, change.Edits[i].Range, change.Edits[i].NewText)
	}
}

func last[T any](all []T) (v T) {
	if len(all) > 0 {
		v = all[len(all)-1]
	}
	return v
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func contains(t *testing.T, what, got string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			t.Errorf("%s is %q, without %q", what, got, want)
		}
	}
}
