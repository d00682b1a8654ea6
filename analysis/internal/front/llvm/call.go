package llvm

import (
	"strings"

	"fencepost/analysis/internal/ir"
)

func (p *parser) call(in *Instr) {
	in.Op = ir.OpCall
	p.modifiers(in)
	if in.Type = p.typ(); in.Type.Kind == Function {
		in.Type = in.Type.Elem
	}
	lineNumber := -1
	if p.acceptWord("asm") {
		in.Op = ir.OpClobber
		for p.word() != "" {
			continue // sideeffect and its kin
		}
		in.Template = p.quoted()
		p.expect(',')
		p.quoted()
	} else {
		callee := p.operand(p.m.layout.pointer)
		if sym := callee.Symbol; sym != nil {
			if strings.HasPrefix(sym.name, "llvm.dbg.") {
				p.record(in, sym.name == "llvm.dbg.declare")
				return
			}
			lineNumber = sym.lineArgument(p.text, p.pos)
		}
		p.arg(callee)
	}
	for p.expect('('); !p.accept(')'); p.accept(',') {
		if p.acceptWord("metadata") {
			p.skipMetadata()
			continue
		}
		t := p.typ()
		attrs := p.paramAttrs()
		isLine := p.pos == lineNumber
		o := p.operand(t)
		if isLine && o.Kind == Number && o.Int > 0 {
			o.Int = 0
		}
		o.ByVal, o.Result = attrs.byVal, attrs.sret != nil
		p.arg(o)
	}
	in.Flags = p.functionAttrs().flags
}

// skipMetadata skips an argument such as !3, !"round.dynamic" or !DIExpression().
func (p *parser) skipMetadata() {
	if p.peek() != '!' {
		p.typedOperand()
		return
	}
	p.name()
	p.skipGroup()
}

// record reads the arguments of a debug record, or of the call that older versions write for it.
func (p *parser) record(in *Instr, declares bool) {
	in.Op = opIgnored
	p.expect('(')
	if p.acceptWord("metadata"); !declares || p.peek() == '!' {
		return
	}
	p.typedArg()
	p.expect(',')
	p.acceptWord("metadata")
	p.expect('!')
	in.Variable = p.m.debug.variable(int(p.count()))
	p.expect(',')
	p.acceptWord("metadata")
	p.peek()
	in.Indirect = strings.HasPrefix(p.rest(), "!DIExpression(DW_OP_deref)")
	if in.Variable != nil && (in.Indirect || strings.HasPrefix(p.rest(), "!DIExpression()")) {
		in.Op = OpDeclare
	}
}
