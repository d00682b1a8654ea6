package lsp

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fencepost/analysis"
)

func TestSourcesOfSettings(t *testing.T) {
	simulate(t, func(t *testing.T, s *session) {
		answer := func(settings object) {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.settings = settings
		}
		answer(object{"clang": "", "buildDir": "out", "flags": []string{"-DX"}, "trace": object{"server": "off"}})
		s.initialize(capable(), object{"fencepost": object{"strict": true, "clang": "overridden"}})
		s.create("t.c", sample)
		settle()
		want := analysis.Options{Clang: "from-the-command-line", BuildDir: s.path("out"), Flags: []string{"-DX"}, FlagsDir: s.dir, Strict: true}
		equal(t, "engines", s.fake.made, []analysis.Options{want})

		answer(object{"clang": "~/bin/clang", "cache": false, "jobs": 3})
		s.notify("workspace/didChangeConfiguration", object{"settings": nil})
		settle()
		home, err := os.UserHomeDir()
		must(t, err)
		want = analysis.Options{Clang: filepath.Join(home, "bin", "clang"), Strict: true, NoCache: true, Jobs: 3}
		equal(t, "after a pull", last(s.fake.made), want)

		s.configure(object{"clang": "", "strict": false, "cacheDir": s.path("cache")})
		settle()
		equal(t, "after a push", last(s.fake.made), analysis.Options{Clang: "from-the-command-line", CacheDir: s.path("cache")})
		equal(t, "analyses", len(s.fake.analysed), 3)
		equal(t, "engines closed", s.fake.closed, 2)

		s.configure(object{"clang": "", "strict": false, "cacheDir": s.path("cache"), "flags": []string{}, "logLevel": "debug"})
		s.hover("t.c", "bad[i]")
		settle()
		equal(t, "analyses after a change that does not concern them", len(s.fake.analysed), 3)
		contains(t, "the log", s.log.String(), "textDocument/hover")
		equal(t, "warnings", s.warnings(), nil)
	})
}

func TestWrongSettingsAreNamedOnce(t *testing.T) {
	running(t, func(t *testing.T, s *session) {
		for range 2 {
			s.configure(object{"strict": true, "flags": []any{"-DX", 1}, "jobs": -1, "strikt": true, "cache": nil})
		}
		s.create("t.c", sample)
		settle()
		equal(t, "warnings", s.warnings(), []string{"Fencepost: " + strings.Join([]string{
			"the setting fencepost.flags must be a list of strings",
			"the setting fencepost.jobs must be a whole number, 0 or more",
			"there is no setting fencepost.strikt",
		}, "; ")})
		equal(t, "the rest", last(s.fake.made), analysis.Options{Clang: "from-the-command-line", Strict: true})
	})
}

func TestSettingsOfOtherServersAreIgnored(t *testing.T) {
	simulate(t, func(t *testing.T, s *session) {
		s.initialize(nil, nil)
		s.configure(object{"strict": true})
		s.notify("workspace/didChangeConfiguration", object{"settings": object{"clangd": object{"a": 1}}})
		s.create("t.c", sample)
		settle()
		equal(t, "strict", last(s.fake.made).Strict, true)
		equal(t, "warnings", s.warnings(), nil)
	})
}

func TestClientThatAnswersNothing(t *testing.T) {
	simulate(t, func(t *testing.T, s *session) {
		s.deaf, s.fake.delay = true, time.Second
		s.initialize(capable(), object{"inlayHints": true})
		s.create("t.c", sample)
		pass(answerTime + time.Second)
		equal(t, "underlined", s.underlined("t.c"), []string{"bad[i]"})
		equal(t, "progress on a token that was not granted", s.progress(), nil)
	})
}
