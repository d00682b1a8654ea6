package search

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/solve"
)

// shapes remembers what walks ask about the form of the code.
type shapes struct {
	callees  map[ir.Symbol]described
	bodies   map[ir.Symbol]*ir.Func
	returns  map[*ir.Func][]bool
	switches map[*ir.Value][]arm
	loops    map[*ir.Loop]*loopShape
	records  map[*ir.Func]bool
	formats  map[formatKey][]libc.Directive
	classes  map[string][]solve.Case
	columns  map[column][]solve.Case
	tables   map[string]*ir.Global
}

type described struct {
	Callee
	model *libc.Model
}

func cached[K comparable, V any](m *map[K]V, key K, compute func() V) V {
	v, ok := (*m)[key]
	if !ok {
		if v = compute(); *m == nil {
			*m = map[K]V{}
		}
		(*m)[key] = v
	}
	return v
}

// returning returns, by block, whether the function can return from there.
func (s *shapes) returning(fn *ir.Func) []bool {
	return cached(&s.returns, fn, func() []bool {
		return leadingTo(fn, slices.DeleteFunc(slices.Clone(fn.Blocks), func(b *ir.Block) bool { return last(b).Op != ir.OpReturn })...)
	})
}

func last(b *ir.Block) *ir.Value { return b.Values[len(b.Values)-1] }

// An arm is a stretch of values for which a switch goes one way.
type arm struct {
	solve.Range
	to  *ir.Block
	gap bool // between the cases
}

func (s *shapes) arms(v *ir.Value) []arm {
	return cached(&s.switches, v, func() []arm {
		var cases, arms []arm
		var otherwise *ir.Block
		for _, to := range v.Block.Succs {
			if to.Values[0].Flags&ir.Negated != 0 {
				otherwise = to
				continue
			}
			for _, n := range to.Values[0].Cases {
				if r := (solve.Range{Lo: n, Hi: n}); r.Within(tame) {
					cases = append(cases, arm{Range: r, to: to})
				}
			}
		}
		slices.SortFunc(cases, func(a, b arm) int { return cmp.Compare(a.Lo, b.Lo) })
		var gaps []arm
		next := 2 * tame.Lo
		for _, c := range cases {
			if next < c.Lo {
				gaps = append(gaps, arm{solve.Range{Lo: next, Hi: c.Lo - 1}, otherwise, true})
			}
			if n := len(arms); n > 0 && next == c.Lo && arms[n-1].to == c.to {
				arms[n-1].Hi = c.Hi
			} else {
				arms = append(arms, c)
			}
			next = c.Hi + 1
		}
		slices.Reverse(gaps)
		return append(append(arms, arm{solve.Range{Lo: next, Hi: 2 * tame.Hi}, otherwise, true}), gaps...)
	})
}

// loopShape says which variables of a loop do not depend on the turns that its rounds take.
type loopShape struct {
	phis    []*ir.Value
	regular []bool // by phi: every round adds the same
	counted bool   // only such variables end the loop
}

func (s *shapes) loop(l *ir.Loop) *loopShape {
	return cached(&s.loops, l, func() *loopShape {
		shape := &loopShape{counted: true}
		for _, phi := range l.Header.Values {
			if phi.Op == ir.OpPhi {
				shape.phis, shape.regular = append(shape.phis, phi), append(shape.regular, stepsEachRound(l, phi))
			}
		}
		for _, b := range l.Blocks {
			if slices.ContainsFunc(b.Succs, func(to *ir.Block) bool { return !l.Contains(to) }) {
				shape.counted = shape.counted && len(last(b).Args) > 0 && shape.followsCount(l, last(b).Args[0], 6)
			}
		}
		return shape
	})
}

func stepsEachRound(l *ir.Loop, phi *ir.Value) bool {
	var next *ir.Value
	for i, from := range l.Header.Preds {
		if l.Contains(from) {
			if next != nil && next != phi.Args[i] {
				return false
			}
			next = phi.Args[i]
		}
	}
	for next != nil && len(next.Args) > 0 && isArithmetic(next) && (len(next.Args) == 1 || invariant(l, next.Args[1])) {
		next = next.Args[0]
	}
	return next == phi
}

func invariant(l *ir.Loop, v *ir.Value) bool { return v.Block == nil || !l.Contains(v.Block) }

func isArithmetic(v *ir.Value) bool { return v.Op >= ir.OpField && v.Op <= ir.OpCmp }

func (s *loopShape) followsCount(l *ir.Loop, v *ir.Value, depth int) bool {
	if i := slices.Index(s.phis, v); i >= 0 {
		return s.regular[i]
	}
	return invariant(l, v) || depth > 0 && isArithmetic(v) &&
		!slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !s.followsCount(l, arg, depth-1) })
}

// leadingTo returns, by block, whether a path leads from there to one of some blocks.
func leadingTo(fn *ir.Func, blocks ...*ir.Block) []bool {
	return leadingBy(fn, blocks, func(_, _ *ir.Block) bool { return true })
}

// leadingStraightTo does the same for one block, without the back edges of the loops that it is in.
func leadingStraightTo(fn *ir.Func, goal *ir.Block) []bool {
	return leadingBy(fn, []*ir.Block{goal}, func(from, to *ir.Block) bool {
		l := to.Loop
		return l == nil || l.Header != to || !l.Contains(from) || !l.Contains(goal)
	})
}

func leadingBy(fn *ir.Func, blocks []*ir.Block, follows func(from, to *ir.Block) bool) []bool {
	leads := make([]bool, len(fn.Blocks))
	for work := slices.Clone(blocks); len(work) > 0; {
		b := work[len(work)-1]
		if work = work[:len(work)-1]; leads[b.Index] {
			continue
		}
		leads[b.Index] = true
		for _, from := range b.Preds {
			if follows(from, b) {
				work = append(work, from)
			}
		}
	}
	return leads
}
