package ranges

import (
	"slices"

	"fencepost/analysis/internal/sym"
)

// Loop is a loop with one way in.
type Loop struct {
	Parent  *Loop
	Entry   *Scope   // just before the first round
	Head    *Scope   // the start of a round
	Latches []*Scope // the ends of a round

	counter  sym.Atom
	phase    *Choice
	vars     []*Var
	trips    []*Guard // see tripBounds
	tripVars int      // how many of vars it has looked at
}

// The arms of a loop's phase.
const (
	firstRound = iota
	laterRound
)

// Var is a value that a loop changes: an atom at the start of a round.
type Var struct {
	Atom sym.Atom
	Loop *Loop
	Init sym.Expr
	Next func(latch int) sym.Expr // its value for the next round, asked once the loop is closed

	InMemory bool // so Next is dear: it has to follow the writes of a round

	next       []sym.Expr
	recurrence *recurrence
	state      state
	always     []*Guard // the invariants that hold in every round
	later      []*Guard // those that hold in every round but the first
	trial      *trial
	closed     bool // it is proved to be Init plus the counter times the step
	redone     bool
}

type state uint8

const (
	unsolved state = iota
	solving
	solved
)

// Contains reports whether s is inside the loop.
func (l *Loop) Contains(s *Scope) bool {
	for m := s.Loop; m != nil; m = m.Parent {
		if m == l {
			return true
		}
	}
	return false
}

// Fixed reports whether e, which is defined before or in the loop, is the same in every round.
func (w *World) Fixed(l *Loop, e sym.Expr) bool { return e.Valid() && w.Born(e) < l.Head.ID }

// maxRounds is assumed to be more than any loop completes.
const maxRoundsBits = 62

// NewVar returns a value that is init in the first round of l, and always within r.
func (w *World) NewVar(l *Loop, init sym.Expr, r sym.Range, next func(latch int) sym.Expr) *Var {
	if l.counter == 0 {
		k, at := w.New(Counter, sym.Range{Hi: sym.Pow2(maxRoundsBits)}, l.Head.ID)
		l.counter, at.Loop = k, l
		l.phase = &Choice{Arms: []Arm{When(), When(sym.AtMost(sym.N(1), k.Expr()))}, Born: l.Head.ID}
		w.Attach(k, l.phase, []sym.Expr{{}, sym.Invalid})
	}
	a, at := w.New(Varying, r, l.Head.ID)
	at.Var = &Var{Atom: a, Loop: l, Init: init, Next: next}
	w.Attach(a, l.phase, []sym.Expr{init, sym.Invalid})
	w.Inherit(at, init)
	l.vars = append(l.vars, at.Var)
	return at.Var
}

// Nexts returns the values of v for the next round, by latch.
func (v *Var) Nexts() []sym.Expr {
	if v.next == nil {
		next := make([]sym.Expr, len(v.Loop.Latches))
		for i := range next {
			next[i] = v.Next(i)
		}
		v.next = next
	}
	return v.next
}

// closedForm returns the value of v after as many rounds as the counter says, if it has one step.
func (w *World) closedForm(v *Var) sym.Expr {
	return v.Init.Add(w.recurrenceOf(v).step.Mul(v.Loop.counter.Expr()))
}

// Stride returns a number of which any two values of e in one run of its loops differ by a multiple.
func (w *World) Stride(e sym.Expr) int64 {
	return e.Map(func(a sym.Atom) sym.Expr {
		if v := w.atoms[a].Var; v != nil {
			if w.solve(v); v.closed {
				return w.closedForm(v)
			}
		}
		return a.Expr()
	}).Content()
}

// unwrapped returns e as if nothing in it wrapped.
func (w *World) unwrapped(e sym.Expr) sym.Expr {
	for a := range e.Atoms() {
		if d := w.atoms[a].Def; d.IsWrap() {
			return w.unwrapped(e.Replace(a, d.X))
		}
	}
	return e
}

// guardsInside returns the guards inside its loop that mention v.
func (w *World) guardsInside(v *Var) []*Guard {
	var out []*Guard
	for _, entry := range w.atoms[v.Atom].index {
		if g := entry.guard; g.Choice == nil && len(out) < maxGuardsOfAtom && v.Loop.Contains(g.scope) && w.unwrapped(g.E).Has(v.Atom) {
			out = append(out, g)
		}
	}
	return out
}

func (q *query) expandVar(v *Var, r reached) {
	q.w.solve(v)
	for _, g := range v.always {
		q.guard(g, r.tag, r.distance)
	}
	phased := len(v.later) > 0
	if v.trial != nil && v.trial == q.trial {
		phased = q.hypotheses(v, false, r.tag, r.distance) || phased
	} else if v.state == solving {
		q.w.solving[len(q.w.solving)-1].incomplete = true
	}
	if phased {
		q.postpone(split{v.Loop.phase, r.distance + 1, r.tag})
	}
}

// expandCounter reaches the tested variables of l, which are what bounds its rounds.
func (q *query) expandCounter(l *Loop, r reached) {
	for _, g := range q.w.tripBounds(l) {
		q.guard(g, r.tag, r.distance)
	}
	left := 3
	for _, v := range l.vars[:min(len(l.vars), maxCone)] {
		at := q.w.atoms[v.Atom]
		tested := q.guarded(at) || len(v.always) > 1
		if left > 0 && tested && !at.Extent && !at.Address && q.w.recurrenceOf(v).steady() {
			q.touchAtom(v.Atom, r.tag, r.distance+1)
			left--
		}
	}
}

func (q *query) expandLater(v *Var, r reached, tag sym.Tag) {
	for _, g := range v.later {
		q.guard(g, tag, r.distance)
	}
	if v.trial != nil && v.trial == q.trial {
		q.hypotheses(v, true, tag, r.distance)
	}
}

// holdsEachRound reports whether no round is completed unless g holds.
func (l *Loop) holdsEachRound(g *Guard) bool {
	return !slices.ContainsFunc(l.Latches, func(s *Scope) bool { return !g.scope.Dominates(s) })
}

// roundTests returns the guards that every round of l passes.
func roundTests(l *Loop) []*Guard {
	var tests []*Guard
	if len(l.Latches) > 0 {
		for g := range l.Latches[0].Since(l.Entry, 4*maxGuardsOfAtom) {
			if g.Choice == nil && l.Contains(g.scope) && l.holdsEachRound(g) {
				tests = append(tests, g)
			}
		}
	}
	slices.Reverse(tests)
	return tests
}
