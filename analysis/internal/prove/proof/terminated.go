package proof

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
	"fencepost/analysis/internal/whole/pointsto"
)

// sealed returns a node that is 0 if the strings at the pointer v stay terminated.
func (g *graph) sealed(v *ir.Value) int32 {
	return g.addNode(flow.Node{Source: flow.Sealed, Facet: flow.Spare, At: v.ID, Within: flow.Unbounded})
}

// inTerminatedGlobal reports whether p lies in a global of characters whose last one starts as zero.
func (g *graph) inTerminatedGlobal(p regions.Value, s *ranges.Scope) bool {
	global := p.Obj.Global
	return p.Obj.Kind == regions.Static && global != nil && p.Part == nil && (global.Name == "" || holdsBytes(global.Type)) &&
		pointsto.EndsInZero(global) && g.World.RangeOf(p.E, s).Within(sym.Between(0, global.Size-1))
}

func holdsBytes(t *ir.CType) bool {
	return t != nil && t.Kind == ir.CArray && t.Elem != nil && t.Elem.Size == 1
}

func isLocalText(o *regions.Object) bool {
	return o.Kind == regions.Stack && o.Site != nil && o.Site.Var != nil && holdsBytes(o.Site.Var.Type)
}

// terminated reports whether the pointer v leads to a string that the function
// itself sees end inside its object, before an instruction.
func (g *graph) terminated(v, at *ir.Value) bool {
	p, s := g.Value(v), g.ScopeAt(at)
	targets := p.Targets()
	fixed := len(targets) > 0
	for _, target := range targets {
		fixed = fixed && g.inTerminatedGlobal(target, s)
	}
	if p = p.Essential(); fixed || p.Part != nil || g.structs[p.Obj] {
		return fixed
	}
	if o := p.Obj; o.Kind != regions.Heap && o.Kind != regions.Foreign && !isLocalText(o) {
		return false
	}
	_, after := g.Room(p, s)
	length := g.LengthAt(v, at)
	if a := length.Atom(); a != 0 && !after.Has(a) && g.World.Atom(a).Kind == ranges.Unknown && len(g.World.Atom(a).Facts) == 0 {
		return false
	}
	return length.Valid() && after.Valid() && g.World.Refute(s, sym.AtMost(after, length)) == ranges.Proved
}

// spare returns a node that is not negative if the string whose length is the
// atom a is terminated, and the most that this length can then be.
func (g *graph) spare(a sym.Atom, p spot) (node int32, longest sym.Expr) {
	start := g.StringOf(a)
	if start.Obj == nil {
		return noNode, sym.Invalid
	}
	return g.newSpare(start, p), start.Obj.After.Sub(start.E).Plus(-1)
}

func (g *graph) newSpare(start regions.Value, p spot) int32 {
	if v := g.globals[start.Obj.Symbol]; v != nil && g.inTerminatedGlobal(start, p.Scope) {
		return g.sealed(v)
	}
	after := start.Obj.After.Atom()
	if after == 0 || !g.World.Atom(after).Extent || !start.E.Equal(sym.Expr{}) || g.nodeAt(after, p) == noNode {
		return noNode
	}
	return g.addNode(flow.Node{Source: flow.Union, Facet: flow.Spare, Of: []flow.Sum{copyOf(g.nodeAt(after, p), 0)}, Within: flow.Unbounded})
}

// ifTerminated returns a sum that is at most e, and rests on the strings being
// terminated whose lengths e subtracts. It fails if there is none.
func (g *graph) ifTerminated(e sym.Expr, p spot) (flow.Sum, bool) {
	var spares []flow.Term
	for a := range e.Atoms() {
		if coef, linear := e.Coef(a); linear && coef < 0 {
			if node, longest := g.spare(a, p); node != noNode {
				e, spares = e.Replace(a, longest), append(spares, flow.Term{Node: node, Times: -coef})
			}
		}
	}
	if len(spares) == 0 {
		return flow.Sum{}, false
	}
	sum := g.sum(e, p, true)
	sum.Terms, sum.Within = append(sum.Terms, spares...), flow.Unbounded
	return sum, !sum.Open
}
