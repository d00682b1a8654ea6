// Package solve finds integers that meet some conditions, and prefers small ones.
//
// The conditions are linear, over variables that may be defined as a quotient, a
// product or another function of earlier ones. Package sym only refutes; a search needs values.
//
// It must not know C, or what a variable stands for.
package solve

import "slices"

// System holds the conditions of one path, which only grow.
type System struct {
	Work int // counts the steps of the solver

	vars  []variable
	conds []Cond // but for those that a domain says
	stamp int32  // changes with the values

	scratch Problem
}

type variable struct {
	Variable
	declared Range
	value    int64
	stamp    int32   // of a defined variable: when value was computed
	conds    []int32 // that mention it
	users    []Var   // that are defined by it and matter
	matters  bool    // a condition depends on it
}

// Reset empties the system.
func (s *System) Reset() { s.vars, s.conds, s.stamp = s.vars[:0], s.conds[:0], 1 }

// Len returns the number of variables, which is the next one.
func (s *System) Len() Var { return Var(len(s.vars)) }

// New adds a variable.
func (s *System) New(x Variable) Var {
	x.Preferred = min(max(x.Preferred, x.Domain.Lo), x.Domain.Hi)
	s.vars = append(s.vars, variable{Variable: x, declared: x.Domain, value: x.Preferred})
	return s.Len() - 1
}

// Declared returns a variable as it was added.
func (s *System) Declared(v Var) Variable {
	x := s.vars[v].Variable
	x.Domain = s.vars[v].declared
	return x
}

// Range returns bounds of e that follow from the conditions on single variables.
func (s *System) Range(e Lin) Range {
	r := Range{e.Const, e.Const}
	for _, t := range e.Terms {
		r = r.add(s.vars[t.Var].Domain.Times(Range{t.Coef, t.Coef}))
	}
	return r
}

// Decided reports whether Range, or the conditions on the same sum, tell if c holds.
func (s *System) Decided(c Cond) (holds, decided bool) {
	r := s.Range(c.E)
	if holds, decided = c.Decided(r); decided || len(c.E.Terms) < 2 {
		return holds, decided
	}
	e := s.reduced(c.E)
	for _, k := range s.vars[e.Terms[0].Var].conds {
		old := s.conds[k]
		if old.Rel != NE && slices.Equal(old.E.Terms, e.Terms) {
			if r.Lo = max(r.Lo, e.Const-old.E.Const); old.Rel == EQ {
				r.Hi = r.Lo
			}
		} else if old.Rel != NE && slices.EqualFunc(old.E.Terms, e.Terms, func(t, u Term) bool { return t.Var == u.Var && t.Coef == -u.Coef }) {
			if r.Hi = min(r.Hi, e.Const+old.E.Const); old.Rel == EQ {
				r.Lo = r.Hi
			}
		}
	}
	return c.Decided(r)
}

// reduced returns e with the values of its fixed variables.
func (s *System) reduced(e Lin) Lin {
	for _, t := range e.Terms {
		if s.isFixed(t.Var) {
			e = e.AddTimes(t.Var.Lin().Plus(-s.vars[t.Var].Domain.Lo), -t.Coef)
		}
	}
	return e
}

// Assume adds a condition, which callers must ensure can hold.
func (s *System) Assume(c Cond) {
	for _, t := range c.E.Terms {
		s.matter(t.Var)
	}
	if c.E = s.reduced(c.E); c.E.IsConst() || len(c.E.Terms) == 1 && s.narrow(c) {
		return
	}
	for _, k := range s.vars[c.E.Terms[0].Var].conds {
		if old := &s.conds[k]; old.Rel == GE && c.Rel == GE && slices.Equal(old.E.Terms, c.E.Terms) {
			old.E.Const = min(old.E.Const, c.E.Const)
			return
		}
	}
	for _, t := range c.E.Terms {
		s.vars[t.Var].conds = append(s.vars[t.Var].conds, int32(len(s.conds)))
	}
	s.conds = append(s.conds, c)
}

