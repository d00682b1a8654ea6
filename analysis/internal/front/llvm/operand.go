package llvm

import (
	"strconv"
	"strings"
)

// OperandKind classifies an operand.
type OperandKind uint8

// The kinds of operand.
const (
	Undefined  OperandKind = iota // undef and poison
	Local                         // Int is its number in the body
	Number                        // Int, which is only meaningful up to 64 bits
	Zero                          // null, or all zero
	Address                       // of Symbol
	Expression                    // the constant expression Expr
	Composite                     // the aggregate or vector of Expr.Args
	Bytes                         // the string Expr.Name, escaped
	Float                         // Int holds the bits of a float or a double
	Unmodelled                    // another float, or a label's address
)

// Operand is a typed value.
type Operand struct {
	Kind   OperandKind
	Result bool // of an argument: it points to where the result goes
	Type   *Type
	Int    int64
	Symbol *Symbol
	Expr   *Instr
	ByVal  *Type // of an argument: it points to a struct that the call copies
}

// paramAttrs are the attributes of a parameter or an argument that matter here.
type paramAttrs struct {
	byVal           *Type
	sret            *Type
	dereferenceable int64
}

// paramAttrs reads up to the value, the name or the end of a parameter.
func (p *parser) paramAttrs() (attrs paramAttrs) {
	for {
		if b := p.peek(); b == '"' {
			if p.quoted(); p.accept('=') {
				p.quoted()
			}
			continue
		} else if b < 'a' || b > 'z' {
			return attrs
		}
		start := p.pos
		switch word := p.word(); word {
		case "noundef":
		case "align":
			p.word()
		case "byval", "sret":
			p.expect('(')
			if word == "byval" {
				attrs.byVal = p.typ()
			} else {
				attrs.sret = p.typ()
			}
			p.expect(')')
		case "dereferenceable":
			p.expect('(')
			attrs.dereferenceable = p.count()
			p.expect(')')
		default:
			if _, isConstant := keywordConstants[word]; isConstant || opcodes[word].syntax != 0 || word == "c" || word == "splat" {
				p.pos = start
				return attrs
			}
			p.skipGroup()
		}
	}
}

var keywordConstants = map[string]Operand{
	"true": {Kind: Number, Int: 1}, "false": {Kind: Number},
	"null": {Kind: Zero}, "zeroinitializer": {Kind: Zero}, "none": {Kind: Zero},
	"undef": {}, "poison": {}, "blockaddress": {Kind: Unmodelled},
}

func (p *parser) typedOperand() Operand { return p.operand(p.typ()) }

func (p *parser) operand(t *Type) Operand {
	switch b := p.peek(); b {
	case '%':
		if p.body == nil {
			p.fail("expected a constant")
		}
		return Operand{Kind: Local, Type: t, Int: int64(p.body.local(p.name()))}
	case '@':
		sym := p.m.symbols[p.name()]
		if sym == nil {
			p.fail("undefined symbol")
		}
		return Operand{Kind: Address, Type: t, Symbol: sym}
	case '[', '{', '<':
		e := &Instr{}
		p.elements(func() { e.Args = append(e.Args, p.typedOperand()) })
		return Operand{Kind: Composite, Type: t, Expr: e}
	default:
		if isDigit(b) || b == '-' {
			if t.Kind == Untracked {
				return p.floatLiteral(p.word(), t)
			}
			n, err := strconv.ParseInt(p.word(), 10, 64)
			if t.Kind != Integer || err != nil {
				return Operand{Kind: Unmodelled, Type: t}
			}
			return Operand{Kind: Number, Type: t, Int: n}
		}
	}
	word := p.word()
	if o, ok := keywordConstants[word]; ok {
		p.skipGroup()
		o.Type = t
		return o
	}
	switch word {
	case "c":
		return Operand{Kind: Bytes, Type: t, Expr: &Instr{Name: p.quoted()}}
	case "dso_local_equivalent", "no_cfi":
		if p.peek() != '@' {
			p.fail("expected a function")
		}
		return p.operand(t)
	case "splat":
		p.expect('(')
		p.enter()
		e := &Instr{Args: []Operand{p.typedOperand()}}
		p.depth--
		p.expect(')')
		return Operand{Kind: Composite, Type: t, Expr: e}
	}
	if t.Kind == Untracked && (strings.HasPrefix(word, "+") || strings.HasPrefix(word, "f0x")) {
		return p.floatLiteral(word, t)
	}
	return Operand{Kind: Expression, Type: t, Expr: p.expression(word, t)}
}

// elements calls read for each element of an aggregate or vector constant.
func (p *parser) elements(read func()) {
	p.enter()
	open := p.peek()
	p.pos++
	packed := open == '<' && p.accept('{')
	closing := open + 2 // as ASCII has it for all three
	if packed {
		closing = '}'
	}
	for !p.accept(closing) {
		read()
		p.accept(',')
	}
	if packed {
		p.expect('>')
	}
	p.depth--
}

// expression reads a constant expression after its opcode.
func (p *parser) expression(word string, t *Type) *Instr {
	op := opcodes[word]
	if op.syntax == 0 {
		p.fail("unknown constant " + strconv.Quote(word))
	}
	p.enter()
	e := &Instr{Op: op.op, Float: floatOps[word], Type: t, Result: -1}
	p.modifiers(e)
	p.expect('(')
	if op.syntax == gepSyntax {
		e.Elem = p.typ()
		p.expect(',')
	}
	for {
		p.acceptWord("inrange")
		if e.Args = append(e.Args, p.typedOperand()); !p.accept(',') {
			break
		}
	}
	if p.acceptWord("to") {
		p.typ()
	}
	p.expect(')')
	if want := op.syntax.operands(); want > 0 && len(e.Args) != want || op.syntax > genericSyntax {
		p.fail("malformed constant expression")
	}
	p.depth--
	return e
}

// Constant splits a constant address into a symbol and a number of bytes. The
// symbol is nil if the operand is anything else.
func (o *Operand) Constant() (*Symbol, int64) {
	switch {
	case o.Kind == Address:
		return o.Symbol, 0
	case o.Kind != Expression || o.Expr.Op != OpCast && o.Expr.Op != OpGEP:
		return nil, 0
	}
	sym, offset := o.Expr.Args[0].Constant()
	t := o.Expr.Elem
	for i, index := range o.Expr.Args[1:] {
		step := index.Int * t.Size
		if i > 0 {
			t, step = t.Part(index.Int)
		}
		if index.Kind != Number || t == nil {
			return nil, 0
		}
		offset += step
	}
	return sym, offset
}
