package build

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/internal/testonly/clangtest"
)

func TestFunctionsThatNothingCalls(t *testing.T) {
	root := project(t, `
-- t.c --
#include <stdlib.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif
#include "local.h"
#include <api.h>
#define PRIVATE static
static int unused(int *p) { return p[3]; }
PRIVATE int
behind_macro(void) { return '}'; }
inline int c99(int *p) { return p[1]; }
static int old_style(a, b) int a; char *b; { return b[a]; }
static int (*returns_pointer(int n))(int *) { return 0; }
static int (parenthesised)(void) { return 0; }
static inline __attribute__((always_inline)) int forced(int x) { return x; }
#if 0
it's no C
static int atoi(void) { return 0; }
static int left_out(int a) {
#else
static int chosen(long a) {
#endif
	return forced(a) + atoi("1");
}
int caller(void) { return chosen(1); }
static int last(void) { return 0; } // and no line end \
-- local.h --
static inline int in_header(char *s) { return s[2]; }
-- include/api.h --
static inline int in_api(char *s) { return s[2]; }
`)
	clangtest.Each(t, func(t *testing.T, clang string) {
		ir, out := compile(t, clang, command(t, root, "t.c"))
		want := "behind_macro c99 caller chosen forced in_api in_header last old_style parenthesised returns_pointer unused"
		if got := strings.Join(defined(ir), " "); got != want {
			t.Errorf("defined: %s\nwant:    %s", got, want)
		}
		if n := strings.Count(ir, "@unused"); n != 1 {
			t.Errorf("@unused appears %d times, so it looks used", n)
		}
		wantText(t, ir, "call i32 @forced(", "declare i32 @atoi(")
		if got := short(root, out.Headers); got != "$ROOT/include/api.h $ROOT/local.h" {
			t.Errorf("user headers: %s", got)
		}
		wantText(t, short(root, out.SystemHeaders), "/stdlib.h")
	})
}

func TestCopiesStayCalls(t *testing.T) {
	root := project(t, `
-- t.c --
#include <string.h>
void f(char *a, char *b) { memcpy(a, b, 4); memmove(a, b, 4); memset(a, 0, 4); }
`)
	clangtest.Each(t, func(t *testing.T, clang string) {
		ir, _ := compile(t, clang, command(t, root, "t.c"))
		wantText(t, ir, "@memcpy(", "@memmove(", "@memset(", "%a.addr")
	})
}

func TestBoundsReports(t *testing.T) {
	root := project(t, `
-- a:1:2: b.c --
typedef int row[3];
row tab[4];
int f(void) {
	return tab[1][3] + tab[-1][0];
}
`)
	file := filepath.Join(root, "a:1:2: b.c")
	clangtest.Each(t, func(t *testing.T, clang string) {
		_, out := compile(t, clang, command(t, root, "a:1:2: b.c"))
		for i := range out.Bounds {
			out.Bounds[i].Type = "" // not every clang says it
		}
		want := []BoundsReport{
			{File: file, Line: 4, Column: 9, Index: 3, Length: 3},
			{File: file, Line: 4, Column: 21, Index: -1, Length: -1},
		}
		if diff := cmp.Diff(want, out.Bounds); diff != "" {
			t.Error(diff)
		}
	})
}

func TestOldC(t *testing.T) {
	root := project(t, `
-- t.c --
char *malloc();
static count;
twice(x) { if (!x) return; return undeclared(x) * 2; }
void use(long *p, void (*f)(int)) { int *q = p; char *s = 5; f = twice; return 1; }
main(argc, argv) char *argv; { return twice(argc); }
`)
	clangtest.Each(t, func(t *testing.T, clang string) {
		ir, _ := compile(t, clang, command(t, root, "t.c"))
		if got := strings.Join(defined(ir), " "); got != "main twice use" {
			t.Errorf("defined: %s", got)
		}
	})
}

func TestOverlay(t *testing.T) {
	root := project(t, `
-- real/t.c --
#error the file on disk was read
-- real/size.h --
#error the header on disk was read
-- real/saved.h --
#define SAVED 100
`)
	must(t, os.Symlink("real", filepath.Join(root, "link")))
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	overlay := map[string][]byte{
		filepath.Join(root, "link/t.c"): []byte("#include \"size.h\"\n#include \"saved.h\"\n#include \"new.h\"\n" +
			"char a[SIZE + SAVED + NEW]; static void fresh(void) {}"),
		filepath.Join(root, "real/size.h"): []byte("#define SIZE 20\nstatic void in_header(void) {}"),
		filepath.Join(root, "link/new.h"):  []byte("#define NEW 3"),
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		ir, out, err := tryCompile(t, find(t, clang), command(t, root, "link/t.c"), overlay)
		must(t, err)
		wantText(t, ir, "[123 x i8]", "@fresh(", "@in_header(", `t.c", directory: "`, `size.h", directory: "`)
		if strings.Contains(ir, temp) {
			t.Error("the IR names a temporary file")
		}
		if got := short(root, out.Headers); got != "$ROOT/link/new.h $ROOT/link/saved.h $ROOT/link/size.h" {
			t.Errorf("headers: %s", got)
		}
		if left, _ := os.ReadDir(temp); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	})
}

