package search

// A walk goes round a loop twice. If both rounds took the same turns and added the same, it leaps:
// a new variable k counts further rounds of that kind, and one more is walked with those turns.
//
//	for (i = 0; i <= n; i++) a[i] = 0;    // i = 0, i = 1, and then i = 2 + k with 2 + k <= n
//
// What holds in the first and the last of these rounds is taken to hold between them. That is
// true of linear tests, and the machine finds out where it is not; the loop is then walked round by round.

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

const (
	// A loop that needs no choice is walked for so many steps before a leap, since that loses nothing.
	exactSteps = 300
	// After so many steps in a loop, a walk looks for the way out.
	loopSteps  = 700
	mostLeaps  = 3
	mostRounds = 1 << 24
)

// loopState is what a walk has done, as far as a leap must repeat it.
type loopState struct {
	loops     []*activeLoop // that it is in, the innermost last
	leaping   *activeLoop   // in the round after whose leap it is
	lastLeap  *ir.Loop
	leaptAt   int // the steps then
	leapsMade []leapMade
	numbered  taint
	trail     []step
	stores    []stored
	steerings int  // how many turns depended on unknown values
	forked    bool // one of those was in a loop, and could not end it
	reached   []*target
}

// A leapMade has passed over count rounds of so many steps.
type leapMade struct {
	count solve.Lin
	steps int
}

// A step is a turn that was taken.
type step struct {
	at  *ir.Value
	way int
}

// stored is a write, as it was made.
type stored struct {
	in     *store
	index  int
	write  write
	counts bool // its value or place is computed, and so may count rounds
}

// A mark is the state at the start of a round.
type mark struct {
	phis                          []value
	trail, stores, answers, facts int
	choices, steerings            int
	variables                     solve.Var
}

type activeLoop struct {
	*ir.Loop
	shape   *loopShape
	frame   *frame
	number  taint
	started int // the walk's steps
	round   int
	marks   [3]mark // the latest last

	// Whether unknown values have decided on its turns, and on how long it goes on.
	steered, open bool
	inherited     taint // of the values that end it
	leaps         int
	idles         bool // its last two rounds were alike, and moved nothing
	explicit      bool // the conditions on count say all that ends it

	count solve.Lin // of the last leap
	turns []step    // that the round after the leap has yet to take
}

func (w *walk) innermost() *activeLoop {
	if len(w.loops) == 0 {
		return nil
	}
	return w.loops[len(w.loops)-1]
}

// tired reports whether a walk has been long enough in a loop. One leap is enough for a loop that only lies on its way.
func (w *walk) tired(l *activeLoop) bool {
	return w.steps-l.started > loopSteps || w.brief > 0 && w.brief <= briefWalks && l.round > w.brief%2 || l.frame == w.first && !w.arrived && w.leapsSince(l) && !l.Contains(w.goal.instr.Block) && w.leaping == nil
}

func (w *walk) leapsSince(l *activeLoop) bool { return w.leaptAt > l.started }

func (w *walk) noteStore(s *store, index int) {
	if len(w.loops) > 0 {
		wr := s.writes[index]
		counts := !s.invents && (w.instr.Op == ir.OpCall || w.instr.Op == ir.OpStore && updates(w.instr.Args[1], 4))
		w.stores = append(w.stores, stored{s, index, wr, counts})
	}
}

// updates reports whether v is a few steps from what was read from memory.
func updates(v *ir.Value, steps int) bool {
	return steps > 0 && isArithmetic(v) && slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return arg.Op == ir.OpLoad || updates(arg, steps-1) })
}

// steer notes a turn on e.
func (w *walk) steer(e solve.Lin, t taint, branch bool) {
	unknown := w.untrusted(e)
	if !unknown && t == 0 {
		return
	}
	if unknown || t < leapt {
		w.steerings++
	}
	for _, l := range w.loops {
		if !unknown && (t == l.number || t == leapt && l.leaps > 0) {
			continue
		}
		exit := branch && l.frame == w.frame && l.LeftFrom(w.instr.Block)
		w.forked = w.forked || !exit
		l.steered, l.open = true, l.open || exit || !l.shape.counted
		if exit && t != l.number && t != unknownNull && (t != leapt || l.leaps == 0) {
			l.inherited = l.inherited.and(t)
		}
	}
}

