package build

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

// parsed returns the command that a line stands for, applied to t.c.
func parsed(t *testing.T, root, line string) Command {
	t.Helper()
	words, err := splitCommand(line)
	must(t, err)
	cmd := parseCommand(root, words)
	cmd.File = filepath.Join(root, "t.c")
	return cmd
}

func TestMismatches(t *testing.T) {
	const plain = "char a[4]; // __tune_k8__ and __AVX2__, in a comment\n"
	cases := []struct{ line, text, want string }{
		{"gcc -fsso-struct=big-endian", plain, "-fsso-struct=big-endian"},
		{"gcc -fsso-struct=big-endian -fsso-struct=native", plain, ""},
		{"gcc -fnot-yet-invented", plain, "-fnot-yet-invented"},
		{"gcc -Wp,-traditional-cpp", plain, "-traditional-cpp"},
		{"clang -Xclang -fwchar-type=char", plain, "-fwchar-type=char"},
		{"gcc -fplugin=./randstruct.so", plain, "-fplugin"},
		{"clang -Xclang -load -Xclang p.so", plain, "-load p.so"},
		{"avr-gcc -mmcu=atmega328p", "#ifdef __AVR_MEGA__\n#endif\n", "__AVR_MEGA__"},
		{"gcc --specs board.specs", plain, "-specs=board.specs"},
		{"gcc -I- -iwithprefix inc", plain, "-I-; clang cannot be given the build's flag -iwithprefix inc"},
		{"gcc @absent.rsp", plain, "absent.rsp cannot be read"},
		{"env CPATH=inc gcc", plain, "CPATH=inc"},
		{"gcc -Wl,--defsym=read=mine", plain, "--defsym"},
		{"gcc -std=c47", plain, "-std=c47"},
		{"arm-none-eabi-gcc -mabi=nonesuch", plain, "-mabi=nonesuch"},
		{"avr-gcc -mmcu=atmega328p -mint8", plain, "-mint8"},
		{"clang -include-pch x.pch", plain, "-include-pch"},

		{"gcc -x c++ t.c", plain, "-x c++"},
		{"gcc --language=c++", plain, "-x c++"},
		{"gcc -xc++ t.c -x c", plain, "-x c++"},
		{"gcc t.c -x c++ u.cc", plain, ""},
		{"gcc -x c++ u.cc -x none t.c", plain, ""},
		{"g++ t.c", plain, "as C++"},
		{"clang++ -x c t.c", plain, ""},
		{"cl --target=x86_64-windows-msvc /TP t.c", plain, "-x c++"},
		{"cl --target=x86_64-windows-msvc /Gz t.c", plain, "/Gz"},
		{"cl --target=x86_64-windows-msvc /nologo /W4 /O2 /Ob2 /MD /Zi /EHsc /GS- /FS /Fdx.pdb /Fot.obj -c t.c /link /DEBUG", plain, ""},
		{"sh-elf-gcc", plain, "another machine"},
		{"sdcc", plain, "another machine"},
		{"musl-gcc", plain, ""},

		{"gcc -mtune=k8", plain, ""},
		{"gcc -mtune=k8", "#ifdef __tune_k8__\n#endif\n", "-mtune=k8, which matters to __tune_k8__ in t.c"},
		{"gcc -mtune=k8 -DFAST=__tune_k8__", plain, "in the build's macros"},
		{"gcc -mtune=k8 -isystem vendor", "#include <tuned.h>\n", "in tuned.h"},
		{"gcc -march=nonesuch", plain, ""},
		{"gcc -march=nonesuch", "#ifdef __AVX2__\n#endif\n", "-march=nonesuch"},
		{"gcc -funsigned-bitfields", "struct s { unsigned a : 1, b : 2; signed c : 3; }; int f(int x) { end: return x ? x : 1; }", ""},
		{"gcc -funsigned-bitfields", "struct s { char c; int a : 3; };", "a bit-field"},
		{"gcc -funsigned-bitfields -fno-unsigned-bitfields", "struct s { int a : 3; };", ""},
		{"gcc -fexec-charset=GBK", "char a[] = \"e\"; // é\n", ""},
		{"gcc -fexec-charset=ISO-8859-1", "char a[] = \"é\";", "not ASCII"},
		{"gcc -finput-charset=latin1", "char a[] = \"\xe9\";", "not ASCII"},
		{"gcc -finput-charset=GBK -fexec-charset=gbk", "char a[] = \"\xb0\xa1\";", ""},
		{"gcc -fexec-charset=IBM1047", plain, "IBM1047"},
		{"gcc -fwide-exec-charset=UTF-16", plain, "UTF-16"},
		{"msp430-elf-gcc", "int n = sizeof L\"\";", "a wide literal"},
	}
	root := project(t, "-- vendor/tuned.h --\n#ifdef __tune_k8__\n#endif\n")
	clangtest.Each(t, func(t *testing.T, path string) {
		clang := find(t, path)
		for _, c := range cases {
			write(t, filepath.Join(root, "t.c"), c.text)
			_, out, err := tryCompile(t, clang, parsed(t, root, c.line), nil)
			if err != nil || !strings.Contains(out.Mismatch, c.want) || c.want == "" && out.Mismatch != "" {
				t.Errorf("%s on %q: the mismatch is %q and the error %v, want %q", c.line, c.text, out.Mismatch, err, c.want)
			}
		}
	})
}

