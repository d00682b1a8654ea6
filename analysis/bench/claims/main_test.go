package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

func check(t *testing.T, clang, folder string, command ...string) (report, log string, err error) {
	t.Helper()
	var out, printed strings.Builder
	err = run(t.Context(), options{clang: clang, folder: folder, command: command, list: true}, &out, &printed)
	return out.String(), printed.String(), err
}

func folderOf(t *testing.T, text string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "main.c"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestTrueClaimsPass(t *testing.T) {
	clangtest.Each(t, func(t *testing.T, clang string) {
		report, log, err := check(t, clang, "testdata/true", "main", "word")
		if err != nil || log != "306 ab word\n" {
			t.Fatalf("got %v, and the program printed %q\n%s", err, log, report)
		}
		for k := range kinds {
			if !regexp.MustCompile(`(?m)^ *` + k.String() + ` +[1-9]\d* +[1-9]\d* +0 +0$`).MatchString(report) {
				t.Errorf("want some claims of the kind %q exercised, and none unchecked:\n%s", k, report)
			}
		}
	})
}

func TestFalseClaimsFail(t *testing.T) {
	text, err := os.ReadFile("testdata/false/main.c")
	if err != nil {
		t.Fatal(err)
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		report, _, err := check(t, clang, "testdata/false", "main")
		if !errors.Is(err, errNotShown) || strings.Contains(err.Error(), "command failed") {
			t.Fatalf("got %v\n%s", err, report)
		}
		for i, line := range strings.Split(string(text), "\n") {
			_, want, marked := strings.Cut(line, "; // ")
			if marked && !regexp.MustCompile(fmt.Sprintf(`main\.c:%d:\d+: false %s \(`, i+1, regexp.QuoteMeta(want))).MatchString(report) {
				t.Errorf("line %d: want the failure %q", i+1, want)
			}
		}
		for k := range kinds {
			if !strings.Contains(string(text), "; // "+k.String()+":") {
				t.Errorf("no line has a false claim of the kind %q", k)
			}
		}
		if t.Failed() {
			t.Log(report)
		}
	})
}

func TestContractsAreCounted(t *testing.T) {
	text, err := os.ReadFile("testdata/contracts/main.c")
	if err != nil {
		t.Fatal(err)
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		report, _, err := check(t, clang, "testdata/contracts", "main")
		if err != nil {
			t.Errorf("a broken contract is no failure; got %v", err)
		}
		var marks int
		for i, line := range strings.Split(string(text), "\n") {
			if _, want, marked := strings.Cut(line, " // broken: "); marked {
				if marks++; !regexp.MustCompile(fmt.Sprintf(`main\.c:%d:\d+: broken contract: %s`, i+1, regexp.QuoteMeta(want))).MatchString(report) {
					t.Errorf("line %d: want %q broken", i+1, want)
				}
			}
		}
		if got := strings.Count(report, "broken contract"); got != marks {
			t.Errorf("%d contracts are broken, want %d", got, marks)
		}
		if !regexp.MustCompile(`(?m)^ *stated +11 +10 +3 `).MatchString(report) {
			t.Error("want 11 stated contracts, 10 exercised and 3 held")
		}
		if t.Failed() {
			t.Log(report)
		}
	})
}

func TestOtherOutcomes(t *testing.T) {
	const plain = "int main(int argc, char **argv) { int a[2] = {0}; return a[argc & 1] + (argc > 1); }"
	for _, test := range []struct {
		name, text string
		command    []string
		want       string // in the error or the report
		built      bool
	}{
		{"the workload fails", plain, []string{"main", "x"}, "the command failed: exit status 1", true},
		{"the program is not run", plain, []string{"true"}, "the command exercised none", true},
		{"no main", "int f(void) { return 0; }", []string{"true"}, "has a main", false},
		{"not C", "int main(", []string{"true"}, "main.c", false},
		{"threads", "int pthread_create(); int main(void) { return pthread_create(); }", []string{"main"}, "one thread", false},
		{
			"a crash loses nothing",
			"void abort(void); int main(int argc, char **argv) { __builtin_assume(argc > 1); if (argc < 2) abort(); }",
			[]string{"main"}, "false unreachable", true,
		},
		{
			"overflow is named",
			"int main(int argc, char **argv) { int n = argc + 2147483647; __builtin_assume(argc > 1); return argc < 2 && n > 0; }",
			[]string{"main"}, "note: signed overflow", true,
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			report, _, err := check(t, clangtest.Newest(t), folderOf(t, test.text), test.command...)
			if err == nil || errors.Is(err, errNotShown) != test.built || !strings.Contains(err.Error()+report, test.want) {
				t.Errorf("want %q; got %v\n%s", test.want, err, report)
			}
		})
	}
}
