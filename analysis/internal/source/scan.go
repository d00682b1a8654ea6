package source

import "bytes"

// Kind is the class of a token.
type Kind uint8

// The kinds of token.
const (
	EOF  Kind = iota
	Name      // an identifier or a keyword
	Number
	Char
	String
	Punct
	Comment
)

// Token is a preprocessing token or a comment.
type Token struct {
	Start, End int32
	// Match is the index in [File.Tokens] of the bracket that pairs with this one, else -1.
	Match int32
	Kind  Kind
	// First is set if only blanks and comments stand before it on its logical line.
	First bool
}

// Range returns where the token stands.
func (t Token) Range() Range { return Range{int(t.Start), int(t.End)} }

// Spell returns the token's text without line splices.
func (t Token) Spell(text []byte) string {
	raw := text[t.Start:t.End]
	if bytes.IndexByte(raw, '\\') < 0 {
		return string(raw)
	}
	var joined []byte
	for i := skipSplices(raw, 0); i < len(raw); i = skipSplices(raw, i+1) {
		joined = append(joined, raw[i])
	}
	return string(joined)
}

// Scanner yields every token of a text, those of directives and comments too.
type Scanner struct {
	text  []byte
	at    int
	first bool
}

// NewScanner returns a Scanner at the start of text.
func NewScanner(text []byte) *Scanner {
	s := &Scanner{text: text, first: true}
	if bytes.HasPrefix(text, []byte(byteOrderMark)) {
		s.at = len(byteOrderMark)
	}
	return s
}

// inName holds the bytes that a name may consist of, in any encoding.
var inName = func() (table [256]bool) {
	for c := range table {
		table[c] = c >= 0x80 || c == '_' || c == '$' || isDigit(byte(c)) || 'a' <= c|0x20 && c|0x20 <= 'z'
	}
	return table
}()

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// skipSplices returns the first offset from at on that starts no line splice.
// Like clang, it allows blanks between the backslash and the line end.
func skipSplices(text []byte, at int) int {
	for at < len(text) && text[at] == '\\' {
		end := at + 1
		for end < len(text) && (text[end] == ' ' || text[end] == '\t') {
			end++
		}
		n := lineEndLength(text, end)
		if n == 0 {
			break
		}
		at = end + n
	}
	return at
}

// peek returns the first byte from at on that is in no splice, and the offset after it.
func (s *Scanner) peek(at int) (c byte, next int) {
	if at = skipSplices(s.text, at); at < len(s.text) {
		return s.text[at], at + 1
	}
	return 0, len(s.text)
}

// Next returns the next token, and one of kind EOF at the end.
func (s *Scanner) Next() Token {
	s.skipBlanks()
	t := Token{Start: int32(s.at), Match: -1, First: s.first}
	if s.at < len(s.text) {
		t.Kind, s.at = s.scan(s.at)
		s.first = s.first && t.Kind == Comment
	}
	t.End = int32(s.at)
	return t
}

func (s *Scanner) skipBlanks() {
	for ; s.at < len(s.text); s.at++ {
		switch s.text[s.at] {
		case ' ', '\t', '\f', '\v', 0:
		case '\n', '\r':
			s.first = true
		case '\\':
			after := skipSplices(s.text, s.at)
			if after == s.at {
				return
			}
			s.at = after - 1
		default:
			return
		}
	}
}

func (s *Scanner) scan(at int) (Kind, int) {
	c := s.text[at]
	switch {
	case isDigit(c):
		return Number, s.number(at)
	case inName[c] || s.universalName(at):
		return s.name(at)
	case c == '"' || c == '\'':
		return s.quoted(c, at+1)
	}
	second, next := s.peek(at + 1)
	switch {
	case c == '/' && second == '*':
		return Comment, s.blockComment(next)
	case c == '/' && second == '/':
		return Comment, s.lineComment(next)
	case c == '.' && isDigit(second):
		return Number, s.number(at)
	}
	return Punct, s.punctuator(c, at+1)
}

func (s *Scanner) universalName(at int) bool {
	return s.text[at] == '\\' && at+1 < len(s.text) && s.text[at+1]|0x20 == 'u'
}

func (s *Scanner) name(start int) (Kind, int) {
	at := start + 1
	for {
		for at < len(s.text) && inName[s.text[at]] {
			at++
		}
		c, next := s.peek(at)
		if c == '"' || c == '\'' {
			switch string(s.text[start:at]) {
			case "L", "u", "U", "u8":
				return s.quoted(c, next)
			}
		}
		if !inName[c] && (c != '\\' || !s.universalName(next-1)) {
			return Name, at
		}
		at = next
	}
}

func (s *Scanner) number(at int) int {
	for previous := byte(0); ; {
		c, next := s.peek(at)
		switch {
		case inName[c] || c == '.':
		case (c == '+' || c == '-') && (previous|0x20 == 'e' || previous|0x20 == 'p'):
		case c == '\'' && next < len(s.text) && isDigit(s.text[next]):
		default:
			return at
		}
		previous, at = c, next
	}
}

// quoted ends an unclosed literal with its line, so that an apostrophe in
// skipped prose swallows no code.
func (s *Scanner) quoted(quote byte, at int) (Kind, int) {
	kind := String
	if quote == '\'' {
		kind = Char
	}
	for escaped := false; at < len(s.text); {
		c, next := s.peek(at)
		switch {
		case c == '\n' || c == '\r':
			return kind, at
		case c == quote && !escaped:
			return kind, next
		}
		escaped, at = c == '\\' && !escaped, next
	}
	return kind, at
}

func (s *Scanner) blockComment(at int) int {
	for {
		n := bytes.IndexByte(s.text[at:], '*')
		if n < 0 {
			return len(s.text)
		}
		at += n + 1
		if c, next := s.peek(at); c == '/' {
			return next
		}
	}
}

func (s *Scanner) lineComment(at int) int {
	for at < len(s.text) {
		c, next := s.peek(at)
		if c == '\n' || c == '\r' {
			return next - 1
		}
		at = next
	}
	return at
}

func (s *Scanner) punctuator(first byte, at int) int {
	second, afterSecond := s.peek(at)
	switch first {
	case '.':
		if third, afterThird := s.peek(afterSecond); second == '.' && third == '.' {
			return afterThird
		}
	case '<', '>':
		if third, afterThird := s.peek(afterSecond); second == first && third == '=' {
			return afterThird
		}
		fallthrough
	case '+', '-', '&', '|':
		if second == first || second == '=' || first == '-' && second == '>' {
			return afterSecond
		}
	case '*', '/', '%', '^', '!', '=':
		if second == '=' {
			return afterSecond
		}
	case '#':
		if second == '#' {
			return afterSecond
		}
	}
	return at
}
