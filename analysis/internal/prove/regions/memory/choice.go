package memory

import (
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// An Option is one case of what a cell holds.
type Option struct {
	when     []sym.Cond
	value    func() values.Value
	unlikely bool
}

// choose returns the value of c after n, from options that cover every case.
func (h *History) choose(n *node, c *values.Cell, options ...Option) values.Value {
	choice := &ranges.Choice{Born: h.bornAt(n, c).Scope.ID}
	var arms []values.Value
	h.fuel -= choiceCost
	for _, o := range options {
		var open []sym.Cond
		possible := true
		for _, cond := range o.when {
			holds, decided := h.world.Decided(cond, n.at.Scope)
			if possible = possible && (holds || !decided); !decided {
				open = append(open, cond)
			}
		}
		if !possible {
			continue
		}
		x := o.value()
		if !x.E.Valid() {
			x = h.unknown(n, c)
		}
		if len(open) == 0 {
			return x
		}
		arm := ranges.When(open...)
		arm.Unlikely = o.unlikely
		choice.Arms, arms = append(choice.Arms, arm), append(arms, x)
	}
	if len(arms) == 0 {
		return unknownValue
	}
	return h.mergeCell(n, c, choice, arms, nil)
}

// When returns the case that the cell holds value() if all conditions are true.
func When(value func() values.Value, conds ...sym.Cond) Option {
	return Option{when: conds, value: value}
}

// Unlikely marks the case as not the normal one; see [ranges.Arm].
func (o Option) Unlikely() Option {
	o.unlikely = true
	return o
}

// Unknown is the value of a case of which nothing is known.
func Unknown() values.Value { return unknownValue }
