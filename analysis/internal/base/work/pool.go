// Package work runs jobs in parallel, on a bounded number of processors.
package work

import (
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Pool bounds how many jobs run at once, over all its users.
type Pool struct {
	slots chan struct{}
	ahead *Pool // whose users go first

	mu    sync.Mutex
	users int
	idle  chan struct{} // closed when users falls to 0
}

// NewPool returns a pool that runs size jobs at once.
func NewPool(size int) *Pool {
	return &Pool{slots: make(chan struct{}, max(size, 1))}
}

// Background returns a smaller pool that starts no job while p is claimed.
func (p *Pool) Background() *Pool {
	background := NewPool(p.Size() - 1)
	background.ahead = p
	return background
}

// Size is the number of jobs that run at once.
func (p *Pool) Size() int { return cap(p.slots) }

// Claim holds back the background pools of p until release is called.
func (p *Pool) Claim() (release func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.users++; p.users == 1 {
		p.idle = make(chan struct{})
	}
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.users--; p.users == 0 {
			close(p.idle)
			p.idle = nil
		}
	}
}

func (p *Pool) awaitIdle(ctx context.Context) {
	p.mu.Lock()
	idle := p.idle
	p.mu.Unlock()
	if idle != nil {
		select {
		case <-idle:
		case <-ctx.Done():
		}
	}
}

// Do runs job when a slot is free. The job must not use the pool itself.
func (p *Pool) Do(ctx context.Context, job func() error) error {
	select {
	case p.slots <- struct{}{}:
		defer func() { <-p.slots }()
	case <-ctx.Done():
	}
	if p.ahead != nil {
		p.ahead.awaitIdle(ctx)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return job()
}

// Each runs job for 0 to n-1, as [Pool.Do] would, and stops at the first error.
func (p *Pool) Each(ctx context.Context, n int, job func(i int) error) error {
	return p.Spread(ctx, n, func(ctx context.Context, i int) error {
		return p.Do(ctx, func() error { return job(i) })
	})
}

// Spread is like [Pool.Each] for tasks that hold no slot, and so may use the pool.
func (p *Pool) Spread(ctx context.Context, n int, task func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(n, p.Size()) {
		group.Go(func() error {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := task(ctx, i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}
