package machine

import (
	"math"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/script"
)

// printout is the text that a format gives.
type printout struct {
	contents script.Contents // so that a wide field costs nothing
	length   int64           // in characters
	sources  []buffer        // the strings that went into it
}

// printer makes a printout as glibc does.
type printer struct {
	*call
	printout
	next    int  // argument
	unknown bool // a conversion is beyond the machine, so the script has to say what the text is
}

// print checks the operands of a format. It returns nil if it does not know the text.
func (c *call) print() *printout {
	format := c.text(c.model.Format.Arg)
	if format.start.Object == nil {
		return nil
	}
	directives, err := libc.ParsePrintf(format.String())
	if err != nil {
		return nil
	}
	p := &printer{call: c, next: c.model.Format.Arg + 1}
	if p.next+libc.Operands(directives) > len(c.args) {
		c.stop("a format has too few operands")
	}
	for _, d := range directives {
		p.convert(d)
	}
	if p.unknown || p.printout.length >= 1<<(8*c.intSize()-1) && len(c.model.Buffers) == 1 {
		return nil
	}
	return &p.printout
}

// formatted computes the functions that take a format.
func (c *call) formatted() (Value, bool) {
	if f := c.model.Format; f != nil && f.Scan && !f.List {
		return c.scan()
	}
	if c.printed == nil || c.name == "" || c.model.Params == 4 && c.name == "snprintf_s" {
		return Value{}, false
	}
	length, to := c.printed.length, c.buffers[0]
	size := multiply(add(length, 1), c.unit)
	switch {
	case !to.Write:
		return Value{Bits: length}, true
	case to.Content == libc.Allocated:
		cell := to.start
		to.start, to.bytes = c.fresh(size, false), size
		c.storePointer(c.at, cell, to.start)
	case size <= to.bytes:
	case strings.HasSuffix(c.name, "_s"): // libraries differ
		return Value{}, false
	case c.model.Wide:
		length = -1
	}
	if size = min(size, to.bytes); size > 0 {
		c.replace(to.start, span{0, size - c.unit}, c.printed.contents, origin{writer: c.at})
		c.storeInteger(c.at, c.move(to.start, size-c.unit), 0, c.unit)
	}
	if t := c.at.Instr.Type; t.Kind == ir.Int && t.Cut(length) != length {
		length = -1
	}
	return Value{Bits: length}, true
}

// repeat appends some characters a number of times.
func (p *printer) repeat(times int64, chars ...int64) {
	if times <= 0 || len(chars) == 0 {
		return
	}
	var bytes strings.Builder
	for _, char := range chars {
		bytes.WriteString(p.target.Encode(char, p.unit))
	}
	p.contents = append(p.contents, script.Piece{Offset: p.printout.length * p.unit, Count: times, Stride: int64(bytes.Len()), Bytes: bytes.String()})
	p.printout.length += times * int64(len(chars))
}

func (p *printer) operand() int {
	p.next++
	return p.next - 1
}

// field is a conversion before it is padded.
type field struct {
	prefix string
	zeros  int64
	body   []int64
	fills  bool // the flag "0" applies
}

func (p *printer) convert(d libc.Directive) {
	if d.Width == libc.FromArgument {
		if d.Width = int(int32(p.signed(p.operand()))); d.Width < 0 {
			d.Width, d.Flags = -d.Width, d.Flags+"-"
		}
	}
	if d.Precision == libc.FromArgument {
		d.Precision = max(int(int32(p.signed(p.operand()))), libc.Absent)
	}
	var f field
	switch d.Verb {
	case 0:
		f.body = p.characters(d.Literal)
	case 'm':
		p.unknown = true
	case 'n':
		arg, size := p.operand(), p.integerSize(d.Length)
		p.touch(arg, p.args[arg].Value, size, true, false)
		p.storeInteger(p.at, p.args[arg].Value, p.printout.length, size)
	case 'c':
		s := text{width: p.charSize(d)}
		f.body = p.converted(s, s.narrow(p.signed(p.operand())))
	case 's':
		f.body = p.string(d, p.operand())
	case 'p':
		if n := p.pointer.Unsigned(p.signed(p.operand())); n == 0 {
			f.body = p.characters("(nil)")
		} else {
			f = field{prefix: "0x", body: p.characters(strconv.FormatUint(n, 16)), fills: true}
		}
	case 'e', 'E', 'f', 'F', 'g', 'G', 'a', 'A':
		f = p.float(d, p.args[p.operand()])
	default:
		f = p.integer(d, p.args[p.operand()])
	}
	gap := max(int64(d.Width)-int64(len(f.prefix)+len(f.body))-f.zeros, 0)
	left := strings.Contains(d.Flags, "-")
	if !left && f.fills && strings.Contains(d.Flags, "0") {
		f.zeros += gap
	} else if !left {
		p.repeat(gap, ' ')
	}
	p.repeat(1, p.characters(f.prefix)...)
	p.repeat(f.zeros, '0')
	p.repeat(1, f.body...)
	if left {
		p.repeat(gap, ' ')
	}
}

