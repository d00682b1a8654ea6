package build

import (
	"maps"
	"regexp"
	"slices"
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
	masked := map[string][]byte{}
	maps.Copy(masked, s.overlay)
	walkIncludes(cmd, func(path string) (outline, bool) {
		text, err := s.read(path)
		if err == nil && !utf8.Valid(text) {
			text = slices.Clone(text)
			for i := 0; i+1 < len(text); i++ {
				if c := text[i]; 0x81 <= c && c <= 0x9F || 0xE0 <= c && c <= 0xFC {
					if i++; text[i] == '\\' {
						text[i], masked[path] = '_', text
					}
				}
			}
		}
		return scan(text), err == nil
	})
	s.overlay = masked
}
