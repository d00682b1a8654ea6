package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/uri"
)

// patience is how long a save may take before the benchmark gives up.
const patience = 5 * time.Minute

// client is an editor with one file open in a real server.
type client struct {
	process *os.Process
	conn    jsonrpc2.Conn
	stop    func()
	uri     uri.URI
	text    []byte // nil until the file is open
	version int

	mu          sync.Mutex
	diagnostics []byte // the latest that were published
	published   time.Time
	news        chan struct{}
}

type object = map[string]any

func (b *bench) startServer(ctx context.Context, s *subject) (*client, error) {
	cmd := exec.CommandContext(ctx, b.binary, "serve", "--clang", b.clang)
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		return nil, err
	}
	c := &client{process: cmd.Process, uri: uri.File(s.path), news: make(chan struct{}, 1)}
	c.conn = jsonrpc2.NewConn(jsonrpc2.NewStream(struct {
		io.Reader
		io.WriteCloser
	}{out, in}))
	c.stop = func() { _, _ = in.Close(), cmd.Wait() } // the server ends when its client goes
	c.conn.Go(ctx, c.handle)
	_, err := c.conn.Call(ctx, "initialize", object{
		"capabilities": object{}, "rootUri": uri.File(filepath.Dir(s.path)), "initializationOptions": object{"cacheDir": s.cache},
	}, nil)
	if err = errors.Join(err, c.conn.Notify(ctx, "initialized", object{})); err != nil {
		c.stop()
	}
	return c, err
}

func (c *client) handle(_ context.Context, req *jsonrpc2.Request) (any, error) {
	if req.Method() == "textDocument/publishDiagnostics" {
		c.mu.Lock()
		defer c.mu.Unlock()
		if bytes.Contains(req.Params(), []byte(c.uri)) {
			c.diagnostics, c.published = append(c.diagnostics, req.Params()...), time.Now()
		}
		select {
		case c.news <- struct{}{}:
		default:
		}
	}
	return nil, nil
}

// save opens the file, or sends the lines that differ from the last text and then the save.
func (c *client) save(ctx context.Context, text []byte) error {
	c.version++
	document, old := object{"uri": c.uri, "version": c.version}, c.text
	if c.text = text; old == nil {
		document["languageId"], document["text"] = "c", string(text)
		return c.conn.Notify(ctx, "textDocument/didOpen", object{"textDocument": document})
	}
	var changes []object
	before := bytes.SplitAfter(old, []byte("\n"))
	for i, line := range bytes.SplitAfter(text, []byte("\n")) { // an edit adds no line
		if !bytes.Equal(line, before[i]) {
			changes = append(changes, object{"range": object{"start": position(i, 0), "end": position(i+1, 0)}, "text": string(line)})
		}
	}
	return errors.Join(
		c.conn.Notify(ctx, "textDocument/didChange", object{"textDocument": document, "contentChanges": changes}),
		c.conn.Notify(ctx, "textDocument/didSave", object{"textDocument": object{"uri": c.uri}}))
}

func position(line, character int) object { return object{"line": line, "character": character} }

// await returns when diagnostics that mention a word were published.
func (c *client) await(ctx context.Context, word string) (time.Time, error) {
	for deadline := time.After(patience); ; {
		c.mu.Lock()
		found, published := bytes.Contains(c.diagnostics, []byte(word)), c.published
		c.diagnostics = nil
		c.mu.Unlock()
		if found {
			return published, nil
		}
		select {
		case <-c.news:
		case <-c.conn.Done():
			return published, errors.New("the server ended")
		case <-ctx.Done():
			return published, ctx.Err()
		case <-deadline:
			return published, fmt.Errorf("no diagnostic on %s within %v", word, patience)
		}
	}
}

func (c *client) hover(ctx context.Context, line, column int) error {
	_, err := c.conn.Call(ctx, "textDocument/hover", object{"textDocument": object{"uri": c.uri}, "position": position(line-1, column-1)}, nil)
	return err
}
