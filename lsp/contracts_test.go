//go:build unix

package lsp

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"fencepost/analysis"
	"fencepost/internal/testonly/clangtest"
)

const (
	vecHeader = `#include <stdlib.h>
struct text { char *data; };
struct vec { /* é😀 */ int *data; size_t cap; };
long total(const int *a, size_t n);
`
	vecSource = `#include "vec.h"
static int *table;
static int used;
void setup(int count) { if (count > 0) { table = calloc(count, sizeof(int)); used = count; } }
int look(int k) { return k >= 0 && k < used ? table[k] : 0; }
int shadow(void) { int own[1] = {0}, *table = own; return table[0]; }
long total(const int *a, size_t n) { long s = 0; for (size_t i = 0; i < n; i++) s += a[i]; return s; }
void init(struct vec *v, size_t cap) { v->data = malloc(cap * sizeof(int)); v->cap = cap; }
int both(struct text *t, struct vec *v, size_t j) { return !t->data || j >= v->cap ? 0 : v->data[j]; }
`
)

// contractAction is an action that may edit or create any file.
type contractAction struct {
	Title, Kind string
	Diagnostics []diagnostic
	Command     struct {
		Command   string
		Arguments []string
	}
	Edit struct {
		Changes         map[string][]protocol.TextEdit
		DocumentChanges []struct {
			Kind, URI    string
			TextDocument struct {
				URI     string
				Version *int
			}
			Edits []protocol.TextEdit
		}
	}
}

func startCreating(t *testing.T, settings object) *session {
	capabilities := capable()
	capabilities["workspace"].(object)["workspaceEdit"] = object{"documentChanges": true, "resourceOperations": []string{"create"}}
	capabilities["experimental"].(object)["fencepostSave"] = true
	return start(t, clangtest.Newest(t), capabilities, settings)
}

// contractActions returns those at the start of a text, of the given kinds or of all.
func (e *editor) contractActions(name, on string, only ...string) []contractAction {
	e.t.Helper()
	at := e.find(name, on).Start
	all := call[[]contractAction](e, "textDocument/codeAction", object{
		"textDocument": e.id(name), "range": protocol.Range{Start: at, End: at}, "context": object{"diagnostics": []any{}, "only": only},
	})
	return slices.DeleteFunc(all, func(a contractAction) bool { return !strings.Contains(a.Title, "the contract") })
}

func titlesOf(actions []contractAction) (titles []string) {
	for _, a := range actions {
		titles = append(titles, a.Title)
	}
	return titles
}

// perform makes the edits of an action, and saves them.
func (e *editor) perform(a contractAction) {
	e.t.Helper()
	nameOf := func(u string) string { return strings.TrimPrefix(pathOf(uri.URI(u), platform), e.dir+"/") }
	edits := map[string][]protocol.TextEdit{}
	maps.Copy(edits, a.Edit.Changes)
	for _, change := range a.Edit.DocumentChanges {
		if change.Kind == "create" {
			e.writeFile(nameOf(change.URI), "")
			continue
		}
		_, open := e.buffers[nameOf(change.TextDocument.URI)]
		equal(e.t, "whether the edit has a version", change.TextDocument.Version != nil, open)
		edits[change.TextDocument.URI] = change.Edits
	}
	for u, edit := range edits {
		name := nameOf(u)
		if _, open := e.buffers[name]; open {
			e.change(name, edit[0].Range, edit[0].NewText)
			e.save(name)
			continue
		}
		text := e.text(name)
		e.changedOnDisk(name, text[:e.offset(text, edit[0].Range.Start)]+edit[0].NewText+text[e.offset(text, edit[0].Range.End):])
	}
}

// listed returns the sources of the contracts that a check of the folder lists, by target.
func (e *editor) listed() map[string]string {
	e.t.Helper()
	engine, err := analysis.New(analysis.Options{Clang: clangtest.Newest(e.t), NoCache: true})
	must(e.t, err)
	defer engine.Close()
	report, err := engine.Check(e.t.Context(), analysis.Request{Paths: []string{e.dir}, Contracts: true})
	must(e.t, err)
	equal(e.t, "errors", report.Errors, []analysis.FileError{})
	sources := map[string]string{}
	for _, c := range report.Contracts {
		sources[c.Target] = c.Source
	}
	return sources
}

// awaitStated waits until the count of the access at a text is no longer an inferred one.
func (e *editor) awaitStated(name, on string) {
	e.t.Helper()
	e.await("a stated contract of "+on, func() bool {
		e.expectState("ok")
		return !strings.Contains(value(e.hover(name, on)).Contents.Value, "is taken to have room")
	})
	equal(e.t, "the actions on "+on, titlesOf(e.contractActions(name, on)), nil)
}

