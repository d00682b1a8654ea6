package ranges

import (
	"slices"

	"fencepost/analysis/internal/sym"
)

// Outcome is the answer of the prover.
type Outcome uint8

// The outcomes.
const (
	Open    Outcome = iota
	Proved          // it holds whenever the scope is reached
	Vacuous         // the scope is never reached
)

const (
	proofFuel      = 120
	projectionFuel = 24
)

func (w *World) goal(s *Scope, fuel int, conds []sym.Cond) *query {
	q := w.query(s, fuel)
	for _, c := range conds {
		q.assume(c, goalTag, 0)
	}
	return q
}

// Refute tries to show that the conditions never all hold in s.
func (w *World) Refute(s *Scope, conds ...sym.Cond) Outcome {
	if s.Dead {
		return Vacuous
	}
	refutable := false
	for _, c := range conds {
		holds, decided := w.Decided(c, s)
		if decided && !holds {
			return Proved
		}
		refutable = refutable || !decided && c.E.Valid() && !w.unconstrained(c.E, s)
	}
	if !refutable {
		return Open
	}
	q := w.goal(s, proofFuel, conds)
	defer q.release()
	switch ok, why := q.refute(0); {
	case !ok:
		return Open
	case why&goalTag == 0 && !w.Reachable(s):
		return Vacuous
	}
	return Proved
}

// Reachable reports whether the nearest guards of s may all hold.
func (w *World) Reachable(s *Scope) bool {
	q := w.query(s, proofFuel)
	defer q.release()
	for g := range s.Since(nil, maxGuardsOfAtom) {
		q.guard(g, 0, 1)
	}
	refuted, _ := q.refute(0)
	return !refuted && !s.Dead
}

// unconstrained reports whether e holds the extent of an unseen object, which nothing bounds.
func (w *World) unconstrained(e sym.Expr, s *Scope) bool {
	return !e.All(func(a sym.Atom) bool {
		at := w.atoms[a]
		return !at.Extent || at.Choice != nil || len(at.Facts) > 0 || at.nearest(s) >= 0 || at.Range.Lo.Finite()
	})
}

// Explain returns the written guards that show that c never holds in s.
func (w *World) Explain(s *Scope, c sym.Cond) []*Guard {
	q := w.query(s, proofFuel)
	defer q.release()
	q.explain = true
	_, why := q.excludes(c)
	var used []*Guard
	for i, g := range q.named {
		if why&(1<<(firstName+i)) != 0 {
			used = append(used, g)
		}
	}
	return used
}

// Case is a conjunction.
type Case []sym.Cond

const (
	maxCases      = 6
	maxCaseConds  = 5
	typeLimitBits = 30
)

// Project returns cases over the atoms to keep, one of which holds whenever
// the conditions do in s. It fails if a case says nothing of the conditions.
// Guards of the scope that context accepts are added to each case.
//
// This is quantifier elimination, by Fourier-Motzkin within each arm of the choices that
// matter. The cases in which an access is outside are what callers have to rule out:
//
//	for (i = 0; i < n; i++) p[i] = 0;   // i >= room(p) becomes n > room(p), for a char *p
func (w *World) Project(s *Scope, conds []sym.Cond, keep, context func(sym.Atom) bool) ([]Case, bool) {
	var cases []Case
	if !slices.ContainsFunc(conds, func(c sym.Cond) bool { return !c.E.All(keep) }) {
		cases = []Case{conds}
	} else {
		q := w.goal(s, projectionFuel, conds)
		defer q.release()
		if !q.project(keep, &cases, 0) {
			return nil, false
		}
	}
	for g := range s.Since(nil, 2*maxGuardsOfAtom) {
		for i, c := range cases {
			if g.Choice == nil && len(c) < maxCaseConds && g.E.All(context) && !slices.ContainsFunc(c, g.Equal) {
				cases[i] = append(slices.Clip(c), g.Cond)
			}
		}
	}
	return cases, true
}

// typeLimit reports whether a condition only restates the limits of a type.
func typeLimit(c sym.Cond) bool { return !c.E.Const.Abs().Less(sym.Pow2(typeLimitBits)) }

func (q *query) project(keep func(sym.Atom) bool, cases *[]Case, depth int) bool {
	if !q.spend() {
		return false
	}
	facts, feasible := q.w.solver.Project(q.facts, q.w.ranges, keep)
	if q.charge(); !feasible {
		return true
	}
	var about, context Case
	for _, f := range facts {
		if f.Tag&goalTag != 0 && (!typeLimit(f.Cond) || q.wrapsEntry(f.Cond)) {
			about = append(about, f.Cond)
		} else if !typeLimit(f.Cond) {
			context = append(context, f.Cond)
		}
	}
	sp, ok := q.nextLocalSplit(keep, len(about) == 0 || !q.coversExtents(about))
	if ok && depth < maxDepth/2 {
		before := len(*cases)
		for arm := 0; ok && arm < len(sp.choice.Arms); arm++ {
			m := q.mark()
			q.take(sp, arm)
			ok = q.project(keep, cases, depth+1)
			q.undo(m)
		}
		if ok {
			return true
		}
		*cases = (*cases)[:before]
	}
	if len(about) == 0 || len(*cases) == maxCases {
		// The arm may still be one that the caller can rule out.
		if depth == 0 || len(context) == 0 || len(*cases) == maxCases || !q.inExceptionalArm() {
			return false
		}
	}
	about = append(about, context...)
	*cases = append(*cases, about[:min(len(about), maxCaseConds)])
	return true
}

