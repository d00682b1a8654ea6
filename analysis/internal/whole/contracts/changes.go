package contracts

import (
	"math"
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
)

// This file observes what a function leaves in an integer member or global. A value that the next test replaces does not count:
//
//	r->head++;                        its old value plus 1,
//	if (r->head == 16) r->head = 0;   but never 16; or else 0

// Change is one kind of value that a slot gets: Times the value of From plus Plus, or with no From any, from Min to Max.
type Change struct {
	To, From    contract.Slot
	Times, Plus int64
	Min, Max    int64
	Except      []int64
	Wraps       bool // a constant takes its place beyond Max
	At          ir.Loc
}

func (o *observer) change(s *store) {
	o.note(&s.to, 0, s.Loc)
	c := Change{To: s.to.Slot, Min: math.MinInt64, Max: math.MaxInt64, At: s.Loc}
	o.replaced(s, &c)
	o.arm(c, s.Args[1], o.guards(s.Block), s.to.Unsigned, 3)
}

// replaced narrows c by the tests after a store under which another takes its place.
func (o *observer) replaced(s *store, c *Change) {
	for _, other := range o.stores {
		if other.to.Slot != s.to.Slot || other.to.base != s.to.base || other.Loc <= s.Loc || len(other.Block.Preds) != 1 {
			continue
		}
		sigma, from := other.Block.Values[0], other.Block.Preds[0]
		if sigma.Op != ir.OpSigma || sigma.Args[0].Op != ir.OpCmp || !s.Block.Dominates(from) {
			continue
		}
		cmp, value := sigma.Args[0], o.of(s.Args[1])
		for _, side := range cmp.Args {
			if load := side.Uncast(); load.Op == ir.OpLoad && load.Loc > s.Loc && o.of(load.Args[0]).Equal(o.of(s.Args[0])) {
				value = o.of(load)
			}
		}
		if c.narrow(value, o.outcome(cmp, sigma.Flags&ir.Negated == 0)) {
			c.Wraps, c.At = other.Args[1].Op == ir.OpConst, cmp.Loc
		}
	}
}

// narrow applies the tests that compare a value with a constant, and reports whether there are any.
func (c *Change) narrow(value sym.Expr, tests []test) (narrowed bool) {
	for _, t := range tests {
		most, upper := t.Add(value).Int64()
		gap, lower := t.Sub(value).Int64()
		switch {
		case value.IsConst():
			continue
		case upper && t.differs:
			c.Except = append(slices.Clip(c.Except), most)
		case upper && most < c.Max:
			c.Max, c.At = most, t.cmp.Loc
		case lower && !t.differs:
			c.Min = max(c.Min, -gap)
		}
		narrowed = narrowed || upper || lower
	}
	return narrowed
}

// arm records the changes by a value under some tests, one for each way in which it is chosen.
func (o *observer) arm(c Change, v *ir.Value, tests []test, unsigned bool, depth int) {
	v = v.Uncast()
	e := o.of(v)
	c.narrow(e, tests)
	constant := func(arg *ir.Value) bool { return arg.Op == ir.OpConst }
	switch {
	case depth > 0 && v.Op == ir.OpPhi && len(v.Args) <= 4 && (v.Block.Loop == nil || v.Block.Loop.Header != v.Block):
		c.Wraps = slices.ContainsFunc(v.Args, constant)
		for i, arg := range v.Args {
			o.arm(c, arg, o.guards(v.Block.Preds[i]), unsigned, depth-1)
		}
		return
	case depth > 0 && v.Op == ir.OpSelect && v.Args[0].Op == ir.OpCmp:
		c.Wraps = slices.ContainsFunc(v.Args[1:], constant)
		o.arm(c, v.Args[1], o.outcome(v.Args[0], true), unsigned, depth-1)
		o.arm(c, v.Args[2], o.outcome(v.Args[0], false), unsigned, depth-1)
		return
	case v.Op == ir.OpConst:
		if c.Min = v.Int; unsigned && v.Type.Bits < 64 {
			c.Min = int64(v.Type.Unsigned(v.Int))
		}
		c.Max, c.Except = c.Min, nil
	case (v.Op == ir.OpURem || v.Op == ir.OpSRem || v.Op == ir.OpAnd) && constant(v.Args[1]) && v.Args[1].Int > 0:
		if c.Min, c.Max = max(c.Min, 0), min(c.Max, v.Args[1].Int); v.Op != ir.OpAnd {
			c.Max = min(c.Max, v.Args[1].Int-1)
		}
	case len(e.Terms) == 1 && e.Terms[0].Coef > 0:
		if l := o.leaves[e.Terms[0].Of.Atom()]; l != nil && l.isInteger() && l.Kind != contract.Param {
			o.note(&l.place, 0, c.At)
			c.From, c.Times, c.Plus = l.Slot, e.Terms[0].Coef, e.Const.Clamp()
		}
	}
	if !slices.ContainsFunc(o.Changes, func(old Change) bool { return old.same(c) }) {
		o.Changes = append(o.Changes, c)
	}
}

func (c *Change) same(d Change) bool {
	return c.To == d.To && c.From == d.From && c.Times == d.Times && c.Plus == d.Plus && c.Min == d.Min && c.Max == d.Max && slices.Equal(c.Except, d.Except)
}
