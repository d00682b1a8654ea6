package lsp

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"go.lsp.dev/protocol"
)

// progressInterval is the time between reports. Quicker work is not shown at all.
const progressInterval = 500 * time.Millisecond

// progress shows work that takes long. It never makes the work wait for the client.
type progress struct {
	end   context.CancelFunc
	count atomic.Pointer[fraction]
}

type fraction struct{ done, total int }

// startProgress must be called without the lock.
func (s *server) startProgress(ctx context.Context, title string) *progress {
	p := new(progress)
	ctx, p.end = context.WithCancel(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.client.progress {
		s.tokens++
		token := protocol.String(fmt.Sprintf("fencepost-%d", s.tokens))
		s.spawn(func() { s.showProgress(ctx, p, token, title) })
	}
	return p
}

// report records how many files are done, and reports whether it is the first to.
func (p *progress) report(done, total int) (first bool) {
	return p.count.Swap(&fraction{done, total}) == nil
}

func (s *server) showProgress(ctx context.Context, p *progress, token protocol.ProgressToken, title string) {
	if !sleep(ctx, progressInterval) {
		return
	}
	// Work that ends meanwhile still begins and ends its token, or the client would keep it.
	create, cancel := context.WithTimeout(s.ctx, answerTime)
	defer cancel()
	if !s.call(create, protocol.MethodWindowWorkDoneProgressCreate, &protocol.WorkDoneProgressCreateParams{Token: token}, nil) {
		return
	}
	send := func(v any) { s.notify(protocol.MethodProgress, &protocol.ProgressParams{Token: token, Value: raw(v)}) }
	last := p.count.Load()
	message, percentage := last.describe()
	send(&protocol.WorkDoneProgressBegin{Kind: "begin", Title: title, Message: message, Percentage: percentage})
	for sleep(ctx, progressInterval) {
		if now := p.count.Load(); now != last {
			last = now
			message, percentage = now.describe()
			send(&protocol.WorkDoneProgressReport{Kind: "report", Message: message, Percentage: percentage})
		}
	}
	send(&protocol.WorkDoneProgressEnd{Kind: "end"})
}

func (f *fraction) describe() (message *string, percentage *uint32) {
	if f == nil || f.total == 0 {
		return nil, nil
	}
	return new(fmt.Sprintf("%d of %d files", f.done, f.total)), new(uint32(100 * f.done / f.total))
}
