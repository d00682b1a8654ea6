package llvm

import (
	"encoding/hex"
	"regexp"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
)

// Symbol is a function or a global variable as this module sees it.
type Symbol struct {
	// Of a function.
	Decl   *ir.Decl
	Flags  ir.Flags  // that every call of it has
	Pure   bool      // it neither reads nor writes memory
	Result *ir.CType // nil for void, or without debug info

	// Of a variable.
	Global *ir.Global
	Shape  *Shape

	asserts bool // it reports a failed assertion
	name    string
	text    string
	node    int // its debug info, or -1
	linkage linkage
	fn      *Func
	state   resolution
	digest  digest
}

type resolution uint8

const (
	unresolved resolution = iota
	resolving
	resolved
)

// linkage is what the keywords before a symbol's type say.
type linkage struct {
	local       bool // other files cannot name it
	private     bool // clang made it up
	replaceable bool // another definition may win
	borrowed    bool // the real definition is elsewhere
	declared    bool
	optional    bool // it may be left out of the program
}

func (l *linkage) note(word string) {
	switch word {
	case "private":
		l.local, l.private = true, true
	case "internal":
		l.local = true
	case "weak", "linkonce", "externally_initialized":
		l.replaceable = true
	case "available_externally", "linkonce_odr", "weak_odr":
		l.borrowed = true
	case "external", "extern_weak":
		l.declared, l.optional = true, word == "extern_weak"
	}
}

// Globals returns the variables and literals that the module defines or declares, in file order. See also [Alias].
func (m *Module) Globals() []*ir.Global { return m.globals }

// Undefined returns the functions and variables that the module declares and does not define, in file order.
func (m *Module) Undefined() []ir.Symbol { return m.undefined }

// resolveSymbols names all symbols before it reads the initialisers, which refer to them.
func (m *Module) resolveSymbols(symbols []*Symbol) {
	seen := map[string]int{}
	var rest []*definition
	for _, sym := range symbols {
		if sym.text[0] == '@' {
			rest = append(rest, m.declareVariable(sym, seen))
		} else {
			m.declareFunction(sym)
		}
	}
	r := resolver{m: m, definitions: map[*Symbol]*definition{}, seen: seen, literals: map[ir.Symbol]*ir.Global{}}
	for _, d := range rest {
		r.definitions[d.sym] = d
	}
	for _, d := range rest {
		r.resolve(d.sym)
	}
	r.exposeToAssembly()
	for _, d := range rest {
		if g := d.sym.Global; g != nil && !strings.HasPrefix(d.sym.name, "llvm.") && m.bySymbol[g.Symbol] == nil {
			m.bySymbol[g.Symbol] = d.sym
			m.globals = append(m.globals, g)
		}
		if d.exported != "" {
			m.recordAlias(d.exported, d.sym.symbol())
		}
	}
	for _, sym := range symbols {
		sym.digest = sym.hash()
		if sym.linkage.declared && !strings.HasPrefix(sym.name, "llvm.") {
			m.undefined = append(m.undefined, r.symbolOf(sym))
		}
	}
}

// cName undoes the decoration of a name that was given with an asm label.
func cName(name string) string {
	if label, ok := strings.CutPrefix(name, "\x01"); ok {
		name, _, _ = strings.Cut(strings.TrimPrefix(label, "_"), "$")
	}
	return name
}

func (m *Module) qualify(name string, l linkage) ir.Symbol {
	if l.local {
		return ir.Symbol(m.unit + ":" + name)
	}
	return ir.Symbol(name)
}

// intrinsicName drops the suffixes that name types, such as ".p0.i64".
func intrinsicName(name string) string {
	for {
		i := strings.LastIndexByte(name, '.')
		width := strings.TrimLeft(name[i+1:], "ipfvbnx")
		if i <= len("llvm") || width == "" || width == name[i+1:] || !isDigit(width[0]) {
			return name
		}
		name = name[:i]
	}
}

