package ranges

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/sym"
)

// decideVar tries the values that a loop is seen to give v.
func (s *search) decideVar(v *Var, e sym.Expr, side int64) bool {
	w, at := s.w, s.w.atoms[v.Atom]
	m := w.movesOf(v)
	if w.runsAround(v) {
		return s.try(func() sym.Expr {
			s.note(evidence.Wraps, w.idleGuard(v).Place, v.Atom)
			if side > 0 {
				s.set(v.Atom, at.Range.Hi.Expr())
			} else {
				s.set(v.Atom, at.Range.Lo.Expr())
			}
			return e
		})
	}
	if form := w.closedForm(v); form.Valid() {
		return s.try(func() sym.Expr { s.set(v.Atom, form); return e })
	}
	if s.firstRoundReaches(v.Loop) && s.try(func() sym.Expr { return s.takeFirstRound(v.Loop, v.Atom, e) }) {
		return true
	}
	towards := slices.ContainsFunc(m.steps, func(step sym.Expr) bool { return w.Global(step.Times(side)).Hi.Sign() > 0 })
	if (towards || len(m.resets) > 0 || m.lost) && m.stride() <= 1 && s.guardEdges(v.Atom, e, side) {
		return true
	}
	if towards && (s.stepsPastGuard(v, e, side) || s.alwaysSteps(v, e, side)) || s.staysPut(v, e) {
		return true
	}
	source := s.inputDriven(v.Loop)
	return towards && source != nil && len(w.guardsInside(v)) == 0 && s.onlyVaries(v.Atom, e) &&
		s.try(func() sym.Expr { return s.pushBy(source) })
}

// stepsPastGuard decides that v has taken the last step which a test in its loop allows.
func (s *search) stepsPastGuard(v *Var, e sym.Expr, side int64) bool {
	w, m := s.w, v.moves
	if len(m.resets) > 0 || m.lost {
		return false
	}
	for _, g := range w.guardsInside(v) {
		test := w.unwrapped(g.E)
		coef, _ := test.Coef(v.Atom)
		if g.Rel != sym.GE || !g.Edge || coef*side >= 0 || s.holds(g) || !w.Fixed(v.Loop, sym.Combine(1, test, -coef, v.Atom.Expr())) {
			continue
		}
		found := s.try(func() sym.Expr {
			s.note(evidence.GuardEdge, g.Place, v.Atom)
			s.doubt++
			return s.tighten(test.Add(w.worstDrop(v.Loop, test)), v.Atom, e, side)
		})
		if found {
			return true
		}
	}
	return false
}

// alwaysSteps decides that v, which nothing in its loop tests, has taken its longest step in every round.
func (s *search) alwaysSteps(v *Var, e sym.Expr, side int64) bool {
	m, step := v.moves, v.moves.span.Hi
	if side < 0 {
		step = m.span.Lo
	}
	if !m.steady() || !small(step) || len(s.w.guardsInside(v)) > 0 || slices.ContainsFunc(m.steps, func(e sym.Expr) bool { return !e.IsConst() }) {
		return false
	}
	return s.try(func() sym.Expr {
		// Only input can be counted on to take one path every time.
		if source := s.w.pathInput(v); source == nil {
			s.doubt += 2
		} else if s.input == nil {
			s.input = source
		}
		s.set(v.Atom, v.Init.Add(v.Loop.counter.Expr().Mul(step.Expr())))
		return e
	})
}

// pathInput returns where the input comes in that alone picks the step of v, or nil.
func (w *World) pathInput(v *Var) *evidence.Step {
	var source *evidence.Step
	for _, latch := range v.moves.scopes {
		for g := range latch.Since(v.Loop.Head, maxGuardsOfAtom) {
			if g.Choice != nil || v.Loop.holdsEachRound(g) {
				continue
			}
			if source = w.Taint(g.E); source == nil || !g.E.All(func(a sym.Atom) bool { return w.taintedEachRound(a) != nil }) {
				return nil
			}
		}
	}
	return source
}

