package ranges

import (
	"slices"

	"fencepost/analysis/internal/sym"
)

// The prover refutes: it assumes that the goal fails, and looks for a contradiction.
// It takes only the facts in the goal's cone of influence, and hands them to the linear
// solver of package sym. If they can all hold, it splits on the nearest choice and refutes
// each arm, as DPLL(T) does. Facts carry tags, so a contradiction that does not use the
// arm settles the other arms too, which is backjumping.
//
//	char a[8];
//	k = c ? 7 : n;
//	if (n < 8) a[k] = 0;
//
// Nothing contradicts k >= 8 until the split: one arm has k == 7, the other k == n and n < 8.

// The labels of facts: the goal, then one for each level of case splitting,
// then one for each guard or hypothesis whose use is to be told.
const (
	goalTag   sym.Tag = 1
	maxDepth          = 12
	levelTags sym.Tag = (1<<maxDepth - 1) << 1
	firstName         = maxDepth + 1
	maxNames          = 64 - firstName
)

const (
	maxCone      = 36
	maxDistance  = 4
	maxSplitArms = 16
)

// A query gathers the facts that bear on a goal: it follows atoms through their
// definitions and guards, nearest first, and notes the choices that it meets.
// Every list only grows, so going back is cutting them short.
type query struct {
	w       *World
	facts   []sym.Fact
	cone    []reached
	done    int // how many of cone are expanded
	seen    []*Guard
	scopes  []taggedScope
	picks   []pick
	pending []split

	trial    *trial // whose hypotheses hold
	guessing bool   // nothing wraps
	named    []*Guard
	explain  bool
	fuel     int
}

// A reached atom has a value only under the splits in tag.
type reached struct {
	atom     sym.Atom
	distance int
	tag      sym.Tag
}

type taggedScope struct {
	scope *Scope
	tag   sym.Tag
}

type split struct {
	choice   *Choice
	distance int
	tag      sym.Tag
}

type pick struct {
	split
	arm int
}

type mark struct{ facts, cone, done, seen, scopes, picks, pending int }

func (w *World) query(s *Scope, fuel int) *query {
	q := &query{w: w}
	if n := len(w.queries); n > 0 {
		q, w.queries = w.queries[n-1], w.queries[:n-1]
		q.undo(mark{})
		q.trial, q.guessing, q.explain, q.named = nil, false, false, nil
	}
	q.scopes, q.fuel = append(q.scopes, taggedScope{scope: s}), fuel
	return q
}

func (q *query) release() { q.w.queries = append(q.w.queries, q) }

func (q *query) mark() mark {
	return mark{len(q.facts), len(q.cone), q.done, len(q.seen), len(q.scopes), len(q.picks), len(q.pending)}
}

func (q *query) undo(m mark) {
	q.facts, q.cone, q.done, q.seen = q.facts[:m.facts], q.cone[:m.cone], m.done, q.seen[:m.seen]
	q.scopes, q.picks, q.pending = q.scopes[:m.scopes], q.picks[:m.picks], q.pending[:m.pending]
}

// assume adds a condition that is no guard of the program.
func (q *query) assume(c sym.Cond, tag sym.Tag, distance int) {
	if c.Rel == sym.NE {
		q.guard(&Guard{Cond: c}, tag, distance)
	} else if c.E.Valid() {
		q.facts = append(q.facts, sym.Fact{Cond: c, Tag: tag})
		q.touch(c.E, tag, distance)
	}
}

func (q *query) guard(g *Guard, tag sym.Tag, distance int) {
	if slices.Contains(q.seen, g) {
		return
	}
	q.seen = append(q.seen, g)
	if q.explain && g.Place.At != 0 {
		tag |= q.name(g)
	}
	if g.Choice != nil {
		q.postpone(split{g.Choice, distance + 1, tag})
		return
	}
	q.facts = append(q.facts, sym.Fact{Cond: g.Cond, Tag: tag})
	q.touch(g.E, tag, distance)
	if g.Rel == sym.NE && len(g.E.Terms) > 1 {
		if g.halves == nil {
			g.halves = &Choice{Arms: []Arm{When(sym.Below(g.E, sym.Expr{})), When(sym.Below(sym.Expr{}, g.E))}}
		}
		q.postpone(split{g.halves, distance, tag})
	}
}

