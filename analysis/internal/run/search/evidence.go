package search

// Any value may steer a run along its path, but its fault may rest only on values that the
// program is seen to meet. Input takes every value. Of a parameter, the caller's memory or a
// result of unseen code, only a guard tells what to expect:
//
//	t[n]                                   no evidence: the callers may well keep n inside
//	if (n > 16) return; t[n]               at the edge: the guard admits 16, just past the end
//	p = malloc(n); for (i = 0; i < n; i++) ((int *)p)[i]
//	                                       manifest: whatever n is, some round fails
//
// The last is the manifest error of Le et al., "Finding Real Bugs in Big Programs with Incorrectness
// Logic". What has no evidence here is left to the callers' runs, which bring the values.

import (
	"math/bits"
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// A fault is a way in which the current instruction may fail.
type fault struct {
	access
	bound
	conds   []solve.Cond // under which it does
	within  []solve.Cond // under which it does not
	excess  solve.Lin    // of an overrun: by how many bytes
	below   bool
	wrapped bool      // it is its size that is below zero
	certain bool      // it rests on no value
	wrap    *ir.Value // for the wrap of a size
}

// hasEvidence decides whether a fault that can happen on this path is worth reporting.
func (w *walk) hasEvidence(f fault) bool {
	switch {
	case f.certain && f.owes != nil:
		return true
	case w.fed != nil && !w.overfed(f):
		return false
	case w.Mode == Sized:
		return w.fallsShort(f)
	case w.hidden(f):
		return false
	case w.lacksPiece(f):
		return true
	case w.Mode == Free && !w.overflows(f):
		return false
	case f.certain || f.taint == 0 && w.manifest(f):
		return true
	case f.elem == 0 || w.needsEmpty(f): // the first is no overrun
		return false
	case f.taint == 0 || f.taint == leapt:
		if !f.excess.IsConst() && w.atEdge(f, func(g fact) bool { return w.guardsFault(f, g) }) {
			return true
		}
	case f.taint > 0 && !f.excess.IsConst() && w.inLastRound(f):
		return true
	case f.excess.IsConst() && f.taint != picked && !slices.Contains(w.edges, f.taint):
		return false
	}
	// A test that the path has left behind guards the access too, if the prover finds the other paths as near.
	return w.frame == w.first && w.atEdge(f, func(g fact) bool { return g.why != chosen }) && w.AtEdge(w.instr, f.arg, f.below)
}

// guards reports whether a fact holds on every path to the current instruction.
func (w *walk) guards(g fact) bool {
	return g.why == implied || g.why == tested && g.block != nil && !g.frame.ended && g.block.Dominates(g.frame.at.Block)
}

// guardsFault also holds for a guard of the allocation that a fault is in.
func (w *walk) guardsFault(f fault, g fact) bool {
	return w.guards(g) || f.at.obj != nil && g.why == tested && g.block != nil && g.frame == f.at.obj.maker && !g.frame.ended && g.block.Dominates(f.at.obj.madeIn)
}

// problem returns the facts that bear on some conditions, of those that count.
func (w *walk) problem(about []solve.Cond, counts func(fact) bool, describe func(solve.Var) solve.Variable) *solve.Problem {
	p := new(solve.Problem)
	for _, c := range about {
		p.Mention(c.E, describe)
	}
	facts := slices.DeleteFunc(slices.Clone(w.facts), func(g fact) bool { return !counts(g) })
	for grown := true; grown; {
		grown = false
		facts = slices.DeleteFunc(facts, func(g fact) (bears bool) {
			bears = slices.ContainsFunc(g.E.Terms, func(t solve.Term) bool { return p.Has(t.Var) })
			w.bases(g.E, func(v solve.Var) { bears = bears || p.Has(v) })
			if bears {
				p.Add(g.Cond, describe)
				grown = true
			}
			return bears
		})
	}
	w.system.Work += len(w.facts) / 4
	return p
}

// anyRound describes a variable, and lets a count of rounds go back to the start of its loop.
func (w *walk) anyRound(v solve.Var) solve.Variable {
	x := w.system.Declared(v)
	x.Domain.Lo -= w.variables[v].behind
	return x
}

// allUnknown reports whether e says nothing of input or of rounds.
func (w *walk) allUnknown(e solve.Lin) bool {
	all := true
	w.bases(e, func(v solve.Var) { all = all && w.variables[v].origin == unknown })
	return all
}

// manifest reports whether input and the rounds of loops can bring about a fault, whatever the unknown values are.
// A callee's tests of them say nothing of what this caller has. It tries those values under which the access can be inside: the smallest, and some large ones.
func (w *walk) manifest(f fault) bool {
	const large = 1000
	for _, preferred := range []int64{0, large} {
		p := w.problem(slices.Concat(f.conds, f.within), func(g fact) bool {
			return w.guardsFault(f, g) && (g.why != tested || g.frame == w.first) || !w.allUnknown(g.E)
		}, func(v solve.Var) solve.Variable {
			x := w.anyRound(v)
			if w.variables[v].origin == unknown {
				x.Preferred += preferred
				if x.Def != nil && (x.Def.Op == solve.Quot || x.Def.Op == solve.Product) {
					x.Domain = solve.Unbounded // its bounds come from the path
				}
			}
			return x
		})
		free := slices.DeleteFunc(slices.Clone(p.Vars()), func(v solve.Var) bool {
			return w.variables[v].origin != unknown || w.system.Declared(v).Def != nil
		})
		if len(free) == 0 {
			return true
		}
		for _, v := range p.Vars() {
			if def := w.system.Declared(v).Def; def != nil && def.Op == solve.Table {
				p.Conds = append(p.Conds, solve.AtMost(def.X, solve.N(def.Cases[len(def.Cases)-1].Hi)))
			}
		}
		answer := p.Solve(slices.Concat(f.within, f.conds[1:])...)
		if answer == solve.Never && len(f.conds) > 1 {
			answer = p.Solve(f.within...) // only an access of no bytes may be inside
			if answer == solve.Found && f.elem > 0 {
				return true
			}
		}
		if w.system.Work += p.Work; answer != solve.Found {
			return answer == solve.Never
		}
		pinned := slices.Clone(f.conds)
		for _, v := range free {
			pinned = append(pinned, solve.Same(v.Lin(), solve.N(p.Value(v.Lin()))))
		}
		if p.Solve(pinned...) != solve.Found {
			return false
		}
	}
	return true
}

// unlimited describes a variable without the limits that its type gives an unknown one.
func (w *walk) unlimited(masks bool) func(solve.Var) solve.Variable {
	return func(v solve.Var) solve.Variable {
		x, known := w.anyRound(v), w.variables[v]
		switch {
		case known.origin == rounds && x.Def == nil:
			x.Domain.Hi = solve.Unbounded.Hi
		case known.origin != unknown:
		case x.Def == nil || x.Def.Op != solve.Mod && x.Def.Op != solve.Bits:
			x.Domain = solve.Unbounded
		case known.limit == field || known.limit == mask && !masks:
			x = solve.Variable{Domain: solve.Unbounded}
		}
		return x
	}
}

// testsForError reports whether a fact only tells a result of unseen code from the negative numbers.
func (w *walk) testsForError(g fact) bool {
	return len(g.E.Terms) == 1 && w.variables[g.E.Terms[0].Var].result && g.E.Terms[0].Coef > 0 && g.E.Const >= -1
}

// atEdge reports whether the facts that count keep an overrun so near that they must be meant for this object:
// within one element of its start, within twice its length, or at exactly its size in bytes.
func (w *walk) atEdge(f fault, counts func(fact) bool) bool {
	// A mask is meant to wrap an index only where the length is a power of two.
	masks := f.start.Const == 0 && len(f.excess.Terms) == 1 && w.variables[f.excess.Terms[0].Var].limit == mask && f.room.IsConst() && bits.OnesCount64(uint64(f.room.Const/f.elem)) == 1
	p := w.problem(append(f.conds, solve.Cond{E: f.room}), func(g fact) bool {
		return (counts(g) || !w.untrusted(g.E) && g.why != chosen && w.fromOutside(g.E)) && !w.testsForError(g)
	}, w.unlimited(masks))
	defer func() { w.system.Work += p.Work }()
	beyond := func(limits ...solve.Lin) solve.Answer {
		conds := slices.Clone(f.conds)
		for _, limit := range limits {
			conds = append(conds, solve.Below(limit, f.excess))
		}
		return p.Solve(conds...)
	}
	if f.below {
		return beyond(solve.N(f.elem)) == solve.Never
	}
	inBytes := f.room.Times(f.elem - 1)
	return beyond(solve.N(f.elem), f.room) == solve.Never ||
		f.room.IsConst() && beyond(inBytes) == solve.Never && beyond(inBytes.Plus(-1)) == solve.Found
}

// inLastRound reports whether a fault happens just if the test of its counted loop only just lets this round through.
func (w *walk) inLastRound(f fault) bool {
	i := slices.IndexFunc(w.loops, func(l *activeLoop) bool { return l.number == f.taint && l.shape.counted })
	if i < 0 {
		return false
	}
	for _, g := range w.facts[w.loops[i].marks[2].facts:] {
		if g.Rel == solve.GE && g.why == tested && w.guards(g) && g.block.Idom == w.loops[i].Header {
			p := w.problem(append(f.conds, g.Cond), func(h fact) bool { return w.guardsFault(f, h) }, w.unlimited(false))
			defer func() { w.system.Work += p.Work }()
			return p.Solve(append(f.conds, solve.Below(solve.Lin{}, g.E))...) == solve.Never
		}
	}
	return false
}

// confined reports whether the guards keep an unknown subscript from passing the last one.
func (w *walk) confined(index solve.Lin, last int64) bool {
	above := solve.Below(solve.N(last), index)
	return w.problem([]solve.Cond{above}, w.guards, w.unlimited(true)).Solve(above) == solve.Never
}

// needsEmpty reports whether a fault needs an object of no elements, though no test is seen to admit that size.
func (w *walk) needsEmpty(f fault) bool {
	if !w.untrusted(f.room) || w.solvable(append(f.conds, solve.Below(solve.Lin{}, f.room))...) {
		return false
	}
	smaller := solve.Below(f.room, solve.Lin{})
	ruledOut := func(counts func(fact) bool) bool {
		return w.problem([]solve.Cond{smaller}, counts, w.unlimited(false)).Solve(smaller) == solve.Never
	}
	return ruledOut(func(fact) bool { return false }) || !ruledOut(func(g fact) bool { return w.guardsFault(f, g) })
}
