package build

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

const oneEntry = `[{"directory": "$ROOT", "file": "src/a.c", "command": "cc -DFOUND -c src/a.c"}]`

func TestDatabaseIsFound(t *testing.T) {
	for _, folder := range []string{".", "src", "build", "build-arm", "builddir", "out", "cmake-build-debug", "build/release", "out/build/x64"} {
		root := project(t, "-- src/a.c --\n-- "+folder+"/compile_commands.json --\n"+oneEntry)
		if cmd := command(t, root, "src/a.c"); short(root, cmd.Flags) != "-DFOUND" || cmd.Donor != "" {
			t.Errorf("in %s: %+v", folder, cmd)
		}
	}
}

func TestNamedDatabase(t *testing.T) {
	root := project(t, "-- src/compile_flags.txt --\n-DNEARER\n-- elsewhere/compile_commands.json --\n"+oneEntry)
	file := filepath.Join(root, "src/a.c")
	for _, name := range []string{"elsewhere", "elsewhere/compile_commands.json"} {
		cmds, err := NewResolver(filepath.Join(root, name)).CommandsIn(filepath.Join(root, "src"), file)
		must(t, err)
		wantText(t, short(root, cmds[0].Flags), "-DFOUND")
	}
	_, err := NewResolver(root).Commands(file)
	wantError(t, err, "there is no compile_commands.json in", "cmake")
}

func TestEntries(t *testing.T) {
	root := project(t, `
-- build/compile_commands.json --
[{"directory": ".", "file": "../src/two.c", "arguments": ["cc", "-DONE", "-I../inc", "-o", "one.o"]},
 {"directory": ".", "file": "../src/two.c", "command": "cc -DONE -I../inc -g -Wall"},
 {"directory": ".", "file": "../src/two.c", "command": "cc -DTWO", "output": "two.o"},
 {"directory": "$ROOT", "file": "link/net_tcp.c", "command": "cc -DTCP"},
 {"directory": "$ROOT", "file": "src/deep/net_udp_old.c", "command": "cc -DDEEP"},
 {"directory": "$ROOT", "file": "src/net_udp.cpp", "command": "c++ -DCXX"},
 {"directory": "$ROOT", "file": "src/open.c", "command": "cc -DS='"}]
-- src/two.c --
-- src/net_tcp.c --
-- own/compile_flags.txt --
# a comment
-I
my dir
-DS="a b"

-I other
-std=c99 -DX
-- clone/.git/HEAD --
`)
	must(t, os.Symlink("src", filepath.Join(root, "link")))
	for file, want := range map[string]string{
		"src/two.c":     "-DONE -I$ROOT/inc > $ROOT/build/one.o | -DTWO > $ROOT/build/two.o",
		"link/two.c":    "-DONE -I$ROOT/inc > $ROOT/build/one.o | -DTWO > $ROOT/build/two.o",
		"src/net_tcp.c": "-DTCP",
		"src/net_udp.c": "-DTCP from $ROOT/src/net_tcp.c",
		"src/deep/x.h":  "-DDEEP from $ROOT/src/deep/net_udp_old.c",
		"own/a.c":       `-I$ROOT/own/my dir -DS="a b" -I$ROOT/own/other -std=c99 -DX`,
		"clone/a.c":     "-iquote$ROOT/clone",
	} {
		cmds, err := NewResolver("").Commands(filepath.Join(root, file))
		must(t, err)
		var got []string
		for _, cmd := range cmds {
			if cmd.File != filepath.Join(root, file) {
				t.Errorf("%s is compiled as %s", file, cmd.File)
			}
			got = append(append(got, "|"), cmd.Flags...)
			if cmd.Object != "" {
				got = append(got, ">", cmd.Object)
			}
			if cmd.Donor != "" {
				got = append(got, "from", cmd.Donor)
			}
		}
		if got := short(root, got[1:]); got != want {
			t.Errorf("%s\n got %s\nwant %s", file, got, want)
		}
	}
	_, err := NewResolver("").Commands(filepath.Join(root, "src/open.c"))
	wantError(t, err, "open.c has a quote that is not closed")
}

