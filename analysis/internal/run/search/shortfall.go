package search

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/solve"
)

// This file decides whether a fault that rests on the contract of a buffer has evidence. A function may rely on
// its callers for a least length, so nearly every access fails in a buffer that is short enough:
//
//	buf[2]                                 no evidence: the callers may well bring three bytes
//	if (len < 2) return; buf[2]            the test admits a length that is too short
//	buf[len]                               no length is enough
//	while (*s) s += *s == '\\' ? 2 : 1;    the scan tests for the terminator, and can step over it

// ample is a length that no function takes for granted.
const ample = 1000

// overflows reports whether a fault is one that a long buffer brings about, in an object whose size the caller has no say in.
//
//	void send(const char *body, int len) { char frame[64]; memcpy(frame, body, len); }
func (w *walk) overflows(f fault) bool {
	claims := w.restsOn(f)
	if f.elem == 0 || len(claims) == 0 || len(w.passed) > 0 || !f.room.IsConst() && (w.untrusted(f.room) || len(claims) > 1) {
		return false
	}
	// Only a guard may keep a length from being ample. If the path does, the fault needs a short buffer.
	for v, x := range w.variables {
		long := append(slices.Clip(f.conds), solve.AtMost(solve.N(ample), solve.Var(v).Lin()))
		if x.measure && !w.solvable(long...) {
			can := func(counts func(fact) bool) bool {
				return w.problem(long, counts, w.anyRound).Solve(long...) == solve.Found
			}
			if can(w.guards) || !can(func(fact) bool { return false }) {
				return false
			}
		}
	}
	return true
}

// fallsShort reports whether a fault shows that the function does not keep to the contract of its object.
func (w *walk) fallsShort(f fault) bool {
	if f.at.obj == nil || f.at.obj.claim == nil || !f.whole || f.taint < leapt || w.hidden(f) {
		return false
	}
	// A tag, or an element that is no free byte, may have told a callee how much follows.
	if w.frame != w.first && (w.dispatched() || f.at.obj.claim.Unit > 1 && f.at.obj.cursor.moved) {
		return false
	}
	c, inString := f.at.obj.claim, f.at.obj.claim.Form == contract.Terminated
	// A pointer from a caller may lead into the middle of a block.
	starts := c.Stated || c.Kind != contract.Param && c.Form == contract.Counted
	switch {
	case inString && f.write, w.hasLostMeasure(f), !c.Stated && !inString && w.takesGroups(f):
		return false
	case inString && !f.below && w.stepsOver(f):
		return true
	case f.excess.IsConst():
		// A loop that starts at the count and goes up is meant to go beyond it.
		beyond := func(l *activeLoop) bool {
			return !c.Stated && !f.below && l.round == 0 && w.movesWith(l.Loop) && !slices.ContainsFunc(l.shape.steps, func(step int64) bool { return step < 0 })
		}
		return f.taint == 0 && !slices.ContainsFunc(w.loops, beyond) && !inString && (!f.below || f.wrapped || starts && len(w.loops) > 0 && w.frame == w.first)
	case f.wrapped && w.truncates(f), !f.write && !f.below && w.readsAtLimit(f):
		return true
	}
	long := w.solvable(append(f.conds, solve.AtMost(solve.N(ample*c.Unit), f.room))...)
	alone := f.taint == 0 && !w.untrusted(f.excess) && !w.hasOtherMeasure(f) && !slices.ContainsFunc(w.facts, func(g fact) bool {
		return g.ends != nil && w.untrusted(g.E) && w.movesWith(g.ends)
	})
	switch {
	case !long && (w.untrusted(f.excess) || f.write && !w.isFree(c) && !c.Stated):
		return false // some other value is large; or it is the program's own block, which is never that short
	case !long && !c.Stated && w.frame != w.first:
		return false // the callee takes a least length for granted, which is checked elsewhere
	case c.Unit == 1 && !inString && f.at.obj.base.origin == unknown:
		return false // unseen code was given its bytes, and may have checked them
	case alone && c.Stated && !f.below && w.hasMeasure(f.start) && w.solvable(append(f.conds, solve.Below(solve.Lin{}, f.room))...):
		return true // it computes the place from the count, and the count says what is enough
	case !w.hasMeasure(f.excess):
		return alone && long && (w.isFree(c) || w.hasInputIn(f.excess))
	}
	if tests := w.testsOfLength(f, long); len(tests) > 0 {
		return w.admits(f, tests)
	}
	return alone && long && w.isFree(c) && !inString
}

