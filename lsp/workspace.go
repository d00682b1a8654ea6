package lsp

import (
	"slices"

	"go.lsp.dev/protocol"
)

// watched are the files whose change may alter the result of an open one.
var watched = []string{
	"**/*.{c,h,inc,inl,def}", "**/compile_commands.json", "**/compile_flags.txt", "**/.fencepost.yaml", "**/.fencepost.yml",
}

func (s *server) registerWatchers() {
	var options protocol.DidChangeWatchedFilesRegistrationOptions
	for _, pattern := range watched {
		options.Watchers = append(options.Watchers, protocol.FileSystemWatcher{GlobPattern: protocol.Pattern(pattern)})
	}
	s.call(s.ctx, protocol.MethodClientRegisterCapability, &protocol.RegistrationParams{
		Registrations: []protocol.Registration{{
			ID: "fencepost-files", Method: protocol.MethodWorkspaceDidChangeWatchedFiles, RegisterOptions: raw(&options),
		}},
	}, nil)
}

// didChangeWatchedFiles leaves it to the engine to find what changed, as it
// must on a save for the clients that do not watch.
func (s *server) didChangeWatchedFiles(*noParams) { s.filesChanged() }

func (s *server) didChangeWorkspaceFolders(p *protocol.DidChangeWorkspaceFoldersParams) {
	for _, folder := range p.Event.Removed {
		s.folders = slices.DeleteFunc(s.folders, func(path string) bool { return path == pathOf(folder.URI, platform) })
	}
	s.addFolders(p.Event.Added)
	s.configure() // paths in the settings are relative to the first folder
	s.restartIndex()
}

func (s *server) addFolders(folders []protocol.WorkspaceFolder) {
	for _, folder := range folders {
		if path := pathOf(folder.URI, platform); path != "" && !slices.Contains(s.folders, path) {
			s.folders = append(s.folders, path)
		}
	}
}

// filesChanged follows up a change on disk.
func (s *server) filesChanged() {
	s.changes++
	s.allowRefreshes()
	s.checkOpenFiles()
	s.reindex()
}

// maxRefreshes ends the exchange between open files that call each other,
// should their results never settle.
const maxRefreshes = 8

func (s *server) allowRefreshes() {
	for _, d := range s.docs {
		d.refreshes = 0
	}
}

// checkOpenFiles analyses again the open files whose header, callee, compile
// command or configuration has changed, and those that failed before a change
// that may have mended them. A busy file is checked when it is done.
func (s *server) checkOpenFiles() {
	s.repeat(&s.checking, func() {
		var (
			e     engine
			paths []string
		)
		checked := map[*document]*result{}
		s.update(func() {
			e = s.engine.existing()
			for _, d := range s.openDocuments() {
				switch {
				case d.busy:
				case d.failure == "":
					paths, checked[d] = append(paths, d.path), d.result
				case d.seen < s.changes:
					s.analyse(d)
				}
			}
		})
		if e == nil || len(paths) == 0 {
			return
		}
		stale := e.Stale(paths)
		s.update(func() {
			for d, r := range checked {
				if !d.busy && d.result == r && d.refreshes < maxRefreshes && slices.Contains(stale, d.path) {
					d.refreshes++
					s.analyse(d)
				}
			}
		})
	})
}
