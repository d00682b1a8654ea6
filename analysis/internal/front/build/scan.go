package build

import (
	"bytes"
	"regexp"
)

// outline is what a quick look at a C file shows, with every branch of #if taken.
type outline struct {
	includes    []include
	definitions []definition
}

type include struct {
	name   string
	quoted bool
}

// definition is a name that may be that of a function defined in the file. A
// wrong guess is harmless, so the scan needs to know little of C.
type definition struct {
	name   string
	inline bool // it may be a C99 inline definition
}

// scanner reads the tokens outside comments, literals and directives. Clang waits
// for it, so it does less than the one of package source, in half the time.
type scanner struct {
	outline
	text []byte
	pos  int

	depth    int   // of braces
	branches []int // the depth at each open #if
	parens   int
	names    [][]byte // followed by '(' since the last body or prototype
	static   bool
	inline   bool
}

func scan(text []byte) outline {
	s := &scanner{text: text}
	var word []byte // the previous token, if it is a name
	var last byte   // the first byte of the previous token
	oldStyle := false
	for s.skipBlanks(); s.pos < len(text); s.skipBlanks() {
		c := text[s.pos]
		switch {
		case c == '#':
			s.directive()
			continue
		case c == '"' || c == '\'':
			s.skipLiteral()
		case wordByte[c]:
			word = s.word()
			if s.depth == 0 && s.parens == 0 {
				oldStyle = oldStyle || last == ')' && word[0] != '_'
				s.specifier(word)
			}
			last = c
			continue
		default:
			s.pos++
			if s.punctuation(c, word, oldStyle) {
				s.names, s.static, s.inline, oldStyle = s.names[:0], false, false, false
			}
		}
		word, last = nil, c
	}
	return s.outline
}

// punctuation reports whether c ends a declaration.
func (s *scanner) punctuation(c byte, before []byte, oldStyle bool) bool {
	switch c {
	case '{':
		if s.depth == 0 {
			for _, name := range s.names {
				s.definitions = append(s.definitions, definition{string(name), s.inline && !s.static})
			}
		}
		s.depth, s.parens = s.depth+1, 0
		return true
	case '}':
		s.depth, s.parens = max(0, s.depth-1), 0
		return true
	case '(':
		s.parens++
		if s.depth == 0 && before != nil {
			s.candidate(before)
		}
	case ')':
		s.parens = max(0, s.parens-1)
		// The parentheses in "int (name)(void)" keep a macro from expanding.
		if s.depth == 0 && before != nil && bytes.HasPrefix(s.text[s.pos:], []byte("(")) {
			s.candidate(before)
		}
	case ';':
		// In an old-style definition, declarations stand between the name and the body.
		const longestOldStyle = 16
		return !oldStyle || len(s.names) > longestOldStyle
	}
	return false
}

func (s *scanner) candidate(name []byte) {
	switch string(name) {
	case "__attribute__", "__declspec", "__asm__", "sizeof", "void", "int", "char", "if", "for", "while", "switch":
	default:
		if name[0] > '9' || name[0] == '$' {
			s.names = append(s.names, name)
		}
	}
}

func (s *scanner) specifier(word []byte) {
	switch {
	case string(word) == "static":
		s.static = true
	case bytes.Contains(word, []byte("inline")) || bytes.Contains(word, []byte("INLINE")):
		s.inline = true
	}
}

var wordByte = func() (is [256]bool) {
	for c := range is {
		is[c] = c == '_' || c == '$' || c >= 0x80 || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
	}
	return is
}()

func (s *scanner) word() []byte {
	start := s.pos
	for s.pos < len(s.text) && wordByte[s.text[s.pos]] {
		s.pos++
	}
	return s.text[start:s.pos]
}

func (s *scanner) skipBlanks() {
	for s.pos < len(s.text) {
		if c := s.text[s.pos]; c <= ' ' {
			s.pos++
		} else if s.pos == 0 && bytes.HasPrefix(s.text, []byte("\uFEFF")) {
			s.pos = len("\uFEFF")
		} else if c != '/' || !s.skipComment() {
			return
		}
	}
}

// skipComment stops before the line end that closes a // comment.
func (s *scanner) skipComment() bool {
	rest := s.text[s.pos:]
	switch {
	case bytes.HasPrefix(rest, []byte("/*")):
		_, after, _ := bytes.Cut(rest[2:], []byte("*/"))
		s.pos = len(s.text) - len(after)
	case bytes.HasPrefix(rest, []byte("//")):
		for !s.atLineEnd() {
			s.skipCharacter()
		}
	default:
		return false
	}
	return true
}

func (s *scanner) atLineEnd() bool {
	return s.pos >= len(s.text) || s.text[s.pos] == '\n' || s.text[s.pos] == '\r'
}

// skipCharacter takes a backslash together with what it escapes.
func (s *scanner) skipCharacter() {
	n := 1
	if s.text[s.pos] == '\\' {
		if n = 2; bytes.HasPrefix(s.text[s.pos:], []byte("\\\r\n")) {
			n = 3
		}
	}
	s.pos = min(s.pos+n, len(s.text))
}

// skipLiteral gives up at the end of the line, since text under "#if 0" need not be C.
func (s *scanner) skipLiteral() {
	quote := s.text[s.pos]
	for s.pos++; !s.atLineEnd(); s.skipCharacter() {
		if s.text[s.pos] == quote {
			s.pos++
			return
		}
	}
}

var includeOperand = regexp.MustCompile(`^[ \t]*(?:"([^"\n]+)"|<([^>\n]+)>)`)

func (s *scanner) directive() {
	for s.pos++; s.pos < len(s.text) && (s.text[s.pos] == ' ' || s.text[s.pos] == '\t'); {
		s.pos++
	}
	switch string(s.word()) {
	case "include":
		if m := includeOperand.FindSubmatch(s.text[s.pos:min(s.pos+1024, len(s.text))]); m != nil {
			s.includes = append(s.includes, include{string(m[1]) + string(m[2]), m[1] != nil})
		}
	case "if", "ifdef", "ifndef":
		s.branches = append(s.branches, s.depth)
	case "else", "elif", "elifdef", "elifndef":
		// Each branch may open the same brace.
		if n := len(s.branches); n > 0 {
			s.depth = s.branches[n-1]
		}
	case "endif":
		s.branches = s.branches[:max(0, len(s.branches)-1)]
	}
	for !s.atLineEnd() {
		if c := s.text[s.pos]; c == '"' {
			s.skipLiteral()
		} else if c != '/' || !s.skipComment() {
			s.skipCharacter()
		}
	}
}
