package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/bench/internal/corpus"
	"fencepost/internal/testonly/clangtest"
)

func TestSlips(t *testing.T) {
	for text, want := range map[string][]string{
		"for (i = 0; i < n; i++) a[i] = 0;":      {"for (i = 0; i <= n; i++) a[i] = 0;"},
		"for (i = 0; i < n; i++) sum += i << 1;": nil,
		"while (p < end) { *p++ = 0; }":          {"while (p <= end) { *p++ = 0; }"},
		"/* if (i < n) a[i] = 0; */":             nil,
		"if (i > 3) return; a[i] = 0;":           {"if (0) return; a[i] = 0;"},
		"if (i >= 0 &&\nok) a[i] = 0;":           {"if (1\n) a[i] = 0;"},
		"char s[N + 1]; f(s);":                   {"char s[N + 1 - 1]; f(s);", "char s[N]; f(s);"},
		"return a[n + 1];":                       nil,
		"p = malloc(n + 1);":                     {"p = malloc(n + 1 - 1);", "p = malloc(n);"},
		"p = calloc(n, sizeof(int));":            {"p = calloc(n - 1, sizeof(int));", "p = calloc(n, sizeof(char));"},
		"p = malloc(n * sizeof *p);":             {"p = malloc(n * sizeof *p - sizeof *p);", "p = malloc(n * sizeof(p));"},
		"p = xalloc(sizeof(struct s));":          {"p = xalloc(sizeof(struct s *));"},
		"memset(a, 0, n * sizeof(int));":         {"memset(a, 0, n * sizeof(int *));"},
		"n = sizeof a / sizeof a[0];":            {"n = sizeof a;"},
	} {
		var got []string
		for _, k := range kinds {
			for _, e := range k.find(corpus.Code([]byte(text))) {
				got = append(got, string(mutant{file: &file{text: []byte(text)}, edit: e}.mutated()))
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s\n%s", text, diff)
		}
	}
}

func TestCountsOnlyNewFindingsInLiveCode(t *testing.T) {
	dir := t.TempDir()
	const text = `int a[4];
void broken(void) { a[9] = 0; }
void exact(void) { for (int i = 0; i < 4; i++) a[i] = 0; }
void roomy(void) { for (int i = 0; i < 2; i++) a[i] = 0; }
#if 0
void dead(void) { for (int i = 0; i < 4; i++) a[i] = 0; }
#endif
`
	if err := os.WriteFile(filepath.Join(dir, "t.c"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	b := bench{clang: clangtest.Newest(t), perKind: 5, tools: []string{"fencepost"}}
	var out strings.Builder
	if err := b.run(t.Context(), &out, []string{dir}); err != nil {
		t.Fatal(err)
	}
	if !regexp.MustCompile(`< to <= +2 +1\n +one shorter +1 +1\n`).MatchString(out.String()) {
		t.Errorf("want 1 of 2 looser bounds and the shorter array caught:\n%s", &out)
	}
}
