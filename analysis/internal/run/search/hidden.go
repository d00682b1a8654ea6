package search

// A walk lets unknown values steer, as if they had nothing to do with its fault. This file
// has the signs that they do: the path then breaks a rule that the rest of the program keeps.
//
//	if (h->type == TCP) ((struct tcp *)h)->window = 0;    // the tag says how large *h is
//	if (--o->refs == 0) free(o);                          // the caller holds a reference too
//	if (n > 15) complain();                               // that may never return

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// hidden reports whether something that the walk has not seen may well rule a fault out.
func (w *walk) hidden(f fault) bool {
	switch {
	case w.start.Index > 0 && f.taint != picked && (f.taint != 0 || w.shortcut):
		return true // the code before the start may limit its loops, or decide its turns
	case f.elem > 0 && w.guessed == w.first.at && f.at.obj.maker != w.first && f.at.obj.kind != named:
		return true // the caller's memory may be meant for another target
	case f.elem > 0 && w.frame != w.first && (f.at.obj.consultedIn == w.first.at && !w.fromOutside(f.excess) || f.excess.IsConst() && w.dispatched()):
		return true
	}
	return w.complained(f) || w.beforeExit() || w.countedBefore(f)
}

// A complaint is a call of unseen code that directly follows a test.
type complaint struct {
	fact
	call *ir.Block
}

func (w *walk) noteComplaint(call *ir.Value, own bool) {
	b := call.Block
	if n := len(w.facts); n > 0 {
		if g := w.facts[n-1]; g.frame == w.frame && g.block != nil && (g.block == b || len(g.block.Values) == 2 && slices.Contains(g.block.Succs, b)) {
			w.complaints = append(w.complaints, complaint{g, b})
		}
	}
	// So may the last call on a way that has cleaned up.
	if o := w.freed; o != nil && !own && o.freedIn == b && b.Values[0].Op == ir.OpSigma && last(b).Op == ir.OpJump && b.Values[len(b.Values)-2] == call {
		o.doubtful = true
	}
}

// complained reports whether a test of the fault's values has led into unseen code that the other way avoids. That may well never return.
func (w *walk) complained(f fault) bool {
	return slices.ContainsFunc(w.complaints, func(c complaint) (related bool) {
		if c.frame.ended || !c.call.Dominates(c.frame.at.Block) {
			w.bases(c.E, func(v solve.Var) {
				w.bases(f.conds[0].E, func(u solve.Var) { related = related || u == v })
			})
		}
		return related
	})
}

// dispatched reports whether a callee is where it is because an unknown value is a certain one, or above or below it: that says what it was given.
func (w *walk) dispatched() bool {
	return slices.ContainsFunc(w.facts, func(g fact) bool {
		return g.why == tested && g.frame != w.first && g.Rel != solve.NE && (g.E.Const > 1 || g.E.Const < -1 || g.E.Const != 0 && g.Rel == solve.EQ) && w.guards(g) && w.untrusted(g.E)
	})
}

// guardedByUnknown reports whether a callee is where it is only because of an unknown value, such as a count of references;
// or the first function, because such a count was not even 1.
func (w *walk) guardedByUnknown() bool {
	return slices.ContainsFunc(w.facts, func(g fact) bool {
		return g.why == tested && w.guards(g) && w.untrusted(g.E) && (g.frame != w.first && !w.testsForFailure(g) || w.countsDownFromNone(g))
	})
}

func (w *walk) countsDownFromNone(g fact) (none bool) {
	if g.Rel != solve.EQ || last(g.block.Idom).Op != ir.OpBranch {
		return false
	}
	v := last(g.block.Idom).Args[0]
	for v.Op == ir.OpCmp || v.Op == ir.OpSExt || v.Op == ir.OpZExt {
		v = v.Args[0]
	}
	if v.Op == ir.OpAdd || v.Op == ir.OpSub {
		w.bases(g.E, func(count solve.Var) { none = none || !w.possible(solve.Below(solve.Lin{}, count.Lin())) })
	}
	return none
}

// testsForFailure reports whether a fact says that a call has returned a negative number.
func (w *walk) testsForFailure(g fact) bool {
	return len(g.E.Terms) == 1 && w.variables[g.E.Terms[0].Var].result && g.E.Const != 0 &&
		(g.Rel == solve.GE && g.E.Terms[0].Coef < 0 && g.E.Const < 0 || g.Rel == solve.EQ && g.E.Terms[0].Coef*g.E.Const > 0)
}

// A link is a store of a pointer into a given object.
type link struct {
	into    *object
	member  string // "" if it is to no member
	objects int    // how many there were
}

func memberAt(addr *ir.Value) string {
	if addr.Op == ir.OpField {
		return addr.Member.Name
	}
	return ""
}

// relinked reports whether a pointer to o, read at addr in holder, may have been replaced under another name.
// A walk takes all given objects for distinct, and knows no invariant of a list that o was taken out of.
func (w *walk) relinked(o, holder *object, addr *ir.Value) bool {
	if holder.kind == made {
		return false
	}
	return w.aliases || slices.ContainsFunc(w.links, func(l link) bool {
		return l.into != holder && l.objects >= o.number && (l.into.readFrom == o || l.member == "" || l.member == memberAt(addr))
	})
}
