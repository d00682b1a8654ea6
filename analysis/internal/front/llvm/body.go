package llvm

import (
	"fmt"
	"strings"
	"sync"

	"fencepost/analysis/internal/ir"
)

// Body is a parsed function. Its parameters, results and labels share one
// numbering, that of the locals.
type Body struct {
	Params []Param
	Blocks []Block // the entry first
	Locals int

	instrs   []Instr
	operands []Operand
	labels   []int32
	named    map[string]int32
	numbered []int32 // one more than the local that is written %N
	line     ir.Loc
}

// Param is a parameter of a function.
type Param struct {
	Local   int32
	Type    *Type
	Size    int64 // the bytes that it is promised to point to
	ByValue bool
	Result  bool // it points to where the result goes
}

// Block is a basic block. Its last instruction is a terminator.
type Block struct {
	Label  int32
	Instrs []Instr
}

var bodies = sync.Pool{New: func() any { return new(Body) }}

// Parse parses the function. An instruction that cannot be read is no error: see [Instr.Unknown].
func (f *Func) Parse() (*Body, error) {
	b := bodies.Get().(*Body)
	const cheapToClear = 1024
	if b.named == nil || b.Locals > cheapToClear {
		b.named = map[string]int32{}
	}
	clear(b.named)
	*b = Body{
		Params: b.Params[:0], Blocks: b.Blocks[:0], named: b.named, numbered: b.numbered[:0],
		instrs: b.instrs[:0], operands: b.operands[:0], labels: b.labels[:0], line: 1,
	}
	// Blocks are views of the instructions, which therefore must not move.
	if lines := strings.Count(f.text, "\n"); cap(b.instrs) < lines {
		b.instrs = make([]Instr, 0, lines)
	}
	p := parser{cursor: cursor{text: f.text}, m: f.m, body: b}
	if err := catch(p.function); err != nil {
		return nil, fmt.Errorf("cannot read the LLVM IR of %s: %w", f.Decl.Name, err)
	}
	return b, nil
}

// Release lets the next parse reuse the body's memory.
func (b *Body) Release() { bodies.Put(b) }

// local returns the number of a name, which need not be defined yet.
func (b *Body) local(name string) int32 {
	// Numbered values count up from 0, so the table stays in proportion to the text.
	if n, end := number(name, 0); end > 0 && end == len(name) && n < 2*cap(b.instrs) && n < len(b.numbered)+64 {
		for len(b.numbered) <= n {
			b.numbered = append(b.numbered, 0)
		}
		if b.numbered[n] == 0 {
			b.numbered[n] = b.namedLocal(name, false) + 1
		}
		return b.numbered[n] - 1
	}
	return b.namedLocal(name, true)
}

func (b *Body) namedLocal(name string, remember bool) int32 {
	n, ok := b.named[name]
	if !ok {
		n = int32(b.Locals)
		b.Locals++
		if remember {
			b.named[name] = n
		}
	}
	return n
}

func (p *parser) nextLine() {
	p.line()
	p.body.line++
}

func (p *parser) function() {
	b := p.body
	p.pos = strings.IndexByte(p.text, '@')
	p.name()
	unnamed := 0
	for p.expect('('); !p.accept(')') && !p.acceptWord("..."); p.accept(',') {
		param := Param{Type: p.typ()}
		attrs := p.paramAttrs()
		if param.Size = attrs.dereferenceable; attrs.byVal != nil {
			param.Size, param.ByValue = attrs.byVal.Size, true
		} else if attrs.sret != nil {
			param.Size, param.Result = attrs.sret.Size, true
		}
		if p.peek() != '%' {
			p.fail("expected a parameter")
		}
		name := p.name()
		if name != "" && isDigit(name[0]) {
			unnamed++
		}
		param.Local = b.local(name)
		b.Params = append(b.Params, param)
	}

	first := 0
	for p.nextLine(); p.pos < len(p.text); p.nextLine() {
		start := p.pos
		switch c := p.peek(); {
		case c == '\n' || c == ';' || c == '}':
		case p.pos == start:
			b.Blocks, first = append(b.Blocks, Block{Label: b.local(p.label())}), len(b.instrs)
		case continues(p.text[start:]):
		default:
			if len(b.Blocks) == 0 {
				b.Blocks = append(b.Blocks, Block{Label: b.local(fmt.Sprint(unnamed))})
			}
			p.statement()
			b.Blocks[len(b.Blocks)-1].Instrs = b.instrs[first:]
		}
	}
	if len(b.Blocks) == 0 {
		p.fail("expected a block")
	}
}

// continues reports whether a line belongs to the instruction before it.
func continues(line string) bool {
	return strings.HasPrefix(line, "  ]") || strings.HasPrefix(line, "    ") && !strings.HasPrefix(line, "    #")
}

// statement reads an instruction or a debug record.
func (p *parser) statement() {
	b := p.body
	b.instrs = append(b.instrs, Instr{Loc: b.line, Result: -1, Type: voidType})
	in := &b.instrs[len(b.instrs)-1]
	if p.peek() == '%' {
		in.Name = p.name()
		in.Result = b.local(in.Name)
		p.accept('=')
	}
	start, operands, labels := p.pos, len(b.operands), len(b.labels)
	err := catch(func() {
		if p.peek() == '#' {
			p.record(in, p.name() == "dbg_declare")
		} else {
			p.instruction(in)
		}
	})
	if err != nil {
		p.pos, p.depth, b.line, b.operands, b.labels = start, 0, in.Loc, b.operands[:operands], b.labels[:labels]
		p.unknown(in)
	}
	in.Args, in.Labels = b.operands[operands:], b.labels[labels:]
	if in.Op == opIgnored {
		b.instrs = b.instrs[:len(b.instrs)-1]
	}
}

// unknown collects all that an unreadable instruction mentions. Its locals have no Type.
func (p *parser) unknown(in *Instr) {
	*in = Instr{Op: ir.OpClobber, Unknown: true, Loc: in.Loc, Result: in.Result, Type: voidType}
	if in.Result >= 0 {
		in.Type = &Type{Kind: Untracked}
	}
	for {
		switch c := p.peek(); {
		case c == '\n':
			if p.pos >= len(p.text) || !continues(p.text[p.pos+1:]) {
				return
			}
			p.nextLine()
		case c == '%':
			if name := p.name(); p.m.types[name] == nil {
				p.arg(Operand{Kind: Local, Int: int64(p.body.local(name))})
			}
		case c == '@':
			if sym := p.m.symbols[p.name()]; sym != nil {
				p.arg(Operand{Kind: Address, Type: p.m.layout.pointer, Symbol: sym})
			}
		case c == '"':
			p.quoted()
		case !wordBytes[c]:
			p.pos++
		case p.word() == "label" && p.peek() == '%':
			p.target()
		}
	}
}
