package ranges

import (
	"slices"

	"fencepost/analysis/internal/sym"
)

// Trigger is a witness that still depends on the caller: the condition holds if
// Goal is not negative and all of Given hold, which are over entry atoms.
type Trigger struct {
	Witness
	Goal   sym.Expr
	Given  []sym.Cond
	Doubt  int
	Unsure bool       // it rests on a decision, or on a guard that the caller cannot see
	Values []sym.Expr // the watched expressions under it
}

// offer records a trigger: goal, given, and the guards that the caller decides.
func (s *search) offer(goal sym.Expr, given []sym.Cond) {
	if len(s.triggers) == maxTriggers || slices.ContainsFunc(s.subs, func(sub substitution) bool { return s.w.IsEntry(sub.atom) }) {
		return
	}
	t := Trigger{Goal: goal, Doubt: s.doubt, Unsure: len(s.steps) > 0}
	for _, c := range given {
		if !s.condition(&t, c) {
			return
		}
	}
	for c := range s.Scope.presumed {
		s.condition(&t, c)
	}
	for _, c := range s.trail {
		s.condition(&t, c)
	}
	guards := s.Scope.Since(nil, 2*maxGuardsOfAtom)
	for i := 0; ; i++ {
		for g := range guards {
			if s.condition(&t, s.inFirstRound(g, goal)) {
				continue
			} else if s.hidesEntry(g) {
				return
			}
			// What is found in the object may well tell how long it is.
			if s.Within != nil && g.Choice == nil && !s.w.unwrapped(g.E).All(func(a sym.Atom) bool { return !s.Within(a) }) {
				t.Doubt = max(t.Doubt, s.doubt+2)
			}
		}
		if i == len(s.q.picks) {
			break
		}
		guards = s.q.picks[i].choice.Guards(s.q.picks[i].arm, maxArmGuards)
	}
	if len(t.Given) > maxGiven || len(s.subs) > 0 && !s.consistent() {
		return
	}
	t.Witness = s.witness()
	for _, e := range s.Watch {
		t.Values = append(t.Values, s.plain(e))
	}
	for _, step := range s.steps {
		t.Values = append(t.Values, s.plain(step.Atom.Expr()))
	}
	s.triggers = append(s.triggers, t)
}

// condition adds c to a trigger and reports whether the caller can decide it.
func (s *search) condition(t *Trigger, c sym.Cond) bool {
	if c.E = s.plain(c.E); !c.E.All(s.w.IsEntry) {
		t.Unsure = true
		return false
	}
	c = c.Reduced()
	if holds, decided := c.Decided(s.w.Global(c.E)); !(holds && decided) && !slices.ContainsFunc(t.Given, func(d sym.Cond) bool { return d.Equal(c) || implies(d, c) }) {
		t.Given = append(t.Given, c)
	}
	return true
}

// hidesEntry reports whether a guard that the caller cannot see depends on what the caller passes.
func (s *search) hidesEntry(g *Guard) bool {
	if g.Choice != nil {
		return s.q.picked(g.Choice) == nil
	}
	var room [maxSupport]sym.Atom
	e := s.plain(g.E)
	merged := !e.All(func(a sym.Atom) bool { return s.w.atoms[a].Kind != Merged })
	return merged && slices.ContainsFunc(s.w.support(room[:0], e, 0), func(a sym.Atom) bool { return s.w.IsEntry(a) && !s.w.atoms[a].Address })
}

// inFirstRound returns the test of a loop as it is on entry, if the round makes no difference to the goal.
func (s *search) inFirstRound(g *Guard, goal sym.Expr) sym.Cond {
	if g.scope == nil || g.scope.Loop == nil || g.Choice != nil || len(s.decided) > 0 || !goal.Equal(s.Goal) || !g.scope.Loop.holdsEachRound(g) {
		return g.Cond
	}
	// Any other test in the loop may need a later round.
	for other := range s.Scope.Since(g.scope.Loop.Entry, 2*maxGuardsOfAtom) {
		if other != g && !s.w.Fixed(g.scope.Loop, other.E) {
			return g.Cond
		}
	}
	return sym.Cond{E: s.w.atEntry(g.scope.Loop, g.E), Rel: g.Rel}
}
