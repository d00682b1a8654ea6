package ranges

import (
	"slices"

	"fencepost/analysis/internal/sym"
)

// Loop invariants are guessed and then checked by induction; those that fail
// are dropped until the rest support each other (Flanagan and Leino, "Houdini,
// an Annotation Assistant for ESC/Java"). This takes the place of widening and
// narrowing, and also finds relations between variables.

// A trial is the search for the invariants of some variables of one loop.
type trial struct {
	loop       *Loop
	vars       []*Var
	candidates []*candidate
	hampered   bool // it needed a variable of an outer trial, and may do better later
}

type candidate struct {
	cond    sym.Cond
	given   sym.Cond // if valid, cond is claimed only where this holds before the loop
	guard   *Guard
	later   bool // it does not hold in the first round
	closes  *Var
	dropped bool
	checked bool
	used    sym.Tag // the candidates that its check rests on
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
	cand := &candidate{cond: c, given: sym.Cond{E: sym.Invalid}, guard: &Guard{Cond: c}}
	t.candidates = append(t.candidates, cand)
	return cand
}

func (w *World) suggest(t *trial, v *Var) {
	m, x := w.movesOf(v), v.Atom.Expr()
	if form := sym.Same(x, w.closedForm(v)); form.E.Valid() && !v.closed {
		if !slices.ContainsFunc(v.next, func(e sym.Expr) bool { return !e.Sub(x).Equal(m.step) }) {
			v.always, v.closed = append(v.always, &Guard{Cond: form}), true
		} else if c := w.propose(t, form); c != nil {
			c.closes = v
		}
	}
	if !v.closed {
		w.suggestByMoves(t, v)
		w.suggestPairs(t, v)
		w.suggestTurns(t, v)
		w.suggestCapacity(t, v)
	}
	for _, g := range slices.Concat(w.guardsInside(v), m.tests) {
		w.suggestByGuard(t, v, g)
	}
}

func small(x sym.Int) bool { return x.Abs().Less(sym.Pow2(smallBoundBits)) }

func (w *World) suggestByMoves(t *trial, v *Var) {
	m, x, k := v.moves, v.Atom.Expr(), t.loop.counter.Expr()
	rises, falls := false, false
	for _, step := range m.steps {
		w.enlistAll(t, step)
		r := w.Global(step)
		rises, falls = rises || r.Lo.Sign() > 0, falls || r.Hi.Sign() < 0
	}
	hull := w.RangeOf(v.Init, t.loop.Entry)
	for _, l := range m.resets {
		w.enlistAll(t, l.value)
		if at := w.atoms[l.value.Atom()]; at != nil && at.Extent && at.Choice == nil {
			return
		}
		hull = hull.Join(w.RangeOf(l.value, l.scope))
	}
	if !falls {
		w.propose(t, sym.AtMost(v.Init, x))
	}
	if !rises {
		w.propose(t, sym.AtMost(x, v.Init))
	}
	if m.steady() && !m.step.Valid() {
		if small(m.span.Hi) && m.span.Hi.Sign() != 0 {
			w.propose(t, sym.AtMost(x, v.Init.Add(k.Mul(m.span.Hi.Expr()))))
		}
		if small(m.span.Lo) && m.span.Lo.Sign() != 0 {
			w.propose(t, sym.AtMost(v.Init.Add(k.Mul(m.span.Lo.Expr())), x))
		}
	}
	if len(m.resets) > 0 || rises == falls {
		w.propose(t, sym.AtMost(sym.Expr{}, x))
	}
	if len(m.resets) > 0 && small(hull.Lo) {
		w.propose(t, sym.AtMost(hull.Lo.Expr(), x))
	}
	if len(m.resets) > 0 && small(hull.Hi) {
		w.propose(t, sym.AtMost(x, hull.Hi.Expr()))
	}
	for _, l := range m.resets[:min(len(m.resets), 4)] {
		w.suggestByReset(t, v, l)
	}
	if !m.step.Valid() && slices.ContainsFunc(m.steps, func(e sym.Expr) bool { return !e.IsConst() }) {
		for i, next := range v.next[:min(len(v.next), 3)] {
			w.suggestBounds(t, v, leaf{w.unwrapped(next), t.loop.Latches[i]})
		}
	}
}

