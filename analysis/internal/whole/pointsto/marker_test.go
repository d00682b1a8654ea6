package pointsto_test

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/whole/pointsto"
	"fencepost/analysis/internal/whole/pointsto/pointstotest"
	"fencepost/internal/testonly/clangtest"
)

// load compiles a fixture, whose markers do nothing.
func load(t testing.TB, clang, path string) *pointstotest.Program {
	t.Helper()
	p, err := pointstotest.Load(t.Context(), clang, path)
	if err != nil {
		t.Fatal(err)
	}
	model := p.Model
	p.Model = func(f ir.Symbol) *libc.Model {
		if strings.HasPrefix(string(f), "want_") {
			return &libc.Model{}
		}
		return model(f)
	}
	return p
}

func fixtures(t *testing.T) []string {
	t.Helper()
	files, _ := filepath.Glob("testdata/*.c")
	folders, _ := filepath.Glob("testdata/*.program")
	if len(files) == 0 || len(folders) == 0 {
		t.Fatal("no fixtures")
	}
	return append(files, folders...)
}

// TestMarkers checks the calls of the functions that testdata/want.h declares.
func TestMarkers(t *testing.T) {
	clangtest.Each(t, func(t *testing.T, clang string) {
		for _, path := range fixtures(t) {
			t.Run(filepath.Base(path), func(t *testing.T) {
				p := load(t, clang, path)
				failures, count := check(p)
				if count == 0 {
					t.Error("no markers")
				}
				for _, failure := range failures {
					t.Error(failure)
				}
				slices.Reverse(p.Funcs)
				slices.Reverse(p.Globals)
				if again, _ := check(p); !slices.Equal(again, failures) {
					t.Errorf("in another order: %v", again)
				}
			})
		}
	})
}

func check(p *pointstotest.Program) (failures []string, count int) {
	solution := pointsto.Solve(p.Program)
	for _, name := range slices.Sorted(maps.Keys(p.Bodies)) {
		m := markers{solution: solution, Oracle: solution.Oracle(name), name: name}
		for _, b := range p.Bodies[name].Blocks {
			for _, v := range b.Values {
				switch {
				case v.Op == ir.OpCall && v.Callee != nil && strings.HasPrefix(v.Callee.Name, "want_"):
					count++
					if !m.holds(v) {
						pos := p.Sources[name].Pos(v.Loc)
						failures = append(failures, fmt.Sprintf("%s:%d: %s fails", filepath.Base(pos.File), pos.Line, v.Callee.Name))
					}
				case v.Op == ir.OpCall || v.Op == ir.OpClobber:
					m.call = v.ID
				}
			}
		}
	}
	return failures, count
}

type markers struct {
	pointsto.Oracle
	solution *pointsto.Solution
	name     ir.Symbol
	call     ir.ID // the last one that is no marker
}

func (m *markers) holds(v *ir.Value) bool {
	at := func(i int) pointsto.Extent { return pointsto.Extent{Set: m.Of(v.Args[i].ID), Size: 1} }
	switch v.Callee.Name {
	case "want_alias":
		return m.Overlap(at(1), at(2)) && m.Overlap(at(2), at(1))
	case "want_apart":
		return !m.Overlap(at(1), at(2)) && !m.Overlap(at(2), at(1))
	case "want_holds":
		return m.Overlap(pointsto.Extent{Set: m.Deref(at(1)), Size: 1}, at(2))
	case "want_lacks":
		return !m.Overlap(pointsto.Extent{Set: m.Deref(at(1)), Size: 1}, at(2))
	case "want_written":
		return m.MayWrite(m.call, at(1))
	case "want_kept":
		return !m.MayWrite(m.call, at(1))
	case "want_freed":
		return m.MayFree(m.call, at(1).Set) && m.Releasable(at(1).Set)
	case "want_live":
		return !m.MayFree(m.call, at(1).Set)
	case "want_constant":
		return m.NeverWritten(v.Args[1].Global.Symbol)
	case "want_variable":
		return !m.NeverWritten(v.Args[1].Global.Symbol)
	case "want_targets":
		targets, complete := m.Targets(m.call)
		return complete && int64(len(targets)) == v.Args[1].Int || !complete && v.Args[1].Int < 0
	case "want_callers":
		if !m.solution.AllCallersKnown(m.name) {
			return v.Args[1].Int < 0
		}
		return int64(len(m.solution.Callers(m.name))) == v.Args[1].Int
	}
	return false
}

func TestUnreadableBodyMayDoAnything(t *testing.T) {
	p := load(t, clangtest.Newest(t), "testdata/closed.c")
	p.Funcs = append(p.Funcs, pointsto.Function{Symbol: "broken"})
	solution := pointsto.Solve(p.Program)
	if solution.AllCallersKnown("closed.c:helper") || solution.Oracle("main").NeverWritten("closed.c:fixed") {
		t.Error("a function without constraints is taken to leave static names alone")
	}
}
