package build

import (
	_ "embed"
	"path"
	"strings"
	"sync"
)

//go:embed effects.txt
var effectsText string

// An effect is what a flag does to the code, if clang is not given it.
type effect struct {
	emulated bool
	names    []string // only code that has one of these can notice the flag; '*' stands for any ending
}

// processorNames are the macros that tell which instructions there are.
var processorNames = strings.Fields(`__ARM_* __thumb* __THUMB* __SOFTFP__ __VFP_FP__ __riscv_* __AVR_* __MSP430* __XTENSA_* __XCHAL_*
	__mips* __MIPS* _MIPS_* _ARCH_* __ALTIVEC__ __VSX__ __POWER* __CRYPTO__ __HTM__ _SOFT_FLOAT __loongarch_* __wasm_* _M_IX86_FP
	__MMX* __3dNOW* __SSE* __SSSE3__ __AVX* __AMX* __APX* __EVEX* __FMA* __FP_FAST_* __F16C__ __AES__ __VAES__ __PCLMUL__ __VPCLMUL* __SHA* __SM3__
	__SM4__ __GFNI__ __BMI* __POPCNT__ __LZCNT__ __ABM__ __ADX__ __CRC32__ __LAHF_SAHF__ __MOV* __RD* __RTM__ __HLE__ __XOP__ __TBM__ __XSAVE*
	__FXSR__ __FSGSBASE__ __CLFLUSHOPT__ __CLWB__ __PRFCHW__ __SHSTK__ __WAITPKG__ __GCC_HAVE_SYNC_* __GCC_ATOMIC_* __BIGGEST_ALIGNMENT__
	__tune_* __znver* __i486* __i586* __i686*`)

var effects = sync.OnceValue(func() map[string]effect {
	table := map[string]effect{}
	var current effect
	for line := range strings.Lines(effectsText) {
		switch line = strings.TrimSpace(line); {
		case line == "[harmless]", line == "[emulated]":
			current = effect{emulated: line == "[emulated]"}
		case line == "[processor]":
			current = effect{names: processorNames}
		case strings.HasPrefix(line, "["):
			current = effect{names: strings.Fields(strings.Trim(line, "[]"))}
		case !strings.HasPrefix(line, "#"):
			for flag := range strings.FieldsSeq(line) {
				table[flag] = current
			}
		}
	}
	return table
})

// changesCode lists flags that a wider entry of the table would take for harmless.
var changesCode = []string{"-ffixed-point", "-load", "-fsanitize-address-field-padding", "-fmodule-file", "-fmodule-map-file"}

// effectOf looks a flag up in effects.txt.
func effectOf(flag string) (effect, bool) {
	if specs, ok := strings.CutPrefix(flag, specsFlag); ok {
		flag = specsFlag + path.Base(strings.ReplaceAll(specs, `\`, "/"))
	} else if strings.HasPrefix(flag, "-fno-") || strings.HasPrefix(flag, "-mno-") {
		flag = flag[:2] + flag[len("-fno-"):]
	}
	name := flag
	if i := strings.IndexAny(flag, "= "); i >= 0 {
		name = flag[:i]
	}
	if lastOf(changesCode, name) != "" || strings.HasPrefix(flag, "-Wl,") && strings.Contains(flag, "-defsym") {
		return effect{}, false
	}
	table := effects()
	for _, key := range []string{flag, name} {
		if e, ok := table[key]; ok {
			return e, true
		}
	}
	const longestEntry = 64
	for n := min(len(flag), longestEntry); n > 1; n-- {
		if e, ok := table[flag[:n]+"*"]; ok {
			return e, true
		}
	}
	return effect{}, false
}

func isHarmless(flag string) bool {
	e, known := effectOf(flag)
	return known && !e.emulated && e.names == nil
}
