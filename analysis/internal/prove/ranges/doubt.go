package ranges

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/sym"
)

// A decision that only admits a value, as a branch on data or the edge of a
// guard does, may be at odds with something that the function does not show.
// Each adds doubt. One is evidence. A few are evidence only of a typical slip,
// such as one element too far, since chance seldom lands on that.

// The most doubt that a witness may carry.
const (
	plainDoubt = 1
	inputDoubt = 2
	slipDoubt  = 3
)

// farOff is how many times its length an index has to be past an array to be no attempt at its bound.
const farOff = 16

// credible reports whether the decisions so far, which bring about the goal, are evidence.
func (s *search) credible() bool {
	e, doubt := s.apply(s.Goal), s.doubt
	pinned := slices.ContainsFunc(s.steps, func(step Step) bool { return step.Kind == evidence.GuardEdge })
	// A value that is left open may well be tied to one that was decided.
	if doubt > 0 && !e.All(func(a sym.Atom) bool {
		at := s.w.atoms[a]
		return at.Tainted || at.Kind == Counter || !pinned && !at.varies()
	}) {
		doubt++
	}
	// So may data that is read after the input came in be tied to that.
	if s.input != nil && !s.w.unwrapped(e).All(func(a sym.Atom) bool { return s.w.atoms[a].Kind != Unknown || !s.w.atoms[a].Stored }) {
		doubt += 1 + min(s.doubt, 1)
	}
	// A test of stored data that is far from the bound is there for another purpose.
	if excess, ok := e.Int64(); ok && pinned && s.input == nil && len(s.Slips) > 0 && excess/farOff > s.Slips[0] && s.w.stored(s.Goal, 2) {
		doubt++
	}
	if doubt <= plainDoubt || doubt <= inputDoubt && s.input != nil {
		return true
	}
	if !e.IsConst() {
		// Most goals can be far out, which is quicker to see than their bounds are.
		if near, _ := s.q.excludes(sym.Below(sym.N(slices.Max(append([]int64{0}, s.Slips...))), s.Goal)); !near {
			return false
		}
		r := s.rangeOf(s.Goal)
		if e = r.Hi.Expr(); r.Lo != r.Hi {
			return false
		}
	}
	excess, ok := e.Int64()
	return ok && (excess == 0 || slices.Contains(s.Slips, excess) && (len(s.steps) > 0 || excess == s.Slips[0]))
}

// doubtOfArm returns the doubt of taking a path. Input decides freely, and a null check is routine.
func (w *World) doubtOfArm(c *Choice, i int) int {
	if c.Arms[i].Place.At == 0 {
		return 0
	}
	doubt := 0
	for g := range c.Guards(i, 3) {
		switch {
		case g.Choice == nil && g.E.All(func(a sym.Atom) bool { return w.atoms[a].Tainted || w.atoms[a].Address }):
		case c.InCallee && g.E.All(func(a sym.Atom) bool { return w.atoms[a].Stored && w.atoms[a].entry }):
			// The callee serves many states, and nothing shows that this caller is in that one.
			return slipDoubt + 1
		default:
			doubt = 1
		}
	}
	return doubt
}

// doubtOfEdge returns the doubt of taking a to the edge of a guard.
func (w *World) doubtOfEdge(g *Guard, a sym.Atom) int {
	switch at := w.atoms[a]; {
	case at.Tainted:
		return 0
	case g.Place.At == 0 && w.isField(at):
		return 2
	}
	return 1
}

// isField reports whether an atom is some bits of stored data, which need not take all of their values.
func (w *World) isField(at *Atom) bool {
	d := at.Def
	return (d.Op == Mod && d.N&(d.N-1) == 0 || d.Op == And) && w.stored(d.X, 4)
}

func (w *World) stored(e sym.Expr, depth int) bool {
	for a := range e.Atoms() {
		at := w.atoms[a]
		inside := func(e sym.Expr) bool { return depth == 0 || w.stored(e, depth-1) }
		if at.Stored || at.Kind == Derived && inside(at.Def.X) || at.Kind == Merged && slices.ContainsFunc(at.Arms, inside) {
			return true
		}
	}
	return false
}

// doubtOfEarlyEnd returns the doubt that l runs its full count, if it also stops
// at an element of the object in question, or by a flag that it sets itself.
func (s *search) doubtOfEarlyEnd(l *Loop) int {
	for _, g := range roundTests(l) {
		for a := range s.w.unwrapped(g.E).Atoms() {
			at := s.w.atoms[a]
			flag := at.Var != nil && at.Var.Loop == l && !at.Address && slices.ContainsFunc(s.w.movesOf(at.Var).resets, func(r leaf) bool { return r.value.IsConst() })
			if !at.Tainted && (flag || s.Within != nil && s.Within(a)) {
				return 2
			}
		}
	}
	return 0
}
