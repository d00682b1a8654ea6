package build

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// project writes a txtar archive to a new folder, with $ROOT standing for that folder.
func project(t *testing.T, archive string) string {
	t.Helper()
	root := filepath.Join(realPath(t.TempDir()), "my project é%")
	for _, f := range txtar.Parse([]byte(archive)).Files {
		write(t, filepath.Join(root, f.Name), strings.ReplaceAll(string(f.Data), "$ROOT", root))
	}
	return root
}

func write(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(t, os.WriteFile(path, []byte(text), 0o755))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func find(t *testing.T, path string) *Clang {
	t.Helper()
	clang, err := FindClang(t.Context(), path)
	must(t, err)
	return clang
}

func command(t *testing.T, root, file string) Command {
	t.Helper()
	cmds, err := NewResolver("").Commands(filepath.Join(root, file))
	must(t, err)
	return cmds[0]
}

func tryCompile(t *testing.T, clang *Clang, cmd Command, overlay map[string][]byte) (string, Output, error) {
	t.Helper()
	var ir []byte
	out, err := clang.Compile(t.Context(), cmd, overlay, func(r io.Reader) (err error) {
		ir, err = io.ReadAll(r)
		return err
	})
	return string(ir), out, err
}

func compile(t *testing.T, clang string, cmd Command) (string, Output) {
	t.Helper()
	ir, out, err := tryCompile(t, find(t, clang), cmd, nil)
	must(t, err)
	return ir, out
}

// defined lists the functions in ir, but for the markers.
func defined(ir string) []string {
	var names []string
	for _, m := range regexp.MustCompile(`(?m)^define [^@]*@([\w.]+)`).FindAllStringSubmatch(ir, -1) {
		if !strings.HasPrefix(m[1], Marker) {
			names = append(names, m[1])
		}
	}
	slices.Sort(names)
	return names
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is missing from:\n%.1500s", part, got)
		}
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", parts)
	}
	wantText(t, err.Error(), parts...)
}

// short joins words, with root written as $ROOT.
func short(root string, words []string) string {
	return strings.ReplaceAll(strings.Join(words, " "), root, "$ROOT")
}
