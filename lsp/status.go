package lsp

import "go.lsp.dev/protocol"

// methodStatus is our one extension of the protocol, for a status bar. It is
// sent to clients that set the experimental capability fencepostStatus.
const methodStatus = "fencepost/status"

type status struct {
	State   string       `json:"state"` // idle, running, indexing or noClang
	Message string       `json:"message"`
	Files   []fileStatus `json:"files"` // the open ones
}

type fileStatus struct {
	URI      string `json:"uri"`
	State    string `json:"state"`   // running, ok, stale (the last results are kept) or failed (there are none)
	Message  string `json:"message"` // why it is stale or failed
	Errors   int    `json:"errors"`
	Warnings int    `json:"warnings"`
	Hints    int    `json:"hints"`
	Accesses int    `json:"accesses"`
	Proved   int    `json:"proved"`

	ByContract int `json:"byContract"`
	Open       int `json:"open"` // the rest, but for those that never run
}

func (s *server) publishStatus() {
	if !s.client.status {
		return
	}
	now := status{State: "idle", Files: []fileStatus{}}
	for _, d := range s.openDocuments() {
		now.Files = append(now.Files, d.status(s.placed[d.uri]))
	}
	switch {
	case s.noClang != "":
		now.State, now.Message = "noClang", s.noClang
	case s.busy():
		now.State = "running"
	case s.index.working:
		now.State = "indexing"
	}
	if content := string(raw(now)); content != s.shown.status {
		s.shown.status = content
		s.notify(methodStatus, now)
	}
}

// busy reports whether an open file is being analysed or waits for it.
func (s *server) busy() bool {
	for _, d := range s.docs {
		if d.busy {
			return true
		}
	}
	return false
}

func (d *document) status(findings []placed) fileStatus {
	f := fileStatus{URI: string(d.uri), State: "ok"}
	switch {
	case d.busy:
		f.State = "running"
	case d.result == nil:
		f.State, f.Message = "failed", d.failure
	case d.failure != "":
		f.State, f.Message = "stale", d.failure
	}
	if d.result != nil {
		stats := d.result.stats
		f.Accesses, f.Proved, f.ByContract, f.Open = stats.Accesses, stats.Safe, stats.ByContract, stats.Open
	}
	for _, p := range findings {
		switch p.diagnostic.Severity {
		case protocol.DiagnosticSeverityError:
			f.Errors++
		case protocol.DiagnosticSeverityWarning:
			f.Warnings++
		default:
			f.Hints++
		}
	}
	return f
}