// charSize returns the bytes of a character in the operand of a conversion.
func (c *call) charSize(d libc.Directive) int64 {
	if d.Length == "l" {
		return c.target.WChar
	}
	return 1
}

// integerSize returns the bytes of an integer that has a length modifier.
func (c *call) integerSize(length string) int64 {
	switch length {
	case "":
		return c.intSize()
	case "hh":
		return 1
	case "h":
		return 2
	case "l":
		return c.target.Long
	case "z", "Z", "t":
		return c.target.Pointer
	default:
		return 8
	}
}

// converted passes on characters of a string. Between narrow and wide, only ASCII is the same in every locale.
func (p *printer) converted(s text, chars ...int64) []int64 {
	for _, char := range chars {
		p.unknown = p.unknown || s.width != p.unit && char&^0x7f != 0
	}
	return chars
}

func (p *printer) string(d libc.Directive, arg int) []int64 {
	s, limit := text{p.call, arg, p.args[arg].Value, p.charSize(d)}, int64(unlimited)
	if s.width > 1 && p.pointer.Bits == 16 { // avr-libc's "%S" is a narrow string in flash
		s.width = 1
	}
	if d.Precision != libc.Absent {
		limit = int64(d.Precision)
	}
	chars := make([]int64, s.count(limit))
	for i := range chars {
		chars[i] = s.narrow(p.loadInteger(p.at, s.place(int64(i)), s.width))
	}
	p.sources = append(p.sources, buffer{Buffer: &libc.Buffer{Arg: arg}, start: s.start, bytes: min(int64(len(chars))+1, limit) * s.width})
	return p.converted(s, chars...)
}

func signOf(d libc.Directive, negative bool) string {
	switch {
	case negative:
		return "-"
	case strings.Contains(d.Flags, "+"):
		return "+"
	case strings.Contains(d.Flags, " "):
		return " "
	}
	return ""
}

func (p *printer) integer(d libc.Directive, a argument) field {
	t := ir.IntOf(p.integerSize(d.Length))
	if a.typ.Kind == ir.Other || a.typ.Bits < t.Bits {
		p.unknown = true
		return field{}
	}
	f, n, base := field{fills: d.Precision == libc.Absent}, t.Unsigned(p.number(a.Value)), 10
	alternate := strings.Contains(d.Flags, "#")
	switch d.Verb {
	case 'd', 'i':
		signed := t.Signed(int64(n))
		if f.prefix = signOf(d, signed < 0); signed < 0 {
			n = uint64(-signed)
		}
	case 'o':
		base = 8
	case 'x', 'X', 'b', 'B':
		if base = 16; lower(int64(d.Verb)) == 'b' {
			base = 2
		}
		if alternate && n != 0 {
			f.prefix = "0" + string(rune(d.Verb))
		}
	}
	digits := strconv.FormatUint(n, base)
	if n == 0 && d.Precision == 0 {
		digits = ""
	}
	if d.Verb == 'X' {
		digits = strings.ToUpper(digits)
	}
	if f.zeros = int64(max(d.Precision-len(digits), 0)); alternate && base == 8 && digits != "0" {
		f.zeros = max(f.zeros, 1)
	}
	f.body = p.characters(digits)
	return f
}

func (p *printer) float(d libc.Directive, a argument) field {
	const mostDigits = 1 << 12
	verb := byte(lower(int64(d.Verb)))
	if !a.typ.IsFloat() || verb == 'a' || d.Precision > mostDigits {
		p.unknown = true
		return field{}
	}
	x := a.typ.Float(a.Bits)
	f, digits := field{prefix: signOf(d, math.Signbit(x))}, "inf"
	if math.IsNaN(x) {
		digits = "nan"
	} else if !math.IsInf(x, 0) {
		f.fills, digits = true, decimal(math.Abs(x), verb, d.Precision, strings.Contains(d.Flags, "#"))
	}
	if verb != d.Verb {
		digits = strings.ToUpper(digits)
	}
	p.handle(int64(len(digits)))
	f.body = p.characters(digits)
	return f
}

// decimal spells a finite number as "%e", "%f" or "%g" does.
func decimal(x float64, verb byte, precision int, alternate bool) string {
	if precision == libc.Absent {
		precision = 6
	}
	trim := verb == 'g' && !alternate
	if verb == 'g' {
		verb, precision = 'e', max(precision, 1)-1
		_, tail, _ := strings.Cut(strconv.FormatFloat(x, 'e', precision, 64), "e")
		if exponent, _ := strconv.Atoi(tail); -4 <= exponent && exponent <= precision {
			verb, precision = 'f', precision-exponent
		}
	}
	digits, exponent, scaled := strings.Cut(strconv.FormatFloat(x, verb, precision, 64), "e")
	if precision == 0 && alternate {
		digits += "."
	} else if precision > 0 && trim {
		digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	}
	if scaled {
		return digits + "e" + exponent
	}
	return digits
}
