package sym

const (
	maxLemmas = 24

	// maxExpanded bounds the terms of an equality that is multiplied out. A longer one, as of
	// a word made of bytes, turns one product that the facts speak of into many that they do not.
	maxExpanded = 4
)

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
	s.room = s.room[:0]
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
			var own, other [2]Fact
			others := s.distances(other[:0], rest, ranges)
			if i == 0 {
				facts = s.appendProducts(facts, s.distances(own[:0], x.product(), ranges), others)
			}
			for k := 0; k < given && lemmas < maxLemmas; k++ {
				if f := &facts[k]; f.Rel == GE && len(f.E.Terms) > 1 {
					if coef, linear := f.E.Coef(x); coef != 0 && linear {
						lemmas++
						facts = s.appendProducts(facts, facts[k:k+1], others[:min(1, len(others))])
					}
				}
			}
		}
	}
	return facts
}

func (s *Solver) appendProducts(facts, xs, ys []Fact) []Fact {
	for i := range xs {
		for _, y := range ys {
			var product polynomial
			product.addProduct(Term{0, y.E.Const.Clamp()}, xs[i].E)
			product.addProduct(y.E.Terms[0], xs[i].E)
			facts = append(facts, Fact{Cond{E: s.lend(product.view())}, xs[i].Tag | y.Tag})
		}
	}
	return facts
}

// lend copies e to memory that lasts until the next question.
func (s *Solver) lend(e Expr) Expr {
	start := len(s.room)
	s.room = append(s.room, e.Terms...)
	return Expr{s.room[start:], e.Const}
}

// distances appends how far p is from each end of its range that is near enough to multiply by.
func (s *Solver) distances(out []Fact, p Product, ranges func(Atom) Range) []Fact {
	var why Tag
	r := p.rangeOf(func(a Atom) Range {
		v := &s.vars[s.variable(a.product(), ranges)]
		why |= v.lo | v.hi
		return v.r
	})
	near := Pow2(33)
	if r.Lo.Abs().Less(near) {
		out = append(out, Fact{Cond{E: s.lend(Expr{[]Term{{p, 1}}, r.Lo.Neg()})}, why})
	}
	if r.Hi.Abs().Less(near) {
		out = append(out, Fact{Cond{E: s.lend(Expr{[]Term{{p, -1}}, r.Hi})}, why})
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
		for j := range facts {
			if f := &facts[j]; j != i && f.E.Has(a) {
				if e := f.E.Replace(a, value); e.Valid() {
					f.E, f.Tag = e, f.Tag|eq.Tag
				}
			}
		}
	}
	return facts
}

// definedFactor returns the greatest atom of an equality, if it can be solved for and is a factor somewhere.
func (s *Solver) definedFactor(eq Fact, facts []Fact) (Atom, int64) {
	if eq.Rel != EQ || len(eq.E.Terms) > maxExpanded {
		return 0, 0
	}
	for a := range eq.E.Atoms() {
		coef, linear := eq.E.Coef(a)
		if abs(coef) != 1 || !linear || s.keep != nil && s.keep(a) {
			continue
		}
		for i := range facts {
			for _, t := range facts[i].E.Terms {
				if f := t.Of.Factors(); f[1] != 0 && (f[0] == a || f[1] == a || f[2] == a) {
					return a, coef
				}
			}
		}
		break
	}
	return 0, 0
}
