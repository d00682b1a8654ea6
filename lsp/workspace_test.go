package lsp

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/uri"

	"fencepost/analysis"
)

const includer = "#include \"b.h\"\n"

// progress describes each report so far, token by token.
func (e *editor) progress() (all []string) {
	e.t.Helper()
	type report struct {
		Token string
		Value struct{ Kind, Title, Message string }
	}
	for _, created := range sent[report](e, "window/workDoneProgress/create") {
		for _, r := range sent[report](e, "$/progress") {
			if r.Token == created.Token {
				all = append(all, strings.Join(strings.Fields(r.Value.Kind+" "+r.Value.Title+" "+r.Value.Message), " "))
			}
		}
	}
	return all
}

func TestFindingInAHeader(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.writeFile("b.h", "\uFEFF/*é*/ bad[0];\r\n")
		s.create("t.c", includer)
		s.create("u.c", includer)
		settle()
		equal(t, "shown once", s.underlined("b.h"), []string{"bad[0]"})
		equal(t, "in the includer", s.underlined("t.c"), nil)

		s.open("b.h", "/*é*/ bad[0];\r\n")
		s.edit("b.h", "", "\n\n")
		settle()
		equal(t, "once, and moved, when open", s.underlined("b.h"), []string{"bad[0]"})
		equal(t, "its fixes", len(s.actions("b.h", "bad", nil)), 1)

		s.close("b.h")
		s.close("t.c")
		settle()
		equal(t, "while an includer is open", s.underlined("b.h"), []string{"bad[0]"})
		s.close("u.c")
		settle()
		equal(t, "with no includer open", s.underlined("b.h"), nil)
	})
}

func TestSavingAHeaderRefreshesItsIncluders(t *testing.T) {
	simulate(t, func(t *testing.T, s *session) {
		s.initialize(nil, nil)
		s.create("b.h", "bad[0];\n")
		s.create("t.c", includer+"bad[1];")
		s.create("other.c", sample)
		settle()
		s.edit("t.c", "", "#error unsaved\n")
		s.edit("b.h", "bad", "good")
		s.save("b.h")
		settle()
		equal(t, "the header", s.underlined("b.h"), nil)
		equal(t, "analyses", len(s.fake.analysed), 5)
		contains(t, "analysed", strings.Join(s.fake.analysed[3:], " "), "b.h", "t.c")
		equal(t, "the includer, analysed as saved", s.underlined("t.c"), []string{"bad[1]"})
		equal(t, "warnings", s.warnings(), nil)
		for _, m := range s.messages() {
			if m.Method != "" && m.Method != "textDocument/publishDiagnostics" {
				t.Errorf("a client without capabilities was sent %s", m.Method)
			}
		}
	})
}

func TestStaleIncluderDoesNotHoldAHeadersFinding(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.create("b.h", "bad[0];\n")
		s.create("t.c", includer)
		settle()
		s.edit("t.c", "", "#error\n")
		s.save("t.c")
		s.fake.with(func() { s.fake.shape = func(snap *snapshot) { snap.findings = nil } })
		s.edit("b.h", "", "if (guard)\n")
		s.save("b.h")
		settle()
		equal(t, "the mended header", s.underlined("b.h"), nil)
	})
}

func TestHeaderChangedDuringAnAnalysis(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.fake.with(func() { s.fake.delay = 10 * time.Second })
		s.writeFile("b.h", "")
		s.create("t.c", includer)
		pass(time.Second)
		s.changedOnDisk("b.h", "bad[0];")
		settle()
		equal(t, "the header", s.underlined("b.h"), []string{"bad[0]"})
	})
}

func TestWatchedFiles(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		for _, m := range s.messages() {
			if m.Method == "client/registerCapability" {
				contains(t, "the registration", string(m.Params), "didChangeWatchedFiles", "compile_commands.json", ".fencepost.yaml")
			}
		}
		equal(t, "registrations", len(sent[any](s.editor, "client/registerCapability")), 1)

		s.create("t.c", includer)
		settle()
		equal(t, "without the header", s.status().Files[0].State, "failed")
		s.changedOnDisk("b.h", "")
		settle()
		equal(t, "with the header", s.status().Files[0].State, "ok")

		s.changedOnDisk("unrelated.c", "")
		settle()
		equal(t, "analyses", len(s.fake.analysed), 2)
		s.fake.with(func() { s.fake.stale[s.path("t.c")] = true })
		s.changedOnDisk("compile_commands.json", "[]")
		settle()
		equal(t, "analyses after the database changed", len(s.fake.analysed), 3)
	})
}

func TestFilesThatKeepEachOtherStaleComeToRest(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.fake.with(func() {
			s.fake.before = func(path string) { s.fake.with(func() { s.fake.stale[path] = true }) }
		})
		s.create("t.c", sample)
		settle()
		equal(t, "analyses", len(s.fake.analysed), 1+maxRefreshes)
	})
}

