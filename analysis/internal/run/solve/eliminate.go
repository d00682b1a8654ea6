package solve

// This file solves linear conditions by Fourier-Motzkin elimination, with the
// tightening of Pugh, "The Omega Test". Variables are removed one by one, and
// then get their values in the opposite order, each as near as it can to the one that is preferred:
//
//	k >= 0, k + 2 <= n, n <= 9, k + 2 >= 8     remove n:  0 <= k, 6 <= k, k <= 7
//	k = 6, and then 8 <= n <= 9 gives n = 8
//
// A contradiction is exact. Where the bounds of a variable hold no integer, a few other values are tried.

import (
	"math"
	"slices"
)

const (
	maxRows   = 300
	maxTrials = 120 // values, for all variables together
	maxValues = 4   // for one variable
)

// A row is the coefficients of a sum that is zero or more, and then its constant.
type row []int64

// A stage is a variable with the rows that bound it by the variables that are removed after it.
type stage struct {
	column int
	rows   []row
}

type elimination struct {
	domains []Range
	rows    []row
	stages  []stage
	failed  bool // a contradiction
	work    int
	slab    []int64
}

func (e *elimination) newRow() row {
	n := len(e.domains) + 1
	if len(e.slab) < n {
		e.slab = make([]int64, 16*n)
	}
	r := e.slab[:n:n]
	e.slab = e.slab[n:]
	return r
}

// add keeps a row, unless another or the domains say as much. One with a single variable narrows its domain.
func (e *elimination) add(r row) {
	n := len(e.domains)
	divisor, count, last, span := int64(0), 0, 0, Range{r[n], r[n]}
	for i, coef := range r[:n] {
		if d := e.domains[i]; coef != 0 && d.Lo == d.Hi {
			if term, ok := mul(coef, d.Lo); ok {
				r[i], r[n], span = 0, r[n]+term, span.add(Range{term, term})
				continue
			}
		}
		if coef != 0 {
			divisor, count, last = gcd(divisor, coef), count+1, i
			span = span.add(e.domains[i].Times(Range{coef, coef}))
		}
	}
	e.work++
	switch {
	case span.Lo >= 0:
		return
	case span.Hi < 0:
		e.failed = true
		return
	case count == 1:
		e.domains[last] = e.domains[last].narrowed(r[last], r[n])
		e.failed = e.failed || e.domains[last].Lo > e.domains[last].Hi
		return
	}
	for i := range r {
		r[i] = FloorDiv(r[i], divisor)
	}
	for _, old := range e.rows {
		if slices.Equal(old[:n], r[:n]) {
			old[n] = min(old[n], r[n])
			return
		}
	}
	e.rows = append(e.rows, r)
}

// combine returns the sum of a lower and an upper bound of a variable in which that is gone; nil if it overflows.
func (e *elimination) combine(lower, upper row, column int) row {
	g := gcd(lower[column], upper[column])
	a, b := -upper[column]/g, lower[column]/g
	sum := e.newRow()
	for i := range sum {
		x, okX := mul(lower[i], a)
		y, okY := mul(upper[i], b)
		if sum[i] = x + y; !okX || !okY {
			return nil
		}
	}
	return sum
}

// cheapest returns the variable to remove next: one that loses no precision, and makes few rows. It is -1 if there is no row.
func (e *elimination) cheapest() int {
	best, least := -1, math.MaxInt
	for column := range e.domains {
		lower, upper, steepLower, steepUpper := 0, 0, false, false
		for _, r := range e.rows {
			if coef := r[column]; coef > 0 {
				lower, steepLower = lower+1, steepLower || coef > 1
			} else if coef < 0 {
				upper, steepUpper = upper+1, steepUpper || coef < -1
			}
		}
		cost := lower * upper
		if steepLower && steepUpper {
			cost += maxRows
		}
		if lower+upper > 0 && cost <= least {
			best, least = column, cost
		}
	}
	return best
}

