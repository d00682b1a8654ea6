package lsp

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"
	"weak"

	"go.lsp.dev/protocol"
)

func TestOpenEditSaveClose(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.create("t.c", sample)
		settle()
		d := s.diagnostics("t.c")[0]
		equal(t, "diagnostic", fmt.Sprint(d.Severity, " ", d.Source, " ", d.Code, " ", d.Message), "2 fencepost possible-out-of-bounds past the end")
		equal(t, "status", s.status(), status{"idle", "", []fileStatus{{URI: s.uri("t.c"), State: "ok", Warnings: 1, Accesses: 6, Proved: 3, ByContract: 1, Open: 2}}})

		s.edit("t.c", "", "/* 😀 */\n")
		s.edit("t.c", "    bad", "    /* é😀 */ bad")
		settle()
		equal(t, "moved", s.underlined("t.c"), []string{"bad[i]"})
		equal(t, "its note", s.diagnostics("t.c")[0].RelatedInformation[0].Location, location{s.uri("t.c"), s.find("t.c", "int bad")})
		equal(t, "version", *last(s.publications("t.c")).Version, 2)

		s.edit("t.c", "int bad", "int  bad")
		s.edit("t.c", "= 0;\n}", "= 1;\n}")
		settle()
		equal(t, "notes whose text changed", len(s.diagnostics("t.c")[0].RelatedInformation), 0)
		equal(t, "publications, with none for an edit that moved nothing", len(s.publications("t.c")), 4)

		s.edit("t.c", "[i]", "[i / 2]")
		settle()
		equal(t, "after its text changed", s.underlined("t.c"), nil)
		equal(t, "analyses before saving", len(s.fake.texts), 1)

		s.save("t.c")
		settle()
		equal(t, "analysed", s.fake.texts[1:], []string{s.buffers["t.c"]})
		equal(t, "after saving", s.underlined("t.c"), []string{"bad[i / 2]"})

		s.close("t.c")
		settle()
		equal(t, "after closing", s.underlined("t.c"), nil)
		equal(t, "forgotten", s.fake.forgot, []string{"t.c"})
		equal(t, "files in the status", s.status().Files, []fileStatus{})
	})
}

func TestSeveralChangesAndWholeText(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.create("t.c", sample)
		settle()
		s.buffers["t.c"] = "a\nb\n" + sample + "// end\n"
		s.notify("textDocument/didChange", object{"textDocument": s.id("t.c"), "contentChanges": []object{
			{"text": "b\n" + sample + "// end\n"},
			{"range": protocol.Range{}, "text": "a\n"},
		}})
		settle()
		equal(t, "moved", s.underlined("t.c"), []string{"bad[i]"})

		s.buffers["t.c"] = "bad[9];"
		s.notify("textDocument/didSave", object{"textDocument": s.id("t.c"), "text": "bad[9];"})
		settle()
		equal(t, "saved with its text", s.underlined("t.c"), []string{"bad[9]"})
	})
}

func TestWhichDocumentsAreAnalysed(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		for u, language := range map[string]string{
			s.uri("a.h"): "cpp", s.uri("b.cpp"): "cpp", "untitled:1": "c", "git:/t.c": "c", "%zz": "c",
		} {
			s.notify("textDocument/didOpen", object{"textDocument": object{"uri": u, "languageId": language, "text": ""}})
		}
		settle()
		equal(t, "analysed", s.fake.analysed, []string{"a.h"})
		equal(t, "publications for a file with no finding", len(s.publications("a.h")), 1)
	})
}

func TestPositionEncodings(t *testing.T) {
	for offered, want := range map[string]uint32{"": 8, "utf-32": 8, "utf-16 utf-8": 8, "utf-32 utf-8 utf-16": 11} {
		simulate(t, func(t *testing.T, s *session) {
			s.initialize(object{"general": object{"positionEncodings": strings.Fields(offered)}}, nil)
			s.create("t.c", "/*é😀*/ bad[0];")
			settle()
			equal(t, "column with "+offered, s.diagnostics("t.c")[0].Range.Start.Character, want)
			s.edit("t.c", "*/", "語*/")
			equal(t, "hover with "+offered, s.covered("t.c", s.hover("t.c", "]").Range), "bad[0]")
		})
	}
}

