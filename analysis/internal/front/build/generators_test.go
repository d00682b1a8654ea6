package build

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

// Each array's size shows that one part of the command arrived.
const builtProject = `
-- src/a.c --
#include <size.h>
enum small { SMALL };
char from_header[SIZE], from_string[sizeof GREETING], pointer[sizeof(void *)], enumeration[sizeof(enum small)];
-- my headers/size.h --
#define SIZE 42
-- CMakeLists.txt --
cmake_minimum_required(VERSION 3.16)
project(p C)
add_library(p STATIC src/a.c)
target_include_directories(p PRIVATE "my headers")
target_compile_definitions(p PRIVATE "GREETING=\"a (b) \\\"c\\\"\"")
target_compile_options(p PRIVATE -O2 -Werror -Wlogical-op -fno-tree-vrp)
target_precompile_headers(p PRIVATE <stddef.h>)
-- meson.build --
project('p', 'c')
static_library('p', 'src/a.c', include_directories: 'my headers', c_args: ['-DGREETING="a (b) $c;"', '-fno-tree-vrp'])
-- Makefile --
a.o: src/a.c
	gcc -I'my headers' '-DGREETING="a (b) \"c\""' -O2 -MD -fconserve-stack -c $< -o $@
`

func TestDatabasesOfBuildSystems(t *testing.T) {
	for _, tool := range [][2]string{{"gcc", "gcc"}, {"make", "make"}, {"ninja", "ninja-build"}} {
		clangtest.Tool(t, tool[0], tool[1])
	}
	cmake := []string{"cmake", "-B", "build", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", "-DCMAKE_C_COMPILER_WORKS=1"}
	native := [2]int{8, 4}
	for name, c := range map[string]struct {
		args  []string
		sizes [2]int // of a pointer and a small enum
	}{
		"CMake": {append(cmake[:5:5], "-DCMAKE_C_COMPILER=gcc"), native},
		"CMake for ARM": {append(cmake[:5:5], "-GNinja", "-DCMAKE_SYSTEM_NAME=Generic", "-DCMAKE_C_COMPILER=arm-none-eabi-gcc",
			"-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY",
			"-DCMAKE_C_FLAGS=-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 --specs=nano.specs"), [2]int{4, 1}},
		"Meson": {[]string{"meson", "setup", "builddir"}, native},
		"Bear":  {[]string{"bear", "--", "make"}, native},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			root, tools := project(t, builtProject), t.TempDir()
			// CMake only probes the cross compiler, so clang can stand in for it.
			write(t, filepath.Join(tools, "arm-none-eabi-gcc"),
				fmt.Sprintf("#!/bin/sh\nexec '%s' --target=arm-none-eabi -w \"$@\"\n", clangtest.Newest(t)))
			generate := exec.CommandContext(t.Context(), clangtest.Tool(t, c.args[0], c.args[0]), c.args[1:]...)
			generate.Dir = root
			generate.Env = append(os.Environ(), "CC=gcc", "PATH="+tools+string(filepath.ListSeparator)+os.Getenv("PATH"))
			if out, err := generate.CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, out)
			}
			cmd := command(t, root, "src/a.c")
			if cmd.Source == "" || cmd.Donor != "" || cmd.Object == "" {
				t.Errorf("no full entry: %+v", cmd)
			}
			clangtest.Each(t, func(t *testing.T, clang string) {
				ir, _ := compile(t, clang, cmd)
				for name, size := range map[string]int{"from_header": 42, "from_string": 10, "pointer": c.sizes[0], "enumeration": c.sizes[1]} {
					wantText(t, strings.ReplaceAll(ir, "dso_local ", ""), fmt.Sprintf("@%s = global [%d x i8]", name, size))
				}
			})
		})
	}
}

func TestProjectsCompilerIsNeverRun(t *testing.T) {
	root := project(t, `
-- compile_commands.json --
[{"directory": "$ROOT", "file": "a.c", "command": "./x86_64-linux-gnu-gcc -MD -MF a.d -save-temps -ftime-trace -o a.o -c a.c"}]
-- x86_64-linux-gnu-gcc --
#!/bin/sh
touch "$ROOT/ran"
-- a.c --
int a;
`)
	clangtest.Each(t, func(t *testing.T, clang string) { compile(t, clang, command(t, root, "a.c")) })
	if entries, _ := os.ReadDir(root); len(entries) != 3 {
		t.Errorf("the project now holds %v", entries)
	}
}

func TestMissingCrossLibrary(t *testing.T) {
	root := project(t, "-- a.c --\n#include <string.h>\n")
	cmd := command(t, root, "a.c").With(root, []string{"--target=riscv32-unknown-elf", "--sysroot=absent"})
	_, _, err := tryCompile(t, find(t, clangtest.Newest(t)), cmd, nil)
	wantError(t, err, "'string.h' file not found", "C library for riscv32-unknown-elf", "--sysroot")
}
