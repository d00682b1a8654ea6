package ranges

import (
	"iter"
	"slices"

	"fencepost/analysis/internal/sym"
)

// Choice is a case distinction of which at least one arm holds: the
// predecessors of a block, the exits of a callee, the cases of a definition.
type Choice struct {
	Arms  []Arm
	Outer *Scope // where the arms part
	Born  int32

	InCallee bool // its arms are paths of a callee

	members []sym.Atom
}

// Arm is one case of a [Choice].
type Arm struct {
	Scope *Scope // whose guards hold, or nil
	Conds []*Guard

	// An unlikely arm is possible but not the normal case, like that of an index outside its table.
	// Guesses at invariants pass over it, and callers may be asked to rule it out.
	Unlikely bool
}

const maxArmGuards = 8

// When returns an arm with these conditions.
func When(conds ...sym.Cond) Arm {
	var arm Arm
	for _, c := range conds {
		if c.E.Valid() {
			arm.Conds = append(arm.Conds, &Guard{Cond: c})
		}
	}
	return arm
}

func (a Arm) unlikely() Arm {
	a.Unlikely = true
	return a
}

// Guards yields the conditions of arm i, and up to n guards of its path.
func (c *Choice) Guards(i, n int) iter.Seq[*Guard] {
	return func(yield func(*Guard) bool) {
		for _, g := range c.Arms[i].Conds {
			if !yield(g) {
				return
			}
		}
		c.Arms[i].Scope.Since(c.Outer, n)(yield)
	}
}

// armRange returns bounds of e in s, given that arm i was taken.
func (w *World) armRange(c *Choice, i int, e sym.Expr, s *Scope) sym.Range {
	arm := &c.Arms[i]
	return e.Range(func(a sym.Atom) sym.Range {
		at := w.atoms[a]
		r := at.Range
		if s != nil {
			r = at.rangeIn(s)
		}
		tighter := r
		if arm.Scope != nil {
			tighter = tighter.Meet(at.rangeIn(arm.Scope))
		}
		for _, g := range arm.Conds {
			if g.Choice == nil && len(g.E.Terms) == 1 && g.E.Terms[0].Of.Atom() == a && g.Rel == sym.GE {
				tighter = tighter.AtLeast(g.E.Terms[0].Coef, g.E.Const.Neg())
			}
		}
		if tighter.Empty() {
			return r
		}
		return tighter
	})
}

// Merge returns the value that is values[i] where arm i of c is taken, and lies within limits.
func (w *World) Merge(c *Choice, values []sym.Expr, limits sym.Range) sym.Expr {
	if !slices.ContainsFunc(values, func(e sym.Expr) bool { return !e.Equal(values[0]) }) {
		return values[0]
	}
	r, born := sym.Nothing, c.Born
	for i, e := range values {
		r, born = r.Join(w.armRange(c, i, e, nil)), max(born, w.Born(e))
	}
	if r = r.Meet(limits); r.Empty() {
		r = limits
	}
	a, at := w.New(Merged, r, born)
	w.Attach(a, c, values)
	at.overflows = slices.ContainsFunc(values, w.mayOverflow)
	at.packed = w.anyPacked && slices.ContainsFunc(values, w.isPacked)
	for i, e := range values {
		w.Inherit(at, e)
		for _, g := range c.Arms[i].Conds {
			if e.IsConst() && r.Within(sym.Between(-1, 1)) {
				w.Inherit(at, g.E)
			}
		}
	}
	return a.Expr()
}

// Attach makes a equal to values[i] where arm i of c is taken.
func (w *World) Attach(a sym.Atom, c *Choice, values []sym.Expr) {
	w.atoms[a].Choice, w.atoms[a].Arms = c, values
	c.members = append(c.members, a)
}

// Join records in s, the scope where the arms of c meet, what every arm says
// of the same atom, as after `if (i == 1 || i == 2)` or a check in both branches.
func (w *World) Join(s *Scope, c *Choice) {
	const most = 64
	if len(c.Arms) > most || len(c.Arms) == 2 && c.plainBranch() {
		return
	}
	var room [maxSupport]sym.Atom
	atoms := room[:0]
	for g := range c.Guards(0, 4) {
		for a := range g.E.Atoms() {
			if w.atoms[a].Born <= c.Outer.ID && !w.atoms[a].Address && len(atoms) < maxSupport && !slices.Contains(atoms, a) {
				atoms = append(atoms, a)
			}
		}
	}
	var either *Guard
	for _, a := range atoms {
		at := w.atoms[a]
		outer, hull, related := at.nearest(c.Outer), sym.Nothing, false
		for _, arm := range c.Arms {
			i := at.nearest(arm.Scope)
			if i == outer {
				hull = sym.Nothing
				break
			}
			hull, related = hull.Join(at.index[i].r), related || len(at.index[i].guard.E.Terms) > 1
		}
		if hull.Empty() {
			continue
		}
		w.Assume(s, Guard{Cond: sym.AtMost(hull.Lo.Expr(), a.Expr())})
		w.Assume(s, Guard{Cond: sym.AtMost(a.Expr(), hull.Hi.Expr())})
		if len(c.Arms) <= maxSplitArms && (related || hull != at.rangeIn(c.Outer)) {
			if either == nil {
				either = &Guard{Cond: sym.Cond{E: sym.Invalid}, Choice: c, scope: s}
				s.Guards = append(s.Guards, either)
			}
			w.enter(a, either, at.rangeIn(s))
		}
	}
}

// plainBranch reports whether two arms hold just a test and its negation.
func (c *Choice) plainBranch() bool {
	n := 0
	for i := range c.Arms {
		for range c.Guards(i, 3) {
			n++
		}
	}
	return n <= 2
}
