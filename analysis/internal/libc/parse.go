package libc

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Parse reads one model, such as
//
//	read(fd, buf, n): write buf[n] partial input; return -1..n input
//
// The notation is described in docs/contributing.md.
func Parse(line string) (*Model, error) {
	name, rest, found := strings.Cut(line, "(")
	if !found || len(strings.Fields(name)) != 1 {
		return nil, fmt.Errorf("model %q: expected a name and its parameters, as in \"copy(to, from, n): write to[n]; read from[n]\"", line)
	}
	return parse(strings.TrimSpace(name), rest)
}

// parse reads what follows the opening parenthesis of a model.
func parse(name, text string) (*Model, error) {
	p := &parser{rest: text}
	p.next()
	p.signature()
	m := &Model{Name: name, Params: len(p.params)}
	if p.token != "" {
		p.expect(":")
	}
	for p.token != "" {
		p.clause(m)
		if p.token != "" {
			p.expect(";")
		}
	}
	if p.err == nil {
		p.err = m.validate()
	}
	if p.err != nil {
		return nil, fmt.Errorf("model of %s: %w", name, p.err)
	}
	return m, nil
}

func (p *parser) signature() {
	for p.token != "" && p.token != ")" && !p.accept("...") {
		signed := p.accept("int")
		switch {
		case p.token == "" || !isWordByte(p.token[0]) || isDigit(p.token[0]):
			p.expected("the name of a parameter")
		case p.token != "_" && slices.Contains(p.params, p.token):
			p.fail("two parameters are named %q", p.token)
		}
		p.params, p.signed = append(p.params, p.next()), append(p.signed, signed)
		if !p.accept(",") {
			break
		}
	}
	p.expect(")")
}

func (p *parser) clause(m *Model) {
	switch word := p.next(); word {
	case "read", "write":
		m.Buffers = append(m.Buffers, p.buffer(word == "write"))
	case "return":
		p.once(word, m.Result != Result{})
		m.Result = p.result()
	case "printf", "vprintf", "scanf", "vscanf":
		p.once("format", m.Format != nil)
		m.Format = &Format{Arg: p.param(), Scan: strings.HasSuffix(word, "scanf"), List: word[0] == 'v', Source: -1}
		if m.Format.Scan && p.accept("from") {
			m.Format.Source = p.param()
		}
		m.Format.Sized = m.Format.Scan && p.accept("sized")
	case "call":
		p.once(word, m.Callback != nil)
		m.Callback = p.callback()
		for c := m.Callback; p.accept("or"); c = c.Or {
			c.Or = p.callback()
		}
	case "free":
		m.Frees = append(m.Frees, p.param())
	case "keep":
		m.Keeps = append(m.Keeps, p.pointer())
		if p.accept("in") {
			m.KeptIn = p.name("a state")
		}
	case "hooks":
		m.Hooks = p.name("a state")
	case "uses":
		m.Uses = append(m.Uses, p.names("a state")...)
	case "records":
		m.Records = append(m.Records, p.names("a struct")...)
	case "scatter", "gather":
		p.once("scatter or gather", m.Vectors != nil)
		m.Vectors = &Vectors{Arg: p.param(), Write: word == "scatter"}
		if p.accept("[") {
			m.Vectors.Count = p.expr()
			p.expect("]")
		}
	case "sets":
		m.Sets = p.name("a global")
	case "changes":
		for more := true; more; more = p.inClause() {
			m.ChangesThrough = p.accept("*") || m.ChangesThrough
			m.Changes = append(m.Changes, p.name("a global"))
		}
	case "success":
		m.Success = &Expr{N: p.number()}
	case "pointers":
		m.PointerBits = int(p.number())
	case "wide":
		m.Wide = true
	case "disjoint":
		m.Disjoint = true
	case "noreturn":
		m.NoReturn = true
	case "assume":
		m.Assumes = true
	default:
		p.fail("unknown clause %q: expected read, write, return, free, keep, call, sets, changes, uses, hooks, "+
			"printf, vprintf, scanf, vscanf, scatter, gather, records, success, pointers, wide, disjoint, noreturn or assume", word)
	}
}