func (q *query) name(g *Guard) sym.Tag {
	i := slices.Index(q.named, g)
	if i < 0 && len(q.named) < maxNames {
		i, q.named = len(q.named), append(q.named, g)
	}
	if i < 0 {
		return 0
	}
	return 1 << (firstName + i)
}

func (q *query) postpone(sp split) {
	if len(sp.choice.Arms) <= maxSplitArms && !slices.ContainsFunc(q.pending, func(p split) bool { return p.choice == sp.choice && p.distance <= sp.distance }) {
		q.pending = append(q.pending, sp)
	}
}

func (q *query) touch(e sym.Expr, tag sym.Tag, distance int) {
	for a := range e.Atoms() {
		q.touchAtom(a, tag, distance)
	}
}

func (q *query) touchAtom(a sym.Atom, tag sym.Tag, distance int) {
	if distance <= maxDistance && len(q.cone) < maxCone && q.find(a) < 0 {
		q.cone = append(q.cone, reached{a, distance, tag & levelTags})
	}
}

func (q *query) find(a sym.Atom) int {
	for i := range q.cone {
		if q.cone[i].atom == a {
			return i
		}
	}
	return -1
}

// close expands every atom that has been reached.
func (q *query) close() {
	for q.done < len(q.cone) {
		r := q.cone[q.done]
		q.done++
		q.expand(r)
	}
}

func (q *query) expand(r reached) {
	at := q.w.atoms[r.atom]
	if at.Var != nil {
		q.expandVar(at.Var, r)
	} else if at.Loop != nil {
		q.expandCounter(at.Loop, r)
	}
	for _, g := range at.Facts {
		q.guard(g, r.tag, r.distance)
	}
	if at.Def.Op == Overflow {
		q.touch(at.Def.X, r.tag, r.distance)
	}
	if q.guessing && at.Def.IsWrap() {
		q.assume(sym.Same(r.atom.Expr(), at.Def.X), r.tag, r.distance)
	} else if at.Choice != nil {
		if p := q.picked(at.Choice); p != nil {
			q.takeValue(r, p)
		} else if at.Kind != Varying && at.Kind != Counter {
			q.postpone(split{at.Choice, r.distance, r.tag})
		}
	}
	for _, s := range q.scopes {
		q.guardsOf(r, s)
	}
}

func (q *query) guardsOf(r reached, s taggedScope) {
	at, n := q.w.atoms[r.atom], 0
	for g := range at.guardsIn(s.scope) {
		if n++; g.Choice != nil || g.E.Has(r.atom) {
			q.guard(g, s.tag, r.distance+1)
		} else {
			q.guard(g, s.tag, r.distance+2)
		}
	}
	// The constant bounds stand in for the guards that are too far up.
	if n == maxGuardsOfAtom {
		bounds := at.rangeIn(s.scope)
		q.assume(sym.AtMost(bounds.Lo.Expr(), r.atom.Expr()), s.tag, r.distance)
		q.assume(sym.AtMost(r.atom.Expr(), bounds.Hi.Expr()), s.tag, r.distance)
	}
}

// guarded reports whether a guard of the scope, or of a path that is taken, bears on at.
func (q *query) guarded(at *Atom) bool {
	return slices.ContainsFunc(q.scopes, func(s taggedScope) bool { return at.nearest(s.scope) >= 0 })
}

func (q *query) picked(c *Choice) *pick {
	for i := range q.picks {
		if q.picks[i].choice == c {
			return &q.picks[i]
		}
	}
	return nil
}

