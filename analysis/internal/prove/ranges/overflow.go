package ranges

import "fencepost/analysis/internal/sym"

// A compiler may take it that no signed operation overflows, and so drop a test
// that only an overflow can fail. Such a test proves nothing:
//
//	if (at + n < at) return;
//	if (n * 8 / 8 != n) return;
//	if (a < 0) a = -a;  if (a < 0) return;

// Droppable reports whether c rests on a signed operation, and holds in s unless that overflows.
func (w *World) Droppable(c sym.Cond, s *Scope) bool {
	if !w.mayOverflow(c.E) {
		return false
	}
	c.E = w.exact(c.E, s)
	if holds, decided := w.Decided(c, s); decided {
		return holds
	}
	for a := range c.E.Atoms() {
		if at := w.atoms[a]; at.Kind == Merged && at.overflows && len(at.Arms) <= maxSplitArms && w.holdsOnEachArm(c, a, s) {
			return true
		}
	}
	return false
}

func (w *World) holdsOnEachArm(c sym.Cond, a sym.Atom, s *Scope) bool {
	at := w.atoms[a]
	for i, value := range at.Arms {
		if holds, decided := c.Decided(w.armRange(at.Choice, i, c.E.Replace(a, w.exact(value, s)), s)); !holds || !decided {
			return false
		}
	}
	return true
}

func (w *World) mayOverflow(e sym.Expr) bool {
	return e.Valid() && !e.All(func(a sym.Atom) bool { return !w.atoms[a].overflows })
}

const exactDepth = 4

// exact returns e as if none of the nearest signed operations in it overflowed.
func (w *World) exact(e sym.Expr, s *Scope) sym.Expr { return w.exactWithin(e, s, exactDepth) }

func (w *World) exactWithin(e sym.Expr, s *Scope, depth int) sym.Expr {
	return e.Map(func(a sym.Atom) sym.Expr {
		d := w.atoms[a].Def
		if !w.atoms[a].overflows || d.Op == None || d.Op == Leap || depth == 0 {
			return a.Expr()
		}
		if d.X, d.Y = w.exactWithin(d.X, s, depth-1), w.exactWithin(d.Y, s, depth-1); d.Op == Overflow {
			return d.X
		}
		return w.Derive(d, s)
	})
}
