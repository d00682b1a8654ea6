package lsp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"go.uber.org/zap"

	"fencepost/analysis"
	"fencepost/lsp/internal/mapper"
)

// analyse starts an analysis of d in place of any that is running.
// For a document that is closed, it has the engine forget the file instead.
func (s *server) analyse(d *document) {
	d.busy = true
	if d.cancel != nil {
		d.cancel()
	}
	s.repeat(&d.runs, func() { s.run(d) })
}

// job is all that an analysis reads of the server, copied under the lock.
type job struct {
	doc     *document
	engine  *lazyEngine
	text    mapper.Revision
	charset mapper.Charset
	folders []string
	unsaved bool
}

// run begins only when the document's earlier run has ended.
func (s *server) run(d *document) {
	s.awaitSettings()
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	var j job
	var forget engine
	s.update(func() {
		d.runs.wanted = false // what was asked for up to now is this run
		if s.docs[d.key] != d {
			if len(s.documentsAt(d.real)) == 0 {
				forget = s.engine.existing()
			}
			return
		}
		d.cancel, d.seen = cancel, s.changes
		j = job{doc: d, engine: s.engine, text: d.saved, charset: d.charset, folders: slices.Clone(s.folders)}
		if s.config.analyseOnType {
			j.text, j.unsaved = d.now, !d.now.Same(d.saved)
		}
	})
	if forget != nil {
		forget.Forget(d.path)
		s.update(s.filesChanged) // other files now see it as it is on disk
	}
	if j.doc == nil {
		return
	}

	var r *result
	err := s.guard(func() (err error) {
		r, err = s.compute(ctx, &j)
		return err
	})
	s.update(func() {
		if ctx.Err() == nil { // or else a newer run follows
			s.finish(&j, r, err)
		}
	})
}

func (s *server) compute(ctx context.Context, j *job) (*result, error) {
	select {
	case s.slots <- struct{}{}:
		defer func() { <-s.slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	defer s.startProgress(ctx, "Checking "+filepath.Base(j.doc.path)).end()

	began := time.Now()
	input := j.input(s.readFile(j.doc.path))
	var snap *snapshot
	err := j.engine.use(func(e engine) (err error) {
		snap, err = e.Analyze(ctx, j.doc.path, input)
		return err
	})
	if err != nil {
		return nil, err
	}
	s.log.Info("analysed", zap.String("file", j.doc.path), zap.Duration("took", time.Since(began)),
		zap.Int("functions", snap.stats.Functions), zap.Int("reused", snap.stats.Reused), zap.Int("findings", len(snap.findings)))
	return s.newResult(j, input, snap), nil
}

// input chooses the bytes to analyse: the file's own if the buffer shows them,
// since the length of a string literal depends on the encoding.
func (j *job) input(file []byte) []byte {
	if bytes.HasPrefix(file, []byte("\xff\xfe")) || bytes.HasPrefix(file, []byte("\xfe\xff")) {
		return file // UTF-16, which no compiler will take: let the engine say so
	}
	if charset, ok := mapper.Match(file, j.text.Text); ok && file != nil {
		j.charset = charset
		return file
	}
	if encoded := j.charset.Encode(j.text.Text); encoded != nil {
		return encoded
	}
	return []byte{} // nil would mean the file on disk
}

// finish records the outcome of the latest analysis of a document.
func (s *server) finish(j *job, r *result, err error) {
	d := j.doc
	d.busy, d.cancel, d.charset = false, nil, j.charset
	s.shown.diagnostics[d.uri] = resend
	s.placed = nil
	s.checkOpenFiles()
	s.noteClang(err)
	if err == nil {
		d.result, d.failure, d.told = r, "", false
		s.refreshAnnotations(s.config.inlayHints, s.config.codeLens)
		return
	}

	d.failure = shorten(j.charset.Readable(err.Error()), j.folders)
	s.log.Info("not analysed", zap.String("file", d.path), zap.Error(err))
	// Half-typed code is expected not to compile.
	if d.told || j.unsaved || errors.Is(err, analysis.ErrNoClang) {
		return
	}
	// A broken header or configuration fails every file in the same way.
	known := slices.ContainsFunc(s.openDocuments(), func(other *document) bool { return other.told && other.failure == d.failure })
	d.told = true
	if known {
		return
	}
	format := "%s cannot be analysed: %s"
	if d.result != nil {
		format = "the results for %s are stale: %s"
	}
	s.warn(fmt.Sprintf(format, filepath.Base(d.path), d.failure))
}

// noteClang learns from the outcome of an analysis whether there is a clang,
// and says once for all files that there is none.
func (s *server) noteClang(err error) {
	had := s.noClang == ""
	s.noClang = ""
	if errors.Is(err, analysis.ErrNoClang) {
		s.noClang = err.Error()
		if had {
			s.warn(s.noClang)
		}
	}
}
