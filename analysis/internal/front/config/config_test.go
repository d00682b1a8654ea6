package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/libc"
)

func load(t *testing.T, text string) (*Config, error) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, ".fencepost.yaml"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(filepath.Join(dir, "src", "deep"))
}

const full = `# café
version: 1
flags: [-DA, -I inc, '-DS="a b"', -DB -DC]
build-dir: out/arm
strict: true
severity:
  size-overflow: error
  unchecked-access: off
models:
  pool_get(pool, n): return new[n] nullable
  uart_read(buf, n): write buf[n] partial input; return -1..n input
`

func TestEveryKeyInEveryEncoding(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(full)
	for name, text := range map[string]string{
		"plain": full, "BOM": "\uFEFF" + full, "CRLF": strings.ReplaceAll(full, "\n", "\r\n"), "UTF-16": wide,
		"Latin-1 comment": strings.Replace(full, "é", "\xe9", 1), "no last newline": strings.TrimSpace(full),
		"document markers": "---\n" + full + "---\n",
	} {
		c, err := load(t, text)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		got := []any{c.Flags, c.BuildDir, c.Strict, c.Severity, c.Models["pool_get"].Result.Kind, c.Models["uart_read"].Buffers[0].Content}
		want := []any{
			[]string{"-DA", "-I", "inc", `-DS="a b"`, "-DB", "-DC"}, filepath.Join(c.Dir, "out", "arm"), true,
			map[string]codes.Severity{codes.SizeOverflow: codes.Error, codes.Unchecked: Off}, libc.New, libc.Input,
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestModelsAsAList(t *testing.T) {
	c, err := load(t, "models:\n- a(n): return new[n]\n- 'b(p): free p'\n- c()\n")
	if err != nil || len(c.Models) != 3 || len(c.Models["b"].Frees) != 1 {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestDefaults(t *testing.T) {
	for _, text := range []string{"", "# nothing\n", "flags:\nseverity:\nmodels:\nexclude:\nbuild-dir:\n"} {
		c, err := load(t, text)
		if err != nil || c.Strict || c.BuildDir != "" || len(c.Flags)+len(c.Models)+len(c.Severity) > 0 || c.Excludes(filepath.Join(c.Dir, "a.c")) {
			t.Errorf("%q: %+v, %v", text, c, err)
		}
	}
}

func TestExcludes(t *testing.T) {
	c, err := load(t, `exclude: [vendor/, "*.gen.c", ./old, "src/**/test_*.c", /top.c, 'win\legacy']`)
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]bool{
		"vendor": true, "lib/vendor/x/a.c": true, "vendors/a.c": false, "src/a.gen.c": true, "old/a.c": true, "src/old/a.c": false,
		"src/test_a.c": true, "src/x/y/test_a.c": true, "test_a.c": false, "top.c": true, "src/top.c": false,
		"win/legacy/a.c": true, "../vendor/a.c": false, ".": false,
	} {
		if got := c.Excludes(filepath.Join(c.Dir, path)); got != want {
			t.Errorf("Excludes(%s) = %v", path, got)
		}
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"strict: true\r\nexcludes: [a]":        `.fencepost.yaml:2: unknown key "excludes": use one of version, flags`,
		"clang: ./evil":                        `:1: unknown key "clang": a project cannot choose an executable`,
		"novelty: 1\nversion: 2":               `:2: this Fencepost reads version 1`,
		"strict: perhaps":                      ":1: strict must be true or false",
		"strict: true\nstrict: false":          `:2: "strict" is already set on line 1`,
		"severity:\n  overflow: error":         `:2: unknown code "overflow"`,
		"severity:\n  size-overflow: fatal":    `:2: unknown severity "fatal"`,
		"severity: [a]":                        ":1: severity must hold lines",
		"flags:\n- -DA\n- [b]":                 ":3: each item of flags must be text",
		"exclude:\n- 'a[b'":                    `:2: "a[b" is not a valid pattern`,
		"exclude:\n- *.c":                      "put quotes around a pattern",
		"severity:\n\tsize-overflow: error":    ":2: found character that cannot start any token (indent with spaces",
		"models:\n  f(n): return new[m]":       ":2: model of f",
		"models:\n- f(n)\n- f(m): return 0..m": ":3: f already has a model",
		"\nexclude: caf\xe9":                   ":2: this line is not UTF-8",
		"just words":                           ":1: the file must hold lines",
		"flags: &a [*a]":                       ":1: each item of flags must be text",
		strings.Repeat("#", 2<<20):             "limit of 1 MiB",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gives %v, want %s", text, err, want)
		}
	}
}
