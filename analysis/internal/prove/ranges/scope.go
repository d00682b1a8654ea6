package ranges

import (
	"iter"
	"slices"
	"sort"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/sym"
)

// Guards take the place of the sigma nodes of e-SSA form (Bodík et al., "ABCD: Eliminating
// Array Bounds Checks on Demand"). A value keeps its atom under a test. Each atom lists
// the guards that bear on it, with links up the dominator tree and its range under each:
//
//	if (i >= 0) {            // i is from 0 to INT_MAX
//		ok = i < n && n < 9;
//		if (ok) a[i] = 0;    // only one arm of ok is left, so i < n and n < 9 hold too
//	}

// Scope is a stretch of code in which the same guards hold: its own and those
// of the scopes that dominate it.
type Scope struct {
	ID     int32
	Loop   *Loop
	Dead   bool // its guards are seen to contradict each other
	Guards []*Guard

	guarded     *Scope // the nearest dominator that has guards
	first, last int32  // the blocks that its block dominates
}

// Guard is a condition that holds, or a Choice of which one arm does.
type Guard struct {
	sym.Cond
	Choice *Choice
	Place  evidence.Place // of the test, if the programmer wrote one
	scope  *Scope
	halves *Choice // for a disequality: less or greater
}

// An indexed guard is an entry in an atom's list.
type indexed struct {
	guard *Guard
	up    int32     // the entry that dominates it, or -1
	r     sym.Range // of the atom under it and those above
}

// Open returns the scope of a block that dominates the blocks numbered first to last.
func (w *World) Open(parent *Scope, first, last int, loop *Loop) *Scope {
	s := &Scope{ID: int32(len(w.scopes)), Loop: loop, first: int32(first), last: int32(last)}
	w.scopes = append(w.scopes, s)
	if parent != nil {
		if s.Dead, s.guarded = parent.Dead, parent.guarded; len(parent.Guards) > 0 {
			s.guarded = parent
		}
	}
	return s
}

// After returns the scope of the rest of the block, for guards that hold only from here on.
func (w *World) After(s *Scope) *Scope { return w.Open(s, int(s.first), int(s.last), s.Loop) }

// Dominates reports whether every path to t passes s.
func (s *Scope) Dominates(t *Scope) bool {
	return s.first <= t.first && t.first <= s.last && s.ID <= t.ID
}

// Since yields up to n of the guards that hold in s and not yet in outer, nearest first.
func (s *Scope) Since(outer *Scope, n int) iter.Seq[*Guard] {
	return func(yield func(*Guard) bool) {
		for t, left := s, n; t != nil && (outer == nil || t.ID > outer.ID); t = t.guarded {
			for _, g := range t.Guards {
				if left--; left < 0 || !yield(g) {
					return
				}
			}
		}
	}
}

// nearest returns the last entry of at's list that holds in s, or -1.
func (at *Atom) nearest(s *Scope) int32 {
	i := len(at.index) - 1
	if i >= 0 && at.index[i].guard.scope.ID > s.ID {
		i = sort.Search(i, func(j int) bool { return at.index[j].guard.scope.ID > s.ID }) - 1
	}
	for i >= 0 && !at.index[i].guard.scope.Dominates(s) {
		i = int(at.index[i].up)
	}
	return int32(i)
}

const maxGuardsOfAtom = 12

// guardsIn yields the nearest guards that hold in s and may bear on at.
func (at *Atom) guardsIn(s *Scope) iter.Seq[*Guard] {
	return func(yield func(*Guard) bool) {
		for i, n := at.nearest(s), 0; i >= 0 && n < maxGuardsOfAtom && yield(at.index[i].guard); n++ {
			i = at.index[i].up
		}
	}
}

func (at *Atom) rangeIn(s *Scope) sym.Range {
	if i := at.nearest(s); i >= 0 {
		return at.index[i].r
	}
	return at.Range
}

// RangeOf returns constant bounds of e in s. It does not run the prover.
func (w *World) RangeOf(e sym.Expr, s *Scope) sym.Range {
	return e.Range(func(a sym.Atom) sym.Range { return w.atoms[a].rangeIn(s) })
}

// Decided reports whether constant bounds in s settle c, and how.
func (w *World) Decided(c sym.Cond, s *Scope) (holds, decided bool) {
	return c.Decided(w.RangeOf(c.E, s))
}

const maxUnfolding = 6

// Assume records that g holds in s, the newest scope.
func (w *World) Assume(s *Scope, g Guard) { w.assume(s, g, 0) }

