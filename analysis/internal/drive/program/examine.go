package program

import (
	"context"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/whole/flow"
)

// Examined is all that the analysis of a program says of one function.
type Examined struct {
	Unit  *unit.Unit
	Index int // in the unit
	Dead  bool

	IR        *ir.Func
	Inspector *proof.Inspector
	Result    *verdict.Result
	Verdicts  []verdict.Verdict         // the final ones, by access
	Bounds    func(node int) flow.Range // of a node of Result.Flow
}

// Examine calls use, in parallel, with each function that was not given up.
// Unlike elsewhere, a fault in one function is an error.
func (p Pipeline) Examine(ctx context.Context, prog *Program, use func(Examined)) error {
	return p.Pool.Each(ctx, len(prog.functions), func(i int) error {
		f := prog.functions[i]
		if f.outcome.Summary == nil {
			return nil
		}
		fn, err := f.unit.Lower(ctx, f.index, false)
		if err != nil {
			return err
		}
		return p.contain(f.Name, func() {
			use(Examined{
				Unit: f.unit, Index: f.index, Dead: prog.solution.Dead(f.symbol),
				IR: fn, Inspector: proof.Inspect(fn, world{program: prog, self: f}.env()),
				Result: f.outcome.Result, Verdicts: prog.verdicts(f),
				Bounds: func(node int) flow.Range { return prog.bounds.Of(f.symbol, node) },
			})
		})
	})
}

// Contract is a contract of a program.
type Contract struct {
	contract.Contract
	Fact bool // it is proved wherever it is owed
}

// Contracts returns the stated and the inferred ones, by slot.
func (p *Program) Contracts() []Contract {
	list := make([]Contract, len(p.contracts.All))
	for i, c := range p.contracts.All {
		list[i] = Contract{c, p.fact(&p.contracts.All[i])}
	}
	return list
}

// Model returns the model by which calls of a function are treated, or nil.
func (p *Program) Model(symbol ir.Symbol) *libc.Model { return p.model(symbol) }

// Defines reports whether the program has a body for a function.
func (p *Program) Defines(symbol ir.Symbol) bool { return p.bySymbol[symbol] != nil }
