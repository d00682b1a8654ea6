package unit

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
	"fencepost/internal/testonly/clangtest"
)

var patchFile = flag.String("patch-file", "", "a C file for TestRandomPatches to edit, in place of its own")

// filler makes a file large enough to be patched.
var filler = "int filler(int *p) {\n" + strings.Repeat("  p[1] = p[2] + p[3];\n", 200) + "  return 0;\n}\n"

var patched = `#include <assert.h>
#include <byteswap.h>
#define WHERE HERE
#define HERE __LINE__
struct pair { int a[2], b; };
extern struct far { int x; } *get(void);
int puts(const char *), only_here(void);
static int rare[3] = {1, 2, 3}, never[2];
static struct pair pairs[2];
int first(int i) {
  static int count = 1;
  puts("own"); puts("shared"); only_here(); // edit
  return rare[i] + count + bswap_32(i);
}
int second(int i) {
  assert(i);
  puts("shared"); puts("other");
  return pairs[0].a[2] + get()->x;
}
int late[2];
` + filler + `int third(void) {
#ifdef X
  if (late[0]) {
#else
  if (late[1]) {
#endif
    struct far copy = *get();
    return copy.x + late[2];
  }
  return WHERE;
}
`

// editor loads versions of one file.
type editor struct {
	*testing.T
	loader *Loader
	job    Job
}

func newEditor(t *testing.T, clang, path string) editor {
	found, err := build.FindClang(t.Context(), clang)
	if err != nil {
		t.Fatal(err)
	}
	commands, err := build.NewResolver("").Commands(path)
	if err != nil {
		t.Fatal(err)
	}
	return editor{t, NewLoader(found, nil), Job{Command: commands[0]}}
}

func (e editor) load(text string, previous *Unit) (*Unit, error) {
	req := Request{Job: e.job, Overlay: Overlay{e.job.Command.File: []byte(text)}, Previous: previous, Remember: true}
	return e.loader.Load(e.Context(), work.NewPool(1), req)
}

// listing is all that a unit tells, in no order of clang's.
func (e editor) listing(u *Unit) (lines []string) {
	for i, f := range u.Funcs {
		fn, err := u.Lower(e.Context(), i, false)
		if err != nil {
			e.Fatal(err)
		}
		places := []any{f}
		for _, v := range fn.Values {
			places = append(places, u.Position(e.Context(), i, v.Loc))
		}
		lines = append(lines, fmt.Sprintln(places...))
	}
	slices.Sort(lines)
	for i, g := range u.Globals {
		lines = append(lines, fmt.Sprint(g.Symbol, u.GlobalSum(i), u.GlobalPosition(e.Context(), g.Symbol)))
	}
	for _, c := range u.Stated() {
		lines = append(lines, fmt.Sprint(c, u.Declaration(e.Context(), c.Slot)))
	}
	return append(lines, fmt.Sprint(u.Statements.Misfits), fmt.Sprint(u.Link), fmt.Sprint(u.Bounds), fmt.Sprint(u.stamp()))
}

// edit loads a text after another, holds the result against a whole compile, and reports whether it was patched.
func (e editor) edit(text string, previous *Unit) (*Unit, bool) {
	e.Helper()
	got, err := e.load(text, previous)
	want, wantErr := e.load(text, nil)
	if fmt.Sprint(err) != fmt.Sprint(wantErr) {
		e.Fatalf("the error is %v, want %v", err, wantErr)
	} else if err != nil {
		return previous, false
	}
	if diff := cmp.Diff(e.listing(want), e.listing(got)); diff != "" {
		e.Errorf("-whole +patched:\n%.3000s", diff)
	}
	return got, got.shelf.resident.patch != nil
}

func writePatched(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "t.c")
	if err := os.WriteFile(path, []byte(patched), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestPatchesEqualWholeCompiles(t *testing.T) {
	clangtest.Each(t, func(t *testing.T, clang string) {
		e := newEditor(t, clang, writePatched(t))
		base, err := e.load(patched, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range []struct {
			name, old, replacement string
			patched                bool
		}{
			{"nothing", "", "", true},
			{"lines move", "// edit", "\n\n  late_call(rare[3]);", true},
			{"a literal and a callee go", `puts("own"); puts("shared"); only_here();`, `puts("new"); puts("shared");`, true},
			{"a static local changes", "count = 1", "count = 2, more[2]", true},
			{"one table for another", "rare[i]", "never[i]", true},
			{"a shared literal goes", `puts("shared"); only`, "only", false},
			{"a literal comes to be shared", "// edit", `puts("other");`, false},
			{"a header's function goes", "bswap_32(i)", "0", false},
			{"a header's function comes", "bswap_32(i)", "bswap_32(i) + bswap_64(i)", false},
			{"a struct that another body describes", "pairs[0].a[2]", "1", false},
			{"a line number moves", "// edit", "\n", true},
			{"a directive", "// edit", "\n#define X\n", false},
			{"a declaration", "int late[2]", "int late[3]", false},
			{"an error", "// edit", "oops", false},
		} {
			if _, patched := e.edit(strings.Replace(patched, c.old, c.replacement, 1), base); patched != c.patched {
				t.Errorf("%s: patched is %v", c.name, patched)
			}
		}
	})
}

// TestRandomPatches doubles and deletes lines of functions, one edit on top of another.
func TestRandomPatches(t *testing.T) {
	path, rounds := *patchFile, 40
	if path == "" {
		path, rounds = writePatched(t), 16
	}
	e, random := newEditor(t, clangtest.Newest(t), path), rand.New(rand.NewPCG(1, 2))
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	u, _ := e.edit(string(text), nil)
	valid, patches := 0, 0
	for range rounds {
		i := random.IntN(len(u.Funcs))
		at := u.Position(t.Context(), i, ir.Loc(1+random.IntN(2*u.Funcs[i].Instructions)))
		line := source.New(text).Line(at.Line)
		if at.File != path || !bytes.Contains(text[line.Start:line.End], []byte(";")) {
			continue
		}
		edited := slices.Concat(text[:line.Start], bytes.Repeat(text[line.Start:line.End+1], 2*random.IntN(2)), text[line.End+1:])
		if next, patched := e.edit(string(edited), u); next != u {
			if u, text, valid = next, edited, valid+1; patched {
				patches++
			}
		}
	}
	if t.Logf("%d of %d edits were patched", patches, valid); patches == 0 {
		t.Error("the test shows nothing")
	}
}
