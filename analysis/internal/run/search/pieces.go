package search

import (
	"slices"

	"fencepost/analysis/internal/run/solve"
)

// This file has the evidence that a block which is sized from its pieces is too short, whatever the callers bring:
//
//	p = malloc(strlen(a) + 1); strcpy(p, a); strcat(p, b);    only an empty b fits
//	for (...) n += strlen(word[i]);                           one byte is missing for one word, and for two

// briefWalks is how many walks try one round or two of each loop, since a leap loses track of a sum of lengths.
const briefWalks = 4

// A shortage is by how many bytes a block was too short, when its size was the sum of so many lengths.
type shortage struct {
	bytes  int64
	pieces int
}

// lacksPiece reports whether a fault has such evidence.
func (w *walk) lacksPiece(f fault) bool {
	isPiece := func(t solve.Term) bool { return t.Coef > 0 && w.variables[t.Var].length }
	if w.Mode == Sized || !f.whole || f.below || f.at.obj.maker != w.first || !f.at.obj.onHeap {
		return false
	}
	if f.taint != 0 && !w.briefed && (f.taint == blurred || slices.ContainsFunc(f.room.Terms, isPiece)) && w.measured {
		w.briefed, w.brief = true, briefWalks+1 // this walk counts too
	}
	switch {
	case !slices.ContainsFunc(f.room.Terms, isPiece):
		return false
	case !f.excess.IsConst():
		return f.taint == 0 && f.excess.Const >= 0 && !slices.ContainsFunc(f.excess.Terms, func(t solve.Term) bool {
			return !isPiece(t) || slices.ContainsFunc(w.facts, func(g fact) bool { return g.why == tested && coefOf(g.E, t.Var) != 0 })
		})
	case f.taint == blurred || w.forked || len(w.leapsMade) > 0:
		return false
	}
	site, now := f.at.obj.madeIn, shortage{f.excess.Const, len(f.room.Terms)}
	before, seen := w.shortages[site]
	if !seen {
		w.shortages[site] = now
	}
	return seen && before.pieces != now.pieces && (now.bytes-before.bytes)*int64(now.pieces-before.pieces) >= 0
}
