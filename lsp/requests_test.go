package lsp

import (
	"fmt"
	"testing"
	"time"

	"go.lsp.dev/protocol"

	"fencepost/analysis"
)

func TestHover(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.fake.with(func() { s.fake.delay = time.Second })
		s.create("t.c", sample)
		equal(t, "before the first result", s.hover("t.c", "bad[i]"), nil)
		settle()
		equal(t, "where there is nothing to say", s.hover("t.c", "void"), nil)
		text := func(line int) string {
			return fmt.Sprintf("`bad` has 4 \\* 2 ints, [line %d](%s#L%[1]d)", line, s.uri("t.c"))
		}
		h := s.hover("t.c", "[i]")
		equal(t, "hover", h.Contents.Kind+" "+h.Contents.Value, "markdown "+text(1))

		s.edit("t.c", "", "\n\n")
		h = s.hover("t.c", "[i]")
		equal(t, "after blank lines", h.Contents.Value, text(3))
		equal(t, "its range", h.Range, s.find("t.c", "bad[i]"))

		s.edit("t.c", "<= 8", "<= 9")
		equal(t, "after an edit", s.hover("t.c", "[i]").Contents.Value, text(3)+"\n\n"+editedNote)
		s.edit("t.c", "int bad;\n", "")
		equal(t, "with the declaration gone", s.hover("t.c", "[i]").Contents.Value, "`bad` has 4 \\* 2 ints, line 1\n\n"+editedNote)

		s.edit("t.c", "bad[i]", "bad[i + 1]")
		equal(t, "on new text", s.hover("t.c", "+ 1"), nil)
		equal(t, "on a changed expression", s.hover("t.c", "bad[i"), nil)
	})
}

func TestPlainHover(t *testing.T) {
	for _, formats := range [][]string{nil, {"plaintext", "markdown"}} {
		simulate(t, func(t *testing.T, s *session) {
			s.initialize(object{"textDocument": object{"hover": object{"contentFormat": formats}}}, nil)
			s.create("t.c", sample)
			settle()
			h := s.hover("t.c", "bad[i]")
			equal(t, "hover", h.Contents.Kind+" "+h.Contents.Value, "plaintext bad has 4 * 2 ints, line 1")
		})
	}
}

func TestMarkdownKeepsTextAsText(t *testing.T) {
	text := func(s string) run { return run{text: s} }
	code := func(s string) run { return run{text: s, code: true} }
	for want, runs := range map[string][]run{
		`a \* b \* c, \_x\_, \<b\> \&lt; \\n`:        {text(`a * b * c, _x_, <b> &lt; \n`)},
		`\!\[x\](https:/\/a.example) www\.a.example`: {text("![x](https://a.example) www.a.example")},
		`\# a - 1 (2 ints).`:                         {text("    # a\n\n  - 1 (2 ints).")},
		`12\. x`:                                     {text("12. x")},
		`\-1 … 4`:                                    {text("-1 … 4")},
		"`*p[i] < n`":                                {code("*p[i] < n")},
		"``` a['`'] \"``\" ```":                      {code("a['`'] \"``\"")},
		"`ab c`":                                     {code("a"), text(""), code("b\r\n\r\n\tc")},
		"\\![`p`](file:///t.c#L2)":                   {text("!"), {text: "p", code: true, link: "file:///t.c#L2"}},
	} {
		equal(t, "Markdown", markdown([][]run{runs}), want)
	}
}

func titles(actions []action) (all []string) {
	for _, a := range actions {
		all = append(all, fmt.Sprint(a.Kind, " ", a.Title, " ", a.IsPreferred, " ", len(a.Diagnostics)))
	}
	return all
}

