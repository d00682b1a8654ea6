package source

import "strings"

// The precedences that have a form of their own.
const (
	commaLevel = iota + 1
	assignLevel
	choiceLevel
)

var precedence = func() map[string]int {
	levels := map[string]int{}
	for level, ops := range []string{
		",", "= += -= *= /= %= &= |= ^= <<= >>=", "?", "||", "&&", "|", "^", "&",
		"== !=", "< <= > >=", "<< >>", "+ -", "* / %",
	} {
		for op := range strings.FieldsSeq(ops) {
			levels[op] = commaLevel + level
		}
	}
	return levels
}()

// LooserThan reports whether n needs parentheses to be the left operand of the binary operator op.
func (n *Node) LooserThan(op string) bool {
	return (n.Is(Binary) || n.Is(Assign) || n.Is(Choice)) && precedence[n.Op] < precedence[op]
}

// ExpandsLooserThan reports whether n is a macro of the file whose body, as in `#define N 1 << 4`, would not stay whole beside op.
func (n *Node) ExpandsLooserThan(op string) bool {
	if !n.Is(Ident) {
		return false
	}
	for _, d := range n.File.Defines(n.Name) {
		depth := 0
		for i, t := range d.Tokens[1:] {
			switch word := t.Spell(n.File.Text); {
			case word == "(" || word == "[":
				depth++
			case word == ")" || word == "]":
				depth--
			case depth == 0 && i > 0 && precedence[word] > 0 && precedence[word] < precedence[op]:
				return true
			}
		}
	}
	return false
}

// whole reads all that is left, as one expression if it is one.
func (p *parser) whole() *Node {
	start := p.at
	var pieces []*Node
	for p.at < p.end {
		if n := p.expression(commaLevel); n.Start < n.End {
			pieces = append(pieces, n)
		} else {
			p.at++
		}
	}
	switch {
	case start == p.end:
		return p.node(Missing, start)
	case len(pieces) == 1 && pieces[0].Range == Range{int(p.tokens[start].Start), int(p.tokens[p.end-1].End)}:
		return pieces[0]
	}
	return p.node(Opaque, start, pieces...)
}

// expression reads operators of the given precedence and above.
func (p *parser) expression(least int) *Node {
	start := p.at
	left := p.nested(p.unary)
	for left.Start < left.End {
		op, level := p.at, precedence[p.word(p.at)]
		if level < least {
			break
		}
		p.at++
		switch level {
		case assignLevel:
			left = p.operation(Assign, start, op, left, p.rightOperand(assignLevel))
		case choiceLevel:
			then := p.rightOperand(commaLevel)
			p.accept(":")
			left = p.operation(Choice, start, op, left, then, p.rightOperand(choiceLevel))
			left.Anchor = left.Start
		default:
			left = p.operation(Binary, start, op, left, p.expression(level+1))
		}
	}
	return left
}

func (p *parser) rightOperand(least int) *Node {
	return p.nested(func() *Node { return p.expression(least) })
}

func (p *parser) unary() *Node {
	start := p.at
	switch p.word(start) {
	case "++", "--", "*", "&", "+", "-", "!", "~", "&&", "__extension__":
		p.at++
		return p.operation(Prefix, start, start, p.nested(p.unary))
	case "sizeof", "_Alignof", "alignof", "__alignof__":
		p.at++
		if !p.isTypeName(p.at) {
			return p.operation(Sizeof, start, start, p.nested(p.unary))
		}
		p.at = p.after(p.at)
		n := p.operation(Sizeof, start, start)
		n.Type = p.join(start+2, p.at-1)
		return n
	case "(":
		if p.isCast(start) {
			p.at = p.after(start)
			typeName := p.join(start+1, p.at-1)
			n := p.node(Cast, start, p.nested(p.unary))
			n.Type = typeName
			return n
		}
	}
	return p.postfix(start, p.primary())
}

// isTypeName reports whether the parentheses at open can only hold a type.
func (p *parser) isTypeName(open int) bool {
	if !p.opens(open, "(") {
		return false
	}
	return typeWords[p.word(open+1)] || p.word(p.closer(open)-1) == "*" ||
		p.isName(open+1) && (p.kind(open+2) == Name || p.word(open+2) == "(" && p.word(open+3) == "*" && p.word(open+4) == ")")
}

func (p *parser) isCast(open int) bool {
	if p.isTypeName(open) {
		return true
	}
	if p.closer(open) != open+2 || !p.isName(open+1) {
		return false
	}
	next := open + 3
	switch p.word(next) {
	case "(", "{", "~", "!":
		return true
	case "++", "--":
		return p.isName(next + 1)
	case "*", "&", "-", "+":
		return strings.HasSuffix(p.word(open+1), "_t") || p.isName(next+1) && p.tokens[next].End == p.tokens[next+1].Start
	}
	return p.kind(next) != Punct && p.kind(next) != EOF
}

func (p *parser) primary() *Node {
	start := p.at
	switch kind := p.kind(start); {
	case kind == String || kind == Name && p.kind(start+1) == String && !statementWords[p.word(start)]:
		for p.kind(p.at) == String || p.isName(p.at) {
			p.at++
		}
		return p.node(Strings, start)
	case kind == Name && !statementWords[p.word(start)]:
		p.at++
		return p.named(p.node(Ident, start), start)
	case kind == Number || kind == Char:
		p.at++
		return p.named(p.node(Literal, start), start)
	case p.opens(start, "(") && p.opens(start+1, "{"):
		return p.node(Paren, start, p.inside(p.block))
	case p.opens(start, "("):
		return p.node(Paren, start, p.inside(p.whole))
	case p.opens(start, "{"):
		return p.node(List, start, p.arguments()...)
	}
	return p.node(Missing, start)
}

func (p *parser) postfix(start int, n *Node) *Node {
	for n.Form != Missing {
		op := p.at
		switch word := p.word(op); {
		case p.opens(op, "["):
			n = p.node(Index, start, n, p.inside(p.whole))
		case p.opens(op, "("):
			n = p.node(Call, start, append([]*Node{n}, p.arguments()...)...)
		case (word == "." || word == "->") && p.kind(op+1) == Name:
			p.at += 2
			n = p.named(p.operation(Member, start, op, n), op+1)
		case word == "++" || word == "--":
			p.at++
			n = p.operation(Postfix, start, op, n)
		default:
			return n
		}
	}
	return n
}

// arguments reads the brackets at hand as expressions between commas.
func (p *parser) arguments() []*Node { return p.commaSeparated(p.whole) }

func (p *parser) commaSeparated(read func() *Node) (items []*Node) {
	p.inside(func() *Node {
		for p.at < p.end {
			items = append(items, p.upTo(p.find(",", ","), read))
			p.accept(",")
		}
		return nil
	})
	return items
}
