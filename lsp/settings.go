package lsp

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.uber.org/zap/zapcore"

	"fencepost/analysis"
)

const section = "fencepost"

type settings struct {
	clang, buildDir, cacheDir string
	flags                     []string
	strict, strictOpen, cache bool
	jobs                      uint16
	analyseOnType             bool
	analyseDelay              uint32 // milliseconds
	inlayHints, codeLens      bool
	backgroundIndex           bool
	logLevel                  zapcore.Level
}

var defaultSettings = settings{cache: true, analyseDelay: 500, backgroundIndex: true}

// setters returns, for each key, what stores its value in s.
func (s *settings) setters() map[string]func(json.RawMessage) error {
	const text, flag, count = "a string", "true or false", "a whole number, 0 or more"
	return map[string]func(json.RawMessage) error{
		"clang":           setter(&s.clang, text),
		"buildDir":        setter(&s.buildDir, text),
		"cacheDir":        setter(&s.cacheDir, text),
		"flags":           setter(&s.flags, "a list of strings"),
		"strict":          setter(&s.strict, flag),
		"strictOpen":      setter(&s.strictOpen, flag),
		"cache":           setter(&s.cache, flag),
		"jobs":            setter(&s.jobs, count),
		"analyseOnType":   setter(&s.analyseOnType, flag),
		"analyseDelay":    setter(&s.analyseDelay, count),
		"inlayHints":      setter(&s.inlayHints, flag),
		"codeLens":        setter(&s.codeLens, flag),
		"backgroundIndex": setter(&s.backgroundIndex, flag),
		"logLevel":        setter(&s.logLevel, `"error", "warn", "info" or "debug"`),
	}
}

func setter[T any](field *T, want string) func(json.RawMessage) error {
	return func(data json.RawMessage) error {
		var v *T
		if json.Unmarshal(data, &v) != nil {
			return fmt.Errorf("must be %s", want)
		}
		if v != nil {
			*field = *v
		}
		return nil
	}
}

// read applies the valid keys of data and returns what is wrong with the others.
func (s *settings) read(data []byte) (problems []string) {
	keys, setters := sectionOf(data), s.setters()
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		set := setters[key]
		switch {
		case set != nil:
			if err := set(keys[key]); err != nil {
				problems = append(problems, fmt.Sprintf("the setting %s.%s %v", section, key, err))
			}
		case !slices.Contains(clientKeys, key):
			problems = append(problems, fmt.Sprintf("there is no setting %s.%s", section, key))
		}
	}
	return problems
}

// clientKeys are in our section but are the editor plugin's business.
var clientKeys = []string{"path", "server", "trace"}

// sectionOf returns our keys from {"fencepost": {...}} or from a bare object
// that has one of them, and nil if data says nothing about us.
func sectionOf(data []byte) map[string]json.RawMessage {
	var outer map[string]json.RawMessage
	_ = json.Unmarshal(data, &outer) // no object, no settings
	if wrapped, ok := outer[section]; ok {
		inner := map[string]json.RawMessage{}
		_ = json.Unmarshal(wrapped, &inner) // Lua sends an empty table as []
		return inner
	}
	for key := range new(settings).setters() {
		if _, ok := outer[key]; ok {
			return outer
		}
	}
	return nil
}

// configuration is the settings and where they came from.
type configuration struct {
	settings
	initial []byte          // initializationOptions
	latest  []byte          // pushed or pulled since; it overrides initial key by key
	asked   int             // counts pushes and pulls, so that a late answer is dropped
	pending context.Context // ends when the last pull is answered or overdue
	problem string          // last shown
}

func (s *server) didChangeConfiguration(p *protocol.DidChangeConfigurationParams) {
	if sectionOf(p.Settings) == nil {
		s.pullSettings()
		return
	}
	s.config.asked++
	s.config.latest = slices.Clone(p.Settings)
	s.configure()
}

// pullSettings asks the client for the settings. Analyses wait a little for the
// answer, so as not to complain of a clang or flag that it supplies.
func (s *server) pullSettings() {
	if !s.client.configuration {
		return
	}
	s.config.asked++
	asked := s.config.asked
	pending, answered := context.WithTimeout(s.ctx, answerTime)
	s.config.pending = pending
	s.spawn(func() {
		defer answered()
		var answer []protocol.LSPAny
		params := &protocol.ConfigurationParams{Items: []protocol.ConfigurationItem{{Section: new(section)}}}
		if !s.call(s.ctx, protocol.MethodWorkspaceConfiguration, params, &answer) || len(answer) == 0 {
			return
		}
		s.update(func() {
			if asked == s.config.asked {
				s.config.latest = answer[0]
				s.configure()
			}
		})
	})
}

// awaitSettings waits until a request for the settings is answered or overdue.
func (s *server) awaitSettings() {
	s.mu.Lock()
	pending := s.config.pending
	s.mu.Unlock()
	if pending != nil {
		<-pending.Done()
	}
}

// configure works out the settings and applies those that changed.
func (s *server) configure() {
	old, now := s.config.settings, defaultSettings
	problems := slices.Concat(now.read(s.config.initial), now.read(s.config.latest))
	slices.Sort(problems)
	problem := strings.Join(slices.Compact(problems), "; ")
	if problem != "" && problem != s.config.problem {
		s.warn(problem)
	}
	s.config.settings, s.config.problem = now, problem
	s.logLevel.SetLevel(now.logLevel)

	opts := s.engineOptions()
	fresh := s.engine == nil || !reflect.DeepEqual(opts, s.engine.opts)
	if fresh {
		if s.engine != nil {
			s.spawn(s.engine.close)
		}
		s.engine = &lazyEngine{opts: opts, create: s.newEngine}
	}
	for _, d := range s.docs {
		if fresh || now.analyseOnType != old.analyseOnType && !d.now.Same(d.saved) {
			s.analyse(d)
		}
	}
	if fresh || now.backgroundIndex != old.backgroundIndex {
		s.restartIndex()
	}
	s.refreshAnnotations(now.inlayHints != old.inlayHints, now.codeLens != old.codeLens)
}

func (s *server) engineOptions() analysis.Options {
	c, root := s.config.settings, ""
	if len(s.folders) > 0 {
		root = s.folders[0]
	}
	opts := analysis.Options{
		// Never relative to the project, which must not choose an executable.
		Clang:      cmp.Or(expand(c.clang, ""), s.opts.Clang),
		BuildDir:   expand(c.buildDir, root),
		CacheDir:   expand(c.cacheDir, root),
		Strict:     c.strict,
		StrictOpen: c.strictOpen,
		Jobs:       int(c.jobs),
		NoCache:    !c.cache,
	}
	if len(c.flags) > 0 {
		opts.Flags, opts.FlagsDir = c.flags, root
	}
	return opts
}

// expand resolves a leading ~, and a relative path against root if there is one.
func expand(path, root string) string {
	if rest, ok := strings.CutPrefix(path, "~"); ok && (rest == "" || os.IsPathSeparator(rest[0])) {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if path == "" || root == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(root, path)
}