// isFree reports whether callers out of sight choose a buffer.
func (w *walk) isFree(c *contract.Claim) bool { return c.Kind == contract.Param && w.Program.Public() }

// admits reports whether some tests of the length are meant to guard a fault, and let it through.
func (w *walk) admits(f fault, tests []fact) bool {
	can := func(counts func(fact) bool, conds ...solve.Cond) bool {
		p := w.problem(f.conds, func(g fact) bool { return g.why == implied && g.frame == nil || g.why != chosen && counts(g) }, w.anyLength)
		defer func() { w.system.Work += p.Work }()
		return p.Solve(conds...) != solve.Never
	}
	beyond := func(counts func(fact) bool, bytes int64) bool {
		return can(counts, append(f.conds, solve.Below(solve.N(bytes), f.excess))...)
	}
	unit, known := f.at.obj.claim.Unit, func(g fact) bool {
		return !w.untrusted(g.E) && (!w.hasMeasure(g.E) || slices.ContainsFunc(tests, func(test fact) bool { return test.E.Equal(g.E) }))
	}
	asks := slices.ContainsFunc(tests, func(g fact) bool { return w.asksForRoom(f, g) })
	switch {
	case w.untrusted(f.excess):
		return asks && !beyond(w.guards, max(f.elem, unit))
	case slices.ContainsFunc(tests, w.asksUnknownRoom):
		return false
	case f.at.obj.scanned == w.instr && !w.solvable(append(f.conds, solve.Below(solve.Lin{}, f.room))...):
		return false // a length of zero may stand for a string
	case !can(known, solve.AtMost(f.excess, solve.Lin{})):
		return !beyond(known, unit) && f.elem <= unit // it has found the end, and goes on
	case !asks || !w.solvable(append(f.conds, solve.Below(solve.Lin{}, f.room))...):
		return false
	}
	// A length that is read from the buffer may be any. Else the test must have been nearly right.
	const nearly, unbounded = 16, 1 << 36
	all, farthest := func(fact) bool { return true }, nearly*unit
	if w.hasVariable(f.excess, func(_ solve.Var, x variable) bool { return x.claim == f.at.obj.claim && !x.measure }) {
		farthest = unbounded
	}
	// A loop that takes several elements in each round may rely on whole rounds.
	step := int64(0)
	for _, g := range tests {
		step = max(step, w.widestStep(unit, g.ends))
	}
	// One that asks for a small part of what is then touched is about something else.
	if small := 4 * unit; farthest != unbounded && can(all, append(f.conds, solve.Below(solve.N(small), f.excess), solve.Below(f.room, f.excess))...) {
		return false
	}
	return !beyond(all, farthest) && (step <= unit || beyond(all, step-1))
}

// asksUnknownRoom reports whether a test of the length has an unknown value that no guard of its own keeps from being small.
func (w *walk) asksUnknownRoom(test fact) bool {
	return w.hasVariable(test.E, func(v solve.Var, x variable) bool {
		return x.origin == unknown && !slices.ContainsFunc(w.facts, func(g fact) bool {
			return g.why == tested && g.Rel == solve.GE && len(g.E.Terms) == 1 && coefOf(g.E, v) > 0 && w.guards(g)
		})
	})
}

// anyLength describes a variable as unlimited does, and a length as any that is not negative.
func (w *walk) anyLength(v solve.Var) solve.Variable {
	if w.variables[v].measure {
		return solve.Variable{Domain: solve.Range{Hi: solve.Unbounded.Hi}}
	}
	return w.unlimited(false)(v)
}

