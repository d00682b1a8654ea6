package machine

import "strings"

// The classes of characters, with the bits that glibc's table has for them on a little-endian target.
var classes = map[string]int64{
	"blank": 0x1, "cntrl": 0x2, "punct": 0x4, "alnum": 0x8, "upper": 0x100, "lower": 0x200,
	"alpha": 0x400, "digit": 0x800, "xdigit": 0x1000, "space": 0x2000, "print": 0x4000, "graph": 0x8000,
}

func isDigit(c int64) bool { return '0' <= c && c <= '9' }
func isUpper(c int64) bool { return 'A' <= c && c <= 'Z' }
func isLower(c int64) bool { return 'a' <= c && c <= 'z' }
func isSpace(c int64) bool { return c == ' ' || '\t' <= c && c <= '\r' }

func lower(c int64) int64 {
	if isUpper(c) {
		return c + 'a' - 'A'
	}
	return c
}

func upper(c int64) int64 {
	if isLower(c) {
		return c + 'A' - 'a'
	}
	return c
}

func inClass(class string, c int64) bool {
	switch class {
	case "blank":
		return c == ' ' || c == '\t'
	case "cntrl":
		return 0 <= c && c < ' ' || c == 0x7f
	case "punct":
		return inClass("graph", c) && !inClass("alnum", c)
	case "alnum":
		return isLower(lower(c)) || isDigit(c)
	case "upper":
		return isUpper(c)
	case "lower":
		return isLower(c)
	case "alpha":
		return isLower(lower(c))
	case "digit":
		return isDigit(c)
	case "xdigit":
		return digitValue(c) < 16
	case "space":
		return isSpace(c)
	case "print":
		return ' ' <= c && c < 0x7f
	default:
		return ' ' < c && c < 0x7f
	}
}

// Ctype computes a function of <ctype.h> or <wctype.h> in the C locale, with 1 for true. It fails for any other name.
func Ctype(name string, c int64) (int64, bool) {
	switch name = strings.TrimLeft(name, "_"); name {
	case "tolower", "toupper":
		if -128 <= c && c < -1 {
			c += 256 // glibc takes it for a signed char
		}
		return Ctype("tow"+name[2:], c)
	case "towlower":
		return lower(c), true
	case "towupper":
		return upper(c), true
	case "toascii":
		return c & 0x7f, true
	case "isascii":
		return truth(c&^0x7f == 0).Bits, true
	}
	class, ok := strings.CutPrefix(name, "is")
	if class = strings.TrimPrefix(class, "w"); !ok || classes[class] == 0 {
		return 0, false
	}
	return truth(inClass(class, c)).Bits, true
}

// CtypeTable returns the 384 entries, from that for -128 on, of the table that glibc's __ctype_b_loc, __ctype_tolower_loc
// or __ctype_toupper_loc leads to. Those of the first are unsigned, as on a little-endian target. It is nil for any other name.
func CtypeTable(name string) []int64 {
	table := make([]int64, 384)
	for i := range table {
		switch c := int64(i - 128); name {
		case "__ctype_b_loc":
			for class, bit := range classes {
				table[i] |= bit * truth(inClass(class, c)).Bits
			}
		case "__ctype_tolower_loc":
			table[i], _ = Ctype("tolower", c)
		case "__ctype_toupper_loc":
			table[i], _ = Ctype("toupper", c)
		default:
			return nil
		}
	}
	return table
}
