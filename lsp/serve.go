// Package lsp is Fencepost's language server. It is the only package that knows
// the protocol, and it knows the analysis only through package analysis.
//
// Messages are handled one at a time, in the order they arrive, under one lock.
// Nothing slow happens under it: analyses run in goroutines of their own and
// leave immutable results, from which requests are answered.
package lsp

import (
	"context"
	"errors"
	"io"
	"os"
	"sync"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/uri"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

// Options are the choices made on the command line.
type Options struct {
	Clang string    // used unless the settings name one; empty: search for one
	Log   io.Writer // nil: standard error
}

// Serve speaks the protocol on in and out until the client exits or goes away,
// or ctx is cancelled. The error is nil only if the client asked for a shutdown
// first; otherwise the protocol wants exit status 1. Serve does not close in,
// and a read from it may still be pending on return.
func Serve(ctx context.Context, in io.Reader, out io.Writer, opts Options) error {
	return serve(ctx, in, out, opts, environment{newEngine, defaultLimits})
}

// environment is what tests replace.
type environment struct {
	newEngine engineFactory
	limits    limits
}

// limits are in bytes.
type limits struct {
	message int // from the client
	backlog int // of output that the client has not read
}

var defaultLimits = limits{message: 256 << 20, backlog: 256 << 20}

// gracePeriod is the time at the end for work to stop, and again for output to drain.
const gracePeriod = 2 * time.Second

var (
	errExit       = errors.New("the client sent exit without shutdown")
	errEOF        = errors.New("the client closed the connection without shutdown")
	errClientGone = errors.New("the client's process has ended")
)

// parallelAnalyses bounds the clangs that open files start at once. It is above
// one so that a slow file does not hold up the rest.
const parallelAnalyses = 4

type server struct {
	environment
	opts     Options
	log      *zap.Logger
	logLevel zap.AtomicLevel
	conn     jsonrpc2.Conn
	alive    context.Context // until Serve is to return
	end      context.CancelCauseFunc

	ctx      context.Context // of all background work
	stopWork context.CancelFunc
	work     sync.WaitGroup
	slots    chan struct{} // one for each running analysis

	mu       sync.Mutex
	phase    phase
	client   client
	folders  []string
	config   configuration
	engine   *lazyEngine
	docs     map[uri.URI]*document // by canonical URI
	noClang  string                // why there is none
	changes  int                   // counts the events that may change another file's result
	checking repeater              // for open files that are out of date
	index    indexer
	placed   map[uri.URI][]placed // nil when an edit or a result has put it out of date
	shown    shown
	tokens   int // of progress, handed out

	// The open configuration files, which are not analysed, but which an action may edit.
	configurations map[uri.URI]*document
}

func serve(ctx context.Context, in io.Reader, out io.Writer, opts Options, env environment) error {
	s := &server{
		environment: env,
		opts:        opts,
		logLevel:    zap.NewAtomicLevel(),
		slots:       make(chan struct{}, parallelAnalyses),
		docs:        map[uri.URI]*document{},

		configurations: map[uri.URI]*document{},
	}
	s.log = newLogger(opts.Log, s.logLevel)
	s.alive, s.end = context.WithCancelCause(ctx)
	defer s.end(nil)
	s.ctx, s.stopWork = context.WithCancel(s.alive)

	stream := newStream(in, out, env.limits, s.log, s.end)
	s.conn = jsonrpc2.NewConn(stream, jsonrpc2.WithCodec(codec{}))
	s.conn.Go(context.WithoutCancel(ctx), s.handle)
	<-s.alive.Done()

	s.mu.Lock()
	clean, engine := s.phase == shutDown, s.engine
	s.stop()
	s.mu.Unlock()
	stopped := make(chan struct{})
	go func() {
		s.work.Wait()
		if engine != nil {
			engine.close()
		}
		close(stopped)
	}()
	select {
	case <-stopped:
	case <-time.After(gracePeriod):
		s.log.Warn("leaving an analysis that does not stop")
	}
	stream.drain()
	if clean {
		return nil
	}
	return context.Cause(s.alive)
}

func newLogger(w io.Writer, level zap.AtomicLevel) *zap.Logger {
	if w == nil {
		w = os.Stderr
	}
	encoder := zapcore.NewConsoleEncoder(zap.NewDevelopmentEncoderConfig())
	return zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(w)), level))
}
