package program

import (
	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/drive/memo"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/prove/verdict"
	"fencepost/analysis/internal/whole/pointsto"
)

// world is the program as one function sees it.
type world struct {
	program *Program
	self    *function
}

func (w world) Oracle() pointsto.Oracle { return w.program.solution.Oracle(w.self.symbol) }

func (w world) SolutionSum() codec.Sum { return w.program.solution.sum }

// outcome returns nil for a callee whose summary is not to be used. One in a
// later step may be done already, but to use it would make results depend on timing.
func (w world) outcome(callee ir.Symbol) *memo.Outcome {
	if f := w.program.bySymbol[callee]; f != nil && !f.replaceable && f.step <= w.self.step {
		return f.outcome
	}
	return nil
}

func (w world) Callee(f ir.Symbol) (*summary.Summary, *libc.Model) {
	if model := w.program.model(f); model != nil {
		return nil, model
	}
	if outcome := w.outcome(f); outcome != nil {
		return outcome.Summary, nil
	}
	return nil, nil
}

func (w world) CalleeSum(f ir.Symbol) codec.Sum {
	if model := w.program.model(f); model != nil {
		return codec.Hash(model)
	}
	if outcome := w.outcome(f); outcome != nil {
		return outcome.SummarySum
	}
	return codec.Sum{}
}

func (w world) Global(symbol ir.Symbol) *ir.Global { return w.program.globals[symbol].Global }

func (w world) GlobalSum(symbol ir.Symbol) codec.Sum { return w.program.globals[symbol].sum }

// env returns the world for an analysis that is not recorded.
func (w world) env() verdict.Env { return plainEnv{w.Oracle(), w} }

type plainEnv struct {
	pointsto.Oracle
	names
}

type names interface {
	Callee(f ir.Symbol) (*summary.Summary, *libc.Model)
	Global(g ir.Symbol) *ir.Global
}
