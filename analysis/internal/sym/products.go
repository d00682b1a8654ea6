package sym

const maxLemmas = 24

func hasProducts(facts []Fact) bool {
	for i := range facts {
		for _, t := range facts[i].E.Terms {
			if t.Of.Atom() == 0 {
				return true
			}
		}
	}
	return false
}

// withProductLemmas returns the facts with linear consequences for their
// products: a bound on one factor, multiplied by a bounded other factor.
// So r < rows and cols >= 0 give r*cols <= rows*cols - cols.
func (s *Solver) withProductLemmas(facts []Fact, ranges func(Atom) Range) []Fact {
	facts = s.expandFactors(append(s.lemmas[:0], facts...), ranges)
	defer func() { s.lemmas = facts }()
	s.load(facts, ranges)
	products := s.products
	for _, p := range products {
		for _, a := range p.Factors() {
			if a != 0 {
				s.variable(a.product(), ranges)
			}
		}
	}
	if s.propagate(); s.refuted {
		return facts
	}
	given, lemmas := len(facts), 0
	for _, p := range products {
		for i, x := range p.Factors() {
			if x == 0 || p.Atom() != 0 {
				continue
			}
			rest, _ := p.over(x)
			others := s.distances(rest, ranges)
			if i == 0 {
				facts = appendProducts(facts, s.distances(x.product(), ranges), others)
			}
			for _, f := range facts[:given] {
				if coef, linear := f.E.Coef(x); f.Rel == GE && coef != 0 && linear && len(f.E.Terms) > 1 && lemmas < maxLemmas {
					lemmas++
					facts = appendProducts(facts, []Fact{f}, others[:min(1, len(others))])
				}
			}
		}
	}
	return facts
}

func appendProducts(facts, xs, ys []Fact) []Fact {
	for _, x := range xs {
		for _, y := range ys {
			facts = append(facts, Fact{Cond{E: x.E.Mul(y.E)}, x.Tag | y.Tag})
		}
	}
	return facts
}

// distances returns how far p is from each end of its range that is near enough to multiply by.
func (s *Solver) distances(p Product, ranges func(Atom) Range) []Fact {
	var why Tag
	r := p.rangeOf(func(a Atom) Range {
		v := s.vars[s.variable(a.product(), ranges)]
		why |= v.lo | v.hi
		return v.r
	})
	var out []Fact
	x, near := Term{p, 1}.expr(), Pow2(33)
	if r.Lo.Abs().Less(near) {
		out = append(out, Fact{AtMost(r.Lo.Expr(), x), why})
	}
	if r.Hi.Abs().Less(near) {
		out = append(out, Fact{AtMost(x, r.Hi.Expr()), why})
	}
	return out
}

// expandFactors applies the equalities that define a factor of a product
// inside the products too, where linear substitution does not reach.
func (s *Solver) expandFactors(facts []Fact, ranges func(Atom) Range) []Fact {
	for i := range len(facts) {
		eq := facts[i]
		a, coef := s.definedFactor(eq, facts)
		if a == 0 {
			continue
		}
		value := Combine(1, a.Expr(), -coef, eq.E)
		r := ranges(a)
		facts = append(facts, Fact{Cond: AtMost(r.Lo.Expr(), a.Expr())}, Fact{Cond: AtMost(a.Expr(), r.Hi.Expr())})
		for j, f := range facts {
			if e := f.E.Replace(a, value); j != i && f.E.Has(a) && e.Valid() {
				facts[j] = Fact{Cond{e, f.Rel}, f.Tag | eq.Tag}
			}
		}
	}
	return facts
}

// definedFactor returns the greatest atom of an equality, if it can be solved for and is a factor somewhere.
func (s *Solver) definedFactor(eq Fact, facts []Fact) (Atom, int64) {
	if eq.Rel != EQ {
		return 0, 0
	}
	for a := range eq.E.Atoms() {
		coef, linear := eq.E.Coef(a)
		if abs(coef) != 1 || !linear || s.keep != nil && s.keep(a) {
			continue
		}
		for _, f := range facts {
			if _, linear := f.E.Coef(a); !linear {
				return a, coef
			}
		}
		break
	}
	return 0, 0
}
