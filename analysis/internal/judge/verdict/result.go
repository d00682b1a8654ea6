package verdict

import (
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/run/script"
)

// Verdict is the judgement on an access, from best to worst.
type Verdict uint8

// The verdicts.
const (
	Unreachable Verdict = iota
	Safe
	ByContract // users know it as a kind of Conditional
	Conditional
	Unknown
	Unchecked
	Possible
	OutOfBounds
)

func (v Verdict) String() string {
	return [...]string{"unreachable", "safe", "conditional", "conditional", "unknown", "unchecked", "possible", "out-of-bounds"}[v]
}

// Result is all that is known of a function before its callers are. It is plain
// data that names instructions, never lines.
type Result struct {
	proof.Result
	Accesses []Access
	Findings []Finding

	Latent Latent
	Open   bool    // a caller may be able to make it fail
	Fails  []ir.ID // the accesses and calls that fail whatever a caller does
}

// Access is a read or a write, and how far the function alone could judge it.
// One that is not OutOfBounds becomes Safe if its Proof is completed.
type Access struct {
	proof.Site
	Instr   ir.ID
	Verdict Verdict
	Proof   proof.Proof
	Reason  proof.Reason
	Rests   []contract.Slot // as in [proof.State]
}

// Problem is the kind of a finding.
type Problem uint8

// The problems.
const (
	Overrun      Problem = iota // Verdict says how sure; Conditional is the hint that only the index is open
	SizeOverflow                // at the operation that wraps
	UseAfterFree
	OverlappingCopy
)

// Finding is a problem with its evidence. Quantities are C expressions in the
// user's names; an empty one cannot be said in them.
type Finding struct {
	proof.Site
	Problem Problem
	Verdict Verdict
	Access  int    // in Result.Accesses, or -1 if it stands at a call or an operation
	Callee  string // the library function or the callee, if it stands at a call

	// OnlyIfOpen marks the hint, which counts only while some caller is unknown.
	OnlyIfOpen bool

	Object evidence.Object
	Below  bool // it leaves the object at its start

	// The sides that are not proved, which a check would have to cover.
	OpenBelow, OpenAbove bool

	// These hold on every execution.
	Index  string // the element of Object that it is at
	Offset string // where it starts, in bytes from the object's start
	Bytes  string // how many bytes it touches

	Excess int64 // by how many bytes at most it passes the end; 0 if that is not known
	ByOne  bool  // it leaves the object by one element at most

	// Operand is the subscript, or the length or index argument, that decides.
	Operand Operand
	Remedy  Remedy

	// For SizeOverflow: the exact value and what is left of it.
	Exact, Wrapped string
	Bits           int

	Steps []evidence.Step // in the order of execution; for a call, the last ones lead down to the access

	// These are set if it rests on a run.
	Script *script.Script
	Seen   Seen
	Inner  script.Site      // the access, if that is in a callee
	Owed   bool             // no access fails: the run breaks the last of Claims
	Claims []contract.Claim // that the run rests on
}

// Seen holds the values of a run at its fault, as numbers. Most are as in [Finding].
type Seen struct {
	Object               evidence.Object
	Index, Offset, Bytes string // Bytes is empty for a size that has wrapped below zero
	Operand              string
	Unterminated         bool
	With                 []evidence.Binding
}
