package build

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestSplitCommand(t *testing.T) {
	for line, want := range map[string][]string{
		`cc -DS=\"a\ b\" '-DT="c d"' "-DU=\"e\n\""`: {"cc", `-DS="a b"`, `-DT="c d"`, `-DU="e\n"`},
		"-DF(x)=(x<1|x>2) $HOME `id` $(id) a;b&c":   {"-DF(x)=(x<1|x>2)", "$HOME", "`id`", "$(id)", "a;b&c"},
		"a \\\n b\tc\n'd\\' \"it's (so)\"":          {"a", "b", "c", `d\`, "it's (so)"},
		"-DS=caf\xe9 é":                             {"-DS=caf\xe9", "é"},
	} {
		got, err := splitCommand(line)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", line, err, diff)
		}
	}
	if got, want := protect(`C:\x\cc.exe -DS=\"a\"`, true), `C:\\x\\cc.exe -DS=\"a\"`; got != want {
		t.Errorf("on Windows: %s, want %s", got, want)
	}
}

func TestParseCommand(t *testing.T) {
	root := project(t, `
-- flags.rsp --
-DFROM_FILE "-Iwith space"
@inner.rsp
-- inner.rsp --
-DINNER
-- loop.rsp --
@loop.rsp
-- pch.h --
-- tools/bin/riscv32-unknown-elf-gcc --
-- tools/riscv32-unknown-elf/include/string.h --
`)
	for line, want := range map[string]string{
		"cc -c -o a.o a.c -D A -DB=1 -UC -I inc -I/abs -isystem sys -iquote.":  "-DA -DB=1 -UC -I$ROOT/inc -I/abs -isystem$ROOT/sys -iquote$ROOT",
		"ccache distcc gcc-12 -DA a.c":                                         "-DA",
		"env A=1 sccache aarch64-linux-gnu-gcc-12 -nostdinc":                   "--target=aarch64-linux-gnu -nostdinc",
		"cc @flags.rsp @loop.rsp @absent.rsp":                                  "-DFROM_FILE -I$ROOT/with space -DINNER",
		"cc -Wp,-DA,-MD,dep.d -Wp,-D_FORTIFY_SOURCE=2 -D_FORTIFY_SOURCE=3":     "-DA",
		"cc -O3 -Werror -g3 -flto -fsanitize=undefined -fno-tree-vrp -pipe":    "",
		"cc -MD -MF -DNOT -MT x --param -DNOT -x c --std=c99":                  "-std=c99",
		"cc -Xclang -include-pch -Xclang x.pch -Xclang -include -Xclang pch.h": "-include$ROOT/pch.h",
		"cc -include on/path.h -target i386-elf --sysroot sys":                 "-includeon/path.h --target=i386-elf --sysroot=$ROOT/sys",
		"/opt/none/arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -specs=nano.specs -fno-short-enums": "--target=arm-none-eabi " +
			"-fshort-enums -mcpu=cortex-m4 -mthumb -fno-short-enums",
		"tools/bin/riscv32-unknown-elf-gcc":      "--target=riscv32-unknown-elf -idirafter$ROOT/tools/riscv32-unknown-elf/include -nostdlibinc",
		"musl-gcc -DA":                           "-DA",
		"cl.exe /DA /Iinc /std:c11 /W4 /Foa.obj": "-DA -I$ROOT/inc -std=c11",
	} {
		words, err := splitCommand(line)
		must(t, err)
		if got := short(root, parseCommand(root, words).Flags); got != want {
			t.Errorf("%s\n got %s\nwant %s", line, got, want)
		}
	}
}

// unsafeFlags would make clang load code or settings, or write a file.
var unsafeFlags = []string{
	"-fplugin=p.so", "-Xclang -load -Xclang p.so", "-fpass-plugin=p.so", "--config c.cfg", "--config=c.cfg",
	"--config-user-dir=.", "-B tools", "--gcc-toolchain=tools", "-mllvm -load=p.so", "-resource-dir r", "-ivfsoverlay v.yaml",
	"-MD -MF d.d", "-Wp,-MD,d.d", "-MJ j.json", "-save-temps", "-ftime-trace", "-o out", "--serialize-diagnostics s",
	"-Xclang -dependency-file -Xclang d.d", "-fmodules -fmodules-cache-path=m", "-include-pch p.pch", "--driver-mode=cl",
	"-D@more.rsp", "-D @more.rsp", "-U@more.rsp", "-march=@more.rsp", "--target=../c", "--target=@more.rsp", "-std=@more.rsp",
}

func TestUnsafeFlagsAreDropped(t *testing.T) {
	for _, flags := range unsafeFlags {
		if got := (Command{}).With(t.TempDir(), strings.Fields(flags)).Flags; len(got) > 0 {
			t.Errorf("%s gives %q", flags, got)
		}
	}
}

func FuzzParseCommand(f *testing.F) {
	for _, flags := range unsafeFlags {
		f.Add("cc " + flags)
	}
	f.Add(`ccache arm-none-eabi-gcc -I "a b" -DS=\"x\" -include @x -imacros -x -isystem=y -mcpu=cortex-m0 -c a.c`)
	f.Add("cl /FIx /D 'A' \xe9 -D")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, line string) {
		words, err := splitCommand(line)
		if err != nil {
			return
		}
		// Response files are read, so keep them inside dir.
		words = slices.DeleteFunc(words, func(w string) bool { return strings.HasPrefix(w, "@") && !filepath.IsLocal(w[1:]) })
		flags := parseCommand(dir, words).Flags
		for _, flag := range flags {
			if !harmless(flag) {
				t.Errorf("passed on %q", flag)
			}
		}
	})
}

// harmless restates what may reach clang, without the parser.
func harmless(flag string) bool {
	if strings.ContainsAny(flag, "\x00\n") {
		return false
	}
	for _, name := range strings.Fields("-D -U -I -F -isystem -iquote -idirafter -isysroot -iframework -include -imacros --sysroot= --target=") {
		if value, ok := strings.CutPrefix(flag, name); ok {
			return value != "" && value[0] != '@' && value[0] != '-'
		}
	}
	return allowedFlag.MatchString(flag) && !strings.ContainsAny(flag, `/\@`)
}

func FuzzScan(f *testing.F) {
	f.Add("#if A\nstatic int f(a) int a; {\n#else\ninline int (g)(void) {\n#endif\n'\\'' \"/*\" } // \\\n#include <x")
	f.Fuzz(func(t *testing.T, text string) {
		for _, d := range scan([]byte(text)).definitions {
			// The name goes into a string and a directive of the wrapper.
			if d.name == "" || strings.ContainsAny(d.name, "\"\\\n #") || !strings.Contains(text, d.name) {
				t.Errorf("name %q", d.name)
			}
		}
	})
}
