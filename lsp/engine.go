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
}

// snapshot is what the server uses of analysis.Snapshot.
type snapshot struct {
	findings  []analysis.Finding
	stats     analysis.Stats
	hover     func(line, column int) *analysis.Hover
	inlays    func() []analysis.Inlay
	functions func() []analysis.Function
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
	return &snapshot{s.Findings, s.Stats, s.Hover, sync.OnceValue(s.Inlays), sync.OnceValue(s.Functions)}, nil
}

// lazyEngine makes the engine for one set of options when it is first needed.
// It starts afresh after finding no clang, since one may have been installed.
type lazyEngine struct {
	opts   analysis.Options
	create engineFactory
	mu     sync.Mutex // held while creating
	made   atomic.Pointer[engine]
}

// use calls f with the engine. It may take long, so the server's lock must not be held.
func (l *lazyEngine) use(f func(engine) error) error {
	e, err := l.get()
	if err != nil {
		return err
	}
	err = f(*e)
	if errors.Is(err, analysis.ErrNoClang) {
		l.made.CompareAndSwap(e, nil)
	}
	return err
}

func (l *lazyEngine) get() (*engine, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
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