func TestDatabaseIsReloaded(t *testing.T) {
	root := project(t, "-- src/a.c --\n")
	path, resolver := filepath.Join(root, "build", databaseName), NewResolver("")
	expect := func(want string) {
		t.Helper()
		cmds, err := resolver.Commands(filepath.Join(root, "src/a.c"))
		must(t, err)
		wantText(t, short(root, cmds[0].Flags), want)
	}
	age := func(path string, by time.Duration) { must(t, os.Chtimes(path, time.Time{}, time.Now().Add(-by))) }
	age(root, time.Hour)
	expect("-iquote")
	for i, macro := range []string{"FIRST", "OTHER"} {
		write(t, path, strings.NewReplacer("$ROOT", root, "FOUND", macro).Replace(oneEntry))
		age(path, time.Duration(2-i)*time.Minute)
		expect("-D" + macro)
	}
	must(t, os.Remove(path))
	expect("-iquote")
}

func TestUntidyDatabase(t *testing.T) {
	root := project(t, "-- src/a.c --\n")
	text := strings.NewReplacer("$ROOT", root, ", ", ",\r\n\t").Replace(oneEntry)
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		s, err := unicode.UTF16(order, bom).NewEncoder().String(text)
		must(t, err)
		return s
	}
	for _, c := range []struct{ text, want string }{
		{"\uFEFF" + text, "-DFOUND"},
		{utf16(unicode.LittleEndian, unicode.UseBOM), "-DFOUND"},
		{utf16(unicode.BigEndian, unicode.IgnoreBOM), "-DFOUND"},
		{strings.Replace(text, "FOUND", "S=caf\xe9", 1), "-DS=caf\xe9"},
	} {
		write(t, filepath.Join(root, databaseName), c.text)
		if cmd := command(t, root, "src/a.c"); short(root, cmd.Flags) != c.want || cmd.Donor != "" {
			t.Errorf("%q gives %+v", c.text, cmd)
		}
	}
	for text, want := range map[string]string{
		" \n":                         "is empty",
		"[\n{\"file\": \"a.c\",}]":    "json:2:16: invalid character '}'",
		"[\n{\"file\": \"a.":          "json:2:12: unexpected end",
		`{"file": "a.c"}`:             "expected a list of entries",
		"[{\n\"arguments\": \"cc\"}]": `json:2:17: "arguments" cannot be a JSON string`,
		`[{"file": "a.c"}]`:           `entry 1 needs "file", and "command" or "arguments"`,
		strings.Repeat("[", 1<<20):    "exceeded max depth",
	} {
		write(t, filepath.Join(root, databaseName), text)
		_, err := NewResolver("").Commands(filepath.Join(root, "src/a.c"))
		wantError(t, err, want)
	}
}

func TestFiles(t *testing.T) {
	root := project(t, `
-- a.c --
-- a.h --
-- sub/b.c --
-- sub/._b.c --
-- skipped/c.c --
-- .git/d.c --
-- build/CMakeFiles/CMakeCCompilerId.c --
`)
	must(t, os.Symlink("a.c", filepath.Join(root, "same.c")))
	must(t, os.Symlink("..", filepath.Join(root, "sub/loop.c")))
	link := filepath.Join(filepath.Dir(root), "link")
	must(t, os.Symlink(root, link))
	for _, dir := range []string{root, link} {
		files, err := NewResolver("").Files(dir, func(path string) bool { return filepath.Base(path) == "skipped" })
		must(t, err)
		if got := short(dir, files); got != "$ROOT/a.c $ROOT/sub/b.c" {
			t.Errorf("files: %s", got)
		}
	}
	_, err := NewResolver("").Files(filepath.Join(root, "absent"), nil)
	wantError(t, err, "absent")
}

func TestIncluder(t *testing.T) {
	root := project(t, `
-- include/list.h --
#include "detail.h"
-- include/detail.h --
-- include/lonely.h --
-- src/a.c --
// #include <lonely.h>
#include <list.h>
-- src/list.c --
#include "list.h"
`)
	for header, want := range map[string]string{"list.h": "$ROOT/src/list.c", "detail.h": "$ROOT/src/a.c", "lonely.h": ""} {
		if got := short(root, []string{NewResolver("").Includer(filepath.Join(root, "include", header))}); got != want {
			t.Errorf("%s: %q, want %q", header, got, want)
		}
	}
}