func TestFileBytesAreAnalysedWhenTheBufferShowsThem(t *testing.T) {
	const utf16File = "\xff\xfeb\x00"
	for name, c := range map[string]struct{ file, buffer, analysed, underlined string }{
		"BOM and CRLF":    {file: "\uFEFFx; bad[0];\r\ny;\r\n", buffer: "x; bad[0];\ny;\n", underlined: "bad[0]"},
		"Latin-1":         {file: "/*\xe9\xe9*/ bad['\xfc'];", buffer: "/*éé*/ bad['ü'];", underlined: "bad['ü']"},
		"Shift-JIS":       {file: "/*\x95\x5c\x8e\xa6*/ bad[0];", buffer: "/*表示*/ bad[0];", underlined: "bad[0]"},
		"UTF-16":          {file: utf16File, buffer: "b"},
		"restored buffer": {file: "bad[0];", buffer: "\nbad[1];", analysed: "\nbad[1];", underlined: "bad[1]"},
	} {
		running(t, func(t *testing.T, s *session) {
			s.writeFile("t.c", c.file)
			s.open("t.c", c.buffer)
			settle()
			if c.analysed == "" {
				c.analysed = c.file
			}
			equal(t, name+": analysed", s.fake.texts, []string{c.analysed})
			equal(t, name+": underlined", strings.Join(s.underlined("t.c"), "|"), c.underlined)
		})
	}
}

func TestAnalysisWhileTyping(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.configure(object{"analyseOnType": true, "analyseDelay": 300})
		s.writeFile("t.c", "/*\xe9*/ x;")
		s.open("t.c", "/*é*/ x;")
		settle()
		for _, key := range []string{"b", "a", "d", "[", "1", "]"} {
			s.edit("t.c", ";", key+";")
			pass(299 * time.Millisecond)
		}
		s.fake.with(func() { equal(t, "analyses before the pause", len(s.fake.texts), 1) })
		pass(time.Millisecond)
		equal(t, "analysed, in the file's encoding", s.fake.texts[1:], []string{"/*\xe9*/ xbad[1];"})
		equal(t, "underlined", s.underlined("t.c"), []string{"bad[1]"})

		s.edit("t.c", "", "#error\n")
		settle()
		equal(t, "while it does not compile", s.underlined("t.c"), []string{"bad[1]"})
		equal(t, "state", s.status().Files[0].State, "stale")
		equal(t, "warnings about half-typed code", s.warnings(), nil)

		s.configure(object{"analyseOnType": false})
		settle()
		equal(t, "back at the saved text", s.underlined("t.c"), nil)
	})
}

func TestReloadedBufferCountsAsSaved(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.create("t.c", "good[0];")
		settle()
		s.writeFile("t.c", "bad[0];")
		s.edit("t.c", "good", "bad")
		settle()
		equal(t, "underlined", s.underlined("t.c"), []string{"bad[0]"})
	})
}

func TestStaleResultsAreKeptAndExplainedOnce(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		const warning = "Fencepost: the results for t.c are stale: t.c:1:2: error: expected ';'"
		s.create("t.c", sample)
		for round := 1; round <= 2; round++ {
			settle()
			for range 3 {
				s.edit("t.c", "", "#error\n")
				s.save("t.c")
				settle()
			}
			equal(t, "kept", s.underlined("t.c"), []string{"bad[i]"})
			equal(t, "hover", s.hover("t.c", "bad[i]").Range, s.find("t.c", "bad[i]"))
			equal(t, "warnings", s.warnings(), []string{warning, warning}[:round])
			file := s.status().Files[0]
			equal(t, "status", file.State+": "+file.Message, "stale: t.c:1:2: error: expected ';'")

			s.edit("t.c", "#error\n#error\n#error\n", "")
			s.save("t.c")
			settle()
			equal(t, "mended", s.status().Files[0].State, "ok")
		}
	})
}