func TestOrdinaryBuildsMatch(t *testing.T) {
	root := project(t, "-- t.c --\n#include <stdint.h>\nuint8_t a[4];\n-- pch.h --\n")
	lines := []string{
		"cc -O2 -g -DNDEBUG -std=gnu11 -fPIC -fvisibility=hidden -Wall -Wextra -Werror=vla -MD -MT t.o -MF t.o.d -o t.o -c t.c",
		"cc -fdiagnostics-color=always -D_FILE_OFFSET_BITS=64 -Winvalid-pch -pthread -pipe -MQ t.o -fno-strict-aliasing -fno-strict-overflow",
		"gcc -O2 -flto=auto -ffat-lto-objects -fexceptions -grecord-gcc-switches -Wp,-U_FORTIFY_SOURCE,-D_FORTIFY_SOURCE=3 -fstack-protector-strong " +
			"-specs=/usr/lib/rpm/redhat/redhat-hardened-cc1 -specs=/usr/lib/rpm/redhat/redhat-annobin-cc1 -m64 -march=x86-64 -mtune=generic " +
			"-fasynchronous-unwind-tables -fstack-clash-protection -fcf-protection -fno-omit-frame-pointer -mno-omit-leaf-frame-pointer -fno-plt",
		"gcc -ffile-prefix-map=/b=. -Wdate-time --param=ssp-buffer-size=4 --param max-inline-insns-single=9 --coverage -pg -fsanitize=address,undefined " +
			"-fno-sanitize-recover=all -ffast-math -funroll-loops -fexcess-precision=standard -o t t.c -L. -lm -rdynamic -Wl,-z,relro -static",
		"gcc -ffreestanding -fshort-wchar -funsigned-char -fno-common -fno-PIE -mno-sse -mno-mmx -mno-sse2 -mno-3dnow -mno-avx -mno-80387 " +
			"-mno-fp-ret-in-387 -mpreferred-stack-boundary=3 -mskip-rax-setup -mno-red-zone -mcmodel=kernel -mindirect-branch=thunk-extern " +
			"-fno-jump-tables -fno-delete-null-pointer-checks -fno-allow-store-data-races -ftrivial-auto-var-init=zero -fconserve-stack -fstrict-flex-arrays=3",
		"clang -Qunused-arguments -fcolor-diagnostics -Xclang -include-pch -Xclang pch.h.pch -Xclang -include -Xclang pch.h -gline-tables-only",
		"arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard -Og -g3 -gdwarf-2 -ffunction-sections -fdata-sections -fstack-usage " +
			"-fcyclomatic-complexity --specs=nano.specs -specs=nosys.specs -Wa,-a,-ad -fsingle-precision-constant -mthumb-interwork -mabi=aapcs -fno-builtin",
		"avr-gcc -mmcu=atmega328p -Os -funsigned-char -funsigned-bitfields -fpack-struct -fshort-enums -mrelax -mcall-prologues -fno-fat-lto-objects",
		"riscv-none-elf-gcc -march=rv32imac_zicsr_zifencei -mabi=ilp32 -mcmodel=medlow -msmall-data-limit=8 -mno-save-restore -fstrict-volatile-bitfields",
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		for _, line := range lines {
			if strings.Contains(line, "-m64") && hostArchitecture != "x86_64" {
				line += " --target=x86_64-linux-gnu -ffreestanding"
			}
			if _, out := compile(t, clang, parsed(t, root, line)); out.Mismatch != "" {
				t.Errorf("%s: %s", line, out.Mismatch)
			}
		}
	})
}

