package search

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/solve"
)

// shapes remembers what walks ask about the form of the code.
type shapes struct {
	callees   map[ir.Symbol]described
	bodies    map[ir.Symbol]*ir.Func
	returns   map[*ir.Func][]bool
	switches  map[*ir.Value][]arm
	loops     map[*ir.Loop]*loopShape
	records   map[*ir.Func]bool
	formats   map[formatKey][]libc.Directive
	classes   map[string][]solve.Case
	columns   map[column][]solve.Case
	tables    map[string]*ir.Global
	claims    map[string][]contract.Claim
	zeroTests map[*ir.Func]map[*ir.Value]bool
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
	phis     []*ir.Value
	regular  []bool  // by phi: every round adds the same
	steps    []int64 // by phi: what that is, if it is a constant
	exits    int
	counted  bool // only such variables end the loop
	hasCount bool // one of them can
}

func (s *shapes) loop(l *ir.Loop) *loopShape {
	return cached(&s.loops, l, func() *loopShape {
		shape := &loopShape{counted: true}
		for _, phi := range l.Header.Values {
			if phi.Op == ir.OpPhi {
				step, regular := stepsEachRound(l, phi)
				shape.phis, shape.regular, shape.steps = append(shape.phis, phi), append(shape.regular, regular), append(shape.steps, step)
			}
		}
		for _, b := range l.Blocks {
			if l.LeftFrom(b) {
				shape.exits++
				counts := len(last(b).Args) > 0 && shape.followsCount(l, last(b).Args[0], 6)
				shape.counted, shape.hasCount = shape.counted && counts, shape.hasCount || counts
			}
		}
		return shape
	})
}

func stepsEachRound(l *ir.Loop, phi *ir.Value) (step int64, regular bool) {
	var next *ir.Value
	for i, from := range l.Header.Preds {
		if l.Contains(from) {
			if next != nil && next != phi.Args[i] {
				return 0, false
			}
			next = phi.Args[i]
		}
	}
	for next != nil && len(next.Args) > 0 && isArithmetic(next) && (len(next.Args) == 1 || invariant(l, next.Args[1])) {
		switch by := next.Args[len(next.Args)-1]; {
		case by.Op != ir.OpConst:
		case next.Op == ir.OpIndex:
			step += by.Int * next.Size
		case next.Op == ir.OpAdd:
			step += by.Int
		case next.Op == ir.OpSub:
			step -= by.Int
		}
		next = next.Args[0]
	}
	return step * bit(next == phi), next == phi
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

// endedBy returns the innermost loop that a branch can leave, or nil.
func endedBy(v *ir.Value) *ir.Loop {
	if l := v.Block.Loop; l != nil && v == last(v.Block) && l.LeftFrom(v.Block) {
		return l
	}
	return nil
}

// zeroTested returns the loads of a function whose value is compared with zero.
func (s *shapes) zeroTested(fn *ir.Func) map[*ir.Value]bool {
	return cached(&s.zeroTests, fn, func() map[*ir.Value]bool {
		loads := map[*ir.Value]bool{}
		var mark func(v *ir.Value, depth int)
		mark = func(v *ir.Value, depth int) {
			if v.Op == ir.OpLoad {
				loads[v] = true
			} else if depth > 0 && (v.Op == ir.OpPhi || v.Op >= ir.OpTrunc && v.Op <= ir.OpSExt) {
				for _, arg := range v.Args {
					mark(arg, depth-1)
				}
			}
		}
		for _, v := range fn.Values {
			if v.Op == ir.OpCmp && v.Pred <= ir.NE && v.Args[1].Op == ir.OpConst && v.Args[1].Int == 0 || v.Op == ir.OpSigma && slices.Contains(v.Cases, 0) {
				mark(v.Args[0], 4)
			}
		}
		return loads
	})
}
