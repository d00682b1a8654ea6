package lsp

import (
	"context"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.uber.org/zap"
)

type handler func(s *server, ctx context.Context, params []byte) (any, error)

// Cancellation is not among the methods: no request waits for an analysis.
var (
	requests = map[string]handler{
		protocol.MethodInitialize:              request((*server).initialize),
		protocol.MethodShutdown:                request((*server).shutdown),
		protocol.MethodTextDocumentHover:       request((*server).hover),
		protocol.MethodTextDocumentCodeAction:  request((*server).codeActions),
		protocol.MethodTextDocumentInlayHint:   request((*server).inlayHints),
		protocol.MethodTextDocumentCodeLens:    request((*server).codeLenses),
		protocol.MethodWorkspaceExecuteCommand: request((*server).executeCommand),
	}
	notifications = map[string]handler{
		protocol.MethodInitialized:                        notification((*server).initialized),
		protocol.MethodTextDocumentDidOpen:                notification((*server).didOpen),
		protocol.MethodTextDocumentDidChange:              notification((*server).didChange),
		protocol.MethodTextDocumentDidSave:                notification((*server).didSave),
		protocol.MethodTextDocumentDidClose:               notification((*server).didClose),
		protocol.MethodWorkspaceDidChangeConfiguration:    notification((*server).didChangeConfiguration),
		protocol.MethodWorkspaceDidChangeWatchedFiles:     notification((*server).didChangeWatchedFiles),
		protocol.MethodWorkspaceDidChangeWorkspaceFolders: notification((*server).didChangeWorkspaceFolders),
	}
)

// noParams accepts whatever a client sends to a method that takes nothing.
type noParams = protocol.LSPAny

// request adapts f, which takes the lock itself for as long as it needs it.
func request[P, R any](f func(*server, context.Context, *P) (R, error)) handler {
	return func(s *server, ctx context.Context, data []byte) (any, error) {
		params := new(P)
		if len(data) > 0 {
			if err := protocol.Unmarshal(data, params); err != nil {
				return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "invalid parameters: %v", err)
			}
		}
		return f(s, ctx, params)
	}
}

// notification adapts f, which runs under the lock.
func notification[P any](f func(*server, *P)) handler {
	return request(func(s *server, _ context.Context, params *P) (any, error) {
		s.update(func() { f(s, params) })
		return nil, nil
	})
}

// handle runs on the goroutine that reads, so messages apply in wire order.
func (s *server) handle(ctx context.Context, req *jsonrpc2.Request) (result any, err error) {
	s.log.Debug("received", zap.String("method", req.Method()))
	if req.Method() == protocol.MethodExit {
		s.end(errExit)
		return nil, nil
	}
	h, err := s.route(req)
	if err == nil {
		err = s.guard(func() (err error) {
			result, err = h(s, ctx, req.Params())
			return err
		})
		if err != nil {
			s.log.Warn("message failed", zap.String("method", req.Method()), zap.Error(err))
		}
	}
	if !req.IsCall() {
		return nil, nil // an error would close the connection
	}
	return result, err
}

func (s *server) route(req *jsonrpc2.Request) (handler, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch first := req.Method() == protocol.MethodInitialize; {
	case s.phase == shutDown:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has been shut down")
	case s.phase == started && !first:
		return nil, jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "the first request must be initialize")
	case s.phase != started && first:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server is already initialized")
	}
	table := notifications
	if req.IsCall() {
		table = requests
	}
	if h := table[req.Method()]; h != nil {
		return h, nil
	}
	return nil, jsonrpc2.Errorf(jsonrpc2.MethodNotFound, "unknown method %q", req.Method())
}

// notify sends a notification. It does not wait, and may be called under the lock.
func (s *server) notify(method string, params any) {
	if err := s.conn.Notify(context.Background(), method, params); err != nil {
		s.log.Debug("not sent", zap.String("method", method), zap.Error(err))
	}
}

// answerTime is how long other work waits for the client to answer a request.
const answerTime = 2 * time.Second

// call sends a request and reports whether it succeeded. It waits for the
// answer, so it must not be called from a handler or under the lock.
func (s *server) call(ctx context.Context, method string, params, result any) bool {
	_, err := s.conn.Call(ctx, method, params, result)
	if err != nil && ctx.Err() == nil {
		s.log.Warn("request to the client failed", zap.String("method", method), zap.Error(err))
	}
	return err == nil
}

// warn shows a message to the user.
func (s *server) warn(message string) {
	s.log.Warn(message)
	s.notify(protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{
		Type: protocol.MessageTypeWarning, Message: "Fencepost: " + message,
	})
}
