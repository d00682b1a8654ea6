package build

import (
	"slices"
	"strings"
)

// longNames are the long spellings of flags that take no operand.
var longNames = map[string]string{
	"--ansi": "-ansi", "--trigraphs": "-trigraphs", "--no-standard-includes": "-nostdinc", "--compile": "-c",
	"--optimize": "-O", "--debug": "-g", "--pedantic": "-pedantic", "--pedantic-errors": "-pedantic-errors",
	"--all-warnings": "-Wall", "--extra-warnings": "-Wextra", "--no-warnings": "-w", "--pipe": "-pipe", "--verbose": "-v",
	"--assemble": "-S", "--preprocess": "-E", "--profile": "-p", "--static": "-static", "--shared": "-shared",
	"--pie": "-pie", "--static-pie": "-static-pie", "--no-standard-libraries": "-nostdlib", "--coverage": "-coverage",
	"--save-temps": "-save-temps", "--dependencies": "-M", "--user-dependencies": "-MM", "--write-dependencies": "-MD",
	"--write-user-dependencies": "-MMD", "--trace-includes": "-H", "--no-canonical-prefixes": "-no-canonical-prefixes",
}

// longWithOperand are followed by '=' or by another word. The operand is attached to the short spelling.
var longWithOperand = map[string]string{
	"--std": "-std=", "--define-macro": "-D", "--undefine-macro": "-U", "--include-directory": "-I",
	"--include-directory-after": "-idirafter", "--language": "-x", "--machine": "-m", "--specs": "-specs=",
	"--library-directory": "-L", "--prefix": "-B",
}

// longAsSeparate are like longWithOperand, but attaching the operand could make another flag.
var longAsSeparate = map[string]string{"--include": "-include", "--imacros": "-imacros", "--output": "-o", "--param": "--param"}

// longPrefixes are gcc's rules for all other long flags.
var longPrefixes = [][2]string{{"--optimize=", "-O"}, {"--debug=", "-g"}, {"--machine-", "-m"}, {"--warn-", "-W"}}

// synonyms are flags that mean the same as others.
var synonyms = map[string][]string{
	"-fstrict-flex-arrays":    {"-fstrict-flex-arrays=3"},
	"-fno-strict-flex-arrays": {"-fstrict-flex-arrays=0"},
	"-fno-strict-overflow":    {"-fno-strict-overflow", "-fwrapv"}, // older clangs let an earlier -fno-wrapv win
	"-fplan9-extensions":      {"-fms-extensions"},
	"-fno-signed-bitfields":   {"-funsigned-bitfields"},
	"-fno-unsigned-bitfields": {"-fsigned-bitfields"},
	"-fno-hosted":             {"-ffreestanding"},
	"-fno-freestanding":       {"-fhosted"},
	"-ftrigraphs":             {"-trigraphs"},
	"-EB":                     {"-mbig-endian"},
	"-EL":                     {"-mlittle-endian"},
	"-pthreads":               {"-pthread"},
	"-posix":                  {"-D_POSIX_SOURCE"},
	"-municode":               {"-DUNICODE"},
	"-mthreads":               {"-D_MT"},
}

// respell gives each flag its usual spelling.
func respell(words []string) []string {
	var out []string
	for words = unwrapFlags(words); len(words) > 0; words = words[1:] {
		word := words[0]
		name, value, attached := strings.Cut(word, "=")
		if (longWithOperand[name] != "" || longAsSeparate[name] != "") && !attached && len(words) > 1 {
			value, words = words[1], words[1:]
		}
		switch {
		case longAsSeparate[name] != "":
			out = append(out, longAsSeparate[name], value)
			continue
		case longWithOperand[name] != "" && value != "":
			word = longWithOperand[name] + value
		case takesOperand(word) && len(words) > 1:
			out, words = append(out, word, words[1]), words[1:]
			continue
		case strings.HasPrefix(word, "--"):
			word = shorten(word)
		}
		if same, ok := synonyms[word]; ok {
			out = append(out, same...)
		} else {
			out = append(out, word)
		}
	}
	return out
}

func shorten(long string) string {
	if short, ok := longNames[long]; ok {
		return short
	}
	for _, rule := range longPrefixes {
		if rest, ok := strings.CutPrefix(long, rule[0]); ok {
			return rule[1] + rest
		}
	}
	// To gcc, --unsigned-char is -funsigned-char. One that we do not know keeps the user's spelling.
	short := "-f" + long[2:]
	if _, known := effectOf(short); known || allowedFlag.MatchString(short) || synonyms[short] != nil {
		return short
	}
	return long
}

// unwrapFlags lifts out the flags that are addressed to a stage of the compiler, which gets them after all others.
func unwrapFlags(words []string) []string {
	var plain, preprocessor, frontEnd []string
	for ; len(words) > 0; words = words[1:] {
		word := words[0]
		switch list, listed := strings.CutPrefix(word, "-Wp,"); {
		case listed:
			preprocessor = append(preprocessor, strings.Split(list, ",")...)
		case word == "-Xpreprocessor" && len(words) > 1:
			preprocessor, words = append(preprocessor, words[1]), words[1:]
		case word == "-Xclang" && len(words) > 1:
			frontEnd, words = append(frontEnd, words[1]), words[1:]
		case strings.HasPrefix(word, "-Xclang="):
			frontEnd = append(frontEnd, word[len("-Xclang="):])
		default:
			plain = append(plain, word)
		}
	}
	return slices.Concat(plain, preprocessor, frontEnd)
}