func (w *walk) hasVariable(e solve.Lin, is func(solve.Var, variable) bool) (found bool) {
	w.bases(e, func(v solve.Var) { found = found || is(v, w.variables[v]) })
	return found
}

func (w *walk) hasMeasure(e solve.Lin) bool {
	return w.hasVariable(e, func(_ solve.Var, x variable) bool { return x.measure })
}

func (w *walk) hasInputIn(e solve.Lin) bool {
	return w.hasVariable(e, func(_ solve.Var, x variable) bool { return x.origin == outside && x.claim == nil })
}

// hasLostMeasure reports whether unseen code has looked at the length, which may have been its check.
func (w *walk) hasLostMeasure(f fault) bool {
	return w.hasVariable(f.room, func(_ solve.Var, x variable) bool { return x.origin == unknown })
}

// hasOtherMeasure reports whether a fault needs another length than that of its object to be large.
func (w *walk) hasOtherMeasure(f fault) bool {
	other := func(v solve.Var, x variable) bool { return x.measure && coefOf(f.room, v) == 0 }
	return w.hasVariable(f.excess, other) || slices.ContainsFunc(w.facts, func(g fact) bool {
		return g.frame != nil && w.hasVariable(g.E, other) && slices.ContainsFunc(g.E.Terms, func(t solve.Term) bool { return coefOf(f.excess, t.Var) != 0 })
	})
}

func coefOf(e solve.Lin, v solve.Var) int64 {
	if i := slices.IndexFunc(e.Terms, func(t solve.Term) bool { return t.Var == v }); i >= 0 {
		return e.Terms[i].Coef
	}
	return 0
}

// measuresRoom reports whether v is the length of a fault's object, or is held below that by a contract.
func (w *walk) measuresRoom(f fault, v solve.Var) bool {
	limit, limited := w.variables[v].below.Var()
	return w.variables[v].measure && (coefOf(f.room, v) != 0 || limited && coefOf(f.room, limit) != 0)
}

// testsOfLength returns the tests on the path that bear on the length of a fault's object. If the fault needs
// a short one, the test of a loop counts only where the access moves with that loop.
func (w *walk) testsOfLength(f fault, long bool) (tests []fact) {
	for _, g := range w.facts {
		switch {
		case g.frame == nil || g.why == chosen || f.taint != 0 && g.taint != f.taint:
		case !w.hasVariable(g.E, func(v solve.Var, _ variable) bool { return w.measuresRoom(f, v) }):
		case !long && g.ends != nil && !w.movesWith(g.ends):
		case !long && g.frame != w.first && g.frame.ended && g.ends == nil && len(g.E.Terms) == 1:
			// What a callee makes of a short buffer says nothing of what this function expects.
		default:
			tests = append(tests, g)
		}
	}
	return tests
}

// asksForRoom reports whether a test holds only if there is some room, and so may be meant to guard a fault.
func (w *walk) asksForRoom(f fault, g fact) bool {
	if len(g.E.Terms) == 1 && g.Rel == solve.GE && g.E.Const >= 0 {
		return false // every length passes it
	}
	if slices.ContainsFunc(f.excess.Terms, func(t solve.Term) bool {
		x := w.variables[t.Var]
		return (x.origin == unknown || !x.below.IsConst() && t.Coef > 0) && coefOf(g.E, t.Var)*t.Coef >= 0
	}) {
		return false // it says nothing of the index
	}
	return slices.ContainsFunc(g.E.Terms, func(t solve.Term) bool {
		return w.measuresRoom(f, t.Var) && coefOf(f.excess, t.Var) <= 0 && (t.Coef > 0 || g.Rel != solve.GE)
	})
}

