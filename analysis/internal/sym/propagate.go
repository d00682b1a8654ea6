package sym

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
	earlier, kept := s.changed, 0
	s.changed = 0
	for i := range s.rows {
		r := &s.rows[i]
		if (r.applied == 0 || r.vars&(earlier|s.changed) != 0 && s.stale(r)) && s.apply(r) {
			continue
		}
		if s.refuted {
			return false
		}
		if kept != i {
			s.rows[kept] = *r
		}
		kept++
	}
	s.rows = s.rows[:kept]
	return s.changed != 0
}

// stale reports whether a variable of r has changed since r was applied.
func (s *Solver) stale(r *row) bool {
	for _, t := range s.termsOf(r) {
		if s.vars[t.Of].narrowed > r.applied {
			return true
		}
	}
	return false
}

// apply narrows the variables of r, and reports whether their ranges imply it.
func (s *Solver) apply(r *row) (implied bool) {
	terms, parts := s.termsOf(r), &s.parts
	// These sums leave out the open ends. They are too short to overflow, so they need not saturate.
	least, most, openBelow, openAbove := r.c, r.c, false, 0
	for i, t := range terms {
		part := s.vars[t.Of].r
		if t.Coef < 0 {
			part.Lo, part.Hi = part.Hi.Neg(), part.Lo.Neg()
		}
		if n := abs(t.Coef); n != 1 {
			part.Lo, part.Hi = part.Lo.Times(n), part.Hi.Times(n)
		}
		if parts[i%maxRowTerms] = part; part.Hi == PosInf {
			openAbove++
		} else {
			most = most.plus(part.Hi)
		}
		least, openBelow = least.plus(part.Lo), openBelow || part.Lo == NegInf
	}
	above, below := !openBelow && least.Hi >= 0, openAbove == 0 && most.Hi < 0
	switch {
	case r.rel != GE && (below || above && least != Int{}), r.rel == GE && above:
		return r.rel != EQ
	case r.rel == NE && above && openAbove == 0 && most == Int{}:
		s.contradict(r.tag | s.limitedBy(terms, -1, 1) | s.limitedBy(terms, -1, -1))
	case below:
		s.contradict(r.tag | s.limitedBy(terms, -1, 1))
	case r.rel == NE && len(terms) == 1:
		s.exclude(r)
		return false // the next value may be excluded by another row
	case r.rel == GE && openAbove <= 1:
		for i, t := range terms {
			part, others := &parts[i%maxRowTerms], most
			if openAbove == 0 {
				others = most.plus(part.Hi.Neg())
			} else if part.Hi != PosInf {
				continue
			}
			if others.plus(part.Lo).Hi < 0 {
				s.narrow(t.Of, s.vars[t.Of].r.AtLeast(t.Coef, others.saturated().Neg()), r.tag|s.limitedBy(terms, i, 1))
			}
		}
	}
	r.applied = s.clock
	return false
}

// limitedBy returns the labels of what bounds the terms, but for number skip, from above for side 1 or below for -1.
func (s *Solver) limitedBy(terms []Term, skip int, side int64) (why Tag) {
	for i, t := range terms {
		if v := &s.vars[t.Of]; i != skip && t.Coef*side > 0 {
			why |= v.hi
		} else if i != skip {
			why |= v.lo
		}
	}
	return why
}

// exclude applies a disequality of one variable, whose coefficient is 1 or -1.
func (s *Solver) exclude(r *row) {
	t := s.termsOf(r)[0]
	v, x := &s.vars[t.Of], r.c.Times(-t.Coef)
	why := r.tag | v.hi
	if x == v.r.Lo {
		why = r.tag | v.lo
	}
	r.applied = s.clock
	s.narrow(t.Of, v.r.Without(x), why)
}
