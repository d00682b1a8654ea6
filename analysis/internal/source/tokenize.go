package source

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// Directive is a line of the preprocessor.
type Directive struct {
	Range
	Name   string  // "include", "define"; "line" also for `# 12 "file"`
	Tokens []Token // what follows the name, without comments
	Depth  int     // how many conditionals are open around it
}

// tokenized is a file's tokens, sorted by their role.
type tokenized struct {
	code       []Token
	directives []Directive
}

// conditional is an open #if.
type conditional struct {
	open    []int32 // the brackets that were open before it
	skipped bool    // the present arm is never compiled
	dead    bool    // nor is any other
}

type tokenizer struct {
	tokenized
	text         []byte
	open         []int32
	conditionals []conditional
}

// maxRestored bounds the brackets that each #if remembers, to keep the work linear.
const maxRestored = 256

func tokenize(text []byte) *tokenized {
	z := tokenizer{text: text}
	z.code = make([]Token, 0, len(text)/32)
	s := NewScanner(text)
	for t := s.Next(); t.Kind != EOF; {
		if t.First && t.Kind == Punct && text[t.Start] == '#' {
			t = z.directive(t, s)
			continue
		}
		if t.Kind != Comment && !z.skipping() {
			z.add(t)
		}
		t = s.Next()
	}
	return &z.tokenized
}

func (z *tokenizer) skipping() bool {
	return len(z.conditionals) > 0 && z.conditionals[len(z.conditionals)-1].skipped
}

func (z *tokenizer) add(t Token) {
	index := int32(len(z.code))
	if len(z.code) == cap(z.code) {
		// Growing by the density so far spares a large file several copies.
		z.code = slices.Grow(z.code, len(z.code)/4+int(int64(index)*int64(len(z.text)-int(t.Start))/int64(t.End)))
	}
	z.code = append(z.code, t)
	if t.Kind != Punct {
		return
	}
	switch z.text[t.Start] {
	case '(', '[', '{':
		z.open = append(z.open, index)
	case ')':
		z.close(index, '(')
	case ']':
		z.close(index, '[')
	case '}':
		// A brace also ends the round and square brackets that a macro left open.
		for len(z.open) > 0 && z.innermost() != '{' {
			z.open = z.open[:len(z.open)-1]
		}
		z.close(index, '{')
	}
}

func (z *tokenizer) innermost() byte { return z.text[z.code[z.open[len(z.open)-1]].Start] }

func (z *tokenizer) close(index int32, opener byte) {
	if len(z.open) == 0 || z.innermost() != opener {
		return
	}
	match := z.open[len(z.open)-1]
	z.open = z.open[:len(z.open)-1]
	if earlier := z.code[match].Match; earlier >= 0 {
		z.code[earlier].Match = -1 // it was closed in another arm of a conditional too
	}
	z.code[match].Match, z.code[index].Match = index, match
}

// directive reads the line that starts with hash, and returns the token after it.
func (z *tokenizer) directive(hash Token, s *Scanner) Token {
	d := Directive{Range: hash.Range()}
	t := s.Next()
	for ; t.Kind != EOF && !t.First; t = s.Next() {
		if t.Kind != Comment {
			d.Tokens, d.End = append(d.Tokens, t), int(t.End)
		}
	}
	switch {
	case len(d.Tokens) == 0:
	case d.Tokens[0].Kind == Number:
		d.Name = "line"
	default:
		d.Name, d.Tokens = d.Tokens[0].Spell(z.text), d.Tokens[1:]
	}
	skipped := z.skipping()
	d.Depth = len(z.conditionals)
	z.branch(d)
	if !skipped || !z.skipping() {
		z.directives = append(z.directives, d)
	}
	return t
}

// branch follows conditionals. Each arm starts from the same open brackets,
// since the arms often open the same block in different ways.
func (z *tokenizer) branch(d Directive) {
	never := len(d.Tokens) == 1 && d.Tokens[0].Spell(z.text) == "0"
	last := len(z.conditionals) - 1
	switch {
	case strings.HasPrefix(d.Name, "if"):
		c := conditional{dead: z.skipping(), skipped: z.skipping() || never}
		if len(z.open) <= maxRestored {
			c.open = append([]int32{}, z.open...)
		}
		z.conditionals = append(z.conditionals, c)
	case last < 0:
	case d.Name == "endif":
		z.conditionals = z.conditionals[:last]
	case strings.HasPrefix(d.Name, "el"):
		c := &z.conditionals[last]
		c.skipped = c.dead || never
		if c.open != nil && !c.skipped {
			z.open = append(z.open[:0], c.open...)
		}
	}
}

// Directives returns the file's directives but for those under `#if 0`.
func (f *File) Directives() []Directive { return f.tokens().directives }

var lineDirective = regexp.MustCompile(`^#[ \t]*(line\b|[0-9])`)

// WithoutLineDirectives returns a copy of text with its #line directives blanked
// out, or nil if it has none. Compiled so, a file's debug locations are its true
// positions, which they cannot be mapped back to where line numbers repeat.
func WithoutLineDirectives(text []byte) []byte {
	if !mayHaveLineDirective(text) {
		return nil
	}
	var blanked []byte
	for _, d := range tokenize(text).directives {
		if d.Name != "line" {
			continue
		}
		if blanked == nil {
			blanked = slices.Clone(text)
		}
		for at := d.Start; at < d.End; at++ {
			if lineEndLength(text, at) == 0 {
				blanked[at] = ' '
			}
		}
	}
	return blanked
}

func mayHaveLineDirective(text []byte) bool {
	for at := 0; ; at++ {
		n := bytes.IndexByte(text[at:], '#')
		if n < 0 {
			return false
		}
		at += n
		before := bytes.TrimSuffix(bytes.TrimRight(text[:at], " \t"), []byte(byteOrderMark))
		startsLine := len(before) == 0 || lineEndLength(before, len(before)-1) > 0
		if startsLine && lineDirective.Match(text[at:min(at+80, len(text))]) {
			return true
		}
	}
}
