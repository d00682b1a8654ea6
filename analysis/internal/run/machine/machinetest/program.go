// Package machinetest compiles C code into a program that the machine can run, for tests.
package machinetest

import (
	"io"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/front/lower"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/script"
	"fencepost/analysis/internal/source"
)

// Program is one compiled file. A body takes the place of a library model.
type Program struct {
	Bodies  map[ir.Symbol]*ir.Func
	sources map[*ir.Func]*llvm.Func
	globals map[ir.Symbol]*ir.Global
}

var compilers sync.Map

// Compile compiles C code.
func Compile(t testing.TB, clang, code string, flags ...string) *Program {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.c")
	if err := os.WriteFile(path, []byte(code), 0o600); err != nil {
		t.Fatal(err)
	}
	compiler, known := compilers.Load(clang)
	if !known {
		found, err := build.FindClang(t.Context(), clang)
		if err != nil {
			t.Fatal(err)
		}
		compiler, _ = compilers.LoadOrStore(clang, found)
	}
	var module *llvm.Module
	_, err := compiler.(*build.Clang).Compile(t.Context(), build.Command{File: path, Flags: flags}, nil, func(r io.Reader) (err error) {
		module, err = llvm.Read(r, "test.c")
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	p := &Program{Bodies: map[ir.Symbol]*ir.Func{}, sources: map[*ir.Func]*llvm.Func{}, globals: map[ir.Symbol]*ir.Global{}}
	for _, g := range module.Globals() {
		p.globals[g.Symbol] = g
	}
	texts := map[string]*source.File{}
	for _, f := range module.Funcs {
		body, err := lower.Func(f, func(path string) *source.File {
			if texts[path] == nil {
				content, _ := os.ReadFile(path) // without it, only some members of globals are lost
				texts[path] = source.New(content)
			}
			return texts[path]
		})
		if err != nil {
			t.Fatal(err)
		}
		p.Bodies[f.Decl.Symbol], p.sources[body] = body, f
	}
	return p
}

// Body returns nil for a function that the file does not define.
func (p *Program) Body(f ir.Symbol) *ir.Func { return p.Bodies[f] }

// Model returns nil for a function that the file defines.
func (p *Program) Model(f ir.Symbol) *libc.Model {
	if p.Bodies[f] != nil {
		return nil
	}
	return libc.Lookup(string(f))
}

// Global returns nil for a function.
func (p *Program) Global(g ir.Symbol) *ir.Global { return p.globals[g] }

// Line returns the source line of an instruction.
func (p *Program) Line(fn *ir.Func, v *ir.Value) int { return p.sources[fn].Pos(v.Loc).Line }

// Sites returns the instructions of a function that have an operation of some name, or that call a function of that name.
func (p *Program) Sites(f ir.Symbol, name string) (sites []script.Site) {
	for _, v := range p.Bodies[f].Values {
		called := ""
		if v.Op == ir.OpCall && v.Callee != nil {
			if called = v.Callee.Name; p.Model(v.Callee.Symbol) != nil {
				called = p.Model(v.Callee.Symbol).Name
			}
		}
		if called == name || v.Op.String() == name {
			sites = append(sites, script.Site{Func: f, At: v.ID})
		}
	}
	return sites
}
