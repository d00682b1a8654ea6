package lsp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"fencepost/analysis"
)

// fake stands in for the engine where a test must control time or failure.
// It reports each bad[...] in a file and its quoted includes, with a note at
// "int bad" and fixes, and does not compile a file with #error.
type fake struct {
	mu       sync.Mutex
	made     []analysis.Options
	analysed []string // base names
	texts    []string
	forgot   []string
	indexed  [][]string
	closed   int
	headers  map[string]map[string]string // by analysed path, the content read
	stale    map[string]bool              // until next analysed
	running  int
	peak     int

	noClang bool
	delay   time.Duration                                  // of each analysis
	before  func(path string)                              // runs in each analysis
	index   func(context.Context, analysis.Progress) error // in place of doing nothing
	shape   func(*snapshot)
}

// with runs f under the fake's lock.
func (f *fake) with(do func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	do()
}

func (f *fake) create(opts analysis.Options) (_ engine, err error) {
	f.with(func() { f.made, err = append(f.made, opts), f.clang() })
	return f, err
}

func (f *fake) clang() error {
	if f.noClang {
		return fmt.Errorf("%w: install it", analysis.ErrNoClang)
	}
	return nil
}

func (f *fake) Analyze(ctx context.Context, path string, text []byte) (_ *snapshot, err error) {
	var (
		delay  time.Duration
		before func(string)
		shape  func(*snapshot)
	)
	f.with(func() {
		f.analysed, f.texts = append(f.analysed, filepath.Base(path)), append(f.texts, string(text))
		f.running++
		f.peak = max(f.peak, f.running)
		delete(f.stale, path)
		delay, before, shape, err = f.delay, f.before, f.shape, f.clang()
	})
	defer f.with(func() { f.running-- })
	if before != nil {
		before(path)
	}
	snap, headers := fakeSnapshot(path, text), map[string]string{}
	for _, m := range regexp.MustCompile(`#include "(.*)"`).FindAllSubmatch(text, -1) {
		header := realPath(filepath.Join(filepath.Dir(path), string(m[1])))
		content, readErr := os.ReadFile(header)
		headers[header], err = string(content), errors.Join(err, readErr)
		snap.findings = append(snap.findings, fakeSnapshot(header, content).findings...)
	}
	if delay > 0 && !sleep(ctx, delay) {
		return nil, ctx.Err()
	}
	if bytes.Contains(text, []byte("#error")) {
		err = errors.New("t.c:1:2: error: expected ';'")
	}
	f.with(func() { f.headers[path] = headers })
	if shape != nil {
		shape(snap)
	}
	return snap, err
}

func spansOf(text []byte, pattern string) (spans []analysis.Span) {
	for _, m := range regexp.MustCompile(pattern).FindAllIndex(text, -1) {
		line, column := bytes.Count(text[:m[0]], []byte("\n"))+1, m[0]-bytes.LastIndexByte(text[:m[0]], '\n')
		spans = append(spans, analysis.Span{Line: line, Column: column, EndLine: line, EndColumn: column + m[1] - m[0]})
	}
	return spans
}

func fakeSnapshot(path string, text []byte) *snapshot {
	accesses, declarations := spansOf(text, `bad\[.*?\]`), spansOf(text, `int bad`)
	snap := &snapshot{stats: analysis.Stats{Accesses: 6, Safe: 3, ByContract: 1, Open: 2}}
	for _, at := range accesses {
		f := analysis.Finding{File: path, Span: at, Code: "possible-out-of-bounds", Severity: analysis.Warning, Message: "past the end"}
		for _, at := range declarations {
			f.Related = append(f.Related, analysis.Note{File: path, Span: at, Message: "declared here"})
		}
		for _, at := range spansOf(text, `<=`) {
			f.Fixes = append(f.Fixes, analysis.Fix{Title: "Use <", Preferred: true, Edits: []analysis.Edit{{Span: at, NewText: "<"}}})
		}
		above := analysis.Span{Line: at.Line, Column: 1, EndLine: at.Line, EndColumn: 1}
		f.Fixes = append(f.Fixes, analysis.Fix{Title: "Suppress", Edits: []analysis.Edit{{Span: above, NewText: "// ignore\n"}}})
		snap.findings = append(snap.findings, f)
	}
	snap.hover = func(line, column int) *analysis.Hover {
		for _, at := range accesses {
			if at.Line == line && at.Column <= column && column < at.EndColumn {
				runs := []analysis.Text{{Text: "bad", Code: true}, {Text: " has 4 * 2 ints"}}
				for _, d := range declarations {
					runs = append(runs, analysis.Text{Text: ", "}, analysis.Text{Text: fmt.Sprint("line ", d.Line), File: path, Line: d.Line})
				}
				return &analysis.Hover{Span: at, Paragraphs: [][]analysis.Text{runs}}
			}
		}
		return nil
	}
	snap.inlays = func() (inlays []analysis.Inlay) {
		for _, at := range accesses {
			inlays = append(inlays, analysis.Inlay{Span: at, Label: "0 … 8"})
		}
		return inlays
	}
	snap.functions = func() (functions []analysis.Function) {
		for _, at := range spansOf(text, `fill`) {
			functions = append(functions, analysis.Function{Span: at, Name: "fill", Proved: 3, Open: 3, ByContract: 1})
		}
		return functions
	}
	return snap
}

