package ranges

import (
	"slices"

	"fencepost/analysis/internal/sym"
)

// Loop invariants are guessed and then checked by induction; those that fail
// are dropped until the rest support each other (Flanagan and Leino, "Houdini,
// an Annotation Assistant for ESC/Java"). This takes the place of widening and
// narrowing, and also finds relations between variables.
//
//	for (i = 0, j = 0; i < n; i++)
//		if (++j == 8) j = 0;
//
// Here 0 <= j and j <= 7 hold on entry and after a round that starts with them, so they
// stay. A round breaks j <= 0, so it goes, and each guess whose check used it is checked again.

// A trial is the search for the invariants of some variables of one loop.
type trial struct {
	loop       *Loop
	vars       []*Var
	candidates []*candidate
	incomplete bool // it needed a variable of an outer trial, and may do better later
}

type candidate struct {
	cond     sym.Cond
	given    sym.Cond // if valid, cond is claimed only where this holds before the loop
	fallback sym.Cond // if valid, what given becomes should cond fail without it
	guard    *Guard
	later    bool // it does not hold in the first round
	closes   *Var
	dropped  bool
	checked  bool
	used     sym.Tag // the candidates that its check rests on
}

const (
	maxTrialVars   = 5
	maxTrialDepth  = 6
	inductionFuel  = 48
	smallBoundBits = 24
)

// solve finds the invariants of v, unless that is done or under way.
func (w *World) solve(v *Var) {
	if v.state != unsolved || len(w.solving) == maxTrialDepth {
		return
	}
	t := &trial{loop: v.Loop}
	w.solving = append(w.solving, t)
	t.enlist(v)
	for i := 0; i < len(t.vars); i++ {
		w.suggest(t, t.vars[i])
	}
	w.checkEntry(t)
	for w.checkRound(t) {
	}
	w.solving = w.solving[:len(w.solving)-1]
	w.conclude(t)
	if len(w.solving) == 0 {
		for _, v := range w.redo {
			v.state = unsolved
		}
		w.redo = w.redo[:0]
	}
}

func (t *trial) enlist(v *Var) {
	if v != nil && v.Loop == t.loop && v.state == unsolved && len(t.vars) < maxTrialVars {
		v.state, v.trial = solving, t
		t.vars = append(t.vars, v)
	}
}

func (w *World) enlistAll(t *trial, e sym.Expr) {
	for a := range e.Atoms() {
		t.enlist(w.atoms[a].Var)
	}
}

// propose adds a candidate, if it speaks only of the loop's variables and of what the loop leaves alone.
func (w *World) propose(t *trial, c sym.Cond) *candidate {
	c = c.Reduced()
	fits := c.E.All(func(a sym.Atom) bool {
		at := w.atoms[a]
		return at.Born < t.loop.Head.ID || at.Choice == t.loop.phase
	})
	if !fits || w.Fixed(t.loop, c.E) || len(t.candidates) == maxNames {
		return nil
	}
	if _, decided := c.Decided(w.Global(c.E)); decided || slices.ContainsFunc(t.candidates, func(o *candidate) bool { return o.cond.Equal(c) }) {
		return nil
	}
	w.enlistAll(t, c.E)
	cand := &candidate{cond: c, given: sym.Cond{E: sym.Invalid}, fallback: sym.Cond{E: sym.Invalid}, guard: &Guard{Cond: c}}
	t.candidates = append(t.candidates, cand)
	return cand
}

func (w *World) atEntry(l *Loop, e sym.Expr) sym.Expr {
	return e.Map(func(a sym.Atom) sym.Expr {
		if at := w.atoms[a]; at.Choice != nil && at.Choice == l.phase {
			return at.Arms[firstRound]
		}
		return a.Expr()
	})
}

func (w *World) atLatch(l *Loop, e sym.Expr, latch int) sym.Expr {
	return e.Map(func(a sym.Atom) sym.Expr {
		switch at := w.atoms[a]; {
		case a == l.counter:
			return a.Expr().Plus(1)
		case at.Choice == l.phase:
			return at.Var.Nexts()[latch]
		}
		return a.Expr()
	})
}

// checkEntry sorts the candidates by whether they hold in the first round.
func (w *World) checkEntry(t *trial) {
	for _, c := range t.candidates {
		first := sym.Cond{E: w.atEntry(t.loop, c.cond.E), Rel: c.cond.Rel}
		switch holds, decided := w.Decided(first, t.loop.Entry); {
		case first.E.Valid() && w.Refute(t.loop.Entry, first.Not()) != Open:
			c.given.E = sym.Invalid
		case c.given.E.Valid() && (holds || !decided):
			c.confine(c.given)
		default:
			c.given.E, c.later = sym.Invalid, true
		}
	}
}

// confine claims c only where given holds before the loop.
func (c *candidate) confine(given sym.Cond) {
	c.given, c.fallback.E = given, sym.Invalid
	c.guard = &Guard{Cond: sym.Cond{E: sym.Invalid}, Choice: &Choice{Arms: []Arm{When(given, c.cond), When(given.Not()).unlikely()}}}
}

