package pointsto

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
)

// Program is a set of linked files.
type Program struct {
	Funcs   []Function   // one for each symbol, in any order
	Globals []*ir.Global // a symbol may repeat: a definition wins over a declaration
	// Aliases are further names of globals.
	Aliases map[ir.Symbol]ir.Symbol
	// Model returns the model by which calls of a function are treated, or nil.
	Model func(ir.Symbol) *libc.Model
	// Library, if set, reports whether a name that nothing defines, and that is not [Standard],
	// belongs to an installed library, which knows none of the program's names.
	Library func(ir.Symbol) bool
	// Shared are names that unseen code uses, even if the program is closed.
	Shared []ir.Symbol
	// Open gives the program unseen callers even if it has main.
	Open bool
	// Cancelled, if set, is polled. Once it is true the solver hurries to a coarse answer.
	Cancelled func() bool
}

// Function is a function with a body.
type Function struct {
	Symbol      ir.Symbol
	External    bool
	Exposed     bool         // it has callers that no code shows, as a constructor does
	Weak        bool         // a file outside the program may replace it
	Constraints *Constraints // nil if the body cannot be read; it may then do anything
}

const mainSymbol ir.Symbol = "main"

// symbol is a name of the program. It does not change while a solver runs.
type symbol struct {
	name    ir.Symbol
	id      int32
	global  *ir.Global
	model   *libc.Model
	missing bool // the program lacks a file that defines it

	// Of a function with a body.
	body     *Constraints
	external bool
	weak     bool
	exposed  bool
	refs     []*symbol // body.Symbols
	used     bool      // another function or a global names it
	frees    bool      // it is a wrapper that releases an argument
	weight   int       // of a wrapper that is cloned for each call, else 0
}

// linked is a program whose names are resolved.
type linked struct {
	byName  map[ir.Symbol]*symbol
	symbols []*symbol
	funcs   []*symbol // with a body, by name
	globals []*symbol // by name, without literals
	shared  []ir.Symbol
	size    int
	open    bool
	damaged bool // some body cannot be read
}

func linkProgram(p Program) *linked {
	k := &linked{byName: make(map[ir.Symbol]*symbol, len(p.Funcs)+len(p.Globals)), shared: p.Shared}
	for _, g := range p.Globals {
		if target, ok := p.Aliases[g.Symbol]; ok && target != g.Symbol {
			continue
		}
		sym := k.declare(g.Symbol)
		if sym.global == nil && !isText(g) {
			k.globals = append(k.globals, sym)
		}
		if sym.global == nil || outranks(g, sym.global) {
			sym.global = g
		}
	}
	for name, target := range p.Aliases {
		if sym := k.byName[target]; sym != nil {
			k.byName[name] = sym
		}
	}
	for _, f := range p.Funcs {
		if f.Constraints == nil {
			k.damaged = true
			continue
		}
		sym := k.declare(f.Symbol)
		sym.body, sym.external, sym.weak, sym.exposed = f.Constraints, f.External, f.Weak, f.Exposed
		k.funcs = append(k.funcs, sym)
		k.size += len(sym.body.Terms)
	}
	byName := func(a, b *symbol) int { return cmp.Compare(a.name, b.name) }
	slices.SortFunc(k.funcs, byName)
	slices.SortFunc(k.globals, byName)
	k.resolve()
	for _, sym := range k.symbols {
		if sym.global == nil && p.Model != nil {
			sym.model = p.Model(sym.name)
		}
		defined := sym.body != nil || sym.model != nil || sym.global != nil && sym.global.Defined
		sym.missing = !defined && !p.installed(sym.name)
		// An unseen file may override it, and then do anything.
		k.open = k.open || sym.weak && sym.used
	}
	k.exposeTables()
	main := k.byName[mainSymbol]
	k.open = k.open || p.Open || k.damaged || main == nil || main.body == nil
	findWrappers(k.funcs)
	return k
}

func (p Program) installed(name ir.Symbol) bool {
	return Standard(name) || p.Library != nil && p.Library(name)
}

// exposeTables finds the functions in tables that nothing names: vectors, and
// what is registered through a section. Something outside the C files reads those.
func (k *linked) exposeTables() {
	seen := map[*symbol]bool{}
	queue := slices.DeleteFunc(slices.Clone(k.globals), func(g *symbol) bool { return !g.global.External || g.used })
	for len(queue) > 0 {
		sym := pop(&queue)
		if seen[sym] {
			continue
		}
		if seen[sym] = true; sym.global == nil {
			sym.exposed = true
			continue
		}
		for _, c := range sym.global.Init {
			if c.Target != "" {
				queue = append(queue, k.byName[c.Target])
			}
		}
	}
}

// outranks reports whether a linker would prefer g to another declaration of
// the global. Of tentative definitions it takes the largest.
func outranks(g, other *ir.Global) bool {
	if g.Defined != other.Defined {
		return g.Defined
	}
	return cmp.Or(cmp.Compare(len(g.Init), len(other.Init)), cmp.Compare(g.Size, other.Size)) > 0
}

func (k *linked) declare(name ir.Symbol) *symbol {
	sym := k.byName[name]
	if sym == nil {
		sym = &symbol{name: name, id: int32(len(k.symbols))}
		k.byName[name], k.symbols = sym, append(k.symbols, sym)
	}
	return sym
}

func (k *linked) resolve() {
	for _, f := range k.funcs {
		f.refs = make([]*symbol, len(f.body.Symbols))
		for i, name := range f.body.Symbols {
			f.refs[i] = k.declare(name)
			f.refs[i].used = f.refs[i].used || f.refs[i] != f
		}
	}
	for _, g := range k.globals {
		for _, c := range g.global.Init {
			if c.Target != "" {
				k.declare(c.Target).used = true
				k.size++
			}
		}
	}
}

// callee returns the function that a call of f names, or nil if it is indirect.
func (f *symbol) callee(c *Call) *symbol {
	if t := f.body.Terms[c.Callee]; t.Kind == Named && f.refs[t.Arg].global == nil {
		return f.refs[t.Arg]
	}
	return nil
}