func TestSlowAnalysis(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.create("t.c", sample)
		settle()
		equal(t, "progress of quick work", len(sent[any](s.editor, "$/progress")), 0)
		s.fake.with(func() { s.fake.delay = 10 * time.Second })
		s.edit("t.c", "}", "bad[1];\n}")
		s.save("t.c")
		pass(9 * time.Second)
		began := time.Now()
		equal(t, "hover meanwhile", s.hover("t.c", "bad[i]").Range, s.find("t.c", "bad[i]"))
		equal(t, "simulated time for the hover", time.Since(began), 0)
		equal(t, "state", s.status().State+" "+s.status().Files[0].State, "running running")

		s.edit("t.c", "bad[1]", "bad[2]")
		s.save("t.c")
		s.edit("t.c", "", "// typed while it runs\n")
		pass(9 * time.Second)
		equal(t, "with the older run cancelled", s.underlined("t.c"), []string{"bad[i]"})
		pass(time.Second)
		equal(t, "after the newer run", s.underlined("t.c"), []string{"bad[i]", "bad[2]"})
		equal(t, "progress", s.progress(), []string{"begin Checking t.c", "end", "begin Checking t.c", "end"})
	})
}

func TestManyFilesShareAFewClangs(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.fake.with(func() { s.fake.delay = time.Second })
		for i := range 20 {
			s.create(fmt.Sprint(i, ".c"), sample)
		}
		s.close("19.c")
		settle()
		equal(t, "most at once", s.fake.peak, parallelAnalyses)
		equal(t, "the last file", s.underlined("18.c"), []string{"bad[i]"})
		equal(t, "a file closed while it waited", s.publications("19.c"), nil)
	})
}

func TestStormOfSaves(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		s.fake.with(func() { s.fake.delay = 5 * time.Millisecond })
		s.create("t.c", "bad[0];")
		for i := range 500 {
			s.edit("t.c", fmt.Sprint("[", i, "]"), fmt.Sprint("[", i+1, "]"))
			s.save("t.c")
			time.Sleep(time.Duration(i%8) * time.Millisecond)
		}
		settle()
		equal(t, "underlined", s.underlined("t.c"), []string{"bad[500]"})
		equal(t, "most at once", s.fake.peak, 1)
		equal(t, "state", s.status().State, "idle")
		equal(t, "warnings", s.warnings(), nil)
	})
}

func TestOldResultsAreFreed(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		var all []weak.Pointer[snapshot]
		s.fake.with(func() { s.fake.shape = func(snap *snapshot) { all = append(all, weak.Make(snap)) } })
		alive := func() (n int) {
			settle()
			runtime.GC()
			for _, p := range all {
				if p.Value() != nil {
					n++
				}
			}
			return n
		}
		s.create("t.c", sample)
		for range 200 {
			settle()
			s.edit("t.c", "", " ")
			s.hover("t.c", "bad[i]")
			s.save("t.c")
		}
		equal(t, "results held after 200 saves", alive(), 1)
		equal(t, "results made", len(all), 201)
		s.close("t.c")
		equal(t, "results held after closing", alive(), 0)
	})
}

func TestClangComesAndGoes(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		const warning = "Fencepost: no usable clang: install it"
		s.fake.with(func() { s.fake.noClang = true })
		s.create("t.c", sample)
		s.create("u.c", sample)
		settle()
		s.save("t.c")
		settle()
		equal(t, "warnings", s.warnings(), []string{warning})
		equal(t, "status", s.status().State+": "+s.status().Message, "noClang: no usable clang: install it")

		s.fake.with(func() { s.fake.noClang = false })
		s.save("t.c")
		settle()
		equal(t, "the file that was not saved", s.underlined("u.c"), []string{"bad[i]"})
		equal(t, "state", s.status().State, "idle")

		s.fake.with(func() { s.fake.noClang = true })
		s.save("t.c")
		settle()
		equal(t, "warnings", s.warnings(), []string{warning, warning})
		equal(t, "results kept", s.underlined("t.c"), []string{"bad[i]"})
	})
}