// wrapsEntry reports whether c is a condition under which a value wraps, which is no idle limit.
func (q *query) wrapsEntry(c sym.Cond) bool {
	return len(c.E.Terms) == 1 && c.E.Const.Sign() < 0 && slices.ContainsFunc(q.picks, func(p pick) bool {
		return p.arm > 0 && len(p.choice.members) == 1 && q.w.atoms[p.choice.members[0]].Def.IsWrap()
	})
}

// inExceptionalArm reports whether the last arm taken is one that only the caller's values can enter:
// a wrap, or the case that a conditional invariant leaves out.
func (q *query) inExceptionalArm() bool {
	p := q.picks[len(q.picks)-1]
	return p.choice.Arms[p.arm].Unlikely || p.arm > 0 && len(p.choice.members) == 1 && q.w.atoms[p.choice.members[0]].Def.IsWrap()
}

// coversExtents reports whether the conditions still speak of every unseen object that the goal does.
func (q *query) coversExtents(conds Case) bool {
	for _, r := range q.cone {
		if at := q.w.atoms[r.atom]; r.distance == 0 && at.Extent && at.Kind == Entry &&
			!slices.ContainsFunc(conds, func(c sym.Cond) bool { return c.E.Has(r.atom) }) {
			return false
		}
	}
	return true
}

// nextLocalSplit returns a choice that the projection would blur: one of the
// goal's own, or if it must any near one.
func (q *query) nextLocalSplit(keep func(sym.Atom) bool, must bool) (split, bool) {
	best := split{distance: 1}
	if must {
		best.distance = maxDistance - 1
	}
	for _, sp := range q.pending {
		kept := len(sp.choice.members) > 0 && !slices.ContainsFunc(sp.choice.members, func(a sym.Atom) bool { return !keep(a) })
		if sp.distance < best.distance && !kept && len(sp.choice.Arms) <= maxCases && q.picked(sp.choice) == nil {
			best = sp
		}
	}
	return best, best.choice != nil
}

// Interval returns bounds of e in s over the atoms to keep; an empty one if s is never reached.
func (w *World) Interval(e sym.Expr, s *Scope, keep func(sym.Atom) bool) sym.Interval {
	q := w.query(s, 2*projectionFuel)
	defer q.release()
	return q.interval(e, keep, 4)
}

// Bounds returns constant bounds of e in s, with the help of the prover.
func (w *World) Bounds(e sym.Expr, s *Scope) sym.Range {
	r := w.RangeOf(e, s)
	plain := len(e.Terms) == 1 && e.All(func(a sym.Atom) bool {
		at := w.atoms[a]
		return at.Kind <= Input && len(at.Facts) == 0 && at.Choice == nil
	})
	if plain || r.Lo == r.Hi || !e.Valid() || w.unconstrained(e, s) {
		return r
	}
	key := boundsKey{e.Hash(), s}
	if len(s.Guards) == 0 {
		key.scope = s.guarded
	}
	if known, ok := w.bounds[key]; ok && known.of.Equal(e) {
		return known.r
	}
	q := w.query(s, projectionFuel)
	defer q.release()
	r = r.Meet(q.interval(e, keepNone, 2).Range(w.ranges))
	w.bounds[key] = knownBounds{e, r}
	return r
}

// A boundsKey holds the nearest scope that has guards, since the others add nothing.
type boundsKey struct {
	hash  uint64
	scope *Scope
}

type knownBounds struct {
	of sym.Expr
	r  sym.Range
}

func keepNone(sym.Atom) bool { return false }

// probe is the atom that stands for the value whose bounds are sought.
const probe = sym.MaxAtom

func (q *query) interval(e sym.Expr, keep func(sym.Atom) bool, splits int) sym.Interval {
	m := q.mark()
	defer q.undo(m)
	q.facts = append(q.facts, sym.Fact{Cond: sym.Same(probe.Expr(), e)})
	q.touch(e, 0, 0)
	return q.enclose(keep, splits)
}

func (q *query) enclose(keep func(sym.Atom) bool, splits int) sym.Interval {
	ranges := q.w.ranges
	if !q.spend() {
		return sym.Enclose(nil, nil, ranges)
	}
	facts, feasible := q.w.solver.Project(q.facts, func(a sym.Atom) sym.Range {
		if a == probe {
			return sym.Everything
		}
		return ranges(a)
	}, func(a sym.Atom) bool { return a == probe || keep(a) })
	if q.charge(); !feasible {
		return sym.Interval{}
	}
	sp, ok := q.nextSplit(1)
	if !ok && splits > 2 {
		// The end of a loop bounds its variables only once there has been a round.
		sp, ok = q.nextSplit(maxDistance - 1)
		ok = ok && len(sp.choice.members) > 0 && q.w.atoms[sp.choice.members[0]].Kind == Counter
	}
	if ok && splits > 0 && q.fuel >= 2*len(sp.choice.Arms) {
		var all sym.Interval
		for arm := range sp.choice.Arms {
			m := q.mark()
			q.take(sp, arm)
			all = all.Join(q.enclose(keep, splits-1), ranges)
			q.undo(m)
		}
		return all
	}
	var lower, upper []sym.Expr
	for _, f := range facts {
		coef, linear := f.E.Coef(probe)
		rest := sym.Combine(1, f.E, -coef, probe.Expr())
		switch {
		case !linear || f.Rel != sym.GE:
		case coef == 1:
			lower = append(lower, rest.Neg())
		case coef == -1:
			upper = append(upper, rest)
		}
	}
	return sym.Enclose(lower, upper, ranges)
}
