package sym

import (
	"math"
	"math/bits"
)

// A sample is a value for each atom that was lately asked about.
//
// Most systems that the solver gets have a solution, and differ little from the
// one before. Mending the last solution by a short local search shows that at a
// fraction of the cost of elimination. It only ever confirms a true solution,
// for which elimination would have found no contradiction either.
type sample struct {
	cells    *[sampleCells]cell // by the hash of the atom
	used     []uint8            // the cells of the present system
	question uint32
	facts    []sampledFact
	terms    []sampledTerm
	broken   factSet
}

const (
	sampleCells  = 256
	sampledFacts = 128
	sampleMoves  = 24

	// exactBelow keeps all sums to integers that a float64 holds exactly.
	exactBelow = 1 << 52
)

type cell struct {
	atom     Atom
	question uint32
	value    float64
	before   float64 // the value when the search began
	lo, hi   float64
	in       factSet
	moved    int // the number of its last move; negative if that was downwards
}

// one is the cell that stands for a missing factor.
const one = 0

type sampledFact struct {
	c, value float64 // value is NaN if it is not exact
	from, to int32
	weight   int32 // grows while the fact is in the way
	rel      Rel
}

type sampledTerm struct {
	coef float64
	of   [3]uint8
}

type factSet [sampledFacts / 64]uint64

func (s *factSet) set(i int, in bool) {
	if s[i/64] &^= 1 << (i % 64); in {
		s[i/64] |= 1 << (i % 64)
	}
}

