package lsp

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"fencepost/analysis"
)

// engine is what the server uses of analysis.Engine.
type engine interface {
	Analyze(ctx context.Context, path string, text []byte) (*snapshot, error)
	Index(ctx context.Context, roots []string, progress analysis.Progress) error
	Stale(open []string) []string
	Forget(path string)
	Close()
}

// snapshot is what the server uses of analysis.Snapshot.
type snapshot struct {
	findings  []analysis.Finding
	stats     analysis.Stats
	hover     func(line, column int) *analysis.Hover
	inlays    func() []analysis.Inlay
	functions func() []analysis.Function
	reproduce func(context.Context, analysis.Finding) (*analysis.Reproducer, error)

	changesAt  func(ctx context.Context, line, column int, editor analysis.Editor) []analysis.Change
	changesFor func(context.Context, analysis.Finding, analysis.Editor) []analysis.Change
}

type engineFactory func(analysis.Options) (engine, error)

func newEngine(opts analysis.Options) (engine, error) {
	e, err := analysis.New(opts)
	if err != nil {
		return nil, err
	}
	return realEngine{e}, nil
}

type realEngine struct{ *analysis.Engine }

func (e realEngine) Analyze(ctx context.Context, path string, text []byte) (*snapshot, error) {
	s, err := e.Engine.Analyze(ctx, path, text)
	if err != nil {
		return nil, err
	}
	return &snapshot{s.Findings, s.Stats, s.Hover, sync.OnceValue(s.Inlays), sync.OnceValue(s.Functions), s.Reproduce, s.ChangesAt, s.ChangesFor}, nil
}

// lazyEngine makes the engine for one set of options when it is first needed.
// It starts afresh after finding no clang, since one may have been installed.
type lazyEngine struct {
	opts   analysis.Options
	create engineFactory

	inUse    sync.RWMutex // read by each user, so that close can wait for them
	closed   bool
	creating sync.Mutex
	made     atomic.Pointer[engine]
}

// use calls f with the engine. It may take long, so the server's lock must not be held.
func (l *lazyEngine) use(f func(engine) error) error {
	l.inUse.RLock()
	defer l.inUse.RUnlock()
	if l.closed {
		return context.Canceled
	}
	e, err := l.get()
	if err != nil {
		return err
	}
	err = f(*e)
	if errors.Is(err, analysis.ErrNoClang) && l.made.CompareAndSwap(e, nil) {
		(*e).Close()
	}
	return err
}

func (l *lazyEngine) get() (*engine, error) {
	l.creating.Lock()
	defer l.creating.Unlock()
	if e := l.made.Load(); e != nil {
		return e, nil
	}
	e, err := l.create(l.opts)
	if err != nil {
		return nil, err
	}
	l.made.Store(&e)
	return &e, nil
}

// existing returns the engine if there is one, and nil otherwise.
func (l *lazyEngine) existing() engine { return value(l.made.Load()) }

// close waits for the engine's users, and then for its cache to be written.
func (l *lazyEngine) close() {
	l.inUse.Lock()
	defer l.inUse.Unlock()
	l.closed = true
	if e := l.made.Swap(nil); e != nil {
		(*e).Close()
	}
}
