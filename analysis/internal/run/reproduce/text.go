package reproduce

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
)

// code is lines of C.
type code []string

func (c *code) add(format string, args ...any) { *c = append(*c, fmt.Sprintf(format, args...)) }

// explain adds a comment to the last line.
func (c *code) explain(format string, args ...any) {
	(*c)[len(*c)-1] += " " + comment(format, args...)
}

// section adds lines after an empty one.
func (c *code) section(lines code) {
	if len(*c) > 0 && len(lines) > 0 {
		*c = append(*c, "")
	}
	*c = append(*c, lines...)
}

// block adds lines in braces.
func (c *code) block(head string, lines code) {
	*c = append(*c, head+" {")
	for _, line := range lines {
		*c = append(*c, strings.TrimRight("  "+line, " "))
	}
	*c = append(*c, "}")
}

func comment(format string, args ...any) string {
	return "/* " + inComment(fmt.Sprintf(format, args...)) + " */"
}

// inComment keeps a user's text from ending a comment or its line, and from steering a terminal.
func inComment(text string) string {
	text = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
	return strings.ReplaceAll(strings.ReplaceAll(text, "*/", "* /"), "/*", "/ *")
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellWord quotes a word so that it is the same to a shell after [inComment].
func shellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.NewReplacer("'", `'\''`, "*", "''*''").Replace(word) + "'"
}

// quote returns a string literal.
func quote(bytes string) string {
	var b strings.Builder
	for i := range len(bytes) {
		switch c := bytes[i]; {
		case c == '?' && i > 0 && bytes[i-1] == '?': // a trigraph
			b.WriteString(`\?`)
		case c == 0 && (i+1 == len(bytes) || bytes[i+1] < '0' || bytes[i+1] > '9'):
			b.WriteString(`\0`)
		default:
			b.WriteString(escape(c, '"'))
		}
	}
	return `"` + b.String() + `"`
}

func escape(c, delimiter byte) string {
	switch i := strings.IndexByte("\n\t\r", c); {
	case i >= 0:
		return `\` + "ntr"[i:i+1]
	case c == delimiter || c == '\\':
		return `\` + string(c)
	case c < ' ' || c > '~':
		return fmt.Sprintf(`\%03o`, c)
	}
	return string(c)
}

func character(c byte) string {
	if c != '\n' && (c < ' ' || c > '~') {
		return strconv.Itoa(int(c))
	}
	return "'" + escape(c, '\'') + "'"
}

func integer(n int64, t ir.Type, unsigned bool) string {
	switch u := t.Unsigned(n); {
	case t.Bits == 1:
		return strconv.FormatInt(n&1, 10)
	case unsigned && u > math.MaxInt32:
		return strconv.FormatUint(u, 10) + "u"
	case unsigned:
		return strconv.FormatUint(u, 10)
	case n == math.MinInt64:
		return "(-9223372036854775807 - 1)"
	}
	return strconv.FormatInt(t.Signed(n), 10)
}

func float(bits int64, t ir.Type) string {
	switch x := t.Float(bits); {
	case math.IsNaN(x):
		return `__builtin_nan("")`
	case math.IsInf(x, 1):
		return "__builtin_inf()"
	case math.IsInf(x, -1):
		return "-__builtin_inf()"
	default:
		text := strconv.FormatFloat(x, 'g', -1, int(t.Bits))
		if !strings.ContainsAny(text, ".e") {
			text += ".0"
		}
		return text
	}
}

// machineType returns a C type that is passed and returned as t is.
func machineType(t ir.Type) string {
	switch {
	case t.Kind == ir.Void:
		return "void"
	case t.Kind == ir.Ptr:
		return "char *"
	case t.Kind == ir.Other:
		return map[uint8]string{0: "long double", 32: "float", 64: "double"}[t.Bits]
	case t.Bits == 1:
		return "_Bool"
	case t.Bits <= 8:
		return "signed char"
	case t.Bits <= 16:
		return "short"
	case t.Bits <= 32:
		return "int"
	}
	return "long long"
}

// declare puts a name into the name of a type.
func declare(typ, name string) string {
	i := strings.IndexAny(typ, ")[")
	if i < 0 {
		i = len(typ)
	}
	if !strings.HasSuffix(typ[:i], "*") {
		name = " " + name
	}
	return typ[:i] + name + typ[i:]
}

// moved returns the expression for some bytes past a pointer to char.
func moved(pointer string, bytes int64) string {
	switch {
	case bytes > 0:
		return fmt.Sprintf("%s + %d", pointer, bytes)
	case bytes < 0:
		return fmt.Sprintf("%s - %d", pointer, uint64(-bytes))
	}
	return pointer
}

var (
	identifier = regexp.MustCompile(`^[\pL_$][\pL\d_$]*$`)
	nonWord    = regexp.MustCompile(`\W+`)
)

// cName returns the name of a symbol without its file.
func cName(symbol ir.Symbol) string {
	return string(symbol[strings.LastIndexByte(string(symbol), ':')+1:])
}

// fresh returns a name like the wanted one that hides nothing which the program uses.
func (w *writer) fresh(wanted string) string {
	wanted = strings.Trim(nonWord.ReplaceAllString(wanted, "_"), "_")
	if !identifier.MatchString(wanted) {
		wanted = "value"
	}
	name := wanted
	for n := 2; w.names[name]; n++ {
		name = wanted + "_" + strconv.Itoa(n)
	}
	w.names[name] = true
	return name
}

func (p Place) String() string { return fmt.Sprintf("%s:%d", filepath.Base(p.File), p.Line) }

func (w *writer) where(e *machine.Event) string { return w.place(e).String() }

func count(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