func TestCodeActions(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		const mend, suppress = "quickfix Use < true 1", "quickfix Suppress false 1"
		s.create("t.c", "for (i = 0; i <= 8; i++) {\r\n  bad[i] = 0;\r\n  bad[+i] = 1;\r\n}\r\n")
		settle()
		equal(t, "away from a finding", titles(s.actions("t.c", "for", nil)), nil)
		equal(t, "of another kind", titles(s.actions("t.c", "bad[i]", object{"only": []string{"refactor"}})), nil)
		equal(t, "for two findings", titles(s.actions("t.c", "[i] = 0;\r\n  bad", nil)), []string{"quickfix Use < true 2", suppress, suppress})
		named := object{"diagnostics": []object{{"range": s.find("t.c", "bad[i]"), "code": "possible-out-of-bounds", "message": "m"}}}
		equal(t, "for a diagnostic that the client names", titles(s.actions("t.c", "0;\r\n", named)), []string{mend, suppress})

		s.edit("t.c", "", "\r\n/* 😀 */ ")
		s.apply("t.c", s.actions("t.c", "bad[i]", nil)[0])
		equal(t, "once mended", titles(s.actions("t.c", "bad[i]", nil)), []string{suppress})
		s.apply("t.c", s.actions("t.c", "bad[i]", nil)[0])
		equal(t, "once suppressed", titles(s.actions("t.c", "bad[i]", nil)), nil)
		equal(t, "the buffer", s.buffers["t.c"], "\r\n/* 😀 */ for (i = 0; i < 8; i++) {\r\n// ignore\r\n  bad[i] = 0;\r\n  bad[+i] = 1;\r\n}\r\n")
	})
}

func TestEditsWithoutVersions(t *testing.T) {
	simulate(t, func(t *testing.T, s *session) {
		s.initialize(nil, nil)
		s.create("t.c", sample)
		settle()
		want := map[string][]protocol.TextEdit{s.uri("t.c"): {{Range: s.find("t.c", "<="), NewText: "<"}}}
		equal(t, "changes", s.actions("t.c", "bad[i]", nil)[0].Edit.Changes, want)
	})
}

type inlayHint struct {
	Position protocol.Position
	Label    string
}

func (e *editor) inlayHints(name string, r protocol.Range) []inlayHint {
	return call[[]inlayHint](e, "textDocument/inlayHint", object{"textDocument": e.id(name), "range": r})
}

// lenses describes each code lens, with the text that it stands at.
func (e *editor) lenses(name string) (all []string) {
	for _, lens := range call[[]struct {
		Range   protocol.Range
		Command struct{ Title string }
	}](e, "textDocument/codeLens", object{"textDocument": e.id(name)}) {
		all = append(all, e.covered(name, lens.Range)+" "+lens.Command.Title)
	}
	return all
}

var everywhere = protocol.Range{End: protocol.Position{Line: 1000}}

func TestInlayHintsAndLenses(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		refreshes := func() [2]int {
			settle()
			return [2]int{len(sent[any](s.editor, "workspace/inlayHint/refresh")), len(sent[any](s.editor, "workspace/codeLens/refresh"))}
		}
		s.create("t.c", sample)
		equal(t, "refreshes while off", refreshes(), [2]int{0, 0})
		equal(t, "hints by default", s.inlayHints("t.c", everywhere), []inlayHint{})
		equal(t, "lenses by default", s.lenses("t.c"), nil)

		s.configure(object{"inlayHints": true})
		equal(t, "refreshes", refreshes(), [2]int{1, 0})
		s.configure(object{"inlayHints": true, "codeLens": true})
		equal(t, "refreshes", refreshes(), [2]int{1, 1})
		s.edit("t.c", "", "// moved\n")
		equal(t, "hints", s.inlayHints("t.c", everywhere), []inlayHint{{s.find("t.c", "bad[i]").End, "0 … 8"}})
		equal(t, "hints elsewhere", s.inlayHints("t.c", s.find("t.c", "void fill")), []inlayHint{})
		equal(t, "lenses", s.lenses("t.c"), []string{"fill accesses: 3 proved, 1 by contract, 2 open"})

		s.edit("t.c", "fill", "filler")
		s.edit("t.c", "[i]", "[j]")
		equal(t, "hints on changed text", s.inlayHints("t.c", everywhere), []inlayHint{})
		equal(t, "lenses on changed text", s.lenses("t.c"), nil)
		s.save("t.c")
		equal(t, "refreshes after a save", refreshes(), [2]int{2, 2})
	})
}

func TestHoverDoesNotWaitForInlayHints(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		release := make(chan struct{})
		s.fake.with(func() {
			s.fake.shape = func(snap *snapshot) { snap.inlays = func() []analysis.Inlay { <-release; return nil } }
		})
		s.configure(object{"inlayHints": true})
		s.create("t.c", sample)
		settle()
		hints := s.ask("textDocument/inlayHint", object{"textDocument": s.id("t.c"), "range": everywhere})
		equal(t, "hover", s.hover("t.c", "bad[i]").Range, s.find("t.c", "bad[i]"))
		close(release)
		equal(t, "hints", string(hints().Result), "[]")
	})
}
