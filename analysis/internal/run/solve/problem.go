package solve

import (
	"math"
	"math/bits"
	"slices"
)

// Answer is the result of a [Problem].
type Answer uint8

// The answers.
const (
	Unknown Answer = iota // the solver gave up
	Found
	Never
)

// Op is the operation of a [Def].
type Op uint8

// The operations.
const (
	Quot    Op = iota // X / N, rounded down
	Mod               // X - N * Y, where Y is that quotient
	Bits              // those of X that are set in N, which lie side by side, moved down
	Product           // X * Y
	Table             // the Value of the case that holds X
	Other             // Eval(X, Y)
)

// Def makes a variable a function of earlier ones.
type Def struct {
	Op    Op
	X, Y  Lin
	N     int64
	Cases []Case // in order, without gaps
	Eval  func(x, y int64) int64
}

// Case is a stretch of a table that has one value.
type Case struct {
	Range
	Value int64
}

func (d *Def) apply(x, y int64) (value int64, defined bool) {
	switch d.Op {
	case Quot:
		return FloorDiv(x, d.N), true
	case Mod:
		return x - d.N*y, true
	case Bits:
		return x & d.N / (d.N & -d.N), true
	case Product:
		return x * y, true
	case Table:
		for _, c := range d.Cases {
			if c.Lo <= x && x <= c.Hi {
				return c.Value, true
			}
		}
		return 0, false
	}
	return d.Eval(x, y), true
}

// Variable is what a problem knows of a variable.
type Variable struct {
	Domain    Range
	Preferred int64
	Def       *Def // nil if it is free
}

// Problem is some conditions, and all the variables that they and the definitions mention.
type Problem struct {
	Conds []Cond
	Work  int // counts the steps of Solve

	vars      []Var
	variables []Variable
	values    []int64
	splits    int
}

const (
	maxVariables = 48
	maxSplits    = 24
)

// Add adds a condition. Describe tells of the variables that are new.
func (p *Problem) Add(c Cond, describe func(Var) Variable) {
	p.Conds = append(p.Conds, c)
	p.Mention(c.E, describe)
}

// Mention adds the variables of e, and those that they are defined by.
func (p *Problem) Mention(e Lin, describe func(Var) Variable) {
	for _, t := range e.Terms {
		if p.Has(t.Var) || len(p.vars) > maxVariables {
			continue
		}
		x := describe(t.Var)
		p.vars, p.variables = append(p.vars, t.Var), append(p.variables, x)
		if x.Def != nil {
			p.Mention(x.Def.X, describe)
			p.Mention(x.Def.Y, describe)
		}
	}
}

// Has reports whether the problem mentions a variable.
func (p *Problem) Has(v Var) bool { return slices.Contains(p.vars, v) }

// Vars returns the variables. The list grows as conditions are added.
func (p *Problem) Vars() []Var { return p.vars }

// Value returns e in the solution that was found last.
func (p *Problem) Value(e Lin) int64 {
	sum := e.Const
	for _, t := range e.Terms {
		sum += t.Coef * p.values[slices.Index(p.vars, t.Var)]
	}
	return sum
}

// Solve looks for values that also meet some more conditions, which bring no new variable.
//
// It solves what is linear, and splits on the first other condition that the solution breaks.
func (p *Problem) Solve(more ...Cond) Answer {
	if len(p.vars) > maxVariables {
		return Unknown
	}
	p.splits, p.values = maxSplits, make([]int64, len(p.vars))
	conds := slices.Concat(p.Conds, more)
	for i, x := range p.variables {
		switch z, d := p.vars[i].Lin(), x.Def; {
		case d == nil:
		case d.Op == Quot:
			conds = append(conds, AtMost(z.Times(d.N), d.X), Below(d.X, z.Plus(1).Times(d.N)))
		case d.Op == Mod:
			conds = append(conds, Same(z, d.X.AddTimes(d.Y, -d.N)))
		}
	}
	return p.split(conds)
}

func (p *Problem) split(conds []Cond) Answer {
	if answer := p.linear(conds); answer != Found {
		return answer
	}
	cases, complete := p.broken(conds)
	if cases == nil {
		return Found
	}
	for _, extra := range cases {
		if p.splits--; p.splits < 0 {
			return Unknown
		}
		answer := p.split(append(slices.Clip(conds), extra...))
		if answer == Found {
			return Found
		}
		complete = complete && answer == Never
	}
	if complete {
		return Never
	}
	return Unknown
}

func (p *Problem) linear(conds []Cond) Answer {
	e := elimination{domains: make([]Range, len(p.vars))}
	for i, x := range p.variables {
		e.domains[i], p.values[i] = x.Domain, x.Preferred
	}
	rowOf := func(sum Lin) row {
		r := e.newRow()
		for _, t := range sum.Terms {
			r[slices.Index(p.vars, t.Var)] = t.Coef
		}
		r[len(p.vars)] = sum.Const
		return r
	}
	var equations []row
	for _, c := range conds {
		if c.Rel == EQ && len(c.E.Terms) > 1 {
			equations = append(equations, rowOf(c.E))
		} else if c.Rel != NE && len(c.E.Terms) <= 1 {
			if e.add(rowOf(c.E)); c.Rel == EQ {
				e.add(rowOf(c.E.Times(-1)))
			}
		}
	}
	for _, c := range conds {
		if c.Rel == GE && len(c.E.Terms) > 1 {
			e.add(rowOf(c.E))
		}
	}
	// With X >= a and Y >= b, (X - a) * (Y - b) >= 0 is linear in the product.
	for i, x := range p.variables {
		if d := x.Def; d != nil && d.Op == Product {
			a, b := p.span(d.X, e.domains).Lo, p.span(d.Y, e.domains).Lo
			if a >= 0 && b >= 0 && max(a, b) < 1<<20 {
				e.add(rowOf(p.vars[i].Lin().AddTimes(d.Y, -a).AddTimes(d.X, -b).Plus(a * b)))
			}
		}
	}
	e.substitute(equations)
	answer := e.solve(p.values)
	p.Work += 1 + e.work*(8+len(p.vars))/32
	for _, c := range conds {
		// A row that overflowed was left out.
		if answer == Found && c.Rel != NE && !p.holds(c) {
			return Unknown
		}
	}
	return answer
}