// taintOf returns the taint of a value that changes from round to round.
func (l *activeLoop) taintOf(regular bool) taint {
	switch {
	case !l.steered || regular && !l.open || l.explicit:
		return l.inherited
	case l.leaps > 0:
		return l.inherited.and(leapt)
	case l.inherited == leapt:
		return l.number
	}
	return l.inherited.and(l.number)
}

// leaveLoops ends the loops of this frame that a block lies outside of. How often they ran is part of their variables.
func (w *walk) leaveLoops(to *ir.Block) {
	for l := w.innermost(); l != nil && l.frame == w.frame && (to == nil || !l.Contains(to)); l = w.innermost() {
		for i, phi := range l.shape.phis {
			for _, v := range append([]*ir.Value{phi}, phi.Args...) {
				if x := &w.frame.values[v.ID]; !invariant(l.Loop, v) {
					x.taint = x.taint.and(l.taintOf(l.shape.regular[i]))
				}
			}
		}
		if w.loops = w.loops[:len(w.loops)-1]; w.leaping == l {
			w.leaping = nil
		}
	}
}

// startRound is called at the header of a loop, once its phis are set.
func (w *walk) startRound(loop *ir.Loop) {
	l := w.innermost()
	if l == nil || l.Loop != loop || l.frame != w.frame {
		w.numbered++
		l = &activeLoop{Loop: loop, shape: w.shapes.loop(loop), frame: w.frame, number: w.numbered, started: w.steps}
		w.loops = append(w.loops, l)
	} else {
		if l.round++; w.leaping == l {
			w.leaping = nil
		} else {
			l.explicit = false
		}
		w.taintRound(l)
	}
	w.mark(l)
	if w.mayLeap(l) {
		w.leap(l)
	}
}

func (w *walk) mark(l *activeLoop) {
	l.marks = [3]mark{l.marks[1], l.marks[2], {
		w.operands(l.shape.phis), len(w.trail), len(w.stores), len(w.answers), len(w.facts), w.choices, w.steerings, w.system.Len(),
	}}
}

// taintRound marks what the last round has changed, or another might.
func (w *walk) taintRound(l *activeLoop) {
	if !l.steered {
		return
	}
	for i, phi := range l.shape.phis {
		if x, old := &w.frame.values[phi.ID], l.marks[2].phis[i]; x.obj != old.obj || !x.e.Equal(old.e) || !l.shape.regular[i] {
			x.taint = x.taint.and(l.taintOf(l.shape.regular[i]))
		}
	}
	for _, s := range w.stores[l.marks[2].stores:] {
		if wr := &s.in.writes[s.index]; s.counts {
			wr.taint = wr.taint.and(l.taintOf(false))
		}
	}
}

func (w *walk) mayLeap(l *activeLoop) bool {
	a, b, now := &l.marks[0], &l.marks[1], &l.marks[2]
	if a.phis == nil || w.leaping != nil || w.brief > 0 && w.brief <= briefWalks || w.unleapable[l.Loop] || l.leaps == mostLeaps ||
		now.choices == b.choices && w.steps-l.started < exactSteps ||
		!slices.Equal(w.trail[a.trail:b.trail], w.trail[b.trail:now.trail]) || b.stores-a.stores != now.stores-b.stores {
		return false
	}
	moves := false
	for i, x := range now.phis {
		if x.obj != b.phis[i].obj && x.obj != nil && x.obj.kind == given && !x.obj.sized {
			return false // it follows a list
		}
		stride, regular := w.stride(b.phis[i], x)
		moves = moves || regular && stride != 0
	}
	for i, s := range w.stores[b.stores:] {
		if old := w.stores[a.stores+i]; old.in == s.in {
			gap, regular := w.stride(value{e: old.write.off}, value{e: s.write.off})
			if s.in.invents && s.write.kind != scalar {
				return false // it scans a string piece by piece
			}
			stride, steady := w.stride(old.write.val, s.write.val)
			moves = moves || regular && (gap != 0 || steady && stride != 0)
		}
	}
	if l.idles = !moves; l.idles {
		return false
	}
	w.instr = l.Header.Values[0]
	return now.choices == b.choices || w.choose(choice{ways: 2, rank: func(way int) int { return way * int(bit(w.steady)) }}) == 0
}

