package lsp

import (
	"context"
	"slices"
	"time"

	"go.uber.org/zap"
)

// indexDelay lets the editor open its files first, and a burst of saves end.
const indexDelay = 500 * time.Millisecond

// indexer has the engine read the rest of the project, so that calls into other
// files can be checked.
type indexer struct {
	runs    repeater
	cancel  context.CancelFunc
	working bool // the engine has reported files still to do
}

// reindex brings the index up to date, after any indexing that is under way.
func (s *server) reindex() {
	if s.phase == initialized {
		s.repeat(&s.index.runs, s.runIndex)
	}
}

// restartIndex gives up the indexing under way, whose options or folders are out of date.
func (s *server) restartIndex() {
	if s.index.cancel != nil {
		s.index.cancel()
	}
	s.reindex()
}

func (s *server) runIndex() {
	s.awaitSettings()
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	var (
		lazy  *lazyEngine
		roots []string
	)
	for lazy == nil {
		if !sleep(ctx, indexDelay) {
			return
		}
		s.update(func() {
			if !s.busy() {
				lazy, s.index.cancel, s.index.runs.wanted = s.engine, cancel, false
				if s.config.backgroundIndex {
					roots = slices.Clone(s.folders)
				}
			}
		})
	}
	if len(roots) == 0 {
		return
	}

	p := s.startProgress(ctx, "Indexing")
	defer p.end()
	defer s.update(func() {
		s.index.working = false
		s.allowRefreshes()
		s.checkOpenFiles()
	})
	err := lazy.use(func(e engine) error {
		return e.Index(ctx, roots, func(done, total int) {
			if first := p.report(done, total); first && done < total {
				s.update(func() { s.index.working = true })
			}
		})
	})
	if err != nil && ctx.Err() == nil {
		s.log.Warn("indexing failed", zap.Error(err))
	}
}
