package build

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The spellings that [Command.Flags] and [Command.Dropped] use.
const (
	targetFlag   = "--target="
	forceInclude = "-include"
	specsFlag    = "-specs="
	languageFlag = "-x "
)

// operand says what follows the name of a flag.
type operand uint8

const (
	ignored operand = iota // the flag is dropped with it
	macro
	folder
	header // a file beside the compiler, or on the include path
	triple
	object
	language
	specs
)

// flagsWithOperand may have it attached or as the next word. A name comes before its own prefixes.
var flagsWithOperand = []struct {
	name, spelled string
	operand       operand
}{
	{"-D", "-D", macro},
	{"-U", "-U", macro},
	{"-I", "-I", folder},
	{"-isystem-after", "", ignored}, {"-isystem", "-isystem", folder},
	{"-iquote", "-iquote", folder}, {"-idirafter", "-idirafter", folder},
	{"-isysroot", "-isysroot", folder}, {"--sysroot", "--sysroot=", folder},
	{"-iframework", "-iframework", folder}, {"-F", "-F", folder},
	{"-include-pch", "", ignored}, {"-include", forceInclude, header},
	{"-imacros", "-imacros", header},
	{"--target", targetFlag, triple}, {"-target", targetFlag, triple},
	{"-o", "", object}, {"-x", "", language}, {"-specs=", "", specs}, {"-specs", "", specs},
}

// takesNextWord lists other flags whose operand must not be read as a flag.
var takesNextWord = strings.Fields(`-MF -MT -MQ -MJ -L -l -T -u -z -e -B -arch -mllvm --param --config -A
	-Xlinker -Xassembler -Xanalyzer -Xarch_host -Xarch_device -iprefix -iwithprefix -iwithprefixbefore -ivfsoverlay
	-framework -aux-info -dumpbase -dumpdir -wrapper -load -plugin -add-plugin -gcc-toolchain -resource-dir
	-working-directory --serialize-diagnostics -serialize-diagnostics -dumpbase-ext -dependency-file -index-store-path
	-index-unit-output-path -ivfsstatcache -gen-cdb-fragment-path -ccc-gcc-name -mthread-model -rpath -G`)

// allowedFlag matches the flags without a path that change what a program means.
var allowedFlag = regexp.MustCompile(`^(?:` + strings.Join([]string{
	`-std=(?:c|gnu|iso9899:)[0-9][0-9a-z]*`,
	`-(?:ansi|pthread|trigraphs|undef|nostdinc|nostdlibinc|nobuiltininc)`,
	`-f(?:no-)?(?:wrapv|wrapv-pointer|strict-overflow|signed-char|unsigned-char|short-enums|short-wchar|common)`,
	`-f(?:no-)?(?:gnu89-inline|ms-extensions|ms-compatibility|declspec|asm|gnu-keywords|blocks|dollars-in-identifiers)`,
	`-f(?:no-)?(?:pic|PIC|pie|PIE|builtin|fixed-point|delete-null-pointer-checks|pack-struct)`,
	`-f(?:freestanding|hosted|no-builtin-\w+|pack-struct=\d+|strict-flex-arrays=\d|gnuc-version=[\d.]+|bracket-depth=\d{1,4})`,
	`-m(?:16|32|64|x32|thumb|arm|big-endian|little-endian|soft-float|hard-float|cmse|(?:no-)?(?:ms-bitfields|align-double)|long-double-\d+|(?:long-)?double=\d+)`,
	`-m(?:arch|cpu|fpu|float-abi|abi|mcu|[a-z]+-version-min)=[\w.+-]+`,
	// These decide which intrinsics compile.
	`-m(?:no-)?(?:mmx|s?sse[\d.a]*|avx[\w.-]*|amx-\w+|fma4?|f16c|aes|vaes|v?pclmul(?:qdq)?|sha|gfni|bmi2?|popcnt|lzcnt|adx)`,
	`-m(?:no-)?(?:crc(?:32)?|cx16|movbe|rdrnd|rdseed|rtm|xop|xsave\w*|fsgsbase|clflushopt|clwb|prfchw|altivec|vsx|simd128)`,
	`-m(?:no-)?(?:3dnowa?|abm|tbm|sahf|fxsr|shstk|waitpkg|sha512|sm[34]|evex512|pku|rdpid|movdiri|movdir64b|serialize|80387|x87)`,
	`-m(?:no-)?(?:unaligned-access|strict-align|general-regs-only|crypto|htm|power\d+-vector|msa|dsp|dspr2|lsx|lasx)`,
	`-m(?:ips(?:[1-5]|32|64)(?:r\d)?|branch-protection=[\w+-]+)`,
}, "|") + `)$`)