// stride returns y - x, if that is a constant.
func (w *walk) stride(x, y value) (int64, bool) {
	r := w.system.Range(y.e.Sub(x.e))
	return r.Lo, r.Lo == r.Hi && max(r.Lo, -r.Lo) < 1<<24 && x.obj == y.obj && x.test == y.test
}

func (w *walk) leap(l *activeLoop) {
	a, b, now := l.marks[0], l.marks[1], l.marks[2]
	l.count, l.turns = w.newVariable(rounds, solve.Range{Hi: mostRounds}), slices.Clone(w.trail[b.trail:now.trail])
	w.variables[len(w.variables)-1].behind = int64(l.round)
	l.explicit = l.leaps == 0 && w.endsByCount(a, b, now)
	l.leaps++
	advanced := func(x value, stride int64, regular bool) value {
		if x.taint == l.number {
			x.taint = 0
		}
		x.e, x.taint = x.e.AddTimes(l.count, stride), x.taint.and(l.taintOf(regular))
		return x
	}
	for i, phi := range l.shape.phis {
		first, ok := w.stride(a.phis[i], b.phis[i])
		switch stride, regular := w.stride(b.phis[i], now.phis[i]); {
		case regular && stride == 0 && now.phis[i].taint != l.number:
		case w.isNews(now.phis[i], b):
		case regular && ok && stride == first && phi.Type.Kind != ir.Other:
			w.give(phi, advanced(now.phis[i], stride, l.shape.regular[i]))
		default:
			w.give(phi, w.blur(cell{phi.Type, phi.Flags&ir.Unsigned != 0}))
		}
	}
	for i, s := range slices.Clone(w.stores[b.stores:]) {
		old, wr := w.stores[a.stores+i], s.write
		gap, regular := w.stride(value{e: old.write.off}, value{e: wr.off})
		if old.in != s.in || !regular {
			continue
		}
		stride, regular := w.stride(old.write.val, wr.val)
		switch wr.taint = 0; {
		case gap != 0:
			w.put(s.in, w.spread(wr, gap, l.count, wr.kind == scalar && (s.in.invents || regular && stride == 0 || w.isNews(wr.val, b))))
		case wr.kind != scalar || regular && stride == 0 || w.isNews(wr.val, b):
		case regular && wr.typ.Kind != ir.Other:
			wr.val = advanced(wr.val, stride, false)
			w.put(s.in, wr)
		default:
			wr.val = w.blur(cell{Type: wr.typ})
			w.put(s.in, wr)
		}
	}
	w.answers = append(w.answers, &answer{repeats: w.answers[b.answers:now.answers:now.answers], times: l.count})
	w.leapsMade = append(w.leapsMade, leapMade{l.count, w.steps - l.started})
	w.leaping, w.lastLeap, w.leaptAt, l.marks = l, l.Loop, w.steps, [3]mark{}
	w.turnToFed(l.Loop)
	w.mark(l)
}

// isNews reports whether an integer is made only of what the world has answered since a mark. The rounds of a leap get the same answers.
func (w *walk) isNews(x value, since mark) bool {
	news := x.obj == nil && x.test == nil && !x.e.IsConst()
	w.bases(x.e, func(v solve.Var) { news = news && v >= since.variables && w.variables[v].origin != rounds })
	return news
}

