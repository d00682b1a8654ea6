package calls

import (
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/lifetime"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// Call is a call of one target, with the means to read its summary in the caller's terms.
type Call struct {
	Instr   *ir.Value
	Callee  ir.Symbol
	Name    string
	Summary *summary.Summary // nil for unseen code
	Scope   *ranges.Scope
	Sure    bool // the call has no other target

	cr      *Caller
	before  values.Point
	atoms   []sym.Expr
	objects []values.Value
	choices []*liveChoice
	writes  []*memory.Write
	listed  bool
}

// Prepare returns a call at the current point. Nothing happens until it is applied.
func (cr *Caller) Prepare(v *ir.Value, symbol ir.Symbol, sum *summary.Summary) *Call {
	return &Call{Instr: v, Callee: symbol, Name: calleeName(v, symbol), Summary: sum, Scope: cr.vals.Here.Scope, cr: cr, before: cr.vals.Here}
}

// Result returns one of the several results of a call.
func (cr *Caller) Result(v *ir.Value) values.Value {
	if all := cr.results[v.Args[0]]; int(v.Int) < len(all) && all[v.Int].E.Valid() && (all[v.Int].Obj != nil) == (v.Type.Kind == ir.Ptr) {
		return all[v.Int]
	}
	return cr.vals.Opaque(v, cr.vals.Here)
}

// mayWrite returns the writes of the summary in the caller's terms.
func (c *Call) mayWrite() []*memory.Write {
	if !c.listed {
		c.listed = true
		for _, w := range c.Summary.Writes {
			p, path := c.Object(w.Object), c.path(w.Object)
			out := &memory.Write{To: p.Plus(sym.N(w.Offset)).Essential(), Size: sym.N(w.Size), Path: path.Offset(w.Offset), Input: w.Source}
			if w.Size == 0 {
				out.To.E, out.Size = sym.Invalid, sym.Invalid
			}
			if out.To.Obj.Kind != values.Null {
				c.writes = append(c.writes, out)
			}
		}
	}
	return c.writes
}

// Apply evaluates a call that has no other target by its summary.
func (cr *Caller) Apply(c *Call) {
	c.Sure = true
	sum, v := c.Summary, c.Instr
	results := make([]values.Value, len(sum.Results))
	for i, r := range sum.Results {
		if len(results) == 1 {
			results[i] = c.value(r, values.PathOf(v))
		} else {
			results[i] = c.value(r, nil)
		}
	}
	cells, list := make([]*values.Cell, len(sum.Cells)), make([]values.Value, len(sum.Cells))
	for i, cell := range sum.Cells {
		cells[i], list[i] = c.cell(cell)
	}
	ensures := c.guards(sum.Ensures)
	for _, r := range c.releases() {
		cr.frees.Record(r)
	}
	for i, o := range sum.Objects {
		if o.Kind == summary.Fresh || o.Kind == summary.Foreign {
			cr.mem.Allocate(c.Object(int32(i + 1)).Obj)
		}
	}
	if len(sum.Writes) > 0 || sum.WritesMore {
		cr.mem.Call(v, c.before, c.mayWrite, sum.WritesMore)
	}
	for i, cell := range cells {
		if cell != nil {
			cr.mem.Learn(cell, list[i], sym.Cond{E: sym.Invalid})
		}
	}
	c.bind(results)
	for i, choice := range c.choices {
		if choice != nil && sum.Choices[i].Always && len(choice.arms) == 1 {
			ensures = append(ensures, choice.Arms[0].Conds...)
		}
	}
	cr.assume(ensures)
}

// assume adds what holds once a call has returned.
func (cr *Caller) assume(ensures []*ranges.Guard) {
	if len(ensures) > 0 {
		cr.vals.Here.Scope = cr.world.After(cr.vals.Here.Scope)
		for _, g := range ensures {
			cr.world.Assume(cr.vals.Here.Scope, *g)
		}
	}
}

// bind gives the call its result.
func (c *Call) bind(results []values.Value) {
	cr, v := c.cr, c.Instr
	for i := range results {
		// The arms of a merged result are read as memory is after the call.
		if o := results[i].Obj; o != nil && o.Kind == values.Merged && o.Born.Time > c.before.Time {
			o.Born.Time = cr.vals.Here.Time
		}
	}
	switch {
	case v.Type.Kind == ir.Other:
		if cr.results == nil {
			cr.results = map[*ir.Value][]values.Value{}
		}
		cr.results[v] = results
	case len(results) == 1 && c.fits(results[0]):
		if o := results[0].Obj; o != nil && o.Site == nil && o.Born.Time > c.before.Time {
			o.Site = v
		}
		cr.vals.Set(v, results[0])
	default:
		cr.vals.Set(v, cr.vals.Opaque(v, cr.vals.Here))
	}
}

// fits reports whether the one result of the summary is of the type that the call expects.
func (c *Call) fits(x values.Value) bool {
	t := c.Instr.Type
	return x.E.Valid() && (x.Obj != nil) == (t.Kind == ir.Ptr) && (t.Kind == ir.Ptr || t.Kind == ir.Int && c.Summary.Results[0].Bits == t.Bits)
}

func (c *Call) releases() (list []lifetime.Release) {
	if c.Summary.FreesMore {
		list = append(list, lifetime.Release{Instr: c.Instr, Callee: c.Name})
	}
	for _, free := range c.Summary.Frees {
		list = append(list, lifetime.Release{Instr: c.Instr, Callee: c.Name, Ptr: c.Object(free.Object), Path: c.path(free.Object), Always: free.Always})
	}
	return list
}

// calleeName returns the C name of a call's target.
func calleeName(v *ir.Value, symbol ir.Symbol) string {
	if v.Callee != nil {
		return v.Callee.Name
	}
	return string(symbol[strings.LastIndexByte(string(symbol), ':')+1:])
}
