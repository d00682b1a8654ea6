package libc

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// parser reads the notation of [Parse]. After the first error it stands at the
// end of its text, so that every loop stops.
type parser struct {
	token  string // empty at the end
	rest   string
	params []string
	signed []bool
	err    error
}

func isWordByte(c byte) bool {
	return c == '_' || isDigit(c) || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// next returns the current token and moves to the one after it.
func (p *parser) next() string {
	token, text := p.token, strings.TrimSpace(p.rest)
	n := 0
	for n < len(text) && isWordByte(text[n]) {
		n++
	}
	if n == 0 && text != "" {
		n = 1
		for _, long := range []string{"...", "..", "<="} {
			if strings.HasPrefix(text, long) {
				n = len(long)
				break
			}
		}
	}
	p.token, p.rest = text[:n], text[n:]
	return token
}

func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
	p.token, p.rest = "", ""
}

func (p *parser) expected(what string) {
	if p.token == "" {
		p.fail("expected %s at the end", what)
		return
	}
	p.fail("expected %s, found %q", what, p.token)
}

func (p *parser) accept(token string) bool {
	if p.token != token {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(token string) {
	if !p.accept(token) {
		p.expected(strconv.Quote(token))
	}
}

func (p *parser) inClause() bool { return p.token != "" && p.token != ";" }

// param reads the name of a parameter and returns its index.
func (p *parser) param() int {
	i := slices.Index(p.params, p.token)
	if i < 0 || p.token == "_" {
		p.expected("a parameter (" + strings.Join(p.params, ", ") + ")")
		return 0
	}
	p.next()
	return i
}

// pointer reads a parameter, with a "*" for each pointer that is followed from it.
func (p *parser) pointer() int {
	if p.accept("*") {
		return Indirect + p.pointer()
	}
	return p.param()
}

// name reads an identifier that is no parameter.
func (p *parser) name(what string) string {
	if p.token == "" || !isWordByte(p.token[0]) || isDigit(p.token[0]) {
		p.expected("the name of " + what)
	}
	return p.next()
}

// names reads identifiers up to the end of the clause.
func (p *parser) names(what string) []string {
	names := []string{p.name(what)}
	for p.inClause() {
		names = append(names, p.name(what))
	}
	return names
}

func (p *parser) atExpr() bool {
	return p.token != "" && (isDigit(p.token[0]) || slices.Contains(p.params, p.token) ||
		slices.Contains([]string{"-", "(", "len", "min", "max", "result", "formatted", "bits", "word", "total", "inet", "*", "line"}, p.token))
}

func (p *parser) expr() *Expr {
	x := p.product()
	for {
		switch {
		case p.accept("+"):
			x = &Expr{Op: Add, X: x, Y: p.product()}
		case p.accept("-"):
			x = &Expr{Op: Sub, X: x, Y: p.product()}
		default:
			return x
		}
	}
}

func (p *parser) product() *Expr {
	x := p.operand()
	for p.accept("*") {
		x = &Expr{Op: Mul, X: x, Y: p.operand()}
	}
	return x
}

func (p *parser) operand() *Expr {
	// "len" and "line" are natural names for parameters, so a parameter wins.
	isCall := strings.HasPrefix(p.rest, "(")
	if i := slices.Index(p.params, p.token); i >= 0 && !isCall {
		if p.param(); p.signed[i] {
			return &Expr{Op: SignedArg, N: int64(i)}
		}
		return &Expr{Op: Arg, N: int64(i)}
	}
	switch {
	case p.accept("-"):
		return &Expr{N: -p.number()}
	case p.accept("("):
		x := p.expr()
		p.expect(")")
		return x
	case p.accept("len"):
		p.expect("(")
		x := &Expr{Op: Len, N: int64(p.pointer())}
		p.expect(")")
		return x
	case p.accept("min"):
		return p.pair(Min)
	case p.accept("max"):
		return p.pair(Max)
	case p.accept("result"):
		return &Expr{Op: Returned}
	case p.accept("formatted"):
		return &Expr{Op: Formatted}
	case p.accept("bits"):
		return &Expr{Op: Bits}
	case p.accept("*"):
		return &Expr{Op: Loaded, N: int64(p.param())}
	case p.accept("inet"):
		p.expect("(")
		x := &Expr{Op: Inet, N: int64(p.param())}
		p.expect(")")
		return x
	case p.accept("total"):
		return &Expr{Op: Total}
	case p.accept("word"):
		return &Expr{Op: Word}
	case p.accept("line"):
		return &Expr{Op: Line}
	}
	return &Expr{N: p.number()}
}

func (p *parser) pair(op ExprOp) *Expr {
	p.expect("(")
	x := p.expr()
	p.expect(",")
	y := p.expr()
	p.expect(")")
	return &Expr{Op: op, X: x, Y: y}
}

func (p *parser) number() int64 {
	n, err := strconv.ParseInt(p.token, 0, 64)
	if err != nil {
		p.expected("a number, a parameter or len(parameter)")
	}
	p.next()
	return n
}

// size reads "[n]", or "[?]" for which it returns nil.
func (p *parser) size() *Expr {
	p.expect("[")
	var x *Expr
	if !p.accept("?") {
		x = p.expr()
	}
	p.expect("]")
	return x
}

// interval reads "a..b", where either side may be left out, or a single value.
func (p *parser) interval() (low, high *Expr) {
	if p.atExpr() {
		low = p.expr()
	}
	if !p.accept("..") {
		return low, low
	}
	if p.atExpr() {
		high = p.expr()
	}
	return low, high
}