func TestIndex(t *testing.T) {
	simulate(t, func(t *testing.T, s *session) {
		s.fake.delay = 300 * time.Millisecond
		s.fake.index = func(ctx context.Context, progress analysis.Progress) error {
			s.fake.with(func() { equal(t, "analyses running as the index begins", s.fake.running, 0) })
			for done := range 2 {
				progress(done, 2)
				sleep(ctx, 1200*time.Millisecond)
			}
			s.fake.with(func() { s.fake.stale[s.path("t.c")], s.fake.index = true, nil })
			return nil
		}
		s.initialize(capable(), nil)
		pass(400 * time.Millisecond)
		s.create("t.c", sample)
		pass(time.Second)
		equal(t, "state", s.status().State, "indexing")
		settle()
		equal(t, "state", s.status().State, "idle")
		equal(t, "progress", s.progress(), []string{"begin Indexing 0 of 2 files", "report 1 of 2 files", "end"})
		equal(t, "analyses, with one for what the index found", len(s.fake.analysed), 2)

		for range 3 {
			s.save("t.c")
		}
		settle()
		equal(t, "indexed, once for the saves", s.fake.indexed, [][]string{{s.dir}, {s.dir}})

		s.notify("workspace/didChangeWorkspaceFolders", object{"event": object{
			"added": []object{s.id("sub")}, "removed": []object{s.id("")},
		}})
		settle()
		equal(t, "indexed for other folders", s.fake.indexed[2:], [][]string{{s.path("sub")}})
	})
}

func TestTurningTheIndexOffStopsIt(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.fake.with(func() {
			s.fake.index = func(ctx context.Context, progress analysis.Progress) error {
				progress(0, 1)
				<-ctx.Done()
				return ctx.Err()
			}
		})
		s.changedOnDisk("t.c", "")
		settle()
		equal(t, "state", s.status().State, "indexing")
		s.configure(object{"backgroundIndex": false})
		s.changedOnDisk("t.c", "")
		settle()
		equal(t, "state", s.status().State, "idle")
		equal(t, "times indexed", len(s.fake.indexed), 2)
	})
}

func TestLinksAreAnsweredWithTheEditorsURI(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.writeFile("real/inc/b.h", sample)
		s.writeFile("real/src/t.c", "")
		must(t, os.Symlink(s.path("real"), s.path("link")))
		s.create("link/src/t.c", "#include \"../inc/b.h\"\nbad[0];")
		settle()
		equal(t, "the file", s.underlined("link/src/t.c"), []string{"bad[0]"})
		equal(t, "the header's note", s.diagnostics("link/inc/b.h")[0].RelatedInformation[0].Location.URI, s.uri("link/inc/b.h"))
		equal(t, "under the real name", s.publications("real/inc/b.h"), nil)

		s.open("real/inc/b.h", sample)
		s.open("real/src/t.c", s.buffers["link/src/t.c"])
		settle()
		equal(t, "the header, opened by its real name", s.underlined("real/inc/b.h"), []string{"bad[i]"})
		equal(t, "the header by its link", s.underlined("link/inc/b.h"), nil)
		s.close("link/src/t.c")
		settle()
		equal(t, "the file by its other name", s.underlined("real/src/t.c"), []string{"bad[0]"})
		equal(t, "forgotten while still open", s.fake.forgot, nil)
	})
}

func TestURIIsEchoedAsWritten(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		const name = "50%20 é+(x).c"
		s.writeFile(name, "\uFEFF"+sample)
		written := s.uri("") + "/50%2520%20%c3%a9+(x).c"
		s.buffers[name] = sample
		s.notify("textDocument/didOpen", object{"textDocument": object{"uri": written, "languageId": "c", "text": sample}})
		settle()
		equal(t, "the file was found", s.fake.texts, []string{"\uFEFF" + sample})
		equal(t, "URI", last(sent[publication](s.editor, "textDocument/publishDiagnostics")).URI, written)
		equal(t, "the edit's URI", s.actions(name, "bad[i]", nil)[0].Edit.DocumentChanges[0].TextDocument.URI, written)
		contains(t, "hover", s.hover(name, "bad[i]").Contents.Value, "/50%2520%20%C3%A9%2B%28x%29.c#L1)")
	})
}

func TestWindowsPaths(t *testing.T) {
	for u, want := range map[string]string{
		"file:///c%3A/My%20Code/t.c": `C:\My Code\t.c`,
		"file:///C:/My%20Code/t.c":   `C:\My Code\t.c`,
		"file://host/share/t.c":      `\\host\share\t.c`,
		"untitled:t.c":               "",
	} {
		equal(t, u, pathOf(uri.MustParse(u), uri.PlatformWindows), want)
	}
}
