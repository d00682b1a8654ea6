package libc

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Directive is a conversion of a format string, or a run of literal text.
type Directive struct {
	Literal  string // the text of a run, with "%%" as "%"; for the verb '[', the set between the brackets
	Verb     byte   // 0 for a run of literal text
	Flags    string
	Length   string // "hh", "l" and so on
	Suppress bool   // scanf's "*": it has no operand
	Allocate bool   // scanf's "m": its operand receives a new object

	Width, Precision int // a number, Absent or FromArgument
}

// IsText reports whether a conversion is of characters, not of a number.
func (d Directive) IsText() bool { return d.Verb == 'c' || d.Verb == 's' || d.Verb == '[' }

// Special values of a directive's width and precision.
const (
	Absent       = -1
	FromArgument = -2
)

// ParsePrintf splits a format of the printf family. The verb 'm' has no operand.
func ParsePrintf(format string) ([]Directive, error) {
	return parseFormat(format, (*formatReader).printf)
}

// ParseScanf splits a format of the scanf family.
func ParseScanf(format string) ([]Directive, error) {
	return parseFormat(format, (*formatReader).scanf)
}

type formatReader struct {
	rest string
	err  error
}

func parseFormat(format string, conversion func(*formatReader) Directive) ([]Directive, error) {
	format, _, _ = strings.Cut(format, "\x00")
	r := &formatReader{rest: format}
	var list []Directive
	for r.rest != "" {
		if text := r.literal(); text != "" {
			list = append(list, Directive{Literal: text, Width: Absent, Precision: Absent})
			continue
		}
		r.accept("%")
		list = append(list, conversion(r))
		if r.err != nil {
			return nil, fmt.Errorf("format %q: %w", format, r.err)
		}
	}
	return list, nil
}

func (r *formatReader) literal() string {
	var text strings.Builder
	for r.rest != "" {
		c := r.rest[0]
		switch {
		case c != '%':
			r.rest = r.rest[1:]
		case !r.accept("%%"):
			return text.String()
		}
		text.WriteByte(c)
	}
	return text.String()
}

func (r *formatReader) printf() Directive {
	d := Directive{Flags: r.span("-+ #0'I"), Precision: Absent}
	d.Width = r.amount()
	if r.accept(".") {
		if d.Precision = r.amount(); d.Precision == Absent {
			d.Precision = 0
		}
	}
	r.verb(&d, "diouxXbBeEfFgGaAcspnmCS")
	return d
}

func (r *formatReader) scanf() Directive {
	d := Directive{Precision: Absent}
	d.Suppress = strings.Contains(r.span("*'"), "*")
	// glibc reads a width of 0 as none.
	if d.Width = r.number(); d.Width == 0 {
		d.Width = Absent
	}
	d.Allocate = r.accept("m")
	r.verb(&d, "diouxXbeEfFgGaAcspn[CS")
	if d.Verb == 'a' && r.rest != "" && strings.IndexByte("sS[", r.rest[0]) >= 0 {
		r.fail(errors.New(`"%a" before a string conversion reads a float in C99, but allocates in older GNU C`))
	}
	if d.Verb != '[' {
		return d
	}
	// A "]" that comes first is a member of the set.
	set := r.rest
	r.accept("^")
	r.accept("]")
	_, after, closed := strings.Cut(r.rest, "]")
	if !closed {
		r.fail(errors.New(`"%[" has no "]"`))
		return d
	}
	d.Literal, r.rest = set[:len(set)-len(after)-1], after
	return d
}

func (r *formatReader) verb(d *Directive, verbs string) {
	for _, length := range []string{"hh", "h", "ll", "l", "q", "L", "j", "z", "Z", "t"} {
		if r.accept(length) {
			d.Length = length
			break
		}
	}
	switch {
	case r.rest == "":
		r.fail(errors.New("it ends inside a conversion"))
	case strings.IndexByte(verbs, r.rest[0]) < 0:
		r.fail(fmt.Errorf("unknown conversion %q", r.rest[:1]))
	default:
		d.Verb, r.rest = r.rest[0], r.rest[1:]
	}
	// "%C" and "%S" are old spellings of "%lc" and "%ls".
	if d.Verb == 'C' || d.Verb == 'S' {
		d.Verb, d.Length = d.Verb+'a'-'A', "l"
	}
}

func (r *formatReader) amount() int {
	if !r.accept("*") {
		return r.number()
	}
	if r.number() != Absent {
		r.fail(errors.New(`a number follows "*"`))
	}
	return FromArgument
}

func (r *formatReader) number() int {
	digits := r.span("0123456789")
	if digits == "" {
		return Absent
	}
	if r.accept("$") {
		r.fail(errors.New("positional arguments are not supported"))
	}
	n, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		r.fail(fmt.Errorf("%s is too large", digits))
	}
	return int(n)
}

func (r *formatReader) span(set string) string {
	before := r.rest
	r.rest = strings.TrimLeft(before, set)
	return before[:len(before)-len(r.rest)]
}

func (r *formatReader) accept(prefix string) (ok bool) {
	r.rest, ok = strings.CutPrefix(r.rest, prefix)
	return ok
}

func (r *formatReader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// Counts reports whether a printf format stores the number of characters so far, with "%n".
func Counts(list []Directive) bool {
	return slices.ContainsFunc(list, func(d Directive) bool { return d.Verb == 'n' })
}

// Operands returns how many arguments follow a printf format.
func Operands(list []Directive) (n int) {
	for _, d := range list {
		for _, takes := range []bool{d.Width == FromArgument, d.Precision == FromArgument, d.Verb != 0 && d.Verb != 'm'} {
			if takes {
				n++
			}
		}
	}
	return n
}
