package source

import "strings"

// maxNesting keeps absurd input from exhausting the stack. Each `else if` counts as a level.
const maxNesting = 20000

// parser reads the tokens from at up to end. It knows no typedefs and no macros,
// so it guesses as a reader would. Every token that it passes ends up in some node.
type parser struct {
	file    *File
	tokens  []Token
	at, end int
	depth   int

	text string // the part of the file being read, so that words are not copied
	base int    // its offset
}

func newParser(f *File, start, end int) *parser {
	tokens := f.Tokens()
	base := int(tokens[start].Start)
	return &parser{file: f, tokens: tokens, at: start, end: end, base: base, text: string(f.Text[base:tokens[end-1].End])}
}

// word returns the text of a token, or "" past the end.
func (p *parser) word(index int) string {
	if index >= p.end {
		return ""
	}
	t := p.tokens[index]
	word := p.text[int(t.Start)-p.base : int(t.End)-p.base]
	if strings.IndexByte(word, '\\') >= 0 {
		return t.Spell(p.file.Text)
	}
	return word
}

func (p *parser) kind(index int) Kind {
	if index >= p.end {
		return EOF
	}
	return p.tokens[index].Kind
}

func (p *parser) accept(word string) bool {
	if p.word(p.at) != word {
		return false
	}
	p.at++
	return true
}

// closer returns the index of the bracket that closes the one at index, or -1.
func (p *parser) closer(index int) int {
	if index < p.end {
		if match := int(p.tokens[index].Match); match > index && match < p.end {
			return match
		}
	}
	return -1
}

// opens reports whether the token at index is the given bracket, and is closed.
func (p *parser) opens(index int, bracket string) bool {
	return p.word(index) == bracket && p.closer(index) >= 0
}

// after returns the index after a token, or after the brackets that it opens.
func (p *parser) after(index int) int { return max(index, p.closer(index)) + 1 }

// find returns the index of the next of two words outside brackets, or the end.
func (p *parser) find(word, other string) int {
	i := p.at
	for i < p.end && p.word(i) != word && p.word(i) != other {
		i = p.after(i)
	}
	return i
}

// join returns the tokens from start up to end as a Type.
func (p *parser) join(start, end int) string {
	var words []string
	for i := start; i < end; i++ {
		if p.opens(i, "{") {
			i = p.closer(i)
			continue
		}
		words = append(words, p.word(i))
	}
	return strings.Join(words, " ")
}

// upTo runs read on the tokens before end, and goes on at end.
func (p *parser) upTo(end int, read func() *Node) *Node {
	outer := p.end
	p.end = end
	n := read()
	p.at, p.end = end, outer
	return n
}

// inside runs read on the tokens in the brackets at hand, and goes on after them.
func (p *parser) inside(read func() *Node) *Node {
	end := p.closer(p.at)
	p.at++
	n := p.upTo(end, read)
	p.at++
	return n
}

// nested runs read one level deeper, unless that is too deep.
func (p *parser) nested(read func() *Node) *Node {
	if start := p.at; p.depth >= maxNesting {
		p.at = p.end
		return p.node(Opaque, start)
	}
	p.depth++
	n := read()
	p.depth--
	return n
}

// node makes a node of the tokens from start to the one just read.
func (p *parser) node(form Form, start int, kids ...*Node) *Node {
	n := &Node{Form: form, Kids: kids, File: p.file}
	n.End = int(p.tokens[max(p.at-1, 0)].End)
	n.Start = n.End
	if start < p.at {
		n.Start = int(p.tokens[start].Start)
	}
	n.Anchor = n.Start
	for _, kid := range kids {
		kid.Parent = n
		if kid.Start == kid.End {
			kid.Start = min(max(kid.Start, n.Start), n.End)
			kid.End, kid.Anchor = kid.Start, kid.Start
		}
	}
	return n
}

// operation makes a node whose Op and Anchor are the token at op.
func (p *parser) operation(form Form, start, op int, kids ...*Node) *Node {
	n := p.node(form, start, kids...)
	n.Op, n.Anchor = p.word(op), int(p.tokens[op].Start)
	return n
}

// named gives n the Name and Anchor of the token at index.
func (p *parser) named(n *Node, index int) *Node {
	n.Name, n.Anchor = p.word(index), int(p.tokens[index].Start)
	return n
}

// WordSet returns the set of the words of a text.
func WordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var (
	attributeWords = WordSet("__attribute__ __attribute __declspec _Alignas alignas asm __asm __asm__")
	typeWords      = WordSet(`void char short int long float double signed unsigned _Bool bool _Complex __int128
		struct union enum const volatile restrict __restrict __restrict__ _Atomic typeof __typeof__ __typeof __auto_type
		static extern register auto typedef inline __inline __inline__ _Noreturn _Thread_local __thread constexpr
		__attribute__ _Alignas alignas`)
	statementWords = WordSet("if else for while do switch case default return break continue goto")
)

// isName reports whether the token at index is an identifier and no keyword.
func (p *parser) isName(index int) bool {
	word := p.word(index)
	return p.kind(index) == Name && !typeWords[word] && !statementWords[word] && !attributeWords[word]
}
