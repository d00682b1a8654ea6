package main

import (
	"path/filepath"
	"testing"

	"fencepost/analysis"
	"fencepost/internal/testonly/clangtest"
)

func TestEditSitesAreCompiledDefinitions(t *testing.T) {
	const text = "int f(int *p);\n#if 0\nint f(int *p) {\n}\n#endif\nstatic int *\nf(int *p)\n{ // here\n  return p + *p;\n}\nint g(void) {\n}\n"
	sites := editSites([]byte(text), "t.c", []analysis.Access{{File: "t.c", Function: "f", Line: 9}, {File: "h.h", Function: "g", Line: 12}})
	if len(sites) != 1 || text[sites[0].body:][:8] != " // here" {
		t.Errorf("%+v", sites)
	}
}

func TestGeneratedInputsAreChecked(t *testing.T) {
	b := &bench{work: t.TempDir()}
	files := generateProject(4)
	for i, shape := range shapes {
		files[filepath.Join("shapes", string(rune('a'+i))+".c")] = shape.generate(3)
	}
	dir, err := b.writeFolder(files)
	if err != nil {
		t.Fatal(err)
	}
	engine, err := analysis.New(analysis.Options{Clang: clangtest.Newest(t), NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	report, err := engine.Check(t.Context(), analysis.Request{Paths: []string{dir}})
	if err != nil || len(report.Errors) > 0 || report.Stats.Files != 4+len(shapes) || report.Stats.Safe == 0 {
		t.Errorf("%+v, %v", report, err)
	}
}

func TestTableLeavesGapsEmpty(t *testing.T) {
	table := newTable("what")
	table.addColumn("a")
	table.set("first", "3", "%s", ratio(memory(3), memory(2)))
	table.addColumn("b")
	table.set("second", "", "%d", median([]int{9, 1, 5}))
	const want = "| what | target | a | b |\n| --- | --- | --- | --- |\n| first | 3 | 1.50 × |  |\n| second |  |  | 5 |\n"
	if got := table.String(); got != want {
		t.Errorf("got\n%s", got)
	}
}
