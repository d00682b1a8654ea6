package sym

import "slices"

// substituteEqualities removes every equality. One with a unit coefficient
// removes a variable exactly, which keeps strides: i = 2k and i < 10 give k <= 4.
func (s *Solver) substituteEqualities() {
	for !s.refuted {
		i := slices.IndexFunc(s.rows, func(row Fact) bool { return row.Rel == EQ })
		if i < 0 {
			return
		}
		eq := s.rows[i]
		s.rows = slices.Delete(s.rows, i, i+1)
		var unit Term
		for _, t := range eq.E.Terms {
			if v := &s.vars[t.Of]; abs(t.Coef) == 1 && !v.kept && (unit.Coef == 0 || v.of > s.vars[unit.Of].of) {
				unit = t
			}
		}
		if unit.Coef == 0 {
			eq.Rel = GE
			s.addSum(-1, eq, 0, Fact{})
			s.add(eq)
			continue
		}
		for _, row := range s.takeRows(unit.Of) {
			s.addSum(1, row, -coefOf(row, unit.Of)*unit.Coef, eq)
		}
	}
}

func (s *Solver) propagate() {
	for range propagationRounds {
		if !s.propagateOnce() {
			return
		}
	}
}

// propagateOnce narrows each variable by each row, drops the rows that the
// ranges imply, and reports whether a range changed.
func (s *Solver) propagateOnce() bool {
	changed := false
	rest := s.rows[:0]
	for _, row := range s.rows {
		r, lo, hi := s.extremes(row.E, -1)
		holds, decided := row.Decided(r)
		switch {
		case decided && holds:
			continue
		case decided && row.Rel == NE:
			s.contradict(row.Tag | lo | hi)
		case decided:
			s.contradict(row.Tag | hi)
		case row.Rel == GE:
			changed = s.narrowBy(row) || changed
		case row.Rel == NE && len(row.E.Terms) == 1:
			changed = s.exclude(row) || changed
		}
		rest = append(rest, row)
	}
	s.rows = rest
	return changed && !s.refuted
}

// extremes returns the range of e without term number skip, and the labels of its ends.
func (s *Solver) extremes(e Expr, skip int) (r Range, lo, hi Tag) {
	r = Range{e.Const, e.Const}
	for i, t := range e.Terms {
		if i == skip {
			continue
		}
		v := &s.vars[t.Of]
		if r = r.Add(v.r.Times(t.Coef)); t.Coef > 0 {
			lo, hi = lo|v.lo, hi|v.hi
		} else {
			lo, hi = lo|v.hi, hi|v.lo
		}
	}
	return r, lo, hi
}

func (s *Solver) narrowBy(row Fact) bool {
	changed := false
	for i, t := range row.E.Terms {
		others, _, why := s.extremes(row.E, i)
		v := &s.vars[t.Of]
		changed = s.narrow(v, v.r.AtLeast(t.Coef, others.Hi.Neg()), row.Tag|why) || changed
	}
	return changed
}

// exclude applies a disequality of one variable, whose coefficient is 1 or -1.
func (s *Solver) exclude(row Fact) bool {
	t := row.E.Terms[0]
	v, x := &s.vars[t.Of], row.E.Const.Times(-t.Coef)
	why := row.Tag | v.hi
	if x == v.r.Lo {
		why = row.Tag | v.lo
	}
	return s.narrow(v, v.r.Without(x), why)
}

// sharpen turns e >= 0 into e >= 1 where e != 0, since elimination forgets disequalities.
func (s *Solver) sharpen() {
	opposite := func(x, y Term) bool { return x.Of == y.Of && x.Coef == -y.Coef }
	for _, ne := range s.rows {
		if ne.Rel != NE {
			continue
		}
		for i := range s.rows {
			row := &s.rows[i]
			if row.Rel == GE && (row.E.Equal(ne.E) || row.E.Const == ne.E.Const.Neg() && slices.EqualFunc(row.E.Terms, ne.E.Terms, opposite)) {
				row.E.Const, row.Tag = row.E.Const.Plus(-1), row.Tag|ne.Tag
			}
		}
	}
}

// eliminateOne removes the variable that makes the fewest new rows, and reports whether there was one.
func (s *Solver) eliminateOne() bool {
	s.sharpen()
	for i := range s.vars {
		s.vars[i].pos, s.vars[i].neg = 0, 0
	}
	for _, row := range s.rows {
		for _, t := range row.E.Terms {
			if v := &s.vars[t.Of]; row.Rel == GE && t.Coef > 0 {
				v.pos++
			} else if row.Rel == GE {
				v.neg++
			}
		}
	}
	best, least := -1, 0
	for i, v := range s.vars {
		if cost := v.pos * v.neg; !v.kept && v.pos+v.neg > 0 && (best < 0 || cost < least) {
			best, least = i, cost
		}
	}
	if best < 0 {
		return false
	}
	x := Product(best)
	rows := s.takeRows(x)
	for _, p := range rows {
		a := coefOf(p, x)
		if a <= 0 || p.Rel != GE {
			continue
		}
		for _, n := range rows {
			if b := coefOf(n, x); b < 0 && n.Rel == GE {
				g := GCD(a, b)
				s.addSum(-b/g, p, a/g, n)
			}
		}
	}
	return true
}
