//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/unicode"

	"fencepost/internal/testonly/clangtest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"fencepost": main}) }

// TestScripts runs the program as a user does, by the scripts in testdata.
func TestScripts(t *testing.T) {
	clang, bin := clangtest.Newest(t), t.TempDir()
	must(t, os.Symlink(clang, filepath.Join(bin, "clang")))
	for _, tool := range [][2]string{
		{"git", "git"}, {"gcc", "gcc"}, {"make", "make"}, {"ninja", "ninja-build"}, {"cmake", "cmake"}, {"meson", "meson"}, {"bear", "bear"},
	} {
		clangtest.Tool(t, tool[0], tool[1])
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("CLANG", clang)
			env.Setenv("PATH", bin+string(filepath.ListSeparator)+env.Getenv("PATH"))
			env.Setenv("HOME", filepath.Join(env.WorkDir, ".home"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "recode": recode, "tree": tree},
	})
}

// exits STATUS ARGUMENT... runs the program, which must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec("fencepost", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d, not %s", status, args[0])
	}
}

// recode FILE WAY... saves a file as other editors and systems do.
func recode(ts *testscript.TestScript, _ bool, args []string) {
	text := []byte(ts.ReadFile(args[0]))
	for _, way := range args[1:] {
		switch way {
		case "bom":
			text = append([]byte("\uFEFF"), text...)
		case "crlf":
			text = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
		case "unfinished":
			text = bytes.TrimRight(text, "\r\n")
		case "latin1":
			text = bytes.ReplaceAll(text, []byte("é"), []byte("\xe9"))
		case "sjis":
			text = bytes.ReplaceAll(text, []byte("é"), []byte("\x95\x5c\x8e\xa6"))
		case "utf16":
			var err error
			text, err = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text)
			ts.Check(err)
		default:
			ts.Fatalf("unknown way %q", way)
		}
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), text, 0o644))
}

// tree DIR prints the files below a folder, with their sizes and times.
func tree(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(filepath.WalkDir(ts.MkAbs(args[0]), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			fmt.Fprintln(ts.Stdout(), path, info.Size(), info.ModTime())
		}
		return err
	}))
	fmt.Fprintln(ts.Stdout(), "end")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// command returns a run of the program in dir, with the clang under test and no cache.
func command(t *testing.T, dir, name string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "fencepost", append([]string{name, "--clang", clangtest.Newest(t), "--no-cache"}, args...)...)
	cmd.Dir = dir
	return cmd
}

// folder returns a new folder that holds the files, given as names and texts in turn.
func folder(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		must(t, os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o755))
	}
	return dir
}
