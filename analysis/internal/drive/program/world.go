package program

import (
	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/memo"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/run/search"
	"fencepost/analysis/internal/whole/callgraph"
	"fencepost/analysis/internal/whole/pointsto"
)

// world is the program as one function sees it.
type world struct {
	program *Program
	self    *function
	bodies  func(*function) *ir.Func // nil outside the analysis, where nothing is run
	awaited *callgraph.Awaited       // by self; nil with bodies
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

func (w world) Claims(owner string) []contract.Claim { return w.program.contracts.Claims(owner) }

func (w world) Public() bool { return w.program.public(w.self) }

// runnable returns the definition that a call is sure to run, or nil.
func (w world) runnable(symbol ir.Symbol) *function {
	f := w.program.bySymbol[symbol]
	if f == nil || f.replaceable || w.program.model(symbol) != nil {
		return nil
	}
	if constraints, _ := f.unit.Entries[f.index].Constraints(); constraints == nil {
		return nil
	}
	return f
}

func (w world) Describe(symbol ir.Symbol) verdict.Callee {
	f := w.runnable(symbol)
	if f == nil {
		return verdict.Callee{Model: w.program.model(symbol)}
	}
	c := verdict.Callee{Callee: search.Callee{Size: search.SizeOf(f.Instructions), Open: true}}
	// A run can reach a function that self does not wait for, through a call that closes a cycle.
	if !w.awaited.Has(f.step) {
		return c
	}
	if o := f.outcome; o != nil {
		c.Latent, c.Open, c.Fails, c.NoReturn = o.Result.Latent, o.Result.Open, o.Result.Fails, o.Summary != nil && o.Summary.NoReturn
		c.Allocates = o.Summary != nil && o.Summary.Allocates()
	}
	return c
}

func (w world) DescriptionSum(f ir.Symbol) codec.Sum { return codec.Hash(new(w.Describe(f))) }

func (w world) Body(symbol ir.Symbol) *ir.Func {
	if f := w.runnable(symbol); f != nil {
		return w.bodies(f)
	}
	return nil
}

// BodySum names a function by its unit if that has no digests. Outcomes are then shared only within one check.
func (w world) BodySum(symbol ir.Symbol) codec.Sum {
	switch f := w.runnable(symbol); {
	case f == nil:
		return codec.Sum{}
	case f.Digest == codec.Sum{}:
		return codec.Hash(new(f.unit.Key()))
	default:
		return f.Digest
	}
}

// env returns the world for an analysis that is not recorded.
func (w world) env() verdict.Env { return plainEnv{w.Oracle(), w} }

type plainEnv struct {
	pointsto.Oracle
	names
}

type names interface {
	Callee(f ir.Symbol) (*summary.Summary, *libc.Model)
	Global(g ir.Symbol) *ir.Global
	Describe(f ir.Symbol) verdict.Callee
	Body(f ir.Symbol) *ir.Func
	Operations(owner string) []verdict.Operation
	contract.Claims
}