// substitute adds rows that are zero. One in which a variable stands alone removes that without making more rows.
func (e *elimination) substitute(equations []row) {
	n := len(e.domains)
	for k, r := range equations {
		column := -1
		for i, coef := range r[:n] {
			if (coef == 1 || coef == -1) && e.domains[i].Lo < e.domains[i].Hi {
				column = i
			}
		}
		opposite := e.newRow()
		for i := range r {
			opposite[i] = -r[i]
		}
		if column < 0 {
			e.add(r)
			e.add(opposite)
			continue
		}
		against := func(other row) row {
			lower, upper := r, opposite
			if r[column] < 0 {
				lower, upper = upper, lower
			}
			if other[column] > 0 {
				return e.combine(other, upper, column)
			}
			return e.combine(lower, other, column)
		}
		for _, bound := range e.take(column) {
			if sum := against(bound); sum != nil {
				e.add(sum)
			}
		}
		e.stages[len(e.stages)-1].rows = []row{r, opposite}
		for _, later := range equations[k+1:] {
			if later[column] == 0 {
				continue
			}
			// One that overflows is left out.
			sum := against(later)
			clear(later)
			copy(later, sum)
		}
	}
}

// take starts the stage of a variable, and returns all its bounds.
func (e *elimination) take(column int) []row {
	n := len(e.domains)
	bounds, rest := make([]row, 0, 8), e.rows[:0]
	for _, r := range e.rows {
		if r[column] != 0 {
			bounds = append(bounds, r)
		} else {
			rest = append(rest, r)
		}
	}
	e.stages, e.rows = append(e.stages, stage{column, bounds}), rest
	for _, end := range [2][2]int64{{1, e.domains[column].Lo}, {-1, e.domains[column].Hi}} {
		if end[1] != math.MinInt64 && end[1] != math.MaxInt64 {
			r := e.newRow()
			r[column], r[n] = end[0], -end[0]*end[1]
			bounds = append(bounds, r)
		}
	}
	return bounds
}

// remove takes a variable out of the rows.
func (e *elimination) remove(column int) {
	bounds := e.take(column)
	for _, lower := range bounds {
		for _, upper := range bounds {
			if lower[column] > 0 && upper[column] < 0 && !e.failed && len(e.rows) <= maxRows {
				if sum := e.combine(lower, upper, column); sum != nil {
					e.add(sum)
				}
			}
		}
	}
}

// solve fills values, which hold the preferred ones.
func (e *elimination) solve(values []int64) Answer {
	for column := e.cheapest(); column >= 0 && !e.failed; column = e.cheapest() {
		if len(e.rows) > maxRows {
			return Unknown
		}
		e.remove(column)
	}
	if e.failed {
		return Never
	}
	removed := make([]bool, len(e.domains))
	for _, s := range e.stages {
		removed[s.column] = true
	}
	for column, gone := range removed {
		if !gone {
			e.stages = append(e.stages, stage{column: column})
		}
	}
	trials := maxTrials + len(e.stages)
	if e.assign(len(e.stages)-1, slices.Clone(values), values, &trials) {
		return Found
	}
	return Unknown
}

// assign gives values to the variables of the stages up to last.
func (e *elimination) assign(last int, preferred, values []int64, trials *int) bool {
	if last < 0 {
		return true
	}
	s := e.stages[last]
	r := e.domains[s.column]
	for _, bound := range s.rows {
		rest := bound[len(values)]
		for i, coef := range bound[:len(values)] {
			if i != s.column {
				rest += coef * values[i]
			}
		}
		r = r.narrowed(bound[s.column], rest)
	}
	first, step := min(max(preferred[s.column], r.Lo), r.Hi), int64(1)
	if first == r.Hi {
		step = -1
	}
	for i := int64(0); i < maxValues && *trials > 0; i++ {
		value := first + i*step
		if *trials--; value < r.Lo || value > r.Hi {
			break
		}
		if values[s.column] = value; e.assign(last-1, preferred, values, trials) {
			return true
		}
	}
	return false
}
