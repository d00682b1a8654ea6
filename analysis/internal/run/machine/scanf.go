package machine

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/script"
)

// conversion is a directive of a scan with its operand.
type conversion struct {
	libc.Directive
	arg  int   // -1 if it has none
	room int64 // the characters that the operand is said to hold, as with scanf_s
}

// scan computes a function of the scanf family. It fails for a format that it cannot read.
func (c *call) scan() (Value, bool) {
	format := c.model.Format
	directives, err := libc.ParseScanf(c.text(format.Arg).String())
	if err != nil {
		return Value{}, false
	}
	list, next := make([]conversion, len(directives)), format.Arg+1
	operand := func() int {
		if next++; next > len(c.args) {
			c.stop("a format has too few operands")
		}
		return next - 1
	}
	for i, d := range directives {
		if list[i] = (conversion{d, -1, unlimited}); d.Verb != 0 && !d.Suppress {
			if list[i].arg = operand(); format.Sized && d.IsText() {
				list[i].room = c.unsigned(operand())
			}
		}
	}
	if format.Source < 0 {
		return c.scanStream(list), true
	}
	s := &scanner{text: c.text(format.Source)}
	return Value{Bits: s.scan(list)}, true
}

// numberSize returns the bytes that a conversion of a number stores, or 0 for a long double.
func (c *call) numberSize(d libc.Directive) int64 {
	switch {
	case d.Verb == 'p':
		return c.target.Pointer
	case !isFloatVerb(d.Verb):
		return c.integerSize(d.Length)
	case d.Length == "" || c.pointer.Bits == 16:
		return 4
	case d.Length == "l":
		return 8
	}
	return 0
}

func isFloatVerb(verb byte) bool { return strings.IndexByte("eEfFgGaA", verb) >= 0 }

// receiver checks that an operand can take some bytes, and returns where they go.
func (c *call) receiver(v conversion, bytes int64) Value {
	p := c.args[v.arg].Value
	if v.Allocate {
		c.touch(v.arg, p, c.target.Pointer, true, false)
		block := c.fresh(bytes, false)
		c.storePointer(c.at, p, block)
		return block
	}
	if !c.model.Format.Sized {
		c.touch(v.arg, p, bytes, true, false)
	}
	return p
}

// scanStream takes what each operand receives from the answer.
func (c *call) scanStream(list []conversion) Value {
	c.at.Input, c.errnoIsKnown = true, false
	result := c.result(c.at, c.reply)
	var count, assigned int64 // the conversions that count, and the last of them that has a write
	writes := 0
	for _, v := range list {
		if v.arg < 0 {
			continue
		}
		count += truth(v.Verb != 'n').Bits
		w := c.writeTo(v.arg)
		if w == nil {
			continue
		}
		if writes, assigned = writes+1, count; !c.canReceive(v, w) {
			c.refuse("the size of a write of the script")
		}
		p := c.receiver(v, w.Size)
		c.replace(p, written(*w), w.Contents, origin{writer: c.at, given: true, input: true})
		if size := c.charSize(v.Directive); v.IsText() && v.Verb != 'c' && c.loadInteger(c.at, c.move(p, w.Size-size), size) != 0 {
			c.refuse("a string without its terminator")
		}
	}
	if writes < len(c.reply.Writes) {
		c.refuse("a write of the script")
	}
	if result.Bits < -1 || result.Bits > count || max(result.Bits, 0) < assigned && c.isUsed() {
		c.refuse("the result of the script")
	}
	return result
}

func (c *call) isUsed() bool {
	values := c.frame.Func.Values
	c.handle(int64(len(values)))
	return slices.ContainsFunc(values, func(v *ir.Value) bool { return slices.Contains(v.Args, c.at.Instr) })
}

func (c *call) canReceive(v conversion, w *script.Write) bool {
	unit := c.charSize(v.Directive)
	chars := w.Size / unit
	switch size := c.numberSize(v.Directive); {
	case w.Offset != 0 || w.Size <= 0:
		return false
	case !v.IsText():
		return w.Size == size || size == 0 && 8 <= w.Size && w.Size <= 16
	case w.Size%unit != 0 || chars > v.room:
		return false
	case v.Verb == 'c':
		return chars <= int64(max(v.Width, 1))
	}
	return v.Width == libc.Absent || chars <= int64(v.Width)+1
}

// scanner reads a string as glibc's sscanf does.
type scanner struct {
	text
	next int64
}

