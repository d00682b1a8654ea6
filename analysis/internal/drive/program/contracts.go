package program

import (
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/contracts"
	"fencepost/analysis/internal/whole/link"
)

// infer finds the contracts of the program.
func (p *Program) infer() {
	input := contracts.Program{Global: func(g ir.Symbol) *ir.Global { return p.globals[g].Global }}
	for _, f := range p.functions {
		if !f.System {
			input.Funcs = append(input.Funcs, contracts.Function{Symbol: f.symbol, Public: p.public(f), Observations: f.unit.Entries[f.index].Observations()})
		}
	}
	for _, u := range p.Units {
		input.Stated = append(input.Stated, u.Stated()...)
	}
	p.contracts = contracts.Infer(input)
}

// public reports whether code out of sight chooses the arguments of f. A leading underscore says that it is not meant to.
func (p *Program) public(f *function) bool {
	return f.symbol != link.Main && p.open(f) && !strings.HasPrefix(string(f.symbol), "_")
}

func (v places) Contract(claim contract.Claim) *contract.Contract {
	return v.program.contracts.Find(claim)
}

func (v places) Contracts(owner string) []contract.Contract { return v.program.contracts.Of(owner) }
