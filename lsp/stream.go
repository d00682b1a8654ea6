package lsp

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"sync"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.uber.org/zap"
)

// stream frames messages. Unlike jsonrpc2's own it answers a malformed or
// oversized message and reads on, and its writes never wait for the client.
type stream struct {
	in     *bufio.Reader
	out    io.Writer
	limits limits
	log    *zap.Logger
	fail   func(error) // the connection is lost

	mu      sync.Mutex
	queue   []byte
	writing chan struct{} // closed when the queue is empty; nil if no write is under way
	closed  bool
}

func newStream(in io.Reader, out io.Writer, l limits, log *zap.Logger, fail func(error)) *stream {
	return &stream{in: bufio.NewReader(in), out: out, limits: l, log: log, fail: fail}
}

// Read returns the next well-formed message.
func (s *stream) Read(context.Context) (jsonrpc2.Message, int64, error) {
	for {
		body, err := s.frame()
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = errEOF
		}
		if err != nil {
			s.fail(err)
			return nil, 0, err
		}
		msg, err := jsonrpc2.DecodeMessage(body)
		switch {
		case err == nil:
			return msg, int64(len(body)), nil
		case protocol.LSPAny(body).IsValid():
			s.refuse(jsonrpc2.InvalidRequest, "the message is not a JSON-RPC 2.0 request, notification or response")
		default:
			s.refuse(jsonrpc2.ParseError, "the message is not valid JSON")
		}
	}
}

// frame returns the next body that is within the limit.
func (s *stream) frame() ([]byte, error) {
	for {
		length, err := s.header()
		if err != nil {
			return nil, err
		}
		if length <= int64(s.limits.message) {
			body := make([]byte, length)
			_, err := io.ReadFull(s.in, body)
			return body, err
		}
		s.refuse(jsonrpc2.InvalidRequest, fmt.Sprintf("a message of %d bytes is over the limit of %d", length, s.limits.message))
		if _, err := io.CopyN(io.Discard, s.in, length); err != nil {
			return nil, err
		}
	}
}

// contentLength may follow anything, so that the rest of a body whose length
// was wrong or missing costs no further message.
var contentLength = regexp.MustCompile(`(?i)content-length:[ \t]*(\d{1,18})$`)

// header reads up to the blank line after a Content-Length, and returns that.
func (s *stream) header() (int64, error) {
	length, other := int64(-1), false
	for {
		line, err := s.lineTail()
		if err != nil {
			return 0, err
		}
		switch m := contentLength.FindSubmatch(line); {
		case m != nil:
			length, _ = strconv.ParseInt(string(m[1]), 10, 64) // 18 digits fit
		case len(line) > 0:
			other = true
		case length >= 0:
			return length, nil
		case other:
			s.refuse(jsonrpc2.ParseError, "the message has no valid Content-Length header")
			other = false
		}
	}
}

// lineTail reads a line of any length and returns its last few bytes, trimmed.
func (s *stream) lineTail() ([]byte, error) {
	const keep = 128
	var tail []byte
	for {
		part, err := s.in.ReadSlice('\n')
		tail = append(tail, part...)
		tail = tail[max(len(tail)-keep, 0):]
		if !errors.Is(err, bufio.ErrBufferFull) {
			return bytes.TrimSpace(tail), err
		}
	}
}

func (s *stream) refuse(code jsonrpc2.Code, why string) {
	s.log.Warn("message refused", zap.String("why", why))
	s.send(jsonrpc2.NewResponse(jsonrpc2.ID{}, nil, jsonrpc2.NewError(code, why)))
}

// Write queues msg. A failure to write it ends the server.
func (s *stream) Write(_ context.Context, msg jsonrpc2.Message) (int64, error) {
	return int64(s.send(msg)), nil
}

func (s *stream) send(msg jsonrpc2.Message) int {
	body := jsonrpc2.AppendMessage(nil, msg)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return 0
	}
	if len(s.queue) > s.limits.backlog {
		s.fail(errors.New("the client has stopped reading"))
		return 0
	}
	s.queue = append(fmt.Appendf(s.queue, "Content-Length: %d\r\n\r\n", len(body)), body...)
	if s.writing == nil {
		s.writing = make(chan struct{})
		go s.flush()
	}
	return len(body)
}

func (s *stream) flush() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.queue) > 0 {
		batch := s.queue
		s.queue = nil
		s.mu.Unlock()
		_, err := s.out.Write(batch)
		s.mu.Lock()
		if err != nil {
			s.queue, s.closed = nil, true
			s.fail(fmt.Errorf("writing to the client: %w", err))
		}
	}
	close(s.writing)
	s.writing = nil
}

// drain accepts no more messages, and gives those queued some time to go out.
func (s *stream) drain() {
	s.mu.Lock()
	s.closed = true
	writing := s.writing
	s.mu.Unlock()
	if writing != nil {
		select {
		case <-writing:
		case <-time.After(gracePeriod):
		}
	}
}

// Close does nothing: the reader and writer belong to the caller of Serve.
func (s *stream) Close() error { return nil }

// codec encodes payloads with package protocol, which knows its union types.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error)      { return protocol.Marshal(v) }
func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }

// raw encodes a value of the protocol for a field that takes any.
func raw(v any) protocol.LSPAny {
	b, err := protocol.Marshal(v)
	if err != nil {
		panic(err) // the protocol's own types always encode
	}
	return b
}
