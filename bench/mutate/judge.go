package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"fencepost/analysis"
	"fencepost/bench/internal/peers"
)

// reports are what a tool says of one text: a key for each error and warning.
type reports struct {
	Keys    []string
	TooSlow bool
}

type tool struct {
	name  string
	check func(ctx context.Context, f *file, text []byte) (reports, error)
}

type outcome int

const (
	missed outcome = iota
	caught
	tooSlow
)

// judge says whether a mutant brings a report that its file did not have.
func (t tool) judge(ctx context.Context, m mutant) (outcome, error) {
	before, err := t.check(ctx, m.file, m.file.text)
	if err != nil || before.TooSlow {
		return tooSlow, err
	}
	after, err := t.check(ctx, m.file, m.mutated())
	if err != nil || after.TooSlow {
		return tooSlow, err
	}
	if slices.ContainsFunc(after.Keys, func(key string) bool { return !slices.Contains(before.Keys, key) }) {
		return caught, nil
	}
	return missed, nil
}

// ours keeps the engine of one program at a time, so that a mutant costs only what it changes.
func (b *bench) ours() tool {
	var engine *analysis.Engine
	var program string
	return tool{"fencepost", func(ctx context.Context, f *file, text []byte) (r reports, err error) {
		if f.program != program {
			if engine, err = analysis.New(analysis.Options{Clang: b.clang, NoCache: true}); err != nil {
				return r, err
			}
			program = f.program
		}
		request := analysis.Request{Paths: []string{f.path}, Overlay: map[string][]byte{f.path: text}}
		if b.whole {
			request.Paths = []string{f.program}
		}
		report, err := engine.Check(ctx, request)
		if err != nil {
			return r, err
		}
		if len(report.Errors) > 0 {
			return r, fmt.Errorf("%s: %s", report.Errors[0].File, report.Errors[0].Message)
		}
		for _, finding := range report.Findings {
			if finding.Severity != analysis.Hint {
				r.Keys = append(r.Keys, fmt.Sprint(finding.File, ":", finding.Line, " ", finding.Code))
			}
		}
		return r, nil
	}}
}

func (b *bench) theirs(p peers.Peer) tool {
	return tool{p.Name, func(ctx context.Context, f *file, text []byte) (reports, error) {
		return remember(b.store, []any{p.Version, b.limit, f.flags, text}, func() (r reports, err error) {
			path := filepath.Join(b.scratch, filepath.Base(f.path))
			if err := os.WriteFile(path, text, 0o600); err != nil {
				return r, err
			}
			found, err := p.Check(ctx, path, f.flags, b.limit)
			if errors.Is(err, peers.ErrTooSlow) {
				return reports{TooSlow: true}, nil
			}
			for _, report := range found {
				r.Keys = append(r.Keys, fmt.Sprint(report.Lines[:min(1, len(report.Lines))], report.Tag))
			}
			return r, err
		})
	}}
}

// remember keeps a result in the folder store, under its inputs. Headers are not among them.
func remember[T any](store string, inputs []any, compute func() (T, error)) (result T, err error) {
	key, err := json.Marshal(inputs)
	if err != nil {
		return result, err
	}
	path := filepath.Join(store, fmt.Sprintf("%x.json", sha256.Sum256(key)))
	if data, err := os.ReadFile(path); err == nil && json.Unmarshal(data, &result) == nil {
		return result, nil
	}
	if result, err = compute(); err != nil {
		return result, err
	}
	data, err := json.Marshal(result)
	if err != nil {
		return result, err
	}
	return result, os.WriteFile(path, data, 0o600)
}