func (p *parser) once(clause string, seen bool) {
	if seen {
		p.fail("more than one %s clause", clause)
	}
}

func (p *parser) buffer(write bool) Buffer {
	b := Buffer{Arg: p.pointer(), Write: write}
	if write || p.token == "[" {
		b.Size = p.size()
	} else {
		b.Size = &Expr{Op: Add, X: &Expr{Op: Len, N: int64(b.Arg)}, Y: &Expr{N: 1}}
	}
	b.Implicit = b.Arg >= Indirect && b.Size == nil
	for p.inClause() {
		switch {
		case p.accept("at"):
			b.Offset = p.expr()
		case p.accept("partial"):
			b.Partial = true
		case p.accept("optional"):
			b.Optional = true
		case p.accept("implicit"):
			b.Implicit = true
		case write:
			p.content(&b)
		case p.accept("unless"):
			b.Unless = p.mask()
		default:
			p.expected(`at, partial, optional, implicit, unless or ";"`)
		}
	}
	return b
}

func (p *parser) content(b *Buffer) {
	switch {
	case p.accept("copy"):
		b.Content, b.From = Copied, p.param()
	case p.accept("text"):
		b.Content, b.From = CopiedText, p.param()
	case p.accept("fill"):
		b.Content, b.From = Filled, p.param()
	case p.accept("pointer"):
		b.Content, b.From = PointerInto, p.pointer()
		if p.accept("[") {
			b.Span = p.expr()
			p.expect("]")
		}
		if p.accept("radix") {
			b.Radix = p.expr()
		}
	case p.accept("lower"):
		b.Content = Lowered
	case p.accept("past"):
		b.Content, b.From = PointerPast, p.pointer()
	case p.accept("zero"):
		b.Content = Zeroed
	case p.accept("input"):
		b.Content = Input
		if p.accept("unless") {
			b.Unless = p.mask()
		}
	case p.accept("shuffle"):
		b.Content = Shuffled
	case p.accept("new"):
		b.Content, b.From = Allocated, -1
		p.expect("[")
		if !p.accept("?") {
			b.From = p.param()
		}
		p.expect("]")
		b.Reuses = p.accept("reuses")
	case p.accept("length"):
		if b.AtMost = p.accept("<="); !b.AtMost {
			p.expect("=")
		}
		b.Length = p.expr()
	default:
		p.expected(`at, partial, optional, implicit, copy, text, fill, pointer, past, lower, zero, input, shuffle, new, length or ";"`)
	}
}

func (p *parser) mask() *Mask { return &Mask{Arg: p.param(), Bits: p.number()} }

func (p *parser) result() Result {
	var r Result
	switch {
	case p.accept("into"):
		r.Kind, r.Arg = Into, p.pointer()
		r.Min, r.Max = &Expr{}, &Expr{}
		if p.accept("at") {
			r.Min, r.Max = p.interval()
		}
	case p.accept("new"):
		r.Kind, r.Size = New, p.size()
	case p.accept("static"):
		r.Kind, r.Size = Static, p.size()
	case p.accept("abs"):
		r.Kind, r.Arg = Absolute, p.param()
	case p.accept("order"):
		r.Kind, r.Arg, r.Other = Order, p.param(), p.param()
		if p.inClause() {
			r.Size = p.size()
		}
	case p.accept("if"):
		r.Kind, r.Arg = Class, p.param()
		if p.accept("in") {
			r.Min, r.Max = p.interval()
		}
	default:
		r.Signed = p.accept("int")
		r.Min, r.Max = p.interval()
	}
	for p.inClause() {
		p.resultTrait(&r)
	}
	return r
}

