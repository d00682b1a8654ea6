package llvm

import (
	"strings"

	"fencepost/analysis/internal/ir"
)

// The operations that LLVM has beyond those of package ir. An [Instr] uses the
// ones of ir for all that they can say; there, OpOpaque is any other pure
// instruction, and OpClobber any other that may touch memory.
const (
	OpGEP      ir.Op = 128 + iota // Elem is the source type
	OpCast                        // a bitcast or freeze: the same bits
	OpExtract                     // Args[0], then the indices
	OpInsert                      // Args[1] into Args[0], then the indices
	OpExchange                    // atomicrmw or cmpxchg on Args[0]; Elem is the type in memory
	OpDeclare                     // Args[0] is the address of Variable
	opIgnored
)

// Instr is an instruction or a constant expression.
type Instr struct {
	Op       ir.Op
	Pred     ir.Pred
	Float    ir.FloatOp
	Outcomes uint8 // for which a comparison of floats is true
	Flags    ir.Flags
	Unknown  bool // the reader did not know it: Args and Labels are all that it mentions
	Acquires bool // it is atomic, and what other threads have written shows after it
	Loc      ir.Loc
	Result   int32  // the number of the local that it defines, or -1
	Name     string // of that local; clang's names tell why it wrote the instruction
	Type     *Type
	Elem     *Type // of an alloca or an address computation

	// Args are in LLVM's order, but a store's address and a call's callee come first.
	// Those of a switch are the tested value and then the cases.
	Args []Operand

	// Labels are the successors of a terminator, with a switch's default first,
	// or the predecessors of a phi. A call that has some ends its block.
	Labels []int32

	Template string // of inline assembly, with LLVM's escapes
	Variable *Variable
	Indirect bool // Args[0] of a declaration only holds the address
}

type syntax uint8

const (
	binarySyntax syntax = 1 + iota
	compareSyntax
	castSyntax
	selectSyntax
	gepSyntax
	genericSyntax // typed operands; the forms below cannot be constants
	otherSyntax
)

// operands returns how many operands the form has, or 0 if that varies.
func (s syntax) operands() int {
	return [otherSyntax + 1]int{binarySyntax: 2, compareSyntax: 2, castSyntax: 1, selectSyntax: 3}[s]
}

type opcode struct {
	op     ir.Op
	syntax syntax
}

var opcodes = func() map[string]opcode {
	table := map[string]opcode{
		"icmp": {ir.OpCmp, compareSyntax}, "fcmp": {ir.OpOpaque, compareSyntax},
		"select": {ir.OpSelect, selectSyntax}, "getelementptr": {OpGEP, gepSyntax},
		"bitcast": {OpCast, castSyntax}, "addrspacecast": {OpCast, castSyntax},
		"ptrtoaddr": {ir.OpPtrToInt, castSyntax}, "freeze": {OpCast, otherSyntax},
	}
	for op := ir.OpAdd; op <= ir.OpXor; op++ {
		table[op.String()] = opcode{op, binarySyntax}
	}
	for op := ir.OpTrunc; op <= ir.OpIntToPtr; op++ {
		table[op.String()] = opcode{op, castSyntax}
	}
	for form, names := range map[syntax]string{
		binarySyntax:  "fadd fsub fmul fdiv frem",
		castSyntax:    "fptrunc fpext fptoui fptosi uitofp sitofp",
		genericSyntax: "fneg extractelement insertelement shufflevector",
	} {
		for name := range strings.FieldsSeq(names) {
			table[name] = opcode{ir.OpOpaque, form}
		}
	}
	return table
}()

// acquires reports whether the rest of the line names an ordering that acquires.
func (p *parser) acquires() bool {
	rest, _, _ := strings.Cut(p.text[p.pos:], "\n")
	return strings.Contains(rest, "acq") || strings.Contains(rest, "seq_cst")
}

// modifiers reads the keywords between an opcode and its first type.
func (p *parser) modifiers(in *Instr) {
	for {
		start := p.pos
		switch word := p.word(); word {
		case "nsw":
			if in.Op != ir.OpTrunc {
				in.Flags |= ir.NoSignedWrap
			}
		case "exact":
			in.Flags |= ir.Exact
		case "volatile", "atomic":
			in.Flags |= ir.Volatile
		case "inbounds", "nuw":
		case "":
			return
		default:
			if word == "ptr" || len(word) > 1 && isDigit(word[1]) || p.m.wordType(word) != nil {
				p.pos = start
				return
			}
			if in.Float == ir.FCmp {
				in.noteFloatPredicate(word)
			}
			for pred := ir.EQ; pred <= ir.UGE; pred++ {
				if word == pred.String() {
					in.Pred = pred
				}
			}
			if p.skipGroup(); word == "align" {
				p.word()
			}
		}
	}
}

func (p *parser) arg(o Operand) { p.body.operands = append(p.body.operands, o) }

// typedArg reads an operand with its type, and returns the type.
func (p *parser) typedArg() *Type {
	o := p.typedOperand()
	p.arg(o)
	return o.Type
}

// more consumes a comma, unless only an alignment or metadata follows it.
func (p *parser) more() bool {
	start := p.pos
	if p.accept(',') && p.peek() != '!' && !p.acceptWord("align") && !p.acceptWord("addrspace") {
		return true
	}
	p.pos = start
	return false
}

