package sym

import "slices"

// substituteEqualities removes every equality. One with a unit coefficient
// removes a variable exactly, which keeps strides: i = 2k and i < 10 give k <= 4.
func (s *Solver) substituteEqualities() {
	for !s.refuted {
		i := 0
		for i < len(s.rows) && s.rows[i].rel != EQ {
			i++
		}
		if i == len(s.rows) {
			return
		}
		eq := s.rows[i]
		s.rows = slices.Delete(s.rows, i, i+1)
		var unit Term
		for _, t := range s.termsOf(&eq) {
			if abs(t.Coef) == 1 && !s.vars[t.Of].kept && (unit.Coef == 0 || s.products[t.Of] > s.products[unit.Of]) {
				unit = t
			}
		}
		if unit.Coef == 0 {
			eq.rel = GE
			s.addSum(-1, &eq, 0, &row{})
			s.addSum(1, &eq, 0, &row{})
			continue
		}
		rows := s.takeRows(unit.Of)
		for i := range rows {
			s.addSum(1, &rows[i], -s.coefOf(&rows[i], unit.Of)*unit.Coef, &eq)
		}
	}
}

// sharpen turns e >= 0 into e >= 1 where e != 0, since elimination forgets disequalities.
func (s *Solver) sharpen(ne *row) {
	opposite := func(x, y Term) bool { return x.Of == y.Of && x.Coef == -y.Coef }
	for i := range s.rows {
		r := &s.rows[i]
		if r.vars == ne.vars && r.rel == GE && (r.c == ne.c && slices.Equal(s.termsOf(r), s.termsOf(ne)) ||
			r.c == ne.c.Neg() && slices.EqualFunc(s.termsOf(r), s.termsOf(ne), opposite)) {
			r.c, r.tag, r.applied = r.c.Plus(-1), r.tag|ne.tag, 0
		}
	}
}

// cheapest returns the variable whose elimination makes the fewest new rows, if there is one.
func (s *Solver) cheapest() (Product, bool) {
	for i := range s.rows {
		r := &s.rows[i]
		if r.rel != GE {
			s.sharpen(r)
			continue
		}
		for _, t := range s.termsOf(r) {
			v, negative := &s.vars[t.Of], int32(uint64(t.Coef)>>63)
			v.pos, v.neg = v.pos+1-negative, v.neg+negative
		}
	}
	best, least := -1, int32(0)
	for i := range s.vars {
		if v := &s.vars[i]; v.pos|v.neg != 0 {
			if cost := v.pos * v.neg; !v.kept && (best < 0 || cost < least) {
				best, least = i, cost
			}
			v.pos, v.neg = 0, 0
		}
	}
	return Product(best), best >= 0
}

// eliminateOne removes a variable, and reports whether there was one.
func (s *Solver) eliminateOne() bool {
	x, ok := s.cheapest()
	if !ok {
		return false
	}
	rows := s.takeRows(x)
	var coefs [maxRows + 2]int64
	for i := range rows {
		if rows[i].rel == GE {
			coefs[i] = s.coefOf(&rows[i], x)
		}
	}
	lowerBound := len(rows) - 2
	for p, a := range coefs[:len(rows)] {
		if a <= 0 {
			continue
		}
		for n, b := range coefs[:len(rows)] {
			if b < 0 && (p != lowerBound || n < lowerBound) {
				if a == 1 || b == -1 {
					s.addSum(-b, &rows[p], a, &rows[n])
				} else {
					g := GCD(a, b)
					s.addSum(-b/g, &rows[p], a/g, &rows[n])
				}
			}
		}
	}
	return true
}
