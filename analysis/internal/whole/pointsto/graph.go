package pointsto

import (
	"slices"

	"fencepost/analysis/internal/base/scc"
)

// node is a term of an instance, or a cell of memory.
type node struct {
	set, done   set   // done has been passed to the edges and uses
	parent      int32 // the node that stands for its cycle, or 0
	edges, uses int32 // lists in the solver's links and uses
	queued      bool
}

// The nodes that every solver starts with. The two sinks keep no set.
const (
	noNode int32 = iota
	escapeSink
	exposeSink
	unknownNode
	forgedNode
	firstNode
)

type link struct{ to, next int32 }

type useKind uint8

const (
	useStep   useKind = iota // other gets the locations after step arg
	useLoad                  // other gets the contents of size bytes
	useStore                 // size bytes get the locations of other
	useSource                // transfer arg reads from them
	useTarget                // transfer arg writes to them
	useCall                  // site arg calls them; if other is set, as the callback of the model of object other
)

// use is a constraint that acts on each location of a node.
type use struct {
	kind             useKind
	other, arg, next int32
	size             int64
}

func (s *solver) newNodes(n int) int32 {
	s.nodes = append(s.nodes, make([]node, n)...)
	return int32(len(s.nodes) - n)
}

func (s *solver) find(n int32) int32 {
	for s.nodes[n].parent != 0 {
		p := s.nodes[n].parent
		if grand := s.nodes[p].parent; grand != 0 {
			s.nodes[n].parent = grand
		}
		n = p
	}
	return n
}

func (s *solver) add(n int32, more set) {
	switch {
	case n == noNode || more == empty:
		return
	case n == escapeSink || n == exposeSink:
		s.drain(n, more)
		return
	}
	n = s.find(n)
	to := &s.nodes[n]
	if grown := s.union(to.set, more); grown != to.set {
		to.set = grown
		s.enqueue(n)
	}
}

func (s *solver) enqueue(n int32) {
	if !s.nodes[n].queued {
		s.nodes[n].queued = true
		s.queue = append(s.queue, n)
	}
}

// union returns a itself unless b adds to it. A result that is too large escapes.
func (s *solver) union(a, b set) set {
	if a == b || a == empty && len(s.sets.lists[b]) <= s.limit {
		return b
	}
	// What a set with the unknown location holds depends on what has escaped by now.
	x, y := s.sets.lists[a], s.sets.lists[b]
	covers := a != empty && x[0] == unknown
	var result *set
	if !covers {
		var found bool
		if result, found = s.unions.slot(int32(b), int32(a)); found {
			return *result
		}
	} else if !slices.ContainsFunc(y, func(l int32) bool { return !s.covered(l) }) {
		s.work += len(y) / 4
		return a
	} else {
		result = new(set)
	}
	s.work += (len(x) + len(y)) / 4
	list := unite(s.scratch[:0], x, y)
	s.scratch = list
	if covers || y[0] == unknown {
		list = list[:1+len(slices.DeleteFunc(list[1:], s.covered))]
	}
	if len(list) > s.limit {
		for _, l := range list {
			s.escape(s.locations[l].object)
		}
		list = append(list[:0], unknown)
	}
	*result = s.sets.intern(list)
	return *result
}

// covered reports whether the unknown location stands for l.
func (s *solver) covered(l int32) bool { return s.escaped[s.locations[l].object] }

func (s *solver) edge(from, to int32) {
	if from == noNode || to == noNode {
		return
	}
	if from, to = s.find(from), s.find(to); from == to {
		return
	}
	n := &s.nodes[from]
	if from >= firstNode {
		if n.edges != 0 && s.links[n.edges].to == to {
			return
		}
		s.links = append(s.links, link{to, n.edges})
		n.edges = int32(len(s.links) - 1)
	}
	s.work++
	s.add(to, n.done)
}

