package source

func (p *parser) statement() *Node { return p.nested(p.anyStatement) }

func (p *parser) anyStatement() *Node {
	start := p.at
	word := p.word(start)
	switch {
	case p.opens(start, "{"):
		return p.block()
	case word == "{" || word == "else":
		// Its partner stands in another arm of an #if.
		p.at++
		return p.node(MacroBlock, start, p.node(Missing, p.at), p.statement())
	case word == "case" || p.kind(start) == Name && p.word(start+1) == ":":
		p.at = min(p.find(":", ";")+1, p.end)
		return p.named(p.node(Labelled, start, p.statement()), start)
	case word == "return" || word == "break" || word == "continue" || word == "goto":
		return p.jump()
	case word == "do":
		p.at++
		body := p.statement()
		p.accept("while")
		condition := p.parenthesised()
		p.accept(";")
		return p.node(Do, start, body, condition)
	case statementWords[word] && p.opens(start+1, "("):
		return p.headed()
	case p.isDeclaration():
		return p.declaration(true)
	}
	return p.simple()
}

// block reads the braces at hand.
func (p *parser) block() *Node {
	start := p.at
	var statements []*Node
	if p.closer(start) < 0 {
		return p.whole()
	}
	p.inside(func() *Node {
		for p.at < p.end {
			statements = append(statements, p.statement())
		}
		return nil
	})
	return p.node(Block, start, statements...)
}

func (p *parser) parenthesised() *Node {
	if !p.opens(p.at, "(") {
		return p.node(Missing, p.at)
	}
	return p.inside(p.whole)
}

// headed reads a statement that starts with a keyword and parentheses.
func (p *parser) headed() *Node {
	start := p.at
	p.at++
	switch p.word(start) {
	case "for":
		var head [3]*Node
		p.inside(func() *Node {
			if p.isDeclaration() {
				head[0] = p.declaration(true)
			} else {
				head[0] = p.clause()
			}
			head[1], head[2] = p.clause(), p.whole()
			return nil
		})
		return p.node(For, start, head[0], head[1], head[2], p.statement())
	case "if":
		parts := []*Node{p.parenthesised(), p.statement()}
		if p.accept("else") {
			parts = append(parts, p.statement())
		}
		return p.node(If, start, parts...)
	case "while":
		return p.node(While, start, p.parenthesised(), p.statement())
	}
	return p.node(Switch, start, p.parenthesised(), p.statement())
}

// clause reads an expression and the semicolon after it.
func (p *parser) clause() *Node {
	n := p.upTo(p.find(";", ";"), p.whole)
	p.accept(";")
	return n
}

func (p *parser) jump() *Node {
	start := p.at
	p.at++
	value := p.clause()
	if p.word(start) == "goto" && value.Form == Ident || value.Form == Missing {
		n := p.operation(Jump, start, start)
		n.Name = value.Name
		return n
	}
	return p.operation(Jump, start, start, value)
}

// simple reads an expression statement, or a macro that stands for a statement or its head.
func (p *parser) simple() *Node {
	start := p.at
	if start == p.end {
		return p.node(Missing, start)
	}
	if p.accept(";") {
		return p.node(Simple, start)
	}
	n := p.expression(commaLevel)
	switch macro := n.Form == Ident || n.Callee() != ""; {
	case p.accept(";"):
		return p.node(Simple, start, n)
	case macro && p.at < p.end && (p.word(p.at) == "{" || p.column(p.at) > p.column(start)):
		return p.node(MacroBlock, start, n, p.statement())
	case macro:
		return p.node(Simple, start, n)
	}
	p.at = start
	return p.node(Simple, start, p.clause())
}

func (p *parser) column(index int) int {
	_, column := p.file.Position(int(p.tokens[index].Start))
	return column
}

func (p *parser) isDeclaration() bool {
	i := p.at
	switch {
	case typeWords[p.word(i)]:
		return true
	case !p.isName(i):
		return false
	case p.kind(i+1) == Name:
		return !p.tokens[i+1].First && !statementWords[p.word(i+1)]
	case p.word(i+1) == "(":
		return p.word(i+2) == "*" && p.closer(i+1) == i+4 && (p.word(i+5) == "(" || p.word(i+5) == "[")
	}
	for i++; p.word(i) == "*"; {
		i++
	}
	return i > p.at+1 && p.kind(i) == Name
}

// declaration reads up to the next semicolon. It leaves the initialisers
// opaque unless they are asked for, since those of tables can be huge.
func (p *parser) declaration(initialisers bool) *Node {
	start := p.at
	var parts []*Node
	p.upTo(p.find(";", ";"), func() *Node {
		if open := p.find("{", "="); p.opens(open, "{") && p.word(max(open-1, start)) != "enum" && p.word(max(open-2, start)) != "enum" {
			p.at = open
			parts = append(parts, p.block())
		}
		specifiers := ""
		for first := start; p.at < p.end; first = p.at {
			parts = append(parts, p.upTo(p.find(",", ","), func() *Node { return p.declarator(first, &specifiers, initialisers) }))
			p.accept(",")
		}
		return nil
	})
	p.accept(";")
	return p.node(Declaration, start, parts...)
}

// declarator reads all that is left as one declarator, whose type starts at
// the token first. It sets specifiers, or takes them from an earlier one.
func (p *parser) declarator(first int, specifiers *string, initialiser bool) *Node {
	equals := p.find("=", ":")
	name, stars := p.declaredName(p.at, equals)
	if name < 0 {
		return p.whole()
	}
	if *specifiers == "" {
		*specifiers = p.join(first, stars)
	}
	var parts []*Node
	for p.at = name + 1; p.opens(p.at, "["); {
		open := p.at
		parts = append(parts, p.node(Dimension, open, p.inside(p.whole)))
	}
	op := ""
	if p.at = equals; p.accept("=") {
		op = "="
		if initialiser {
			parts = append(parts, p.whole())
		} else {
			p.at = p.end
			parts = append(parts, p.node(Opaque, equals+1))
		}
	}
	p.at = p.end
	n := p.named(p.node(Declarator, stars, parts...), name)
	n.Op, n.Type = op, *specifiers
	if stars < name {
		n.Type += " " + p.join(stars, name)
	}
	return n
}

// declaredName returns the token that the range declares, or -1, and where the
// stars and parentheses before it start.
func (p *parser) declaredName(start, end int) (name, stars int) {
	name, stars = -1, end
	for i := start; i < end && p.word(i) != "["; {
		switch word := p.word(i); {
		case word == "*" || word == "(" && p.word(i+1) == "*" && (i == start || !attributeWords[p.word(i-1)]):
			stars = min(stars, i)
			i++
			continue
		case word == ")":
			return name, min(stars, name)
		case p.isName(i) && (name < 0 || stars > name):
			name = i
		}
		i = p.after(i)
	}
	return name, min(stars, name)
}
