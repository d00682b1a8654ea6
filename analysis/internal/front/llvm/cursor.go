package llvm

import (
	"errors"
	"strconv"
	"strings"
)

// syntaxError unwinds the parser to the nearest [catch].
type syntaxError string

// catch turns a syntax error in parse into an error.
func catch(parse func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case syntaxError:
			err = errors.New(string(r))
		default:
			panic(r)
		}
	}()
	parse()
	return nil
}

// cursor scans IR text. It skips spaces, but never a line end unasked.
type cursor struct {
	text string
	pos  int
}

var wordBytes = func() (set [256]bool) {
	for _, c := range "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.$-+" {
		set[c] = true
	}
	return set
}()

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// number reads the digits at text[i:]. It saturates, so that the result is safe to add to.
func number(text string, i int) (n, end int) {
	const ceiling = 1 << 27
	for ; i < len(text) && isDigit(text[i]); i++ {
		n = min(n*10+int(text[i]-'0'), ceiling)
	}
	return n, i
}

func (c *cursor) fail(what string) {
	panic(syntaxError(what + " at " + excerpt(c.rest())))
}

func (c *cursor) rest() string { return c.text[min(c.pos, len(c.text)):] }

// peek returns the next byte that is no space. The end of the text reads as a line end.
func (c *cursor) peek() byte {
	for ; c.pos < len(c.text); c.pos++ {
		if b := c.text[c.pos]; b != ' ' && b != '\r' {
			return b
		}
	}
	return '\n'
}

func (c *cursor) accept(b byte) bool {
	if c.peek() != b {
		return false
	}
	c.pos++
	return true
}

func (c *cursor) expect(b byte) {
	if !c.accept(b) {
		c.fail("expected " + strconv.QuoteRune(rune(b)))
	}
}

// word reads a keyword or a number; it is empty if something else is next.
func (c *cursor) word() string {
	c.peek()
	start, end := min(c.pos, len(c.text)), c.pos
	for end < len(c.text) && wordBytes[c.text[end]] {
		end++
	}
	c.pos = end
	return c.text[start:min(end, len(c.text))]
}

func (c *cursor) acceptWord(w string) bool {
	if c.peek() != w[0] || !strings.HasPrefix(c.rest(), w) {
		return false
	}
	end := c.pos + len(w)
	if end < len(c.text) && wordBytes[c.text[end]] {
		return false
	}
	c.pos = end
	return true
}

func (c *cursor) expectWord(w string) {
	if !c.acceptWord(w) {
		c.fail("expected " + w)
	}
}

// count reads a number that is not negative.
func (c *cursor) count() int64 {
	n, err := strconv.ParseInt(c.word(), 10, 64)
	if err != nil || n < 0 {
		c.fail("expected a count")
	}
	return n
}

// quoted reads a string and returns it with its escapes. One that is not closed runs to the end.
func (c *cursor) quoted() string {
	c.accept('"')
	s, _, _ := strings.Cut(c.rest(), `"`)
	c.pos = min(c.pos+len(s)+1, len(c.text))
	return s
}

// name reads what follows the sigil at the cursor.
func (c *cursor) name() string {
	c.pos++
	return c.label()
}

func (c *cursor) label() string {
	if c.peek() == '"' {
		return c.quoted()
	}
	return c.word()
}

// skipGroup skips a parenthesised group if one starts right at the cursor.
func (c *cursor) skipGroup() {
	if !strings.HasPrefix(c.rest(), "(") {
		return
	}
	for depth := 0; ; {
		switch c.peek() {
		case '\n':
			c.fail("expected ')'")
		case '"':
			c.quoted()
			continue
		case '(':
			depth++
		case ')':
			depth--
		}
		if c.pos++; depth == 0 {
			return
		}
	}
}

// line reads the rest of the line, and moves to the start of the next.
func (c *cursor) line() string {
	s := c.rest()
	if i := strings.IndexByte(s, '\n'); i >= 0 {
		s = s[:i]
	}
	c.pos = min(c.pos+len(s)+1, len(c.text))
	return s
}

// unescape returns a copy of s with \\ and \XX decoded.
func unescape(s string) string {
	if !strings.Contains(s, `\`) {
		return strings.Clone(s)
	}
	var out strings.Builder
	out.Grow(len(s))
	for i := 0; i < len(s); i++ {
		b := s[i]
		if b == '\\' && strings.HasPrefix(s[i+1:], `\`) {
			i++
		} else if b == '\\' && i+2 < len(s) {
			if n, err := strconv.ParseUint(s[i+1:i+3], 16, 8); err == nil {
				b, i = byte(n), i+2
			}
		}
		out.WriteByte(b)
	}
	return out.String()
}

// withoutSuffix drops the ".N" that LLVM adds to make a name unique.
func withoutSuffix(name string) string {
	if i := strings.LastIndexByte(name, '.'); i > 0 {
		if _, end := number(name, i+1); end == len(name) && end > i+1 {
			return name[:i]
		}
	}
	return name
}
