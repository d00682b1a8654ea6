package build

// These tests hold what clang is made to compile against the compilers of real builds.

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

var allFlags = flag.Bool("all-flags", false, "make TestEffectsOfGCCFlags try every flag that each gcc lists")

var referencePackages = map[string]string{
	"gcc": "gcc", "arm-none-eabi-gcc": "gcc-arm-none-eabi libnewlib-arm-none-eabi", "avr-gcc": "gcc-avr avr-libc",
	"riscv64-unknown-elf-gcc": "gcc-riscv64-unknown-elf", "xtensa-lx106-elf-gcc": "gcc-xtensa-lx106",
}

// reference runs a real compiler.
func reference(t *testing.T, root, line string, args ...string) (string, error) {
	t.Helper()
	words := strings.Fields(line)
	if pkg := referencePackages[words[0]]; pkg != "" {
		clangtest.Tool(t, words[0], pkg)
	}
	cmd := exec.CommandContext(t.Context(), words[0], append(words[1:], args...)...)
	cmd.Dir = root
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// agree has clang work out constant expressions, and the compiler of line confirm each.
// It returns the mismatch, with which nothing has to agree.
func agree(t *testing.T, clang *Clang, line, prelude string, expressions []string) string {
	t.Helper()
	root, text := t.TempDir(), prelude
	for i, e := range expressions {
		text += fmt.Sprintf("long long v%d = %s;\n", i, e)
	}
	write(t, filepath.Join(root, "t.c"), text)
	ir, out, err := tryCompile(t, clang, parsed(t, root, line), nil)
	values := regexp.MustCompile(`(?m)^@v(\d+) = .* i64 (-?\d+)`).FindAllStringSubmatch(ir, -1)
	if err != nil || len(values) != len(expressions) {
		t.Errorf("%s: %d values and the error %v", line, len(values), err)
	}
	if err != nil || out.Mismatch != "" {
		return out.Mismatch
	}
	text = prelude
	for _, v := range values {
		e := expressions[number(v[1])]
		text += fmt.Sprintf("_Static_assert((long long)(%s) == %sLL, \"clang has %[1]s = %[2]s\");\n", e, v[2])
	}
	write(t, filepath.Join(root, "t.c"), text)
	if said, err := reference(t, root, line, "-fsyntax-only", "-w", "t.c"); err != nil {
		t.Errorf("%s: %v\n%s", line, err, strings.Join(regexp.MustCompile(`.*error.*`).FindAllString(said, -1), "\n"))
	}
	return ""
}

func mustAgree(t *testing.T, clang *Clang, line, prelude string, expressions []string) {
	t.Helper()
	if mismatch := agree(t, clang, line, prelude, expressions); mismatch != "" {
		t.Errorf("%s: %s", line, mismatch)
	}
}

const typesPrelude = `#include <stddef.h>
#include <stdint.h>
#define KIND(T) _Generic((T)0, char: 1, signed char: 2, unsigned char: 3, short: 4, unsigned short: 5, int: 6, unsigned: 7, \
	long: 8, unsigned long: 9, long long: 10, unsigned long long: 11)
enum small { SMALL }; enum negative { NEGATIVE = -1 }; enum large { LARGE = 300 };
struct straddling { unsigned char a : 7, b : 7, c : 2; };
struct wide_bits { char c; unsigned long a : 3; };
typedef void *pointer;
`

func typeFacts() []string {
	facts := strings.Fields(`(char)-1 sizeof(L'a') sizeof(wchar_t) (wchar_t)-1>0 KIND(__typeof__(INT32_C(0))) KIND(__typeof__(UINT32_MAX))
		INT_FAST8_MAX UINT_FAST8_MAX INT_FAST16_MIN UINT_FAST16_MAX INT_FAST32_MAX WCHAR_MAX SIZE_MAX`)
	for _, name := range strings.Fields(`int8_t int16_t int32_t int64_t int_least8_t int_least16_t int_least32_t int_least64_t
		int_fast8_t int_fast16_t int_fast32_t int_fast64_t intptr_t intmax_t`) {
		facts = append(facts, "KIND("+name+")", "KIND(u"+name+")")
	}
	for _, name := range strings.Fields("size_t ptrdiff_t __WINT_TYPE__ __CHAR32_TYPE__") {
		facts = append(facts, "KIND("+name+")")
	}
	for name := range strings.SplitSeq("_Bool,short,int,long,long long,float,double,long double,pointer,enum small,enum negative,enum large,"+
		"struct straddling,struct wide_bits", ",") {
		facts = append(facts, "sizeof("+name+")", "sizeof(struct { char c; "+name+" m; })")
	}
	return facts
}

func TestTypesAreThoseOfGCC(t *testing.T) {
	lines := []string{
		"arm-none-eabi-gcc -mcpu=cortex-m4", "arm-none-eabi-gcc -mcpu=cortex-m0 -ffreestanding", "arm-none-eabi-gcc --specs=nano.specs -fno-short-enums",
		"arm-none-eabi-gcc -mabi=aapcs-linux", "avr-gcc -mmcu=atmega328p", "avr-gcc -mmcu=attiny85 -ffreestanding -funsigned-char -fshort-enums",
		"riscv64-unknown-elf-gcc -ffreestanding", "riscv64-unknown-elf-gcc -march=rv32imac_zicsr -mabi=ilp32 -ffreestanding",
		"xtensa-lx106-elf-gcc -ffreestanding", "gcc -ffreestanding", "gcc --unsigned-char --short-enums --pack-struct",
		"gcc -fpack-struct -fno-pack-struct -funsigned-char --no-unsigned-char", "gcc -fpack-struct=2 -fshort-wchar",
	}
	if hostArchitecture == "x86_64" {
		lines = append(lines, "gcc --machine 32 -ffreestanding", "gcc -mms-bitfields", "gcc -mms-bitfields -mno-ms-bitfields -mlong-double-64")
	}
	clangtest.Each(t, func(t *testing.T, path string) {
		clang := find(t, path)
		for _, line := range lines {
			if strings.HasPrefix(line, "xtensa") && clang.Major < 22 { // older ones lack that target
				continue
			}
			mustAgree(t, clang, line, typesPrelude, typeFacts())
			for _, members := range []string{"char a : 1; int : 0; char b;", "char a; long : 3; char b;", "char c __attribute__((aligned));"} {
				agree(t, clang, line, "struct s { "+members+" };\n", []string{"sizeof(struct s)", "sizeof(struct { char c; struct s m; })"})
			}
		}
	})
}

func TestMacrosAreThoseOfTheBuild(t *testing.T) {
	var prelude string
	facts := []string{"sizeof 1.0"}
	for i, name := range strings.Fields(`__OPTIMIZE__ __OPTIMIZE_SIZE__ __NO_INLINE__ _FORTIFY_SOURCE __FAST_MATH__ __FINITE_MATH_ONLY__
		__NO_MATH_ERRNO__ __SANITIZE_ADDRESS__ __SANITIZE_THREAD__ __SSP__ __SSP_ALL__ __SSP_STRONG__ __EXCEPTIONS _OPENMP _REENTRANT
		__PIC__ __PIE__ __STDC_VERSION__ __STRICT_ANSI__ __CHAR_UNSIGNED__ MINE`) {
		prelude += fmt.Sprintf("#ifdef %s\n#define M%d %[1]s\n#else\n#define M%[2]d -1\n#endif\n#define is_%[1]s M%[2]d\n", name, i)
		facts = append(facts, "is_"+name)
	}
	var features []string
	for _, name := range strings.Fields("address thread memory undefined_behavior") {
		features = append(features, "__has_feature("+name+"_sanitizer)")
	}
	shared := []string{
		"-O", "-O2 -O0", "-O0 -Os", "-Og", "-O3 -fno-inline", "--optimize=2 -U__OPTIMIZE__", "-Ofast", "-Ofast -O1", "-O2 -Wp,-D_FORTIFY_SOURCE=2",
		"-ffast-math", "-ffast-math -fno-fast-math", "-ffast-math -fno-finite-math-only", "-ffinite-math-only -fno-math-errno",
		"-fsanitize=address", "-fsanitize=thread,undefined", "-fsanitize=address,shift -fno-sanitize=all", "-fsanitize=null,address -fno-sanitize=undefined",
		"-fstack-protector-all -fstack-protector-strong", "-fstack-protector -fexceptions", "-fopenmp", "-pthread -fPIC", "-fno-pie",
		"--std c11", "--std=gnu11", "-Wp,-DMINE=1 -UMINE", "-Xpreprocessor -DMINE=2 -UMINE", "--define-macro MINE=3",
	}
	clangtest.Each(t, func(t *testing.T, path string) {
		clang := find(t, path)
		for _, flags := range append(shared, "--sanitize=address --unsigned-char", "-fsingle-precision-constant") {
			mustAgree(t, clang, "gcc "+flags, prelude, facts)
		}
		for _, flags := range append(shared, "-fsanitize=memory", "-Oz") {
			mustAgree(t, clang, path+" "+flags, prelude, slices.Concat(facts, features))
		}
	})
}

// TestEffectsOfGCCFlags holds that a flag in effects.txt changes only the macros that are listed with it.
func TestEffectsOfGCCFlags(t *testing.T) {
	root := project(t, "-- t.c --\n")
	for compiler := range referencePackages {
		flags := strings.Fields(`-g -flto -fno-strict-aliasing -ftrapv -fno-unwind-tables -frounding-math -funsafe-math-optimizations -mtune=k8
			-mthumb-interwork -mno-interrupts -mcmodel=medany -mno-red-zone -mlongcalls -fprofile-arcs -fnon-call-exceptions`)
		if *allFlags {
			help, err := reference(t, root, compiler, "--help=common", "--help=c", "--help=target", "--help=optimizers")
			must(t, err)
			for _, m := range regexp.MustCompile(`(?m)^  (-[fm])([\w-]+)\s`).FindAllStringSubmatch(help, -1) {
				flags = append(flags, m[1]+m[2], m[1]+"no-"+m[2])
			}
			flags = slices.Compact(slices.Sorted(slices.Values(flags)))
		}
		plain, err := reference(t, root, compiler, "-dM", "-E", "t.c")
		must(t, err)
		for _, flag := range flags {
			e, known := effectOf(flag)
			if f := filterFlags(root, []string{flag}); !known || e.emulated || len(f.kept) > 0 || f.dropped[0] != flag {
				continue
			}
			_, err := reference(t, root, compiler, flag, "-w", "-dM", "-E", "t.c", "-o", "macros")
			if err != nil { // it is for another target
				continue
			}
			written, err := os.ReadFile(filepath.Join(root, "macros"))
			must(t, err)
			macros := string(written)
			// This one only says whether inline assembly may describe its frame.
			e.names = append(slices.Clone(e.names), "__GCC_HAVE_DWARF2_CFI_ASM")
			for line := range strings.Lines(plain + macros) {
				words := strings.Fields(line)
				if len(words) > 1 && words[0] == "#define" && strings.Contains(plain, line) != strings.Contains(macros, line) &&
					!slices.ContainsFunc(e.names, func(pattern string) bool { return matches(pattern, words[1]) }) {
					t.Errorf("%s %s changes %s", compiler, flag, words[1])
				}
			}
		}
	}
}
