package lsp

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.uber.org/zap"

	"fencepost/analysis"
)

func (s *session) errorOf(method string, params any) jsonrpc2.Code {
	s.t.Helper()
	return value(s.ask(method, params)().Error).Code
}

func TestOrderOfLife(t *testing.T) {
	simulate(t, func(t *testing.T, s *session) {
		s.create("early.c", sample)
		equal(t, "before initialize", s.errorOf("shutdown", nil), jsonrpc2.ServerNotInitialized)
		s.initialize(nil, nil)
		equal(t, "a second initialize", s.errorOf("initialize", object{}), jsonrpc2.InvalidRequest)
		equal(t, "an unknown request", s.errorOf("textDocument/rename", object{}), jsonrpc2.MethodNotFound)
		equal(t, "wrong parameters", s.errorOf("textDocument/hover", object{"position": "here"}), jsonrpc2.InvalidParams)
		s.notify("$/cancelRequest", object{"id": 1})
		s.notify("textDocument/didChange", []int{1})
		s.notify("textDocument/didSave", nil)

		equal(t, "the answer to shutdown", string(s.ask("shutdown", nil)().Result), "null")
		s.create("late.c", sample)
		equal(t, "after shutdown", s.errorOf("textDocument/hover", object{}), jsonrpc2.InvalidRequest)
		s.notify("exit", nil)
		must(t, s.ended())
		equal(t, "analysed", s.fake.analysed, nil)
	})
}

func TestEndings(t *testing.T) {
	for name, c := range map[string]struct {
		end  func(*session)
		want error
	}{
		"exit without shutdown": {func(s *session) { s.notify("exit", nil) }, errExit},
		"end of input":          {func(s *session) { _ = s.in.Close() }, errEOF},
		"end inside a message":  {func(s *session) { s.write(frame("{}")[:22]); _ = s.in.Close() }, errEOF},
		"shutdown, then end":    {func(s *session) { s.ask("shutdown", nil)(); _ = s.in.Close() }, nil},
		"signal":                {func(s *session) { s.cancel() }, context.Canceled},
		"output closed":         {func(s *session) { _ = s.out.Close(); s.ask("nothing", nil) }, io.ErrClosedPipe},
	} {
		t.Run(name, func(t *testing.T) {
			running(t, func(t *testing.T, s *session) {
				s.fake.with(func() { s.fake.delay = time.Hour })
				s.create("t.c", sample)
				settle()
				began := time.Now()
				c.end(s)
				if err := s.ended(); !errors.Is(err, c.want) {
					t.Errorf("Serve returned %v, want %v", err, c.want)
				}
				equal(t, "analyses left running", s.fake.running, 0)
				equal(t, "engines closed", s.fake.closed, 1)
				equal(t, "simulated time to end", time.Since(began), 0)
			})
		})
	}
}

func TestEndsDespiteAnAnalysisThatDoesNotStop(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		release := make(chan struct{})
		defer close(release)
		s.fake.with(func() { s.fake.before = func(string) { <-release } })
		s.create("t.c", sample)
		settle()
		s.ask("shutdown", nil)()
		s.notify("exit", nil)
		must(t, s.ended())
	})
}

// TestMain lets the test binary stand in for the process of a client.
func TestMain(m *testing.M) {
	if os.Getenv(idleEnv) != "" {
		_, _ = io.Copy(io.Discard, os.Stdin)
		return
	}
	m.Run()
}

const idleEnv = "FENCEPOST_TEST_IDLE"

func TestEndsWithTheClientsProcess(t *testing.T) {
	child := exec.Command(os.Args[0])
	child.Env = append(os.Environ(), idleEnv+"=1")
	stdin, err := child.StdinPipe()
	must(t, err)
	must(t, child.Start())
	simulate(t, func(t *testing.T, s *session) {
		call[any](s.editor, "initialize", object{"processId": child.Process.Pid})
		settle()
		equal(t, "while the client lives", s.errorOf("nothing", nil), jsonrpc2.MethodNotFound)
		must(t, errors.Join(stdin.Close(), child.Wait()))
		if err := s.ended(); !errors.Is(err, errClientGone) {
			t.Errorf("Serve returned %v", err)
		}
	})
	simulate(t, func(t *testing.T, s *session) {
		call[any](s.editor, "initialize", object{"processId": child.Process.Pid})
		settle()
		equal(t, "with a client that was never visible", s.errorOf("nothing", nil), jsonrpc2.MethodNotFound)
	})
}