func (s factSet) all(yield func(int) bool) {
	for w, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(64*w + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

func (r Rel) holds(value float64) bool {
	switch r {
	case GE:
		return value >= 0
	case EQ:
		return value == 0
	}
	return value > 0 || value < 0
}

// satisfy reports whether it finds a solution.
func (s *sample) satisfy(facts []Fact, ranges func(Atom) Range) bool {
	if !s.load(facts, ranges) {
		return false
	}
	for move := 1; s.broken != (factSet{}); move++ {
		if move > sampleMoves || !s.mend(move) {
			for _, i := range s.used {
				s.cells[i].value = s.cells[i].before
			}
			return false
		}
	}
	return true
}

func (s *sample) load(facts []Fact, ranges func(Atom) Range) bool {
	if s.cells == nil {
		s.cells = new([sampleCells]cell)
		s.cells[one].value = 1
	}
	s.question++
	s.cells[one].question = s.question
	s.used, s.facts, s.terms, s.broken = s.used[:0], s.facts[:0], s.terms[:0], factSet{}
	for i := range facts {
		f := &facts[i]
		if len(s.facts) == sampledFacts || len(s.used)+3*len(f.E.Terms) >= sampleCells {
			return false
		}
		if f.E.Valid() {
			s.add(f.Cond, ranges)
		}
	}
	for _, i := range s.used {
		c := &s.cells[i]
		if c.before = c.value; c.hi < c.lo {
			return false
		}
	}
	for _, i := range s.used {
		if c := &s.cells[i]; c.value < c.lo {
			c.value = c.lo
		} else if c.value > c.hi {
			c.value = c.hi
		}
	}
	for i := range s.facts {
		s.update(i)
	}
	return true
}

func (s *sample) add(cond Cond, ranges func(Atom) Range) {
	terms, constant := cond.E.Terms, float64(cond.E.Const.Clamp())
	if len(terms) == 1 && cond.Rel != NE && abs(terms[0].Coef) == 1 && terms[0].Of.Atom() != 0 {
		c, limit := &s.cells[s.cell(terms[0].Of.Atom(), ranges)], -constant*float64(terms[0].Coef)
		if (cond.Rel == EQ || terms[0].Coef > 0) && limit > c.lo {
			c.lo = limit
		}
		if (cond.Rel == EQ || terms[0].Coef < 0) && limit < c.hi {
			c.hi = limit
		}
		return
	}
	from := len(s.terms)
	for _, t := range terms {
		term := sampledTerm{coef: float64(t.Coef)}
		for k, rest := 0, t.Of; rest != 0; k, rest = k+1, rest<<atomBits&(1<<(3*atomBits)-1) {
			term.of[k] = s.cell(Atom(rest>>(2*atomBits)), ranges)
			s.cells[term.of[k]].in.set(len(s.facts), true)
		}
		s.terms = append(s.terms, term)
	}
	s.facts = append(s.facts, sampledFact{c: constant, from: int32(from), to: int32(len(s.terms)), weight: 1, rel: cond.Rel})
}

// cell returns the cell of a in the present system.
func (s *sample) cell(a Atom, ranges func(Atom) Range) uint8 {
	i := uint8(a)
	for ; s.cells[i].question == s.question; i++ {
		if s.cells[i].atom == a {
			return i
		}
	}
	c, r := &s.cells[i], ranges(a)
	if c.atom != a {
		c.atom, c.value = a, 1
	}
	c.question, c.in, c.moved = s.question, factSet{}, 0
	c.lo, c.hi = float64(max(r.Lo.Clamp(), -exactBelow)), float64(min(r.Hi.Clamp(), exactBelow))
	s.used = append(s.used, i)
	return i
}

func (s *sample) evaluate(f *sampledFact) float64 {
	sum, size := 0.0, 0.0
	for _, t := range s.terms[f.from:f.to] {
		part := t.coef * s.cells[t.of[0]].value * s.cells[t.of[1]].value * s.cells[t.of[2]].value
		sum, size = sum+part, size+math.Abs(part)
	}
	if size >= exactBelow {
		return math.NaN()
	}
	return sum + f.c // a constant too large to be exact still gives the right sign
}

func (s *sample) update(i int) {
	f := &s.facts[i]
	f.value = s.evaluate(f)
	s.broken.set(i, !f.rel.holds(f.value))
}

// mend moves an atom of the newest broken fact, the one that does least harm,
// and reports whether any could move.
func (s *sample) mend(move int) bool {
	var f *sampledFact
	for i := range s.broken.all {
		f = &s.facts[i]
	}
	f.weight++
	var best *cell
	bestValue, least := 0.0, int32(0)
	for _, t := range s.terms[f.from:f.to] {
		for _, i := range t.of {
			if i == one {
				break
			}
			c := &s.cells[i]
			if value := s.wanted(f, c); value != c.value {
				if harm := s.harm(c, value); best == nil || harm <= least {
					best, bestValue, least = c, value, harm
				}
			}
		}
	}
	if best == nil {
		return false
	}
	if best.moved = move; bestValue < best.value {
		best.moved = -move
	}
	best.value = bestValue
	for i := range best.in.all {
		s.update(i)
	}
	return true
}

// wanted returns the nearest value of c that mends f, or that comes closest.
func (s *sample) wanted(f *sampledFact, c *cell) float64 {
	if math.IsNaN(f.value) {
		return min(max(1, c.lo), c.hi)
	}
	c.value++
	slope := s.evaluate(f) - f.value
	c.value--
	step := 1.0
	switch {
	case f.rel == NE && c.value == c.hi:
		step = -1
	case f.rel == NE || !NE.holds(slope):
	case -f.value/slope > 0:
		step = math.Ceil(-f.value / slope)
	default:
		step = math.Floor(-f.value / slope)
	}
	return min(max(c.value+step, c.lo), c.hi)
}

// harm weighs the facts that a move breaks against those that it mends.
func (s *sample) harm(c *cell, value float64) (harm int32) {
	const turningBack = 64 // costs more than most moves, so that a change travels on along a chain of equalities
	if c.moved != 0 && (c.moved > 0) != (value > c.value) {
		harm = turningBack
	}
	value, c.value = c.value, value
	for i := range c.in.all {
		f := &s.facts[i]
		if !f.rel.holds(s.evaluate(f)) {
			harm += f.weight
		}
		if !f.rel.holds(f.value) {
			harm -= f.weight
		}
	}
	c.value = value
	return harm
}