func (p *Problem) span(e Lin, domains []Range) Range {
	r := Range{e.Const, e.Const}
	for _, t := range e.Terms {
		r = r.add(domains[slices.Index(p.vars, t.Var)].Times(Range{t.Coef, t.Coef}))
	}
	return r
}

func (p *Problem) holds(c Cond) bool {
	value := p.Value(c.E)
	holds, _ := c.Decided(Range{value, value})
	return holds
}

// broken returns ways to mend the first condition or definition that the values break, and whether those are all.
func (p *Problem) broken(conds []Cond) (cases [][]Cond, complete bool) {
	for _, c := range conds {
		if !p.holds(c) {
			above, below := []Cond{Below(Lin{}, c.E)}, []Cond{Below(c.E, Lin{})}
			if c.E.IsConst() || c.E.Terms[0].Coef > 0 {
				return [][]Cond{above, below}, true
			}
			return [][]Cond{below, above}, true
		}
	}
	first := -1
	for i, x := range p.variables {
		if d := x.Def; d != nil && (first < 0 || p.vars[i] < p.vars[first]) {
			x := p.Value(d.X)
			if value, defined := d.apply(x, p.Value(d.Y)); defined && value != p.values[i] || !defined && x < d.Cases[0].Lo {
				first = i
			}
		}
	}
	if first < 0 {
		return nil, false
	}
	z, d := p.vars[first].Lin(), p.variables[first].Def
	x, y, wanted := p.Value(d.X), p.Value(d.Y), p.values[first]
	switch d.Op {
	case Table:
		return tableCases(z, d, x, wanted), true
	case Bits:
		return p.bitCases(d.X), false
	case Product:
		for _, k := range []int64{x, 1, 2, int64(math.Ceil(math.Sqrt(float64(max(wanted, 0))))), 1 << 16} {
			cases = append(cases, []Cond{Same(d.X, N(k)), Same(z, d.Y.Times(k))})
		}
		return append(cases, []Cond{Same(d.Y, N(y)), Same(z, d.X.Times(y))}), false
	}
	for _, pair := range [][2]int64{{x, y}, {wanted, y}, {x, wanted}, {wanted ^ y, y}, {x + 1, y}, {x, max(x, y) + 1}, {1, 1}, {wanted, wanted}} {
		value, _ := d.apply(pair[0], pair[1])
		if max(value, pair[0], pair[1]) < math.MaxInt64/4 && min(value, pair[0], pair[1]) > math.MinInt64/4 {
			cases = append(cases, []Cond{Same(d.X, N(pair[0])), Same(d.Y, N(pair[1])), Same(z, N(value))})
		}
	}
	return append(cases, []Cond{{E: N(-1)}}), false // never no case
}

// bitCases returns values for a word: one with all the fields that are wanted, a larger such one, and the one that it has.
func (p *Problem) bitCases(word Lin) (cases [][]Cond) {
	old := p.Value(word)
	wanted, all := old, int64(0)
	var fields []int
	for i, x := range p.variables {
		if d := x.Def; d != nil && d.Op == Bits && d.X.Equal(word) {
			wanted, all, fields = wanted&^d.N|p.values[i]*(d.N&-d.N), all|d.N, append(fields, i)
		}
	}
	for _, value := range []int64{wanted, wanted + (all+1)&^all, wanted - 1<<bits.Len64(uint64(all)), old} {
		conds := []Cond{Same(word, N(value))}
		for _, i := range fields {
			field, _ := p.variables[i].Def.apply(value, 0)
			conds = append(conds, Same(p.vars[i].Lin(), N(field)))
		}
		cases = append(cases, conds)
	}
	return cases
}

// tableCases returns first the cases with the value that is wanted, and then the one that holds x.
// Above its cases a table says nothing, and X is never below them.
func tableCases(z Lin, d *Def, x, wanted int64) [][]Cond {
	rank := func(c Case) int {
		switch {
		case c.Value == wanted && c.Hi >= 0:
			return 0
		case c.Lo <= x && x <= c.Hi:
			return 1
		}
		return 2
	}
	sorted := slices.Clone(d.Cases)
	slices.SortStableFunc(sorted, func(a, b Case) int { return rank(a) - rank(b) })
	var cases [][]Cond
	for _, c := range sorted {
		cases = append(cases, []Cond{AtMost(N(c.Lo), d.X), AtMost(d.X, N(c.Hi)), Same(z, N(c.Value))})
	}
	return append(cases, []Cond{Below(N(d.Cases[len(d.Cases)-1].Hi), d.X)})
}
