package program

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

// Editor is what a change of the configuration must know of an editing session.
type Editor struct {
	Folders []string // a new configuration goes into the innermost one that holds the file
	// Read returns a file as the user sees it, and whether it exists.
	Read func(path string) (text []byte, exists bool)
}

// ChangesAt returns the changes that state or deny the inferred contracts of the name at a position.
func (e *Explorer) ChangesAt(ctx context.Context, line, column int, editor Editor) []diag.Change {
	return e.changes(ctx, editor, func(v *View) []contract.Claim { return e.inferredAt(ctx, v, line, column) })
}

// ChangesFor returns the same for the contracts that a finding rests on.
func (e *Explorer) ChangesFor(ctx context.Context, f diag.Finding, editor Editor) []diag.Change {
	return e.changes(ctx, editor, func(v *View) []contract.Claim {
		return slices.DeleteFunc(slices.Clone(f.Rests), func(c contract.Claim) bool { return c.Stated || v.program.contracts.Find(c) == nil })
	})
}

// changes goes by the first program that has some claims. The denials come last.
func (e *Explorer) changes(ctx context.Context, editor Editor, claimsIn func(*View) []contract.Claim) []diag.Change {
	for _, v := range e.views {
		if v.program.fallback {
			continue
		}
		var statements, denials []diag.Change
		claims := claimsIn(v)
		for i, claim := range claims {
			u := v.program.home(claim.Slot)
			if u == nil {
				continue
			}
			if a := e.annotation(ctx, u, claim); a != nil {
				statements = append(statements, annotated(a, claim))
			} else {
				statements = append(statements, configured(ctx, u, claim, editor)...)
			}
			if !slices.ContainsFunc(claims[:i], func(c contract.Claim) bool { return c.Slot == claim.Slot }) {
				denials = append(denials, configured(ctx, u, contract.Claim{Var: claim.Var, Form: contract.Denied}, editor)...)
			}
		}
		if len(claims) > 0 {
			return append(statements, denials...)
		}
	}
	return nil
}

// annotation is [unit.Unit.Annotate], which may run clang, remembered.
func (e *Explorer) annotation(ctx context.Context, u *unit.Unit, claim contract.Claim) *unit.Annotation {
	if known, ok := e.annotations.Load(claim); ok {
		return known.(*unit.Annotation)
	}
	a := u.Annotate(ctx, claim)
	if ctx.Err() == nil {
		e.annotations.Store(claim, a)
	}
	return a
}

func annotated(a *unit.Annotation, claim contract.Claim) diag.Change {
	return diag.Change{
		Title: fmt.Sprintf("State the contract of '%s' as '%s'", claim.Name, strings.TrimSpace(a.NewText)),
		File:  a.Text.Path, Text: a.Text.Bytes, Edit: located(a.Edit, a.Text.Source()),
	}
}

// configured returns the change that puts a claim into the configuration of a unit, or none if that cannot be done.
func configured(ctx context.Context, u *unit.Unit, claim contract.Claim, editor Editor) []diag.Change {
	rule, ok := u.Rule(ctx, claim)
	if !ok {
		return nil
	}
	path := u.Config.Path
	if path == "" {
		path = filepath.Join(editor.folderOf(u.Path()), config.FileName)
	}
	text, exists := editor.Read(path)
	edit, err := config.AddContract(path, text, rule)
	if err != nil || edit.NewText == "" {
		return nil
	}
	title := fmt.Sprintf("State the contract '%s: %s' in %s", rule.Target, rule.Claim(), filepath.Base(path))
	if claim.Form == contract.Denied {
		title = fmt.Sprintf("Deny the contract of '%s' in %s", rule.Target, filepath.Base(path))
	}
	return []diag.Change{{Title: title, File: path, Text: text, Edit: located(edit, source.New(text)), Configuration: true, Create: !exists}}
}

// folderOf returns the innermost of the folders that holds a file, or else the file's own.
func (e Editor) folderOf(path string) string {
	for dir := filepath.Dir(path); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if slices.ContainsFunc(e.Folders, func(folder string) bool { return unit.RealPath(folder) == unit.RealPath(dir) }) {
			return dir
		}
	}
	return filepath.Dir(path)
}

func located(edit config.Edit, text *source.File) diag.Edit {
	e := diag.Edit{NewText: edit.NewText}
	e.Line, e.Column = text.Position(edit.Start)
	e.EndLine, e.EndColumn = text.Position(edit.End)
	return e
}