func (p *parser) resultTrait(r *Result) {
	switch {
	case p.accept("input"):
		r.Input = true
	case (r.Kind == Into || r.Kind == New || r.Kind == Static) && p.accept("nullable"):
		r.Nullable = true
	case r.Kind == Number && p.accept("random"):
		r.Random = true
	case r.Kind == Number && p.accept("from"):
		r.Parses, r.Arg = true, p.param()
	case r.Kind == Number && p.accept("unless"):
		r.Unless = p.mask()
	case (r.Kind == Number || r.Kind == Into) && p.accept("when"):
		r.When = p.expr()
	case r.Kind == Static && p.accept("member"):
		r.Member = p.name("a member")
	case r.String && p.accept("or"):
		if r.OrArg = slices.Contains(p.params, p.token); r.OrArg {
			r.Arg = p.param()
		} else {
			r.OrKept = p.name("a parameter or a state")
		}
	case r.String && p.accept("length"):
		p.expect("<=")
		r.Length = p.expr()
	case r.Kind == Into && p.accept("finds"):
		r.Finds = p.expr()
	case (r.Kind == Static || r.Kind == Into) && p.accept("reuses"):
		r.Reuses = true
	case r.Kind == Static && p.accept("string"):
		r.String = true
	case r.Kind == New && p.accept("or"):
		r.OrArg, r.Arg = true, p.param()
	case r.Kind == New && p.accept("zero"):
		r.Zeroed = true
	case r.Kind == New && p.accept("copy"):
		r.Moves, r.Arg = true, p.param()
	case r.Kind == New && p.accept("length"):
		p.expect("=")
		r.Length = p.expr()
	default:
		p.expected([...]string{
			Number:   "a range, input, random, from, unless, when",
			Into:     "input, nullable, finds, when, reuses",
			New:      "input, nullable, zero, copy, length, or",
			Static:   "input, nullable, string, reuses, member, or, length",
			Absolute: "input",
			Class:    "input",
			Order:    "input",
		}[r.Kind] + ` or ";"`)
	}
}

func (p *parser) callback() *Callback {
	c := &Callback{Arg: p.param()}
	p.expect("(")
	for p.token != "" && p.token != ")" {
		if p.accept("_") {
			c.With = append(c.With, -1)
		} else {
			c.With = append(c.With, p.param())
		}
		if !p.accept(",") {
			break
		}
	}
	p.expect(")")
	c.Later = p.accept("later")
	return c
}

// validate rejects models whose clauses do not fit together.
func (m *Model) validate() error {
	r := m.Result
	exprs := []*Expr{r.Min, r.Max, r.Size, r.Length, r.When}
	if slices.ContainsFunc(exprs, func(e *Expr) bool { return e.Uses(Returned) }) {
		return errors.New(`a return clause cannot use "result"`)
	}
	var reads, writes bool
	for _, b := range m.Buffers {
		exprs = append(exprs, b.Offset, b.Size, b.Length, b.Span, b.Radix)
		reads, writes = reads || !b.Write, writes || b.Write
	}
	prints := m.Format != nil && !m.Format.Scan
	switch {
	case !prints && slices.ContainsFunc(exprs, func(e *Expr) bool { return e.Uses(Formatted) }):
		return errors.New(`"formatted" needs a printf or vprintf clause`)
	case m.Vectors == nil && slices.ContainsFunc(exprs, func(e *Expr) bool { return e.Uses(Total) }):
		return errors.New(`"total" needs a scatter or gather clause`)
	case m.Vectors != nil && m.Vectors.Write && !m.Writes(m.Vectors.buffers()):
		return errors.New(`"scatter" needs a write of its buffers, such as "write *vector[?]" or "write **message[?]"`)
	case m.Disjoint && (!reads || !writes):
		return errors.New(`"disjoint" needs a read and a write clause`)
	case r.Moves && r.OrArg:
		return errors.New(`a new object cannot have both "copy" and "or"`)
	case m.Assumes && m.Params == 0:
		return errors.New(`"assume" needs a parameter`)
	case r.Random && (r.Min == nil || r.Max == nil):
		return errors.New(`"random" needs both ends of a range`)
	}
	return nil
}

// buffers returns the index that stands for the buffers of the list.
func (v *Vectors) buffers() int {
	if v.Count == nil {
		return v.Arg + 2*Indirect
	}
	return v.Arg + Indirect
}

// Uses reports whether an operation occurs in e, which may be nil.
func (e *Expr) Uses(op ExprOp) bool {
	return e != nil && (e.Op == op || e.X.Uses(op) || e.Y.Uses(op))
}