func TestRealContractActionsFindTheirSlot(t *testing.T) {
	t.Parallel()
	s := startCreating(t, object{})
	s.writeFile("vec.h", vecHeader)
	s.create("vec.c", vecSource)
	s.expect("vec.c")
	s.open("vec.h", vecHeader)
	s.expect("vec.h")
	for _, c := range []struct{ file, on, target, claim string }{
		{"vec.c", "a, size_t", "total(a)", "counted_by(n)"},
		{"vec.c", ", size_t n", "total(a)", "counted_by(n)"},
		{"vec.c", "a[i]", "total(a)", "counted_by(n)"},
		{"vec.h", "a, size_t", "total(a)", "counted_by(n)"},
		{"vec.c", "table;", "table", "counted_by(used)"},
		{"vec.c", "table[k]", "table", "counted_by(used)"},
		{"vec.c", "data[j]", "vec.data", "counted_by(cap)"},
		{"vec.c", "data = malloc", "vec.data", "counted_by(cap)"},
		{"vec.h", "data; size_t", "vec.data", "counted_by(cap)"},
		{"vec.c", "v->cap = ", "init(v)", "single"},
		{"vec.c", "table[0]", "", ""},
		{"vec.c", "table = own", "", ""},
		{"vec.c", "data ||", "", ""},
		{"vec.h", "data; }", "", ""},
		{"vec.c", "return s", "", ""},
	} {
		var want []string
		if c.target != "" {
			want = []string{
				"State the contract '" + c.target + ": " + c.claim + "' in .fencepost.yaml",
				"Deny the contract of '" + c.target + "' in .fencepost.yaml",
			}
		}
		equal(t, "the actions on "+c.on, titlesOf(s.contractActions(c.file, c.on)), want)
	}
	equal(t, "rewrites", len(s.contractActions("vec.c", "a[i]", "refactor")), 2)
	equal(t, "quick fixes", len(s.contractActions("vec.c", "a[i]", "quickfix")), 0)
}

func TestRealContractsGoIntoTheConfiguration(t *testing.T) {
	t.Parallel()
	s := startCreating(t, object{})
	s.writeFile("src/vec.h", vecHeader)
	s.create("src/vec.c", vecSource)
	s.expect("src/vec.c")

	first := s.contractActions("src/vec.c", "a[i]")[0]
	equal(t, "the first change", first.Edit.DocumentChanges[0].Kind, "create")
	equal(t, "the command", append(first.Command.Arguments, first.Command.Command), []string{s.uri(".fencepost.yaml"), saveCommand})
	s.perform(first)
	s.awaitStated("src/vec.c", "a[i]")
	contains(t, "hover", s.hover("src/vec.c", "a[i]").Contents.Value, "In bounds by contract", "is declared to", "("+s.uri(".fencepost.yaml")+"#L2)")

	s.perform(s.contractActions("src/vec.c", "table[k]")[0])
	s.awaitStated("src/vec.c", "table[k]")

	// An open configuration is edited as the editor has it.
	s.open(".fencepost.yaml", s.text(".fencepost.yaml"))
	s.edit(".fencepost.yaml", "", "# é😀\r\nstrict: false\r\n")
	before := s.expectState("ok")
	s.perform(s.contractActions("src/vec.c", "data[j]")[1])
	s.awaitStated("src/vec.c", "data[j]")
	equal(t, "open accesses after the denial", s.expectState("ok").Open, before.Open+1)

	listed := s.listed()
	equal(t, "sources", []string{listed["total(a)"], listed["table"], listed["vec.data"]}, []string{"configuration", "configuration", ""})
}

func TestRealContractsBecomeAnnotations(t *testing.T) {
	t.Parallel()
	s := startCreating(t, object{})
	s.writeFile("vec.h", "#define __counted_by(n)\n"+vecHeader)
	s.create("vec.c", vecSource)
	s.expect("vec.c")

	s.edit("vec.c", "", "// not saved\n")
	own := s.contractActions("vec.c", "a[i]")
	equal(t, "actions", titlesOf(own), []string{"State the contract of 'a' as '__counted_by(n)'", "Deny the contract of 'total(a)' in .fencepost.yaml"})
	s.perform(own[0])
	contains(t, "the file", s.text("vec.c"), "total(const int *__counted_by(n) a,")
	s.awaitStated("vec.c", "a[i]")

	s.perform(s.contractActions("vec.c", "data[j]")[0])
	contains(t, "the header", s.text("vec.h"), "/* é😀 */ int *__counted_by(cap) data;")
	s.awaitStated("vec.c", "data[j]")

	listed := s.listed()
	equal(t, "sources", []string{listed["total(a)"], listed["vec.data"]}, []string{"declaration", "declaration"})
}

func TestRealContractActionsAtAFinding(t *testing.T) {
	t.Parallel()
	s := startCreating(t, object{})
	s.writeFile("vec.h", vecHeader)
	s.create("vec.c", vecSource+"void clear(struct vec *v) { for (size_t i = 0; i <= v->cap; i++) v->data[i] = 0; }\n")
	s.expect("vec.c", "v->data[i]")
	actions := s.contractActions("vec.c", "i] = 0", "quickfix")
	equal(t, "actions", titlesOf(actions), []string{
		"State the contract 'vec.data: counted_by(cap)' in .fencepost.yaml", "Deny the contract of 'vec.data' in .fencepost.yaml",
	})
	equal(t, "its diagnostics", actions[1].Diagnostics, s.diagnostics("vec.c"))
	s.perform(actions[1])
	s.expect("vec.c")
}

func TestRealContractActionsForAPlainClient(t *testing.T) {
	t.Parallel()
	s := start(t, clangtest.Newest(t), object{"experimental": object{"fencepostStatus": true}}, object{})
	s.writeFile("vec.h", vecHeader)
	s.create("vec.c", vecSource)
	s.expect("vec.c")
	equal(t, "actions without a configuration", titlesOf(s.contractActions("vec.c", "a[i]")), nil)

	s.changedOnDisk(".fencepost.yaml", "strict: false")
	a := s.contractActions("vec.c", "a[i]")[0]
	equal(t, "the command", a.Command.Command, "")
	s.perform(a)
	s.awaitStated("vec.c", "a[i]")
	equal(t, "the source", s.listed()["total(a)"], "configuration")

	must(t, os.Remove(s.path(".fencepost.yaml")))
	s.changedOnDisk(".fencepost.yml", "")
	s.await("an inferred contract", func() bool {
		return strings.HasSuffix(last(s.contractActions("vec.c", "a[i]")).Title, ".fencepost.yml")
	})
}
