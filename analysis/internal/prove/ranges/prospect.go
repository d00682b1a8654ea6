package ranges

import "fencepost/analysis/internal/sym"

// A prospect is the most that decisions can make of the sizes in an expression.
// It spares the search all ways to an index that no size can be held against.
type prospect uint8

const (
	hopeless     prospect = 1 + iota // each way ends at an object of which nothing can be found out
	leftToCaller                     // at best it ends at an object of the caller's
	measurable
)

// nullRoom is less than the room that a null pointer is given, and more than that of any object.
var nullRoom = sym.Pow2(90)

// Hopeless reports whether a goal rests on a size that neither the function nor a caller can find out.
func (w *World) Hopeless(goal sym.Expr) bool { return w.prospectOf(goal) == hopeless }

func (w *World) prospectOf(e sym.Expr) prospect {
	if !e.Valid() {
		return hopeless
	}
	least := measurable
	for a := range e.Atoms() {
		if at := w.atoms[a]; at.Extent {
			if at.prospect == 0 {
				at.prospect = measurable // until it is known, should the atom lead back to itself
				at.prospect = w.prospectOfExtent(a)
			}
			least = min(least, at.prospect)
		}
	}
	return least
}

func (w *World) prospectOfExtent(a sym.Atom) prospect {
	switch at, likely := w.atoms[a], w.LikelyValue(a); {
	case likely.Valid():
		return w.prospectOfRoom(likely)
	case at.entry:
		return leftToCaller
	case at.Var != nil:
		return w.prospectOfRoom(at.Var.Init)
	default:
		best := hopeless
		for i, arm := range at.Arms {
			if best < measurable && !at.Choice.Arms[i].Weak {
				best = max(best, w.prospectOfRoom(arm))
			}
		}
		return best
	}
}

func (w *World) prospectOfRoom(e sym.Expr) prospect {
	if nullRoom.Less(e.Const) {
		return hopeless
	}
	return w.prospectOf(e)
}

// futile reports whether no decision can lead from e, which is to be zero or more, to a witness or a new trigger.
func (s *search) futile(e sym.Expr) bool {
	switch s.w.prospectOf(e) {
	case hopeless:
		return true
	case leftToCaller:
		if !s.aim.main || len(s.triggers) == maxTriggers {
			return true
		}
	}
	return s.w.RangeOf(e, s.Scope).Hi.Sign() < 0
}
