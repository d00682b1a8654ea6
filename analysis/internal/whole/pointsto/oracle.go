package pointsto

import "fencepost/analysis/internal/ir"

// Set names a set of locations. Equal sets have equal names within one [Oracle],
// which numbers them from 1 as they first appear. The zero Set is all of memory.
type Set int32

// Extent is Size bytes at Offset from each location of a set. A Size of
// [Anywhere] stands for any part of the objects.
type Extent struct {
	Set          Set
	Offset, Size int64
}

// Anywhere is the Size of an extent whose place in its object is not known.
const Anywhere = -1

// Oracle answers the questions that the analysis of one function asks about the
// whole program. Every "no" is a proof. But for the names of sets, answers
// never depend on the order of the questions, so they can be recorded and asked again.
type Oracle interface {
	// Of returns where a pointer of the function may point.
	Of(v ir.ID) Set
	// OfGlobal returns the start of a global.
	OfGlobal(g ir.Symbol) Set
	// Deref returns where a pointer that is stored in e may point.
	Deref(e Extent) Set
	// Overlap reports whether a and b may share a byte.
	Overlap(a, b Extent) bool
	// Targets returns the functions that an indirect call may reach, sorted,
	// and whether those are all.
	Targets(call ir.ID) (targets []ir.Symbol, complete bool)
	// MayWrite reports whether a call or a clobber may change a byte of e, at any depth.
	MayWrite(call ir.ID, e Extent) bool
	// MayFree reports whether a call or a clobber may release an object of s, at any depth.
	MayFree(call ir.ID, s Set) bool
	// Releasable reports whether s may hold a heap object.
	Releasable(s Set) bool
	// HasTail reports whether s may hold the start of a block that is seen to go on behind a struct of some size.
	HasTail(s Set, size int64) bool
	// NeverWritten reports whether a global keeps its initial contents for good.
	NeverWritten(g ir.Symbol) bool
}