func (s *solver) use(at int32, u use) {
	if at == noNode {
		return
	}
	n := &s.nodes[s.find(at)]
	u.next = n.uses
	s.uses = append(s.uses, u)
	n.uses = int32(len(s.uses) - 1)
	s.apply(u, n.done)
}

// derive returns a new node that holds the locations of base after a step.
func (s *solver) derive(base int32, step Step) int32 {
	if base == noNode {
		return noNode
	}
	n := s.newNodes(1)
	s.use(base, use{kind: useStep, other: n, arg: intern(s.stepIndex, &s.steps, step)})
	return n
}

// propagate passes on what a node has gained.
func (s *solver) propagate(n int32) {
	s.nodes[n].queued = false
	now := s.nodes[n]
	if now.parent != 0 || now.set == now.done {
		return
	}
	s.nodes[n].done = now.set
	if now.uses != 0 {
		gain := s.difference(now.set, now.done)
		for u := now.uses; u != 0; u = s.uses[u].next {
			s.apply(s.uses[u], gain)
		}
	}
	for e := now.edges; e != 0; e = s.links[e].next {
		s.work++
		s.add(s.links[e].to, now.set)
	}
}

func (s *solver) difference(a, b set) set {
	if b == empty {
		return a
	}
	s.work += len(s.sets.lists[a]) / 4
	s.scratch = subtract(s.scratch[:0], s.sets.lists[a], s.sets.lists[b])
	return s.sets.intern(s.scratch)
}

func (s *solver) apply(u use, gain set) {
	if gain == empty {
		return
	}
	if u.kind == useStep {
		s.add(u.other, s.stepped(gain, u.arg))
		return
	}
	for _, l := range s.sets.lists[gain] {
		s.work++
		if l == forged {
			s.escape(forged)
		}
		switch u.kind {
		case useLoad:
			s.edge(s.readCell(l, u.size), u.other)
		case useStore:
			s.edge(u.other, s.writeCell(l, u.size))
		case useSource:
			s.addSource(u.arg, l)
		case useTarget:
			s.addTarget(u.arg, l)
		case useCall:
			s.pending = append(s.pending, binding{u.arg, s.locations[l].object, u.other})
		}
	}
}

// collapseCycles merges the nodes of each cycle of edges, since they end up
// equal, and puts the queue in the order of the edges.
func (s *solver) collapseCycles() {
	var order []int32
	seenFrom := make([]int32, len(s.nodes))
	finder := scc.Finder{
		Successors: func(list []int32, n int32) []int32 {
			for e := &s.nodes[n].edges; *e != 0; {
				l := &s.links[*e]
				if l.to = s.find(l.to); l.to == n || seenFrom[l.to] == n {
					*e = l.next
					continue
				}
				seenFrom[l.to], list, e = n, append(list, l.to), &l.next
			}
			return list
		},
		Component: func(members []int32) {
			for _, m := range members[1:] {
				s.absorb(members[0], m)
			}
			n := &s.nodes[members[0]]
			if n.queued = n.set != n.done; n.queued {
				order = append(order, members[0])
			}
		},
	}
	for _, n := range s.queue {
		finder.Search(s.find(n))
	}
	slices.Reverse(order)
	s.queue = order
}

func (s *solver) absorb(into, other int32) {
	a, b := &s.nodes[into], &s.nodes[other]
	if b.set != empty {
		a.set = s.union(a.set, b.set)
	}
	if a.done != b.done {
		a.done = s.difference(a.done, s.difference(a.done, b.done))
	}
	lastEdge, lastUse := &b.edges, &b.uses
	for *lastEdge != 0 {
		lastEdge = &s.links[*lastEdge].next
	}
	for *lastUse != 0 {
		lastUse = &s.uses[*lastUse].next
	}
	*lastEdge, *lastUse = a.edges, a.uses
	a.edges, a.uses = b.edges, b.uses
	*b = node{parent: into}
}