var (
	// No operand may start with '@': clang would read more flags from that file.
	macroOperand  = regexp.MustCompile(`^[\pL_$][^\x00\r\n]*$`)
	tripleOperand = regexp.MustCompile(`^\w[\w.-]*$`)
)

// filtered is a list of flags, sorted out.
type filtered struct {
	kept, dropped []string
	object        string
	language      string // the last -x
	input         string // the -x that a C file came under; one that is not C, if there is such
	hasInput      bool
}

// filterFlags keeps the flags on the allow-list, with paths made absolute against dir.
func filterFlags(dir string, words []string) filtered {
	var f filtered
	words = respell(words)
	for len(words) > 0 {
		n := f.take(dir, words)
		words = words[n:]
	}
	if f.hasInput {
		f.language = f.input
	}
	if f.language != "" {
		f.dropped = append(f.dropped, f.language)
	}
	return f
}

// take sorts out the flag at the start of words, and returns how many words it has.
func (f *filtered) take(dir string, words []string) int {
	word := words[0]
	if allowedFlag.MatchString(word) {
		f.kept = append(f.kept, word)
		return 1
	}
	for _, flag := range flagsWithOperand {
		value, ok := strings.CutPrefix(word, flag.name)
		if ok && value != "" && strings.HasPrefix(flag.name, "--") {
			value, ok = strings.CutPrefix(value, "=")
		}
		if !ok {
			continue
		}
		n := 1
		if word == flag.name && len(words) > 1 {
			value, n = words[1], 2
		}
		switch checked := checkOperand(dir, flag.operand, value); {
		case flag.operand == object:
			f.object = absolute(dir, value)
		case flag.operand == language:
			f.language = languageFlag + value
		case flag.operand == specs:
			f.dropped = append(f.dropped, specsFlag+value)
		case checked != "":
			f.kept = append(f.kept, flag.spelled+checked)
		case flag.operand == macro:
			f.dropped = append(f.dropped, flag.spelled+value)
		case value != "" || flag.operand != folder:
			f.dropped = append(f.dropped, strings.Join(words[:n], " "))
		}
		return n
	}
	n := 1
	if slices.Contains(takesNextWord, word) && len(words) > 1 {
		n = 2
	}
	switch {
	case strings.HasPrefix(word, "-") && word != "-c" && word != "--" && word != "-", strings.HasPrefix(word, "@"):
		f.dropped = append(f.dropped, strings.Join(words[:n], " "))
	case strings.HasSuffix(word, ".c") && (f.input == "" || isC(f.input)):
		f.input, f.hasInput = f.language, true
	}
	return n
}

// checkOperand returns the operand as clang gets it, or "" if it must not.
func checkOperand(dir string, kind operand, value string) string {
	if value == "" || value == "-" || strings.ContainsAny(value, "\x00\r\n") {
		return ""
	}
	switch kind {
	case macro:
		if macroOperand.MatchString(value) && value != "_FORTIFY_SOURCE" && !strings.HasPrefix(value, "_FORTIFY_SOURCE=") {
			return value
		}
	case triple:
		if tripleOperand.MatchString(value) {
			return value
		}
	case folder:
		if value[0] == '=' { // below the sysroot
			return value
		}
		return absolute(dir, value)
	case header:
		if path := absolute(dir, value); isFile(path) || filepath.IsAbs(value) || !tripleOperand.MatchString(value[:1]) {
			value = path
		}
		if includeLine(value) != "" {
			return value
		}
	case ignored, object, language, specs:
	}
	return ""
}

func takesOperand(word string) bool {
	for _, flag := range flagsWithOperand {
		if flag.name == word {
			return true
		}
	}
	return slices.Contains(takesNextWord, word)
}
