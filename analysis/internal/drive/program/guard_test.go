package program

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/internal/testonly/clangtest"
)

// faultyEnv panics on any question.
type faultyEnv struct{ verdict.Env }

func TestPanicCostsOneFunction(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.c")
	if err := os.WriteFile(path, []byte("int g(void);\nint f(void) { int a[2] = {0}; return a[g() & 1]; }\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	clang, err := build.FindClang(t.Context(), clangtest.Newest(t))
	if err != nil {
		t.Fatal(err)
	}
	p := New(unit.NewLoader(clang, nil), work.NewPool(1), false)
	u, err := p.Load(t.Context(), unit.Request{Job: unit.Job{Command: build.Command{File: path}, Config: &config.Config{}}, Packed: true})
	if err != nil {
		t.Fatal(err)
	}
	prog := newProgram(p.Groups(Files{Units: []*unit.Unit{u}}, "")[0])
	f := prog.bySymbol[ir.Symbol("f")]

	o, err := analyser{p, prog, false, make([]keptBody, 1)}.judge(t.Context(), f, faultyEnv{}, false)
	if err != nil || o.Summary != nil || !o.Result.OverBudget || len(o.Result.Accesses) != 1 || o.Result.Accesses[0].Verdict != verdict.Unknown {
		t.Errorf("got %+v, %v; want the one access unknown", o.Result, err)
	}
	p.Debug = true
	if _, err := (analyser{p, prog, false, make([]keptBody, 1)}).judge(t.Context(), f, faultyEnv{}, false); err == nil || !strings.Contains(err.Error(), "internal error in f") {
		t.Errorf("while debugging: %v", err)
	}
}
