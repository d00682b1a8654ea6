package verdict

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/flow"
)

// Verdict is the judgement on an access, from best to worst.
type Verdict uint8

// The verdicts.
const (
	Unreachable Verdict = iota
	Safe
	Conditional
	Unknown
	Unchecked
	Possible
	OutOfBounds
)

func (v Verdict) String() string {
	return [...]string{"unreachable", "safe", "conditional", "unknown", "unchecked", "possible", "out-of-bounds"}[v]
}

// Result is all that is known of a function before its callers are. It is plain
// data that names instructions, never lines.
type Result struct {
	Accesses   []Access
	Findings   []Finding
	Calls      []Call
	Needs      []Need // the summary's obligations, as users read them
	Flow       flow.Graph
	OverBudget bool
}

// Proof says what is left to show of an access or of a callee's obligation.
// Nothing is left if Done is set. Otherwise either way will do: all of Needs,
// which index the summary's obligations, are met by every caller, if there are
// any; or Bounds holds.
type Proof struct {
	Done   bool
	Needs  []int32
	Bounds flow.Condition
}

// Access is a read or a write, and how far the function alone could judge it.
// An access that is Conditional or Unknown becomes Safe if its Proof is completed.
type Access struct {
	Site
	Instr   ir.ID
	Verdict Verdict
	Proof   Proof
	Reason  Reason
}

// Site is an access or a call.
type Site struct {
	At    ir.Loc
	Arg   int // the argument of a call, from 0; 1 for the source of a struct copy; else -1
	Write bool
}

// Reason names what keeps an access from being proved.
type Reason string

// The reasons.
const (
	LoadedPointer   Reason = "pointer from memory"
	ReturnedPointer Reason = "pointer from a call"
	ForeignPointer  Reason = "pointer from an integer or unseen code"
	MergedPointer   Reason = "pointer from several places"
	CallersPointer  Reason = "pointer from the caller"
	UnknownSize     Reason = "size unknown"
	UnknownIndex    Reason = "index unbounded"
	UnknownString   Reason = "string length unknown"
	MaybeFreed      Reason = "object may be freed"
	Budget          Reason = "over budget"
)

// Call says how one call meets the obligations of one of its targets. A call in
// the program that has no such record for a target meets none of them.
type Call struct {
	At     ir.ID
	Callee ir.Symbol
	Never  bool    // the call never runs, so it meets them all
	Proofs []Proof // by the index of the callee's obligations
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
	Site
	Problem Problem
	Verdict Verdict
	Access  int    // in Result.Accesses, or -1 if it stands at a call or an operation
	Callee  string // the library function or the callee, if it stands at a call

	// OnlyIfOpen marks the hint, which counts only while some caller is unknown.
	OnlyIfOpen bool

	Object evidence.Object
	Below  bool // the evidence leaves the object at its start

	// The sides that are not proved, which a check would have to cover.
	OpenBelow, OpenAbove bool

	Index  string // the element of Object that the evidence reaches
	Offset string // where the access starts, in bytes from the object's start
	Bytes  string // how many bytes it touches under the evidence; empty if input sets no limit
	Excess int64  // by how many bytes it leaves the object; 0 if that is no constant

	// Operand is the subscript, or the length or index argument, that decides.
	Operand Operand
	Remedy  Remedy

	// For SizeOverflow: the exact value and what is left of it.
	Exact, Wrapped string
	Bits           int

	Steps []evidence.Step // in the order of execution; for a call, the last ones lead down to the access
}
