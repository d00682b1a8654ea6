package program

import (
	"context"
	"sync"

	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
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
	v.reporter = report.New(places{v}, report.Options{Strict: options.Strict || u.Config.Strict, Bounds: u.Bounds})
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