func (m *Module) declareFunction(sym *Symbol) {
	p := parser{cursor: cursor{text: sym.text}, m: m}
	header := p.line()
	p.cursor = cursor{text: header}
	defined := p.word() == "define"
	sym.linkage.note(p.word())
	if p.pos = strings.IndexByte(header, '@'); p.pos < 0 {
		panic(syntaxError("expected a name in " + excerpt(header)))
	}
	p.name()
	p.skipGroup()
	variadic := strings.HasSuffix(header[:p.pos], "...)")
	attrs := p.functionAttrs()
	if attrs.naked {
		defined, m.looseAssembly = false, append(m.looseAssembly, sym.text[len(header):])
	}
	sym.linkage.declared = !defined

	name := cName(unescape(sym.name))
	if strings.HasPrefix(name, "llvm.") {
		name = intrinsicName(name)
	}
	sym.Decl = &ir.Decl{Symbol: m.qualify(name, sym.linkage), Name: name, Variadic: variadic, AllocSize: attrs.allocSize}
	sym.Flags, sym.Pure, sym.state = attrs.flags, attrs.pure, resolved
	switch strings.TrimLeft(name, "_") {
	case "setjmp", "sigsetjmp", "setjmpex", "vfork", "getcontext", "llvm.eh.sjlj.setjmp":
		sym.Flags |= ir.ReturnsTwice // clang leaves the attribute out under -ffreestanding
	case "assert", "assert2", "assert_fail", "assert_perror_fail", "assert_func", "assert_rtn", "wassert":
		sym.asserts = !defined && name[0] == '_'
	}
	if !defined || strings.HasPrefix(name, "__fencepost_") { // package build adds those, to have all functions emitted
		return
	}
	sym.node = attachment(header)
	sym.Result = m.debug.result(sym.node)
	sym.fn = &Func{
		Decl: sym.Decl, Result: sym.Result, External: !sym.linkage.local,
		Weak: sym.linkage.replaceable, Inline: sym.linkage.borrowed,
		Exposed: entryMark.MatchString(header),
		m:       m, text: withoutBinding(sym.text), node: sym.node,
	}
	m.Funcs = append(m.Funcs, sym.fn)
}

// entryMark matches the head of a function that the hardware or a linker script may lead to.
var entryMark = regexp.MustCompile(` section "|^define [^@]*(intrcc|signalcc) `)

// withoutBinding cuts off the words that only say how a call reaches an external
// function, so that a file has the same digests in a static and in a shared library.
func withoutBinding(text string) string {
	for _, word := range []string{"define ", "dso_local ", "hidden ", "protected ", "dllexport "} {
		text = strings.TrimPrefix(text, word)
	}
	return text
}

// lineArgument returns where the line number stands in a call of the symbol whose
// arguments start at text[from], or -1. That of an assertion is read as 0, or else
// a line added above would change every function that asserts.
func (s *Symbol) lineArgument(text string, from int) int {
	if !s.asserts || !strings.HasPrefix(text[from:], "(") {
		return -1
	}
	const marker = " i32 noundef "
	line, _, _ := strings.Cut(text[from:], "\n")
	if i := strings.Index(line, marker); i >= 0 {
		return from + i + len(marker)
	}
	return -1
}

// definition is a variable or an alias whose value is not read yet.
type definition struct {
	sym   *Symbol
	typ   *Type
	value cursor
	alias bool

	exported string // the name of an alias that other files can use and cannot override
}

