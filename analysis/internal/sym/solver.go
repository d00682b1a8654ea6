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
// An answer never depends on earlier questions, though its time does.
// The zero value is ready, and is reused to avoid allocation.
type Solver struct {
	products []Product  // each is treated as an unknown of its own
	vars     []variable // by product
	rows     []row
	spare    []row
	terms    []Term // of the rows: a term's Product is the index of a variable
	lemmas   []Fact
	room     []Term             // of the lemmas
	parts    [maxRowTerms]Range // of the row that is being applied
	keep     func(Atom) bool

	clock   int32  // counts the narrowings
	changed varSet // narrowed since the last propagation began

	refuted bool
	why     Tag

	sample sample
}

type variable struct {
	r        Range
	lo, hi   Tag
	narrowed int32 // the clock when r last changed
	pos, neg int32
	kept     bool
}

// varSet holds variables by their index modulo 64, so it may hold too many.
type varSet uint64

func only(x Product) varSet { return 1 << (x % 64) }

// A row is a fact over variables. It holds no pointer, which makes it cheap to move.
type row struct {
	c        Int
	tag      Tag
	vars     varSet
	from, to int32 // in Solver.terms
	applied  int32 // the clock when it last narrowed its variables; 0 if never
	rel      Rel
}

const (
	maxRows           = 96
	maxRowTerms       = 32
	propagationRounds = 3
)

// Refute reports whether no integers satisfy the facts while each atom is in
// its range, and if so the labels of the facts that were used.
func (s *Solver) Refute(facts []Fact, ranges func(Atom) Range) (bool, Tag) {
	if s.terms = s.terms[:0]; s.sample.satisfy(facts, ranges) {
		return false, 0
	}
	s.keep = nil
	if s.solve(facts, ranges); !s.refuted && hasProducts(facts) {
		s.solve(s.withProductLemmas(facts, ranges), ranges)
	}
	return s.refuted, s.why
}

// Project returns consequences of the facts that mention only atoms to keep,
// or false if the facts contradict each other. It leaves out what the ranges say.
func (s *Solver) Project(facts []Fact, ranges func(Atom) Range, keep func(Atom) bool) ([]Fact, bool) {
	if s.keep = keep; hasProducts(facts) {
		facts = s.withProductLemmas(facts, ranges)
	}
	if s.solve(facts, ranges); s.refuted {
		return nil, false
	}
	var out []Fact
	for i := range s.vars {
		v, of := &s.vars[i], s.products[i]
		if !v.kept || v.narrowed == 0 {
			continue
		}
		given := of.rangeOf(ranges)
		if given.Lo.Less(v.r.Lo) {
			out = append(out, Fact{Cond{E: Expr{[]Term{{of, 1}}, v.r.Lo.Neg()}}, v.lo})
		}
		if v.r.Hi.Less(given.Hi) {
			out = append(out, Fact{Cond{E: Expr{[]Term{{of, -1}}, v.r.Hi}}, v.hi})
		}
	}
	for i := range s.rows {
		r := &s.rows[i]
		if slices.ContainsFunc(s.termsOf(r), func(t Term) bool { return !s.vars[t.Of].kept }) {
			continue
		}
		sum := polynomial{c: r.c}
		for _, t := range s.termsOf(r) {
			sum.add(s.products[t.Of], t.Coef, 1)
		}
		if e := sum.expr(); e.Valid() {
			out = append(out, Fact{Cond{e, r.rel}, r.tag})
		}
	}
	return out, true
}

// Effort returns how many terms the last question made the solver write.
func (s *Solver) Effort() int { return len(s.terms) }

func (s *Solver) solve(facts []Fact, ranges func(Atom) Range) {
	s.load(facts, ranges)
	s.substituteEqualities()
	s.propagate()
	for !s.refuted && s.eliminateOne() {
		s.propagateOnce()
	}
}

func (s *Solver) load(facts []Fact, ranges func(Atom) Range) {
	s.products, s.vars, s.rows, s.terms = s.products[:0], s.vars[:0], s.rows[:0], s.terms[:0]
	s.clock, s.changed, s.refuted, s.why = 1, 0, false, 0
	for i := range facts {
		f := &facts[i]
		if !f.E.Valid() {
			continue
		}
		start := len(s.terms)
		for _, t := range f.E.Terms {
			t.Of = s.variable(t.Of, ranges)
			i := len(s.terms)
			s.terms = append(s.terms, t)
			for ; i > start && s.terms[i-1].Of > t.Of; i-- {
				s.terms[i-1], s.terms[i] = t, s.terms[i-1]
			}
		}
		s.add(start, f.E.Const, f.Rel, f.Tag)
	}
}

