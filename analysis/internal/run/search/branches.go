package search

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// A test is a comparison that is decided only when its outcome is needed, which is mostly at a branch.
type test struct {
	pred ir.Pred
	x, y value
	typ  ir.Type
}

var opposite = [...]ir.Pred{
	ir.EQ: ir.NE, ir.NE: ir.EQ, ir.SLT: ir.SGE, ir.SLE: ir.SGT, ir.SGT: ir.SLE, ir.SGE: ir.SLT,
	ir.ULT: ir.UGE, ir.ULE: ir.UGT, ir.UGT: ir.ULE, ir.UGE: ir.ULT,
}

func (t *test) not() *test { return &test{opposite[t.pred], t.x, t.y, t.typ} }

func compare(v *ir.Value, x, y value) value {
	if x.test != nil && y.test == nil && y.e.Is(0) && v.Pred <= ir.NE {
		if v.Pred == ir.EQ {
			x.test = x.test.not()
		}
		return x
	}
	return value{test: &test{v.Pred, x, y, v.Args[0].Type}}
}

// condition returns what makes a truth value 1, and the taint of that.
func (w *walk) condition(x value) (solve.Cond, taint) {
	t := x.test
	if t == nil {
		x = w.read(x, 1, false)
		return solve.Cond{E: x.e, Rel: solve.NE}, x.taint
	}
	a, b, pred := t.x, t.y, t.pred
	if t.typ.Kind == ir.Ptr {
		a, b = w.comparable(a, b, pred <= ir.NE)
	} else {
		a, b = w.force(a), w.force(b)
		signed := pred >= ir.SLT && pred <= ir.SGE || pred <= ir.NE && !w.system.Range(a.e).Within(rangeOf(t.typ.Bits, false))
		a, b = w.read(a, t.typ.Bits, signed), w.read(b, t.typ.Bits, signed)
		if pred >= ir.ULT && t.typ.Bits == 64 {
			if low := w.usually(solve.Cond{E: a.e}); low != w.usually(solve.Cond{E: b.e}) {
				a.e, b.e = solve.N(bit(!low)), solve.N(bit(low))
			}
		}
	}
	// A constant beyond all sums compares as any other there does, and must not wrap a difference.
	if a.e.IsConst() && b.e.IsConst() && !(solve.Range{Lo: min(a.e.Const, b.e.Const), Hi: max(a.e.Const, b.e.Const)}).Within(tame) {
		a.e, b.e = solve.N(bit(a.e.Const > b.e.Const)), solve.N(bit(a.e.Const < b.e.Const))
	}
	a.e.Const, b.e.Const = min(max(a.e.Const, 2*tame.Lo), 2*tame.Hi), min(max(b.e.Const, 2*tame.Lo), 2*tame.Hi)
	c := solve.Same(a.e, b.e)
	switch pred {
	case ir.NE:
		c = c.Not()
	case ir.SLT, ir.ULT:
		c = solve.Below(a.e, b.e)
	case ir.SLE, ir.ULE:
		c = solve.AtMost(a.e, b.e)
	case ir.SGT, ir.UGT:
		c = solve.Below(b.e, a.e)
	case ir.SGE, ir.UGE:
		c = solve.AtMost(b.e, a.e)
	}
	both := a.taint.and(b.taint)
	if step := 1 + bit(t.typ.Kind == ir.Ptr)*15; both != 0 && c.Rel == solve.GE && c.E.IsConst() && -step <= c.E.Const && c.E.Const < step {
		w.edges = append(w.edges, both)
	}
	return c, both
}

// comparable returns integers that compare as two pointers do.
func (w *walk) comparable(p, q value, equality bool) (a, b value) {
	switch {
	case p.obj == q.obj:
		return p, q
	case equality && (p.obj.kind == null || q.obj.kind == null):
		isNull := w.isNull(p) && w.isNull(q)
		p.e, q.e = solve.N(0), solve.N(bit(!isNull))
		if p.obj.kind == given || q.obj.kind == given {
			p.taint = p.taint.and(w.steering(p.obj, q.obj))
		}
	case equality && (p.obj.kind != given || q.obj.kind != given):
		p.e, q.e = solve.N(0), solve.N(1)
	default:
		p.e, q.e, w.aliases = w.address(p), w.address(q), w.aliases || equality
	}
	return p, q
}

