package analysis

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strconv"

	"fencepost/analysis/internal/base/tuning"
	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/drive/batch"
	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/drive/project"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/drive/workspace"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/tell/report"
	"fencepost/cache"
)

// ErrNoClang is wrapped by the errors that say that there is no usable clang.
var ErrNoClang = build.ErrNoClang

const (
	// debugEnv, if set, verifies the IR, and makes an unknown instruction or a fault in one function an error.
	debugEnv = "FENCEPOST_DEBUG"

	// cacheSizeEnv is the cache's budget in MiB.
	cacheSizeEnv     = "FENCEPOST_CACHE_MB"
	defaultCacheSize = 1024
)

// Engine analyses files and remembers what it can reuse. It is safe for concurrent use.
type Engine struct {
	checker   *batch.Checker
	workspace *workspace.Workspace
}

// New finds clang and opens the cache.
func New(opts Options) (*Engine, error) {
	tuning.ForAnalysis()
	workDir, err := os.Getwd()
	if err != nil {
		return nil, fmt.Errorf("cannot find the working folder: %w", err)
	}
	if opts.BuildDir != "" {
		if _, err := build.NamedDatabase(opts.BuildDir); err != nil {
			return nil, err
		}
	}
	clang, err := build.FindClang(context.Background(), opts.Clang)
	if err != nil {
		return nil, err
	}
	store, err := openCache(opts)
	if err != nil {
		return nil, err
	}
	if opts.Jobs <= 0 {
		opts.Jobs = tuning.Processors
	}
	pipeline := program.New(unit.NewLoader(clang, store), work.NewPool(opts.Jobs), os.Getenv(debugEnv) != "")
	files := project.New(opts.BuildDir, cmp.Or(opts.FlagsDir, workDir), opts.Flags)
	strictness := report.StrictnessOf(opts.Strict, opts.StrictOpen)
	return &Engine{
		checker:   &batch.Checker{Pipeline: pipeline, Project: files, WorkDir: workDir, Strictness: strictness, Remember: store != nil},
		workspace: workspace.New(pipeline, files, strictness),
	}, nil
}

// openCache returns nil if there is to be no cache, or no place for one.
func openCache(opts Options) (*cache.Store, error) {
	dir, err := cacheDir(opts)
	if opts.NoCache || err != nil {
		return nil, nil
	}
	size := int64(defaultCacheSize)
	if given := os.Getenv(cacheSizeEnv); given != "" {
		if size, err = strconv.ParseInt(given, 10, 32); err != nil || size < 1 {
			return nil, fmt.Errorf("%s is %q: want a positive number of MiB", cacheSizeEnv, given)
		}
	}
	return cache.Open(dir, size<<20), nil
}

// Check analyses files together. A file that cannot be analysed is listed in
// the report; the error is for a wrong request or a cancelled context.
func (e *Engine) Check(ctx context.Context, req Request) (*Report, error) {
	if (req.Shard != 0 || req.Shards != 0) && (req.Shard < 1 || req.Shard > req.Shards) {
		return nil, fmt.Errorf("there is no shard %d of %d", req.Shard, req.Shards)
	}
	result, err := e.checker.Check(ctx, batch.Request{
		Paths: req.Paths, Accesses: req.Accesses, Callers: req.Callers, Contracts: req.Contracts,
		Shard: req.Shard, Shards: req.Shards, Progress: req.Progress, Overlay: req.Overlay,
	})
	if err != nil {
		return nil, err
	}
	report := &Report{Version: 1, Findings: result.Findings, Accesses: result.Accesses, Errors: []FileError{}, Stats: Stats(result.Stats)}
	report.Contracts = result.Contracts
	for _, failure := range result.Failures {
		report.Errors = append(report.Errors, FileError(failure))
	}
	for _, mismatch := range result.Mismatches {
		report.Withheld = append(report.Withheld, FileError(mismatch))
	}
	return report, nil
}

// Analyze analyses one file, by its absolute path, as a part of the programs
// that the engine knows. A nil text stands for the file on disk.
func (e *Engine) Analyze(ctx context.Context, path string, text []byte) (*Snapshot, error) {
	tuning.ForEditing()
	a, err := e.workspace.Analyse(ctx, path, text)
	if err != nil {
		return nil, err
	}
	return &Snapshot{Findings: a.Findings, Text: a.Text, Stats: Stats(a.Stats), explorer: a.Explorer}, nil
}

// Index makes the C files below the roots known, so that calls into them are
// checked. It gives way to Analyze, and is quick when little has changed.
func (e *Engine) Index(ctx context.Context, roots []string, progress Progress) error {
	if progress == nil {
		progress = func(int, int) {}
	}
	return e.workspace.Index(ctx, roots, progress)
}

// Stale returns those of the analysed files whose inputs, other than their own
// text, have changed: a header, another file of the program, the compile command
// or the configuration.
func (e *Engine) Stale(open []string) []string { return e.workspace.Stale(open) }

// Forget drops what is held for a file that is no longer open.
func (e *Engine) Forget(path string) { e.workspace.Forget(path) }

// Close finishes the writes to the cache that Analyze and Index have left for later.
func (e *Engine) Close() { e.workspace.Close() }

// Snapshot is the result of analysing one file. It never changes, and is safe for concurrent use.
type Snapshot struct {
	Findings []Finding // of the file, and of the user's headers that it includes; paths are absolute
	Text     []byte    // what was analysed
	Stats    Stats

	explorer *program.Explorer
}

// Hover says what is known at a position, or returns nil.
func (s *Snapshot) Hover(line, column int) *Hover { return s.explorer.Hover(line, column) }

// Inlays returns the ranges of the file's variables.
func (s *Snapshot) Inlays() []Inlay { return s.explorer.Inlays() }

// Functions counts the accesses of each function of the file.
func (s *Snapshot) Functions() []Function { return s.explorer.Functions() }