// suggestByReset proposes that v keeps the bounds of a value that it is set to.
func (w *World) suggestByReset(t *trial, v *Var, l leaf) {
	x := v.Atom.Expr()
	if w.Fixed(t.loop, l.value) || len(l.value.Terms) == 1 && !l.value.Has(v.Atom) {
		w.propose(t, sym.AtMost(x, l.value))
		w.propose(t, sym.AtMost(l.value, x))
	}
	if !w.Fixed(t.loop, l.value) {
		w.suggestBounds(t, v, l)
	}
}

// suggestBounds proposes that v stays within the bounds of one of its next values.
func (w *World) suggestBounds(t *trial, v *Var, l leaf) {
	x := v.Atom.Expr()
	q := w.query(l.scope, 8)
	q.guessing = true
	bounds := q.interval(l.value, func(a sym.Atom) bool { return w.atoms[a].Born < t.loop.Head.ID }, 1)
	q.release()
	for _, e := range bounds.Lo.Common(1, w.ranges) {
		if small(e.Const) {
			w.propose(t, sym.AtMost(e, x))
		}
	}
	for _, e := range bounds.Hi.Common(-1, w.ranges) {
		if small(e.Const) {
			w.propose(t, sym.AtMost(x, e))
		}
	}
}

// suggestPairs relates v to a tested variable that moves along with it.
func (w *World) suggestPairs(t *trial, v *Var) {
	m, moved, left := v.moves, v.Atom.Expr().Sub(v.Init), 2
	if len(m.resets) > 0 || len(m.steps) == 0 {
		return
	}
	for _, u := range t.loop.vars[:min(len(t.loop.vars), maxCone)] {
		if u == v || left == 0 || len(w.guardsInside(u)) == 0 {
			continue
		}
		n, other := w.movesOf(u), u.Atom.Expr().Sub(u.Init)
		if len(n.resets) > 0 || len(n.steps) == 0 || n.step.IsConst() && m.steady() && small(m.span.Hi) {
			continue
		}
		left--
		a, b := ratio(m.steps, n.steps)
		switch {
		case a != 0:
			w.propose(t, sym.Cond{E: sym.Combine(b, moved, -a, other), Rel: sym.EQ})
		case n.span.Hi.Sign() <= 0:
			w.propose(t, sym.AtMost(moved, other.Neg()))
		default:
			w.propose(t, sym.AtMost(moved, other))
		}
	}
}

// suggestTurns proposes that in each round either v or one other variable takes a step, as in a merge.
func (w *World) suggestTurns(t *trial, v *Var) {
	sometimes := func(u *Var) bool { return w.movesOf(u).steady() && u.moves.span == sym.Between(0, 1) }
	for _, u := range t.loop.vars[:min(len(t.loop.vars), maxCone)] {
		if u != v && sometimes(v) && len(w.guardsInside(u)) > 0 && sometimes(u) {
			w.propose(t, sym.Same(v.Atom.Expr().Sub(v.Init).Add(u.Atom.Expr()).Sub(u.Init), t.loop.counter.Expr()))
			return
		}
	}
}

// suggestCapacity relates the size of a block that the loop reallocates to the variable that it is sized by.
func (w *World) suggestCapacity(t *trial, v *Var) {
	if !w.atoms[v.Atom].Extent {
		return
	}
	for _, size := range v.moves.resets {
		for a := range size.value.Atoms() {
			u := w.atoms[a].Var
			if u == nil || u.Loop != t.loop || w.atoms[a].Extent {
				continue
			}
			for _, grown := range w.movesOf(u).grown(u) {
				if n, d := ratio([]sym.Expr{{Terms: size.value.Terms}}, []sym.Expr{{Terms: grown.Terms}}); n > 0 && d > 0 && n%d == 0 {
					w.propose(t, sym.AtMost(u.Atom.Expr().Sub(grown).Times(n/d).Add(size.value), v.Atom.Expr()))
				}
			}
		}
	}
}

// grown returns the values other than its own that a round may give u.
func (m *moves) grown(u *Var) []sym.Expr {
	var out []sym.Expr
	for _, l := range m.resets {
		out = append(out, l.value)
	}
	for _, step := range m.steps {
		if !step.Equal(sym.Expr{}) {
			out = append(out, u.Atom.Expr().Add(step))
		}
	}
	return out
}

