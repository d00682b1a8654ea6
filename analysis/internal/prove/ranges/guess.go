package ranges

import (
	"math/bits"
	"slices"

	"fencepost/analysis/internal/sym"
)

// These are the guesses at a loop's invariants: templates that are filled in from the
// recurrences of its variables and from its tests. None has to be right, since all are checked.
//
//	for (i = 0, j = 0; i < n; i++)  // i == the number of rounds, and i <= n
//		if (keep[i]) j++;           // 0 <= j, and j <= the number of rounds

func (w *World) suggest(t *trial, v *Var) {
	m, x := w.recurrenceOf(v), v.Atom.Expr()
	// Before a guess asks about them: one may keep v from overflowing only while v does the same for it.
	for _, g := range w.guardsInside(v) {
		w.enlistAll(t, w.unwrapped(g.E))
	}
	if form := sym.Same(x, w.closedForm(v)); form.E.Valid() && !v.closed {
		if !slices.ContainsFunc(v.next, func(e sym.Expr) bool { return !e.Sub(x).Equal(m.step) }) {
			v.always, v.closed = append(v.always, &Guard{Cond: form}), true
		} else if c := w.propose(t, form); c != nil {
			c.closes = v
		}
	}
	if !v.closed {
		w.suggestByRecurrence(t, v)
		w.suggestPairs(t, v)
		w.suggestTurns(t, v)
		w.suggestCapacity(t, v)
	}
	for _, g := range slices.Concat(w.guardsInside(v), m.tests) {
		w.suggestByGuard(t, v, g)
	}
}

func small(x sym.Int) bool { return x.Abs().Less(sym.Pow2(smallBoundBits)) }

func (w *World) suggestByRecurrence(t *trial, v *Var) {
	m, x, k := v.recurrence, v.Atom.Expr(), t.loop.counter.Expr()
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
		w.unlessItWraps(w.propose(t, sym.AtMost(v.Init, x)), v, 1)
	}
	if !rises {
		w.unlessItWraps(w.propose(t, sym.AtMost(x, v.Init)), v, -1)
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

// unlessItWraps lets c fall back to the runs in which the loop's test leaves v room
// for its step to a side. `i <= n` does so unless n is the greatest of its type.
func (w *World) unlessItWraps(c *candidate, v *Var, side int64) {
	step, end := v.recurrence.span.Times(side).Hi, w.atoms[v.Atom].Range.Times(side).Hi
	if c == nil || !v.recurrence.steady() || step.Sign() <= 0 || !small(step) || !end.Finite() {
		return
	}
	for _, g := range w.guardsInside(v) {
		limit := sym.Combine(1, g.E, side, v.Atom.Expr())
		if g.Rel == sym.GE && w.Fixed(v.Loop, limit) && !limit.IsConst() && v.Loop.holdsEachRound(g) {
			c.fallback = sym.AtMost(limit, end.Sub(step).Expr())
			return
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
	m, moved, left := v.recurrence, v.Atom.Expr().Sub(v.Init), 2
	if len(m.resets) > 0 || len(m.steps) == 0 {
		return
	}
	for _, u := range t.loop.vars[:min(len(t.loop.vars), maxCone)] {
		if u == v || left == 0 || len(w.guardsInside(u)) == 0 {
			continue
		}
		n, other := w.recurrenceOf(u), u.Atom.Expr().Sub(u.Init)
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
	sometimes := func(u *Var) bool { return w.recurrenceOf(u).steady() && u.recurrence.span == sym.Between(0, 1) }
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
	for _, size := range v.recurrence.resets {
		for a := range size.value.Atoms() {
			u := w.atoms[a].Var
			if u == nil || u.Loop != t.loop || w.atoms[a].Extent {
				continue
			}
			for _, grown := range w.recurrenceOf(u).grown(u) {
				if n, d := ratio([]sym.Expr{{Terms: size.value.Terms}}, []sym.Expr{{Terms: grown.Terms}}); n > 0 && d > 0 && n%d == 0 {
					w.propose(t, sym.AtMost(u.Atom.Expr().Sub(grown).Times(n/d).Add(size.value), v.Atom.Expr()))
				}
			}
		}
	}
}

// grown returns the values other than its own that a round may give u.
func (m *recurrence) grown(u *Var) []sym.Expr {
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
	if _, linear := e.Coef(v.Atom); !linear && !e.Equal(g.E) {
		// `i * i <= n` is a test of i only while the square fits.
		w.propose(t, sym.AtMost(v.Atom.Expr(), sym.Pow2(bits.Len64(w.atoms[v.Atom].Range.Hi.Lo)/2).Expr()))
	}
	sides := []sym.Expr{e}
	if g.Rel != sym.GE {
		sides = append(sides, e.Neg())
	}
	for _, e := range sides {
		drop := w.worstDrop(t.loop, e)
		if w.Global(drop).Hi.Sign() <= 0 && len(v.recurrence.resets) == 0 && !v.recurrence.lost {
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
		m := w.recurrenceOf(at.Var)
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
