package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"

	"fencepost/analysis"
	"fencepost/bench/internal/peers"
)

// finding is an error or a warning: where it stands, then where its notes do. Files start at the top of their tree.
type finding []peers.Place

type tool struct {
	name  string
	check func(ctx context.Context, tree string, b bug) ([]finding, error)
}

type outcome string

const (
	caught  outcome = "caught"
	stays   outcome = "stays" // reported at the place, but after the fix too
	missed  outcome = "missed"
	tooSlow outcome = "too slow"
	failed  outcome = "error"
)

var outcomes = []outcome{caught, stays, missed, tooSlow, failed}

// trial is a bug with its two trees.
type trial struct {
	bug
	before, after string
}

func (t trial) isFaulty(p peers.Place) bool { return p.File == t.faultyFile && t.faulty.has(p.Line) }

func (t trial) judge(ctx context.Context, with tool) (outcome, error) {
	before, err := with.check(ctx, t.before, t.bug)
	if err != nil {
		return failed, fmt.Errorf("before the fix: %w", err)
	}
	atFault := slices.DeleteFunc(slices.Clone(before), func(f finding) bool { return !slices.ContainsFunc(f, t.isFaulty) })
	if len(atFault) == 0 {
		return missed, nil
	}
	after, err := with.check(ctx, t.after, t.bug)
	if err != nil {
		return failed, fmt.Errorf("after the fix: %w", err)
	}
	fix := changes{}
	for _, p := range slices.Concat(before...) {
		if _, known := fix[p.File]; !known {
			if fix[p.File], err = readChange(ctx, t.before, t.after, p.File); err != nil {
				return failed, err
			}
		}
	}
	if slices.ContainsFunc(atFault, func(f finding) bool { return !t.survives(f, before, after, fix) }) {
		return caught, nil
	}
	return stays, nil
}

// changes holds a fix by file.
type changes map[string]change

func (c changes) becomes(before, after peers.Place) bool {
	return before.File == after.File && c[before.File].becomes(before.Line, after.Line)
}

// survives says whether a finding at the fault is still there after the fix: one stands
// where it stood, or a new one points to its faulty line, as from another call.
func (t trial) survives(f finding, before, after []finding, fix changes) bool {
	faulty := f[:1]
	if !t.isFaulty(f[0]) {
		faulty = slices.DeleteFunc(slices.Clone(f), func(p peers.Place) bool { return !t.isFaulty(p) })
	}
	wasFaulty := func(now peers.Place) bool {
		return slices.ContainsFunc(faulty, func(then peers.Place) bool { return fix.becomes(then, now) })
	}
	return slices.ContainsFunc(after, func(g finding) bool {
		isNew := !slices.ContainsFunc(before, func(old finding) bool { return fix.becomes(old[0], g[0]) })
		return fix.becomes(f[0], g[0]) || wasFaulty(g[0]) || isNew && slices.ContainsFunc(g, wasFaulty)
	})
}

func (b *bench) ours() tool {
	return tool{"fencepost", func(ctx context.Context, tree string, row bug) (found []finding, err error) {
		args := []string{"check", "--no-cache", "--format", "json", "--clang", b.clang, row.path, "--"}
		cmd := exec.CommandContext(ctx, b.binary, append(args, row.flags...)...)
		var stderr bytes.Buffer
		cmd.Dir, cmd.Stderr = tree, &stderr
		out, runErr := cmd.Output()
		var report analysis.Report
		switch err := json.Unmarshal(out, &report); {
		case err != nil:
			return nil, fmt.Errorf("no report: %s", cause(stderr.Bytes(), cmp.Or(runErr, err)))
		case len(report.Errors) > 0:
			return nil, errors.New(report.Errors[0].Message)
		case report.Stats.Files == 0:
			return nil, errors.New("no file was analysed")
		}
		for _, f := range report.Findings {
			if f.Severity == analysis.Hint {
				continue
			}
			places := finding{place(tree, f.File, f.Line)}
			for _, note := range f.Related {
				places = append(places, place(tree, note.File, note.Line))
			}
			found = append(found, places)
		}
		return found, nil
	}}
}

func (b *bench) theirs(p peers.Peer) tool {
	return tool{p.Name, func(ctx context.Context, tree string, row bug) (found []finding, err error) {
		reports, err := p.CheckIn(ctx, tree, row.path, row.flags, b.limit)
		for _, r := range reports {
			var places finding
			for _, at := range r.Places {
				places = append(places, place(tree, at.File, at.Line))
			}
			found = append(found, places)
		}
		return found, err
	}}
}

// place gives a file one name, however a tool spells it.
func place(tree, file string, line int) peers.Place {
	if relative, err := filepath.Rel(tree, file); err == nil && filepath.IsLocal(relative) {
		file = relative
	}
	return peers.Place{File: filepath.ToSlash(filepath.Clean(file)), Line: line}
}
