package proof

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
)

// Never reports whether an instruction is known not to run, or with prove, whether the prover can show that.
func (in *Inspector) Never(v *ir.Value, prove bool) bool {
	f := in.ask()
	s := f.ScopeAt(v)
	return s.Dead || prove && !f.World.Reachable(s)
}

// Range returns the tightest constant bounds that the prover or a hover gives
// the integer v just before the instruction next, and the reading that they are of.
// The type of v in C is declared, or nil if that is not known.
func (in *Inspector) Range(v *ir.Value, declared *ir.CType, next *ir.Value) (r sym.Range, signed bool) {
	view := in.ask().viewAt(next)
	signed = view.Signed(v, view.scope)
	if declared != nil && (declared.Kind == ir.CSigned || declared.Kind == ir.CUnsigned) {
		signed = declared.Kind == ir.CSigned
	}
	r = sym.Machine(int(v.Type.Bits), signed)
	e := view.Number(v, signed, view.scope)
	if !e.Valid() {
		return r, signed
	}
	lower, upper := view.bounds(e, r)
	for _, bound := range lower {
		if bound.IsConst() {
			r.Lo = sym.Max(r.Lo, bound.Const)
		}
	}
	for _, bound := range upper {
		if bound.IsConst() {
			r.Hi = sym.Min(r.Hi, bound.Const)
		}
	}
	return r.Meet(in.ask().World.Bounds(e, view.scope)), signed
}
