package build

import (
	"regexp"
	"strings"
)

// msvcPrefixes are the flags of Microsoft's compiler that have an operand attached, with gcc's spelling.
var msvcPrefixes = [][2]string{
	{"D", "-D"}, {"U", "-U"}, {"I", "-I"}, {"FI", "-include"}, {"Fo:", "-o"}, {"Fo", "-o"}, {"external:I", "-isystem"},
	{"imsvc", "-isystem"}, {"std:", "-std="}, {"Zp", "-fpack-struct="}, {"clang:", ""}, {"fsanitize=", "-fsanitize="},
	{"Tp", "-xc++ "}, {"Tc", "-xc "},
}

// msvcFlags are those without one.
var msvcFlags = map[string]string{
	"J": "-funsigned-char -D_CHAR_UNSIGNED", "Zp": "-fpack-struct=1", "TP": "-xc++", "TC": "-xc", "X": "-nostdlibinc", "u": "-undef",
	"MT": "-D_MT", "MTd": "-D_MT -D_DEBUG", "MD": "-D_MT -D_DLL", "MDd": "-D_MT -D_DLL -D_DEBUG", "LD": "-D_MT", "LDd": "-D_MT -D_DEBUG",
	"openmp": "-fopenmp", "openmp:llvm": "-fopenmp", "openmp:experimental": "-fopenmp", "openmp-": "-fno-openmp",
	"arch:SSE": "-msse", "arch:SSE2": "-msse2", "arch:AVX": "-mavx", "arch:AVX2": "-mavx2",
	"arch:AVX512": "-mavx512f -mavx512cd -mavx512bw -mavx512dq -mavx512vl", "std:clatest": "-std=c23", "c": "-c",
}

// clangSpelling matches the flags of gcc's style that clang-cl takes too, and that none of Microsoft's looks like.
var clangSpelling = regexp.MustCompile(`^-(?:-|[fm][a-z0-9]{2}|X[a-z]|W[a-z]|target|isystem|Qunused|no-)`)

// fromMSVC respells the flags of Microsoft's compiler. It also returns those that have no other spelling.
func fromMSVC(words []string, clang bool) (out, others []string) {
	for i, word := range words {
		switch {
		case word == "/link" || word == "-link":
			return out, others
		case word == "--":
			return append(out, words[i:]...), others
		case len(out) > 0 && (takesOperand(out[len(out)-1]) || words[i-1] == "-Xclang"), clangSpelling.MatchString(word),
			len(word) < 2 || word[0] != '/' && word[0] != '-':
			out = append(out, word)
		default:
			if same := msvcFlag(word, clang); same != nil {
				out = append(out, same...)
			} else {
				others = append(others, "/"+word[1:])
			}
		}
	}
	return out, others
}

func msvcFlag(word string, clang bool) []string {
	name := word[1:]
	if same, ok := msvcFlags[name]; ok {
		return strings.Fields(same)
	}
	if level, ok := map[string]string{"O1": "-Os", "O2": "-O2", "Ox": "-O2", "Od": "-O0"}[name]; ok && clang {
		return []string{level}
	}
	if word[0] == '/' && strings.HasSuffix(word, ".c") && isFile(word) {
		return []string{word}
	}
	for _, s := range msvcPrefixes {
		if value, ok := strings.CutPrefix(name, s[0]); ok {
			if s[0] == "D" && !strings.Contains(value, "=") {
				value = strings.Replace(value, "#", "=", 1)
			}
			if language, separate := strings.CutSuffix(s[1], " "); separate {
				return []string{language, value}
			}
			return []string{s[1] + value}
		}
	}
	return nil
}