func (f *fake) Index(ctx context.Context, roots []string, progress analysis.Progress) error {
	var index func(context.Context, analysis.Progress) error
	f.with(func() { f.indexed, index = append(f.indexed, roots), f.index })
	if index == nil {
		return nil
	}
	return index(ctx, progress)
}

func (f *fake) Stale(open []string) []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(open), func(path string) bool {
		for header, was := range f.headers[path] {
			if now, _ := os.ReadFile(header); string(now) != was {
				return false
			}
		}
		return !f.stale[path]
	})
}

func (f *fake) Forget(path string) {
	f.with(func() { f.forgot = append(f.forgot, filepath.Base(path)) })
}

func (f *fake) Close() { f.with(func() { f.closed++ }) }

// session is a server in this process, and its editor.
type session struct {
	*editor
	fake   *fake
	log    *logBuffer
	out    *io.PipeReader
	cancel context.CancelFunc
	ended  func() error // waits for Serve
	done   chan struct{}
}

type logBuffer struct {
	mu sync.Mutex
	b  []byte
}

func (l *logBuffer) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.b = append(l.b, p...)
	return len(p), nil
}

func (l *logBuffer) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return string(l.b)
}

func (l *logBuffer) tail() string {
	log := l.String()
	return log[max(len(log)-2000, 0):]
}

func connect(t *testing.T, opts Options, env environment) *session {
	serverIn, clientOut := io.Pipe()
	clientIn, serverOut := io.Pipe()
	s := &session{editor: newEditor(t, clientOut, clientIn), log: new(logBuffer), out: clientIn, done: make(chan struct{})}
	var ctx context.Context
	ctx, s.cancel = context.WithCancel(context.Background())
	opts.Log = s.log
	var err error
	go func() {
		defer close(s.done)
		err = serve(ctx, serverIn, serverOut, opts, env)
		_, _ = serverIn.Close(), serverOut.Close()
	}()
	s.ended = func() error {
		<-s.done
		return err
	}
	t.Cleanup(func() {
		s.cancel()
		<-s.done
		if t.Failed() {
			t.Logf("the end of the server's log:\n%s", s.log.tail())
		}
	})
	return s
}

// simulate runs test against the fake engine, in a bubble whose clock moves only
// when all is idle. That also fails the test if a goroutine is left behind.
func simulate(t *testing.T, test func(t *testing.T, s *session)) {
	t.Helper()
	// jsonrpc2 pools channels, which must not pass into or out of a bubble.
	emptyPools := func() {
		runtime.GC()
		runtime.GC()
	}
	emptyPools()
	defer emptyPools()
	synctest.Test(t, func(t *testing.T) {
		f := &fake{headers: map[string]map[string]string{}, stale: map[string]bool{}}
		s := connect(t, Options{Clang: "from-the-command-line"}, environment{f.create, limits{message: 1 << 20, backlog: 1 << 20}})
		s.fake = f
		test(t, s)
	})
}

// running is simulate with a capable client that has initialized.
func running(t *testing.T, test func(t *testing.T, s *session)) {
	t.Helper()
	simulate(t, func(t *testing.T, s *session) {
		s.initialize(capable(), nil)
		settle()
		test(t, s)
	})
}

// pass lets time pass, and all that is due happen.
func pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

// settle lets all timers run out.
func settle() { pass(time.Minute) }

const sample = `int bad;
void fill(void) {
  for (i = 0; i <= 8; i++)
    bad[i] = 0;
}
`