// movesWith reports whether the instruction at fault has an operand that a loop changes.
func (w *walk) movesWith(l *ir.Loop) bool {
	const most = 32
	var work []*ir.Value
	for f := w.frame; f != nil; f = f.caller {
		if work = append(work, f.at.Args[:1]...); f.at.Op == ir.OpCall {
			work = append(work, f.at.Args[1:]...)
		}
	}
	for i := 0; i < min(len(work), most); i++ {
		switch v := work[i]; {
		case v.Op == ir.OpPhi && v.Block == l.Header, v.Op == ir.OpLoad && storesTo(l, v.Args[0]):
			return true
		case isArithmetic(v) || v.Op == ir.OpPhi:
			work = append(work, v.Args...)
		}
	}
	return false
}

// storesTo reports whether a loop assigns the member or the global at addr, in any struct.
func storesTo(l *ir.Loop, addr *ir.Value) bool {
	slot, ok := contract.At(addr)
	return ok && slices.ContainsFunc(l.Blocks, func(b *ir.Block) bool {
		return slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
			if v.Op != ir.OpStore {
				return false
			}
			other, _ := contract.At(v.Args[0])
			return other == slot
		})
	})
}

// widestStep returns the most bytes that a loop moves on in every round. With no loop, it is 0.
func (w *walk) widestStep(unit int64, l *ir.Loop) (widest int64) {
	if l == nil {
		return 0
	}
	shape := w.shapes.loop(l)
	for i, phi := range shape.phis {
		if step := max(shape.steps[i], -shape.steps[i]); phi.Type.Kind == ir.Ptr {
			widest = max(widest, step)
		} else {
			widest = max(widest, step*unit)
		}
	}
	return widest
}

// takesGroups reports whether a running loop moves through the object of a fault by other than one element for each
// that it counts. Its count may then be of groups, such as the frames of a sound.
func (w *walk) takesGroups(f fault) bool {
	unit := f.at.obj.claim.Unit
	return f.at.obj.claim.Form == contract.Counted && slices.ContainsFunc(w.loops, func(l *activeLoop) bool {
		for i, phi := range l.shape.phis {
			if l.frame == w.frame && w.instr.Op != ir.OpCall && multiplies(w.instr.Args[0], phi, false, 8) {
				return true
			}
			if step := l.shape.steps[i]; unit > 1 && phi.Type.Kind == ir.Ptr && l.frame.values[phi.ID].obj == f.at.obj && (max(step, -step) != unit || !l.shape.hasCount) {
				return true
			}
		}
		return false
	})
}

// multiplies reports whether v is computed from a multiple of a counter.
func multiplies(v, counter *ir.Value, scaled bool, depth int) bool {
	if v == counter || depth == 0 || !isArithmetic(v) {
		return v == counter && scaled
	}
	scaled = scaled || v.Op == ir.OpMul || v.Op == ir.OpShl
	return slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return multiplies(arg, counter, scaled, depth-1) })
}

// readsAtLimit reports whether a read fails whenever an integer is at its limit, where it is seen to get:
// it goes beyond the elements in use, or is at a cursor that other reads test first.
func (w *walk) readsAtLimit(f fault) bool {
	for _, t := range f.excess.Terms {
		x := w.variables[t.Var]
		rest := f.excess.AddTimes(t.Var.Lin().Sub(x.below), -t.Coef)
		if x.below.IsConst() || t.Coef != f.at.obj.claim.Unit || f.taint != 0 || !rest.IsConst() || rest.Const <= 0 || !x.claim.Tight {
			continue
		}
		return x.claim.InUse || w.instr.Op == ir.OpLoad && rest.Const <= t.Coef && (w.Program.Public() || testsNext(w.instr, x.claim))
	}
	return false
}

