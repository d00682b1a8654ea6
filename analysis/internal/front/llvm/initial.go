package llvm

import (
	"strings"

	"fencepost/analysis/internal/ir"
)

// resolver reads the initial contents of variables and the targets of aliases.
type resolver struct {
	m           *Module
	definitions map[*Symbol]*definition
	seen        map[string]int
	literals    map[ir.Symbol]*ir.Global
	depth       int
}

func (r *resolver) resolve(sym *Symbol) {
	if sym.state != unresolved {
		return
	}
	sym.state = resolving
	d := r.definitions[sym]
	p := &parser{cursor: d.value, m: r.m, depth: r.depth}
	r.depth++
	if err := catch(func() { r.read(sym, d, p) }); err != nil {
		r.giveUp(sym)
	}
	r.depth--
	sym.state = resolved
}

// giveUp leaves the contents of a variable unknown, and all that they mention exposed.
func (r *resolver) giveUp(sym *Symbol) {
	if g := sym.Global; g != nil {
		g.Defined, g.Init = false, nil
	}
	for _, after := range strings.Split(sym.text, "@")[2:] {
		c := cursor{text: after}
		r.exposeAll(Operand{Symbol: r.m.symbols[c.label()]})
	}
}

func (r *resolver) read(sym *Symbol, d *definition, p *parser) {
	p.enter()
	switch g := sym.Global; {
	case d.alias:
		r.alias(sym, p)
	case g == nil || sym.linkage.declared:
	case strings.HasPrefix(sym.name, "llvm."):
		// The lists of constructors, destructors and what is marked as used.
		r.exposeAll(p.operand(d.typ))
	case !g.Defined:
		r.exposeAll(p.operand(d.typ))
	default:
		// The linker gathers a section, so code may reach what is in it without its name.
		if strings.Contains(sym.text, `, section "`) && !madeUp(sym) {
			contents := *p
			r.exposeAll(contents.operand(d.typ))
			g.External = true
		}
		r.cells(p, sym, d.typ, 0)
		if madeUp(sym) {
			r.nameByContents(sym)
		}
	}
}

// alias makes a symbol stand for its target, unless another definition may replace it.
func (r *resolver) alias(sym *Symbol, p *parser) {
	p.expect(',')
	start := p.pos
	t := p.m.layout.pointer
	isExpression := opcodes[p.word()].syntax != 0 // which stands without a type
	if p.pos = start; !isExpression {
		t = p.typ()
	}
	o := p.operand(t)
	r.exposeAll(o)
	if target, offset := o.Constant(); target != nil && offset == 0 && !sym.linkage.replaceable {
		r.resolve(target)
		*sym = *target
	}
}

// exposeAll records that what a constant mentions is reachable in ways that no analysis sees.
func (r *resolver) exposeAll(o Operand) {
	if o.Expr != nil {
		for _, a := range o.Expr.Args {
			r.exposeAll(a)
		}
	}
	switch sym := o.Symbol; {
	case sym == nil:
	case sym.fn != nil:
		sym.fn.Exposed = true
	case sym.Global != nil && !madeUp(sym):
		sym.Global.External = true
	}
}

// cells appends to the contents of a variable the constant of type t at the cursor. A large table is never held as operands.
func (r *resolver) cells(p *parser, sym *Symbol, t *Type, offset int64) {
	if b := p.peek(); t.IsAggregate() && (b == '[' || b == '{' || b == '<') {
		i := int64(0)
		p.elements(func() {
			part, at := t.Part(i)
			if p.typ(); part == nil {
				p.fail("too many fields")
			}
			r.cells(p, sym, part, offset+at)
			i++
		})
		return
	}
	start := p.pos
	o := p.operand(t)
	cell := ir.Cell{Offset: offset, Size: t.StoreSize()}
	if o.Kind == Expression && t.Size == r.m.Target.Pointer && (o.Expr.Op == ir.OpPtrToInt || o.Expr.Op == ir.OpIntToPtr) {
		o = o.Expr.Args[0]
	}
	target, into := o.Constant()
	switch {
	case o.Kind == Zero || o.Kind == Undefined || (o.Kind == Number || o.Kind == Float) && o.Int == 0 ||
		o.Kind == Unmodelled && isZeroFloat(p.text[start:p.pos]):
		return
	case o.Kind == Number && cell.Size <= 8:
		cell.Int = o.Int
	case o.Kind == Float:
		cell.Int, cell.Unknown, cell.Float = o.Int, true, true
	case o.Kind == Bytes:
		if cell.Bytes = unescape(o.Expr.Name); int64(len(cell.Bytes)) != cell.Size {
			p.fail("a string of the wrong length")
		}
	case target != nil:
		cell.Target, cell.Int = r.symbolOf(target), into
		cell.Unknown = cell.Target == ""
		cell.PartStart, cell.PartSize, cell.PartIsRow = target.Shape.ArrayMemberAt(into, sym.Shape.pointeeSizeAt(offset))
		if target.Decl != nil {
			cell.Struct, cell.At = sym.Shape.memberAt(offset)
		}
	default:
		cell.Unknown = true
		r.exposeAll(o)
	}
	if cell.Size > 0 {
		sym.Global.Init = append(sym.Global.Init, cell)
	}
}

// isZeroFloat knows both spellings, such as 0.000000e+00 and 0xK00000000000000000000.
func isZeroFloat(text string) bool { return strings.Trim(text, " 0.e+xHKLMR") == "" }

// symbolOf returns the final name of a symbol; it is empty for a literal that contains its own address.
func (r *resolver) symbolOf(sym *Symbol) ir.Symbol {
	if d := r.definitions[sym]; d != nil && (d.alias || madeUp(sym)) {
		if r.resolve(sym); sym.state != resolved {
			return ""
		}
	}
	return sym.symbol()
}

func (s *Symbol) symbol() ir.Symbol {
	if s.Decl != nil {
		return s.Decl.Symbol
	}
	return s.Global.Symbol
}