// Emulated flags change the code only where the project's own files ask for them.
func TestEmulationLeavesTheLibraryAlone(t *testing.T) {
	root := project(t, `
-- t.c --
#include <arpa/inet.h>
#include <libintl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "size.h"
int f(char *s, int n) { char a[8]; strcpy(a, gettext(s)); return a[ntohs(n)] + atoi(s) + getchar() + n * n; }
-- size.h --
#if defined __OPTIMIZE__ && !defined __NO_INLINE__ && _FORTIFY_SOURCE == 2 && __has_feature(address_sanitizer) && __has_feature(undefined_behavior_sanitizer)
char asked[7];
#endif
`)
	code := func(ir string) string {
		body := regexp.MustCompile(`(?s)@f\(.*?\n}`).FindString(ir)
		if body == "" {
			t.Errorf("f is missing from %s", ir)
		}
		return regexp.MustCompile(`(, !annotation )?[!#]\d+`).ReplaceAllString(body, "")
	}
	clangtest.Each(t, func(t *testing.T, path string) {
		clang := find(t, path)
		plain, _ := compile(t, path, parsed(t, root, "clang"))
		for range 2 { // the second time, the header is known to ask
			ir, _, err := tryCompile(t, clang, parsed(t, root, "clang -O2 -D_FORTIFY_SOURCE=2 -fsanitize=address,undefined"), nil)
			must(t, err)
			if wantText(t, ir, "@asked"); code(ir) != code(plain) || strings.Contains(plain, "@asked") {
				t.Errorf("with the flags:\n%s\nwithout:\n%s", code(ir), code(plain))
			}
		}
	})
}

func TestOpenMP(t *testing.T) {
	root := project(t, `
-- t.c --
#include <omp.h>
void f(char *a) {
#pragma omp parallel
	a[omp_get_thread_num()] = sizeof(omp_lock_t);
}
`)
	defer func(installed string) { gccOpenMP = installed }(gccOpenMP)
	patterns := []string{gccOpenMP, filepath.Join(root, "absent.h")}
	clangtest.Each(t, func(t *testing.T, clang string) {
		for _, gccOpenMP = range patterns {
			for line, parallel := range map[string]bool{
				"gcc -fopenmp": true, "clang -fopenmp=libgomp": true, "clang -Xpreprocessor -fopenmp": true, "gcc -fopenmp -fno-openmp": false,
			} {
				ir, out := compile(t, clang, parsed(t, root, line))
				if strings.Contains(ir, "__kmpc_fork_call") != parallel || len(out.Headers) > 0 || strings.Contains(ir, "fencepost-") {
					t.Errorf("%s: headers %v in\n%s", line, out.Headers, ir)
				}
			}
		}
	})
}
