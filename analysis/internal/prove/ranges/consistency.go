package ranges

import (
	"slices"

	"fencepost/analysis/internal/sym"
)

// consistent reports whether the decisions agree with the guards, as far as the prover can tell.
func (s *search) consistent() bool {
	m := s.q.mark()
	defer s.q.undo(m)
	s.q.assume(sym.Cond{E: s.Goal}, 0, 0)
	for c := range s.Scope.presumed {
		s.q.assume(c, 0, 1)
	}
	for _, c := range s.Without {
		s.q.assume(c.Not(), 0, 1)
	}
	s.q.fuel = max(s.q.fuel, searchFuel/2)
	refuted, _ := s.q.refute(0)
	if refuted || s.q.fuel <= 0 || s.w.Budget <= 0 {
		return false
	}
	// The guards that have nothing to do with the goal may rule out the scope.
	for g := range s.Scope.Since(nil, maxGuardsOfAtom) {
		s.q.guard(g, 0, 2)
	}
	refuted, _ = s.q.refute(0)
	return !refuted
}

// pathsAgree is consistent, seen from each path that was decided on: a query
// reaches only so far from where it starts.
func (s *search) pathsAgree() bool {
	return !slices.ContainsFunc(s.q.picks, func(p pick) bool {
		const far = maxDistance + 1
		q := s.w.query(s.Scope, searchFuel/4)
		defer q.release()
		q.lenient, q.picks, q.scopes = true, append(q.picks, s.q.picks...), append(q.scopes, s.q.scopes[1:]...)
		for g := range p.choice.Guards(p.arm, maxArmGuards) {
			q.guard(g, 0, 1)
		}
		for _, a := range p.choice.members[:min(len(p.choice.members), maxCone)] {
			if q.guarded(s.w.atoms[a]) {
				q.touchAtom(a, 0, 0)
			}
		}
		for _, sub := range s.subs {
			q.assume(sym.Same(sub.atom.Expr(), sub.value), 0, far)
		}
		for _, c := range s.trail {
			q.assume(c, 0, far)
		}
		refuted, _ := q.refute(0)
		return refuted
	})
}
