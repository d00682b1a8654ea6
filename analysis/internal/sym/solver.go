package sym

import "slices"

// Tag is a set of labels. What the solver derives carries the labels of all
// that it was derived from.
type Tag uint64

// Fact is a labelled condition.
type Fact struct {
	Cond
	Tag Tag
}

// Solver decides small systems of conditions over the integers, by
// substitution of equalities, propagation of bounds and Fourier-Motzkin
// elimination. It is sound and incomplete: what it cannot hold, it forgets.
// The zero value is ready, and is reused to avoid allocation.
type Solver struct {
	vars  []variable
	rows  []Fact // over vars: a term's Product is an index
	spare []Fact
	terms []Term
	keep  func(Atom) bool

	refuted bool
	why     Tag
}

// A variable is a product, treated as an unknown of its own.
type variable struct {
	of       Product
	r        Range
	lo, hi   Tag
	kept     bool
	pos, neg int
}

const (
	maxRows           = 96
	propagationRounds = 3
)

// Refute reports whether no integers satisfy the facts while each atom is in
// its range, and if so the labels of the facts that were used.
func (s *Solver) Refute(facts []Fact, ranges func(Atom) Range) (bool, Tag) {
	s.solve(facts, ranges, nil)
	return s.refuted, s.why
}

// Project returns consequences of the facts that mention only atoms to keep,
// or false if the facts contradict each other. It leaves out what the ranges say.
func (s *Solver) Project(facts []Fact, ranges func(Atom) Range, keep func(Atom) bool) ([]Fact, bool) {
	if s.solve(facts, ranges, keep); s.refuted {
		return nil, false
	}
	var out []Fact
	for _, v := range s.vars {
		if !v.kept {
			continue
		}
		x, given := Term{v.of, 1}.expr(), v.of.rangeOf(ranges)
		if given.Lo.Less(v.r.Lo) {
			out = append(out, Fact{AtMost(v.r.Lo.Expr(), x), v.lo})
		}
		if v.r.Hi.Less(given.Hi) {
			out = append(out, Fact{AtMost(x, v.r.Hi.Expr()), v.hi})
		}
	}
	for _, row := range s.rows {
		e := row.E.Const.Expr()
		for _, t := range row.E.Terms {
			if v := &s.vars[t.Of]; v.kept {
				e = e.Add(Term{v.of, t.Coef}.expr())
			} else {
				e = Invalid
			}
		}
		if e.Valid() {
			out = append(out, Fact{Cond{e, row.Rel}, row.Tag})
		}
	}
	return out, true
}

func (s *Solver) solve(facts []Fact, ranges func(Atom) Range, keep func(Atom) bool) {
	s.keep = keep
	s.load(facts, ranges)
	if s.hasProducts() {
		s.load(s.withProductLemmas(facts, ranges), ranges)
	}
	s.substituteEqualities()
	s.propagate()
	for !s.refuted && s.eliminateOne() {
		s.propagateOnce()
	}
}

func (s *Solver) load(facts []Fact, ranges func(Atom) Range) {
	s.vars, s.rows, s.terms = s.vars[:0], s.rows[:0], s.terms[:0]
	s.refuted, s.why = false, 0
	for _, f := range facts {
		if !f.E.Valid() {
			continue
		}
		start := len(s.terms)
		for _, t := range f.E.Terms {
			t.Of = Product(s.variable(t.Of, ranges))
			i := len(s.terms)
			s.terms = append(s.terms, t)
			for ; i > start && s.terms[i-1].Of > t.Of; i-- {
				s.terms[i-1], s.terms[i] = t, s.terms[i-1]
			}
		}
		f.E.Terms = s.terms[start:]
		s.add(f)
	}
}

func (s *Solver) variable(of Product, ranges func(Atom) Range) int {
	for i := range s.vars {
		if s.vars[i].of == of {
			return i
		}
	}
	kept := s.keep != nil
	for _, a := range of.Factors() {
		kept = kept && (a == 0 || s.keep(a))
	}
	s.vars = append(s.vars, variable{of: of, r: of.rangeOf(ranges), kept: kept})
	return len(s.vars) - 1
}

func (s *Solver) contradict(why Tag) {
	if !s.refuted {
		s.refuted, s.why = true, why
	}
}

// add takes in a row whose terms the solver owns.
func (s *Solver) add(row Fact) {
	if g := row.E.Content(); g > 1 {
		for i := range row.E.Terms {
			row.E.Terms[i].Coef /= g
		}
		var rest int64
		if row.E.Const, rest = row.E.Const.Floor(g); rest != 0 && row.Rel != GE {
			row.E = N(1)
		}
	}
	switch terms := row.E.Terms; {
	case len(terms) == 0:
		if holds, _ := row.Decided(Range{row.E.Const, row.E.Const}); !holds {
			s.contradict(row.Tag)
		}
	case len(terms) == 1 && row.Rel == GE:
		v := &s.vars[terms[0].Of]
		s.narrow(v, v.r.AtLeast(terms[0].Coef, row.E.Const.Neg()), row.Tag)
	default:
		s.keepRow(row)
	}
}

// keepRow adds a row unless a parallel one is as strong.
func (s *Solver) keepRow(row Fact) {
	for i := range s.rows {
		if old := &s.rows[i]; row.Rel == GE && old.Rel == GE && slices.Equal(old.E.Terms, row.E.Terms) {
			if row.E.Const.Less(old.E.Const) {
				*old = row
			}
			return
		}
	}
	if len(s.rows) < maxRows {
		s.rows = append(s.rows, row)
	}
}

// narrow reports whether r is tighter than the variable's range.
func (s *Solver) narrow(v *variable, r Range, why Tag) bool {
	if r == v.r {
		return false
	}
	if r.Lo != v.r.Lo {
		v.lo = why
	}
	if r.Hi != v.r.Hi {
		v.hi = why
	}
	if r.Empty() {
		s.contradict(v.lo | v.hi)
		return false
	}
	v.r = r
	return true
}

// addSum adds the row a*x + b*y, with the relation of x.
func (s *Solver) addSum(a int64, x Fact, b int64, y Fact) {
	start := len(s.terms)
	terms, ok := combine(s.terms, a, x.E.Terms, b, y.E.Terms)
	s.terms = terms
	c := x.E.Const.Times(a).Add(y.E.Const.Times(b))
	if ok && c.Finite() {
		s.add(Fact{Cond{Expr{terms[start:len(terms):len(terms)], c}, x.Rel}, x.Tag | y.Tag})
	}
}

// boundRows returns the rows that say the range of variable x. An open end gives an invalid one.
func (s *Solver) boundRows(x Product) (lower, upper Fact) {
	v, n := &s.vars[x], len(s.terms)
	s.terms = append(s.terms, Term{x, 1}, Term{x, -1})
	return Fact{Cond{E: Expr{s.terms[n : n+1], v.r.Lo.Neg()}}, v.lo}, Fact{Cond{E: Expr{s.terms[n+1 : n+2], v.r.Hi}}, v.hi}
}

func coefOf(row Fact, x Product) int64 {
	for _, t := range row.E.Terms {
		if t.Of == x {
			return t.Coef
		}
	}
	return 0
}

// takeRows removes the rows that mention x and returns them.
func (s *Solver) takeRows(x Product) []Fact {
	taken, rest := s.spare[:0], s.rows[:0]
	for _, row := range s.rows {
		if coefOf(row, x) != 0 {
			taken = append(taken, row)
		} else {
			rest = append(rest, row)
		}
	}
	lower, upper := s.boundRows(x)
	s.rows, s.spare = rest, append(taken, lower, upper)
	return s.spare
}
