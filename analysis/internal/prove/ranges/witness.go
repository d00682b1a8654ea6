package ranges

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/sym"
)

// A witness for a condition is a set of decisions that the code itself offers:
// an arm of a branch, the first or last round of a loop, the edge of a written
// guard, a value of outside input. They must agree with every guard, and the
// condition must then follow whatever the undecided atoms are. A bound from a
// type, an invariant or an unseen callee is never a decision.

// Step is one decision.
type Step struct {
	Kind  evidence.StepKind
	Place evidence.Place
	Atom  sym.Atom // whose value it decides
}

// Witness is evidence that a condition can hold.
type Witness struct {
	Steps []Step
	Input *evidence.Step // where the input that it rests on comes in
	Wraps []sym.Atom     // values that wrap under it
	s     *search
}

// Hunt says what to find a witness for.
type Hunt struct {
	Scope *Scope
	Goal  sym.Expr   // is to be zero or more
	Given []sym.Cond // are to hold as well
	Watch []sym.Expr // whose values a trigger should carry

	Doubt   int                 // that a callee's part of the evidence carries
	Slips   []int64             // values of the goal, beside zero, that a typical slip gives
	Within  func(sym.Atom) bool // whether an atom is read from the object in question; may be nil
	Without []sym.Cond          // what has been reported already, and is taken not to happen
}

type substitution struct {
	atom  sym.Atom
	value sym.Expr
}

type search struct {
	Hunt
	w        *World
	q        *query
	aim      aim
	subs     []substitution
	decided  []sym.Atom
	trail    []sym.Cond // decisions that are no substitutions
	steps    []Step
	wraps    []sym.Atom
	input    *evidence.Step
	triggers []Trigger
	nodes    int
	doubt    int
}

// An aim is the condition that is being reached, and what to do then.
type aim struct {
	cond sym.Cond
	then func() bool
	main bool
}

type searchMark struct {
	mark
	subs, decided, trail, steps, wraps, doubt int
	input                                     *evidence.Step
}

const (
	searchNodes  = 96
	searchFuel   = 160
	maxTriggers  = 2
	maxGiven     = 6
	maxDecisions = 12
)

// Find looks for a witness. If there is none, it returns the ones that the caller could complete.
func (w *World) Find(h Hunt) (*Witness, []Trigger) {
	if h.Scope.Dead || w.Hopeless(h.Goal) || w.RangeOf(h.Goal, h.Scope).Hi.Sign() < 0 {
		return nil, nil
	}
	swap := func() { w.Budget, w.huntBudget = w.huntBudget, w.Budget }
	swap()
	defer swap()
	s := &search{Hunt: h, w: w, q: w.query(h.Scope, searchFuel), nodes: searchNodes, doubt: h.Doubt}
	s.q.lenient = true
	s.aim = aim{sym.Cond{E: h.Goal}, func() bool { return s.meet(h.Given) }, true}
	if s.reach(h.Goal) {
		return new(s.witness()), nil
	}
	s.q.release()
	return nil, s.triggers
}

func (s *search) witness() Witness {
	return Witness{Steps: slices.Clone(s.steps), Input: s.input, Wraps: slices.Clone(s.wraps), s: s}
}

// Value returns e under the witness: a constant if it is one, else in as few decided atoms as can be.
func (x *Witness) Value(e sym.Expr) sym.Expr {
	if e = x.s.apply(e); e.IsConst() {
		return e
	}
	if r := x.Range(e); r.Lo == r.Hi {
		return r.Lo.Expr()
	}
	return e
}

// Range returns constant bounds of e under the witness.
func (x *Witness) Range(e sym.Expr) sym.Range { return x.s.rangeOf(e) }

func (s *search) rangeOf(e sym.Expr) sym.Range {
	fuel := s.q.fuel
	defer func() { s.q.fuel = fuel }()
	s.q.fuel = projectionFuel
	return s.q.interval(e, keepNone, 2).Range(s.w.ranges).Meet(s.w.RangeOf(e, s.Scope))
}

// Arm returns the arm of c that the witness takes, or -1.
func (x *Witness) Arm(c *Choice) int {
	if p := x.s.q.picked(c); p != nil {
		return p.arm
	}
	return -1
}

func (s *search) mark() searchMark {
	return searchMark{s.q.mark(), len(s.subs), len(s.decided), len(s.trail), len(s.steps), len(s.wraps), s.doubt, s.input}
}

func (s *search) undo(m searchMark) {
	s.q.undo(m.mark)
	s.subs, s.decided, s.trail = s.subs[:m.subs], s.decided[:m.decided], s.trail[:m.trail]
	s.steps, s.wraps, s.doubt, s.input = s.steps[:m.steps], s.wraps[:m.wraps], m.doubt, m.input
}

// try makes a decision, which returns what is left of the goal, and goes on from there.
func (s *search) try(decide func() sym.Expr) bool {
	m := s.mark()
	if s.reach(decide()) {
		return true
	}
	s.undo(m)
	return false
}

func (s *search) apply(e sym.Expr) sym.Expr {
	for range maxDepth {
		before := e
		for _, sub := range s.subs {
			e = e.Replace(sub.atom, sub.value)
		}
		if e.Equal(before) {
			break
		}
	}
	return e
}