// weaken makes a candidate that has failed claim less, or drops it.
func (c *candidate) weaken() {
	if !c.later && c.fallback.E.Valid() {
		c.confine(c.fallback)
	} else {
		c.dropped = true
	}
}

// checkRound drops the candidates that a round may break, and reports whether another check is due.
func (w *World) checkRound(t *trial) bool {
	var dropped sym.Tag
	again := false
	for i, c := range t.candidates {
		if !c.dropped && !c.checked {
			if c.checked = w.survives(t, c); !c.checked {
				c.weaken()
				again = again || !c.dropped
				dropped |= 1 << (firstName + i)
			}
		}
	}
	for _, c := range t.candidates {
		if !c.dropped && c.used&dropped != 0 {
			c.checked, again = false, true
		}
	}
	return again
}

func (w *World) survives(t *trial, c *candidate) bool {
	c.used = 0
	for i, latch := range t.loop.Latches {
		if !w.holdsNext(t, c, sym.Cond{E: w.atLatch(t.loop, c.cond.E, i), Rel: c.cond.Rel}, latch) {
			return false
		}
	}
	return true
}

// holdsNext reports whether next, which is c for the next round, holds in s. A
// merge of too many paths for one query, as after a long switch, is taken path by path.
func (w *World) holdsNext(t *trial, c *candidate, next sym.Cond, s *Scope) bool {
	if holds, decided := w.Decided(next, s); decided && holds || !c.later && next.Equal(c.cond) {
		return true
	}
	if wide := w.wideChoice(t.loop, next.E); wide != nil {
		for i, arm := range wide.Arms {
			e := next.E.Map(func(a sym.Atom) sym.Expr {
				if at := w.atoms[a]; at.Choice == wide {
					return at.Arms[i]
				}
				return a.Expr()
			})
			if !w.holdsNext(t, c, sym.Cond{E: e, Rel: next.Rel}, arm.Scope) {
				return false
			}
		}
		return true
	}
	q := w.query(s, inductionFuel)
	defer q.release()
	q.trial = t
	q.touch(next.E, 0, 0)
	q.assume(c.given, 0, 1)
	ok, why := q.excludes(next.Not())
	c.used |= why
	return ok
}

// wideChoice returns the merge of many paths in l that e is about, if all else in e is older.
func (w *World) wideChoice(l *Loop, e sym.Expr) *Choice {
	for a := range e.Atoms() {
		c := w.atoms[a].Choice
		if c != nil && c.Outer != nil && c.Born > l.Head.ID && len(c.Arms) > maxSplitArms/2 &&
			e.All(func(b sym.Atom) bool { return w.atoms[b].Choice == c || w.atoms[b].Born <= c.Outer.ID }) {
			return c
		}
	}
	return nil
}

// hypotheses assumes the standing candidates on v that hold only later, or the
// others, and reports whether there are any of the kind that it left out.
func (q *query) hypotheses(v *Var, later bool, tag sym.Tag, distance int) (more bool) {
	for i, c := range q.trial.candidates {
		switch {
		case c.dropped || !c.cond.E.Has(v.Atom):
		case c.later == later:
			q.guard(c.guard, tag|1<<(firstName+i), distance)
		default:
			more = true
		}
	}
	return more
}

// conclude hands the surviving candidates to the variables that they mention.
func (w *World) conclude(t *trial) {
	for _, c := range t.candidates {
		if c.dropped {
			continue
		}
		if c.closes != nil && !c.later && !c.given.E.Valid() {
			c.closes.closed = true
		}
		for a := range c.cond.E.Atoms() {
			v := w.atoms[a].Var
			if v == nil || v.Loop != t.loop {
				continue
			}
			list := &v.always
			if c.later {
				list = &v.later
			}
			if !slices.ContainsFunc(*list, func(g *Guard) bool { return g.Equal(c.guard.Cond) || implies(g.Cond, c.guard.Cond) }) {
				*list = append(*list, c.guard)
			}
		}
	}
	for _, v := range t.vars {
		v.state, v.trial = solved, nil
		if t.incomplete && !v.redone && len(w.solving) > 0 {
			v.redone = true
			w.redo = append(w.redo, v)
		}
	}
}

// implies reports whether c is the inequality d, or a tighter one.
func implies(c, d sym.Cond) bool {
	gap := d.E.Sub(c.E)
	return c.Rel == sym.GE && d.Rel == sym.GE && gap.IsConst() && gap.Const.Sign() >= 0
}

// Reconsider lets the invariants of all loops be sought again, now that atoms have more facts. Those that were found stay.
func (w *World) Reconsider() {
	for _, at := range w.atoms[1:] {
		if at.Var != nil {
			at.Var.state = unsolved
		}
	}
	clear(w.bounds)
}