func TestErrorsNameTheCause(t *testing.T) {
	root := project(t, `
-- syntax.c --
int f(void) { return x + y; }
-- open.c --
static int f(void) { return 1;
-- header.c --
#include "here.h"
-- here.h --
#include <absent/lib.h>
-- crash.c --
#pragma clang __debug crash
-- folder.c/x --
-- other.cpp --
`)
	write(t, filepath.Join(root, "wide.c"), "\xff\xfei\x00n\x00t\x00")
	write(t, filepath.Join(root, "bare.c"), "i\x00n\x00t\x00")
	cases := map[string][]string{
		"syntax.c":  {"syntax.c:1:22: use of undeclared identifier 'x' (and 1 more)"},
		"open.c":    {"open.c:1:31: expected '}'"},
		"header.c":  {"here.h:1:10: 'absent/lib.h' file not found", "-I", "compile_commands.json"},
		"crash.c":   {"clang crashed"},
		"folder.c":  {"not a regular file"},
		"missing.c": {"missing.c: no such file"},
		"wide.c":    {"UTF-16", "save it as UTF-8"},
		"bare.c":    {"UTF-16"},
		"other.cpp": {"is not C"},
	}
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	clangtest.Each(t, func(t *testing.T, clang string) {
		for file, want := range cases {
			_, out, err := tryCompile(t, find(t, clang), command(t, root, file), nil)
			wantError(t, err, want...)
			if e, ok := errors.AsType[*CompileError](err); file == "header.c" && (!ok || e.MissingHeader != "absent/lib.h" || len(out.Headers) != 1) {
				t.Errorf("error %#v with headers %v", e, out.Headers)
			}
		}
		if left, _ := os.ReadDir(temp); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	})
}

func TestFlagsThatClangRejects(t *testing.T) {
	root := project(t, "-- t.c --\nchar a[__STDC_VERSION__ > 201710 ? 7 : 1];\n")
	cmd := command(t, root, "t.c").With(root, []string{"-march=nonesuch", "-std=gnu23", "-mavx512nonesuch", "-mfpu=neon"})
	clangtest.Each(t, func(t *testing.T, path string) {
		clang := find(t, path)
		for range 2 { // the second time, they are known
			ir, out, err := tryCompile(t, clang, cmd, nil)
			must(t, err)
			wantText(t, ir, "[7 x i8]")
			wantText(t, strings.Join(out.Repairs, "\n"), "dropped -march=nonesuch", "dropped -mavx512nonesuch")
		}
		_, _, err := tryCompile(t, clang, cmd.With(root, []string{"--target=nonesuch-elf"}), nil)
		wantError(t, err, "nonesuch")
	})
}

func TestFileThatMustNotBeIncluded(t *testing.T) {
	root := project(t, `
-- level.c --
#if __INCLUDE_LEVEL__ == 0
char a[FORCED];
#endif
-- quo"te.c --
char a[FORCED];
-- plain.c --
char a[FORCED];
-- forced.h --
#define FORCED 9
-- forced.h.gch --
not to be loaded
`)
	clangtest.Each(t, func(t *testing.T, clang string) {
		for _, file := range []string{"level.c", `quo"te.c`, "plain.c"} {
			ir, out := compile(t, clang, command(t, root, file).With(root, []string{"-include", "forced.h"}))
			wantText(t, ir, "[9 x i8]")
			wantText(t, short(root, out.Headers), "$ROOT/forced.h")
		}
	})
}

func TestFolderWithoutDatabase(t *testing.T) {
	root := project(t, `
-- .git/HEAD --
-- src/net/t.c --
#include <string.h>
#include <api.h>
#include "util.h"
#include "top.h"
#include <own.h>
#include "deep/far.h"
char a[API + UTIL + TOP + OWN + FAR + sizeof strlen("")];
-- src/net/string.h --
#error this hides the library's
-- src/net/own.h --
#define OWN 1000
-- include/api.h --
#define API 100
-- src/util.h --
#define UTIL 20
-- top.h --
#define TOP 3
-- vendor/x/deep/far.h --
#define FAR 10000
`)
	ir, _ := compile(t, clangtest.Newest(t), command(t, root, "src/net/t.c"))
	wantText(t, ir, "[11131 x i8]")
}

func TestShiftJIS(t *testing.T) {
	root := project(t, "-- t.c --\n// \x95\\\nchar a[sizeof \"\x95\\\"];\n")
	ir, _ := compile(t, clangtest.Newest(t), command(t, root, "t.c").With(root, []string{"-finput-charset=CP932"}))
	wantText(t, ir, "@a = ", "[3 x i8]")
}

func TestMeaningFollowsFlags(t *testing.T) {
	root := project(t, `
-- t.c --
enum e { E }; struct s { char c; int i; };
char enums[sizeof(enum e)], packed[sizeof(struct s)], pointer[sizeof(void *)], sign[(char)-1 < 0 ? 1 : 2];
int add(int a) { return a + 1; }
`)
	flags := strings.Fields("--target=x86_64-linux-gnu -O2 -Werror -m32 -fshort-enums -fpack-struct -funsigned-char -fwrapv -fcommon -fsanitize=address")
	clangtest.Each(t, func(t *testing.T, clang string) {
		ir, _ := compile(t, clang, command(t, root, "t.c").With(root, flags))
		wantText(t, strings.ReplaceAll(ir, "dso_local ", ""), "@enums = common global [1 x", "@packed = common global [5 x",
			"@pointer = common global [4 x", "@sign = common global [2 x", "= add i32 ", "alloca")
	})
}
