package program

import (
	"context"
	"slices"
	"sync"

	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/report"
)

// View is a unit as a part of one program. It is safe for concurrent use.
type View struct {
	pipeline  Pipeline
	program   *Program
	unit      *unit.Unit
	functions []*function // the user's
	reporter  *report.Reporter

	mismatched *unit.Unit // if set, nothing is proved

	sources sync.Map // path -> *source.File
	settled sync.Map // *function -> *report.Function
}

func newView(p Pipeline, prog *Program, u *unit.Unit, options Options) *View {
	v := &View{pipeline: p, program: prog, unit: u, mismatched: prog.mismatched(u)}
	for _, f := range prog.byUnit[u] {
		if !f.System {
			v.functions = append(v.functions, f)
		}
	}
	strictness := max(options.Strictness, report.StrictnessOf(u.Config.Strict, u.Config.StrictOpen))
	v.reporter = report.New(places{v}, report.Options{Strictness: strictness, Callers: options.Callers, Bounds: u.Bounds})
	return v
}

func (v *View) function(f *function) *report.Function {
	known, ok := v.settled.Load(f)
	if !ok {
		result := f.outcome.Result
		if v.program.fallback {
			bare := *result
			bare.Findings, result = nil, &bare
		}
		known, _ = v.settled.LoadOrStore(f, v.withhold(&report.Function{
			Symbol: f.symbol, Name: f.Name, Position: report.Position(f.Pos),
			Result: result, Verdicts: v.program.verdicts(f), Open: v.program.open(f),
		}))
	}
	return known.(*report.Function)
}

// places is the [report.Program] of a view. A view outlives the request that
// made it, so unpacking is not tied to that request's context.
type places struct{ *View }

func (v places) Position(symbol ir.Symbol, at ir.Loc) report.Position {
	f := v.program.bySymbol[symbol]
	if f == nil {
		return report.Position{}
	}
	return v.seenIn(f.unit, report.Position(f.unit.Position(context.Background(), f.index, at)))
}

func (v places) GlobalPosition(symbol ir.Symbol) report.Position {
	g, ok := v.program.globals[symbol]
	if !ok {
		return report.Position{}
	}
	// Many units may hold the same literal.
	if pos := v.unit.GlobalPosition(context.Background(), symbol); pos.Line > 0 || g.Name == "" {
		return report.Position(pos)
	}
	return v.seenIn(g.unit, report.Position(g.unit.GlobalPosition(context.Background(), symbol)))
}

// seenIn notes which text a position in another unit refers to.
func (v places) seenIn(u *unit.Unit, pos report.Position) report.Position {
	if u != v.unit && v.unit.Text(pos.File) == nil {
		if _, known := v.sources.Load(pos.File); !known && u.Text(pos.File) != nil {
			v.sources.LoadOrStore(pos.File, u.Text(pos.File).Source())
		}
	}
	return pos
}

func (v places) Source(path string) *source.File {
	known, ok := v.sources.Load(path)
	if !ok {
		text := v.unit.Text(path)
		if text == nil {
			return nil
		}
		known, _ = v.sources.LoadOrStore(path, text.Source())
	}
	return known.(*source.File)
}

func (v places) Function(symbol ir.Symbol) *report.Function {
	f := v.program.bySymbol[symbol]
	if f == nil {
		return nil
	}
	v.seenIn(f.unit, report.Position(f.Pos))
	return v.function(f)
}

// An edge says that one function may call another.
type edge struct{ caller, callee *function }

// indexCallers goes by definition, since each file has its own copy of a header's
// function. It includes the calls that never run, since those have findings too.
func (p *Program) indexCallers() map[definition][]edge {
	index := map[definition][]edge{}
	for _, f := range p.functions {
		for _, symbol := range p.solution.Callees(f.symbol) {
			if callee := p.bySymbol[symbol]; callee != nil {
				key := definitionOf(callee.Function)
				index[key] = append(index[key], edge{f, callee})
			}
		}
	}
	return index
}

func (v places) Callers(symbol ir.Symbol) (callers []report.Caller) {
	for _, e := range v.program.callers()[definitionOf(v.program.bySymbol[symbol].Function)] {
		handsOn := slices.ContainsFunc(e.caller.outcome.Result.Settled, func(c proof.Call) bool {
			return c.Callee == e.callee.symbol && slices.ContainsFunc(c.Proofs, func(p proof.Proof) bool { return len(p.Needs) > 0 })
		})
		callers = append(callers, report.Caller{Function: v.Function(e.caller.symbol), HandsOn: handsOn, Calls: func() []ir.Loc { return v.calls(e) }})
	}
	return callers
}

// calls returns where the caller is sure to call the callee.
func (v places) calls(e edge) (calls []ir.Loc) {
	oracle := v.program.solution.Oracle(e.caller.symbol)
	v.read(e.caller, func(fn *ir.Func) {
		for _, call := range fn.Values {
			if call.Op != ir.OpCall {
				continue
			}
			if targets, _ := oracle.Targets(call.ID); slices.Equal(targets, []ir.Symbol{e.callee.symbol}) {
				calls = append(calls, call.Loc)
			}
		}
	})
	return calls
}

func (v places) Locate(symbol ir.Symbol, instr ir.ID) (at ir.Loc) {
	v.read(v.program.bySymbol[symbol], func(fn *ir.Func) { at = fn.Values[instr].Loc })
	return at
}

// read calls use with the IR of f. If that cannot be had, f has no places, as in Position.
func (v places) read(f *function, use func(*ir.Func)) {
	_ = v.pipeline.withBody(context.Background(), f.unit, f.index, false, use)
}