func (m *Module) declareVariable(sym *Symbol, seen map[string]int) *definition {
	p := parser{cursor: cursor{text: sym.text}, m: m}
	p.name()
	p.expect('=')
	word := p.word()
	for ; word != "global" && word != "constant" && word != "alias" && word != "ifunc"; word = p.word() {
		if word == "" {
			p.fail("expected a variable")
		}
		sym.linkage.note(word)
		p.skipGroup()
	}
	l := &sym.linkage
	d := &definition{sym: sym, typ: p.typ(), alias: word == "alias" || word == "ifunc"}
	d.value = p.cursor
	name := cName(unescape(sym.name))
	if d.alias && !l.local && !l.replaceable {
		d.exported = name
	}
	l.replaceable = l.replaceable || word == "ifunc"

	unique := name
	if l.local && !madeUp(sym) {
		// Static locals of one name in one function are told apart by their order.
		name = withoutSuffix(name)
		unique = numbered(name, seen)
		name = name[strings.LastIndexByte(name, '.')+1:]
	}
	if d.typ.Kind == Function {
		sym.Decl = &ir.Decl{Symbol: m.qualify(unique, *l), Name: name}
		return d
	}
	g := &ir.Global{
		Symbol: m.qualify(unique, *l), Name: name, Size: d.typ.Size, Constant: word == "constant", External: !l.local,
		Defined: !l.declared && !l.replaceable && !d.alias, Optional: l.optional, PerThread: sym.isThreadLocal(),
	}
	if l.replaceable || d.alias || l.declared && d.typ.isOpen() {
		g.Size = -1
	}
	// Start-up code clears only the sections that it knows, and .noinit is one that it does not.
	if strings.Contains(sym.text, `, section "`) && !g.Constant && !madeUp(sym) && isBlank(d.value) {
		g.Defined = false
	}
	sym.Global, sym.node = g, m.debug.ref(attachment(sym.text), "var")
	if madeUp(sym) {
		g.Name = ""
	} else if sym.Shape = m.debug.shape(m.debug.ref(sym.node, "type")); sym.Shape != nil {
		g.Type = sym.Shape.C
	}
	if sym.Shape == nil {
		sym.Shape = d.typ.Shape()
	}
	g.Several = sym.Shape.Kind == ir.CArray && sym.Shape.Len > 1
	return d
}

// isBlank reports whether the value at the cursor is that of a variable without an initialiser.
func isBlank(value cursor) bool {
	word, _, _ := strings.Cut(strings.TrimSpace(value.rest()), ",")
	return word == "zeroinitializer" || word == "0" || word == "null" || word == "undef"
}

// aliasMark is in the symbol of the constant that records an alias.
const aliasMark = ":alias:"

// Alias returns the name of the alias that g records, if it does. An alias has no
// body or contents of its own, so the module lists it as a constant that holds its address.
func Alias(g *ir.Global) (name, target ir.Symbol, ok bool) {
	if !g.External && len(g.Init) == 1 && strings.HasSuffix(string(g.Symbol), aliasMark+g.Name) {
		return ir.Symbol(g.Name), g.Init[0].Target, true
	}
	return "", "", false
}

func (m *Module) recordAlias(name string, target ir.Symbol) {
	size := m.Target.Pointer
	m.globals = append(m.globals, &ir.Global{
		Symbol: ir.Symbol(m.unit + aliasMark + name), Name: name, Size: size, Defined: true, Constant: true,
		Init: []ir.Cell{{Size: size, Target: target}},
	})
}

// madeUp reports whether a variable is a literal, which has no name in C.
func madeUp(sym *Symbol) bool {
	return sym.linkage.private || strings.HasPrefix(sym.name, ".") || strings.HasPrefix(sym.name, "??_C")
}

// numbered returns the name itself the first time, and then the name with a count.
func numbered(name string, seen map[string]int) string {
	if seen[name]++; seen[name] > 1 {
		return name + "#" + strconv.Itoa(seen[name])
	}
	return name
}

// nameByContents gives a literal a symbol that no edit elsewhere changes.
// Equal constants become one global.
func (r *resolver) nameByContents(sym *Symbol) {
	g := sym.Global
	g.Symbol, g.External = "", false
	sum := sym.hash()
	name := "literal." + hex.EncodeToString(sum[:12])
	if !g.Constant {
		g.Symbol = r.m.qualify(numbered(name, r.seen), linkage{local: true})
		return
	}
	g.Symbol = ir.Symbol(name)
	if first := r.literals[g.Symbol]; first != nil {
		sym.Global = first
	} else {
		r.literals[g.Symbol] = g
	}
}
