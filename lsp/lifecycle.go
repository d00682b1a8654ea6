package lsp

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"go.lsp.dev/protocol"
	"go.uber.org/zap"

	"fencepost/analysis"
	"fencepost/lsp/internal/mapper"
)

type phase int

const (
	started     phase = iota
	introduced        // initialize is answered
	initialized       // the client has confirmed it
	shutDown
)

// client is what the client can do. It does not change after initialize.
type client struct {
	unit           mapper.Unit
	markdown       bool
	versionedEdits bool
	createsFiles   bool
	configuration  bool
	watching       bool
	progress       bool
	showDocument   bool
	inlayRefresh   bool
	lensRefresh    bool
	status         bool
	saves          bool // it has saveCommand
}

func readCapabilities(caps *protocol.ClientCapabilities) client {
	workspace, document := value(caps.Workspace), value(caps.TextDocument)
	var experimental struct{ FencepostStatus, FencepostSave bool }
	_ = json.Unmarshal(caps.Experimental, &experimental) // it may be anything, or absent
	formats := value(document.Hover).ContentFormat
	c := client{
		markdown:       len(formats) > 0 && formats[0] == protocol.MarkupKindMarkdown,
		versionedEdits: value(value(workspace.WorkspaceEdit).DocumentChanges),
		configuration:  value(workspace.Configuration),
		watching:       value(value(workspace.DidChangeWatchedFiles).DynamicRegistration),
		progress:       value(value(caps.Window).WorkDoneProgress),
		showDocument:   value(value(caps.Window).ShowDocument).Support,
		inlayRefresh:   value(value(workspace.InlayHint).RefreshSupport),
		lensRefresh:    value(value(workspace.CodeLens).RefreshSupport),
		status:         experimental.FencepostStatus,
		saves:          experimental.FencepostSave,
	}
	c.createsFiles = slices.Contains(value(workspace.WorkspaceEdit).ResourceOperations, protocol.ResourceOperationKindCreate)
	// Both lists are in the client's order of preference.
	for _, encoding := range slices.Backward(value(caps.General).PositionEncodings) {
		if unit := slices.Index(encodings, encoding); unit >= 0 {
			c.unit = mapper.Unit(unit)
		}
	}
	return c
}

var encodings = []protocol.PositionEncodingKind{
	mapper.UTF16: protocol.PositionEncodingKindUTF16,
	mapper.UTF8:  protocol.PositionEncodingKindUTF8,
}

// value reads an optional field.
func value[T any](p *T) (v T) {
	if p != nil {
		v = *p
	}
	return v
}

func (s *server) initialize(_ context.Context, p *protocol.InitializeParams) (*protocol.InitializeResult, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.phase = introduced
	s.client = readCapabilities(&p.Capabilities)
	folders, _ := p.WorkspaceFolders.Get()
	if root := p.RootURI; len(folders) == 0 && root != nil { //nolint:staticcheck // all that older clients send
		folders = []protocol.WorkspaceFolder{{URI: *root}}
	}
	s.addFolders(folders)
	s.config.initial = slices.Clone(p.InitializationOptions)
	s.configure()
	if pid := int(value(p.ProcessID)); pid > 0 {
		s.watchClient(pid)
	}
	s.log.Info("started", zap.String("version", analysis.Version()), zap.String("client", p.ClientInfo.Name))

	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "fencepost", Version: protocol.NewOptional(analysis.Version())},
		Capabilities: protocol.ServerCapabilities{
			PositionEncoding: encodings[s.client.unit],
			TextDocumentSync: &protocol.TextDocumentSyncOptions{
				OpenClose: new(true),
				Change:    new(protocol.TextDocumentSyncKindIncremental),
				Save:      &protocol.SaveOptions{IncludeText: new(false)},
			},
			HoverProvider:          protocol.Boolean(true),
			CodeActionProvider:     &protocol.CodeActionOptions{CodeActionKinds: []protocol.CodeActionKind{protocol.CodeActionKindQuickFix, protocol.CodeActionKindRefactorRewrite}},
			ExecuteCommandProvider: protocol.ExecuteCommandOptions{Commands: []string{reproduceCommand}},
			// Offered even while off, so that a setting can turn them on.
			InlayHintProvider: protocol.Boolean(true),
			CodeLensProvider:  &protocol.CodeLensOptions{ResolveProvider: new(false)},
			Workspace: &protocol.WorkspaceOptions{WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{
				Supported: new(true), ChangeNotifications: protocol.Boolean(true),
			}},
		},
	}, nil
}

func (s *server) initialized(*noParams) {
	if s.phase == initialized {
		return
	}
	s.phase = initialized
	if s.client.watching {
		s.spawn(s.registerWatchers)
	}
	s.pullSettings()
	s.reindex()
}

func (s *server) shutdown(context.Context, *noParams) (any, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.phase = shutDown
	s.stop()
	return nil, nil
}

// stop cancels all background work and keeps more from starting.
func (s *server) stop() {
	s.stopWork()
	for _, d := range s.docs {
		d.stopTimer()
	}
}

// watchClient ends the server when the client's process ends, for a client that
// dies while a child of it holds our input open. A process that cannot be seen
// even now is outside our container, and is not watched.
func (s *server) watchClient(pid int) {
	if !processExists(pid) {
		s.log.Info("the client's process is not visible from here", zap.Int("pid", pid))
		return
	}
	go func() {
		for sleep(s.alive, time.Second) {
			if !processExists(pid) {
				s.end(errClientGone)
			}
		}
	}()
}
