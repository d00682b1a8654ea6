package ranges

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/sym"
)

// decide tries each decision that the code offers for a, to make e great.
func (s *search) decide(a sym.Atom, e sym.Expr) bool {
	at, side := s.w.atoms[a], s.side(a, e)
	if likely := s.w.LikelyValue(a); likely.Valid() && !at.Address {
		return s.try(func() sym.Expr { s.set(a, likely); return e })
	}
	switch {
	case at.Address && at.Kind != Merged, at.Extent && at.Choice == nil:
		return false
	case at.Kind == Varying:
		return s.decideVar(at.Var, e, side)
	case at.Kind == Counter:
		return s.decideRound(at.Loop, e, side)
	case at.Def.Op == Quot:
		return s.guardEdges(a, e, side) || s.try(func() sym.Expr { return throughQuotient(a, at.Def, e) })
	case at.Def.Op == Mod && side > 0 && at.Def.X.All(func(b sym.Atom) bool { return !e.Has(b) }) && s.try(func() sym.Expr { s.set(a, at.Def.X); return e }):
		return true
	case at.Choice != nil && s.decideArm(a, e, side):
		return true
	case at.Table != nil && s.decideEntry(a, e, side):
		return true
	}
	return s.guardEdges(a, e, side) || !s.screened(a) && s.edges(at.Facts, a, e, side) ||
		at.Kind == Input && s.unchecked(a, side) && s.decideInput(a, e, side)
}

// screened reports whether a guard tests something that is computed from a in an untracked way.
func (s *search) screened(a sym.Atom) bool {
	var room [maxSupport]sym.Atom
	for g := range s.w.atoms[a].guardsIn(s.Scope) {
		if slices.ContainsFunc(s.w.support(room[:0], g.E, 0), func(b sym.Atom) bool { return s.w.atoms[b].Kind != Input && len(s.w.atoms[b].Deps) > 0 }) {
			return true
		}
	}
	return false
}

// side returns 1 if e grows with a, and -1 if it shrinks.
func (s *search) side(a sym.Atom, e sym.Expr) int64 {
	slope := e.Slope(a)
	r := s.w.RangeOf(slope, s.Scope)
	if r.Hi.Sign() <= 0 || r.Lo.Sign() < 0 && len(slope.Terms) > 0 && slope.Terms[len(slope.Terms)-1].Coef < 0 {
		return -1
	}
	return 1
}

// throughQuotient returns a lower bound of a multiple of e, in the dividend of a.
func throughQuotient(a sym.Atom, d Definition, e sym.Expr) sym.Expr {
	coef, linear := e.Coef(a)
	if !linear {
		return sym.Invalid
	}
	rest := sym.Combine(1, d.X, -d.N, a.Expr())
	if coef > 0 {
		rest = rest.Plus(1 - d.N)
	}
	// The rounding is given away, so one more is due to keep values that just reach the goal.
	return sym.Combine(d.N, e, coef, rest).Plus(d.N - 1)
}

func (s *search) decideArm(a sym.Atom, e sym.Expr, side int64) bool {
	at := s.w.atoms[a]
	for i, arm := range at.Choice.Arms {
		if p := s.q.picked(at.Choice); arm.Weak || p != nil && p.arm != i {
			continue
		}
		if value := at.Arms[i]; value.Valid() && s.futile(s.apply(e.Replace(a, value))) {
			continue
		}
		m, take := s.mark(), func() bool { return s.takeArm(a, i, e, side) }
		// A wrap, a negative dividend or one more digit is no path that the
		// programmer wrote, so its condition needs a witness of its own.
		switch op := at.Def.Op; {
		case i > 0 && (at.Def.IsWrap() || op == Div || op == Rem || op == Digits):
			if s.first(arm.Conds[0].Cond, take) {
				return true
			}
		case take():
			return true
		}
		s.undo(m)
	}
	return false
}