// variable returns the index of a product.
func (s *Solver) variable(of Product, ranges func(Atom) Range) Product {
	for i := len(s.products) - 1; i >= 0; i-- {
		if s.products[i] == of {
			return Product(i)
		}
	}
	kept := s.keep != nil
	if kept {
		for _, a := range of.Factors() {
			kept = kept && (a == 0 || s.keep(a))
		}
	}
	s.products, s.vars = append(s.products, of), append(s.vars, variable{r: of.rangeOf(ranges), kept: kept})
	return Product(len(s.vars) - 1)
}

func (s *Solver) termsOf(r *row) []Term { return s.terms[r.from:r.to] }

func (s *Solver) contradict(why Tag) {
	if !s.refuted {
		s.refuted, s.why = true, why
	}
}

// add takes in a row whose terms are the last ones, from start on.
func (s *Solver) add(start int, c Int, rel Rel, tag Tag) {
	terms := s.terms[start:]
	if g := content(terms); g > 1 {
		for i := range terms {
			terms[i].Coef /= g
		}
		var rest int64
		if c, rest = c.Floor(g); rest != 0 && rel != GE {
			terms, c = nil, I(1)
		}
	}
	switch {
	case len(terms) == 0:
		if holds, _ := (Cond{Rel: rel}).Decided(Range{c, c}); !holds {
			s.contradict(tag)
		}
	case len(terms) == 1 && rel == GE:
		s.narrow(terms[0].Of, s.vars[terms[0].Of].r.AtLeast(terms[0].Coef, c.Neg()), tag)
	case len(terms) <= maxRowTerms:
		r := row{c: c, tag: tag, from: int32(start), to: int32(len(s.terms)), rel: rel}
		for _, t := range terms {
			r.vars |= only(t.Of)
		}
		s.keepRow(&r)
	}
}

// keepRow adds a row unless a parallel one is as strong.
func (s *Solver) keepRow(r *row) {
	for i := range s.rows {
		if old := &s.rows[i]; old.vars == r.vars && r.rel == GE && old.rel == GE && slices.Equal(s.termsOf(old), s.termsOf(r)) {
			if r.c.Less(old.c) {
				*old = *r
			}
			return
		}
	}
	if len(s.rows) < maxRows {
		s.rows = append(s.rows, *r)
	}
}

// narrow gives variable x the range r, which is within its own.
func (s *Solver) narrow(x Product, r Range, why Tag) {
	v := &s.vars[x]
	if r == v.r {
		return
	}
	if r.Lo != v.r.Lo {
		v.lo = why
	}
	if r.Hi != v.r.Hi {
		v.hi = why
	}
	if r.Empty() {
		s.contradict(v.lo | v.hi)
		return
	}
	s.clock++
	v.r, v.narrowed = r, s.clock
	s.changed |= only(x)
}

// addSum adds the row a*x + b*y, with the relation of x.
func (s *Solver) addSum(a int64, x *row, b int64, y *row) {
	c := x.c.Times(a).Add(y.c.Times(b))
	if !c.Finite() {
		return
	}
	start := len(s.terms)
	terms, ok := combine(s.terms, a, s.termsOf(x), b, s.termsOf(y))
	if s.terms = terms; ok {
		s.add(start, c, x.rel, x.tag|y.tag)
	}
}

func (s *Solver) coefOf(r *row, x Product) int64 {
	for _, t := range s.termsOf(r) {
		if t.Of == x {
			return t.Coef
		}
	}
	return 0
}

// takeRows removes the rows that mention x and returns them, and last the two
// that say its range. An open end gives an infinite constant.
func (s *Solver) takeRows(x Product) []row {
	taken, kept := s.spare[:0], 0
	for i := range s.rows {
		if r := &s.rows[i]; r.vars&only(x) != 0 && (len(s.vars) <= 64 || s.coefOf(r, x) != 0) {
			taken = append(taken, *r)
		} else {
			s.rows[kept] = *r
			kept++
		}
	}
	v, n := &s.vars[x], int32(len(s.terms))
	s.terms = append(s.terms, Term{x, 1}, Term{x, -1})
	s.rows = s.rows[:kept]
	taken = append(taken, row{c: v.r.Lo.Neg(), tag: v.lo, from: n, to: n + 1}, row{c: v.r.Hi, tag: v.hi, from: n + 1, to: n + 2})
	s.spare = taken
	return taken
}
