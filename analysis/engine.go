package analysis

import (
	"context"
	"errors"
)

// ErrNoClang is wrapped by the error that says that no usable clang was found.
var ErrNoClang = errors.New("no usable clang")

var errUnwired = errors.New("the pipeline is not connected")

// Engine analyses files and remembers what it can reuse. It is safe for concurrent use.
type Engine struct{ opts Options }

// New finds clang and opens the cache.
func New(opts Options) (*Engine, error) { return &Engine{opts}, nil }

// Check analyses files together. A file that cannot be analysed is listed in
// the report; the error is for a wrong request or a cancelled context.
func (e *Engine) Check(ctx context.Context, req Request) (*Report, error) { return nil, errUnwired }

// Analyze analyses one file, by its absolute path, as a part of the programs
// that the engine knows. A nil text stands for the file on disk.
func (e *Engine) Analyze(ctx context.Context, path string, text []byte) (*Snapshot, error) {
	return nil, errUnwired
}

// Index makes the C files below the roots known, so that calls into them are
// checked. It gives way to Analyze.
func (e *Engine) Index(ctx context.Context, roots []string, progress Progress) error {
	return errUnwired
}

// Stale returns those of the analysed files whose inputs, other than their own
// text, have changed: a header, a callee, the compile command or the configuration.
func (e *Engine) Stale(open []string) []string { return nil }

// Forget drops what is held for a file that is no longer open.
func (e *Engine) Forget(path string) {}

// Snapshot is the result of analysing one file. It never changes, and is safe for concurrent use.
type Snapshot struct {
	Findings []Finding // of the file, and of the user's headers that it includes
	Text     []byte    // what was analysed
	Stats    Stats
}

// Hover says what is known at a position, or returns nil.
func (s *Snapshot) Hover(line, column int) *Hover { return nil }

// Inlays returns the ranges of the file's variables.
func (s *Snapshot) Inlays() []Inlay { return nil }

// Functions counts the accesses of each function of the file.
func (s *Snapshot) Functions() []Function { return nil }
