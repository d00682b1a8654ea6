package llvm

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
)

// Signature is the head of a function.
type Signature struct {
	Symbol ir.Symbol
	Args   []Argument // as the target passes them

	// Of a definition with debug info.
	Pos    Pos
	Params []Variable // as in C; one without a name has no type either
	Result *ir.CType
}

// Argument is a parameter in the IR. It may be a piece of a struct, or lead to the result.
type Argument struct {
	Name   string // empty in a declaration
	Type   *Type
	Result bool
}

// Lookup returns the function or the variable that has a name at the level of the file, or nil.
func (m *Module) Lookup(name string) *Symbol { return m.symbols[name] }

// Signature returns that of a function that the module defines or calls, or nil.
func (m *Module) Signature(name string) *Signature {
	sym := m.symbols[name]
	if sym == nil || sym.Decl == nil || sym.text[0] == '@' {
		return nil
	}
	s := &Signature{Symbol: sym.Decl.Symbol, Result: sym.Result}
	p := parser{cursor: cursor{text: sym.text, pos: strings.IndexByte(sym.text, '@')}, m: m}
	if catch(func() { s.Args = p.arguments() }) != nil {
		return nil
	}
	if sym.fn != nil && sym.node >= 0 {
		s.Pos, s.Params = sym.fn.DeclPos(), sym.fn.parameters()
	}
	return s
}

func (p *parser) arguments() (args []Argument) {
	p.name()
	for p.expect('('); !p.accept(')') && !p.acceptWord("..."); p.accept(',') {
		arg := Argument{Type: p.typ(), Result: p.paramAttrs().sret != nil}
		if p.peek() == '%' {
			arg.Name = unescape(p.name())
		}
		args = append(args, arg)
	}
	return args
}

func (f *Func) parameters() []Variable {
	d := &f.m.debug
	types := d.list(d.ref(d.ref(f.node, "type"), "types"))
	if len(types) > 1 && types[len(types)-1] < 0 {
		types = types[:len(types)-1] // the dots
	}
	params := make([]Variable, max(0, len(types)-1))
	found := 0
	for line := range strings.Lines(f.text) {
		if found == len(params) {
			break
		}
		if at := strings.IndexByte(line, '!'); isMarker(line) && at >= 0 {
			n := reference(line[at:])
			if v, arg := d.variable(n), d.integer(n, "arg"); v != nil && 0 < arg && arg <= int64(len(params)) {
				params[arg-1] = *v
				found++
			}
		}
	}
	return params
}

// Record is a struct or a union in the debug info.
type Record struct {
	Tag   string   // empty if it has none
	Names []string // of its typedefs

	m    *Module
	node int
}

// Records returns those that are complete, and not local to a function.
func (m *Module) Records() (records []Record) {
	d := &m.debug
	names := map[int][]string{}
	for _, typedef := range d.typedefs {
		n := typedef
		for depth := 0; depth < maxNesting && strings.HasPrefix(d.node(n), "!DIDerivedType(") && d.field(n, "tag") != "DW_TAG_pointer_type"; depth++ {
			n = d.ref(n, "baseType")
		}
		if !d.isLocal(typedef) {
			names[n] = append(names[n], unescape(d.field(typedef, "name")))
		}
	}
	for _, n := range d.structs {
		if !d.isLocal(n) && d.ref(n, "elements") >= 0 {
			records = append(records, Record{Tag: unescape(d.field(n, "name")), Names: names[n], m: m, node: n})
		}
	}
	return records
}

func (d *debugInfo) isLocal(n int) bool {
	for range maxNesting {
		if n = d.ref(n, "scope"); !strings.HasPrefix(d.node(n), "!DICompositeType(") {
			break
		}
	}
	return strings.HasPrefix(d.node(n), "!DISubprogram(") || strings.HasPrefix(d.node(n), "!DILexicalBlock")
}

// Shape returns its members; it may be nil.
func (r Record) Shape() *Shape { return r.m.debug.shape(r.node) }

// HasMember reports whether the name of some member passes a test. That costs less than [Record.Shape].
func (r Record) HasMember(test func(name string) bool) bool {
	d := &r.m.debug
	return slices.ContainsFunc(d.list(d.ref(r.node, "elements")), func(n int) bool { return test(unescape(d.field(n, "name"))) })
}
