package build

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"time"
)

// process prepares a program that ends, with all it has started, when ctx does.
func process(ctx context.Context, path string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.WaitDelay = 2 * time.Second
	// Huge pages save clang most of its page faults. Only glibc reads this, and a setting of the user's wins.
	cmd.Env = append([]string{"GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=16777216"}, os.Environ()...)
	isolate(cmd)
	return cmd
}

// invocation is one run of clang.
type invocation struct {
	dir     string
	args    []string
	stdin   func() []byte // called while clang starts up
	consume func(io.Reader) error
}

// outcome is what became of an invocation that was not cut short.
type outcome struct {
	stderr   string
	exit     error // nil if clang succeeded
	consumed bool  // clang wrote something, and consume was called
	refused  error // what consume returned
}

// run calls consume once clang has begun to write. Clang writes nothing for a
// file that it rejects, so such a run can be repeated in another way.
func (c *Clang) run(ctx context.Context, inv invocation) (outcome, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	ctx, cancel := context.WithTimeoutCause(ctx, c.Limits.Time,
		fmt.Errorf("clang was stopped after the limit of %v", c.Limits.Time))
	defer cancel()

	r, w, err := os.Pipe()
	if err != nil {
		return outcome{}, err
	}
	// Closing ends a read that a child of clang would otherwise keep waiting.
	context.AfterFunc(ctx, func() { _ = r.Close() })
	stderr := &cappedBuffer{limit: 32 << 20}
	cmd := process(ctx, c.Path, inv.args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = inv.dir, w, stderr
	if inv.stdin != nil {
		cmd.Stdin = &lazyReader{fill: inv.stdin}
	}
	err = cmd.Start()
	if err == nil {
		tune(cmd.Process, w)
	}
	_ = w.Close()
	if err != nil {
		return outcome{}, c.startError(ctx, err)
	}

	waited := false
	defer func() { // consume may panic
		if !waited {
			cancel()
			_ = cmd.Wait()
		}
	}()
	var out outcome
	ir := bufio.NewReader(&cappedReader{r: r, limit: c.Limits.IR, stop: stop})
	if _, err := ir.Peek(1); err == nil {
		out.consumed, out.refused = true, inv.consume(ir)
		_, _ = io.Copy(io.Discard, ir)
	}
	out.exit, waited = cmd.Wait(), true
	out.stderr = string(stderr.data)
	return out, context.Cause(ctx)
}

func (c *Clang) startError(ctx context.Context, err error) error {
	if cause := context.Cause(ctx); cause != nil {
		return cause
	}
	if _, statErr := os.Stat(c.Path); errors.Is(statErr, fs.ErrNotExist) {
		return noClang(fmt.Errorf("%s has gone", c.Path))
	}
	return fmt.Errorf("cannot start clang: %w", err)
}

// cappedBuffer keeps the first limit bytes that are written to it.
type cappedBuffer struct {
	data  []byte
	limit int
}

func (b *cappedBuffer) Write(p []byte) (int, error) {
	b.data = append(b.data, p[:min(len(p), b.limit-len(b.data))]...)
	return len(p), nil
}

// cappedReader stops clang when it has written more than limit bytes.
type cappedReader struct {
	r           io.Reader
	read, limit int64
	stop        context.CancelCauseFunc
}

func (c *cappedReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if c.read += int64(n); c.read > c.limit {
		err = fmt.Errorf("clang's output is larger than the limit of %d MiB", c.limit>>20)
		c.stop(err)
	}
	return n, err
}

// lazyReader makes its text at the first read.
type lazyReader struct {
	fill func() []byte
	text []byte
}

func (l *lazyReader) Read(p []byte) (int, error) {
	if l.fill != nil {
		l.text, l.fill = l.fill(), nil
	}
	if len(l.text) == 0 {
		return 0, io.EOF
	}
	n := copy(p, l.text)
	l.text = l.text[n:]
	return n, nil
}