func TestMalformedMessages(t *testing.T) {
	const request = `{"jsonrpc":"2.0","id":99,"method":"nothing"}`
	for name, c := range map[string]struct {
		data string
		code jsonrpc2.Code
		why  string
	}{
		"not JSON":         {frame(`{"jsonrpc":`), jsonrpc2.ParseError, "not valid JSON"},
		"empty":            {frame(""), jsonrpc2.ParseError, "not valid JSON"},
		"nested deeply":    {frame(strings.Repeat("[", 900_000)), jsonrpc2.ParseError, "not valid JSON"},
		"not a message":    {frame(`{"a":1}`), jsonrpc2.InvalidRequest, "not a JSON-RPC"},
		"batch":            {frame("[" + request + "]"), jsonrpc2.InvalidRequest, "not a JSON-RPC"},
		"no length":        {"Content-Type: x\r\n\r\n" + request, jsonrpc2.ParseError, "Content-Length"},
		"negative length":  {"Content-Length: -4\r\n\r\n" + strings.Repeat(request, 500), jsonrpc2.ParseError, "Content-Length"},
		"length too short": {"Content-Length: 5\r\n\r\n" + request, jsonrpc2.ParseError, "not valid JSON"},
		"over the limit":   {frame(frame(request) + strings.Repeat(" ", 1<<20)), jsonrpc2.InvalidRequest, "over the limit of 1048576"},
	} {
		t.Run(name, func(t *testing.T) {
			running(t, func(t *testing.T, s *session) {
				from := len(s.messages())
				s.write(c.data)
				settle()
				answers := s.messages()[from:]
				if len(answers) != 1 || answers[0].ID != nil || answers[0].Error == nil {
					t.Fatalf("answers: %+v", answers)
				}
				equal(t, "code", answers[0].Error.Code, c.code)
				contains(t, "the error", answers[0].Error.Message, c.why)

				s.create("t.c", sample)
				settle()
				equal(t, "afterwards", s.underlined("t.c"), []string{"bad[i]"})
			})
		})
	}
}

func TestHeadersInOtherForms(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.write("\r\ncontent-length:44\nContent-Type: application/vscode-jsonrpc\n\n" + `{"jsonrpc":"2.0","id":99,"method":"nothing"}`)
		settle()
		equal(t, "the last answer", value(last(s.messages()).ID), 99)
	})
}

func TestClientThatStopsReading(t *testing.T) {
	in, out := io.Pipe()
	defer func() { _ = in.Close() }()
	var failure error
	s := newStream(nil, out, limits{backlog: 1000}, zap.NewNop(), func(err error) {
		if failure == nil {
			failure = err
		}
	})
	for range 100 {
		s.send(jsonrpc2.NewNotification("a/long/enough/name", nil))
	}
	if failure == nil || !strings.Contains(failure.Error(), "stopped reading") {
		t.Errorf("failure: %v", failure)
	}
}

func TestPanicsCostOneRequestOrAnalysis(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.fake.with(func() {
			s.fake.shape = func(snap *snapshot) { snap.hover = func(int, int) *analysis.Hover { panic("in hover") } }
			s.fake.index = func(context.Context, analysis.Progress) error { panic("in the index") }
			s.fake.before = func(path string) {
				if strings.HasSuffix(path, "u.c") {
					panic("in the analysis")
				}
			}
		})
		s.create("t.c", sample)
		s.create("u.c", sample)
		s.save("t.c")
		settle()
		equal(t, "hover", s.errorOf("textDocument/hover", object{"textDocument": s.id("t.c"), "position": s.find("t.c", "bad").Start}), jsonrpc2.InternalError)
		equal(t, "warnings", s.warnings(), []string{"Fencepost: u.c cannot be analysed: internal error: in the analysis"})
		contains(t, "the log", s.log.String(), "in hover", "in the index", "lifecycle_test.go")
		equal(t, "state", s.status().State, "idle")

		s.fake.with(func() { s.fake.before = nil })
		s.save("u.c")
		settle()
		equal(t, "afterwards", s.underlined("u.c"), []string{"bad[i]"})
	})
}
