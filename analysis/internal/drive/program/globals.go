package program

import (
	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// global is the declaration of a variable that counts in a program.
type global struct {
	*ir.Global
	unit *unit.Unit
	sum  codec.Sum
}

// resolveGlobals keeps of each variable the declaration that says most.
func (p *Program) resolveGlobals() {
	rank := func(g *ir.Global) int {
		if !g.Defined {
			return 0
		}
		return 1 + min(len(g.Init), 1)
	}
	differing := map[ir.Symbol]bool{}
	for _, u := range p.Units {
		for i, g := range u.Globals {
			if name, target, ok := llvm.Alias(g); ok {
				p.aliases[name] = target
				continue
			}
			known, ok := p.globals[g.Symbol]
			if ok && g.Defined && known.Defined && g.Size != known.Size {
				differing[g.Symbol] = true
			}
			if !ok || rank(g) > rank(known.Global) || rank(g) == rank(known.Global) && g.Size > known.Size {
				p.globals[g.Symbol] = global{g, u, u.GlobalSum(i)}
			}
		}
	}
	// Of tentative definitions a linker takes the largest, but one with `= {0}` looks the same and wins whatever its size.
	for symbol := range differing {
		if len(p.globals[symbol].Init) == 0 {
			p.forget(symbol)
		}
	}
	for symbol := range p.foreign {
		p.forget(symbol)
	}
	// A file that uses an alias does not know whose it is.
	for name, target := range p.aliases {
		if _, used := p.globals[name]; used {
			p.forget(name)
			p.forget(target)
		}
	}
}

// forget leaves the size and contents of a variable unknown.
func (p *Program) forget(symbol ir.Symbol) {
	if g, ok := p.globals[symbol]; ok {
		unknown := *g.Global
		unknown.Defined, unknown.Size = false, -1 // Init stays, since it may still lead to functions
		p.globals[symbol] = global{&unknown, g.unit, codec.Hash(&unknown)}
	}
}