func (q *query) takeValue(r reached, p *pick) {
	at, tag := q.w.atoms[r.atom], r.tag|p.tag
	q.assume(sym.Same(r.atom.Expr(), at.Arms[p.arm]), tag, r.distance)
	if at.Var != nil && p.arm == laterRound {
		q.expandLater(at.Var, r, tag)
	}
}

// take assumes that an arm of a choice is taken.
func (q *query) take(sp split, arm int) {
	q.close()
	c, expanded := sp.choice, q.cone[:q.done]
	p := pick{sp, arm}
	q.picks = append(q.picks, p)
	for _, r := range expanded {
		if q.w.atoms[r.atom].Choice == c {
			q.takeValue(r, &p)
		}
	}
	if s := c.Arms[arm].Scope; s != nil {
		q.scopes = append(q.scopes, taggedScope{s, sp.tag})
		for _, r := range expanded {
			q.guardsOf(r, taggedScope{s, sp.tag})
		}
	}
	for _, g := range c.Arms[arm].Conds {
		q.guard(g, sp.tag, sp.distance)
	}
	for g := range c.Arms[arm].Scope.Since(c.Outer, maxArmGuards) {
		q.guard(g, sp.tag, sp.distance+2)
	}
	// A test of another value that the same path decides may rule the path out.
	for _, a := range c.members[:min(len(c.members), maxCone)] {
		at := q.w.atoms[a]
		if at.Kind == Merged && q.guarded(at) {
			q.touchAtom(a, sp.tag, sp.distance+1)
		}
	}
}

// nextSplit returns the open choice that is nearest to the goal.
func (q *query) nextSplit(within int) (split, bool) {
	best := split{distance: within + 1}
	for _, sp := range q.pending {
		if (sp.distance < best.distance || sp.distance == best.distance && q.w.restsOn(best.choice, sp.choice)) && q.picked(sp.choice) == nil {
			best = sp
		}
	}
	return best, best.choice != nil
}

// restsOn reports whether c is an overflow that may be ruled out once the older d is settled.
// In the other order, each arm of c would split on d again.
func (w *World) restsOn(c, d *Choice) bool {
	return c != nil && len(c.members) == 1 && w.atoms[c.members[0]].Def.Op == Overflow && len(d.members) > 0 && d.members[0] < c.members[0]
}

// spend reports whether the solver may run once more.
func (q *query) spend() bool {
	if q.close(); q.fuel <= 0 || q.w.Budget <= 0 {
		return false
	}
	q.fuel--
	q.w.Budget--
	return true
}

// charge makes a run of the solver that took long count as several.
func (q *query) charge() {
	const termsPerRun = 100
	q.fuel -= q.w.solver.Effort() / termsPerRun
}

// refute reports whether the facts contradict each other, and which were used.
func (q *query) refute(depth int) (bool, sym.Tag) {
	if !q.spend() {
		return false, 0
	}
	refuted, why := q.w.solver.Refute(q.facts, q.w.ranges)
	if q.charge(); refuted {
		return true, why
	}
	sp, ok := q.nextSplit(maxDistance - 1)
	if !ok || depth == maxDepth {
		return false, 0
	}
	level, all := sym.Tag(2)<<depth, sp.tag
	sp.tag |= level
	for arm := range sp.choice.Arms {
		m := q.mark()
		q.take(sp, arm)
		ok, why := q.refute(depth + 1)
		q.undo(m)
		if !ok || why&level == 0 {
			return ok, why
		}
		all |= why &^ level
	}
	return true, all
}

// excludes reports whether c contradicts the facts.
func (q *query) excludes(c sym.Cond) (bool, sym.Tag) {
	if !c.E.Valid() {
		return false, 0
	}
	m := q.mark()
	q.assume(c, goalTag, 0)
	ok, why := q.refute(0)
	q.undo(m)
	return ok, why
}
