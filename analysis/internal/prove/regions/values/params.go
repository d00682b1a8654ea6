package values

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// BindParams gives each parameter its atom or its object.
func (ev *Evaluator) BindParams() {
	for _, p := range ev.IR.Params {
		switch {
		case ev.bindMainParam(p):
		case p.Type.Kind == ir.Int:
			a, at := ev.World.New(ranges.Entry, sym.Machine(int(p.Type.Bits), !ev.unsigned[p.ID]), 0)
			at.Owner = &Origin{Param: p, Facet: IntFacet(!ev.unsigned[p.ID])}
			ev.Set(p, Value{E: a.Expr(), Fits: Fitting(!ev.unsigned[p.ID])})
		case p.Type.Kind == ir.Ptr:
			o := ev.UnseenObject(Entry, ev.Here, PathOf(p))
			o.Param, o.Born.Time = p, 0
			ev.SetOrigin(o, Origin{Param: p})
			if p.Size > 0 {
				o.promise(ev.World, p.Size, p.Flags&ir.ByValue != 0)
			}
			ev.Set(p, Value{Obj: o})
		}
	}
}

// bindMainParam makes argc and argv outside input.
func (ev *Evaluator) bindMainParam(p *ir.Value) bool {
	params := ev.IR.Params
	if ev.IR.Decl.Symbol != "main" || len(params) < 2 || p.Int > 1 || params[0].Type != (ir.Type{Kind: ir.Int, Bits: 32}) || params[1].Type.Kind != ir.Ptr {
		return false
	}
	source := &evidence.Step{Kind: evidence.Input, Place: evidence.Place{Func: "main"}}
	if p.Var != nil {
		source.Place.At, source.Name = p.Var.Loc, p.Var.Name
	}
	if p.Int == 0 {
		const mostArguments = 1 << 28
		a, at := ev.World.New(ranges.Input, sym.Between(1, mostArguments), 0)
		at.Source = source
		ev.Set(p, Value{E: a.Expr(), Fits: FitsBoth})
		return true
	}
	argc := ev.Value(params[0]).E
	o := ev.SizedObject(Foreign, argc.Plus(1).Times(ev.IR.Target.Pointer), ev.Here, PathOf(p))
	o.Site, o.Input, o.Argc, o.Born.Time = p, source, argc.Atom(), 0
	ev.Set(p, Value{Obj: o})
	return true
}