// spread returns what count more rounds write, each gap bytes after the one before: the same again, or what is not known.
func (w *walk) spread(wr write, gap int64, count solve.Lin, same bool) write {
	step := max(gap, -gap)
	off, size := wr.off.Plus(gap), count.Times(step)
	if gap < 0 {
		off = wr.off.Sub(size)
	}
	if same && step >= wr.size.Const {
		return write{kind: repeated, off: off, size: size, val: wr.val, typ: wr.typ, stride: step}
	}
	lost := newSource(unknown)
	lost.taint = blurred
	return openTo(lost, off, value{e: size})
}

// endsByCount reports whether the unknown values that the last round tested were there before, and were compared with a count.
func (w *walk) endsByCount(a, b, now mark) bool {
	unknown := 0
	for _, g := range w.facts[b.facts:now.facts] {
		if g.why != tested || !w.untrusted(g.E) {
			continue
		}
		fresh := false
		w.bases(g.E, func(v solve.Var) { fresh = fresh || v >= a.variables && w.variables[v].origin != rounds })
		if unknown++; fresh || slices.ContainsFunc(w.facts[a.facts:b.facts], func(old fact) bool { return old.E.Equal(g.E) }) {
			return false
		}
	}
	return unknown > 0 && unknown == now.steerings-b.steerings
}

// checkBlur starts again without the leap, if the round after it needs a value that was lost.
func (w *walk) checkBlur(t taint) {
	if w.leaping != nil && t == blurred {
		w.unleapable[w.leaping.Loop] = true
		w.relearn()
		w.end()
	}
}

// repeatedTurn returns the way that the round after a leap must take, or -1.
// If it cannot, the loop has no more rounds of that kind, and none are leapt over.
func (w *walk) repeatedTurn(t taint, wayOf func(int) ([]solve.Cond, *ir.Block, reason)) (way int, forced bool) {
	l := w.leaping
	if l == nil {
		return -1, false
	}
	w.checkBlur(t)
	if len(l.turns) > 0 && l.turns[0].at == w.instr {
		way, l.turns = l.turns[0].way, l.turns[1:]
		if conds, _, _ := wayOf(way); w.possible(append(slices.Clone(conds), solve.Cond{E: l.count, Rel: solve.EQ})...) {
			return way, true
		}
	}
	w.require(chosen, solve.Cond{E: l.count, Rel: solve.EQ})
	w.leaping = nil
	return -1, false
}

// throughout returns a condition of the round after a leap so that it holds in those before too: a count does not jump over a value.
func (w *walk) throughout(c solve.Cond) solve.Cond {
	count := w.leaping.count
	if c.Rel != solve.NE || !w.counts(c.E) {
		return c
	}
	if i := slices.IndexFunc(c.E.Terms, func(t solve.Term) bool { return t.Var == count.Terms[0].Var }); i >= 0 && w.untrusted(c.E) {
		stride := max(c.E.Terms[i].Coef, -c.E.Terms[i].Coef)
		w.prefer(solve.Cond{E: w.remainder(c.E, stride, written), Rel: solve.EQ})
	}
	// It prefers the side from which the count comes nearer.
	sides := []solve.Cond{solve.Below(c.E, solve.Lin{}), solve.Below(solve.Lin{}, c.E)}
	if slices.ContainsFunc(c.E.Terms, func(t solve.Term) bool { return t.Var == count.Terms[0].Var && t.Coef < 0 }) {
		slices.Reverse(sides)
	}
	return sides[bit(!w.possible(sides[0], solve.Cond{E: count, Rel: solve.EQ}))]
}

// counts reports whether e depends on how many rounds the last leap has passed.
func (w *walk) counts(e solve.Lin) (counts bool) {
	w.bases(e, func(v solve.Var) { counts = counts || v == w.leaping.count.Terms[0].Var })
	return counts
}

// beforeExit reports whether the round after a leap has yet to pass a test that may end the loop. Until then, nothing limits the count.
func (w *walk) beforeExit() bool {
	l := w.leaping
	return l != nil && slices.ContainsFunc(l.turns, func(s step) bool {
		return l.Contains(s.at.Block) && l.LeftFrom(s.at.Block)
	})
}