// narrow applies a condition on one variable to its domain, if that can say it.
func (s *System) narrow(c Cond) bool {
	t := c.E.Terms[0]
	x := &s.vars[t.Var]
	switch {
	case c.Rel == GE:
		x.Domain = x.Domain.narrowed(t.Coef, c.E.Const)
	case c.Rel == EQ:
		x.Domain = x.Domain.narrowed(t.Coef, c.E.Const).narrowed(-t.Coef, -c.E.Const)
	case t.Coef*x.Domain.Lo+c.E.Const == 0:
		x.Domain.Lo++
	case t.Coef*x.Domain.Hi+c.E.Const == 0:
		x.Domain.Hi--
	default:
		return false
	}
	return true
}

func (s *System) matter(v Var) {
	if s.vars[v].matters {
		return
	}
	s.vars[v].matters = true
	if d := s.vars[v].Def; d != nil {
		for _, t := range slices.Concat(d.X.Terms, d.Y.Terms) {
			s.vars[t.Var].users = append(s.vars[t.Var].users, v)
			s.matter(t.Var)
		}
	}
}

func (s *System) describe(v Var) Variable { return s.vars[v].Variable }

// Possible reports whether it found values that meet some more conditions, and all that bear on those.
func (s *System) Possible(conds ...Cond) bool {
	p := s.gather(Lin{}, conds)
	return s.meets(p) || s.solve(p)
}

// Settle gives the variables of e and of some more conditions the smallest values that it finds, and reports whether it found any.
func (s *System) Settle(e Lin, conds ...Cond) bool { return s.solve(s.gather(e, conds)) }

// SettleAll does the same for all variables.
func (s *System) SettleAll() bool {
	done := make([]bool, len(s.vars))
	for v := range s.Len() {
		if done[v] || !s.vars[v].matters {
			continue
		}
		p := s.gather(v.Lin(), nil)
		if !s.solve(p) {
			return false
		}
		for _, other := range p.vars {
			done[other] = true
		}
	}
	return true
}

// gather returns the problem around e and some more conditions. It is valid until the next call.
func (s *System) gather(e Lin, conds []Cond) *Problem {
	p := &s.scratch
	*p = Problem{Conds: p.Conds[:0], vars: p.vars[:0], variables: p.variables[:0]}
	p.Mention(e, s.describe)
	for _, c := range conds {
		p.Add(c, s.describe)
	}
	for i := 0; i < len(p.vars) && len(p.vars) <= maxVariables; i++ {
		v := p.vars[i]
		if s.isFixed(v) {
			continue
		}
		for _, user := range s.vars[v].users {
			p.Mention(user.Lin(), s.describe)
		}
		for _, k := range s.vars[v].conds {
			// A condition comes with its first variable that is not fixed.
			if c := s.conds[k]; c.E.Terms[slices.IndexFunc(c.E.Terms, func(t Term) bool { return !s.isFixed(t.Var) })].Var == v {
				p.Add(c, s.describe)
			} else {
				p.Mention(c.E, s.describe)
			}
		}
	}
	s.Work += 1 + (len(p.Conds)+len(p.vars))/2
	return p
}

// isFixed reports whether a variable is a constant by now, and so links no conditions.
func (s *System) isFixed(v Var) bool {
	x := &s.vars[v]
	return x.Def == nil && x.Domain.Lo == x.Domain.Hi
}

// meets reports whether the values that the variables have solve a problem.
func (s *System) meets(p *Problem) bool {
	for i, v := range p.vars {
		if value := s.Value(v.Lin()); !(Range{value, value}).Within(p.variables[i].Domain) {
			return false
		}
	}
	return len(p.vars) <= maxVariables && !slices.ContainsFunc(p.Conds, func(c Cond) bool {
		value := s.Value(c.E)
		holds, _ := c.Decided(Range{value, value})
		return !holds
	})
}

func (s *System) solve(p *Problem) bool {
	answer := p.Solve()
	if s.Work += p.Work; answer != Found {
		return false
	}
	for i, v := range p.vars {
		s.vars[v].value = p.values[i]
	}
	s.stamp++
	return true
}

// Value returns e for the values that its variables were last given.
func (s *System) Value(e Lin) int64 {
	sum := e.Const
	for _, t := range e.Terms {
		x := &s.vars[t.Var]
		if x.Def != nil && x.stamp != s.stamp {
			x.value, _ = x.Def.apply(s.Value(x.Def.X), s.Value(x.Def.Y))
			x.stamp = s.stamp
		}
		sum += t.Coef * x.value
	}
	return sum
}
