package program

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"weak"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/link"
	"fencepost/analysis/internal/whole/pointsto"
)

// solution is a points-to solution, with the hash of all that went into it.
type solution struct {
	*pointsto.Solution
	sum codec.Sum // zero if no outcome is recorded
}

// solutions finds the solutions that are still in use. Most edits leave the constraints as they were.
type solutions struct {
	bySum sync.Map // codec.Sum -> weak.Pointer[solution]
}

// records reports whether outcomes will be looked for again.
func (p *Program) records() bool {
	return p.shares || slices.ContainsFunc(p.Units, (*unit.Unit).Remembers)
}

// solve leaves a coarse solution if ctx ends.
func (p *Program) solve(ctx context.Context, known *solutions) {
	// A solution may finish its work later, for another request.
	var cancelled atomic.Bool
	stopWatching := context.AfterFunc(ctx, func() { cancelled.Store(true) })
	defer stopWatching()
	library := p.libraryNames()
	input := pointsto.Program{
		Model: p.model, Aliases: p.aliases, Shared: p.shared, Open: p.partial || p.hasAssembly(), Cancelled: cancelled.Load,
		Library: func(name ir.Symbol) bool { return slices.Contains(library, name) },
	}
	for _, f := range p.functions {
		constraints, _ := f.unit.Entries[f.index].Constraints()
		input.Funcs = append(input.Funcs, pointsto.Function{
			Symbol: f.symbol, External: f.External, Exposed: p.exposed(f, len(library) > 0), Weak: f.replaceable, Constraints: constraints,
		})
	}
	for _, symbol := range slices.Sorted(maps.Keys(p.globals)) {
		input.Globals = append(input.Globals, p.globals[symbol].Global)
	}
	if !p.records() {
		p.solution = &solution{Solution: pointsto.Solve(input)}
		return
	}
	sum := p.inputSum(input, library)
	if earlier, ok := known.bySum.Load(sum); ok {
		if p.solution = earlier.(weak.Pointer[solution]).Value(); p.solution != nil {
			return
		}
	}
	p.solution = &solution{pointsto.Solve(input), sum}
	if !stopWatching() {
		return
	}
	pointer := weak.Make(p.solution)
	known.bySum.Store(sum, pointer)
	runtime.AddCleanup(p.solution, func(sum codec.Sum) { known.bySum.CompareAndDelete(sum, pointer) }, sum)
}

// synthesised are the functions that a compiler calls in place of others, or of loops.
var synthesised = []ir.Symbol{
	"puts", "putchar", "fputs", "fputc", "fwrite", "strlen", "strchr", "strcpy", "stpcpy", "memcmp", "bcmp", "memchr", "mempcpy", "bzero",
}

// exposed reports whether f has callers that no code shows. A function that a
// system header declares may be called by the installed libraries.
func (p *Program) exposed(f *function, otherLibraries bool) bool {
	if f.Exposed || p.entries[f.symbol] {
		return true
	}
	if !f.External || f.System || f.symbol == link.Main || p.partial {
		return false
	}
	return slices.Contains(synthesised, f.symbol) || (otherLibraries || inLibc(f.symbol)) && f.unit.FromSystem(f.Name)
}

func (p *Program) inputSum(input pointsto.Program, library []ir.Symbol) codec.Sum {
	type functionInput struct {
		pointsto.Function
		constraints codec.Sum
		system      bool
	}
	all := struct {
		open      bool
		library   []ir.Symbol
		foreign   []ir.Symbol
		shared    []ir.Symbol
		aliases   [][2]ir.Symbol
		functions []functionInput
		globals   []codec.Sum
		configs   []string
	}{open: input.Open, library: library, shared: input.Shared, foreign: slices.Sorted(maps.Keys(p.foreign))}
	for _, name := range slices.Sorted(maps.Keys(p.aliases)) {
		all.aliases = append(all.aliases, [2]ir.Symbol{name, p.aliases[name]})
	}
	for i, f := range input.Funcs {
		in := functionInput{Function: f, system: p.functions[i].System}
		if f.Constraints != nil {
			in.Constraints, in.constraints = nil, f.Constraints.Hash
		}
		all.functions = append(all.functions, in)
	}
	for _, u := range p.Units {
		all.configs = append(all.configs, u.Config.Text)
	}
	for _, g := range input.Globals {
		all.globals = append(all.globals, p.globals[g.Symbol].sum)
	}
	return codec.Hash(&all)
}