func (s *search) takeArm(a sym.Atom, i int, e sym.Expr, side int64) bool {
	at := s.w.atoms[a]
	arm := &at.Choice.Arms[i]
	if s.q.picked(at.Choice) == nil {
		s.q.touchAtom(a, 0, 0)
		s.q.take(split{choice: at.Choice}, i)
		if s.doubt += s.w.doubtOfArm(at.Choice, i); arm.Place.At != 0 {
			s.note(evidence.Branch, arm.Place, a)
		}
	}
	if i > 0 && at.Def.IsWrap() {
		s.wraps = append(s.wraps, a)
	}
	if value := at.Arms[i]; value.Valid() {
		s.set(a, value)
		return s.reach(e)
	}
	return s.edges(arm.Conds, a, e, side)
}

// decideEntry takes the extreme entry of a constant table, if the program's own values select it.
func (s *search) decideEntry(a sym.Atom, e sym.Expr, side int64) bool {
	t, i := s.w.atoms[a].Table, max(side, 0)
	selected := s.plain(t.Offset).All(func(b sym.Atom) bool {
		at := s.w.atoms[b]
		return at.Kind == Counter || at.Def.Op == Mod || at.Kind == Input && s.unchecked(b, 0)
	})
	return selected && s.try(func() sym.Expr {
		// A search of the table does not stop at any entry.
		for _, scope := range s.q.scopes {
			for g := range scope.scope.Since(nil, maxGuardsOfAtom) {
				if g.Edge && !g.E.All(func(b sym.Atom) bool { return b == a || s.w.atoms[b].Table == nil }) {
					s.doubt += slipDoubt
				}
			}
		}
		s.suppose(sym.Same(t.Offset, sym.N(t.Offsets[i])))
		s.set(a, t.Values[i].Expr())
		return e
	})
}

// guardEdges tries the edge of each written guard that bounds a on the wanted side.
func (s *search) guardEdges(a sym.Atom, e sym.Expr, side int64) bool {
	var guards []*Guard
	for _, scope := range s.q.scopes {
		for g := range s.w.atoms[a].guardsIn(scope.scope) {
			if !slices.Contains(guards, g) {
				guards = append(guards, g)
			}
		}
	}
	for _, p := range s.q.picks {
		guards = append(guards, p.choice.Arms[p.arm].Conds...)
	}
	return s.edges(guards, a, e, side)
}

func (s *search) edges(guards []*Guard, a sym.Atom, e sym.Expr, side int64) bool {
	for _, g := range guards {
		if g.Choice != nil && s.q.picked(g.Choice) == nil && s.throughJoin(g.Choice, a, e, side) {
			return true
		}
		if !g.Edge || g.Rel == sym.NE {
			continue
		}
		bound := s.apply(g.E)
		if !bound.Has(a) {
			bound = s.plain(g.E)
		}
		if coef, _ := bound.Coef(a); g.Rel == sym.EQ && coef*side > 0 {
			bound = bound.Neg()
		}
		// Being equal to some other variable says nothing of a, unless that is the bound in question.
		if g.Rel == sym.EQ && len(bound.Terms) > 1 && !s.w.atoms[a].Tainted && !bound.All(e.Has) {
			continue
		}
		found := s.try(func() sym.Expr {
			if s.doubt += s.w.doubtOfEdge(g, a); g.Place.At != 0 {
				s.note(evidence.GuardEdge, g.Place, s.subject(g, a))
			}
			if at := s.w.atoms[a]; at.Tainted && s.input == nil {
				s.input = at.Source
			}
			return s.tighten(bound, a, e, side)
		})
		if found {
			return true
		}
	}
	return false
}

// throughJoin tries the guards of each path into a join.
func (s *search) throughJoin(c *Choice, a sym.Atom, e sym.Expr, side int64) bool {
	for i := range c.Arms {
		m := s.mark()
		s.q.take(split{choice: c}, i)
		if s.edges(slices.Collect(c.Guards(i, maxArmGuards)), a, e, side) {
			return true
		}
		s.undo(m)
	}
	return false
}

// subject returns the atom that the user would say a guard on a is about.
func (s *search) subject(g *Guard, a sym.Atom) sym.Atom {
	if l := s.w.atoms[a].Loop; l != nil {
		for b := range s.w.unwrapped(g.E).Atoms() {
			if v := s.w.atoms[b].Var; v != nil && v.Loop == l {
				return b
			}
		}
	}
	return a
}