// steering returns the taint of a test for null: whether the caller's pointers are null is not known.
func (w *walk) steering(objects ...*object) taint {
	if slices.ContainsFunc(objects, func(o *object) bool { return o.kind == given && !o.input }) {
		return unknownNull
	}
	return 0
}

// unknownNull is the taint of such a test. No value keeps it.
const unknownNull = blurred - 1

// force decides a comparison.
func (w *walk) force(x value) value {
	if x.test == nil {
		return x
	}
	c, t := w.condition(x)
	holds := w.decide(c, t, nil)
	if t == unknownNull {
		t = 0
	}
	if w.untrusted(c.E) {
		t = unfounded
	}
	return value{e: solve.N(bit(holds)), taint: t}
}

// decide returns whether a condition that the code tests holds. At a branch, succs are where it leads.
func (w *walk) decide(c solve.Cond, t taint, succs []*ir.Block) bool {
	ways := [2]solve.Cond{c, c.Not()}
	return w.turn(c.E, t, 2, func(way int) ([]solve.Cond, *ir.Block, reason) {
		if succs == nil {
			return ways[way : way+1], nil, tested
		}
		return ways[way : way+1], succs[way], tested
	}) == 0
}

// turn takes one of the ways of a test of e.
func (w *walk) turn(e solve.Lin, t taint, n int, wayOf func(int) ([]solve.Cond, *ir.Block, reason)) int {
	way, forced := w.repeatedTurn(t, wayOf)
	for k := 0; k < n && way < 0; k++ {
		if conds, _, _ := wayOf(k); !slices.ContainsFunc(conds, func(c solve.Cond) bool {
			holds, decided := w.system.Decided(c)
			return !holds || !decided
		}) {
			way = k
		}
	}
	if way < 0 {
		way = w.choose(choice{
			ways:  n,
			conds: func(way int) []solve.Cond { conds, _, _ := wayOf(way); return conds },
			rank:  func(way int) int { _, to, _ := wayOf(way); return w.rank(to) },
		})
	}
	conds, to, why := wayOf(way)
	w.trail = append(w.trail, step{w.instr, way})
	w.noteDoors(to, e.IsConst() && t == 0)
	if w.steer(e, t, to != nil); e.IsConst() {
		return way
	}
	w.distrust(e)
	if l := w.innermost(); l != nil && l.frame == w.frame && to != nil && l.leaps == 0 && !l.Contains(to) && w.instr.Block == l.Header {
		to = nil // that it ends in this round is no guard of what follows
	}
	for _, c := range conds {
		f := fact{Cond: c, why: why, frame: w.frame, block: to, ends: endedBy(w.instr), taint: t}
		if forced && why == tested {
			f.Cond, f.why = w.throughout(c), implied
		}
		w.addFact(f)
	}
	return way
}

// rank orders the blocks that a branch leads to.
func (w *walk) rank(to *ir.Block) (rank int) {
	switch {
	case to == nil:
		return 0
	case w.frame.caller != nil:
		rank = 2 * int(bit(!w.shapes.returning(w.frame.fn)[to.Index]))
	case !w.live[to.Index] || w.Never(to):
		return closed
	case !w.goal.leads[to.Index] && !w.arrived:
		rank = 2
	case !w.goal.direct[to.Index] && !w.arrived && w.steady:
		rank = 1
	}
	if l := w.innermost(); l != nil && l.frame == w.frame && w.tired(l) && l.Contains(to) {
		rank++
	}
	return rank
}

func (w *walk) branch(v *ir.Value) *ir.Block {
	c, t := w.condition(w.operand(v.Args[0]))
	return v.Block.Succs[bit(!w.decide(c, t, v.Block.Succs))]
}

func (w *walk) switchOn(v *ir.Value) *ir.Block {
	x := w.read(w.operand(v.Args[0]), v.Args[0].Type.Bits, true)
	arms := w.shapes.arms(v)
	way := w.turn(x.e, x.taint, len(arms), func(way int) ([]solve.Cond, *ir.Block, reason) {
		arm := arms[way]
		conds := []solve.Cond{solve.AtMost(solve.N(arm.Lo), x.e), solve.AtMost(x.e, solve.N(arm.Hi))}
		if arm.gap {
			return conds, arm.to, chosen
		}
		return conds, arm.to, tested
	})
	return arms[way].to
}
