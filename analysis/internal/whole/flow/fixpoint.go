package flow

import (
	"math"
	"slices"
)

const (
	// patience is how often a vertex in a cycle may grow before it is widened.
	patience = 12
	// narrowings is how often a cycle is solved again with what was widened held fixed.
	narrowings = 2
)

// component is a cycle of vertices that is being solved.
type component struct {
	*network
	members []int32
	users   [][]int32 // by place: the members that read each
	budget  int       // how many more inputs may be read
}

// settle finds the values of a strongly connected component whose other inputs have theirs.
func (n *network) settle(members []int32) {
	if v := members[0]; len(members) == 1 && !slices.Contains(n.vertices[v].inputs, v) {
		n.vertices[v].value = n.evaluate(&n.vertices[v])
		return
	}
	c := n.newComponent(members)
	for round := 0; c.ascend() && round < narrowings && c.narrow(); round++ {
	}
	for _, v := range members {
		n.vertices[v].place = 0
	}
}

func (n *network) newComponent(members []int32) *component {
	for i, v := range members {
		n.vertices[v].place = int32(i + 1)
	}
	c := &component{network: n, members: members, users: make([][]int32, len(members))}
	for _, v := range members {
		for _, input := range n.vertices[v].inputs {
			if place := n.vertices[input].place; place != 0 {
				c.users[place-1] = append(c.users[place-1], v)
			}
		}
		c.budget += 512 * len(n.vertices[v].inputs)
	}
	return c
}

// ascend raises the members to a fixpoint, or gives their bounds up and returns
// false. Each round reads only the values of the one before, so the result does
// not depend on the order of the members.
func (c *component) ascend() bool {
	queued := make([]bool, len(c.members))
	round, next, values := slices.Clone(c.members), []int32(nil), []Range(nil)
	for ; len(round) > 0; round, next = next, round[:0] {
		values = values[:0]
		for _, v := range round {
			x := &c.vertices[v]
			values, queued[x.place-1] = append(values, c.evaluate(x)), false
			c.budget -= len(x.inputs)
		}
		if c.budget < 0 {
			for _, v := range c.members {
				c.vertices[v].value = c.vertices[v].confine(Unbounded)
			}
			return false
		}
		for i, v := range round {
			if x := &c.vertices[v]; x.raise(values[i]) {
				for _, user := range c.users[x.place-1] {
					if place := c.vertices[user].place - 1; !queued[place] {
						queued[place], next = true, append(next, user)
					}
				}
			}
		}
	}
	return true
}

// narrow confines each widened member to what its inputs give it at the
// fixpoint. If that gains anything it empties the members and returns true: copies
// that feed each other would keep their old values, and so would a counter that wrapped.
func (c *component) narrow() (gained bool) {
	for _, v := range c.members {
		if x := &c.vertices[v]; x.rises > patience {
			r := c.evaluate(x)
			gained = gained || r != x.value
			x.cap = r
		}
	}
	for _, v := range c.members {
		if x := &c.vertices[v]; gained {
			if x.value = none; x.rises <= patience {
				x.rises = 0
			}
		}
	}
	return gained
}

// raise adds r to the value, and reports whether that changed it.
func (x *vertex) raise(r Range) bool {
	if r = x.value.join(r); r == x.value {
		return false
	}
	if down, up := x.drives(); down && r.Min < x.value.Min || up && r.Max > x.value.Max {
		if x.rises = min(x.rises, patience) + 1; x.rises > patience {
			wide := x.confine(x.value.widen(r))
			if down {
				r.Min = wide.Min
			}
			if up {
				r.Max = wide.Max
			}
		}
	}
	x.value = r
	return true
}

// drives reports in which directions x can push a cycle beyond what its inputs
// hold. A decrement only follows the upper bound, so that side needs no widening.
func (x *vertex) drives() (down, up bool) {
	switch s := x.sum; {
	case s != nil && len(s.Terms) == 1 && s.Terms[0].Times == 1:
		return s.Const < 0, s.Const > 0
	case s != nil, x.source == Product, x.source == Power:
		return true, true
	}
	return false, false
}

// confine cuts r to what is known to hold of the vertex anyway.
func (x *vertex) confine(r Range) Range {
	if !x.room || r.empty() {
		return r.meet(x.within).meet(x.cap)
	}
	return Range{max(min(max(r.Min, x.within.Min), x.within.Max), x.cap.Min), math.MaxInt64}
}

func (n *network) evaluate(x *vertex) Range {
	r := x.seed
	switch x.op {
	case union:
		for _, input := range x.inputs {
			r = r.join(n.vertices[input].value)
		}
	case operating:
		r = n.operate(x)
	case adding:
		r = n.sum(x.sum, x.inputs)
	case reading:
		if r = n.vertices[x.inputs[0]].value; r.join(x.seed) != x.seed {
			r = Unbounded
		}
	}
	return x.confine(r)
}

func (n *network) operate(x *vertex) Range {
	if len(x.inputs) == 0 {
		return Unbounded
	}
	if slices.ContainsFunc(x.inputs, func(v int32) bool { return n.vertices[v].value.empty() }) {
		return none
	}
	r := n.vertices[x.inputs[0]].value
	switch x.source {
	case Wrapped:
		return r.wrapped(x.within)
	case Leap:
		if r.Min < 0 {
			return Unbounded
		}
		return Range{math.MinInt64, r.Max}
	case Power:
		if p := r.power(); r.Min >= 0 && r.Max < 63 && p.Max <= x.within.Max {
			return p
		}
		return Unbounded // a shift by too much still gives some value
	}
	for _, input := range x.inputs[1:] {
		switch s := n.vertices[input].value; x.source {
		case Common:
			r = r.meet(s)
		case Least:
			r = Range{min(r.Min, s.Min), min(r.Max, s.Max)}
		case Product:
			r = r.product(s)
		case Quotient:
			r = r.quotient(s)
		default:
			r = r.remainder(s)
		}
	}
	return r
}

func (n *network) sum(s *Sum, inputs []int32) Range {
	if s.Open {
		return s.Within
	}
	r, room := Range{s.Const, s.Const}, false
	for i, term := range s.Terms {
		x := &n.vertices[inputs[i]]
		if x.value.empty() {
			return none
		}
		r, room = r.plus(x.value.times(term.Times)), room || x.room
	}
	if room {
		r.Min = min(r.Min, s.Within.Max)
	}
	return r.meet(s.Within)
}