// target reads the name of a block.
func (p *parser) target() {
	p.acceptWord("label")
	if p.peek() != '%' {
		p.fail("expected a label")
	}
	p.body.labels = append(p.body.labels, p.body.local(p.name()))
}

// instruction reads what follows the "=", as far as it matters.
func (p *parser) instruction(in *Instr) {
	switch word := p.word(); word {
	case "load":
		in.Op = ir.OpLoad
		p.modifiers(in)
		in.Type = p.typ()
		p.expect(',')
		p.typedArg()
		in.Acquires = in.Flags&ir.Volatile != 0 && p.acquires()
	case "store":
		in.Op = ir.OpStore
		p.modifiers(in)
		value := p.typedOperand()
		p.expect(',')
		p.typedArg()
		p.arg(value)
	case "alloca":
		in.Op, in.Type = ir.OpAlloca, p.m.layout.pointer
		p.modifiers(in)
		if in.Elem = p.typ(); p.more() {
			p.typedArg()
		}
	case "tail", "musttail", "notail":
		p.expectWord("call")
		p.call(in)
	case "call":
		p.call(in)
	case "phi":
		p.phi(in)
	case "br", "switch", "indirectbr", "ret", "unreachable", "resume", "invoke", "callbr":
		p.terminator(in, word)
	case "extractvalue", "insertvalue":
		p.aggregateOp(in, word == "insertvalue")
	case "atomicrmw", "cmpxchg":
		in.Op = OpExchange
		p.modifiers(in)
		p.typedArg()
		p.expect(',')
		in.Elem = p.typedArg()
		if in.Type = in.Elem; word == "cmpxchg" {
			p.expect(',')
			p.typedArg()
			in.Type = &Type{Kind: Struct, Fields: []*Type{in.Elem, p.m.layout.integer(1)}, Offsets: []int64{0, in.Elem.Size}}
		}
		in.Acquires = p.acquires()
	case "va_arg":
		in.Op = ir.OpClobber
		p.typedArg()
		p.expect(',')
		in.Type = p.typ()
	case "fence":
		in.Op = ir.OpClobber
	case "landingpad":
		in.Op, in.Type = ir.OpOpaque, p.typ()
	default:
		p.computation(in, word)
	}
}

// computation reads an instruction that has no effect.
func (p *parser) computation(in *Instr, word string) {
	op := opcodes[word]
	if op.syntax == 0 {
		p.fail("unknown instruction")
	}
	in.Op, in.Float = op.op, floatOps[word]
	p.modifiers(in)
	if op.syntax == gepSyntax {
		in.Elem = p.typ()
		p.expect(',')
	}
	in.Type = p.typedArg()
	switch op.syntax {
	case binarySyntax, compareSyntax:
		p.expect(',')
		p.arg(p.operand(in.Type))
		if op.syntax == compareSyntax && !in.Type.vector {
			in.Type = p.m.layout.integer(1)
		}
	case castSyntax:
		p.expectWord("to")
		in.Type = p.typ()
	case selectSyntax:
		for range 2 {
			p.expect(',')
			in.Type = p.typedArg()
		}
	case gepSyntax, genericSyntax:
		for p.more() {
			p.typedArg()
		}
		if word == "extractelement" && in.Type.vector {
			in.Type = in.Type.Elem
		}
	default:
	}
}

func (p *parser) phi(in *Instr) {
	in.Op = ir.OpPhi
	p.modifiers(in)
	in.Type = p.typ()
	for more := p.peek() == '['; more; more = p.more() {
		p.expect('[')
		p.arg(p.operand(in.Type))
		p.expect(',')
		p.target()
		p.expect(']')
	}
}

func (p *parser) aggregateOp(in *Instr, insert bool) {
	in.Op, in.Type = OpExtract, p.typedArg()
	part := in.Type
	if insert {
		in.Op = OpInsert
		p.expect(',')
		p.typedArg()
	}
	for p.more() {
		i := p.count()
		if part.Kind == Array && i >= part.Len {
			p.fail("no such element")
		}
		if part, _ = part.Part(i); part == nil {
			p.fail("no such field")
		}
		p.arg(Operand{Kind: Number, Int: i})
	}
	if !insert {
		in.Type = part
	}
}

func (p *parser) terminator(in *Instr, word string) {
	switch word {
	case "br":
		if in.Op = ir.OpJump; !p.acceptWord("label") {
			in.Op = ir.OpBranch
			p.typedArg()
			p.expect(',')
			p.target()
			p.expect(',')
		}
		p.target()
	case "switch":
		in.Op = ir.OpSwitch
		p.typedArg()
		p.expect(',')
		p.target()
		p.expect('[')
		for p.nextLine(); !p.accept(']'); p.nextLine() {
			p.typedArg()
			p.expect(',')
			p.target()
		}
	case "indirectbr":
		in.Op = ir.OpJump
		p.typedOperand()
		p.expect(',')
		p.targets()
	case "invoke", "callbr":
		p.call(in)
		p.nextLine()
		p.expectWord("to")
		p.target()
		if p.acceptWord("unwind") {
			p.target()
		} else {
			p.targets()
		}
	case "ret":
		in.Op = ir.OpReturn
		if t := p.typ(); t.Kind != Void {
			p.arg(p.operand(t))
		}
	default:
		in.Op = ir.OpUnreachable
	}
}

func (p *parser) targets() {
	for p.expect('['); !p.accept(']'); p.accept(',') {
		p.target()
	}
}