// ratio returns a and b such that each of xs is a/b times the same of ys, or zeros.
func ratio(xs, ys []sym.Expr) (a, b int64) {
	if len(xs) != len(ys) {
		return 0, 0
	}
	lead := func(e sym.Expr) int64 {
		if len(e.Terms) > 0 {
			return e.Terms[0].Coef
		}
		return e.Const.Clamp()
	}
	for i := range xs {
		if a == 0 && lead(ys[i]) != 0 {
			a, b = lead(xs[i]), lead(ys[i])
		}
	}
	for i := range xs {
		if !xs[i].Times(b).Equal(ys[i].Times(a)) {
			return 0, 0
		}
	}
	return a, b
}

// suggestByGuard proposes that v never gets past a test in the loop by more than one step.
func (w *World) suggestByGuard(t *trial, v *Var, g *Guard) {
	if holds, decided := w.Decided(sym.Cond{E: w.atEntry(t.loop, g.E), Rel: g.Rel}, t.loop.Entry); decided && !holds && g.scope != nil && t.loop.holdsEachRound(g) {
		w.propose(t, sym.Same(v.Atom.Expr(), v.Init))
	}
	e := w.unwrapped(g.E)
	sides := []sym.Expr{e}
	if g.Rel != sym.GE {
		sides = append(sides, e.Neg())
	}
	for _, e := range sides {
		drop := w.worstDrop(t.loop, e)
		if w.Global(drop).Hi.Sign() <= 0 && len(v.moves.resets) == 0 && !v.moves.lost {
			continue
		}
		tight := w.propose(t, sym.Cond{E: e})
		if g.Rel == sym.GE {
			w.propose(t, sym.Cond{E: e.Add(drop)})
		} else if tight != nil && g.Rel == sym.NE {
			tight.given = sym.Cond{E: w.atEntry(t.loop, tight.cond.E)}
		}
	}
}

// worstDrop guesses the most that one round takes off e.
func (w *World) worstDrop(l *Loop, e sym.Expr) sym.Expr {
	var drop sym.Expr
	for _, term := range e.Terms {
		at := w.atoms[term.Of.Atom()]
		if at == nil || at.Var == nil || at.Var.Loop != l {
			continue
		}
		m := w.movesOf(at.Var)
		switch change := m.span.Times(-term.Coef); {
		case m.step.Valid():
			drop = sym.Combine(1, drop, -term.Coef, m.step)
		case len(m.steps) > 0 && small(change.Hi):
			drop = drop.Add(sym.Max(change.Hi, sym.Int{}).Expr())
		default:
			drop = drop.Plus(1)
		}
	}
	return drop
}

func (w *World) atEntry(l *Loop, e sym.Expr) sym.Expr {
	return e.Map(func(a sym.Atom) sym.Expr {
		if at := w.atoms[a]; at.Choice == l.phase {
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
			exempt := When(c.given.Not())
			exempt.Weak = true
			c.guard = &Guard{Cond: sym.Cond{E: sym.Invalid}, Choice: &Choice{Arms: []Arm{When(c.given, c.cond), exempt}}}
		default:
			c.given.E, c.later = sym.Invalid, true
		}
	}
}

// checkRound drops the candidates that a round may break, and reports whether another check is due.
func (w *World) checkRound(t *trial) bool {
	var dropped sym.Tag
	for i, c := range t.candidates {
		if !c.dropped && !c.checked {
			if c.checked = w.survives(t, c); !c.checked {
				c.dropped = true
				dropped |= 1 << (firstName + i)
			}
		}
	}
	again := false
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
		next := sym.Cond{E: w.atLatch(t.loop, c.cond.E, i), Rel: c.cond.Rel}
		if holds, decided := w.Decided(next, latch); decided && holds {
			continue
		}
		q := w.query(latch, inductionFuel)
		q.trial = t
		q.touch(next.E, 0, 0)
		q.assume(c.given, 0, 1)
		ok, why := q.excludes(next.Not())
		q.release()
		if c.used |= why; !ok {
			return false
		}
	}
	return true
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
		if c.closes != nil && !c.later {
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
		if t.hampered && !v.redone && len(w.solving) > 0 {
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
