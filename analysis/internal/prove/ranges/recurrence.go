package ranges

import (
	"slices"

	"fencepost/analysis/internal/sym"
)

// This file guesses how one round of a loop changes a variable, much as scalar
// evolution does in a compiler. It follows the next value back through merges,
// wraps and inner loops, and sorts what it finds into steps and resets:
//
//	for (;;) {
//		if (c == '\n') col = 0;        // a reset to 0
//		else if (c == '\t') col += 8;  // a step of 8
//		else col++;                    // a step of 1
//	}

// A leaf is one value that the next round may start with.
type leaf struct {
	value sym.Expr
	scope *Scope
}

// A recurrence is a guess at how a round changes a variable. It ignores wrap and guards,
// so it only suggests invariants.
type recurrence struct {
	steps  []sym.Expr // what may be added
	tests  []*Guard   // of the variable, in callees that change it
	resets []leaf     // what it may be set to
	inner  bool       // an inner loop changes it too
	lost   bool       // there were too many leaves
	step   sym.Expr   // what every round adds, or invalid
	span   sym.Range  // of the steps
}

const maxLeaves = 12

func (w *World) recurrenceOf(v *Var) *recurrence {
	if v.recurrence != nil {
		return v.recurrence
	}
	m := &recurrence{step: sym.Invalid, span: sym.Nothing}
	v.recurrence = m
	fuel := 32 * maxLeaves
	for i, next := range v.Nexts() {
		w.gather(v, leaf{next, v.Loop.Latches[i]}, &fuel, nil)
	}
	for _, step := range m.steps {
		m.span = m.span.Join(w.Global(step))
	}
	if m.steady() && w.Fixed(v.Loop, m.steps[0]) && !slices.ContainsFunc(m.steps, func(e sym.Expr) bool { return !e.Equal(m.steps[0]) }) {
		m.step = m.steps[0]
	}
	return m
}

// steady reports whether steps are all that happens to the variable.
func (m *recurrence) steady() bool {
	return len(m.steps) > 0 && len(m.resets) == 0 && !m.inner && !m.lost
}

// gather looks through merges, wraps and inner loops for the leaves of a value.
func (w *World) gather(v *Var, l leaf, fuel *int, open []*Var) {
	m := v.recurrence
	if *fuel--; *fuel < 0 || len(m.steps)+len(m.resets) > maxLeaves || !l.value.Valid() {
		m.lost = true
		return
	}
	for a := range l.value.Atoms() {
		switch at := w.atoms[a]; {
		case at.Born < v.Loop.Head.ID:
		case at.Def.IsWrap():
			w.gather(v, leaf{l.value.Replace(a, at.Def.X), l.scope}, fuel, open)
			return
		case at.Kind == Merged && w.carries(a, l.value, v):
			for i, value := range at.Arms {
				if at.Choice.Arms[i].Unlikely {
					continue
				}
				for _, g := range at.Choice.Arms[i].Conds {
					if at.Choice.InCallee && len(m.tests) < maxArmGuards && w.unwrapped(g.E).Has(v.Atom) {
						m.tests = append(m.tests, g)
					}
				}
				scope := at.Choice.Arms[i].Scope
				if scope == nil {
					scope = l.scope
				}
				w.gather(v, leaf{l.value.Replace(a, value), scope}, fuel, open)
			}
			return
		case at.Var != nil && at.Var.Loop != v.Loop && w.carries(a, l.value, v) && w.mentions(at.Var.Init, v.Atom, 4):
			if total := w.totalStep(at.Var); w.Fixed(v.Loop, total) && !at.Var.Loop.Contains(l.scope) {
				w.gather(v, leaf{l.value.Replace(a, at.Var.Init.Add(total)), l.scope}, fuel, open)
				return
			}
			if m.inner = true; slices.Contains(open, at.Var) {
				m.steps = append(m.steps, l.value.Sub(a.Expr()))
				return
			}
			w.gather(v, leaf{l.value.Replace(a, at.Var.Init), l.scope}, fuel, open)
			for i, next := range at.Var.Nexts() {
				w.gather(v, leaf{l.value.Replace(a, next), at.Var.Loop.Latches[i]}, fuel, append(open, at.Var))
			}
			return
		}
	}
	// Many paths of a long switch do the same.
	many, step := len(m.steps)+len(m.resets) >= maxLeaves/2, l.value.Sub(v.Atom.Expr())
	if coef, linear := l.value.Coef(v.Atom); coef == 1 && linear {
		if !many || !slices.ContainsFunc(m.steps, step.Equal) {
			m.steps = append(m.steps, step)
		}
	} else if !many || !slices.ContainsFunc(m.resets, func(r leaf) bool { return r.value.Equal(l.value) }) {
		m.resets = append(m.resets, l)
	}
}

// totalStep guesses what a whole run of its loop adds to v, if one test counts the rounds.
func (w *World) totalStep(v *Var) sym.Expr {
	l, step := v.Loop, w.recurrenceOf(v).step
	tests := roundTests(l)
	if !step.Valid() || len(tests) != 1 || tests[0].Rel != sym.GE {
		return sym.Invalid
	}
	left := sym.Cond{E: w.unwrapped(tests[0].E).Map(func(a sym.Atom) sym.Expr {
		if u := w.atoms[a].Var; u != nil && u.Loop == l {
			return w.closedForm(u)
		}
		return a.Expr()
	})}.Reduced().E
	if coef, linear := left.Coef(l.counter); coef >= 0 || !linear {
		return sym.Invalid
	} else if left = sym.Combine(1, left, -coef, l.counter.Expr()); coef < -1 {
		left = w.Derive(Definition{Op: Quot, X: left, N: -coef}, l.Entry)
	}
	return step.Mul(w.Max(left.Plus(1), sym.Expr{}, l.Entry))
}

// carries reports whether looking into a, an atom of e, can tell more of how v moves.
func (w *World) carries(a sym.Atom, e sym.Expr, v *Var) bool {
	at := w.atoms[a]
	return !e.Has(v.Atom) || at.Kind == Merged && !slices.ContainsFunc(at.Arms, func(e sym.Expr) bool { return !e.IsConst() })
}

// mentions reports whether e is computed from a, as far as depth merges, wraps and loops show.
func (w *World) mentions(e sym.Expr, a sym.Atom, depth int) bool {
	for b := range e.Atoms() {
		at := w.atoms[b]
		inside := func(arm sym.Expr) bool { return w.mentions(arm, a, depth-1) }
		if b == a || depth > 0 && at.Born >= w.atoms[a].Born && (inside(at.Def.X) || len(at.Arms) <= 4 && at.Kind != Derived && slices.ContainsFunc(at.Arms, inside)) {
			return true
		}
	}
	return false
}
