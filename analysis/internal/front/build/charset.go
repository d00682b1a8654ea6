package build

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// Build systems copy bytes that are not UTF-8 into their commands, and decoders
// would lose them. They pass through those as characters from this private range.
const rawBytes = 0x10FF00

func hideRawBytes(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	var out []byte
	for len(text) > 0 {
		r, n := utf8.DecodeRune(text)
		if r == utf8.RuneError && n == 1 {
			r = rawBytes + rune(text[0])
		}
		out, text = utf8.AppendRune(out, r), text[n:]
	}
	return out
}

func restoreRawBytes(s string) string {
	var out []byte
	for _, r := range s {
		if r >= rawBytes {
			out = append(out, byte(r-rawBytes))
		} else {
			out = utf8.AppendRune(out, r)
		}
	}
	return string(out)
}

var shiftJIS = regexp.MustCompile(`(?i)^-finput-charset=(?:sjis|shift.?jis|cp932|ms932|windows-31j)`)

// maskTrailBytes stands in for gcc's -finput-charset=SJIS, which clang lacks. The
// second byte of a character may be that of a backslash, which clang would take
// to join the next line to a comment, or to escape a quote.
func (s *sources) maskTrailBytes(cmd Command) {
	if !slices.ContainsFunc(cmd.Dropped, shiftJIS.MatchString) {
		return
	}
	walkIncludes(cmd, func(path string) (outline, bool) {
		text, err := s.read(path)
		if err == nil && !utf8.Valid(text) {
			text = slices.Clone(text)
			for i := 0; i+1 < len(text); i++ {
				if c := text[i]; 0x81 <= c && c <= 0x9F || 0xE0 <= c && c <= 0xFC {
					if i++; text[i] == '\\' {
						text[i] = '_'
						s.replace(path, text)
					}
				}
			}
		}
		return scan(text), err == nil
	})
}

var extendsASCII = regexp.MustCompile(`^(?:UTF8|(?:US)?ASCII|ISO8859\d+|LATIN\d+|(?:CP|WINDOWS|MS)(?:125\d|437|8[56]\d|874|93[26]|949|950|31J|65001)|` +
	`KOI8.*|GBK|GB2312|GB18030|BIG5.*|EUC..|SJIS|SHIFTJIS)$`)

// charsetName returns the operand of a flag without its punctuation. Without a flag it is UTF-8.
func charsetName(flag string) string {
	_, name, _ := strings.Cut(flag, "=")
	return cmp.Or(strings.NewReplacer("-", "", "_", "").Replace(strings.ToUpper(name)), "UTF8")
}

// charsetCaveats judges the flags that make gcc convert literals. Clang keeps their bytes.
func charsetCaveats(cmd Command) []caveat {
	from, to := lastWith(cmd.Dropped, "-finput-charset="), lastWith(cmd.Dropped, "-fexec-charset=")
	input, output := charsetName(from), charsetName(to)
	switch {
	case !extendsASCII.MatchString(input):
		return []caveat{notPassed(from, nil)}
	case !extendsASCII.MatchString(output):
		return []caveat{notPassed(to, nil)}
	case input != output:
		return []caveat{notPassed(cmp.Or(to, from), foreignLiteral)}
	}
	return nil
}
