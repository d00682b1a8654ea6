package search

// Walks copy no state. Each starts afresh, and a tree of the choices made so far keeps it from
// repeating a path. The tree also holds the solver's answers, so a known prefix costs no solving.

import (
	"math"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// A node is a stretch of a path between two choices.
type node struct {
	answers []int64
	ways    []*node // of the choice that ends it; nil where nothing is tried yet
	done    bool    // all paths through it were walked
}

var impossible = &node{done: true}

// A question is a choice of an instruction, which may make several.
type question struct {
	at  *ir.Value
	nth int8
}

// A turn is one way of a choice, in one phase of the loop around it.
type turn struct {
	question
	way   int32
	phase int8
}

// stop ends a walk.
type stop struct{}

func (w *walk) end() { panic(stop{}) }

// giveUp ends a walk that could go on.
func (w *walk) giveUp() {
	w.cut = true
	w.end()
}

// remember returns what compute gave when a walk first came here.
func (w *walk) remember(compute func() int64) int64 {
	n := w.path[len(w.path)-1]
	if w.answered == len(n.answers) {
		n.answers = append(n.answers, compute())
	}
	w.answered++
	return n.answers[w.answered-1]
}

func (w *walk) recall(compute func() bool) bool {
	return w.remember(func() int64 { return bit(compute()) }) != 0
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// A choice has a number of ways. Of those that are possible, one with the lowest rank is taken.
type choice struct {
	ways  int
	conds func(way int) []solve.Cond
	rank  func(way int) int // nil for all alike; closed for one not worth taking
}

const closed = math.MaxInt

// choose takes a way that leads to a new path. The caller must assume its conditions.
func (w *walk) choose(c choice) int {
	n := w.path[len(w.path)-1]
	if n.ways == nil {
		n.ways = make([]*node, c.ways)
	}
	for {
		way := w.bestWay(n, c)
		if way < 0 {
			w.end()
		}
		if n.ways[way] == nil {
			if n.ways[way] = impossible; c.conds != nil && !w.solvable(c.conds(way)...) {
				continue
			}
			n.ways[way] = new(node)
		}
		turn := w.turnOf(way)
		if w.turns[turn]++; w.turns[turn] == 1 && (w.frame == w.first || w.first.at == w.goal.instr) {
			w.news++
		}
		w.lastWay[w.question()], w.path, w.answered = way, append(w.path, n.ways[way]), 0
		w.choices, w.asked = w.choices+1, w.asked+1
		return way
	}
}

func (w *walk) question() question { return question{w.instr, int8(min(w.asked, 8))} }

func (w *walk) turnOf(way int) turn {
	t := turn{question: w.question(), way: int32(way)}
	if l := w.innermost(); l != nil {
		t.phase = int8(min(l.round, 2) + 3*min(l.leaps, 1))
	}
	return t
}

// bestWay prefers the turns that were taken least. A steady walk takes the same in each round of a loop, so that it can leap.
func (w *walk) bestWay(n *node, c choice) int {
	best, least := -1, math.MaxInt
	last, again := w.lastWay[w.question()]
	l := w.innermost()
	again = again && l != nil && (w.leaping != nil || w.steady && l.leaps == 0 && !l.idles && !w.tired(l))
	for way, next := range n.ways {
		rank := 0
		if c.rank != nil {
			rank = c.rank(way)
		}
		if rank == closed {
			n.ways[way] = impossible
		}
		if rank == closed || next != nil && next.done {
			continue
		}
		cost := rank<<24 + int(w.turns[w.turnOf(way)]+1)<<2
		if again && way == last {
			cost = rank << 24
		}
		if w.random = w.random*1664525 + 1013904223; w.number > 1 {
			cost += int(w.random >> 29)
		}
		if cost < least {
			best, least = way, cost
		}
	}
	return best
}

// finish marks the path as walked.
func (w *walk) finish() {
	for i := len(w.path) - 1; i >= 0; i-- {
		for _, next := range w.path[i].ways {
			if next == nil || !next.done {
				return
			}
		}
		w.path[i].done = true
	}
}

// solvable asks the solver whether some conditions can be added to the path.
func (w *walk) solvable(conds ...solve.Cond) bool {
	var open []solve.Cond
	for _, c := range conds {
		if holds, decided := w.system.Decided(c); !decided {
			open = append(open, c)
		} else if !holds {
			return false
		}
	}
	return open == nil || w.system.Possible(open...)
}

// possible is solvable for a walk's own course.
func (w *walk) possible(conds ...solve.Cond) bool {
	if len(conds) == 1 {
		if holds, decided := w.system.Decided(conds[0]); decided {
			return holds
		}
	}
	return w.recall(func() bool { return w.solvable(conds...) })
}

// prefer assumes some conditions if it can. No walk tries the opposite.
func (w *walk) prefer(conds ...solve.Cond) bool {
	asked := conds
	if l := w.leaping; l != nil {
		// What holds in the rounds that were leapt over must hold in the first of them.
		asked = append([]solve.Cond{{E: l.count, Rel: solve.EQ}}, conds...)
	}
	if len(conds) == 1 {
		if holds, decided := w.system.Decided(conds[0]); decided {
			return holds
		}
	}
	ok := w.possible(asked...)
	if ok {
		w.assume(chosen, conds...)
	}
	return ok
}

// require is prefer for conditions without which the walk ends.
func (w *walk) require(why reason, conds ...solve.Cond) {
	if !w.possible(conds...) {
		w.end()
	}
	w.assume(why, conds...)
}

// either lets one walk assume c and another the opposite.
func (w *walk) either(c solve.Cond, why reason) bool {
	if holds, decided := w.system.Decided(c); decided {
		return holds
	}
	ways := [2]solve.Cond{c, c.Not()}
	way := w.choose(choice{ways: 2, conds: func(way int) []solve.Cond { return ways[way : way+1] }})
	w.assume(why, ways[way])
	return way == 0
}

// usually is for the rare cases of arithmetic: only values that can be evidence are taken to the opposite of c.
func (w *walk) usually(c solve.Cond) bool {
	if !w.untrusted(c.E) {
		return w.either(c, chosen)
	}
	if w.prefer(c) {
		return true
	}
	w.require(chosen, c.Not())
	return false
}

// any lets walks take each of some ways.
func (w *walk) any(ways int) int { return w.choose(choice{ways: ways}) }

// pin gives an integer one of the values that it can have.
func (w *walk) pin(x value) value {
	if x.e.IsConst() {
		return x
	}
	if w.untrusted(x.e) {
		x.taint = unfounded
	}
	n := w.remember(func() int64 {
		w.system.Settle(x.e)
		return w.system.Value(x.e)
	})
	for _, t := range x.e.Terms {
		w.assume(chosen, solve.Same(t.Var.Lin(), solve.N(w.remember(func() int64 { return w.system.Value(t.Var.Lin()) }))))
	}
	x.e = solve.N(n)
	return x
}