func (w *World) assume(s *Scope, guard Guard, depth int) {
	if guard.Choice != nil || !guard.E.Valid() || s.Dead {
		return
	}
	guard.Cond, guard.scope, guard.halves = guard.Reduced(), s, nil
	if holds, decided := w.Decided(guard.Cond, s); decided {
		s.Dead = !holds
		return
	}
	g := new(guard)
	s.Guards = append(s.Guards, g)
	var room [maxSupport]sym.Atom
	for _, a := range w.support(room[:0], g.E, 0) {
		w.enter(a, g, w.narrowed(a, g.Cond, s))
	}
	if depth < maxUnfolding {
		w.unfold(s, g, depth+1)
	}
}

func (w *World) enter(a sym.Atom, g *Guard, r sym.Range) {
	if r.Empty() {
		g.scope.Dead = true
		return
	}
	at := w.atoms[a]
	at.index = append(at.index, indexed{g, at.nearest(g.scope), r})
}

// narrowed returns the range of a in s under c.
func (w *World) narrowed(a sym.Atom, c sym.Cond, s *Scope) sym.Range {
	r := w.atoms[a].rangeIn(s)
	coef, linear := c.E.Coef(a)
	if coef == 0 || !linear {
		return r
	}
	rest := sym.Range{Lo: c.E.Const, Hi: c.E.Const}
	if len(c.E.Terms) > 1 {
		rest = w.RangeOf(sym.Combine(1, c.E, -coef, a.Expr()), s)
	}
	switch c.Rel {
	case sym.GE:
		return r.AtLeast(coef, rest.Hi.Neg())
	case sym.EQ:
		return r.AtLeast(coef, rest.Hi.Neg()).AtLeast(-coef, rest.Lo)
	}
	if rest.Lo == rest.Hi && coef*coef == 1 {
		return r.Without(rest.Lo.Times(-coef))
	}
	return r
}

const maxSupport = 12

// support appends the atoms that a guard on e may say something about.
func (w *World) support(out []sym.Atom, e sym.Expr, depth int) []sym.Atom {
	start := len(out)
	for a := range e.Atoms() {
		if (depth == 0 || len(out) < maxSupport) && !slices.Contains(out, a) {
			out = append(out, a)
		}
	}
	if depth == 3 {
		return out
	}
	for _, a := range out[start:] {
		at := w.atoms[a]
		out = w.support(w.support(out, at.Def.X, depth+1), at.Def.Y, depth+1)
		if at.Kind != Merged || len(at.Arms) > 4 {
			continue
		}
		flag := slices.ContainsFunc(at.Arms, sym.Expr.IsConst)
		for i, arm := range at.Arms {
			if out = w.support(out, arm, depth+1); flag {
				for g := range at.Choice.Guards(i, 3) {
					out = w.support(out, g.E, depth+1)
				}
			}
		}
	}
	return out
}

// unfold assumes what follows from a guard on an atom of which it leaves only
// one arm. That is how a flag, `&&` or a predicate gives up the tests behind it.
func (w *World) unfold(s *Scope, g *Guard, depth int) {
	if len(g.E.Terms) != 1 || g.E.Terms[0].Of.Atom() == 0 {
		return
	}
	a := g.E.Terms[0].Of.Atom()
	at := w.atoms[a]
	if at.Choice == nil {
		return
	}
	only := -1
	for i, value := range at.Arms {
		r := w.armRange(at.Choice, i, value, s).Meet(at.rangeIn(s))
		if holds, decided := g.Decided(g.E.Range(func(sym.Atom) sym.Range { return r })); r.Empty() || decided && !holds {
			continue
		}
		if only >= 0 {
			return
		}
		only = i
	}
	if only < 0 {
		s.Dead = true
		return
	}
	for inner := range at.Choice.Guards(only, maxArmGuards) {
		copied := *inner
		if copied.Place.At == 0 && at.Def.Op == Test {
			copied.Place = g.Place
		}
		w.assume(s, copied, depth)
	}
	w.assume(s, Guard{Cond: sym.Cond{E: g.E.Replace(a, at.Arms[only]), Rel: g.Rel}, Place: g.Place}, depth)
}

// Scope returns the scope with an ID.
func (w *World) Scope(id int32) *Scope { return w.scopes[id] }

// Unguarded reports whether no guard that holds in s bears on a.
func (w *World) Unguarded(a sym.Atom, s *Scope) bool { return w.atoms[a].nearest(s) < 0 }
