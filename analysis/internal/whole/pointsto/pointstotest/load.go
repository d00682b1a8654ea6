// Package pointstotest compiles C files into a program, for tests and benchmarks.
package pointstotest

import (
	"context"
	"io"
	"os"
	"path/filepath"

	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/front/lower"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/whole/pointsto"
)

// Program is a program with the bodies of its functions.
type Program struct {
	pointsto.Program
	Bodies  map[ir.Symbol]*ir.Func
	Sources map[ir.Symbol]*llvm.Func
}

// New returns an empty program, in which a body takes the place of a library model.
func New() *Program {
	p := &Program{Bodies: map[ir.Symbol]*ir.Func{}, Sources: map[ir.Symbol]*llvm.Func{}}
	p.Model = func(f ir.Symbol) *libc.Model {
		if p.Bodies[f] != nil {
			return nil
		}
		return libc.Lookup(string(f))
	}
	return p
}

// Commands returns how a C file, or each one in a folder, is compiled.
func Commands(path string) ([]build.Command, error) {
	resolver := build.NewResolver("")
	path, err := filepath.Abs(path)
	files := []string{path}
	if err == nil && filepath.Ext(path) != ".c" {
		files, err = resolver.Files(path, func(string) bool { return false })
	}
	if err != nil {
		return nil, err
	}
	var commands []build.Command
	for _, file := range files {
		found, err := resolver.Commands(file)
		if err != nil {
			return nil, err
		}
		commands = append(commands, found[0])
	}
	return commands, nil
}

// Load compiles a C file, or all in a folder.
func Load(ctx context.Context, clang, path string) (*Program, error) {
	compiler, err := build.FindClang(ctx, clang)
	if err != nil {
		return nil, err
	}
	commands, err := Commands(path)
	if err != nil {
		return nil, err
	}
	p := New()
	for _, cmd := range commands {
		add := func(r io.Reader) error {
			_, err := p.Add(r, cmd.File)
			return err
		}
		if _, err := compiler.Compile(ctx, cmd, nil, add); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// Add reads the LLVM IR of one file, and returns the functions that it is the first to define.
func (p *Program) Add(r io.Reader, file string) (added []*ir.Func, err error) {
	module, err := llvm.Read(r, filepath.Base(file))
	if err != nil {
		return nil, err
	}
	texts := map[string]*source.File{}
	text := func(path string) *source.File {
		if _, found := texts[path]; !found {
			content, _ := os.ReadFile(path) // without it, only some members of globals are lost
			texts[path] = source.New(content)
		}
		return texts[path]
	}
	p.Globals = append(p.Globals, module.Globals()...)
	for _, f := range module.Funcs {
		name := f.Decl.Symbol
		if p.Bodies[name] != nil {
			continue
		}
		body, err := lower.Func(f, text)
		if err != nil {
			return nil, err
		}
		p.Bodies[name], p.Sources[name], added = body, f, append(added, body)
		p.Funcs = append(p.Funcs, pointsto.Function{Symbol: name, External: f.External, Exposed: f.Exposed, Constraints: pointsto.Generate(body)})
	}
	return added, nil
}