// tighten decides that a is as far to the side as bound >= 0 lets it be, and returns what is left of e.
func (s *search) tighten(bound sym.Expr, a sym.Atom, e sym.Expr, side int64) sym.Expr {
	bound = sym.Cond{E: bound}.Reduced().E
	coef, linear := bound.Coef(a)
	if !linear || coef*side >= 0 {
		return sym.Invalid
	}
	size := -coef * side
	if size == 1 {
		s.set(a, sym.Combine(1, a.Expr(), -coef, bound))
		return e
	}
	slack := bound.Plus(1 - size)
	s.suppose(sym.Cond{E: bound})
	s.suppose(sym.Cond{E: slack.Neg()})
	weight, linear := e.Coef(a)
	if !linear {
		return sym.Invalid
	}
	return sym.Combine(size, e, weight*side, slack).Plus(size - 1)
}

// wideInputBits is the width from which no object is expected to cover an unchecked input.
const wideInputBits = 30

// modestLimit is the most that a witness makes of a modest atom.
var modestLimit = sym.Pow2(24)

// decideInput lets outside input take any value that the guards admit.
func (s *search) decideInput(a sym.Atom, e sym.Expr, side int64) bool {
	at := s.w.atoms[a]
	r := at.rangeIn(s.Scope)
	end := r.Hi
	if side < 0 {
		end = r.Lo
	}
	alone := e.All(func(b sym.Atom) bool { return s.w.atoms[b].Kind == Input && s.unchecked(b, s.side(b, e)) })
	wide := !alone && s.aim.main && e.All(func(b sym.Atom) bool { return !s.w.atoms[b].Extent }) && s.isWide(a, side)
	if (alone || wide) && s.try(func() sym.Expr { return s.pushBy(at.Source) }) {
		return true
	}
	// That a text may be empty is no evidence against a length that is not known.
	return !alone && (side > 0 || !at.Modest || e.All(func(b sym.Atom) bool { return s.w.atoms[b].Kind != Unknown })) && s.try(func() sym.Expr {
		if s.input = at.Source; at.Modest {
			end = sym.Min(end, modestLimit)
		}
		s.set(a, end.Expr())
		return e
	})
}

// isWide reports whether the decisions so far let a go further to a side than any object is expected to.
func (s *search) isWide(a sym.Atom, side int64) bool {
	far := func(r sym.Range) bool { return !r.Times(side).Hi.Less(sym.Pow2(wideInputBits)) }
	return far(s.w.atoms[a].rangeIn(s.Scope)) && far(s.rangeOf(a.Expr()))
}

// pushBy supposes the current goal, which input is free to bring about.
func (s *search) pushBy(source *evidence.Step) sym.Expr {
	s.input = source
	s.suppose(s.aim.cond)
	return sym.Expr{}
}

// unchecked reports whether all that bounds the input a on a side, or on either for 0, is
// constants and other input. Anything else may be a check that is not understood.
func (s *search) unchecked(a sym.Atom, side int64) bool {
	var room [maxSupport]sym.Atom
	open := func(g *Guard) bool {
		if g.Choice != nil {
			return true
		}
		e := s.plain(g.E)
		if coef, linear := e.Coef(a); linear && g.Rel == sym.GE && coef*side > 0 || coef != 0 && g.Rel == sym.NE {
			return true
		}
		return !slices.ContainsFunc(s.w.support(room[:0], e, 0), func(b sym.Atom) bool {
			at := s.w.atoms[b]
			return at.Kind != Input && at.Kind != Derived && at.Kind != Merged && at.Kind != Counter && !at.Address || at.Def.Op >= Power
		})
	}
	at := s.w.atoms[a]
	for _, scope := range s.q.scopes {
		for g := range at.guardsIn(scope.scope) {
			if !open(g) {
				return false
			}
		}
	}
	return !slices.ContainsFunc(at.Facts, func(g *Guard) bool { return !open(g) })
}
