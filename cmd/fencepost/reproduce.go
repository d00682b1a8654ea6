package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fencepost/analysis"
)

func (a app) reproduce(ctx context.Context, args []string) (int, error) {
	opts, at, err := a.parsePosition("reproduce", args)
	if err != nil {
		return exitTrouble, err
	}
	path, err := filepath.Abs(at.file)
	if err != nil {
		return exitTrouble, err
	}
	engine, err := analysis.New(opts)
	if err != nil {
		return exitTrouble, err
	}
	defer engine.Close()

	// A finding may need other files, as when it stands at a call into one. They cost time, so they come last.
	for _, root := range append([]string{""}, foldersAround(path)...) {
		if root != "" {
			if err := engine.Index(ctx, []string{root}, nil); err != nil {
				return exitTrouble, err
			}
		}
		snapshot, err := engine.Analyze(ctx, path, nil)
		if err != nil {
			return exitTrouble, err
		}
		var first error
		for _, f := range findingsAt(snapshot.Findings, path, at) {
			r, err := snapshot.Reproduce(ctx, f)
			if err == nil {
				fmt.Fprint(a.stdout, r.Text)
				return exitClean, nil
			}
			if first == nil {
				first = fmt.Errorf("cannot reproduce the finding at %s:%d:%d: %w", at.file, f.Line, f.Column, err)
			}
		}
		if first != nil {
			return exitTrouble, first
		}
	}
	return exitTrouble, fmt.Errorf("there is no error or warning at %s", at.text)
}

// foldersAround returns the folder of a file, and then the working folder if the file lies further below that.
func foldersAround(path string) []string {
	folders := []string{filepath.Dir(path)}
	if dir, err := os.Getwd(); err == nil && strings.HasPrefix(folders[0], dir+string(filepath.Separator)) {
		folders = append(folders, dir)
	}
	return folders
}

// findingsAt returns the errors and warnings at a position, those that start there first.
func findingsAt(findings []analysis.Finding, path string, at position) []analysis.Finding {
	var starting, covering []analysis.Finding
	for _, f := range findings {
		switch {
		case f.File != path || f.Severity == analysis.Hint || at.line < f.Line || at.line > f.EndLine:
		case at.line == f.Line && (at.column == 0 || at.column == f.Column):
			starting = append(starting, f)
		case at.column == 0 || (at.line > f.Line || at.column > f.Column) && (at.line < f.EndLine || at.column < f.EndColumn):
			covering = append(covering, f)
		}
	}
	if starting != nil {
		return starting
	}
	slices.Reverse(covering) // the innermost first
	return covering
}
