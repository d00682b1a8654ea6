package program

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/reproduce"
	"fencepost/analysis/internal/tell/diag"
)

// Reproduce writes the program that shows one of the findings of the file, or of the headers that it includes.
func (e *Explorer) Reproduce(ctx context.Context, d diag.Finding) (*reproduce.Reproducer, error) {
	for _, v := range e.views {
		for _, f := range v.functions {
			if f.Name != d.Function {
				continue
			}
			if finding, ok := v.reporter.Behind(v.function(f), d); ok {
				return v.reproduce(ctx, f, finding, d)
			}
		}
	}
	return nil, reproduce.ErrNoRun
}

func (v *View) reproduce(ctx context.Context, f *function, finding verdict.Finding, d diag.Finding) (r *reproduce.Reproducer, err error) {
	a := analyser{Pipeline: v.pipeline, program: v.program, bodies: make([]keptBody, len(v.program.functions))}
	fn, err := a.body(ctx, f)
	if fn == nil {
		return nil, errors.Join(reproduce.ErrNoRun, err)
	}
	env := a.world(ctx, f, func(error) {}).env() // without a body the run does not come to its fault, which is reported
	fault := v.pipeline.contain("the reproducer of "+f.Name, func() {
		p := &reproducible{Program: verdict.Runnable(fn, env), ctx: ctx, view: v, files: map[*unit.Unit]*reproduce.File{}}
		r, err = reproduce.Write(reproduce.Request{
			Program: p, File: p.file(f.unit), Script: verdict.RunTo(fn, env, f.outcome.Result, finding),
			Title: fmt.Sprintf("%s:%d:%d: %s [%s]", d.File, d.Line, d.Column, d.Message, d.Code),
		})
	})
	return r, errors.Join(fault, err)
}

// reproducible is the [reproduce.Program] of a view.
type reproducible struct {
	machine.Program
	ctx   context.Context
	view  *View
	files map[*unit.Unit]*reproduce.File
}

func (p *reproducible) Home(symbol ir.Symbol) *reproduce.File {
	prog := p.view.program
	if target := prog.aliases[symbol]; target != "" {
		symbol = target
	}
	if f := prog.bySymbol[symbol]; f != nil {
		return p.file(f.unit)
	}
	if g, ok := prog.globals[symbol]; ok && !slices.Contains(g.unit.Link.Uses, symbol) {
		return p.file(g.unit)
	}
	return nil
}

func (p *reproducible) Position(f ir.Symbol, at ir.Loc) (string, int) {
	pos := places{p.view}.Position(f, at)
	return pos.File, pos.Line
}

func (p *reproducible) file(u *unit.Unit) *reproduce.File {
	if known := p.files[u]; known != nil {
		return known
	}
	declared := sync.OnceValue(func() map[string]bool {
		names := map[string]bool{}
		for _, path := range u.SystemHeaders {
			text, _ := os.ReadFile(path) // the names of a header that is gone count as the user's
			addFunctions(names, text)
		}
		return names
	})
	named := map[string]bool{}
	for _, text := range u.Texts {
		addFunctions(named, text.Bytes)
	}
	file := &reproduce.File{
		Path: u.Path(), Flags: flagsOf(u), Uses: u.Link.Uses,
		Defines: slices.Concat(u.Link.Defines, u.Link.Offers), Named: slices.Sorted(maps.Keys(named)),
		InSystemHeader: func(name string) bool { return declared()[name] },
		IsThreadLocal:  func(g ir.Symbol) bool { return u.IsThreadLocal(p.ctx, g) },
		Members: func(name string) (members []reproduce.Member, ok bool) {
			fields, ok := u.Assignable(p.ctx, name)
			for _, f := range fields {
				members = append(members, reproduce.Member{Name: f.Member.Name, Offset: f.Offset, Type: f.Shape.C})
			}
			return members, ok
		},
	}
	for _, f := range u.Funcs {
		switch {
		case !f.External || f.System:
		case f.Inline:
			file.Inline = append(file.Inline, f.Name)
		case f.Weak:
			file.Weak = append(file.Weak, f.Symbol)
		}
	}
	p.files[u] = file
	return file
}

var includeLine = regexp.MustCompile(`(?m)^\s*#\s*include\s*["<]([^">\n]+)[">]`)

// addFunctions adds the words of a text that a parenthesis follows, as it does the name of a function.
func addFunctions(names map[string]bool, text []byte) {
	for i := 0; i < len(text); i++ {
		if bytes.HasPrefix(text[i:], []byte("/*")) {
			i += max(bytes.Index(text[i:], []byte("*/")), 0)
		} else if text[i] == '(' {
			before := bytes.TrimRight(text[:i], " \t")
			start := bytes.LastIndexFunc(before, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
			names[string(before[start+1:])] = true
		}
	}
}

// flagsOf returns the unit's flags with just the folders that its headers need, also those that were found by a search.
func flagsOf(u *unit.Unit) []string {
	var needed []string
	for _, text := range u.Texts {
		for _, match := range includeLine.FindAllSubmatch(text.Bytes, -1) {
			name := filepath.FromSlash(string(match[1]))
			if strings.HasSuffix(string(match[0]), `"`) && u.Text(filepath.Join(filepath.Dir(text.Path), name)) != nil {
				continue
			}
			for _, header := range u.Texts {
				if dir, ok := strings.CutSuffix(header.Path, string(filepath.Separator)+name); ok {
					needed = append(needed, dir)
				}
			}
		}
	}
	// The folders for quoted names are mostly guesses.
	flags := slices.DeleteFunc(slices.Clone(u.Job.Command.Flags), func(flag string) bool {
		dir, ok := strings.CutPrefix(flag, "-iquote")
		return ok && u.Job.Command.Source == "" && !slices.Contains(needed, dir)
	})
	for _, text := range u.Texts {
		flags = append(flags, slices.DeleteFunc(u.Job.Command.OptimiserMacros(text.Bytes), func(flag string) bool { return slices.Contains(flags, flag) })...)
	}
	for _, dir := range needed {
		if !slices.ContainsFunc(flags, func(flag string) bool { return strings.HasSuffix(flag, dir) }) {
			flags = append(flags, "-I"+dir)
		}
	}
	return flags
}
