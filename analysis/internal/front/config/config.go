// Package config reads a project's .fencepost.yaml. Nothing in it can choose an
// executable, and its flags pass the same allow-list as a database's.
package config

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/bmatcuk/doublestar/v4"

	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/libc"
	"fencepost/internal/textfile"
)

// Off is the severity of a code that is not reported.
const Off codes.Severity = "off"

// Config is a project's configuration. The zero value is the default.
type Config struct {
	Path string // empty if there is no file
	Dir  string // where relative paths start
	Text string // the file's contents: equal texts in one folder are equal configurations

	Flags    []string // for build.Command.With, with Dir
	Harmless []string // for build.Command.Harmless
	BuildDir string   // absolute; empty to search
	Strict   bool
	Severity map[string]codes.Severity // by code; it may be [Off]
	Models   map[string]*libc.Model    // by name; they come before the library's, and before a body

	Contracts  []Rule
	StrictOpen bool // as Strict, but what holds by contract passes

	exclude []string
}

// Load reads the nearest configuration in the absolute path dir or above it.
// With none, it returns the default.
func Load(dir string) (*Config, error) {
	const maxSize = 1 << 20
	for {
		for _, name := range []string{FileName, ".fencepost.yml"} {
			path := filepath.Join(dir, name)
			if _, err := os.Lstat(path); err != nil {
				continue
			}
			text, err := textfile.Read(path, maxSize)
			if err != nil {
				return nil, err
			}
			return parse(path, text)
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			return &Config{}, nil
		}
		dir = parent
	}
}

// Excludes reports whether the absolute path of a file or folder is to be left alone.
func (c *Config) Excludes(path string) bool {
	rel, err := filepath.Rel(c.Dir, path)
	if err != nil || !filepath.IsLocal(rel) || rel == "." {
		return false
	}
	rel = filepath.ToSlash(rel)
	return slices.ContainsFunc(c.exclude, func(pattern string) bool {
		return doublestar.MatchUnvalidated(pattern, rel) || doublestar.MatchUnvalidated(pattern+"/**", rel)
	})
}
