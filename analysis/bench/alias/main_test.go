package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

// Of the three pairs in copy, basic-aa parts the two members. Only the callers part those from *to.
const program = `
struct pair { int a, b; };
static void copy(int *to, struct pair *from) { *to = from->a + from->b; }
int main(void) { static int x; static struct pair p; copy(&x, &p); }
`

func compile(t *testing.T) []file {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "copy.c"), []byte(program), 0o600); err != nil {
		t.Fatal(err)
	}
	files, err := tools{clangtest.Path(t, 22), clangtest.Tool(t, "opt-22", "llvm-22")}.compile(t.Context(), dir, t.Output())
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestBothSidesAnswerTheSamePairs(t *testing.T) {
	files := compile(t)
	if got, err := compare(files); err != nil || got != (tally{pairs: 3, basic: 1, ours: 3}) {
		t.Errorf("got %+v, %v", got, err)
	}
	files[0].same["copy"] = [][2]string{{"%a", "%b"}}
	if _, err := compare(files); err == nil || !strings.Contains(err.Error(), "must alias") {
		t.Errorf("a contradiction gives %v", err)
	}
	files[0].pairs++
	if _, err := compare(files); err == nil || !strings.Contains(err.Error(), "4 pairs, not 3") {
		t.Errorf("a different number of pairs gives %v", err)
	}
}
