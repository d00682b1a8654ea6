package lsp

import (
	"context"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.uber.org/zap"
)

// spawn runs f in the background, unless the server is stopping. The lock must be held.
func (s *server) spawn(f func()) {
	if s.ctx.Err() == nil {
		s.work.Go(func() { _ = s.guard(func() error { f(); return nil }) })
	}
}

// guard turns a panic in f into an error, and logs it.
func (s *server) guard(f func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			s.log.Error("panic", zap.Any("value", r), zap.Stack("stack"))
			err = jsonrpc2.Errorf(jsonrpc2.InternalError, "internal error: %v", r)
		}
	}()
	return f()
}

// update runs f under the lock and tells the client what it changed.
// It does nothing once the server is stopping.
func (s *server) update(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ctx.Err() == nil {
		f()
		s.publish()
	}
}

// repeater runs a task one at a time, and once more if asked while it runs.
type repeater struct{ running, wanted bool }

// repeat asks for a run of task, which is called without the lock. The lock must be held.
func (s *server) repeat(r *repeater, task func()) {
	r.wanted = true
	if r.running {
		return
	}
	r.running = true
	s.spawn(func() {
		for s.take(r) {
			_ = s.guard(func() error { task(); return nil }) // logged; the next run may do better
		}
	})
}

func (s *server) take(r *repeater) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	r.running, r.wanted = r.wanted && s.ctx.Err() == nil, false
	return r.running
}

// sleep reports whether d passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
