package main

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fencepost/bench/internal/corpus"
	"fencepost/bench/internal/peers"
)

// subject is a copy of a file to measure, which may be edited.
type subject struct {
	path, cache string
	text        []byte
	floor       time.Duration
}

func (b *bench) files(ctx context.Context, files []string) (*table, error) {
	t := newTable("what")
	for _, file := range files {
		note("measuring %s", file)
		t.addColumn(filepath.Base(file))
		s, err := b.copyOf(file)
		if err != nil {
			return nil, err
		}
		for _, measure := range []func(context.Context, *subject, *table) error{b.checks, b.session, b.peers} {
			if err := measure(ctx, s, t); err != nil {
				return nil, err
			}
		}
	}
	return t, nil
}

// copyOf copies a file alone. Its flags, and its folder's headers, are those of the original.
func (b *bench) copyOf(file string) (*subject, error) {
	file, err := filepath.Abs(file)
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	flags, err := corpus.Flags(file)
	if err != nil {
		return nil, err
	}
	dir, err := b.writeFolder(map[string]string{
		filepath.Base(file): string(text),
		"compile_flags.txt": strings.Join(append(flags, "-I"+filepath.Dir(file)), "\n") + "\n",
	})
	return &subject{path: filepath.Join(dir, filepath.Base(file)), cache: dir + "-cache", text: text}, err
}

func (b *bench) writeFolder(files map[string]string) (string, error) {
	dir, err := os.MkdirTemp(b.work, "")
	for name, text := range files {
		if path := filepath.Join(dir, name); err == nil {
			err = errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600))
		}
	}
	return dir, err
}

func (b *bench) checks(ctx context.Context, s *subject, t *table) error {
	cold, floor, err := b.againstFloor(ctx, s.path, "--no-cache")
	if err != nil {
		return err
	}
	stats := cold.report.Stats
	s.floor = floor
	t.set("lines / functions / instructions", "", "%d / %d / %d", bytes.Count(s.text, []byte("\n")), stats.Functions, stats.Instructions)
	t.set("floor", "", "%s", seconds(floor))
	t.set("cold `check --no-cache`", "3 ×", "%s", ratio(cold.time, floor))
	t.set("instructions a second, cold, with clang's time", "", "%.0f", float64(stats.Instructions)/cold.time.Seconds())
	t.set("functions over budget", "", "%d", stats.OverBudget)
	t.set("peak memory of that check, without clang", "600 MB", "%s", cold.peak)

	if _, err := b.runCheck(ctx, "--cache-dir", s.cache, s.path); err != nil {
		return err
	}
	if err := os.WriteFile(s.path, slices.Concat([]byte("/* a comment */\n\n"), s.text), 0o600); err != nil {
		return err
	}
	commented, err := b.runCheck(ctx, "--cache-dir", s.cache, s.path)
	if err != nil {
		return err
	}
	t.set("functions analysed after a comment is added", "0", "%d", commented.report.Stats.Analysed)
	warm, floor, err := b.againstFloor(ctx, s.path, "--cache-dir", s.cache)
	t.set("warm `check`", "", "%s", ratio(warm.time, floor))
	return errors.Join(err, os.WriteFile(s.path, s.text, 0o600))
}

func (b *bench) peers(ctx context.Context, s *subject, t *table) error {
	if b.peerLimit == 0 {
		return nil
	}
	flags, err := corpus.Flags(s.path)
	if err != nil {
		return err
	}
	if err := os.WriteFile(s.path, s.text, 0o600); err != nil {
		return err
	}
	for _, peer := range peers.Installed(ctx, b.clang) {
		what := map[string]string{"clang": "clang's analyzer", "cppcheck": peer.Version}[peer.Name]
		if what == "" {
			continue
		}
		start := time.Now()
		// With a macro defined, cppcheck checks one configuration, as the others do.
		switch _, err := peer.Check(ctx, s.path, append(flags, "-DONE_CONFIGURATION"), b.peerLimit); {
		case errors.Is(err, peers.ErrTooSlow):
			t.set(what, "", "over %s", ratio(b.peerLimit, s.floor))
		case err != nil:
			return err
		default:
			t.set(what, "", "%s", ratio(time.Since(start), s.floor))
		}
	}
	return nil
}
