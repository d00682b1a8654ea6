package machine

import (
	"errors"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
)

// parsed computes atoi, strtol and their kin.
func (c *call) parsed() (result Value, ok bool) {
	t, name := c.at.Instr.Type, strings.Replace(c.name, "wcsto", "strto", 1)
	var end int64
	var overflow bool
	switch name {
	case "atoi", "atol", "atoll":
		long := ir.Type{Kind: ir.Int, Bits: max(uint8(8*c.target.Long), t.Bits)}
		result.Bits, _ = readInteger(c.text(0).char, 10, false).fit(long, true)
		return result, true
	case "strtol", "strtoll", "strtoq", "strtoimax", "strtoul", "strtoull", "strtouq", "strtoumax":
		base := c.signed(2)
		if base < 0 || base == 1 || base > 36 || t.Kind != ir.Int {
			return Value{}, false
		}
		n := readInteger(c.text(0).char, base, strings.HasPrefix(c.symbol, "__isoc23_"))
		result.Bits, overflow = n.fit(t, !strings.HasPrefix(name, "strtou"))
		end = n.end
	case "atof", "strtod", "strtof", "strtold":
		var numeral string
		if numeral, end = readFloat(c.text(0).char); t.IsFloat() {
			result.Bits, overflow = parseFloat(numeral, t)
		} else {
			result = c.result(c.at, c.reply)
		}
	default:
		return Value{}, false
	}
	if overflow {
		c.outOfRange()
	}
	if name != "atof" {
		c.storePointer(c.at, c.args[1].Value, c.text(0).place(end))
	}
	return result, true
}

// chars gives the characters of a string by their place. The functions that take one ask for no more than they need.
type chars func(i int64) int64

// sign skips white space and a sign.
func (at chars) sign() (next int64, negative bool) {
	for isSpace(at(next)) {
		next++
	}
	if char := at(next); char == '-' || char == '+' {
		return next + 1, char == '-'
	}
	return next, false
}

// has reports whether a word stands at a place, in either case.
func (at chars) has(i int64, word string) bool {
	for k := range len(word) {
		if lower(at(i+int64(k))) != int64(word[k]) {
			return false
		}
	}
	return true
}

func (at chars) digits(i, base int64) (end int64) {
	for digitValue(at(i)) < base {
		i++
	}
	return i
}

func digitValue(c int64) int64 {
	switch c = lower(c); {
	case isDigit(c):
		return c - '0'
	case isLower(c):
		return c - 'a' + 10
	}
	return math.MaxInt64
}

// integer is a numeral that was read.
type integer struct {
	magnitude      uint64
	negative, huge bool
	end            int64 // 0 if there was none
}

// readInteger reads as strtol does. Since C23, that knows the prefix "0b".
func readInteger(at chars, base int64, binary bool) (n integer) {
	i, negative := at.sign()
	switch {
	case (base == 0 || base == 16) && at.has(i, "0x") && digitValue(at(i+2)) < 16:
		i, base = i+2, 16
	case (base == 0 || base == 2) && binary && at.has(i, "0b") && digitValue(at(i+2)) < 2:
		i, base = i+2, 2
	case base == 0 && at(i) == '0':
		base = 8
	case base == 0:
		base = 10
	}
	for n.negative = negative; ; i++ {
		digit := digitValue(at(i))
		if digit >= base {
			return n
		}
		high, low := bits.Mul64(n.magnitude, uint64(base))
		sum, carry := bits.Add64(low, uint64(digit), 0)
		n.magnitude, n.huge, n.end = sum, n.huge || high|carry != 0, i+1
	}
}

// fit returns the nearest value of a type.
func (n integer) fit(t ir.Type, signed bool) (value int64, overflow bool) {
	limit := t.Unsigned(-1)
	if signed {
		limit = limit/2 + uint64(truth(n.negative).Bits)
	}
	switch {
	case n.huge || n.magnitude > limit:
		return t.Cut(int64(limit)), true
	case n.negative:
		return t.Cut(-int64(n.magnitude)), false
	}
	return t.Cut(int64(n.magnitude)), false
}

