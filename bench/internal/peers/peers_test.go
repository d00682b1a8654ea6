package peers

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fencepost/internal/testonly/clangtest"
)

func TestPeersReportBoundsAndNothingElse(t *testing.T) {
	file := filepath.Join(t.TempDir(), "t.c")
	const text = "int a[4];\nint past(void) { return a[4]; }\nint null(void) { int *p = 0, unused; return *p; }\n"
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	installed := Installed(t.Context(), clangtest.Newest(t))
	if len(installed) == 0 {
		t.Fatal("not even clang was found")
	}
	for _, p := range installed {
		reports, err := p.Check(t.Context(), file, []string{"-std=c99"}, time.Minute)
		if err != nil || len(reports) == 0 || slices.ContainsFunc(reports, func(r Report) bool { return r.Lines[0] != 2 }) {
			t.Errorf("%s reports %v, %v; want line 2 alone", p.Name, reports, err)
		}
	}
}

func TestCppcheckGetsOnlyFlagsThatItKnows(t *testing.T) {
	dir := t.TempDir()
	config := filepath.Join(dir, "config.h")
	if err := os.WriteFile(config, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	got := cppcheckFlags(dir, strings.Fields("-x c -std=c99 -I inc -DA=1 -fcommon -include stdint.h -include config.h -isystem sys"))
	if want := []string{"--language=c", "-Iinc", "-DA=1", "--include=" + config, "-Isys"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOnlyCodeThatIsCompiledHasToParse(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "t.c"), []byte("int a;\n#ifdef BROKEN\nint f(void) { return (; }\n#endif\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, p := range Installed(t.Context(), clangtest.Newest(t)) {
		if _, err := p.CheckIn(t.Context(), dir, "t.c", nil, time.Minute); err != nil {
			t.Errorf("%s: %v", p.Name, err)
		}
		if _, err := p.CheckIn(t.Context(), dir, "t.c", []string{"-DBROKEN"}, time.Minute); err == nil {
			t.Errorf("%s gives no error", p.Name)
		}
	}
}