// testsNext reports whether a cursor is tested against its limit just after a read, before it moves: the guard comes too late.
func testsNext(read *ir.Value, c *contract.Claim) bool {
	var reads func(v *ir.Value, slot contract.Slot, depth int) bool
	reads = func(v *ir.Value, slot contract.Slot, depth int) bool {
		if v.Op == ir.OpLoad {
			at, _ := contract.At(v.Args[0])
			return at == slot
		}
		return depth > 0 && isArithmetic(v) && slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return reads(arg, slot, depth-1) })
	}
	var follows func(rest []*ir.Value, blocks int) bool
	follows = func(rest []*ir.Value, blocks int) bool {
		for _, v := range rest {
			if v.Op == ir.OpCmp && reads(v, c.Slot, 3) && reads(v, c.By.Slot, 3) {
				return true
			} else if v.Op == ir.OpStore || v.Op == ir.OpCall && v.Callee != nil && libc.Lookup(string(v.Callee.Symbol)) == nil {
				return false
			}
		}
		return blocks > 0 && slices.ContainsFunc(rest[0].Block.Succs, func(b *ir.Block) bool { return follows(b.Values, blocks-1) })
	}
	return follows(read.Block.Values[slices.Index(read.Block.Values, read):], 3)
}

// truncates reports whether a size has wrapped below zero because an earlier call returned more than it had room for.
func (w *walk) truncates(f fault) bool {
	return f.at.obj.truncated && (len(w.loops) > 0 || w.isFree(f.at.obj.claim))
}

// A cursor is how far a walk has read a buffer.
type cursor struct {
	last    solve.Lin // where it has read last
	moved   bool
	loop    *ir.Loop // that was running then
	guarded bool     // a loop has tested it for the terminator
}

// noteCharacter moves the cursor of a buffer under contract.
func (w *walk) noteCharacter(load *ir.Value, p value) {
	if c := &p.obj.cursor; p.obj.claim != nil {
		if c.last, c.moved, c.loop = p.e, true, nil; len(w.loops) > 0 {
			c.loop, c.guarded = w.innermost().Loop, c.guarded || w.shapes.zeroTested(w.frame.fn)[load]
		}
	}
}

// stepsOver reports whether a scan has just passed the terminator of its string.
func (w *walk) stepsOver(f fault) bool {
	const longestStep = 4 // of a character in UTF-8
	c, unit := f.at.obj.cursor, f.at.obj.claim.Unit
	step := f.start.Sub(c.last)
	wide := func(l *activeLoop) bool {
		for i, phi := range l.shape.phis {
			if phi.Type.Kind == ir.Ptr && l.shape.regular[i] && l.shape.steps[i] == 0 && l.frame.values[phi.ID].obj == f.at.obj {
				return true // by a variable
			}
		}
		return w.widestStep(unit, l.Loop) > unit
	}
	if c.loop == nil || !step.IsConst() || step.Const > longestStep*unit || w.untrusted(f.bound.size) || slices.ContainsFunc(w.loops, wide) {
		return false
	}
	if slices.ContainsFunc(w.facts, func(g fact) bool {
		return g.ends == c.loop && g.Rel == solve.GE && len(g.E.Terms) > 1 && w.untrusted(g.E)
	}) {
		return false // it has an end of its own, so it need not be a string
	}
	if claim := f.at.obj.claim; !w.isFree(claim) && w.isFormat(claim) {
		return false
	}
	moves := func(l *activeLoop) bool { return l.Loop == c.loop || w.movesWith(l.Loop) }
	if w.frame == w.first && !slices.ContainsFunc(w.loops, moves) && !w.movesWith(c.loop) {
		return false // the scan is over, and this starts afresh
	}
	return c.guarded || w.isFree(f.at.obj.claim) && len(w.loops) > 0 && f.start.Const > unit && w.endsByContents()
}

// endsByContents reports whether only the characters that it reads end the innermost loop.
func (w *walk) endsByContents() bool {
	l := w.innermost()
	return !l.shape.counted && !l.steered && l.shape.exits == 1
}

// isFormat reports whether a string is a format, which the program's own callers write out in full.
func (w *walk) isFormat(c *contract.Claim) bool {
	return c.Kind == contract.Param && (c.Name == "fmt" || c.Name == "format" || w.Func.Decl.Variadic || slices.ContainsFunc(w.Func.Params, func(p *ir.Value) bool {
		return p.Var != nil && p.Var.Type != nil && strings.Contains(p.Var.Type.Name, "va_list")
	}))
}
