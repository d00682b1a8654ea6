// Package callgraph orders functions so that callees come before their callers.
package callgraph

import "slices"

// SmallCycle is the most functions that are analysed together, in rounds.
const SmallCycle = 4

// Node lists the functions that one function calls, by index, ascending.
type Node struct {
	Direct, Indirect []int
}

// Step is a function, or a small cycle of them.
type Step struct {
	Members []int // callees first, as far as a cycle allows
	Cyclic  bool  // the members call each other, or the one calls itself
	After   []int // the earlier steps that it calls; calls of later steps close a cycle
}

// Order returns the steps, and the step of each function.
//
// A large cycle is cut at its indirect calls first, since what is known of a
// direct callee is worth more. Where a cycle is cut depends only on its members
// and their relative indices.
func Order(nodes []Node) (steps []Step, stepOf []int) {
	o := orderer{nodes: nodes, state: make([]visit, len(nodes))}
	all := make([]int, len(nodes))
	for i := range all {
		all[i] = i
	}
	for _, component := range o.components(all, true) {
		if len(component) <= SmallCycle {
			steps = append(steps, Step{Members: o.postorder(component)})
			continue
		}
		for _, part := range o.components(component, false) {
			members := o.postorder(part)
			if len(part) <= SmallCycle {
				steps = append(steps, Step{Members: members})
				continue
			}
			for i := range members {
				steps = append(steps, Step{Members: members[i : i+1]})
			}
		}
	}
	return steps, connect(nodes, steps)
}

func connect(nodes []Node, steps []Step) (stepOf []int) {
	stepOf = make([]int, len(nodes))
	for s, step := range steps {
		for _, f := range step.Members {
			stepOf[f] = s
		}
	}
	for s := range steps {
		step := &steps[s]
		for _, f := range step.Members {
			for _, callee := range slices.Concat(nodes[f].Direct, nodes[f].Indirect) {
				if other := stepOf[callee]; other < s {
					step.After = append(step.After, other)
				} else if other == s {
					step.Cyclic = true
				}
			}
		}
		slices.Sort(step.After)
		step.After = slices.Compact(step.After)
	}
	return stepOf
}

type orderer struct {
	nodes []Node
	state []visit
}

// visit is zero for a function that the current search has finished or does not cover.
type visit struct {
	waiting, onStack bool
	number           int
}

// components returns the strongly connected components among members, callees
// first and each ascending (Tarjan, "Depth-First Search and Linear Graph Algorithms").
func (o *orderer) components(members []int, indirect bool) (found [][]int) {
	var stack []int
	var search func(f int) int
	search = func(f int) (low int) {
		low = len(stack)
		o.state[f] = visit{onStack: true, number: low}
		stack = append(stack, f)
		callees := o.nodes[f].Direct
		if indirect {
			callees = slices.Concat(callees, o.nodes[f].Indirect)
		}
		for _, callee := range callees {
			if state := o.state[callee]; state.waiting {
				low = min(low, search(callee))
			} else if state.onStack {
				low = min(low, state.number)
			}
		}
		if low == o.state[f].number {
			component := slices.Sorted(slices.Values(stack[low:]))
			for _, member := range component {
				o.state[member] = visit{}
			}
			found, stack = append(found, component), stack[:low]
		}
		return low
	}
	o.searchAll(members, func(f int) { search(f) })
	return found
}

// postorder lists members so that only direct calls that close a cycle go forward.
func (o *orderer) postorder(members []int) []int {
	if len(members) == 1 {
		return members
	}
	order := make([]int, 0, len(members))
	var search func(f int)
	search = func(f int) {
		o.state[f] = visit{}
		for _, callee := range o.nodes[f].Direct {
			if o.state[callee].waiting {
				search(callee)
			}
		}
		order = append(order, f)
	}
	o.searchAll(members, search)
	return order
}

func (o *orderer) searchAll(members []int, search func(f int)) {
	for _, f := range members {
		o.state[f].waiting = true
	}
	for _, f := range members {
		if o.state[f].waiting {
			search(f)
		}
	}
}
