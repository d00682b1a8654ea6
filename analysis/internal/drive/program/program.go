package program

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"fencepost/analysis/internal/drive/memo"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/whole/callgraph"
	"fencepost/analysis/internal/whole/contracts"
	"fencepost/analysis/internal/whole/flow"
	"fencepost/analysis/internal/whole/pointsto"
)

// Program is a group of units, linked and analysed.
type Program struct {
	Group

	functions []*function // by symbol, never by position, so that moving one changes nothing
	bySymbol  map[ir.Symbol]*function
	byUnit    map[*unit.Unit][]*function
	globals   map[ir.Symbol]global
	aliases   map[ir.Symbol]ir.Symbol // to their targets
	models    map[string]*libc.Model  // of the configuration

	solution  *solution
	contracts *contracts.Set
	steps     []callgraph.Step
	strays    map[pointsto.Site]bool
	bounds    *flow.Bounds
	usesOf    func() contractUses
	callers   func() map[definition][]edge
	slots     func() slotIndex
	tables    func() map[string][]verdict.Operation
}

// function is a definition in one program.
type function struct {
	*unit.Function
	unit  *unit.Unit
	index int // in the unit

	symbol      ir.Symbol // its own, unless another definition has taken that
	replaceable bool      // a call may run another body
	number      int       // in Program.functions
	step        int       // in the bottom-up order

	outcome  *memo.Outcome
	analysed bool                           // the outcome is not a remembered one
	given    map[*function]*summary.Summary // in a cycle: the summaries that the outcome rests on
	met      []bool                         // by obligation: every caller meets it
	kept     []bool                         // the same, if the contracts hold
	founded  bool                           // the claims that it has relied on are facts
}

func newProgram(g Group) *Program {
	p := &Program{
		Group: g, bySymbol: map[ir.Symbol]*function{}, byUnit: map[*unit.Unit][]*function{},
		globals: map[ir.Symbol]global{}, aliases: map[ir.Symbol]ir.Symbol{}, models: map[string]*libc.Model{},
	}
	p.callers, p.usesOf, p.slots = sync.OnceValue(p.indexCallers), sync.OnceValue(p.indexUses), sync.OnceValue(p.indexSlots)
	p.tables = sync.OnceValue(p.indexTables)
	for _, u := range slices.Backward(g.Units) {
		maps.Copy(p.models, u.Config.Models)
	}
	for _, u := range g.Units {
		functions := make([]function, len(u.Funcs))
		judged := g.judged[u]
		for i := range u.Funcs {
			if judged != nil && !judged[i] {
				continue
			}
			functions[i] = function{Function: &u.Funcs[i], unit: u, index: i, symbol: u.Funcs[i].Symbol, replaceable: u.Funcs[i].Weak}
			p.byUnit[u] = append(p.byUnit[u], &functions[i])
		}
	}
	p.resolveGlobals()
	for _, repeatable := range []bool{false, true} {
		for _, u := range g.Units {
			for i, f := range p.byUnit[u] {
				if (f.Weak || f.Inline || f.System) == repeatable {
					p.byUnit[u][i] = p.addFunction(f)
				}
			}
		}
	}
	slices.SortFunc(p.functions, func(a, b *function) int { return cmp.Compare(a.symbol, b.symbol) })
	for i, f := range p.functions {
		wrapped := f.External && p.bySymbol[unit.WrapPrefix+f.symbol] != nil
		f.number, f.replaceable = i, f.replaceable || wrapped || g.foreign[f.symbol]
	}
	return p
}

// addFunction returns the function that stands for f: an earlier one if f only
// repeats it. A definition that loses to another is still judged, under a name
// that nothing calls.
func (p *Program) addFunction(f *function) *function {
	if first := p.bySymbol[f.symbol]; first != nil {
		if first.Pos == f.Pos && (first.Digest == f.Digest || f.Inline && !first.Inline) {
			return first
		}
		// A compiler is free to use an inline definition in place of the external one.
		first.replaceable = first.replaceable || f.Inline && !f.System
		f.symbol, f.replaceable = ir.Symbol(f.unit.Path()+":replaced:")+f.symbol, true
	}
	p.bySymbol[f.symbol], p.functions = f, append(p.functions, f)
	return f
}

// model returns the model by which calls of a function are treated, if they are.
// The user's own definition beats the library's model, and the configuration's beats both.
func (p *Program) model(symbol ir.Symbol) *libc.Model {
	name, f := string(symbol), p.bySymbol[symbol]
	if f != nil {
		name = f.Name
	}
	if model := p.models[name]; model != nil {
		return model
	}
	if f != nil && !f.System || p.foreign[symbol] || p.aliases[symbol] != "" || p.bySymbol[unit.WrapPrefix+symbol] != nil {
		return nil
	}
	return libc.Lookup(name)
}

func (p *Program) flowGraph(symbol ir.Symbol) *flow.Graph {
	if f := p.bySymbol[symbol]; f != nil && f.outcome.Summary != nil {
		return &f.outcome.Result.Flow
	}
	return nil
}
