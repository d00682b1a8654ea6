package lower_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/front/lower"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// unit is a compiled file.
type unit struct {
	*llvm.Module
	ir   []byte
	text lower.Source
}

var compilers sync.Map

// emit returns the IR of a file.
func emit(t testing.TB, clang string, cmd build.Command) ([]byte, error) {
	t.Helper()
	c, ok := compilers.Load(clang)
	if !ok {
		found, err := build.FindClang(t.Context(), clang)
		if err != nil {
			t.Fatal(err)
		}
		c, _ = compilers.LoadOrStore(clang, found)
	}
	var text []byte
	_, err := c.(*build.Clang).Compile(t.Context(), cmd, nil, func(r io.Reader) (err error) {
		text, err = io.ReadAll(r)
		return err
	})
	return text, err
}

func load(t testing.TB, text []byte) unit {
	t.Helper()
	m, err := llvm.Read(bytes.NewReader(text), "unit")
	if err != nil {
		t.Fatal(err)
	}
	var files sync.Map
	return unit{m, text, func(path string) *source.File {
		if f, ok := files.Load(path); ok {
			return f.(*source.File)
		}
		content, _ := os.ReadFile(path)
		f, _ := files.LoadOrStore(path, source.New(content))
		return f.(*source.File)
	}}
}

// compile compiles C code.
func compile(t testing.TB, clang, code string, flags ...string) unit {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.c")
	if err := os.WriteFile(path, []byte(code), 0o600); err != nil {
		t.Fatal(err)
	}
	text, err := emit(t, clang, build.Command{File: path, Flags: flags})
	if err != nil {
		t.Fatal(err)
	}
	return load(t, text)
}

// lowered lowers a function, and checks all that must hold of every one.
func (u unit) lowered(t testing.TB, f *llvm.Func) *ir.Func {
	t.Helper()
	fn, err := lower.Func(f, u.text)
	if err != nil {
		t.Fatal(err)
	}
	if err := ir.Verify(fn); err != nil {
		t.Errorf("%v\n%v", err, fn)
	}
	if fn.Unknown > 0 {
		t.Errorf("%s has %d unknown instructions", f.Decl.Name, fn.Unknown)
	}
	for _, v := range fn.Values {
		if v.Block == nil || v.Op == ir.OpPhi || f.DeclPos().Line == 0 {
			continue
		}
		if pos := f.Pos(v.Loc); pos.Line == 0 || pos.File == "" || v.Flags&ir.Access != 0 && pos.Column == 0 {
			t.Errorf("%s: %s is at %v", f.Decl.Name, v.Definition(), pos)
		}
	}
	return fn
}

func (u unit) find(t testing.TB, name string) *llvm.Func {
	t.Helper()
	for _, f := range u.Funcs {
		if f.Decl.Name == name {
			return f
		}
	}
	t.Fatalf("there is no function %s", name)
	return nil
}

func (u unit) function(t testing.TB, name string) *ir.Func {
	t.Helper()
	return u.lowered(t, u.find(t, name))
}