// set decides that a has a value.
func (s *search) set(a sym.Atom, value sym.Expr) {
	s.q.assume(sym.Same(a.Expr(), value), 0, 0)
	if value = s.apply(value); value.Valid() && !value.Has(a) {
		s.subs = append(s.subs, substitution{a, value})
	}
}

// suppose decides that c holds.
func (s *search) suppose(c sym.Cond) {
	s.q.assume(c, 0, 0)
	s.trail = append(s.trail, c)
}

func (s *search) note(kind evidence.StepKind, place evidence.Place, a sym.Atom) {
	s.steps = append(s.steps, Step{kind, place, a})
}

// reach decides atoms of e until e >= 0, which implies the current goal, follows.
func (s *search) reach(e sym.Expr) bool {
	e = s.apply(e)
	if s.nodes--; s.nodes < 0 || s.doubt > slipDoubt || len(s.decided) > maxDecisions || s.futile(e) {
		return false
	}
	a, r := s.undecided(e), s.w.RangeOf(e, s.Scope)
	if r.Lo.Sign() >= 0 && (a == 0 || !s.w.atoms[a].varies()) || a == 0 && s.mayFollow(e) {
		m := s.mark()
		if s.follows(s.aim.cond) && s.aim.then() {
			return true
		}
		s.undo(m)
	}
	if s.aim.main && !e.IsConst() && e.All(s.w.IsEntry) && !slices.ContainsFunc(s.decided, func(d sym.Atom) bool { return d != 0 && e.Has(d) }) {
		s.offer(e, s.Given)
	}
	if a == 0 {
		return false
	}
	m := s.mark()
	s.decided = append(s.decided, a)
	if s.decide(a, e) || s.reach(e) {
		return true
	}
	s.undo(m)
	return false
}

// varies reports whether deciding the atom tells the user more than its range does.
func (at *Atom) varies() bool { return at.Kind == Varying || at.Kind == Counter || at.Kind == Merged }

// undecided returns the atom of e to decide next: the newest, and input last.
func (s *search) undecided(e sym.Expr) sym.Atom {
	var best sym.Atom
	rank := func(a sym.Atom) int64 {
		at := s.w.atoms[a]
		if at.Kind == Input {
			return int64(a)
		}
		return int64(at.Born+1)<<32 | int64(a)
	}
	for a := range e.Atoms() {
		if !slices.Contains(s.decided, a) && (best == 0 || rank(a) > rank(best)) {
			best = a
		}
	}
	return best
}

// mayFollow reports whether the prover can know more of e than its constant bounds.
func (s *search) mayFollow(e sym.Expr) bool {
	return s.w.prospectOf(e) == measurable && e.All(func(a sym.Atom) bool {
		at := s.w.atoms[a]
		return len(s.steps)+len(s.trail) > 0 || at.Kind > Input || len(at.Facts) > 0 || at.nearest(s.Scope) >= 0
	})
}

func (s *search) follows(c sym.Cond) bool {
	if holds, decided := s.w.Decided(sym.Cond{E: s.apply(c.E), Rel: c.Rel}, s.Scope); decided {
		return holds
	}
	ok, why := s.q.excludes(c.Not())
	return ok && (why&goalTag != 0 || slices.ContainsFunc(s.trail, c.Equal))
}

// first reaches c, and then goes on with the aim that it interrupted.
func (s *search) first(c sym.Cond, then func() bool) bool {
	outer, from := s.aim, len(s.decided)
	defer func() { s.aim = outer }()
	s.aim = aim{cond: c, then: func() bool {
		inner, decided := s.aim, slices.Clone(s.decided[from:])
		defer func() { s.aim = inner; copy(s.decided[from:from+len(decided)], decided) }()
		// Input that has only been pushed to one side may be pushed further.
		for i, a := range decided {
			if a != 0 && s.w.atoms[a].Kind == Input {
				s.decided[from+i] = 0
			}
		}
		s.aim = outer
		return then()
	}}
	return s.reach(c.E)
}

// meet reaches the conditions that have to hold beside the goal.
func (s *search) meet(given []sym.Cond) bool {
	if len(given) == 0 {
		return s.credible() && s.consistent() && s.pathsAgree()
	}
	c, rest := given[0], func() bool { return s.meet(given[1:]) }
	e := s.plain(c.E)
	free := e.All(func(a sym.Atom) bool { return s.w.atoms[a].Address || s.w.atoms[a].Kind == Input && s.unchecked(a, 0) })
	switch {
	case free && !e.IsConst():
		s.suppose(c)
		return rest()
	case s.follows(c):
		return rest()
	case c.Rel == sym.GE && s.first(c, rest):
		return true
	case e.All(s.w.IsEntry) && !e.IsConst():
		s.offer(sym.Expr{}, given)
	}
	return false
}

// plain returns e under the decisions so far, with likely values and the closed forms of loops put in.
func (s *search) plain(e sym.Expr) sym.Expr {
	for range maxDepth {
		e = s.apply(e)
		before := e
		for a := range before.Atoms() {
			at := s.w.atoms[a]
			value := s.w.LikelyValue(a)
			if at.Var != nil && !s.w.runsAround(at.Var) {
				value = s.w.closedForm(at.Var)
			} else if at.Def.IsWrap() && !slices.Contains(s.wraps, a) && !at.entry {
				value = at.Def.X
			}
			if value.Valid() && !at.Address {
				e = e.Replace(a, value)
			}
		}
		if e.Equal(before) {
			break
		}
	}
	return e
}
