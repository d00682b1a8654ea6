package flow

import (
	"math"
	"slices"
)

// patience is how often a sum in a cycle may grow before it is widened. Unions
// are never widened: they make no new bounds, so they cannot grow for ever.
const patience = 12

// settle finds the values of a strongly connected component whose other inputs
// have theirs. Each round reads only the values of the one before, so the
// result does not depend on the order of the members.
func (n *network) settle(members []int32) {
	if v := members[0]; len(members) == 1 && !slices.Contains(n.vertices[v].inputs, v) {
		n.vertices[v].value = n.evaluate(&n.vertices[v])
		return
	}
	users, budget := n.usersWithin(members)
	queued := make([]bool, len(members))
	round, next, values := slices.Clone(members), []int32(nil), []Range(nil)
	for ; len(round) > 0; round, next = next, round[:0] {
		values = values[:0]
		for _, v := range round {
			x := &n.vertices[v]
			values, queued[x.place-1] = append(values, n.evaluate(x)), false
			budget -= len(x.inputs)
		}
		if budget < 0 {
			n.giveUp(members)
			break
		}
		for i, v := range round {
			if x := &n.vertices[v]; x.raise(values[i]) {
				for _, user := range users[x.place-1] {
					if place := n.vertices[user].place - 1; !queued[place] {
						queued[place], next = true, append(next, user)
					}
				}
			}
		}
	}
	for _, v := range members {
		n.vertices[v].place = 0
	}
}

// usersWithin numbers the members, and returns which of them read each and how
// many inputs may be read in all.
func (n *network) usersWithin(members []int32) (users [][]int32, budget int) {
	for i, v := range members {
		n.vertices[v].place = int32(i + 1)
	}
	users = make([][]int32, len(members))
	for _, v := range members {
		for _, input := range n.vertices[v].inputs {
			if place := n.vertices[input].place; place != 0 {
				users[place-1] = append(users[place-1], v)
			}
		}
		budget += 256 * len(n.vertices[v].inputs)
	}
	return users, budget
}

func (n *network) giveUp(members []int32) {
	for _, v := range members {
		n.vertices[v].value = n.vertices[v].confine(Unbounded)
	}
}

// raise adds r to the value, and reports whether that changed it.
func (x *vertex) raise(r Range) bool {
	if r = x.value.join(r); r == x.value {
		return false
	}
	if x.op == adding && x.sum.computes() {
		if x.rises == patience {
			r = x.confine(x.value.widen(r))
		} else {
			x.rises++
		}
	}
	x.value = r
	return true
}

// computes reports whether a sum is more than a copy of a node.
func (s *Sum) computes() bool { return s.Const != 0 || len(s.Terms) != 1 || s.Terms[0].Times != 1 }

// confine cuts r to what is known to hold of the vertex anyway.
func (x *vertex) confine(r Range) Range {
	if !x.room || r.empty() {
		return r.meet(x.within)
	}
	return Range{min(max(r.Min, x.within.Min), x.within.Max), math.MaxInt64}
}

func (n *network) evaluate(x *vertex) Range {
	r := x.seed
	switch x.op {
	case union:
		for _, input := range x.inputs {
			r = r.join(n.vertices[input].value)
		}
	case least:
		r = n.least(x)
	case adding:
		r = n.sum(x.sum, x.inputs)
	case reading:
		if r = n.vertices[x.inputs[0]].value; r.join(x.seed) != x.seed {
			r = Unbounded
		}
	}
	return x.confine(r)
}

func (n *network) least(x *vertex) Range {
	if len(x.inputs) == 0 {
		return Unbounded
	}
	r := Range{math.MaxInt64, math.MaxInt64}
	for _, input := range x.inputs {
		s := n.vertices[input].value
		if s.empty() {
			return none
		}
		r = Range{min(r.Min, s.Min), min(r.Max, s.Max)}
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