// staysPut decides that v, which a round may leave alone or move away from the goal, still has its first value.
func (s *search) staysPut(v *Var, e sym.Expr) bool {
	m := v.moves
	idle := slices.ContainsFunc(m.steps, func(step sym.Expr) bool { return step.Equal(sym.Expr{}) })
	partner := slices.ContainsFunc(s.w.guardsInside(v), func(g *Guard) bool { return len(g.E.Terms) > 1 && v.Loop.holdsEachRound(g) })
	return idle && partner && len(m.resets) > 0 && v.Loop.Contains(s.Scope) && s.try(func() sym.Expr {
		s.doubt++
		s.set(v.Atom, v.Init)
		return e
	})
}

// onlyVaries reports whether nothing in e but a can depend on how long a loop runs.
func (s *search) onlyVaries(a sym.Atom, e sym.Expr) bool {
	return e.All(func(b sym.Atom) bool {
		return !s.w.atoms[b].Extent && (b == a || s.w.atoms[b].Kind == Input || s.w.atoms[b].Kind == Entry)
	})
}

// firstRoundReaches reports whether the scope is in l and no test of unseen data keeps the first round from it.
func (s *search) firstRoundReaches(l *Loop) bool {
	if !l.Contains(s.Scope) {
		return false
	}
	for g := range s.Scope.Since(l.Entry, 2*maxGuardsOfAtom) {
		if inner := g.scope.Loop; inner != l && inner != nil && g.Choice == nil && inner.holdsEachRound(g) && s.w.Fixed(l, s.w.atEntry(inner, g.E)) {
			// An inner loop is entered in the first round as in any other.
			continue
		}
		seen := s.plain(g.E).All(func(a sym.Atom) bool {
			at := s.w.atoms[a]
			return at.Born < l.Head.ID || at.Choice == l.phase || at.Tainted || at.Address
		})
		// A test of the round against another value may be what keeps the first round out.
		first := sym.Cond{E: s.plain(s.w.atEntry(l, g.E)), Rel: g.Rel}
		if g.Choice == nil && !s.w.Fixed(l, g.E) && !first.E.IsConst() && first.E.All(func(a sym.Atom) bool { return !s.w.atoms[a].Tainted && !s.w.atoms[a].Address }) {
			holds, decided := s.w.Decided(first, l.Entry)
			seen = seen && holds && decided
		}
		if !seen && !l.holdsEachRound(g) {
			return false
		}
	}
	return true
}

func (s *search) takeFirstRound(l *Loop, subject sym.Atom, e sym.Expr) sym.Expr {
	if p := s.q.picked(l.phase); p == nil {
		s.q.take(split{choice: l.phase}, firstRound)
	}
	s.note(evidence.FirstIteration, evidence.Place{}, subject)
	s.set(l.counter, sym.Expr{})
	if v := s.w.atoms[subject].Var; v != nil {
		s.set(subject, v.Init)
	}
	return e
}

// decideRound tries the rounds of a counted loop that make e great.
func (s *search) decideRound(l *Loop, e sym.Expr, side int64) bool {
	k := l.counter
	tests := s.countingTests(l)
	if side < 0 && s.firstRoundReaches(l) && s.try(func() sym.Expr { return s.takeFirstRound(l, s.lastDecidedVar(l), e) }) {
		return true
	}
	for _, g := range tests {
		bound := s.asBound(g, k)
		coef, _ := sym.Cond{E: bound}.Reduced().E.Coef(k)
		last := func(kind evidence.StepKind, bound sym.Expr) func() sym.Expr {
			return func() sym.Expr {
				s.note(kind, g.Place, s.subject(g, k))
				s.doubt += s.doubtOfEarlyEnd(l)
				if source := s.w.Taint(bound); source != nil && s.input == nil {
					s.input = source
				}
				return s.tighten(bound, k, e, 1)
			}
		}
		inside, passed := l.Contains(s.Scope), s.holds(g)
		if side > 0 && (inside || passed) && s.try(last(evidence.LastIteration, bound)) {
			return true
		}
		kind := evidence.LoopExit
		if inside {
			kind = evidence.LastIteration
		}
		if !passed && (side > 0 || !inside) && (inside || !s.w.searchesTable(l)) && s.try(last(kind, sym.Cond{E: bound}.Reduced().E.Plus(-coef))) {
			return true
		}
	}
	var others []*Guard
	for _, scope := range s.q.scopes {
		for g := range scope.scope.Since(l.Entry, 2*maxGuardsOfAtom) {
			if !slices.Contains(tests, g) && !slices.Contains(others, g) {
				others = append(others, g)
			}
		}
	}
	if side > 0 && s.lastDigit(l, e) || s.edges(others, k, e, side) {
		return true
	}
	source := s.inputDriven(l)
	tested := slices.ContainsFunc(l.vars, func(v *Var) bool { return s.w.movesOf(v).step.Valid() && len(s.w.guardsInside(v)) > 0 })
	return side > 0 && source != nil && !tested && s.onlyVaries(k, e) && s.try(func() sym.Expr { return s.pushBy(source) })
}