// readFloat reads as strtod does, and returns the numeral as Go spells it. The end is 0 if there is none.
func readFloat(at chars) (numeral string, end int64) {
	start, negative := at.sign()
	if negative {
		numeral = "-"
	}
	switch {
	case at.has(start, "infinity"):
		return numeral + "inf", start + 8
	case at.has(start, "inf"):
		return numeral + "inf", start + 3
	case at.has(start, "nan"):
		if end = start + 3; at(end) == '(' {
			i := end + 1
			for digitValue(at(i)) < 36 || at(i) == '_' {
				i++
			}
			if at(i) == ')' {
				end = i + 1
			}
		}
		return numeral + "nan", end
	}
	first, base, mark, exponent := start, int64(10), "e", ""
	if at.has(start, "0x") && (digitValue(at(start+2)) < 16 || at(start+2) == '.' && digitValue(at(start+3)) < 16) {
		first, base, mark, exponent = start+2, 16, "p", "p0"
	}
	if end = at.digits(first, base); at(end) == '.' {
		first, end = first+1, at.digits(end+1, base)
	}
	if end == first {
		return "0", 0
	}
	if at.has(end, mark) {
		i := end + 1
		if char := at(i); char == '-' || char == '+' {
			i++
		}
		if isDigit(at(i)) {
			end, exponent = at.digits(i, 10), ""
		}
	}
	spelling := []byte(numeral)
	for i := start; i < end; i++ {
		spelling = append(spelling, byte(at(i)))
	}
	return string(spelling) + exponent, end
}

func parseFloat(numeral string, t ir.Type) (bits int64, overflow bool) {
	if sign, isNaN := strings.CutSuffix(numeral, "nan"); isNaN {
		return t.FloatBits(math.Float64frombits(0x7ff8<<48 | uint64(len(sign))<<63)), false
	}
	x, err := strconv.ParseFloat(numeral, int(t.Bits))
	return t.FloatBits(x), errors.Is(err, strconv.ErrRange)
}

// counted computes the functions of an integer's bits, and those of <ctype.h>.
func (c *call) counted() (Value, bool) {
	if len(c.args) == 0 || c.args[0].typ.Kind != ir.Int || c.at.Instr.Type.Kind != ir.Int {
		return Value{}, false
	}
	t := c.args[0].typ
	x, width := t.Unsigned(c.signed(0)), int(t.Bits)
	swapped := func(width int) int64 { return int64(bits.ReverseBytes64(x) >> (64 - width)) }
	var n int64
	switch c.name {
	case "llvm.bswap", "bswap_16", "bswap_32", "bswap_64":
		n = swapped(width)
	case "htons", "ntohs", "htonl", "ntohl":
		if width = 32; strings.HasSuffix(c.name, "s") {
			width = 16
		}
		if n = swapped(width); c.target.BigEndian {
			n = int64(x)
		}
	case "llvm.bitreverse":
		n = int64(bits.Reverse64(x) >> (64 - width))
	case "llvm.fshl", "llvm.fshr":
		by := int(t.Unsigned(c.signed(2)) % uint64(width))
		if c.name == "llvm.fshr" {
			by = width - by
		}
		n = int64(x<<by | t.Unsigned(c.signed(1))>>(width-by))
	case "llvm.ctpop":
		n = int64(bits.OnesCount64(x))
	case "llvm.ctlz", "llvm.cttz":
		if x == 0 && c.signed(1) != 0 {
			c.stop("it counted the zeros of 0")
		}
		if n = int64(width - bits.Len64(x)); c.name == "llvm.cttz" {
			n = int64(min(bits.TrailingZeros64(x), width))
		}
	case "ffs", "ffsl", "ffsll":
		n = int64(bits.TrailingZeros64(x)+1) % 65
	default:
		n, ok := Ctype(c.name, c.signed(0))
		return Value{Bits: n}, ok
	}
	return Value{Bits: n}, true
}