func (s *scanner) scan(list []conversion) (assigned int64) {
	for _, v := range list {
		if v.Verb != 0 && v.Verb != 'c' && v.Verb != '[' && v.Verb != 'n' {
			s.next = s.skip(s.next, isSpace)
		}
		var matched bool
		switch {
		case v.Verb == 0:
			matched = s.literal(v.Literal)
		case v.Verb == 'n':
			s.deliver(v, s.next)
			continue
		case s.char(s.next) == 0:
		case v.IsText():
			matched = s.word(v)
		default:
			if !s.numeral(v) {
				return assigned
			}
			matched = true
		}
		switch {
		case matched:
			assigned += truth(v.arg >= 0).Bits
		case assigned == 0 && s.char(s.next) == 0:
			return -1
		default:
			return assigned
		}
	}
	return assigned
}

func (s *scanner) literal(literal string) bool {
	for _, char := range s.characters(literal) {
		if isSpace(char) || char == '%' {
			s.next = s.skip(s.next, isSpace)
		}
		if !isSpace(char) {
			if s.char(s.next) != char {
				return false
			}
			s.next++
		}
	}
	return true
}

// ahead returns the characters that a conversion may take.
func (s *scanner) ahead(v conversion) chars {
	start := s.next
	return func(i int64) int64 {
		if v.Width != libc.Absent && i >= int64(v.Width) {
			return 0
		}
		return s.char(start + i)
	}
}

func (s *scanner) word(v conversion) bool {
	takes := func(char int64) bool { return !isSpace(char) }
	switch v.Verb {
	case 'c':
		v.Width, takes = max(v.Width, 1), func(int64) bool { return true }
	case '[':
		takes = scanSet(s.characters(v.Literal))
	}
	at, length := s.ahead(v), int64(0)
	for char := at(0); char != 0 && takes(char); char = at(length) {
		length++
	}
	size := length + truth(v.Verb != 'c').Bits
	if length == 0 || size > v.room {
		return false
	}
	if v.arg >= 0 {
		unit := s.charSize(v.Directive)
		to := text{s.call, v.arg, s.receiver(v, size*unit), unit}
		for i := range length {
			to.set(i, at(i))
		}
		if size > length {
			to.set(length, 0)
		}
	}
	s.next += length
	return true
}

// scanSet returns the test for what stands between the brackets of a "%[".
func scanSet(set []int64) func(int64) bool {
	negated := set[0] == '^'
	if negated {
		set = set[1:]
	}
	return func(char int64) bool {
		for i, member := range set {
			if member == '-' && i > 0 && i+1 < len(set) && set[i-1] <= set[i+1] {
				if set[i-1] <= char && char <= set[i+1] {
					return !negated
				}
			} else if member == char {
				return !negated
			}
		}
		return negated
	}
}

func (s *scanner) numeral(v conversion) bool {
	at := s.ahead(v)
	var value, end int64
	if isFloatVerb(v.Verb) {
		size := s.numberSize(v.Directive)
		var numeral string
		numeral, end = readFloat(at)
		start, _ := at.sign()
		// Libraries differ on a numeral that breaks off, as "1e" does.
		if size == 0 || end > 0 && (digitValue(at(end)) < 36 && strings.ContainsRune("eipx", rune(lower(at(end)))) || at.has(start, "nan(")) {
			s.stop("it scanned a float that the machine cannot")
		}
		value, _ = parseFloat(numeral, ir.Type{Kind: ir.Other, Bits: uint8(8 * size)})
	} else {
		base := map[byte]int64{'d': 10, 'u': 10, 'o': 8, 'x': 16, 'X': 16, 'p': 16, 'b': 2}[v.Verb]
		n := readInteger(at, base, strings.HasPrefix(s.symbol, "__isoc23_"))
		if start, _ := at.sign(); base%16 == 0 && n.end == start+1 && at.has(start, "0x") {
			s.stop("it scanned a prefix without digits, on which libraries differ")
		}
		long := ir.IntOf(max(s.target.Long, s.numberSize(v.Directive)))
		value, _ = n.fit(long, v.Verb == 'd' || v.Verb == 'i')
		end = n.end
	}
	if end > 0 {
		s.deliver(v, value)
	}
	s.next += end
	return end > 0
}

func (s *scanner) deliver(v conversion, n int64) {
	if size := s.numberSize(v.Directive); v.arg >= 0 {
		s.storeInteger(s.at, s.receiver(v, size), n, size)
	}
}