// holds reports whether g is among the guards of the scope or of a path decided on.
func (s *search) holds(g *Guard) bool {
	return slices.ContainsFunc(s.q.scopes, func(t taggedScope) bool { return g.scope.Dominates(t.scope) })
}

func (s *search) lastDecidedVar(l *Loop) sym.Atom {
	for _, a := range slices.Backward(s.decided) {
		if at := s.w.atoms[a]; at != nil && at.Var != nil && at.Var.Loop == l {
			return a
		}
	}
	return l.counter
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

// searchesTable reports whether l may also end at an entry of a constant table, which its author knows to be there.
func (w *World) searchesTable(l *Loop) bool {
	return slices.ContainsFunc(roundTests(l), func(g *Guard) bool {
		table := !g.E.All(func(a sym.Atom) bool { return w.atoms[a].Table == nil })
		return table && g.Edge && g.E.All(func(a sym.Atom) bool { return w.atoms[a].Table != nil })
	})
}

// countingTests returns the tests that end l after a number of rounds.
func (s *search) countingTests(l *Loop) []*Guard {
	return slices.DeleteFunc(roundTests(l), func(g *Guard) bool {
		coef, linear := s.asBound(g, l.counter).Coef(l.counter)
		return !g.Edge || coef >= 0 || !linear
	})
}

// asBound returns a test as an inequality in k that holds until the test first fails.
func (s *search) asBound(g *Guard, k sym.Atom) sym.Expr {
	c := sym.Cond{E: s.plain(g.E), Rel: g.Rel}.Reduced()
	switch coef, _ := c.E.Coef(k); {
	case c.Rel == sym.GE:
		return c.E
	case c.Rel == sym.NE && coef*coef == 1:
		return c.E.Times(-coef).Plus(-1)
	}
	return sym.Invalid
}

// inputDriven returns where the input comes in that alone decides how long l runs, or nil.
func (s *search) inputDriven(l *Loop) *evidence.Step {
	var source *evidence.Step
	for _, g := range roundTests(l) {
		for a := range g.E.Atoms() {
			switch at := s.w.atoms[a]; {
			case at.Born < l.Head.ID || g.scope.Loop != l:
			case s.w.taintedEachRound(a) != nil:
				source = s.w.taintedEachRound(a)
			case !at.Address:
				return nil
			}
		}
	}
	return source
}

// taintedEachRound returns where a gets new input, also by way of the round before.
func (w *World) taintedEachRound(a sym.Atom) *evidence.Step {
	at := w.atoms[a]
	if at.Var != nil && len(w.movesOf(at.Var).resets) > 0 {
		if next := at.Var.moves.resets[0].value; !w.mentions(next, a, 4) {
			return w.Taint(next)
		}
	}
	if at.Tainted && at.Var == nil && (at.Kind != Derived || !at.Def.X.All(func(b sym.Atom) bool { return w.taintedEachRound(b) == nil })) {
		return at.Source
	}
	return nil
}
