// Package project finds the files to check and how to compile each, from the
// build's database, the configuration and the user's own flags.
package project

import (
	"path/filepath"
	"sync"

	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/config"
)

// Project holds the user's choices. It is safe for concurrent use.
type Project struct {
	resolver *build.Resolver
	workDir  string
	flags    []string
}

// New returns a project whose commands all get flags, with paths that start from workDir.
func New(buildDir, workDir string, flags []string) *Project {
	return &Project{build.NewResolver(buildDir), workDir, flags}
}

// Scan reads each configuration once, so it is for one moment. It is safe for concurrent use.
type Scan struct {
	*Project
	mu      sync.Mutex
	configs map[string]loaded // by folder
}

type loaded struct {
	config *config.Config
	err    error
}

// Scan starts to look at the project as it is now.
func (p *Project) Scan() *Scan { return &Scan{Project: p, configs: map[string]loaded{}} }

func (s *Scan) config(dir string) (*config.Config, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	l, ok := s.configs[dir]
	if !ok {
		l.config, l.err = config.Load(dir)
		s.configs[dir] = l
	}
	return l.config, l.err
}

// Excluded reports whether the configuration says to leave a file or folder alone.
func (s *Scan) Excluded(path string) bool {
	cfg, err := s.config(filepath.Dir(path))
	return err == nil && cfg.Excludes(path)
}

// Files returns the C files below a folder that are not excluded, and whether anything was.
func (s *Scan) Files(dir string) (files []string, excluded bool, err error) {
	files, err = s.resolver.Files(dir, func(path string) bool {
		skip := s.Excluded(path)
		excluded = excluded || skip
		return skip
	})
	return files, excluded, err
}

// Jobs returns the ways to compile a file: at least one.
func (s *Scan) Jobs(path string) ([]unit.Job, error) {
	cfg, err := s.config(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	commands, err := s.resolver.CommandsIn(cfg.BuildDir, path)
	jobs := make([]unit.Job, len(commands))
	for i, cmd := range commands {
		cmd.Harmless = cfg.Harmless
		jobs[i] = unit.Job{Command: cmd.With(cfg.Dir, cfg.Flags).With(s.workDir, s.flags), Variant: i, Config: cfg}
	}
	return jobs, err
}

// Routes returns the files to compile in order to see one, best first: for a
// header, a file that seems to include it, and then the header itself.
func (s *Scan) Routes(path string) []string {
	if build.IsHeader(path) {
		if includer := s.resolver.Includer(path); includer != "" {
			return []string{includer, path}
		}
	}
	return []string{path}
}
